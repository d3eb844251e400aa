//! Which channel and time point of a file make the image that goes with the labels.

use std::path::Path;

use mixgraph_formats::{ImageFile, ImageScale};
use serde_json::json;

use crate::{
    fixtures::{hdf5_dialects::*, stores::tiny_zarr},
    support::*,
};

fn open(path: &Path, words: &str, time_of_labels: Option<u64>) -> ImageScale {
    ImageFile::open(path, &options(words), time_of_labels).unwrap().scales.swap_remove(0)
}

fn first_voxel(image: &ImageScale) -> Vec<f64> {
    let samples = image.read(&[[[0; 3], [1; 3]]]).unwrap();
    (0..image.channels).map(|channel| samples[0].get(0, channel)).collect()
}

#[test]
fn an_axis_that_is_called_channels_holds_them_and_another_holds_time() {
    let folder = Folder::new();
    let names = json!({"_ARRAY_DIMENSIONS": ["c", "round", "z", "y", "x"]});
    let path = tiny_zarr(&folder, "a.zarr", &[2, 3, 1, 1, 1], names);
    assert_eq!(first_voxel(&open(&path, "", None)), [0.0]);
    assert_eq!(first_voxel(&open(&path, "--channel 1", Some(2))), [5.0]);
    assert_eq!(first_voxel(&open(&path, "--channel 1 --time 1", Some(2))), [4.0]);
}

#[test]
fn an_image_lies_where_its_file_places_the_labels_time_point() {
    let folder = Folder::new();
    folder.write("a.h5", bigdataviewer().dataset("t00001/s00/0/cells", known(500).signed()).bytes());
    let later = "<ViewRegistration timepoint=\"1\" setup=\"0\"><ViewTransform type=\"affine\">\
                 <affine>4 0 0 7 0 5 0 8 0 0 40 9</affine></ViewTransform></ViewRegistration></ViewRegistrations>";
    let xml =
        bigdataviewer_xml(("hdf5", "a.h5"), &[("", &[CALIBRATION])]).replace("</ViewRegistrations>", later);
    let path = folder.write("a.xml", xml);
    for (words, time, value, origin) in [
        ("", None, 0.0, [0.0; 3]),
        ("", Some(1), 500.0, [7.0, 8.0, 9.0]),
        ("--time 0", Some(1), 0.0, [0.0; 3]),
    ] {
        let image = open(&path, words, time);
        assert_eq!((first_voxel(&image), image.geometry.origin.to_array()), (vec![value], origin));
    }
}
