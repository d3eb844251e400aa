//! The image under the labels.

use crate::{Folder, IDS, SIZE, id_at, picture, voxels};

/// One pixel per voxel.
const SLICE: &str = "--size 37x21 --slice z=11 --ortho 21 --filter nearest --lod 0 -o out.png";

fn value_at([x, y, z]: [u64; 3]) -> f32 {
    (x * 5 + y * 3 + z) as f32 / 4.0 - 20.0
}

/// It has `image.npy`, whose values lie between -20 and 45.
fn folder() -> Folder {
    let folder = Folder::new();
    folder.write_array("image.npy", "<f4", |voxel| value_at(voxel).to_le_bytes());
    folder
}

/// The values of `image.npy` with x mirrored, in a world that puts each where it was.
fn mirrored_nrrd(origin: f64) -> Vec<u8> {
    let header = format!(
        "NRRD0004\ntype: float\ndimension: 3\nsizes: 37 21 18\nendian: little\nencoding: raw\nspace dimension: 3\n\
         space directions: (-1,0,0) (0,1,0) (0,0,1)\nspace origin: ({origin},0,0)\n\n"
    );
    let all = voxels(SIZE.map(|edge| 0..edge)).into_iter();
    header.bytes().chain(all.flat_map(|[x, y, z]| value_at([36 - x, y, z]).to_le_bytes())).collect()
}

fn assert_intensities(folder: &Folder, arguments: &str) {
    let rows = folder.rows(&format!("segments {arguments}"));
    assert_eq!(rows.len(), IDS.len());
    for (row, id) in rows.iter().zip(IDS) {
        let own = voxels(SIZE.map(|edge| 0..edge)).into_iter().filter(|&voxel| id_at(voxel) == id);
        let values: Vec<f64> = own.map(|voxel| value_at(voxel).into()).collect();
        let mean_of = |each: &dyn Fn(f64) -> f64| {
            values.iter().map(|&value| each(value)).sum::<f64>() / values.len() as f64
        };
        let mean = mean_of(&|value| value);
        for (name, expected) in [
            ("mean", mean),
            ("min", values.iter().copied().fold(f64::MAX, f64::min)),
            ("max", values.iter().copied().fold(f64::MIN, f64::max)),
            ("std", mean_of(&|value| (value - mean).powi(2)).sqrt()),
        ] {
            let found: f64 = row[&format!("{name}_intensity")].parse().unwrap();
            assert!((found - expected).abs() < 1e-9, "{arguments}: {name} is {found}, not {expected}");
        }
    }
}

fn assert_slice(folder: &Folder, arguments: &str, expected: impl Fn([u64; 3]) -> [f32; 3]) {
    folder.run(&format!("render {arguments} {SLICE}"));
    let (_, pixels) = picture(folder.path("out.png"));
    for (voxel, found) in voxels([0..37, 0..21, 11..12]).into_iter().zip(pixels.chunks(3)) {
        let is_close =
            found.iter().zip(expected(voxel)).all(|(&found, own)| (f32::from(found) - own).abs() < 1.1);
        assert!(is_close, "{arguments}: {voxel:?} is {found:?}, not {:?}", expected(voxel));
    }
}

fn grey(voxel: [u64; 3]) -> [f32; 3] {
    [(value_at(voxel) / 30.0 * 255.0).clamp(0.0, 255.0); 3]
}

#[test]
fn intensities_are_those_of_the_image_at_each_voxels_place() {
    let folder = folder();
    folder.write("mirrored.nrrd", mirrored_nrrd(36.0));
    folder.run("build labels.npy -o paged.mxg");
    folder.write("scene.toml", "image = 'mirrored.nrrd'");
    for arguments in
        ["labels.npy --image image.npy", "paged.mxg --image mirrored.nrrd", "paged.mxg --scene scene.toml"]
    {
        assert_intensities(&folder, arguments);
    }
    assert!(!folder.run("segments labels.npy --scene scene.toml --no-image").contains("intensity"));
}

#[test]
fn a_slice_shows_the_window_and_rules_select_by_intensity() {
    let folder = folder();
    folder.write("mirrored.nrrd", mirrored_nrrd(36.0));
    assert_slice(&folder, "labels.npy --image image.npy --labels hidden --window 0:30", grey);
    assert_slice(&folder, "labels.npy --image mirrored.nrrd --label-opacity 0 --window 30 --level 15", grey);

    // Only the first voxel has the least value, and its id is 0.
    let rules = "[[rule]]\nopacity = 0\n[[rule]]\nwhere.min_intensity = -20\ncolor = '#ff0000'\nopacity = 1";
    folder.write("scene.toml", format!("show_zero = true\n{rules}"));
    let arguments = "labels.npy --image image.npy --scene scene.toml --label-opacity 1 --window 0:30";
    assert_slice(&folder, arguments, |voxel| if id_at(voxel) == 0 { [255.0, 0.0, 0.0] } else { grey(voxel) });
}

