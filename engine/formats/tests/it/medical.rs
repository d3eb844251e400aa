//! What is particular to MGH, GIPL, Amira and legacy VTK.

use glam::dvec3;
use mixgraph_volume::{SegmentId, SegmentLabel};

use crate::{fixtures::medical::*, geometry::assert_placed, support::*};

pub fn named(id: i128, name: &str, color: Option<[u8; 3]>) -> SegmentLabel {
    SegmentLabel { id: SegmentId(id), name: name.into(), color }
}

#[test]
fn mgh_is_placed_by_its_centre() {
    let folder = Folder::new();
    // Left, inferior and anterior. In RAS, nibabel puts the first voxel at (16, -20, 35).
    let coronal = big_singles(&[-1.0, 0.0, 0.0, 0.0, 0.0, -1.0, 0.0, 1.0, 0.0, 10.0, 0.0, 30.0]);
    let header = || mgh([3, 2, 1, 1], 0).set(42, &coronal);
    let volume = read(&folder.write("a.mgh", header().then(&[0; 6])), "");
    assert_placed(&volume, dvec3(-16.0, 20.0, 35.0), dvec3(-12.0, -3980.0, -15.0));
    assert!(volume.info.geometry.anatomical && volume.warnings.is_empty());

    let unplaced = read(&folder.write("b.mgh", header().set(28, [0, 0]).then(&[0; 6])), "");
    assert_placed(&unplaced, dvec3(-1.5, 0.5, 1.0), dvec3(-0.5, -99.5, -9.0));
    assert!(!unplaced.info.geometry.anatomical);
    assert!(
        unplaced.warnings[0].contains("left is unknown") && unplaced.warnings[1].contains("no voxel size")
    );
}

#[test]
fn mgh_frames_are_picked() {
    let folder = Folder::new();
    let path = folder.write("a.mgh", mgh([2, 1, 1, 2], 4).then(&[0, 1, 0, 2, 0, 3, 255, 254]));
    assert_refused(&path, "", &["2 volumes", "--time"]);
    assert_eq!(read(&path, "--time 1").ids, [3, -2]);
}

#[test]
fn mgh_names_come_from_the_table_after_the_samples() {
    let folder = Folder::new();
    let text = |text: &str| [big(4, [text.len() as u64 + 1]), text.into(), vec![0]].concat();
    let with_table = |table: &[u8]| {
        let tags = [&[0; 20][..], &big(4, [41]), &big(8, [7]), b"UNKNOWN", &big(4, [1]), table].concat();
        read(&folder.write("a.mgz", gzip(&mgh([1; 4], 0).then(&[&[17], &tags[..]].concat()))), "")
    };
    let entry = [text("Left-Hippocampus"), big(4, [220, 216, 20, 0])].concat();
    let second = [big(4, [-2i64 as u64, 18]), text("lut.txt"), big(4, [1, 17]), entry.clone()].concat();
    assert_eq!(with_table(&second).info.labels, [named(17, "Left-Hippocampus", Some([220, 216, 20]))]);
    let first = [big(4, [2]), text(""), text("Unknown"), vec![0; 16], entry].concat();
    assert_eq!(with_table(&first).info.labels[1], named(1, "Left-Hippocampus", Some([220, 216, 20])));
    let cut = with_table(&second[..30]);
    assert!(cut.ids == [17] && cut.warnings[0].contains("names cannot be read"));
}

#[test]
fn gipl_has_an_origin() {
    let header = gipl([1, 1, 0]).set(204, big(8, [1.0, -2.0, 3.5].map(f64::to_bits)));
    let volume = read(&Folder::new().write("a.gipl", header.then(&[0; 2])), "");
    assert_placed(&volume, dvec3(1.0, -2.0, 3.5), dvec3(5.0, 48.0, 4003.5));
}

fn two_voxels(parameters: &str) -> Vec<u8> {
    let header =
        format!("define Lattice 2 1 1\nParameters {{\n{parameters}\n}}\nLattice {{ byte Labels }} @1");
    amira("Avizo BINARY-LITTLE-ENDIAN", &header, &[&[1, 2]])
}

