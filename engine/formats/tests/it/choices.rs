//! Files that hold more than one volume, and the options that pick one.

use mixgraph_formats::{Axes, RawLayout, Roi, Spacing};
use mixgraph_volume::{SampleType, SegmentId, SegmentLabel};

use crate::{
    fixtures::{
        hdf5::{Layout, hdf5},
        pictures::*,
        single::*,
        stores,
    },
    support::*,
};

#[test]
fn several_datasets_are_listed() {
    let folder = Folder::new();
    let path = folder.write("two.h5", hdf5(&[("cells", Layout::Lzf), ("nuclei", Layout::Contiguous)]));
    assert_refused(&path, "", &["--dataset", "volumes/cells", "volumes/nuclei", "19x18x21"]);
    assert_refused(&path, "--dataset axons", &["axons", "volumes/cells"]);
    assert_eq!(read(&path, "--dataset /volumes/cells").ids, read(&path, "--dataset nuclei").ids);

    let cube = |id| npy("|u1", false, &[1, 1, 1], &[id]);
    let path = folder.write("two.npz", zip(&[("a.npy", &cube(1)), ("b.npy", &cube(2))]));
    assert_refused(&path, "", &["--dataset", "a", "b"]);
    assert_eq!(read(&path, "--dataset b").ids, [2]);
    let beside_a_table = read(
        &folder.write("table.npz", zip(&[("t.npy", &npy("|u1", false, &[1, 1], &[5])), ("a.npy", &cube(1))])),
        "",
    );
    assert!(beside_a_table.ids == [1] && beside_a_table.warnings[0].contains("--dataset"));

    for (channel, z) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        folder.write(&format!("slices/z{z}_c{channel}.png"), grey_png(z + 2 * channel));
    }
    assert_refused(&folder.path("slices"), "", &["--dataset", "z#_c0.png", "z#_c1.png"]);
    assert_eq!(read(&folder.path("slices"), "--dataset z#_c1.png").ids, ids(slice(2).chain(slice(3))));
}

#[test]
fn an_option_that_picks_nothing_is_refused() {
    let folder = Folder::new();
    let path = folder.write("a.npy", npy("|u1", false, &[1, 1, 1], &[0]));
    for option in ["--dataset", "--channel", "--time", "--scale"] {
        assert_refused(&path, &format!("{option} 1"), &[option]);
    }
    assert_refused(&path, "--axes czyx", &["--axes"]);
    assert_refused(&path, "--raw 2x2x2:u8", &["--raw", "8"]);
}

#[test]
fn channels_and_time_points_are_picked_wherever_their_axes_lie() {
    let folder = Folder::new();
    let path = folder.write("5d.npy", npy("|u1", false, &[2, 3, 2, 2, 2], &Vec::from_iter(0..48)));
    assert_refused(&path, "--time 1", &["3 channels", "--channel"]);
    assert_refused(&path, "--channel 1", &["2 time points", "--time"]);
    assert_refused(&path, "--channel 3 --time 0", &["out of range", "0 to 2"]);
    assert_eq!(read(&path, "--channel 2 --time 1").ids, ids(40..48));
    assert_eq!(read(&path, "--axes tzyxc --channel 1 --time 0").ids, ids((1..24).step_by(2)));

    let path = folder.write("4d.nii", nifti(&[1, 1, 1, 3]).then(&little(2, [5, 6, 7])));
    assert_refused(&path, "", &["3 volumes", "--channel", "--time"]);
    assert_eq!((read(&path, "--channel 1").ids, read(&path, "--time 2").ids), (vec![6], vec![7]));

    let pages = (0..4).map(|z| plain_page(z).described(&ome("SizeZ=\"2\" SizeC=\"2\"", "<TiffData/>")));
    let path = folder.write("a.ome.tif", tiff(pages, false));
    assert_refused(&path, "", &["--channel", "nuclei", "cells & walls"]);
    assert_eq!(read(&path, "--channel 1").ids, ids(slice(1).chain(slice(3))));
}

