//! What is read from a folder that is no store.

use crate::{
    fixtures::{archives::zip_of, pictures::*, single::*},
    support::*,
};

fn pixel(id: u8) -> Vec<u8> {
    png([1, 1], png::ColorType::Grayscale, png::BitDepth::Eight, &[id])
}

/// A folder of slices of one pixel each, whose ids count from 0 in the order of `names`.
fn slices(folder: &Folder, names: &str) -> std::path::PathBuf {
    for (id, name) in (0..).zip(names.split(' ')) {
        folder.write(&format!("{names}/{name}.png"), pixel(id));
    }
    folder.path(names)
}

/// A NIfTI file of 2 x 2 x 2 voxels.
fn cube(values: [u64; 8]) -> Vec<u8> {
    gzip(&nifti(&[2, 2, 2]).then(&little(2, values)))
}

#[test]
fn slices_are_stacked_by_the_value_of_their_numbers() {
    let folder = Folder::new();
    for names in [
        "z0 z0.5 z1 z1.5 z2",
        "z0.0um z0.25um z0.5um z0.75um",
        "d0,05 d0,1 d0,15",
        "d0.33 d0.67 d1.0 d1.33",
        "z_-2 z_-1 z_0 z_1",
        "z-1.0 z-0.5 z0.0 z0.5",
        "z-002 z-001 z+000 z+001",
        "b_-0.3 b_-0.2 b_-0.1",
        "s--2 s--1 s-0 s-1",
        "-10 -9 -8",
        "s-9 s-10 s-11",
        "s1.9 s1.10 s1.11",
        "v1.2_z9 v1.2_z10",
        "1.2.840.9 1.2.840.10 1.2.840.11",
        "2020-01-09 2020-01-10",
    ] {
        assert_eq!(read(&slices(&folder, names), "").ids, ids(0..names.split(' ').count() as u64), "{names}");
    }
    read(&folder.path("-10 -9 -8"), "").assert_warns("taken as a minus");
    read(&slices(&folder, "z-0.5 z-1.0 z-1.5"), "").assert_warns("no minus");
    assert_refused(&slices(&folder, "0.5 1.0 1.5 2.5"), "", &["gap", "1.5.png", "2.5.png"]);
    assert_refused(&slices(&folder, "z-2 z-1 z1"), "", &["\"z0.png\" is missing"]);
    assert_refused(&slices(&folder, "1.0 1.1 2.0 2.1 3.0 3.1"), "", &["--dataset", "#.0.png", "#.1.png"]);
}

#[test]
fn masks_become_ids_in_the_natural_order_of_their_names() {
    let folder = Folder::new();
    folder.write("masks/rib 10.nii.gz", cube([0, 0, 0, 255, 0, 0, 0, 0]));
    folder.write("masks/rib 2.nii.gz", cube([0, 0, 1, 0, 0, 0, 0, 1]));
    folder.write("masks/Aorta.nii.gz", cube([0, 1, 0, 0, 0, 0, 0, 0]));
    folder.write("masks/rib.nii.gz", cube([0; 8]));
    folder.write("masks/preview.png", pixel(9));
    folder.write("masks/statistics.json", "{}");
    let zipped = folder.write("masks.zip", zip_of(&folder.path("masks"), "case 1"));
    for path in [folder.path("masks"), zipped] {
        let volume = read(&path, "");
        assert_eq!((&volume.ids[..], volume.spacing()), (&[0, 1, 3, 4, 0, 0, 0, 3][..], (SPACING, "mm")));
        let names = Vec::from_iter(volume.info.labels.iter().map(|label| (label.id.0, label.name.as_str())));
        assert_eq!(names, [(1, "Aorta"), (2, "rib"), (3, "rib 2"), (4, "rib 10")]);
        assert!(!volume.warnings.concat().contains("overlap"));
    }
    assert_eq!(read(&folder.path("masks"), "--roi 1:2,0:2,0:2").ids, [1, 4, 0, 3]);

    folder.write("masks/lung.nii.gz", cube([1, 1, 1, 0, 0, 0, 0, 0]));
    let volume = read(&folder.path("masks"), "");
    assert_eq!(volume.ids, [2, 2, 4, 5, 0, 0, 0, 4]);
    volume.assert_warns("overlap in 2 voxels");
    volume.assert_warns("\"Aorta\", \"lung\", \"rib 2\"");
}