#[test]
fn an_amira_material_is_numbered_by_its_position() {
    let parameters = "Materials {\n Exterior {\n Id 1\n }\n Bone {\n Id 7,\n Color 1 0.2 0\n }\n\
                      # a comment {\n Soft_tissue\n {\n Color \"0 0 1 0\", Id \"3\" }\n }\n\
                      History \"a \\\"brace }\n@1\n\"";
    let volume = read(&Folder::new().write("a.am", two_voxels(parameters)), "");
    assert_eq!(volume.ids, [1, 2]);
    assert_eq!(
        volume.info.labels,
        [
            named(0, "Exterior", None),
            named(1, "Bone", Some([255, 51, 0])),
            named(2, "Soft_tissue", Some([0, 0, 255]))
        ]
    );
    volume.assert_warns("no voxel size");
    volume.assert_warns("by their Id");
    let dream = two_voxels("DREAM3DParams { Author \"DREAM.3D\" }");
    read(&Folder::new().write("a.am", dream), "").assert_warns("one voxel too long");
}

#[test]
fn an_amira_box_runs_between_centres_and_may_be_moved() {
    let folder = Folder::new();
    let place = |more: &str| {
        let parameters = format!("Units {{ Coordinates \"µm\" }}\nBoundingBox 1 5 2 7 3 43,\n{more}");
        read(&folder.write("a.am", two_voxels(&parameters)), "")
    };
    assert_placed(&place(""), dvec3(1.0, 2.0, 3.0), dvec3(5.0, 52.0, 4003.0));
    assert_eq!(place("").info.geometry.unit, "um");
    let turned = place("CoordType \"uniform\"\tTransformationMatrix 0 1 0 0 -1 0 0 0 0 0 2 0 100 0 0 1");
    assert_placed(&turned, dvec3(98.0, 1.0, 6.0), dvec3(48.0, 5.0, 8006.0));
    assert!(turned.warnings[0].contains("scales the voxels"));
}

#[test]
fn amira_fields_are_found_behind_others() {
    let folder = Folder::new();
    let header = |packing: &str| {
        format!(
            "define Lattice 2 1 1\nLattice {{ short[2] Flow }} @1\nLattice {{ byte Probability }} @2{packing}\n\
             Lattice {{ byte Labels }} @3\nField {{ float f }} Linear(@1)"
        )
    };
    let binary =
        amira("AmiraMesh BINARY", &header("(HxByteRLE,2  )"), &[b"\n@3\n\0\x05\0\x06", &[2, 9], &[7, 8]]);
    let text = amira("AmiraMesh ASCII", &header(""), &[b"2624 13066\n5 6", b"9 9", b"7 8"]);
    for file in [binary, text] {
        let path = folder.write("a.am", file);
        assert_eq!(read(&path, "").ids, [7, 8]);
        assert_eq!(read(&path, "--dataset Probability").ids, [9, 9]);
        assert_eq!(read(&path, "--dataset Flow --channel 1").ids, [13066, 6]);
    }
}

#[test]
fn what_is_no_even_grid_is_refused_by_name() {
    let folder = Folder::new();
    let graph = "define VERTEX 2\nParameters { ContentType \"HxSpatialGraph\" }";
    let uneven = b"DATASET RECTILINEAR_GRID DIMENSIONS 3 1 1 X_COORDINATES 3 int 0 1 3 POINT_DATA 3 SCALARS a int 1\n1 2 3";
    let wrong = b"DATASET STRUCTURED_POINTS DIMENSIONS 2 1 1 CELL_DATA 2 SCALARS a int 1\n1 2";
    for (name, bytes, phrase) in [
        ("stacked.am", two_voxels("CoordType \"stacked\""), "\"stacked\" coordinates"),
        ("graph.am", amira("AmiraMesh 3D ASCII", graph, &[]), "HxSpatialGraph"),
        ("a.surf", b"# HyperSurface 0.1 BINARY\n".into(), "surface"),
        ("deep.am", two_voxels(&"a {".repeat(100_000)), "limit of 64"),
        ("mesh.vtk", vtk("ASCII", &[b"DATASET POLYDATA"]), "\"POLYDATA\", which is a mesh"),
        ("uneven.vtk", vtk("ASCII", &[uneven]), "X_COORDINATES are unevenly spaced"),
        ("wrong.vtk", vtk("ASCII", &[wrong]), "CELL_DATA 2 does not fit"),
    ] {
        assert_refused(&folder.write(name, bytes), "", &[phrase]);
    }
}

