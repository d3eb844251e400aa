use glam::{DMat3, DVec3};
use mixgraph_scene::{Axis, Camera, CameraError, CameraSettings, Lens, Projection, Scene, Slice, Subject};
use mixgraph_volume::Geometry;

fn settings(
    eye: Option<[f64; 3]>,
    target: Option<[f64; 3]>,
    up: Option<[f64; 3]>,
    lens: Lens,
) -> CameraSettings {
    let mut settings = CameraSettings::default();
    [settings.eye, settings.target, settings.up] = [eye, target, up].map(|vector| vector.map(DVec3::from));
    settings.lens = lens;
    settings
}

/// How far the volume's corners reach towards the picture's border, which is at 1.
fn reach(camera: &Camera, geometry: &Geometry, aspect: f64) -> f64 {
    let [right, up, forward] = camera.basis().unwrap();
    let reaches = (0..8).map(|corner| {
        let unit = DVec3::from([0, 1, 2].map(|axis| f64::from(corner >> axis & 1)));
        let offset = geometry.world_from_voxel().transform_point3(unit * geometry.extent()) - camera.eye;
        assert!(offset.dot(forward) > 0.0, "a corner is behind the eye");
        let half = match camera.projection {
            Projection::Perspective { fov_degrees } => {
                offset.dot(forward) * (fov_degrees / 2.0).to_radians().tan()
            }
            Projection::Orthographic { height } => height / 2.0,
        };
        (offset.dot(right).abs() / aspect).max(offset.dot(up).abs()) / half
    });
    reaches.fold(0.0, f64::max)
}

#[test]
fn any_volume_fills_any_picture() {
    for size in [[64, 64, 64], [1, 1, 1], [500, 400, 1], [300, 9, 200], [8, 8, 5000], [70000, 1, 1]] {
        for (spacing, anatomical) in [(1.0, false), (4e-9, false), (25.0, true)] {
            let mut geometry = Geometry::new(size);
            geometry.spacing = DVec3::new(1.0, 1.0, 2.0) * spacing;
            geometry.origin = DVec3::new(-300.0, 7.0, 900.0) * spacing;
            geometry.direction =
                DMat3::from_rotation_x(0.3) * DMat3::from_diagonal(DVec3::new(-1.0, 1.0, 1.0));
            geometry.anatomical = anatomical;
            for aspect in [0.3, 1.0, 2.4] {
                for lens in [Lens::Auto, Lens::Perspective(100.0), Lens::Orthographic(None)] {
                    let settings = settings(None, None, None, lens);
                    let camera = Subject::volume(&geometry).frame(&settings, aspect).unwrap();
                    let filled = reach(&camera, &geometry, aspect);
                    assert!((0.9..1.0).contains(&filled), "{size:?} {lens:?}: {filled}");
                    let camera = Subject::volume(&geometry).orbiting().frame(&settings, aspect).unwrap();
                    for step in 0..8 {
                        assert!(reach(&camera.orbited(f64::from(step) / 8.0), &geometry, aspect) < 1.0);
                    }
                }
            }
        }
    }
}

#[test]
fn a_long_volume_lies_across_the_picture() {
    for long in 0..3 {
        let mut size = [20; 3];
        size[long] = 900;
        let camera = Subject::volume(&Geometry::new(size)).frame(&CameraSettings::default(), 1.5).unwrap();
        assert!(camera.basis().unwrap()[0][long] > 0.9);
    }
}

