//! The real window, with real input.

use mixgraph_scene::{Condition, Opacity, Scene};
use mixgraph_volume::SegmentId;

use crate::{Folder, desktop::Desktop, voxels};

/// Cubes in a volume of 64 × 64 × 32 voxels: id, first voxel, edge and colour.
const CUBES: [(u8, [u64; 3], u64, [u8; 3]); 4] = [
    (11, [4, 4, 4], 24, [0, 200, 0]),
    (22, [36, 6, 6], 20, [200, 0, 0]),
    (33, [8, 42, 10], 12, [0, 0, 200]),
    (44, [44, 44, 12], 6, [200, 0, 200]),
];
const WINDOW: [usize; 2] = [1080, 720];
/// The 3D view's corner, and what the window has beside and below it.
const VIEW_CORNER: [usize; 2] = [0, 58];
const CHROME: [usize; 2] = [400, 83];

fn id_at(voxel: [u64; 3]) -> u8 {
    let holds =
        |start: [u64; 3], edge| (0..3).all(|axis| (start[axis]..start[axis] + edge).contains(&voxel[axis]));
    CUBES.iter().find(|cube| holds(cube.1, cube.2)).map_or(0, |cube| cube.0)
}

/// It has `cubes.raw`, the same as `cubes.mxg`, and `colors.csv`, whose names would derail a format string.
fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("cubes.raw", voxels([0..64, 0..64, 0..32]).into_iter().map(id_at).collect::<Vec<_>>());
    folder.run("build cubes.raw --raw 64x64x32:uint8 -o cubes.mxg");
    let rows = CUBES
        .map(|(id, _, _, [red, green, blue])| format!("{id},{red},{green},{blue},cube %s%n%s ###{id}\n"));
    folder.write("colors.csv", "id,r,g,b,name\n".to_owned() + &rows.concat());
    folder
}

fn view_pixels(window: [usize; 2]) -> impl Iterator<Item = [usize; 2]> {
    let [width, height] = [0, 1].map(|axis| window[axis] - CHROME[axis]);
    (0..width * height).map(move |index| [VIEW_CORNER[0] + index % width, VIEW_CORNER[1] + index / width])
}

/// The middle of each cube that shows in its own colour.
fn cubes_seen(desktop: &Desktop<'_>) -> [Option<[usize; 2]>; 4] {
    let shot = desktop.shot();
    CUBES.map(|(.., color)| {
        let pixels: Vec<_> = view_pixels(WINDOW).filter(|&place| shot.pixel(place) == color).collect();
        (pixels.len() > 400)
            .then(|| [0, 1].map(|axis| pixels.iter().map(|place| place[axis]).sum::<usize>() / pixels.len()))
    })
}

fn count_in_view(desktop: &Desktop<'_>, is_counted: impl Fn([u8; 3]) -> bool) -> usize {
    let shot = desktop.shot();
    view_pixels(WINDOW).filter(|&place| is_counted(shot.pixel(place))).count()
}

fn png_pixels(bytes: Vec<u8>) -> Vec<u8> {
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    reader.next_frame(&mut pixels).unwrap();
    pixels
}

