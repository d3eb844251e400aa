//! How the chunks of Zarr, N5 and precomputed stores are found and decoded.

use std::fs;

use serde_json::{Value, json};

use crate::{
    fixtures::{archives::zip_of, single::zip, stores::*},
    support::*,
};

/// A Zarr array of 1 x 2 x 2 bytes in two chunks, which are stored as `keys`.
fn zarr_with(folder: &Folder, name: &str, keys: [&str; 2]) -> std::path::PathBuf {
    folder.write(
        &format!("{name}/.zarray"),
        r#"{"zarr_format": 2.0, "shape": [1, 2.0, 2], "chunks": [1, 1, 2.0], "dtype": "|u1"}"#,
    );
    folder.write(&format!("{name}/{}", keys[0]), [1, 2]);
    folder.write(&format!("{name}/{}", keys[1]), [3, 4]);
    folder.path(name)
}

#[test]
fn chunks_are_found_under_every_known_spelling() {
    let folder = Folder::new();
    for (number, keys) in
        [["0.0.0", "0.1.0"], ["0/0/0", "0/1/0"], ["c/0/0/0", "c/0/1/0"], ["c.0.0.0", "c.0.1.0"]]
            .into_iter()
            .enumerate()
    {
        assert_eq!(read(&zarr_with(&folder, &number.to_string(), keys), "").ids, [1, 2, 3, 4], "{keys:?}");
    }
    let scale = json!({"key": "s", "size": [2.0, 2, 1], "chunk_sizes": [[9, 9, 9], [2, 1, 1]], "voxel_offset": [7.0, -1.0, 0],
        "resolution": [4, 5, 40], "encoding": "raw"});
    for (number, keys) in [
        ["7-9_-1-0_0-1", "7-9_0-1_0-1"],
        ["7-9/-1-0/0-1", "7-9/0-1/0-1"],
        ["7.0-9.0_-1.0-0.0_0.0-1.0", "7.0-9.0_0.0-1.0_0.0-1.0"],
    ]
    .into_iter()
    .enumerate()
    {
        folder.write(&format!("p{number}/s/{}", keys[0]), [1, 2]);
        folder.write(&format!("p{number}/s/{}.gz", keys[1]), gzip(&[3, 4]));
        let info = json!({"data_type": "uint8", "num_channels": 1.0, "scales": [scale]});
        let volume = read(&folder.write(&format!("p{number}/info"), info.to_string()), "");
        assert_eq!(volume.ids, [1, 2, 3, 4], "{keys:?}");
        // The first voxel's corner is at (28, -5, 0).
        assert_eq!(volume.info.geometry.origin.to_array(), [30.0, -2.5, 20.0]);
    }
}

#[test]
fn a_bare_nan_in_metadata_leaves_texts_as_they_are() {
    let folder = Folder::new();
    zarr_with(&folder, "cells/0", ["0.0.0", "0.1.0"]);
    folder.write("cells/.zgroup", r#"{"zarr_format": 2}"#);
    folder.write(
        "cells/.zattrs",
        r#"{"multiscales": [{"datasets": [{"path": "0"}]}], "image-label": {"properties": [
            {"label-value": 1, "name": "NaNO3", "area": NaN},
            {"label-value": 2, "name": "\"Infinity\" pool", "area": -Infinity}]}}"#,
    );
    let labels = read(&folder.path("cells"), "").info.labels;
    let names: Vec<&str> = labels.iter().map(|label| label.name.as_str()).collect();
    assert_eq!(names, ["NaNO3", "\"Infinity\" pool"]);
}

