//! Formats that are not read are refused by name, with what to do.

use serde_json::json;

use crate::{
    fixtures::{single::*, stores::tiny_n5},
    support::*,
};

#[test]
fn a_file_is_known_by_its_content_whatever_its_name() {
    let folder = Folder::new();
    let pickle = npy("|O", false, &[], b"\x80\x04.");
    for (bytes, phrases) in [
        (b"MATLAB 5.0 MAT-file".to_vec(), ["MATLAB", "-v7.3"]),
        (b"crkl\x01".to_vec(), ["crackle", ".npy"]),
        (gzip(b"cpso\x01"), ["compresso", ".npy"]),
        (b"WKW\x01".to_vec(), ["webKnossos", "OME-Zarr"]),
        (zip(&[("a.nml", b"<things/>"), ("data.zip", b"PK")]), ["webKnossos", "OME-Zarr"]),
        (zip(&[("a.npy", &pickle)]), ["pickled", "TIFF"]),
        (pickle, ["Cellpose", "TIFF"]),
        (gzip(b"\x89HDF\r\n\x1a\n"), ["HDF5", "gunzip"]),
        (gzip(b"II*\0"), ["gzip", "unpack"]),
        (b"CDF\x01\0\0\0\0".to_vec(), ["MINC 1", "mincconvert"]),
        (zip(&[("1.bmp", b"BM")]), ["BMP", "PNG"]),
    ] {
        assert_refused(&folder.write("labels", bytes), "", &phrases);
    }
}

#[test]
fn a_folder_is_known_by_what_it_holds() {
    let folder = Folder::new();
    for (file, opened, phrase) in [
        ("bmp/1.bmp", "bmp", "BMP slices"),
        ("layer/header.wkw", "layer", "WKW"),
        ("magnified/1/header.wkw", "magnified", "WKW"),
        ("dataset/datasource-properties.json", "dataset", "webKnossos"),
    ] {
        folder.write(file, "BM");
        assert_refused(&folder.path(opened), "", &[phrase]);
    }
    for encoding in ["crackle", "compresso"] {
        let info = json!({"data_type": "uint32", "scales": [{"size": [1, 1, 1], "encoding": encoding}]});
        assert_refused(&folder.write("precomputed/info", info.to_string()), "", &[encoding, "transcode"]);
    }
    assert_refused(
        &tiny_n5(&folder, "sets", &[2, 2, 2], json!({"isLabelMultiset": true})),
        "",
        &["Paintera"],
    );
    let lists = tiny_n5(&folder, "lists", &[2, 2, 2], json!({}));
    folder.write("lists/0/0/0", [big(2, [1, 3]), big(4, [2, 2, 2, 9]), vec![0; 9]].concat());
    assert_refused(&lists, "", &["variable length", "Paintera"]);
}
