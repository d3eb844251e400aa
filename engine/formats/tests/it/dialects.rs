//! The formats and conventions that are built on HDF5.

use std::path::PathBuf;

use glam::{DMat3, dvec3};
use serde_json::json;

use crate::{
    fixtures::{hdf5_dialects::*, hdf5_tree::*},
    support::*,
};

fn save(folder: &Folder, file: &Node) -> PathBuf {
    folder.write("a.h5", file.bytes())
}

fn read_node(file: &Node, words: &str) -> Volume {
    read(&save(&Folder::new(), file), words)
}

#[track_caller]
fn assert_node_refused(file: &Node, words: &str, phrases: &[&str]) {
    assert_refused(&save(&Folder::new(), file), words, phrases);
}

#[track_caller]
fn assert_placed(volume: &Volume, spacing: [f64; 3], origin: [f64; 3]) {
    let geometry = &volume.info.geometry;
    assert_eq!((geometry.spacing.to_array(), geometry.origin.to_array()), (spacing, origin));
}

fn known_ids(more: u64) -> Vec<i128> {
    ids(labels().map(|id| id + more))
}

fn names(volume: &Volume) -> Vec<(i128, &str)> {
    volume.info.labels.iter().map(|label| (label.id.0, label.name.as_str())).collect()
}

/// A MINC image of one row along x.
fn minc_row(image: Data, range: [f64; 2]) -> Node {
    Node::default()
        .dataset(MINC_IMAGE, image)
        .attribute(MINC_IMAGE, "dimorder", text("yspace,xspace"))
        .dataset("minc-2.0/image/0/image-min", double(range[0]))
        .dataset("minc-2.0/image/0/image-max", double(range[1]))
}

#[test]
fn minc_starts_run_along_the_cosines_and_become_lps() {
    let plain = read_node(&minc(), "--dataset minc-2.0/image/0/image");
    assert_placed(&plain, SPACING, [-10.0, -20.0, 30.0]);
    assert!(plain.ids == known_ids(0) && plain.info.geometry.anatomical && plain.info.geometry.unit == "mm");

    // xspace points to the front and yspace to the left.
    let turned = minc()
        .attribute("minc-2.0/dimensions/xspace", "direction_cosines", doubles(&[0.0, 1.0, 0.0]))
        .attribute("minc-2.0/dimensions/yspace", "direction_cosines", doubles(&[-1.0, 0.0, 0.0]));
    let turned = read_node(&turned, "");
    assert_placed(&turned, SPACING, [20.0, -10.0, 30.0]);
    let columns = [[0.0, 1.0, 0.0], [-1.0, 0.0, 0.0], [0.0, 0.0, 1.0]];
    assert_eq!(turned.info.geometry.direction, DMat3::from_cols_array_2d(&columns));
}

#[test]
fn minc_integers_are_scaled_and_floats_are_not() {
    // Without a valid range, 0 to 255 stands for 0 to 200, and ids lie at the nearest of these steps.
    let bytes = |values: [u64; 3]| minc_row(integers(1, &[1, 3], values), [0.0, 200.0]);
    assert_eq!(read_node(&bytes([0, 3, 255]), "").ids, [0, 2, 200]);
    assert_node_refused(&bytes([0, 2, 255]), "", &["not a whole number"]);
    let signed = minc_row(integers(2, &[1, 2], [0x8000, 0x7fff]).signed(), [3.0, 8.0]);
    assert_eq!(read_node(&signed, "").ids, [3, 8]);
    assert_eq!(read_node(&minc_row(doubles(&[4.0, 7.0]).shaped(&[1, 2]), [0.0, 1.0]), "").ids, [4, 7]);

    let named = integers(1, &[1, 2], [0, 7]).enumerated(&[("air", 0), ("pons", 7)]);
    let named = read_node(&minc_row(named, [0.0, 1.0]), "");
    assert_eq!((&named.ids[..], names(&named)), (&[0, 7][..], vec![(0, "air"), (7, "pons")]));

    let short = minc_by_slice().dataset("minc-2.0/image/0/image-max", doubles(&[1.0, 2.0]));
    assert_node_refused(&short, "", &["image-max", "each slice"]);
    assert_node_refused(&minc().attribute(MINC_IMAGE, "dimorder", text("xspace")), "", &["dimorder"]);
}