#[test]
fn a_session_from_opening_to_a_scene_that_render_draws_the_same() {
    let folder = folder();
    let desktop = Desktop::new(&folder, "cubes.raw --raw 64x64x32:uint8 --colors colors.csv --shading none");
    let shown = || cubes_seen(&desktop).map(|place| place.is_some());
    assert_eq!(desktop.title(), "cubes.raw - mixgraph");

    // Along z, x runs right and y down. Orbiting moves the cubes, and is no change worth saving.
    desktop.input("key z");
    let [green, red, blue, _] = cubes_seen(&desktop).map(Option::unwrap);
    assert!(green[0] < red[0] && green[1] < blue[1]);
    desktop.drag([340, 660], [380, 660]);
    let turned = cubes_seen(&desktop).map(Option::unwrap);
    assert!(turned[0] != green && turned[1] != red && !desktop.title().contains('*'));

    let outline = || count_in_view(&desktop, |pixel| pixel == [255; 3]);
    assert_eq!(outline(), 0);
    desktop.click(turned[1]);
    assert!(outline() > 300);
    desktop.input("key h");
    assert_eq!((shown(), desktop.title()), ([true, false, true, true], "cubes.raw* - mixgraph".into()));
    desktop.input_across_a_stall("keydown ctrl", "keydown z keyup ctrl keyup z");
    assert_eq!(shown(), [true; 4]);
    desktop.input("key ctrl+shift+z Escape 2");

    // The right half of the scatter plot has the two large cubes. The volume follows before the button is up.
    desktop.hold([905, 380], [1079, 100]);
    assert_eq!(shown(), [true, false, false, false]);
    desktop.input("mouseup 1 key b");
    desktop.drag(turned[0], turned[3]);
    desktop.input("key ctrl+e");
    desktop.choose("box.csv");
    check_query(&String::from_utf8(folder.read("box.csv")).unwrap());

    // Without the box and the guides, the view is a plain picture. It must survive the loss of its device.
    desktop.click([1020, 64]);
    desktop.input("key l 6");
    desktop.click([1000, 115]);
    desktop.wait_until("the device is new", |desktop| desktop.log().contains("device was started again"));
    desktop.input("key Escape");
    let window = [900, 620];
    desktop.resize(window);
    let shot = desktop.shot();
    let on_screen: Vec<u8> = view_pixels(window).flat_map(|place| shot.pixel(place)).collect();
    desktop.input("key ctrl+p");
    desktop.input("key Return");
    desktop.choose("screenshot");

    desktop.input("key ctrl+q");
    desktop.input("key Escape");
    assert_eq!(desktop.title(), "cubes.raw* - mixgraph");
    desktop.input("key ctrl+s");
    desktop.choose("scene");
    assert_eq!(desktop.title(), "cubes.raw - mixgraph");
    desktop.quit_with("ctrl+q");

    let scene = Scene::load(folder.path("scene.toml")).unwrap();
    let [hidden, brush] = &scene.rules[..] else { panic!("{:?}", scene.rules) };
    assert_eq!(scene.size, [500, 537]);
    assert_eq!(
        (&hidden.ids, &hidden.opacity),
        (&Some(vec![SegmentId(22)..=SegmentId(22)]), &Some(Opacity::Fixed(0.0)))
    );
    let keeps = |range: &std::ops::RangeInclusive<f64>| range.contains(&8000.0) && !range.contains(&216.0);
    assert!(
        matches!(&brush.conditions[0], (name, Condition::Within(range)) if name == "voxels" && keeps(range))
    );
    folder.run("render cubes.mxg --scene scene.toml -o rendered.png");
    let rendered = png_pixels(folder.read("rendered.png"));
    assert!(png_pixels(folder.read("screenshot.png")) == rendered);
    assert_eq!(rendered.len(), on_screen.len());
    assert_eq!(
        rendered.iter().zip(on_screen).filter(|(rendered, shown)| rendered.abs_diff(*shown) > 1).count(),
        0
    );
}

#[test]
fn a_mirrored_view_follows_the_pointer_and_its_figure_is_saved_as_render_draws_it() {
    let folder = folder();
    let desktop = Desktop::new(&folder, "cubes.mxg --colors colors.csv --shading none --flip x");
    desktop.input("key z");
    let [green, red, blue, _] = cubes_seen(&desktop).map(Option::unwrap);
    assert!(green[0] > red[0] && green[1] < blue[1]);
    desktop.input("key k");
    desktop.click(red);
    desktop.input("key i shift+f");
    assert_eq!(cubes_seen(&desktop).map(|place| place.is_some()), [false, true, false, false]);
    assert!(count_in_view(&desktop, |pixel| pixel == CUBES[1].3) > 500 * 500);
    desktop.input("key k c shift+l ctrl+p");
    desktop.input("key Return");
    desktop.choose("screenshot");
    desktop.input("key ctrl+s");
    desktop.choose("scene");
    desktop.quit_with("ctrl+q");

    let scene = Scene::load(folder.path("scene.toml")).unwrap();
    assert!(scene.legend && scene.orientation.flip[0] && scene.animation.keyframes.len() == 2);
    folder.run("render cubes.mxg --scene scene.toml -o rendered.png");
    assert!(png_pixels(folder.read("screenshot.png")) == png_pixels(folder.read("rendered.png")));
}

