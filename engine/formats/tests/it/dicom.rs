//! What is particular to DICOM segmentations.

use std::path::PathBuf;

use glam::dvec3;

use crate::{fixtures::dicom::*, geometry::assert_placed, medical::named, support::*};

const SLICE_THICKNESS: u32 = 0x0018_0050;

fn write(folder: &Folder, dataset: &Item) -> PathBuf {
    folder.write("a.dcm", EXPLICIT.file(dataset))
}

/// Frames of one pixel, which is in segment 1.
fn dots(positions: &[[f64; 3]]) -> Item {
    let frames = positions.iter().map(|&position| frame(position, 1)).collect();
    segmentation("BINARY", [1, 1, 1], frames, Value::Bytes(bits(positions.iter().map(|_| true))))
}

/// A row of three pixels, for segment 2 and then for segment 1.
fn two_segments(kind: &str, bits: usize, pixels: Value) -> Item {
    segmentation(kind, [3, 1, bits], vec![frame([0.0; 3], 2), frame([0.0; 3], 1)], pixels)
}

fn with(mut dataset: Item, tag: u32, value: Value) -> Item {
    dataset.insert(tag, value);
    dataset
}

#[test]
fn frames_are_stacked_as_highdicom_does() {
    let folder = Folder::new();
    // Rows run to the back and columns down, so slices run to the left.
    let sagittal = shared([0.0, 1.0, 0.0, 0.0, 0.0, -1.0], &[(SPACING_BETWEEN_SLICES, 40.0)]);
    let dataset = with(dots(&[[-39.0, 2.0, 3.0], [1.0, 2.0, 3.0], [-119.0, 2.0, 3.0]]), SHARED, sagittal);
    let volume = read(&write(&folder, &dataset), "");
    assert_eq!(volume.ids, [1, 0, 1, 1]);
    assert_placed(&volume, dvec3(-119.0, 2.0, 3.0), dvec3(3881.0, 6.0, -47.0));
    assert!(
        volume.info.geometry.anatomical && volume.info.geometry.unit == "mm" && volume.warnings.is_empty()
    );

    let tilted = read(&write(&folder, &dots(&[[0.0; 3], [0.0, 3.0, 40.0], [0.0, 9.0, 120.0]])), "");
    assert_placed(&tilted, dvec3(0.0, 9.0, 120.0), dvec3(4.0, -241.0, -3880.0));
}

#[test]
fn a_frame_may_carry_its_own_orientation_and_spacing() {
    let folder = Folder::new();
    let own = |z: f64, orientation: [f64; 6]| {
        let Value::Items(groups) = shared(orientation, &[(SLICE_THICKNESS, 40.0)]) else { unreachable!() };
        frame([0.0, 0.0, z], 1).into_iter().chain(groups[0].clone()).collect()
    };
    let file = |second: [f64; 6]| {
        let dataset = segmentation(
            "BINARY",
            [1, 1, 1],
            vec![own(0.0, AXIAL), own(40.0, second)],
            Value::Bytes(vec![3]),
        );
        write(&folder, &with(dataset, SHARED, group([])))
    };
    assert_eq!(read(&file(AXIAL), "").info.geometry.spacing.to_array(), SPACING);
    assert_refused(&file([0.0, 1.0, 0.0, 1.0, 0.0, 0.0]), "", &["differ in their ImageOrientationPatient"]);
}