#[test]
fn minc_has_time_points_components_and_lower_resolutions() {
    let image = minc_row(integers(1, &[2, 1, 2, 3], 0..12), [0.0, 255.0]);
    let image = image.attribute(MINC_IMAGE, "dimorder", text("time,yspace,xspace,vector_dimension"));
    assert_eq!(read_node(&image, "--time 1 --channel 2").ids, [8, 11]);

    let pyramid = minc()
        .dataset("minc-2.0/image/1/image", integers(2, &[10, 9, 9], [102; 810]))
        .dataset("minc-2.0/image/1/image-min", double(0.0))
        .dataset("minc-2.0/image/1/image-max", double(20000.0));
    for words in ["--scale 1", "--dataset 1/image"] {
        let coarse = read_node(&pyramid, words);
        assert_eq!(coarse.ids, [2; 810]);
        assert_placed(&coarse, [8.0, 10.0, 80.0], [-8.0, -17.5, 50.0]);
    }
    assert_node_refused(&pyramid, "--scale 2", &["2 scales"]);
}

#[test]
fn imaris_has_levels_time_points_and_named_channels() {
    let mut file = imaris().attribute("DataSetInfo/Channel 1", "Name", letters("nuclei"));
    for (place, more) in [([0, 0, 1], 1), ([0, 2, 0], 2), ([0, 10, 0], 3), ([0, 10, 1], 4)] {
        file = imaris_volume(file, place, SIZE, more);
    }
    file = imaris_volume(file, [1, 0, 0], [10, 9, 19], 5);
    assert_node_refused(&file, "--time 0", &["--channel", "1: \"nuclei\""]);
    assert_node_refused(&file, "--channel 0", &["3 time points"]);
    let volume = read_node(&file, "--time 2 --channel 1");
    assert!(volume.ids == known_ids(4) && volume.info.geometry.unit == "um");
    assert_placed(&volume, SPACING, [12.0, -17.5, 20.0]);

    let coarse = read_node(&file, "--scale 1");
    assert!(coarse.ids == ids(positions([0; 3], [10, 9, 19]).map(|at| label(at) + 5)));
    assert_placed(&coarse, [8.4, 10.0, 40.0], [14.2, -15.0, 20.0]);

    let folder = Folder::new();
    let mut by_path = options("");
    by_path.dataset = Some("/DataSet/ResolutionLevel 0/TimePoint 10/Channel 1/Data".into());
    assert_eq!(
        mixgraph_formats::open(&save(&folder, &file), &by_path).unwrap().info().geometry,
        volume.info.geometry
    );
    assert_eq!(read_node(&file, "--dataset Thumbnail/Data").ids, [0, 1, 2, 3]);

    let group = "DataSet/ResolutionLevel 0/TimePoint 0/Channel 0";
    assert_node_refused(&imaris().attribute(group, "ImageSizeY", letters("25")), "", &["ImageSizeY"]);
}

#[test]
fn the_channels_of_imaris_can_be_fractions() {
    let file = imaris_volume(imaris_volume(Node::default(), [0; 3], [1; 3], 1), [0, 0, 1], [1; 3], 3);
    let [(1, first), (2, second)] = read_node(&file, "--fractional 4").mixtures[0][..] else { panic!() };
    assert_eq!((f64::from(second) / f64::from(first)).round(), 3.0);
}

#[test]
fn itk_lists_one_direction_in_each_row_and_components_last() {
    let rows = [0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 1.0, 0.0, 0.0];
    let file = itk()
        .dataset("ITKImage/0/Directions", doubles(&rows).shaped(&[3, 3]))
        .dataset("ITKImage/0/VoxelData", integers(2, &[19, 18, 21, 2], labels().flat_map(|id| [0, id])));
    let volume = read_node(&file, "--dataset VoxelData --channel 1");
    assert!(volume.ids == known_ids(0));
    assert_placed(&volume, SPACING, [10.0, 20.0, 30.0]);
    assert_eq!(volume.info.geometry.direction.col(0), dvec3(0.0, 1.0, 0.0));
    assert_node_refused(&itk(), "--scale 1", &["only one scale"]);
    assert_node_refused(&itk().dataset("ITKImage/0/Spacing", doubles(&[1.0])), "", &["Spacing"]);
}