#[test]
fn rgb_slices_and_arrays_show_in_their_colours() {
    let folder = folder();
    let color = |[x, y, z]: [u64; 3]| [x as u8 * 7, y as u8 * 12, z as u8 * 14];
    std::fs::create_dir(folder.path("slices")).unwrap();
    for z in 0..SIZE[2] {
        let file = std::fs::File::create(folder.path(&format!("slices/{z}.png"))).unwrap();
        let mut encoder = png::Encoder::new(file, 37, 21);
        encoder.set_color(png::ColorType::Rgb);
        let pixels: Vec<u8> = voxels([0..37, 0..21, z..z + 1]).into_iter().flat_map(color).collect();
        encoder.write_header().unwrap().write_image_data(&pixels).unwrap();
    }
    assert_slice(&folder, "labels.npy --image slices --labels hidden", |voxel| color(voxel).map(f32::from));

    let header = "{'descr': '|u1', 'fortran_order': False, 'shape': (18, 21, 37, 3), }";
    let pixels: Vec<u8> = voxels(SIZE.map(|edge| 0..edge)).into_iter().flat_map(color).collect();
    folder.write(
        "rgb.npy",
        [&folder.read("image.npy")[..10], format!("{header:117}\n").as_bytes(), &pixels].concat(),
    );
    assert_slice(&folder, "labels.npy --image rgb.npy --labels hidden", |voxel| color(voxel).map(f32::from));
    assert_eq!(folder.exits(0, "segments labels.npy --image rgb.npy --quiet").1, "");
}

#[test]
fn an_ome_zarr_brings_its_own_image_except_to_an_earlier_scene() {
    let folder = folder();
    for (group, source, dtype) in
        [("all.zarr", "image.npy", "<f4"), ("all.zarr/labels/cells", "labels.npy", "<u8")]
    {
        std::fs::create_dir_all(folder.path(&format!("{group}/0"))).unwrap();
        let axes = ["z", "y", "x"].map(|name| serde_json::json!({"name": name, "type": "space"}));
        let scale = serde_json::json!({"path": "0", "coordinateTransformations": [{"type": "scale", "scale": [1, 1, 1]}]});
        let attributes =
            serde_json::json!({"multiscales": [{"version": "0.4", "axes": axes, "datasets": [scale]}]});
        let array = serde_json::json!({"zarr_format": 2, "shape": [18, 21, 37], "chunks": [18, 21, 37], "dtype": dtype,
            "compressor": null, "filters": null, "fill_value": 0, "order": "C"});
        folder.write(&format!("{group}/.zgroup"), r#"{"zarr_format": 2}"#);
        folder.write(&format!("{group}/.zattrs"), attributes.to_string());
        folder.write(&format!("{group}/0/.zarray"), array.to_string());
        folder.write(&format!("{group}/0/0.0.0"), &folder.read(source)[128..]);
    }
    folder.write("all.zarr/labels/.zgroup", r#"{"zarr_format": 2}"#);
    folder.write("all.zarr/labels/.zattrs", r#"{"labels": ["cells"]}"#);
    assert_intensities(&folder, "all.zarr");
    assert_slice(&folder, "all.zarr --labels hidden --window 0:30", grey);

    folder.write("earlier.toml", "version = 2");
    let drawn = |arguments: &str| {
        folder.run(&format!("render {arguments} {SLICE}"));
        picture(folder.path("out.png"))
    };
    assert!(drawn("all.zarr --scene earlier.toml") == drawn("labels.npy"));
    assert!(drawn("all.zarr --no-image") == drawn("labels.npy"));
}

#[test]
fn an_image_that_cannot_lie_under_the_labels_is_refused() {
    let folder = folder();
    folder.write("far.nrrd", mirrored_nrrd(1036.0));
    for command in ["segments", "render --slice z=1 -o out.png"] {
        let extents = ["far.nrrd", "x 999.5 to 1036.5", "x -0.5 to 36.5"];
        folder.refuses(1, &format!("{command} labels.npy --image far.nrrd"), &extents);
        folder.refuses(1, &format!("{command} labels.npy --image absent.tif"), &["absent.tif"]);
    }
    folder.run("segments labels.npy --image far.nrrd --image-fit");
    let (_, warning) =
        folder.exits(0, "segments labels.npy --image image.npy --image-spacing 0.001,0.001,0.001");
    assert!(warning.contains("spans only 0.10%"), "{warning}");
    let (_, warning) = folder.exits(0, &format!("render labels.npy --labels outline {SLICE}"));
    assert!(warning.contains("--image"), "{warning}");
    folder.refuses(1, "render labels.npy --image image.npy --window 400 -o out.png", &["--level"]);
    folder.refuses(1, "render labels.npy --image image.npy --window 3:3 -o out.png", &["window"]);
}