#[test]
fn a_patient_is_upright_whatever_the_storage_order() {
    let mut geometry = Geometry::new([90, 100, 110]);
    geometry.direction = DMat3::from_cols(DVec3::NEG_Y, DVec3::NEG_Z, DVec3::NEG_X);
    geometry.anatomical = true;
    let camera = Subject::volume(&geometry).frame(&CameraSettings::default(), 1.0).unwrap();
    assert_eq!(camera.up, DVec3::Z);
    assert!(camera.eye.y < camera.target.y, "the face is towards the viewer");

    let axial = Subject::slice(&geometry, Slice { axis: Axis::Y, index: 3 });
    let camera = axial.frame(&CameraSettings::default(), 1.0).unwrap();
    assert_eq!(camera.basis(), Some([DVec3::X, DVec3::NEG_Y, DVec3::Z]));
    assert_eq!(camera.target.z, -3.0);
    assert!(matches!(camera.projection, Projection::Orthographic { .. }));
}

#[test]
fn what_is_given_is_kept_and_the_rest_is_filled_in() {
    let subject = Subject::volume(&Geometry::new([11, 11, 11]));
    let from_above = subject.frame(&settings(Some([5.0, 5.0, 90.0]), None, None, Lens::Auto), 1.0).unwrap();
    assert_eq!((from_above.eye.z, from_above.target), (90.0, DVec3::splat(5.0)));
    assert_eq!(from_above.basis(), Some([DVec3::X, DVec3::Y, DVec3::NEG_Z]));

    let inside = subject.frame(&settings(Some([5.0; 3]), None, None, Lens::Auto), 1.0).unwrap();
    assert!(inside.basis().is_some());
    let y_up =
        subject.frame(&settings(None, Some([0.0; 3]), Some([0.0, -2.0, 0.0]), Lens::Auto), 1.0).unwrap();
    assert_eq!((y_up.target, y_up.up), (DVec3::ZERO, DVec3::new(0.0, -2.0, 0.0)));
    assert!(y_up.eye.y < 0.0, "the eye is raised along up");
}

#[test]
fn impossible_cameras_are_refused() {
    let subject = Subject::volume(&Geometry::new([11, 11, 11]));
    let (origin, above) = (Some([0.0; 3]), Some([0.0, 0.0, 1.0]));
    for (settings, error) in [
        (settings(origin, origin, None, Lens::Auto), CameraError::EyeAtTarget),
        (settings(above, origin, above, Lens::Auto), CameraError::UpAlongSight),
        (settings(None, None, origin, Lens::Auto), CameraError::UpAlongSight),
        (settings(Some([f64::NAN; 3]), None, None, Lens::Auto), CameraError::NotFinite),
        (settings(None, None, None, Lens::Perspective(180.0)), CameraError::FieldOfView),
        (settings(None, None, None, Lens::Orthographic(Some(0.0))), CameraError::Height),
    ] {
        assert_eq!(subject.frame(&settings, 1.0), Err(error));
    }
}

#[test]
fn a_quarter_orbit_turns_about_up_through_the_target() {
    let projection = Projection::Perspective { fov_degrees: 90.0 };
    let camera =
        Camera { eye: DVec3::new(4.0, 1.0, 5.0), target: DVec3::ONE, up: DVec3::Z * 2.0, projection };
    assert!(camera.orbited(0.25).eye.abs_diff_eq(DVec3::new(1.0, 4.0, 5.0), 1e-12));
    assert!((camera.pixel_length(100) - 0.1).abs() < 1e-12);
}

#[test]
fn a_scene_frames_what_the_volume_holds() {
    let graph = crate::graph([60, 50, 40], |voxel| voxel.iter().all(|index| (10..20).contains(index)).into());
    let mut content = Geometry::new([10; 3]);
    content.origin = DVec3::splat(10.0);
    let mut scene = Scene::default();
    assert!((0.9..1.0).contains(&reach(&scene.view(&graph).unwrap().camera, &content, 4.0 / 3.0)));
    scene.show_zero = true;
    assert!((0.9..1.0).contains(&reach(&scene.view(&graph).unwrap().camera, graph.geometry(), 4.0 / 3.0)));

    scene.slice = Some(Slice { axis: Axis::Y, index: 50 });
    assert!(scene.view(&graph).unwrap_err().to_string().contains("0 to 49"));
}