#[test]
fn vtkhdf_places_points_and_cells_by_their_extent() {
    let rows = [0.0, -1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0];
    let file = vtkhdf([1, 3, -2, -1, 5, 6])
        .attribute("VTKHDF", "Direction", doubles(&rows))
        .dataset("VTKHDF/PointData/ids", integers(1, &[2, 2, 3], 0..12))
        .dataset("VTKHDF/CellData/ids", integers(1, &[1, 1, 2, 2], 0..4));
    assert_node_refused(&file, "", &["PointData/ids", "CellData/ids"]);
    assert_placed(&read_node(&file, "--dataset PointData/ids"), SPACING, [20.0, 24.0, 230.0]);
    let cells = read_node(&file, "--dataset /VTKHDF/CellData/ids --channel 1");
    assert_eq!(cells.ids, [1, 3]);
    assert_placed(&cells, SPACING, [17.5, 26.0, 250.0]);

    let wrong = vtkhdf([0, 2, 0, 2, 0, 2]).dataset("VTKHDF/PointData/ids", known(0));
    assert_node_refused(&wrong, "", &["WholeExtent"]);
    assert_node_refused(&file.attribute("VTKHDF", "Type", text("PolyData")), "", &["VTKHDF PolyData"]);
}

#[test]
fn vtkhdf_leaves_out_flat_axes_and_looks_up_its_steps() {
    let file = vtkhdf([0, 2, 4, 4, 0, 1])
        .dataset("VTKHDF/PointData/ids", integers(1, &[2, 2, 3], 0..12))
        .attribute("VTKHDF/Steps", "NSteps", integers(8, &[], [3]));
    assert_node_refused(&file, "--time 0", &["3 time steps"]);
    let file = file.dataset("VTKHDF/Steps/PointDataOffsets/ids", integers(8, &[4], [0, 0, 1, 2]));
    assert_eq!(read_node(&file, "--time 1").ids, ids(0..6));
    let last = read_node(&file, "--time 2");
    assert_eq!((last.info.geometry.size, &last.ids), ([3, 1, 2], &ids(6..12)));
    assert_placed(&last, SPACING, [10.0, 40.0, 30.0]);
}

#[test]
fn bigdataviewer_means_unsigned_unless_the_setup_says_signed() {
    let file = bigdataviewer().dataset("t00000/s00/0/cells", integers(2, &[1, 1, 2], [7, 65535]).signed());
    for words in ["", "--dataset t00000/s00/0/cells"] {
        let volume = read_node(&file, words);
        assert_eq!(volume.ids, [7, 65535]);
        volume.assert_warns("XML");
        volume.assert_warns("as negative");
    }
    assert_eq!(read_node(&file.attribute("s00", "dataType", text("int16")), "").ids, [7, -1]);
}

#[test]
fn bigdataviewer_has_setups_time_points_resolutions_and_partitions() {
    let folder = Folder::new();
    let late = "t00007/s01/0/cells";
    let file = bigdataviewer()
        .dataset("s01/resolutions", doubles(&[1.0, 1.0, 1.0, 4.0, 2.0, 1.0]).shaped(&[2, 3]))
        .dataset("t00000/s01/1/cells", integers(2, &[1, 1, 2], [3, 4]))
        .dataset(late, known(40000).signed());
    let partition = folder.write("a-07.h5", file.bytes());
    let data = save(&folder, &file.link(late, "./a-07.h5"));
    let setups: [(&str, &[&str]); 2] = [("raw", &[]), ("cells &amp; nuclei", &[CALIBRATION])];
    let xml = folder.write("other name.xml", bigdataviewer_xml(("hdf5", "a.h5"), &setups));
    for path in [&data, &xml] {
        assert_refused(path, "--time 0", &["--channel", "1: \"cells & nuclei\""]);
        assert!(read(path, "--channel 1 --time 1").ids == known_ids(40000));
        for words in ["--channel 1 --time 0 --scale 1", "--dataset t00000/s01/1/cells"] {
            let coarse = read(path, words);
            assert_eq!((&coarse.ids[..], &*coarse.info.geometry.unit), (&[3, 4][..], "um"));
            assert_placed(&coarse, [16.0, 10.0, 40.0], [6.0, 2.5, 0.0]);
        }
        assert_refused(path, "--channel 0 --time 0 --scale 1", &["only one scale"]);
    }
    std::fs::remove_file(partition).unwrap();
    assert_refused(&xml, "--channel 1 --time 1", &[late, "partition"]);
    std::fs::remove_file(data).unwrap();
    assert_refused(&xml, "", &["missing", "a.h5"]);
}