#[test]
fn the_distance_between_slices_comes_from_positions_and_measures() {
    let folder = Folder::new();
    let file = |depths: &[f64], measure: (u32, f64)| {
        let positions: Vec<_> = depths.iter().map(|&depth| [0.0, 0.0, -depth]).collect();
        write(&folder, &with(dots(&positions), SHARED, shared(AXIAL, &[measure])))
    };
    for (depths, measure, distance, ids, warning) in [
        (&[0.0][..], (SLICE_THICKNESS, 3.0), 3.0, &[1][..], ""),
        (&[0.0, 6.0], (SPACING_BETWEEN_SLICES, -2.0), 2.0, &[1, 0, 0, 1], ""),
        (&[0.0, 0.63, 1.25, 2.5], (SPACING_BETWEEN_SLICES, 0.625), 0.625, &[1, 1, 1, 0, 1], ""),
        (&[0.0, 2.0, 4.0], (SLICE_THICKNESS, 3.0), 2.0, &[1, 1, 1], ""),
        (&[0.0, 4.0, 10.0], (SLICE_THICKNESS, 2.0), 2.0, &[1, 0, 1, 0, 0, 1], ""),
        (&[0.0, 2.0, 6.0], (SLICE_THICKNESS, 1.0), 2.0, &[1, 1, 0, 1], "a guess"),
        (&[0.0, 2.0, 4.0], (SPACING_BETWEEN_SLICES, 3.0), 2.0, &[1, 1, 1], "does not fit"),
        (&[0.0, 2.0, 4.0], (SPACING_BETWEEN_SLICES, 1.0), 1.0, &[1, 0, 1, 0, 1], "taken as empty"),
    ] {
        let volume = read(&file(depths, measure), "");
        assert_eq!((volume.info.geometry.spacing.z, &volume.ids[..]), (distance, ids), "{depths:?}");
        let told = volume.warnings.concat();
        assert!(told.contains(warning) && told.is_empty() == warning.is_empty(), "{depths:?}: {told}");
    }
    assert_refused(&file(&[0.0, 2.0, 4.0, 7.0], (SLICE_THICKNESS, 2.0)), "", &["unevenly spaced, 2 to 3 mm"]);
}

#[test]
fn the_higher_segment_wins_an_overlap_unless_one_is_picked() {
    let folder = Folder::new();
    let path = write(&folder, &two_segments("BINARY", 1, Value::Bytes(vec![0b011_110])));
    let volume = read(&path, "");
    assert_eq!(volume.ids, [1, 2, 2]);
    assert!(volume.warnings[0].contains("segments 1, 2 overlap in 1 voxels"), "{:?}", volume.warnings);
    let alone = read(&path, "--dataset one");
    assert!(alone.ids == [1, 1, 0] && alone.warnings.is_empty());
    assert_eq!(read(&path, "--dataset 2").ids, [0, 2, 2]);
    assert_refused(&path, "--dataset 3", &["one", "two"]);
}

#[test]
fn single_bits_are_read_in_every_packing() {
    let folder = Folder::new();
    let whole = two_segments("BINARY", 1, Value::Bytes(vec![0b001_100]));
    let fragments = |frames: [Vec<u8>; 2]| two_segments("BINARY", 1, Value::Fragments(frames.into()));
    for (number, file) in [
        BIG_ENDIAN.file(&whole),
        IMPLICIT.item(&whole, 0),
        EXPLICIT.item(&whole, 0),
        RLE.file(&fragments([runs(&[vec![0, 0, 1]]), runs(&[vec![1, 0, 0]])])),
        RLE.file(&fragments([runs(&[vec![0b100]]), runs(&[vec![0b001]])])),
        Syntax(".8.1").file(&fragments([deflate(&[0b100]), deflate(&[0b001])])),
        Syntax(".1.98").file(&fragments([vec![0b100], vec![0b001]])),
    ]
    .into_iter()
    .enumerate()
    {
        assert_eq!(read(&folder.write("a.dcm", file), "").ids, [1, 0, 2], "{number}");
    }
    let padded =
        with(dots(&[[0.0; 3], [0.0, 0.0, 40.0], [0.0, 0.0, 80.0]]), PIXELS, Value::Bytes(vec![1, 0, 1]));
    assert_eq!(read(&write(&folder, &padded), "").ids, [1, 0, 1]);
}

#[test]
fn fractions_are_a_mask_or_a_probability_map() {
    let folder = Folder::new();
    let file = |pixels: [u8; 6]| {
        write(
            &folder,
            &with(two_segments("FRACTIONAL", 8, Value::Bytes(pixels.into())), 0x0062_000e, short(100)),
        )
    };
    assert_eq!(read(&file([0, 0, 100, 100, 0, 0]), "").ids, [1, 0, 2]);
    let path = file([0, 30, 100, 25, 70, 0]);
    assert_refused(&path, "", &["--fractional 100"]);
    let volume = read(&path, "--fractional 100");
    assert_eq!(volume.mixtures, [vec![(0, 75), (1, 25)], vec![(1, 70), (2, 30)], vec![(2, 100)]]);
    assert!(volume.info.labels[1].name == "two" && volume.warnings.is_empty());
    assert!(read(&path, "--fractional 255").warnings[0].contains("100 is a whole voxel"));
}

