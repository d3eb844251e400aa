//! Sample types, extreme ids, and probability maps.

use std::path::PathBuf;

use mixgraph_volume::{SampleType, SegmentId, SegmentLabel};

use crate::{
    fixtures::{pictures::*, single::*},
    support::*,
};

fn row(folder: &Folder, descr: &str, bits: &[u64]) -> PathBuf {
    let width = descr[2..].parse().unwrap();
    let samples =
        if descr.starts_with('>') { big(width, bits.to_vec()) } else { little(width, bits.to_vec()) };
    folder.write("row.npy", npy(descr, false, &[1, bits.len()], &samples))
}

#[test]
fn extreme_ids_of_every_integer_type_stay_exact() {
    let folder = Folder::new();
    for (order, width) in ["<", ">"].into_iter().flat_map(|order| [1, 2, 4, 8].map(|width| (order, width))) {
        let (ones, half) = (u64::MAX >> (64 - 8 * width), 1i128 << (8 * width - 1));
        let bits = [0, 1, ones / 2, ones / 2 + 1, ones];
        assert_eq!(
            read(&row(&folder, &format!("{order}u{width}"), &bits), "").ids,
            [0, 1, half - 1, half, 2 * half - 1]
        );
        assert_eq!(
            read(&row(&folder, &format!("{order}i{width}"), &bits), "").ids,
            [0, 1, half - 1, -half, -1]
        );
    }
}

#[test]
fn neighbours_that_floats_would_merge_stay_apart_in_text_and_json() {
    let folder = Folder::new();
    let values = [1 << 24, (1 << 24) + 1, 1 << 53, (1 << 53) + 1, u64::MAX - 1, u64::MAX];
    let text = values.map(|value| value.to_string()).join(" ");
    let path = folder
        .write("text.nrrd", nrrd("type: uint64\ndimension: 2\nsizes: 3 2\nencoding: text", text.as_bytes()));
    assert_eq!(read(&path, "").ids, ids(values));
    let metadata = r#"{"zarr_format": 2, "shape": [1, 1], "chunks": [1, 1], "dtype": ">u8", "fill_value": 18446744073709551614}"#;
    let volume = read(&folder.write("fill/.zarray", metadata), "");
    assert_eq!(volume.ids, ids([u64::MAX - 1]));
    assert!(volume.warnings[0].contains("no chunks"));
}

#[test]
fn an_axis_may_be_longer_than_any_texture() {
    let (folder, values) = (Folder::new(), Vec::from_iter(0..70_000));
    assert_eq!(read(&row(&folder, "<u4", &values), "").ids, ids(values.clone()));
    let upright = read(&row(&folder, "<u4", &values), "--axes xz");
    assert_eq!((upright.info.geometry.size, upright.ids), ([1, 1, 70_000], ids(values)));
}

#[test]
fn booleans_and_whole_floats_are_ids_and_other_floats_are_refused() {
    let folder = Folder::new();
    assert_eq!(read(&row(&folder, "|b1", &[0, 1, 255]), "").ids, [0, 1, 1]);
    assert_eq!(
        read(&row(&folder, ">f8", &[-0.0, 3.0, -1e15].map(f64::to_bits)), "").ids,
        [0, 3, -1_000_000_000_000_000]
    );
    assert_eq!(read(&row(&folder, "<f2", &[0x8000, 0x3c00, 0xc500, 0x7bff]), "").ids, [0, 1, -5, 65504]);
    for value in [0.5, 3.002, f32::INFINITY] {
        assert_refused(&row(&folder, "<f4", &[0, value.to_bits().into()]), "", &["whole", "image"]);
    }
    assert_refused(&row(&folder, "<f8", &[1e30f64.to_bits()]), "", &["64 bit"]);
    assert_refused(&row(&folder, "<c8", &[0]), "", &["<c8", "integers"]);
}

#[test]
fn nifti_scaling_is_applied() {
    let folder = Folder::new();
    let scaled = |slope: f32| {
        folder.write("a.nii", nifti(&[2, 1]).singles(112, &[slope, -3.0]).then(&little(2, [1, 4])))
    };
    assert_eq!(read(&scaled(2.0), "").ids, [-1, 5]);
    assert_eq!(read(&scaled(0.0), "").ids, [1, 4]);
    assert_refused(&scaled(0.5), "", &["whole"]);
}

#[test]
fn mrc_bytes_are_signed_unless_the_header_says_otherwise() {
    let folder = Folder::new();
    let bytes = || mrc([0, 1, 2]).set(0, little(4, [1, 1, 1, 0]));
    let id = |header: Header| read(&folder.write("a.mrc", header.then(&[200])), "").ids[0];
    assert_eq!(id(bytes()), -56);
    assert_eq!(id(bytes().singles(80, &[200.0])), 200);
    assert_eq!(id(bytes().set(152, b"IMOD")), 200);
    assert_eq!(id(bytes().set(152, b"IMOD\x01")), -56 + 128);
    read(&folder.path("a.mrc"), "").assert_warns("128 lower");
    assert_eq!(id(bytes().singles(76, &[-56.0])), -56);
    read(&folder.path("a.mrc"), "").assert_warns("128 higher");
}