#[test]
fn the_slices_frames_show_in_the_3d_view_only_while_the_pointer_is_in_a_slice() {
    let folder = folder();
    let desktop = Desktop::new(&folder, "cubes.mxg --shading none --show-zero --color-by distinct");
    desktop.input("mousemove 900 600 key v");
    // The middle of the view, which the solid volume covers.
    let middle = || {
        let shot = desktop.shot();
        (200..330)
            .flat_map(|y| (270..410).map(move |x| [x, y]))
            .map(|place| shot.pixel(place))
            .collect::<Vec<_>>()
    };
    let plain = middle();
    assert!(plain.iter().all(|&pixel| pixel == plain[0]));
    desktop.input("mousemove 20 600");
    assert!(middle() != plain);
    desktop.quit_with("ctrl+q");
}

/// The counts must be exactly those of some box that starts in the first cube and reaches others.
fn check_query(csv: &str) {
    let mut counts = [0; 5];
    for row in csv.lines().skip(1) {
        let cells: Vec<u64> = row.split(',').take(2).map(|cell| cell.parse().unwrap()).collect();
        counts[cells[0] as usize / 11] = cells[1];
    }
    assert!(counts[..4].iter().all(|&count| count > 0), "{csv}");
    // Per axis, each range's length and its overlap with each cube.
    let overlaps = |axis: usize, size: u64| {
        let ranges = (4..28).flat_map(|low| (low + 1..=size).map(move |high| (low, high)));
        let overlap = |(low, high): (u64, u64)| {
            let cubes = CUBES
                .map(|(_, start, edge, _)| high.min(start[axis] + edge).saturating_sub(low.max(start[axis])));
            (high - low, cubes)
        };
        ranges.map(overlap).collect::<Vec<_>>()
    };
    let (total, [xs, ys, zs]) =
        (counts.iter().sum::<u64>(), [overlaps(0, 64), overlaps(1, 64), overlaps(2, 32)]);
    let mut faces =
        xs.iter().flat_map(|x| ys.iter().map(move |y| (x, y))).filter(|(x, y)| total % (x.0 * y.0) == 0);
    let is_a_box = faces.any(|(x, y)| {
        zs.iter().any(|z| {
            x.0 * y.0 * z.0 == total
                && (0..4).all(|cube| x.1[cube] * y.1[cube] * z.1[cube] == counts[cube + 1])
        })
    });
    assert!(is_a_box && csv.contains("cube %s%n%s ###11"), "{csv}");
}

#[test]
fn an_empty_window_opens_by_dialog_survives_a_bad_file_and_shows_every_panel() {
    let folder = folder();
    folder.write("bad.mxg", "not a graph");
    let desktop = Desktop::new(&folder, "");
    assert_eq!(desktop.title(), "mixgraph");
    let problem = || {
        count_in_view(&desktop, |[red, green, blue]| {
            red > 180 && (90..145).contains(&green) && (3..=11).contains(&green.saturating_sub(blue))
        })
    };
    for (key, name) in [("ctrl+o", "cubes.mxg"), ("ctrl+t", "colors.csv")] {
        desktop.input(&format!("key {key}"));
        desktop.choose(name);
    }
    assert_eq!((desktop.title(), problem()), ("cubes.mxg* - mixgraph".into(), 0));
    assert!(String::from_utf8(folder.read("settings/mixgraph/recent.txt")).unwrap().contains("cubes.mxg"));
    desktop.input("key ctrl+o");
    desktop.choose("bad.mxg");
    desktop.input("key d");
    assert!(problem() > 50 && desktop.title() == "cubes.mxg* - mixgraph");

    let mut last = Vec::new();
    for keys in ["Escape v", "2", "3", "4", "5", "6", "7", "F1", "Escape p"] {
        desktop.input(&format!("key {keys}"));
        let shot = desktop.shot();
        let picture: Vec<_> = (100..700)
            .flat_map(|y| (680..1080).map(move |x| [x, y]))
            .map(|place| shot.pixel(place))
            .collect();
        assert!(picture != last, "{keys} changed nothing");
        last = picture;
    }
    desktop.input("key ctrl+q");
    desktop.quit_with("d");
}