/// Arrays in the forms that VTK 9.7 writes, as text and in binary.
#[rustfmt::skip]
const VTK_ARRAYS: [(&str, &[u8], &[u8]); 8] = [
    ("FIELD FieldData 1\nnote 1 3 string", b"\ns%201\ns%202\n", b"\xc0\xc3s 1\xc3s 2"),
    ("EXTENT 2 4 1 2 0 0\nSPACING 4 5 40\nORIGIN 10 20 30\nCELL_DATA 2\nFIELD FieldData 4\nmask 1 2 bit", b"0 1 ", b"@"),
    ("big 1 2 vtktypeuint64", b"18446744073709551615 1 ", b"\xff\xff\xff\xff\xff\xff\xff\xff\0\0\0\0\0\0\0\x01"),
    ("windows 1 2 long", b"-1 10 ", b"\xff\xff\xff\xff\0\0\0\n"),
    ("linux 1 2 long", b"1 167772160 ", b"\0\0\0\0\0\0\0\x01\0\0\0\0\n\0\0\0"),
    ("VECTORS flow signed_char", b"1 2 3 4 5 -6 \n", b"\x01\x02\x03\x04\x05\xfa"),
    (
        "METADATA\nCOMPONENT_NAMES\n\na%20b\n\nINFORMATION 1\nNAME L2_NORM_RANGE LOCATION vtkDataArray\nDATA 2 3.7 8.8 \n\n\
         POINT_DATA 6\nCOLOR_SCALARS my%20labels 1",
        b"0.12549 0.0392157 0.00392157 \n0 0.996078 1 ", b" \n\x01\0\xfe\xff",
    ),
    ("LOOKUP_TABLE lookup_table 1", b"1 0 0 1", b"\xff\0\0\xff"),
];

#[test]
fn each_of_several_vtk_arrays_can_be_picked() {
    let folder = Folder::new();
    for format in ["ASCII", "BINARY"] {
        let parts = VTK_ARRAYS
            .map(|(head, text, bytes)| [head.as_bytes(), if format == "ASCII" { text } else { bytes }]);
        let path = folder.write(
            "a.vtk",
            vtk(format, &[&[&b"DATASET STRUCTURED_POINTS"[..]], parts.as_flattened()].concat()),
        );
        assert_refused(&path, "", &["--dataset", "cell/mask", "point/my labels"]);
        for (words, expected) in [
            ("mask", [0, 1]),
            ("big", [u64::MAX.into(), 1]),
            ("windows", [-1, 10]),
            ("linux", [1, 167_772_160]),
            ("flow --channel 2", [3, -6]),
        ] {
            assert_eq!(read(&path, &format!("--dataset {words}")).ids, expected, "{format} {words}");
        }
        assert_placed(&read(&path, "--dataset mask"), dvec3(20.0, 27.5, 30.0), dvec3(24.0, 77.5, 4030.0));

        let head = b"DATASET STRUCTURED_POINTS\nDIMENSIONS 3 2 1\nPOINT_DATA 6\nCOLOR_SCALARS scalars 1";
        let colors = folder.write("b.vtk", vtk(format, &[head, parts[6][1]]));
        assert_eq!(read(&colors, "").ids, [32, 10, 1, 0, 254, 255], "{format}");
    }
}

#[test]
fn a_vtk_direction_is_listed_by_rows() {
    let text = b"dataset structured_points dimensions 1 1 1 spacing 4 5 40 origin 1 2 3\n\
                 DIRECTION 0 -1 0 1 0 0 0 0 1 point_data 1 scalars a int lookup_table default 7";
    let volume = read(&Folder::new().write("a.vtk", vtk("ascii", &[text])), "");
    assert_placed(&volume, dvec3(1.0, 2.0, 3.0), dvec3(-49.0, 6.0, 4003.0));
}