#[test]
fn imagejs_signed_samples_are_the_ids_that_it_shows() {
    let folder = Folder::new();
    let file = |function: &str| {
        let page = Page::new(little(2, [0, 32767, 32768, 32773])).tag(256, &[2]).tag(257, &[2]);
        tiff([page.described(&format!("ImageJ=1.54f\n{function}\nvunit=Gray Value\n"))], false)
    };
    for name in ["signed/1.tif", "signed/2.tif"] {
        let volume = read(&folder.write(name, file("cf=0\nc0=-32768.0\nc1=1.0")), "");
        volume.assert_warns("32768 higher");
        assert_eq!((volume.ids, volume.info.sample_type), (vec![-32768, -1, 0, 5], SampleType::I16));
    }
    let stacked = read(&folder.path("signed"), "");
    stacked.assert_warns("32768 higher");
    assert_eq!(stacked.ids, [-32768, -1, 0, 5].repeat(2));
    let other = read(&folder.write("other.tif", file("cf=0\nc0=10\nc1=0.5")), "");
    other.assert_warns("calibration");
    assert_eq!(other.ids, [0, 32767, 32768, 32773]);
}

#[test]
fn nearly_whole_floats_are_rounded_and_nan_is_background() {
    let folder = Folder::new();
    let floats =
        |values: &[f64]| row(&folder, "<f8", &Vec::from_iter(values.iter().map(|value| value.to_bits())));
    let volume = read(&floats(&[-1e-9, 0.9999, 17.0005, -3.0, f64::NAN]), "");
    assert_eq!(volume.ids, [0, 1, 17, -3, 0]);
    volume.assert_warns("17.0005, now 17");
    volume.assert_warns("NaN");
    assert!(read(&floats(&[0.0, 2.0]), "").warnings.is_empty());
    assert_refused(&floats(&[0.0, 0.0007, 0.0002]), "", &["tiny", "image"]);

    // Ids 0 to 7 spread over the range of a byte, and an image in the same header.
    let scaled = |stored: &[u64]| {
        folder.write(
            "a.nii",
            nifti(&[stored.len(), 1]).singles(112, &[7.0 / 255.0, 0.0]).then(&little(2, stored.to_vec())),
        )
    };
    let volume = read(&scaled(&[0, 36, 73, 109, 146, 255]), "");
    assert_eq!(volume.ids, [0, 1, 2, 3, 4, 7]);
    volume.assert_warns("rounded");
    assert_refused(&scaled(&[0, 36, 37, 255]), "", &["whole"]);
}

#[test]
fn a_nifti_extension_gives_names_and_colours() {
    let folder = Folder::new();
    let extension = |code: u64, text: &str| {
        let padded = format!("{text:\0<0$}", text.len().next_multiple_of(16) + 8);
        [little(4, [padded.len() as u64 + 8, code]), padded.into_bytes()].concat()
    };
    let file = |labels: &str| {
        let table = format!(
            "<CaretExtension><VolumeInformation Index=\"0\"><LabelTable>{labels}</LabelTable></VolumeInformation></CaretExtension>"
        );
        let extensions = [extension(6, "a comment"), extension(0, &table)].concat();
        let header = nifti(&[2, 1]).set(348, [1]).singles(108, &[352.0 + extensions.len() as f32]);
        folder.write("a.nii.gz", gzip(&header.then(&[extensions, little(2, [1, 12])].concat())))
    };
    let volume = read(
        &file(
            "<Label Key=\"1\" Red=\"1\" Green=\"0.2\" Blue=\"0\"><![CDATA[a <b> & c]]></Label><Label Key=\"12\">d &amp; e</Label>",
        ),
        "",
    );
    let label = |id, name: &str, color| SegmentLabel { id: SegmentId(id), name: name.into(), color };
    assert_eq!(volume.info.labels, [label(1, "a <b> & c", Some([255, 51, 0])), label(12, "d & e", None)]);
    assert_eq!(volume.ids, [1, 12]);
    let damaged = read(&file("<Label Key=\"one\"/>"), "");
    damaged.assert_warns("names cannot be read");
    assert_eq!(damaged.ids, [1, 12]);
}

#[test]
fn a_shortfall_goes_to_zero_and_an_excess_is_normalised() {
    let folder = Folder::new();
    let percent = [[0, 30, 90, 0], [0, 50, 60, 100]].concat();
    let volume = read(
        &folder.write("a.nii.gz", gzip(&nifti(&[4, 1, 1, 2]).then(&little(2, percent)))),
        "--fractional 100",
    );
    assert!(volume.info.fractional);
    assert_eq!(
        volume.mixtures,
        [vec![(0, 100)], vec![(0, 20), (1, 30), (2, 50)], vec![(1, 90), (2, 60)], vec![(2, 100)]]
    );

    let singles = |values: &[f32]| little(4, values.iter().map(|value| value.to_bits().into()));
    let path =
        folder.write("a.npy", npy("<f4", false, &[1, 2, 3], &singles(&[0.1, 0.2, 0.7, 0.25, -0.0, 0.0])));
    let mixtures = read(&path, "--fractional 1 --axes yxc").mixtures;
    for (mixture, shares) in
        mixtures.iter().zip([vec![(1, 0.1), (2, 0.2), (3, 0.7)], vec![(0, 0.75), (1, 0.25)]])
    {
        let sum: f64 = mixture.iter().map(|part| f64::from(part.1)).sum();
        assert_eq!(mixture.len(), shares.len());
        assert!(
            mixture
                .iter()
                .zip(shares)
                .all(|(part, (id, share))| part.0 == id && (f64::from(part.1) / sum - share).abs() < 1e-6)
        );
    }
    assert_refused(
        &folder.write("b.npy", npy("<f4", false, &[1, 1], &singles(&[-0.5]))),
        "--fractional 1",
        &["-0.5", "probability"],
    );
}