#[test]
fn the_steps_that_are_offered_are_those_that_the_options_choose_among() {
    let folder = Folder::new();
    let header = "NDims = 5\nDimSize = 1 1 1 2 3\nElementType = MET_UCHAR\nElementDataFile = LOCAL\n";
    let path = folder.write("a.mha", [header.as_bytes(), &[0, 1, 2, 3, 4, 5]].concat());
    for words in ["", "--time 1", "--channel 1"] {
        let (_, contents) = mixgraph_formats::open_with_contents(&path, &options(words), true).unwrap();
        assert_eq!([contents.layers.count, contents.times.count], [2, 3], "{words}");
    }
    assert_eq!(read(&path, "--channel 1 --time 2").ids, [5]);
}

#[test]
fn a_slicer_layer_comes_with_its_own_names_and_colours() {
    let folder = Folder::new();
    let fields = "type: uchar\ndimension: 4\nspace: left-posterior-superior\nsizes: 2 2 1 1\nencoding: raw\n\
        space directions: none (1,0,0) (0,1,0) (0,0,1)\nkinds: list domain domain domain\n\
        Segment0_Name:=liver\nSegment0_Layer:=0\nSegment0_LabelValue:=1\nSegment0_Color:=1 0 0\n\
        Segment1_Name:=tumour: left\nSegment1_Layer:=1\nSegment1_LabelValue:=1\nSegment1_Color:=0 0.2 1";
    let path = folder.write("a.seg.nrrd", nrrd(fields, &[1, 0, 1, 1]));
    assert_refused(&path, "", &["--channel", "liver", "tumour"]);
    let volume = read(&path, "--channel 1");
    assert_eq!(volume.ids, [0, 1]);
    assert_eq!(
        volume.info.labels,
        [SegmentLabel { id: SegmentId(1), name: "tumour: left".into(), color: Some([0, 51, 255]) }]
    );
}

#[test]
fn an_ome_image_opens_its_only_label_set_at_the_finest_scale() {
    let folder = Folder::new();
    let path = stores::ome_zarr(&folder, "a.zarr");
    let info = read(&path, "").info;
    assert_eq!((info.geometry.origin.to_array(), &*info.geometry.unit), ([1.0, 2.0, 3.0], "nm"));
    assert_eq!(
        info.labels,
        [SegmentLabel { id: SegmentId(u64::MAX.into()), name: "axon".into(), color: Some([1, 2, 3]) }]
    );
    stores::zarr_2(&folder, "a.zarr/labels/cells/1", "C");
    assert_eq!(read(&path, "--scale 1").info.geometry.spacing.to_array(), [8.0, 10.0, 40.0]);
    assert_refused(&path, "--scale 2", &["2 scales"]);

    folder.write("a.zarr/labels/nuclei/.zattrs", stores::multiscales().to_string());
    stores::zarr_2(&folder, "a.zarr/labels/nuclei/0", "F");
    assert_refused(&path, "", &["--dataset", "labels/cells", "labels/nuclei"]);
    assert_eq!(read(&path, "--dataset nuclei").ids, ids(labels()));
}

#[test]
fn malformed_options_show_the_right_form() {
    for text in ["", "x", "xyzz", "abc"] {
        assert!(text.parse::<Axes>().unwrap_err().to_string().contains("xyz"));
    }
    for text in ["1,2", "1,2,0", "1,-2,3", "1,nan,3"] {
        assert!(text.parse::<Spacing>().unwrap_err().to_string().contains("X,Y,Z"));
    }
    for text in ["0:1,0:1", "0:1,0:1,1:1", "-1:1,0:1,0:1"] {
        assert!(text.parse::<Roi>().unwrap_err().to_string().contains("x0:x1"));
    }
    for text in ["1x2x3", "1x2x0:u8", "1x2x3:u7"] {
        assert!(text.parse::<RawLayout>().unwrap_err().to_string().contains("XxYxZ:TYPE"));
    }
    let layout: RawLayout = "1x2x3:double".parse().unwrap();
    assert_eq!((layout.size, layout.sample_type, layout.big_endian), ([1, 2, 3], SampleType::F64, false));
}