#[test]
fn names_are_in_the_files_character_set() {
    let folder = Folder::new();
    // The Japanese and Korean bytes are those of the standard's examples in PS3.5, annexes H and I.
    for (sets, bytes, name) in [
        ("ISO_IR 100", &b"Gef\xe4\xdf"[..], "Gefäß"),
        ("ISO_IR 192", "肝臓".as_bytes(), "肝臓"),
        ("ISO_IR 144", b"\xbf\xd5\xe7\xd5\xdd\xec", "Печень"),
        ("GB18030", b"\xcd\xf5", "王"),
        ("\\ISO 2022 IR 87", b"Yamada=\x1b$B;3ED\x1b(B^", "Yamada=山田^"),
        ("\\ISO 2022 IR 149", b"Hong=\x1b$)C\xc8\xab", "Hong=홍"),
    ] {
        let dataset = with(dots(&[[0.0; 3]]), SEGMENTS, Value::Items(vec![segment(1, bytes)]));
        let volume = read(&write(&folder, &with(dataset, 0x0008_0005, code(sets))), "");
        assert_eq!(volume.info.labels, [named(1, name, None)]);
    }
}

#[test]
fn colours_come_from_cielab_or_a_palette() {
    let folder = Folder::new();
    // What dcmqi writes for the colour 221, 130, 100.
    let liver = with(segment(1, b"Liver"), 0x0062_000d, Value::Shorts(vec![41651, 41146, 40928]));
    let volume = read(&write(&folder, &with(dots(&[[0.0; 3]]), SEGMENTS, Value::Items(vec![liver]))), "");
    assert_eq!(volume.info.labels, [named(1, "Liver", Some([221, 130, 100]))]);

    let mut map = segmentation("LABELMAP", [2, 1, 8], vec![frame([0.0; 3], 0)], Value::Bytes(vec![1, 2]));
    map.insert(0x0028_1101, Value::Shorts(vec![2, 1, 16]));
    map.extend((0x0028_1201..).zip([0x1000, 0x8000, 0xffff].map(|word| Value::Bytes(little(2, [0, word])))));
    let volume = read(&write(&folder, &map), "--dataset two");
    assert_eq!((volume.ids, volume.info.labels), (vec![0, 2], vec![named(2, "two", Some([16, 128, 255]))]));
}

#[test]
fn other_dicom_files_are_refused_by_name() {
    let folder = Folder::new();
    let dot = || dots(&[[0.0; 3]]);
    let object = |class: &str| {
        let class = Value::Text("UI", format!("1.2.840.10008.5.1.4.1.1.{class}").into());
        Item::from([(0x0008_0016, class), (0x0008_0060, code("CT")), (PIXELS, Value::Bytes(vec![0]))])
    };
    let deep = (0..40).fold(group([]), |inner, _| group([(0x0020_9113, inner)]));
    for (dataset, phrase) in [
        (object("2"), "image of modality \"CT\""),
        (object("481.3"), "RTSTRUCT"),
        (with(dot(), 0x0048_0006, short(1)), "tiled"),
        (dots(&[[0.0; 3], [4.0, 0.0, 0.0]]), "tiles"),
        (dots(&[[0.0; 3], [0.0; 3]]), "frames 1 and 2 lie in one place"),
        (with(dot(), SHARED, deep), "limit of 32"),
    ] {
        assert_refused(&write(&folder, &dataset), "", &[phrase]);
    }
    let packed = Syntax(".4.80").file(&with(dot(), PIXELS, Value::Fragments(vec![vec![0; 8]])));
    assert_refused(&folder.write("a.dcm", packed), "", &["JPEG-LS", "gdcmconv"]);
}
