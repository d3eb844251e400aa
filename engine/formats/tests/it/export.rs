//! Writing `.npy` and `.nrrd`.

use std::fs;

use glam::{DMat3, dvec3};
use mixgraph_formats::{ExportError, export, open};
use mixgraph_volume::{Geometry, MemoryVolume, Progress, SampleType, SegmentId, SegmentLabel};

use crate::{
    fixtures::single::{npy, nrrd},
    support::*,
};

#[test]
fn npy_has_the_documented_header_and_the_samples_in_c_order() {
    let folder = Folder::new();
    // Slabs of a Fortran array are no whole slices, so they must be put in order.
    let [x, y, z] = SIZE;
    let z_fastest = big(2, positions([0; 3], [z, y, x]).map(|[z, y, x]| label([x, y, z])));
    let mut source =
        open(&folder.write("in.npy", npy(">i2", true, &[z, y, x], &z_fastest)), &options("")).unwrap();
    export(&mut *source, &folder.path("out.NPY"), &Progress::default()).unwrap();
    let header = format!("{:117}\n", "{'descr': '<i2', 'fortran_order': False, 'shape': (19, 18, 21), }");
    let expected = [b"\x93NUMPY\x01\x00\x76\x00", header.as_bytes(), &little(2, labels())].concat();
    assert!(fs::read(folder.path("out.NPY")).unwrap() == expected);
}

#[test]
fn nrrd_keeps_type_and_geometry() {
    let folder = Folder::new();
    let geometry = Geometry {
        spacing: dvec3(0.1, 5.0, 40.0),
        origin: dvec3(-1.5, 2.0, 1e-3),
        direction: DMat3::from_cols_array(&[0.0, -1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, -1.0]),
        unit: "mm".into(),
        anatomical: true,
        ..Geometry::new(SIZE.map(|edge| edge as u64))
    };
    let samples: Vec<u64> = labels().map(|label| u64::MAX - label).collect();
    let path = folder.path("out.nrrd");
    export(&mut MemoryVolume::new(geometry.clone(), SampleType::U64, &samples), &path, &Progress::default())
        .unwrap();
    let volume = read(&path, "");
    assert_eq!((volume.info.geometry, volume.info.sample_type), (geometry, SampleType::U64));
    assert!(volume.ids == ids(samples));
}

#[test]
fn nrrd_keeps_names_and_colours() {
    let folder = Folder::new();
    let fields = "type: int8\ndimension: 3\nsizes: 2 1 1\nencoding: raw\n\
        Segment0_Name:=a:=b\\nc \\\\n µ\nSegment0_LabelValue:=-3\nSegment1_Name:=\nSegment1_LabelValue:=7\nSegment1_Color:=1 0.2 0.004";
    let mut source = open(&folder.write("in.nrrd", nrrd(fields, &[253, 7])), &options("")).unwrap();
    export(&mut *source, &folder.path("out.nrrd"), &Progress::default()).unwrap();
    let label = |id, name: &str, color| SegmentLabel { id: SegmentId(id), name: name.into(), color };
    assert_eq!(
        read(&folder.path("out.nrrd"), "").info.labels,
        [label(-3, "a:=b\nc \\n µ", None), label(7, "", Some([255, 51, 1]))]
    );
}

#[test]
fn a_failed_export_leaves_the_earlier_file_and_nothing_else() {
    let folder = Folder::new();
    let path = folder.write("out.npy", "earlier");
    let source = || MemoryVolume::new(Geometry::new([1; 3]), SampleType::U8, &[1u8]);
    let progress = Progress::default();
    assert!(matches!(
        export(&mut source(), &folder.path("out.tif"), &progress),
        Err(ExportError::UnknownFormat)
    ));
    progress.cancel();
    assert!(matches!(export(&mut source(), &path, &progress), Err(ExportError::Cancelled(_))));
    assert_eq!(fs::read(&path).unwrap(), b"earlier");
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 1);
}