#[test]
fn a_registration_is_applied_unless_it_contradicts_the_voxel_size() {
    let folder = Folder::new();
    save(&folder, &bigdataviewer());
    let registered = |transforms: &[&str]| {
        read(&folder.write("a.xml", bigdataviewer_xml(("hdf5", "a.h5"), &[("", transforms)])), "")
    };
    let turn = "0 -1 0 7 1 0 0 8 0 0 1 9";
    let in_microns = registered(&[turn, CALIBRATION]);
    assert_placed(&in_microns, SPACING, [7.0, 8.0, 9.0]);
    assert_eq!(
        (in_microns.info.geometry.direction.col(0), in_microns.warnings),
        (dvec3(0.0, 1.0, 0.0), vec![])
    );
    assert_placed(&registered(&[turn, "1 0 0 0 0 1.25 0 0 0 0 10 0"]), SPACING, [28.0, 32.0, 36.0]);
    let contradicted = registered(&[turn]);
    assert_placed(&contradicted, SPACING, [0.0; 3]);
    contradicted.assert_warns("1 x 1 x 1");
}

#[test]
fn the_xml_of_bigdataviewer_may_name_a_store() {
    let folder = Folder::new();
    let xml = |loader| folder.write("a.xml", bigdataviewer_xml(loader, &[("", &[CALIBRATION])]));
    folder.write(
        "a.n5/setup0/attributes.json",
        json!({"downsamplingFactors": [[1, 1, 1], [2, 2, 1]]}).to_string(),
    );
    let array = json!({"dimensions": [2, 1, 1], "blockSize": [2, 1, 1], "dataType": "uint8"});
    folder.write("a.n5/setup0/timepoint0/s1/attributes.json", array.to_string());
    folder.write("a.n5/setup0/timepoint0/s1/0/0/0", [big(2, [0, 3]), big(4, [2, 1, 1]), vec![5, 6]].concat());
    let coarse = read(&xml(("n5", "a.n5")), "--scale 1");
    assert_eq!(coarse.ids, [5, 6]);
    assert_placed(&coarse, [8.0, 10.0, 40.0], [2.0, 2.5, 0.0]);

    let array = json!({"zarr_format": 2, "shape": [1, 1, 2], "chunks": [1, 1, 2], "dtype": "|u1"});
    folder.write("a.zarr/.zarray", array.to_string());
    folder.write("a.zarr/0.0.0", [7, 8]);
    let zarr = read(&xml(("ome.zarr", "a.zarr")), "");
    assert_eq!((zarr.ids, zarr.info.geometry.spacing.to_array()), (vec![7, 8], SPACING));
    assert_refused(&xml(("n5.s3", "key")), "", &["bdv.n5.s3", "not read"]);
}

#[test]
fn dimension_scales_give_origin_and_unit_and_are_checked_for_even_steps() {
    let even = read_node(&scaled(), "");
    assert_placed(&even, SPACING, [100.0; 3]);
    assert_eq!((&*even.info.geometry.unit, even.warnings), ("nm", vec![]));

    // The scales lie in another group, and only their attributes say what they are.
    let file = Node::default()
        .dataset("grid/a", doubles(&[9.0, 8.0, 3.0]))
        .attribute("grid/a", "axis", text("X"))
        .dataset("grid/b", doubles(&[0.0; 2]))
        .attribute("grid/b", "NAME", text("This is a netCDF dimension but not a netCDF variable.         2"))
        .dataset("maps/ids", integers(1, &[3, 2], 0..6))
        .attribute("maps/ids", "units", text("K"))
        .scales("maps/ids", &["a", "b"]);
    let uneven = read_node(&file, "");
    assert_eq!((&uneven.ids[..], &*uneven.info.geometry.unit), (&[0, 2, 4, 1, 3, 5][..], ""));
    assert_placed(&uneven, [3.0, 1.0, 1.0], [9.0, 0.0, 0.0]);
    assert_eq!(uneven.info.geometry.direction.col(0), dvec3(-1.0, 0.0, 0.0));
    uneven.assert_warns("unevenly");
    uneven.assert_warns("no voxel size along y");
}

