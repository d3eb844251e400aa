//! Axes are what the file or `--axes` says, and sizes follow them.

use serde_json::json;

use crate::{
    fixtures::{pictures::*, stores::*},
    support::*,
};

/// The 3 x 3 x 3 voxels that count from 0, stored with `letters` from the slowest axis to the fastest.
fn stored(letters: &str) -> Vec<u8> {
    let stride = |at: usize| [1, 3, 9]["XYZ".find(&letters[at..=at]).unwrap()];
    positions([0; 3], [3; 3]).map(|[a, b, c]| (a * stride(2) + b * stride(1) + c * stride(0)) as u8).collect()
}

fn grey(bytes: &[u8]) -> Page {
    Page::new(bytes.to_vec()).tag(256, &[3]).tag(257, &[3]).tag(258, &[8])
}

fn rgb(bytes: &[u8], is_planar: bool) -> Page {
    let pieces = bytes.chunks(if is_planar { 9 } else { 27 }).map(Vec::from).collect();
    Page { pieces, ..grey(&[]) }
        .tag(258, &[8; 3])
        .tag(262, &[2])
        .tag(277, &[3])
        .tag(284, &[1 + u64::from(is_planar)])
}

#[test]
fn tifffiles_axes_hold_in_any_order_and_in_what_looks_like_colour() {
    let folder = Folder::new();
    for letters in ["ZYX", "ZXY", "YZX", "YXZ", "XZY", "XYZ"] {
        let (bytes, description) =
            (stored(letters), json!({"shape": [3, 3, 3], "axes": letters, "spacing": 40, "unit": "um"}));
        for mut pages in
            [Vec::from_iter(bytes.chunks(9).map(grey)), vec![rgb(&bytes, true)], vec![rgb(&bytes, false)]]
        {
            pages[0] = pages[0]
                .clone()
                .described(&description.to_string())
                .tag(282, &[1, 4])
                .tag(283, &[1, 5])
                .tag(296, &[1]);
            let volume = read(&folder.write("a.tif", tiff(pages, false)), "");
            assert_eq!((&volume.ids, volume.spacing()), (&ids(0..27), (SPACING, "um")), "{letters}");
            assert!(volume.warnings.is_empty(), "{:?}", volume.warnings);
        }
    }
}

#[test]
fn planes_of_colour_without_named_axes_are_slices() {
    let folder = Folder::new();
    let file = |description: &str| {
        folder.write("a.tif", tiff([rgb(&stored("ZYX"), true).described(description)], false))
    };
    let colours = ids((0..9).map(|at| (at << 16) + ((at + 9) << 8) + at + 18));
    for description in ["", r#"{"shape": [3, 3, 3]}"#, r#"{"shape": [1, 3, 3, 3]}"#] {
        let volume = read(&file(description), "");
        assert_eq!(volume.ids, ids(0..27));
        volume.assert_warns("taken as slices");
        assert_eq!(read(&file(description), "--axes yx").ids, colours);
        assert_eq!(read(&file(description), "--channel 1").ids, ids(9..18));
    }
    assert_eq!(read(&file(r#"{"shape": [3, 3, 3], "axes": "SYX"}"#), "").ids, colours);
    assert_refused(&file(r#"{"shape": [3, 3, 3], "axes": "CYX"}"#), "", &["3 channels"]);
}

#[test]
fn the_distance_between_slices_goes_to_whichever_axis_becomes_z() {
    let folder = Folder::new();
    let imagej = |kind: &str| format!("ImageJ=1.54\nimages=3\n{kind}=3\nspacing=40\nunit=micron\n");
    for description in [imagej("channels"), imagej("frames"), ome("SizeC=\"3\"", "<TiffData/>")] {
        let pages = (0..3).map(|z| plain_page(z).described(&description).tag(282, &[1, 4]).tag(283, &[1, 5]));
        assert_eq!(read(&folder.write("a.tif", tiff(pages, false)), "--axes zyx").spacing(), (SPACING, "um"));
    }
    for attributes in
        [json!({"resolution": [40, 5, 4], "units": "um"}), json!({"element_size_um": [40, 5, 4]})]
    {
        let path = tiny_zarr(&folder, "a.zarr", &[2, 2, 2, 2], attributes);
        for axes in ["zyxc", "zcyx", "czyx"] {
            assert_eq!(
                read(&path, &format!("--axes {axes} --channel 1")).spacing(),
                (SPACING, "um"),
                "{axes}"
            );
        }
    }
}

#[test]
fn n5_starts_with_x_unless_its_names_say_otherwise() {
    let folder = Folder::new();
    let size = |name: &str, shape: &[u64], attributes, words| {
        read(&tiny_n5(&folder, name, shape, attributes), words).info.geometry.size
    };
    assert_eq!(size("neutral", &[2, 3, 4], json!({"axes": ["d0", "d1", "d2"]}), ""), [2, 3, 4]);
    assert_eq!(size("named", &[2, 3, 4], json!({"axes": ["z", "y", "x"]}), ""), [4, 3, 2]);
    assert_eq!(size("partly", &[5, 2, 3, 4], json!({"axes": ["c", "", "", ""]}), "--channel 4"), [2, 3, 4]);
    let tags = json!({"axes": [{"key": "z"}, {"key": "y"}, {"key": "x"}, {"key": "c"}]});
    assert_eq!(size("ilastik", &[1, 2, 3, 4], json!({"axistags": tags.to_string()}), ""), [2, 3, 4]);
    assert_eq!(size("xarray", &[2, 3, 4], json!({"_ARRAY_DIMENSIONS": ["z", "y", "x"]}), ""), [2, 3, 4]);
    let hyperstack = json!({"numChannels": 5, "numSlices": 4, "numFrames": 1});
    assert_eq!(size("fiji", &[2, 3, 5, 4], hyperstack, "--channel 4"), [2, 3, 4]);
}

#[test]
fn fijis_lists_are_read_in_the_orders_that_it_writes() {
    let folder = Folder::new();
    for (letters, scale) in [(["z", "y", "x"], [40, 5, 4]), (["x", "y", "z"], [4, 5, 40])] {
        let level = json!({"path": "s0", "coordinateTransformations": [{"type": "scale", "scale": scale}]});
        let axes = letters.map(|name| json!({"name": name, "unit": "nanometer"}));
        tiny_n5(&folder, "a.n5/s0", &[2, 3, 4], json!({}));
        let group = json!({"multiscales": [{"axes": axes, "datasets": [level]}]});
        let volume = read(&folder.write("a.n5/attributes.json", group.to_string()), "");
        assert_eq!(
            (volume.info.geometry.size, volume.spacing()),
            ([2, 3, 4], (SPACING, "nm")),
            "{letters:?}"
        );
    }
    let viewer = json!({"pixelResolution": {"dimensions": [2, 5, 40], "unit": "nm"}, "downsamplingFactors": [2, 1, 1]});
    assert_eq!(read(&tiny_zarr(&folder, "a.zarr", &[4, 3, 2], viewer), "").spacing(), (SPACING, "nm"));
}
