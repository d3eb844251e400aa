use crate::{Folder, IDS, SIZE, id_at, picture};

const COLORS: [[u8; 3]; 5] = [[1, 2, 3], [200, 10, 10], [10, 200, 10], [10, 10, 200], [250, 250, 0]];
const BACKGROUND: [u8; 3] = [0x20, 0x40, 0x60];
/// One pixel per voxel, looking down z.
const FROM_ABOVE: &str = "--size 37x21 --eye 18,10,99 --target 18,10,-1 --up 0,1,0 --ortho 21 --background #204060 \
                          --shading none --filter nearest --lod 0";

fn folder() -> Folder {
    let folder = Folder::new();
    let rows = IDS.iter().zip(COLORS).map(|(id, [r, g, b])| format!("{id},{r},{g},{b},1\n"));
    folder.write("colors.csv", format!("id,r,g,b,a\n{}", rows.collect::<String>()));
    folder
}

/// What `FROM_ABOVE` shows of the slices in `depths`.
fn first_voxels(depths: std::ops::Range<u64>, is_shown: impl Fn(u64) -> bool) -> Vec<u8> {
    let color = |x, y| {
        let id = depths.clone().rev().map(|z| id_at([x, y, z])).find(|&id| is_shown(id));
        id.map_or(BACKGROUND, |id| COLORS[IDS.iter().position(|&known| known == id).unwrap()])
    };
    (0..SIZE[1]).rev().flat_map(|y| (0..SIZE[0]).flat_map(move |x| color(x, y))).collect()
}

#[test]
fn an_unlit_picture_shows_the_first_visible_voxels_unmirrored() {
    let folder = folder();
    folder.run("build labels.npy --layout flat -o flat.mxg");
    for (arguments, expected) in [
        ("labels.npy", first_voxels(0..18, |id| id != 0)),
        ("flat.mxg --no-skipping", first_voxels(0..18, |id| id != 0)),
        ("labels.npy --fetch 64", first_voxels(0..18, |id| id != 0)),
        ("flat.mxg --fetch 32", first_voxels(0..18, |id| id != 0)),
        ("labels.npy --show-zero", first_voxels(0..18, |_| true)),
        ("labels.npy --clip 0:37,0:21,2:7", first_voxels(2..7, |id| id != 0)),
        ("labels.npy --clip-plane 0,0,8.4:0,0,1", first_voxels(0..9, |id| id != 0)),
        ("labels.npy --slice z=11", first_voxels(11..12, |id| id != 0)),
    ] {
        folder.run(&format!("render {arguments} {FROM_ABOVE} --colors colors.csv -o out.png"));
        assert_eq!(picture(folder.path("out.png")), ([37, 21], expected), "{arguments}");
    }
}

#[test]
fn a_scene_gives_the_same_picture_each_time_and_flags_override_it() {
    let folder = folder();
    folder.write("scene.toml", "version = 1\nsize = [60, 40]\nshading = \"normals\"\nsamples = 2\n");
    folder.run("render labels.npy --scene scene.toml -o first.png");
    folder.run("render labels.npy --scene scene.toml -o second.png");
    assert_eq!(folder.read("first.png"), folder.read("second.png"));
    assert_eq!(picture(folder.path("first.png")).0, [60, 40]);

    folder.run("render labels.npy --scene scene.toml --size 30x50 --shading none --background transparent -o third.png");
    let (size, rgba) = picture(folder.path("third.png"));
    assert_eq!((size, rgba[3], rgba[4 * (25 * 30 + 15) + 3]), ([30, 50], 0, 255));
}

#[test]
fn an_orbit_starts_at_the_eye_and_times_each_frame() {
    let folder = folder();
    folder.run(&format!("render labels.npy {FROM_ABOVE} -o still.png"));
    folder.run(
        &format!("render labels.npy {FROM_ABOVE} --eye 18,10,-101 -o behind.png")
            .replace("--eye 18,10,99", ""),
    );
    folder.run(&format!("render labels.npy {FROM_ABOVE} --orbit 4 --stats stats.json -o turn-{{}}.png"));
    assert_eq!(folder.read("turn-0.png"), folder.read("still.png"));
    assert_eq!(folder.read("turn-2.png"), folder.read("behind.png"));
    assert_ne!(folder.read("turn-1.png"), folder.read("turn-3.png"));

    let stats: serde_json::Value = serde_json::from_slice(&folder.read("stats.json")).unwrap();
    assert_eq!(stats["frame_ms"].as_array().unwrap().iter().filter(|ms| ms.is_f64()).count(), 4);
    assert!(stats["frame_passes"][3].as_array().unwrap().iter().any(|pass| pass["name"] == "march rays"));
    assert_eq!(stats["palette_passes"][1]["name"], "palette level 1");
}