#[test]
#[ignore = "takes minutes; see docs/internals/benchmarks.md"]
fn a_window_leaks_nothing() {
    let folder = folder();
    // The validation layer keeps books of its own, and glibc would keep freed memory for later.
    let variables =
        [("MIXGRAPH_VALIDATION", "0"), ("MALLOC_ARENA_MAX", "1"), ("MALLOC_MMAP_THRESHOLD_", "65536")];
    let desktop = Desktop::with(&folder, "cubes.mxg --shading none --samples 1", &variables);
    desktop.input("key 6");
    let round = |number: usize| {
        desktop.drag_corner((0..25).map(|step| [640 + 7 * step, 400 + 5 * step]));
        desktop.input("key ctrl+o");
        desktop.choose("cubes.mxg");
        desktop.resize([640, 400]);
        desktop.click([560, 115]);
        assert_eq!(desktop.log().matches("device was started again").count(), number);
        desktop.input("key Escape");
        let holdings = desktop.holdings();
        println!("round {number}: resident KiB, files, threads and shared mappings {holdings:?}");
        holdings
    };
    let rounds: Vec<_> = (1..=24).map(round).collect();
    let least = |rounds: &[[usize; 4]], gauge: usize| rounds.iter().map(|round| round[gauge]).min().unwrap();
    for (gauge, slack) in [4096, 0, 0, 0].into_iter().enumerate() {
        assert!(least(&rounds[21..], gauge) <= least(&rounds[3..6], gauge) + slack, "gauge {gauge} grew");
    }
    desktop.quit_with("ctrl+q");
}

#[test]
fn without_a_display_or_a_volume_the_reason_is_given() {
    let folder = Folder::new();
    let mut command = folder.command("view labels.npy");
    let output = command
        .env_remove("DISPLAY")
        .env_remove("WAYLAND_DISPLAY")
        .env_remove("WAYLAND_SOCKET")
        .output()
        .unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert!(
        output.status.code() == Some(1) && message.contains("mixgraph render") && !message.contains(".rs"),
        "{message}"
    );
    folder.refuses(1, "view --shading none", &["INPUT"]);
    folder.refuses(2, "view labels.npy --roi 1:2", &["--roi"]);
}

#[test]
fn labels_are_checked_over_their_image_and_merged_in_an_enlarged_slice() {
    let folder = folder();
    folder.write("image.raw", vec![100; 64 * 64 * 32]);
    let image = "--image image.raw --image-raw 64x64x32:uint8 --window 0:255 --label-opacity 1";
    let desktop = Desktop::new(&folder, &format!("cubes.mxg --colors colors.csv {image}"));
    let grey = || count_in_view(&desktop, |pixel| pixel == [100; 3]);
    let in_three_slices = grey();
    desktop.input("mousemove 30 200 key shift+space");
    let [green, red, ..] = cubes_seen(&desktop).map(Option::unwrap);
    let beside_labels = grey();
    desktop.input("key n");
    assert_eq!(cubes_seen(&desktop), [None; 4]);
    assert!(in_three_slices > 50_000 && beside_labels > in_three_slices && grey() > beside_labels + 50_000);

    desktop.input("key n");
    desktop.click(red);
    desktop.input(&format!("keydown ctrl mousemove {} {} click 1 keyup ctrl", green[0], green[1]));
    desktop.input("key m");
    assert_eq!(cubes_seen(&desktop).map(|place| place.is_some()), [true, false, true, true]);
    desktop.input("key ctrl+shift+m");
    desktop.choose("groups.csv");
    desktop.input("key ctrl+s");
    desktop.choose("scene");
    desktop.quit_with("ctrl+q");

    let listed = folder.rows("segments cubes.mxg --scene scene.toml");
    assert_eq!([&listed[1]["voxels"], &listed[1]["mean_intensity"]], ["21824", "100"]);
    assert_eq!(folder.rows("query cubes.mxg --merge groups.csv")[1]["voxels"], "21824");
}