#[test]
fn only_a_netcdf_variable_is_unpacked() {
    let plain = Node::default()
        .dataset("v", integers(1, &[1, 3], [1, 200, 255]).signed())
        .attribute("v", "scale_factor", double(2.0))
        .attribute("v", "add_offset", double(5.0));
    let untouched = read_node(&plain, "");
    assert_eq!(untouched.ids, [1, -56, -1]);
    untouched.assert_warns("scale_factor");
    let packed = plain.attribute("", "_NCProperties", text("version=2"));
    assert_eq!(read_node(&packed, "").ids, [7, -107, 3]);
    let unsigned = packed.attribute("v", "_Unsigned", text("true"));
    assert_eq!(read_node(&unsigned, "").ids, [7, 405, 515]);
    let masked = unsigned.attribute("v", "_FillValue", integers(1, &[1], [255]).signed());
    assert_eq!(read_node(&masked, "").ids, [7, 405, 0]);

    let flags = scaled().attribute("zones", "flag_values", integers(1, &[2], [1, 5])).attribute(
        "zones",
        "flag_meanings",
        text("sand clay"),
    );
    assert_eq!(names(&read_node(&flags, "")), [(1, "sand"), (5, "clay")]);
}

#[test]
fn only_the_bits_of_a_types_precision_count() {
    let file = |data: Data| Node::default().dataset("v", data);
    let stored = || integers(2, &[1, 3], [0x0ffc, 0xf007, 0x0800]);
    assert_eq!(read_node(&file(stored().narrowed(2, 10)), "").ids, [1023, 1, 512]);
    assert_eq!(read_node(&file(stored().narrowed(2, 10).signed()), "").ids, [-1, 1, -512]);
    assert_node_refused(&file(stored().narrowed(8, 10)), "", &["damaged"]);
    assert_node_refused(&file(integers(3, &[1, 1], [1])), "--dataset v", &["3 bytes"]);
    assert_node_refused(&file(doubles(&[1.0]).shaped(&[1, 1]).narrowed(0, 40)), "", &["n-bit"]);
}

#[test]
fn a_groups_spacing_gives_way_to_a_nearer_one_and_is_kept_from_coarser_copies() {
    let volume = |edge: usize| integers(1, &[2, edge, edge], vec![1; 2 * edge * edge]);
    let file = Node::default()
        .attribute("", "element_size_um", doubles(&[7.0; 3]))
        .attribute("a", "resolution", doubles(&[40.0, 5.0, 4.0]))
        .dataset("a/b/full", volume(8))
        .dataset("a/b/half", volume(4))
        .dataset("a/own", volume(4))
        .attribute("a/own", "resolution", doubles(&[1.0, 2.0, 3.0]));
    let full = read_node(&file, "--dataset full");
    assert_eq!((full.info.geometry.spacing.to_array(), &*full.info.geometry.unit), (SPACING, ""));
    assert_placed(&read_node(&file, "--dataset own"), [3.0, 2.0, 1.0], [0.0; 3]);
    let half = read_node(&file, "--dataset half");
    assert_placed(&half, [1.0; 3], [0.0; 3]);
    half.assert_warns("coarser copy of \"a/b/full\"");
    assert_node_refused(&file, "--dataset full --scale 1", &["only one scale"]);

    let pyramid = Node::default()
        .attribute("a", "resolution", doubles(&[40.0, 5.0, 4.0]))
        .dataset("a/s0", volume(9))
        .dataset("a/s1", volume(5))
        .dataset("a/s2", volume(3))
        .attribute("a/s2", "downsamplingFactors", doubles(&[3.0, 3.0, 1.0]));
    assert_placed(&read_node(&pyramid, ""), SPACING, [0.0; 3]);
    for words in ["--scale 1", "--dataset a --scale 1", "--dataset s1"] {
        assert_placed(&read_node(&pyramid, words), [8.0, 10.0, 40.0], [2.0, 2.5, 0.0]);
    }
    assert_placed(&read_node(&pyramid, "--scale 2"), [12.0, 15.0, 40.0], [4.0, 5.0, 0.0]);
}