#[test]
fn files_that_are_no_chunks_are_not_read_as_zeros() {
    let folder = Folder::new();
    assert_refused(
        &zarr_with(&folder, "odd", ["0_0_0", "0_1_0"]),
        "",
        &["none of its files", "0.0.0", "0_0_0"],
    );
    assert_refused(&zarr_with(&folder, "beyond", ["5.0.0", "5.1.0"]), "", &["none of its files"]);
    read(&zarr_with(&folder, "mixed", ["0.0.0", "0/1/0"]), "").assert_warns("\"0/1/0\" are not read");
    let sparse = read(&zarr_with(&folder, "sparse", ["README.md", "0.1.0"]), "");
    assert!(sparse.ids == [0, 0, 3, 4] && !sparse.warnings.concat().contains("not read"));

    let blocks = tiny_n5(&folder, "n5", &[2, 2, 2], json!({}));
    fs::rename(blocks.join("0/0/0"), blocks.join("0.0.0")).unwrap();
    assert_refused(&blocks, "", &["none of its files"]);
    for (name, is_sharded, from, to) in
        [("moved", false, "[-8,0,100]", "[1,1,1]"), ("wider", true, "\"shard_bits\":0", "\"shard_bits\":8")]
    {
        let info = precomputed(&folder, name, is_sharded).join("info");
        fs::write(&info, fs::read_to_string(&info).unwrap().replace(from, to)).unwrap();
        assert_refused(&info, "", &["none of its files"]);
    }
}

#[cfg(unix)]
#[test]
fn a_broken_link_is_no_absent_chunk_and_a_loop_is_no_second_array() {
    let folder = Folder::new();
    let array = zarr_with(&folder, "a.zarr/labels", ["0.0.0", "README"]);
    std::os::unix::fs::symlink("..", folder.path("a.zarr/up")).unwrap();
    std::os::unix::fs::symlink("labels", folder.path("a.zarr/latest")).unwrap();
    assert_eq!(read(&folder.path("a.zarr"), "").ids, [1, 2, 0, 0]);
    std::os::unix::fs::symlink("gone", array.join("0.1.0")).unwrap();
    assert_refused(&array, "", &["chunk 0.1.0", "link"]);
}

