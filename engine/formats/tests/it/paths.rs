//! Names of files as other systems write them.

use std::path::MAIN_SEPARATOR_STR;

use crate::{
    fixtures::single::{npy, nrrd, zip},
    support::*,
};

#[test]
fn a_header_from_windows_finds_its_data_in_a_folder() {
    let folder = Folder::new();
    folder.write("data/slice1.raw", [1, 2]);
    folder.write("data/slice2.raw", [3, 4]);
    let fields =
        "type: uint8\ndimension: 3\nsizes: 2 1 2\nencoding: raw\ndata file: .\\data\\slice%d.raw 1 2 1";
    assert_eq!(read(&folder.write("a.nhdr", nrrd(fields, &[])), "").ids, [1, 2, 3, 4]);
    let fields =
        "NDims = 3\r\nDimSize = 2 1 1\r\nElementType = MET_UCHAR\r\nElementDataFile = data\\slice2.raw\r\n";
    assert_eq!(read(&folder.write("a.mhd", fields), "").ids, [3, 4]);
}

#[test]
fn a_dataset_may_be_written_with_the_separator_of_the_system() {
    let folder = Folder::new();
    let scale = r#"{"path": "0", "coordinateTransformations": [{"type": "scale", "scale": [40, 5, 4]}]}"#;
    let axes = r#"[{"name": "z"}, {"name": "y"}, {"name": "x"}]"#;
    folder.write(
        "a.zarr/labels/cells/.zattrs",
        format!(r#"{{"multiscales": [{{"axes": {axes}, "datasets": [{scale}]}}]}}"#),
    );
    folder.write(
        "a.zarr/labels/cells/0/.zarray",
        r#"{"zarr_format": 2, "shape": [1, 1, 2], "chunks": [1, 1, 2], "dtype": "|u1"}"#,
    );
    folder.write("a.zarr/labels/cells/0/0.0.0", [7, 9]);
    for (root, dataset) in [("a.zarr", "labels/cells/0"), ("", "a.zarr/labels/cells/0")] {
        let dataset = dataset.replace('/', MAIN_SEPARATOR_STR);
        let volume = read(&folder.path(root), &format!("--dataset {dataset}"));
        // The spacing is in the group above the array.
        assert_eq!((volume.spacing().0, &volume.ids[..]), (SPACING, &[7, 9][..]), "{dataset}");
    }
}

#[test]
fn arrays_in_an_archive_are_found_in_any_letter_case_and_in_gzip() {
    let (folder, array) = (Folder::new(), npy("|u1", false, &[1, 1, 2], &[7, 9]));
    let upper = folder.write("upper.zip", zip(&[("LABELS.NPY", &array)]));
    for words in ["", "--dataset LABELS", "--dataset LABELS.NPY"] {
        assert_eq!(read(&upper, words).ids, [7, 9], "{words}");
    }
    assert_eq!(read(&folder.write("packed.zip", zip(&[("labels.npy.gz", &gzip(&array))])), "").ids, [7, 9]);
}

#[test]
fn an_archive_from_windows_keeps_the_accents_of_its_masks() {
    let mask = |samples: &[u8]| nrrd("type: uint8\ndimension: 3\nsizes: 2 1 1\nencoding: raw", samples);
    let mut archive = zip(&[("masks\\c#te.nrrd", &mask(&[1, 0])), ("masks\\v#sicule.nrrd", &mask(&[0, 1]))]);
    // Code page 437 has ô at 0x93 and é at 0x82.
    for (name, letter) in [(b"c#te", 0x93), (b"v#si", 0x82)] {
        while let Some(at) = archive.windows(4).position(|bytes| bytes == name) {
            archive[at + 1] = letter;
        }
    }
    let labels = read(&Folder::new().write("masks.zip", archive), "").info.labels;
    assert_eq!(Vec::from_iter(labels.iter().map(|label| &label.name)), ["côte", "vésicule"]);
}

#[test]
fn members_that_differ_in_letter_case_alone_never_replace_each_other() {
    let mask = |samples: &[u8]| nrrd("type: uint8\ndimension: 3\nsizes: 2 1 1\nencoding: raw", samples);
    let folder = Folder::new();
    let path = folder.write("masks.zip", zip(&[("CM.nrrd", &mask(&[1, 0])), ("cm.nrrd", &mask(&[0, 1]))]));
    let ignores_case = folder.path("MASKS.ZIP").exists();
    if ignores_case {
        assert_refused(&path, "", &["another member"]);
    } else {
        assert_eq!(read(&path, "").ids, [1, 2]);
    }
}