#[test]
fn pymicro_and_dream3d_list_x_first_and_start_at_a_corner() {
    let corner = || doubles(&[10.0, 20.0, 30.0]);
    let pymicro = Node::default()
        .attribute("CellData", "group_type", text("3DImage"))
        .attribute("CellData", "dimension", integers(8, &[3], [21, 18, 19]))
        .attribute("CellData", "spacing", doubles(&SPACING))
        .attribute("CellData", "origin", corner());
    let dream3d = Node::default()
        .dataset("grid/cells/ids", known(0).shaped(&[19, 18, 21, 1]))
        .dataset("grid/_SIMPL_GEOMETRY/SPACING", doubles(&SPACING))
        .dataset("grid/_SIMPL_GEOMETRY/ORIGIN", corner());
    let transposed = pymicro.clone().dataset("CellData/ids", known(0));
    let transposed = transposed.attribute("CellData/ids", "transpose_indices", text("(lp0"));
    for file in [transposed, pymicro.clone().dataset("CellData/ids", x_slowest(label)), dream3d] {
        let volume = read_node(&file, "");
        assert!(volume.ids == known_ids(0));
        assert_placed(&volume, SPACING, [12.0, 22.5, 50.0]);
    }
    let corners = pymicro.dataset("CellData/ids", integers(1, &[20, 19, 22], [1; 20 * 19 * 22]));
    assert_placed(&read_node(&corners, ""), SPACING, [10.0, 20.0, 30.0]);
}

#[test]
fn matlab_says_which_index_is_x_and_its_text_is_no_volume() {
    let file = Node::default()
        .dataset("mask", integers(1, &[2, 3], 0..6))
        .attribute("mask", "MATLAB_class", text("uint8"))
        .dataset("title", integers(2, &[2, 1], [104, 105]))
        .attribute("title", "MATLAB_class", text("char"));
    let volume = read_node(&file, "");
    assert_eq!(volume.info.geometry.size, [3, 2, 1]);
    volume.assert_warns("--axes xy ");
    let swapped = read_node(&file, "--dataset mask --axes xy");
    assert_eq!((swapped.info.geometry.size, swapped.warnings), ([2, 3, 1], vec![]));
}

#[test]
fn voxels_that_were_never_written_are_reported() {
    let unwritten = read_node(&Node::default().dataset("v", integers(1, &[2, 2], [])), "");
    unwritten.assert_warns("nothing was ever written");
    assert_eq!(unwritten.ids, [0; 4]);

    let variable = |data: Data| {
        read_node(&Node::default().dataset("v", data).attribute("", "_NCProperties", text("version=2")), "")
    };
    let floats = variable(doubles(&[3.0, 9.969209968386869e36]).shaped(&[1, 2]));
    floats.assert_warns("missing data");
    assert_eq!(floats.ids, [3, 0]);
    variable(integers(4, &[1, 2], [3, -2147483647i64 as u64]).signed()).assert_warns("missing data");
    assert!(!variable(integers(4, &[1, 2], [3, 4])).warnings.concat().contains("missing"));
}

#[test]
fn only_lengths_override_a_spacing_and_its_unit() {
    let spaced = Node::default()
        .dataset("g/v", integers(1, &[2, 2, 2], 0..8))
        .attribute("g", "resolution", doubles(&[40.0, 5.0, 4.0]))
        .attribute("g", "unit", text("nm"));
    let with_scales = |file: Node, step: f64, unit: &str| {
        let scale = |file: Node, name: &str| {
            file.dataset(name, doubles(&[0.0, step])).attribute(name, "units", text(unit))
        };
        ["a", "b", "d"].into_iter().fold(file, scale).scales("g/v", &["a", "b", "d"])
    };
    for file in [
        spaced.clone().attribute("g/v", "units", text("counts")),
        spaced.clone().attribute("g/v", "resolution", double(512.0)),
        with_scales(spaced.clone(), 1.0, "index").attribute("g/v", "scale_factor", double(2.0)),
        with_scales(spaced.clone(), 500.0, ""),
    ] {
        let volume = read_node(&file, "");
        assert_eq!((volume.spacing(), &volume.ids), ((SPACING, "nm"), &ids(0..8)));
    }
    let fiji =
        spaced.attribute("g/v", "element_size_um", doubles(&[3.0; 3])).attribute("g/v", "unit", text("nm"));
    assert_eq!(read_node(&fiji, "").spacing(), ([3.0; 3], "um"));

    let named =
        Node::default().dataset("x_um", doubles(&[0.0, 1.0, 2.0])).dataset("y_um", doubles(&[0.0, 1.0]));
    let named = named.dataset("zones", integers(1, &[3, 2], 0..6)).scales("zones", &["x_um", "y_um"]);
    assert_eq!(read_node(&named, "").info.geometry.size, [3, 2, 1]);
}