/// The 12 values `i / 2 * 100` as `<u2`, after a codec of numcodecs 0.16 or after Google's Brotli.
const FILTERED: &[(&str, &str)] = &[
    (
        r#"{"id": "delta", "dtype": "<u2", "astype": "<i4"}"#,
        "000000000000000064000000000000006400000000000000640000000000000064000000000000006400000000000000",
    ),
    (
        r#"{"id": "astype", "encode_dtype": ">u4", "decode_dtype": "<u2"}"#,
        "00000000000000000000006400000064000000c8000000c80000012c0000012c0000019000000190000001f4000001f4",
    ),
    (
        r#"{"id": "fixedscaleoffset", "scale": 0.5, "offset": 0, "dtype": "<u2", "astype": "|u1"}"#,
        "0000323264649696c8c8fafa",
    ),
    (r#"{"id": "adler32"}"#, "bf05e4370000000064006400c800c8002c012c0190019001f401f401"),
    (r#"{"id": "crc32"}"#, "ac8d07e60000000064006400c800c8002c012c0190019001f401f401"),
    (r#"{"id": "crc32", "location": "end"}"#, "0000000064006400c800c8002c012c0190019001f401f401ac8d07e6"),
    (r#"{"id": "fletcher32"}"#, "0000000064006400c800c8002c012c0190019001f401f4010bb830d4"),
    (
        r#"{"id": "jenkins_lookup3", "initval": 0}"#,
        "0000000064006400c800c8002c012c0190019001f401f4015c24325e",
    ),
    (
        r#"{"id": "lzma", "format": 3, "check": -1, "filters": [{"id": 33}]}"#,
        "e0001700125d000068977ea110feec69df4f68654271f15d9800",
    ),
    (r#"{"id": "delta", "dtype": "<i2"}"#, "000000006400000064000000640000006400000064000000"),
    (
        r#"{"id": "astype", "encode_dtype": "<f2", "decode_dtype": "<u2"}"#,
        "0000000040564056405a405ab05cb05c405e405ed05fd05f",
    ),
    (r#"{"id": "brotli"}"#, "8b0b800000000064006400c800c8002c012c0190019001f401f40103"),
];

#[test]
fn the_reference_filters_are_undone_in_both_versions() {
    let folder = Folder::new();
    let expected = ids((0..12).map(|at| at / 2 * 100));
    for (settings, hex) in FILTERED {
        let settings: Value = serde_json::from_str(settings).unwrap();
        let two = json!({"zarr_format": 2, "shape": [3, 4], "chunks": [3, 4], "dtype": "<u2", "filters": [settings]});
        let name = format!("numcodecs.{}", settings["id"].as_str().unwrap());
        let three = json!({"zarr_format": 3, "shape": [3, 4], "data_type": "uint16",
            "chunk_grid": {"configuration": {"chunk_shape": [3, 4]}}, "codecs": [{"name": name, "configuration": settings}]});
        for (file, metadata, key) in [("2/.zarray", two, "2/0.0"), ("3/zarr.json", three, "3/c/0/0")] {
            let (path, mut chunk) = (folder.write(file, metadata.to_string()), unhex(hex));
            folder.write(key, &chunk);
            assert_eq!(read(&path, "").ids, expected, "{settings}");
            if name.ends_with("32") || name.contains("jenkins") {
                chunk[9] ^= 1;
                folder.write(key, &chunk);
                assert_refused(&path, "", &["checksum"]);
            }
        }
    }
    let bits = json!({"zarr_format": 2, "shape": [3, 4], "chunks": [3, 4], "dtype": "|b1", "filters": [{"id": "packbits"}]});
    folder.write("bits/0.0", unhex("043cf0"));
    assert_eq!(
        read(&folder.write("bits/.zarray", bits.to_string()), "").ids,
        [0, 0, 1, 1, 1, 1, 0, 0, 1, 1, 1, 1]
    );

    let scale = json!({"key": "s", "size": [4, 3, 1], "chunk_sizes": [[4, 3, 1]], "encoding": "raw"});
    folder.write("brotli/s/0-4_0-3_0-1.br", unhex(FILTERED.last().unwrap().1));
    let info = folder.write("brotli/info", json!({"data_type": "uint16", "scales": [scale]}).to_string());
    assert_eq!(read(&info, "").ids, expected);
}

#[test]
fn a_zip_archive_is_searched_like_a_folder() {
    let folder = Folder::new();
    tiny_zarr(&folder, "two/a.zarr", &[1, 1, 2], json!({}));
    tiny_zarr(&folder, "two/b.zarr", &[1, 1, 3], json!({}));
    let two = folder.write("two.zip", zip_of(&folder.path("two"), ""));
    assert_refused(&two, "", &["--dataset", "a.zarr", "b.zarr"]);
    assert_eq!(read(&two, "--dataset b.zarr").ids, [0, 1, 2]);

    let metadata = fs::read(folder.path("two/a.zarr/.zarray")).unwrap();
    let rewritten = zip(&[(".zarray", &metadata), ("0.0.0", &[1, 1]), ("0.0.0", &[5, 6])]);
    assert_eq!(read(&folder.write("rewritten.zip", rewritten), "").ids, [5, 6]);
    assert_refused(&folder.write("out.zip", zip(&[("../a.tif", b"II")])), "", &["leads out"]);
    assert_refused(&folder.write("notes.zip", zip(&[("a.txt", b"a")])), "", &["no volume"]);
}

#[test]
fn an_image_layer_is_decoded_from_jpeg_which_labels_never_are() {
    // Pillow's picture of 4 x 6 pixels that rise by 10, at the best quality.
    let chunk = unhex(&format!(
        "ffd8ffe000104a46494600010100000100010000ffdb004300{}ffc0000b080006000401011100ffc40014000100000000000000000000000000000008\
         ffc40020100000020b0000000000000000000000000007030405060a162342445264ffda0008010100003f004e16d0e21032933ebbaf7602ce88f807ffd9",
        "01".repeat(64)
    ));
    let folder = Folder::new();
    let scale = json!({"key": "s", "size": [4, 3, 2], "chunk_sizes": [[4, 3, 2]], "encoding": "jpeg"});
    let info = folder.write("info", json!({"data_type": "uint8", "scales": [scale]}).to_string());
    let read = |chunk: &[u8]| {
        folder.write("s/0-4_0-3_0-2", chunk);
        let image = mixgraph_formats::ImageFile::open(&info, &Default::default(), None).unwrap();
        image.scales[0].read(&[[[0; 3], [4, 3, 2]]])
    };
    let samples = &read(&chunk).unwrap()[0];
    for (number, voxel) in positions([0; 3], [4, 3, 2]).enumerate() {
        let index = (0..3).map(|axis| voxel[axis] * samples.strides[axis]).sum();
        assert!((samples.get(index, 0) - 10.0 * number as f64).abs() <= 1.0, "{voxel:?}");
    }
    assert!(read(&chunk[..100]).is_err_and(|error| error.to_string().contains("JPEG")));
    assert_refused(&info, "", &["--image"]);
}
