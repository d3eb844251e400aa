//! Where voxels lie in the world.

use glam::{DVec3, dvec3};

use crate::{
    fixtures::{pictures::*, single::*},
    support::*,
};

/// Checks the centres of voxel (0, 0, 0) and of voxel (1, 10, 100).
#[track_caller]
pub fn assert_placed(volume: &Volume, first: DVec3, other: DVec3) {
    let centre = |index: DVec3| volume.info.geometry.world_from_voxel().transform_point3(index + 0.5);
    let found = [centre(DVec3::ZERO), centre(dvec3(1.0, 10.0, 100.0))];
    assert!(found[0].abs_diff_eq(first, 1e-3) && found[1].abs_diff_eq(other, 1e-3), "{found:?}");
}

/// A quarter turn about z with the third axis mirrored, at (1, 2, 3) in RAS.
fn with_qform() -> Header {
    nifti(&[1, 1, 1])
        .singles(76, &[-1.0])
        .set(252, [1])
        .singles(256, &[0.0, 0.0, 0.5f32.sqrt(), 1.0, 2.0, 3.0])
}

fn with_sform(header: Header, z_step: f32) -> Header {
    header.set(254, [2]).singles(280, &[0.0, -5.0, 0.0, 1.0, 4.0, 0.0, 0.0, 2.0, 0.0, 0.0, z_step, 3.0])
}

#[test]
fn one_patient_lies_the_same_in_every_format() {
    let folder = Folder::new();
    let in_space = |space: &str, steps: &str, origin: &str| {
        let fields = "type: uint8\ndimension: 3\nsizes: 1 1 1\nencoding: raw";
        nrrd(
            &format!("{fields}\nspace: {space}\nspace directions: {steps} (0,0,-40)\nspace origin: {origin}"),
            &[0],
        )
    };
    let meta = "NDims = 3\nDimSize = 1 1 1\nElementType = MET_UCHAR\nElementSpacing = 4 5 40\nOffset = -1 -2 3\n\
                TransformMatrix = 0 -1 0 1 0 0 0 0 -1\nAnatomicalOrientation = PRS\nElementDataFile = LOCAL\n\0";
    for (name, bytes) in [
        ("qform.nii", with_qform().then(&[0; 2])),
        ("sform.nii", with_sform(nifti(&[1, 1, 1]), -40.0).then(&[0; 2])),
        ("both.nii", with_sform(with_qform(), -40.0).then(&[0; 2])),
        ("ras.nrrd", in_space("right-anterior-superior", "(0,4,0) (-5,0,0)", "(1,2,3)")),
        ("las.nrrd", in_space("LAS", "(0,4,0) (5,0,0)", "(-1,2,3)")),
        ("lps.nrrd", in_space("left-posterior-superior", "(0, -4, 0) (5, 0, 0)", "(-1,-2,3)")),
        ("a.mha", meta.into()),
    ] {
        let volume = read(&folder.write(name, bytes), "");
        assert_placed(&volume, dvec3(-1.0, -2.0, 3.0), dvec3(49.0, -6.0, -3997.0));
        assert!(
            volume.info.geometry.anatomical && volume.warnings.is_empty(),
            "{name}: {:?}",
            volume.warnings
        );
    }
}

#[test]
fn the_sform_wins_with_a_warning() {
    let folder = Folder::new();
    let volume = read(&folder.write("a.nii", with_sform(with_qform(), 40.0).then(&[0; 2])), "");
    assert_placed(&volume, dvec3(-1.0, -2.0, 3.0), dvec3(49.0, -6.0, 4003.0));
    assert!(volume.warnings[0].contains("disagree, even on which side is left"));
    assert_eq!(volume.info.geometry.unit, "mm");

    let neither = read(&folder.write("b.nii", nifti(&[1, 1, 1]).then(&[0; 2])), "");
    assert!(!neither.info.geometry.anatomical && neither.warnings[0].contains("neither"));
}

#[test]
fn an_orientation_that_is_not_applied_is_reported() {
    let folder = Folder::new();
    read(&folder.write("a.tif", tiff([plain_page(0).tag(274, &[4])], false)), "").assert_warns("mirrored");
    let skewed = mrc([0, 1, 2]).singles(52, &[90.0, 90.0, 120.0]).then(&little(2, labels()));
    read(&folder.write("a.mrc", skewed), "").assert_warns("angles");
    folder.write("a.img", [0; 2]);
    read(&folder.write("a.hdr", nifti(&[1, 1, 1]).set(344, [0; 4]).set(108, [0; 4]).then(&[])), "")
        .assert_warns("Analyze");
}

#[test]
fn cells_lie_between_points() {
    let folder = Folder::new();
    let array = format!("<DataArray type=\"Int32\" Name=\"id\" format=\"ascii\">{}</DataArray>", text());
    let place = |kind: &str| read(&folder.write("a.vti", vti("", kind, &array, &[])), "");
    assert_placed(&place("Point"), dvec3(1.0, 2.0, 3.0), dvec3(5.0, 52.0, 4003.0));
    assert_placed(&place("Cell"), dvec3(3.0, 4.5, 23.0), dvec3(7.0, 54.5, 4023.0));
}

#[test]
fn an_unusable_or_implausible_spacing_is_reported_and_can_be_replaced() {
    let folder = Folder::new();
    let spaced = |spacings: &str| {
        folder.write(
            "a.nrrd",
            nrrd(
                &format!("type: uint8\ndimension: 3\nsizes: 2 2 2\nencoding: raw\nspacings: {spacings}"),
                &[0; 8],
            ),
        )
    };
    let volume = read(&spaced("0 -2 3"), "");
    assert_placed(&volume, DVec3::ZERO, dvec3(1.0, -20.0, 300.0));
    assert!(volume.warnings[0].contains("along x is 0"));
    assert!(read(&spaced("0.001 0.001 1"), "").warnings[0].contains("implausible"));
    let replaced = read(&spaced("0.001 0.001 1"), "--spacing 4,5,40");
    assert!(replaced.warnings.is_empty() && replaced.info.geometry.spacing.to_array() == SPACING);
}