#[test]
fn bad_requests_leave_no_picture() {
    let folder = folder();
    folder.write("bad.csv", "id,r,g,b\n7,1,2,300\n");
    for (code, arguments, word) in [
        (2, "--size 0x5", "1600x1200"),
        (2, "--eye 1,2", "three numbers"),
        (2, "--eye nan,2,3", "three numbers"),
        (2, "--fov 180", "between 0 and 180"),
        (2, "--fov 30 --ortho 5", "--ortho"),
        (2, "--fetch 16", "auto, 64 or 32"),
        (2, "--lod -1", "auto"),
        (2, "--background nope", "#rrggbb"),
        (1, "--size 20000x5", "16384"),
        (1, "--eye 1,2,3 --target 1,2,3", "same point"),
        (1, "--orbit 3", "{}"),
        (1, "--slice z=18", "0 to 17"),
        (1, "--colors bad.csv", "bad.csv"),
        (1, "--colors colors.csv --stats colors.csv", "overwrite"),
        (1, "--device no-such-card", "no-such-card"),
    ] {
        folder.refuses(code, &format!("render labels.npy -o out.png {arguments}"), &[word]);
    }
}

#[test]
fn devices_lists_the_chosen_one() {
    for bits in [32, 64] {
        let chosen = format!("usable, and chosen, with the {bits} bit fetch");
        assert!(folder().run(&format!("devices --fetch {bits}")).contains(&chosen));
    }
}

#[test]
fn devices_checks_every_scene_with_both_fetches() {
    let report = folder().run("devices --check");
    for scene in ["opaque voxels", "pages", "default look"] {
        let rows = report.lines().filter(|row| row.starts_with(scene) && row.ends_with("  ok"));
        let fetches: Vec<_> = rows.map(|row| row[scene.len()..].split_whitespace().next().unwrap()).collect();
        assert_eq!(fetches, ["64", "32"], "{report}");
    }
    assert!(report.ends_with("All 18 pictures are right.\n"), "{report}");
}

#[cfg(target_os = "linux")]
#[test]
fn compiled_pipelines_are_kept_on_disk_and_a_damaged_cache_is_replaced() {
    let folder = folder();
    let draw = || {
        let mut command =
            folder.command(&format!("render labels.npy {FROM_ABOVE} --colors colors.csv -o out.png"));
        assert!(command.env("XDG_CACHE_HOME", folder.path("cache")).output().unwrap().status.success());
        assert_eq!(picture(folder.path("out.png")).1, first_voxels(0..18, |id| id != 0));
    };
    draw();
    let cache = std::fs::read_dir(folder.path("cache/mixgraph")).unwrap().next().unwrap().unwrap().path();
    let kept = std::fs::read(&cache).unwrap();
    std::fs::write(&cache, &kept[..kept.len() - 1]).unwrap();
    draw();
    assert_eq!(std::fs::read(&cache).unwrap().len(), kept.len());
}

#[test]
fn without_a_driver_drawing_says_what_to_install_and_building_works() {
    let folder = folder();
    let run = |arguments| {
        let none = folder.path("no-driver.json");
        folder
            .command(arguments)
            .env("VK_ICD_FILENAMES", &none)
            .env("VK_DRIVER_FILES", &none)
            .output()
            .unwrap()
    };
    for arguments in ["devices", "render labels.npy -o out.png"] {
        let output = run(arguments);
        assert_eq!(output.status.code(), Some(1));
        assert!(String::from_utf8_lossy(&output.stderr).contains("mesa-vulkan-drivers"));
    }
    assert!(run("build labels.npy -o out.mxg").status.success());
}
