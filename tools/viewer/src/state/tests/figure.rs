use mixgraph_scene::{Frame, Part};

use super::*;
use crate::state::{camera::basis, handles::faces_camera};

/// Once its camera has landed and its legend is there.
pub fn settled(document: &mut Document) -> &mut Document {
    while document.animate(0.05) || document.is_legend_due() {
        document.update_legend();
    }
    document
}

/// Where the user sees a point in voxel space.
fn on_screen(document: &Document, voxel: [f64; 3]) -> DVec2 {
    let place = seen(document, voxel);
    if document.is_mirrored() { place.with_x(VIEW.x - place.x) } else { place }
}

fn saved_and_opened(document: &mut Document) -> Document {
    let folder = tempfile::tempdir().unwrap();
    document.save(&folder.path().join("scene.toml")).unwrap();
    Document::new(document.volume.clone(), Scene::load(folder.path().join("scene.toml")).unwrap(), None)
        .unwrap()
}

#[test]
fn a_flip_shows_each_voxel_where_its_mirror_image_was() {
    let voxel = [3.0, 30.0, 1.0];
    for axis in 0..3 {
        let (mut document, mut image) = (document_of(cubes()), voxel);
        image[axis] = SIZE[axis] as f64 - voxel[axis];
        document.edit("roll", |scene| scene.orientation.roll = 25.0);
        document.end_gesture();
        document.orbit(DVec2::new(0.3, 0.1));
        let before = [voxel, image].map(|voxel| on_screen(&document, voxel));
        document.add_keyframe();
        document.flip(axis);
        assert!(on_screen(&document, voxel).distance(before[1]) < 1e-6);
        assert!(
            document.scene().animation.keyframes[0].camera.eye.unwrap().distance(document.camera().eye)
                < 1e-6
        );
        assert!(on_screen(&saved_and_opened(&mut document), voxel).distance(before[1]) < 1e-6);
        document.undo();
        assert!(on_screen(&document, voxel).distance(before[0]) < 1e-6);
    }
}

#[test]
fn up_and_roll_outlast_other_views_a_reset_and_saving() {
    let mut document = document_of(cubes());
    document.set_up(Some(DVec3::NEG_Y));
    document.edit("roll", |scene| scene.orientation.roll = 90.0);
    document.look_along(1, false);
    let mut document = saved_and_opened(settled(&mut document));
    document.reset_camera();
    // A quarter turn anticlockwise takes what is up to the left.
    let centre = settled(&mut document).camera().target;
    let top = projector(&document).project(centre + DVec3::NEG_Y).unwrap() - VIEW / 2.0;
    assert!(top.x < -1.0 && top.y.abs() < 1e-6, "{top}");

    // The volume still follows the pointer.
    let near = centre - basis(&document.camera())[2] * 5.0;
    document.orbit(DVec2::new(0.1, 0.0));
    let moved = projector(&document).project(near).unwrap() - VIEW / 2.0;
    assert!(moved.x > 1.0 && moved.y.abs() < 1e-6, "{moved}");
    let before = seen(&document, [0.0; 3]);
    document.set_up_as_seen();
    assert!(seen(settled(&mut document), [0.0; 3]).distance(before) < 1e-6);
    assert_eq!(document.scene().orientation.roll, 0.0);
}

#[test]
fn framing_fills_the_view_with_the_solid_cube_from_the_same_side() {
    let mut document = document_of(cubes());
    document.select(vec![3]);
    document.isolate(true);
    let forward = basis(&document.camera())[2];
    document.frame(Frame::Solid);
    assert!(basis(&settled(&mut document).camera())[2].distance(forward) < 1e-9);
    let corners =
        (0..8).map(|bits| [[4.0, 8.0][bits & 1], [22.0, 26.0][bits >> 1 & 1], [6.0, 10.0][bits >> 2]]);
    let heights: Vec<f64> = corners.map(|corner| seen(&document, corner).y / VIEW.y).collect();
    let [top, bottom] = [f64::min, f64::max].map(|extreme| heights.iter().copied().reduce(extreme).unwrap());
    assert!((0.0..0.05).contains(&top) && (0.95..1.0).contains(&bottom), "{top} {bottom}");
}

#[test]
fn the_legend_follows_the_scene_and_lists_recoloured_segments_by_name() {
    let mut document = document_of(cubes());
    assert!(settled(&mut document).shown_figure(true).legend.parts.is_empty());
    document.edit("legend", |scene| scene.legend = true);
    document.select(vec![2, 4]);
    document.color_distinctly();
    document.recolor(&[3], [1, 2, 3]);
    document.set_visible(&[1], false);
    let parts = settled(&mut document).figure().legend.parts;
    let [Part::List { entries, .. }] = &parts[..] else { panic!("{parts:?}") };
    let listed: Vec<_> = entries.iter().map(|entry| (entry.label.as_str(), entry.srgb)).collect();
    assert_eq!(listed, [("id 11", [230, 159, 0]), ("id 30", [1, 2, 3]), ("id 31", [86, 180, 233])]);
}

#[test]
fn a_scene_s_unit_gives_the_measures_fitting_ones() {
    let mut document =
        document_of(graph_of(Geometry { spacing: DVec3::splat(400.0), ..Geometry::new(SIZE) }, id_at));
    assert_eq!(document.property_title("surface_area"), "surface area");
    document.edit("unit", |scene| scene.unit = Some("nm".into()));
    assert_eq!(
        ["length", "volume", "voxels"].map(|name| document.property_title(name)),
        ["length (µm)", "volume (µm³)", "voxels"]
    );
    // A cube of 12 voxels of 0.4 µm.
    assert!(
        (document.numbers("volume").unwrap()[1] * document.unit_of("volume").factor - 110.592).abs() < 1e-9
    );
}

#[test]
fn keyframes_are_played_saved_and_stopped_by_the_user() {
    let (mut document, mut cameras) = (document_of(cubes()), Vec::new());
    for _ in 0..3 {
        document.orbit(DVec2::new(0.7, 0.1));
        document.add_keyframe();
        cameras.push(document.camera());
    }
    document.retime_keyframe(1, 1.0);
    let mut document = saved_and_opened(&mut document);
    document.toggle_playing(false);
    for (seconds, camera) in [0.0, 1.0, 2.0].into_iter().zip(&cameras) {
        assert!(document.animate(seconds) && document.camera() == *camera);
    }
    assert!(!document.is_playing(false));

    document.toggle_playing(true);
    document.animate(4.0);
    let [start, now] = [cameras[2], document.camera()].map(|camera| camera.eye - camera.target);
    assert!(now.distance(start * DVec3::new(-1.0, -1.0, 1.0)) < 1e-9 && document.is_playing(true));
    document.pan(DVec2::X);
    assert!(!document.animate(0.1));

    document.toggle_orthographic();
    document.add_keyframe();
    assert!(document.problems[0].contains("keyframe 4"));
    document.remove_keyframe(0);
    assert_eq!(
        document.scene().animation.keyframes.iter().map(|key| key.time).collect::<Vec<_>>(),
        [0.0, 2.0]
    );
}

#[test]
fn only_the_near_faces_of_the_volume_face_the_camera() {
    // The default view is from the right, the front and above.
    let document = document_of(cubes());
    let faces = [[32, 9, 8], [9, 0, 8], [9, 9, 16], [0, 9, 8], [9, 32, 8], [9, 9, 0]].map(|voxel| {
        let point = document.volume.world(voxel.map(f64::from).into());
        faces_camera(document.volume.geometry(), &projector(&document), point)
    });
    assert_eq!(faces, [true, true, true, false, false, false]);
}