#[test]
fn stacks_in_tiff_files_are_masks_too() {
    let folder = Folder::new();
    let page = |value: u64| Page::new(little(2, [value])).tag(256, &[1]).tag(257, &[1]);
    folder.write("masks/cell.tif", tiff([255, 0, 0].map(page), false));
    folder.write("masks/nucleus.tif", tiff([0, 0, 255].map(page), false));
    assert_eq!(read(&folder.path("masks"), "").ids, [1, 0, 2]);

    // Three slices, which tifffile saves as colours.
    for (name, planes) in
        [("three/mask1.tif", [[1; 4], [0; 4], [0; 4]]), ("three/mask2.tif", [[0; 4], [0; 4], [1; 4]])]
    {
        let page =
            Page { pieces: planes.map(Vec::from).into(), ..page(0) }.described(r#"{"shape": [3, 2, 2]}"#);
        let page =
            page.tag(256, &[2]).tag(257, &[2]).tag(258, &[8; 3]).tag(262, &[2]).tag(277, &[3]).tag(284, &[2]);
        folder.write(name, tiff([page], false));
    }
    assert_eq!(read(&folder.path("three"), "").ids, [[1; 4], [0; 4], [2; 4]].concat());
}

#[test]
fn volumes_that_are_no_masks_of_one_grid_are_refused() {
    let folder = Folder::new();
    let with = |bytes: Vec<u8>| {
        folder.write("a/first.nii.gz", cube([1; 8]));
        folder.write("a/second.nii.gz", bytes);
        folder.path("a")
    };
    assert_refused(&with(cube([0, 1, 2, 0, 0, 0, 0, 0])), "", &["second.nii.gz", "several values"]);
    assert_eq!(read(&folder.path("a"), "--dataset second.nii.gz").ids, [0, 1, 2, 0, 0, 0, 0, 0]);
    assert_refused(&with(nifti(&[2, 2, 3]).then(&[0; 24])), "", &["second.nii.gz", "size"]);
    assert_refused(&with(nifti(&[2, 2, 2]).singles(80, &[9.0]).then(&[0; 16])), "", &["spacing"]);
    assert_refused(&with(cube([1; 8])[..40].to_vec()), "", &["second.nii.gz", "truncated"]);

    for z in 0..3 {
        folder.write(&format!("flat/{z}.npy"), npy("|u1", false, &[2, 2], &[1; 4]));
    }
    assert_refused(&folder.path("flat"), "", &["numbered slices"]);
}

#[test]
fn a_preview_is_not_the_volume() {
    let folder = Folder::new();
    for view in 1..=3 {
        folder.write(&format!("a/view{view}.png"), pixel(9));
    }
    folder.write("a/labels.mat", "MATLAB 5.0");
    assert_refused(&folder.path("a"), "", &["labels.mat", "MATLAB"]);
    folder.write("a/labels.nii.gz", cube([0, 1, 2, 3, 4, 5, 6, 7]));
    let volume = read(&folder.path("a"), "");
    assert_eq!(volume.ids, ids(0..8));
    volume.assert_warns("labels.nii.gz");

    // A longer series is the volume, whatever was saved beside it.
    let series = slices(&folder, "1 2 3 4");
    std::fs::write(series.join("export.nii.gz"), cube([0; 8])).unwrap();
    assert_eq!(read(&series, "").ids, ids(0..4));

    folder.write("b/preview.png", pixel(9));
    folder.write("b/labels.raw", [0]);
    read(&folder.path("b"), "").assert_warns("only the picture \"preview.png\"");
}

#[test]
fn what_lies_beside_the_labels_is_not_read_in_their_place() {
    let folder = Folder::new();
    let (image, mask) = (cube([9, 8, 7, 6, 5, 4, 3, 2]), cube([0, 1, 0, 0, 0, 0, 0, 0]));
    let preview = tiff([plain_page(0)], false);
    let in_both_forms = |name: &str, files: &[(&str, &[u8])]| {
        files.iter().for_each(|(file, bytes)| drop(folder.write(&format!("{name}/{file}"), bytes)));
        [folder.path(name), folder.write(&format!("{name}.zip"), zip(files))]
    };
    for path in in_both_forms(
        "case",
        &[("ct.nii.gz", &image), ("parts/a.nii.gz", &cube([0; 8])), ("parts/b.nii.gz", &mask)],
    ) {
        assert_refused(&path, "", &["--dataset", "ct.nii.gz", "parts"]);
        assert_eq!(read(&path, "--dataset parts").ids[..2], [0, 2]);
        assert_eq!(read(&path, "--dataset parts/b").ids[..2], [0, 1]);
    }
    for path in in_both_forms(
        "below",
        &[("preview.tif", &preview), ("out/labels.npy", &npy("|u1", false, &[1, 1, 2], &[4, 5]))],
    ) {
        assert_eq!(read(&path, "").ids, [4, 5]);
    }
    for path in in_both_forms("unread", &[("image.nii.gz", &image), ("labels.ckl", b"crkl")]) {
        read(&path, "").assert_warns("\"labels.ckl\" is passed over");
    }
    let mesh = b"# vtk DataFile Version 3.0\nmesh\nASCII\nDATASET POLYDATA\n";
    for path in in_both_forms("meshes", &[("a.nii.gz", &mask), ("a.vtk", mesh), ("b.vtk", mesh)]) {
        read(&path, "").assert_warns("\"a.vtk\" is passed over, like 1 more");
    }
    let store = br#"{"zarr_format": 2, "shape": [2, 2, 2], "chunks": [2, 2, 2], "dtype": "|u1"}"#;
    for path in in_both_forms(
        "mixed",
        &[("raw.zarr/.zarray", store), ("raw.zarr/0.0.0", b"abcdefgh"), ("labels.nii.gz", &mask)],
    ) {
        assert_refused(&path, "", &["--dataset"]);
        assert_eq!(read(&path, "--dataset labels").ids[..2], [0, 1]);
    }
}
