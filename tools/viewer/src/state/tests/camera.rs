use mixgraph_scene::ClipPlane;

use super::*;
use crate::state::{
    camera::basis,
    handles::{Grip, cross_section, draw_box, push_plane, tilt_plane},
};

fn land(document: &mut Document) {
    while document.animate(0.05) {}
}

/// The cubes in perspective and with parallel rays.
fn both_lenses() -> [Document; 2] {
    let mut parallel = document_of(cubes());
    parallel.toggle_orthographic();
    [document_of(cubes()), parallel]
}

#[test]
fn the_volume_follows_the_pointer() {
    for mut document in both_lenses() {
        let (corner, target) = ([3.0, 30.0, 1.0], document.camera().target);
        let before = (seen(&document, corner), seen(&document, [16.0, 16.0, 8.0]));
        document.zoom(document.volume.world(corner.into()), 2.0);
        assert!(seen(&document, corner).distance(before.0) < 1e-6);
        assert!(seen(&document, [16.0, 16.0, 8.0]).distance(before.0) > 1.5 * before.1.distance(before.0));
        document.zoom(document.volume.world(corner.into()), 0.5);
        document.pan(DVec2::new(30.0, -60.0) / VIEW.y);
        assert!(
            projector(&document).project(target).unwrap().distance(VIEW / 2.0 + DVec2::new(30.0, -60.0))
                < 1e-6
        );

        let (camera, near) =
            (document.camera(), document.camera().target - basis(&document.camera())[2] * 5.0);
        document.orbit(DVec2::new(0.2, 0.1));
        assert!(projector(&document).project(near).unwrap().cmpgt(VIEW / 2.0).all());
        document.orbit(DVec2::new(0.0, 100.0));
        assert!(
            (document.camera().eye.distance(camera.target) - camera.eye.distance(camera.target)).abs() < 1e-9
        );
        assert!(basis(&document.camera())[2].z < -0.999 && !document.has_unsaved_changes());
    }
}

#[test]
fn looking_and_flying_go_where_the_eye_points() {
    let mut document = document_of(cubes());
    let start = document.camera();
    document.look_around(DVec2::new(0.05, 0.05));
    assert!(
        document.camera().eye == start.eye
            && projector(&document).project(start.target).unwrap().cmplt(VIEW / 2.0).all()
    );
    document.fly(DVec3::Z, 0.1);
    assert!((document.camera().eye - start.eye).normalize().distance(basis(&document.camera())[2]) < 1e-9);
}

#[test]
fn axis_views_picking_and_flights_find_the_cubes() {
    for mut document in both_lenses() {
        document.look_along(2, false);
        land(&mut document);
        assert!(
            basis(&document.camera())
                .iter()
                .zip([DVec3::X, DVec3::NEG_Y, DVec3::Z])
                .all(|(axis, wanted)| axis.distance(wanted) < 1e-9)
        );
        for (id, start, edge) in CUBES {
            let position = seen(&document, start.map(|start| start as f64 + edge as f64 / 2.0));
            assert!(position.cmpgt(DVec2::ZERO).all() && position.cmplt(VIEW).all());
            assert_eq!(document.pick(document.view(), VIEW, position).hit.unwrap().segment.0, id.into());
        }
        document.select(vec![3]);
        document.fly_to_selection();
        land(&mut document);
        assert!(seen(&document, [6.0, 24.0, 8.0]).distance(VIEW / 2.0) < 1e-6);
        assert_eq!(id_at(document.cursor), 30);
        for axis in 0..3 {
            let view = document.slice_view(axis, VIEW.x / VIEW.y);
            let position = Projector { camera: view.camera, size: VIEW }
                .project(document.volume.world(DVec3::new(6.5, 24.5, 8.5)));
            assert_eq!(document.pick(view, VIEW, position.unwrap()).hit.unwrap().segment.0, 30);
        }
        document.focus(document.volume.world(DVec3::splat(3.0)));
        land(&mut document);
        assert!(seen(&document, [3.0; 3]).distance(VIEW / 2.0) < 1e-6);
        document.reset_camera();
        land(&mut document);
        assert!(document.camera().target.distance(document_of(cubes()).camera().target) < 1e-9);
    }
}

#[test]
fn dragged_faces_and_planes_land_under_the_pointer() {
    for mut document in both_lenses() {
        let (volume, lens) = (document.volume.clone(), projector(&document));
        let (geometry, bounds) = (volume.geometry(), [DVec3::splat(4.0), DVec3::splat(12.0)]);
        let top = Grip::Face { axis: 2, side: 1 };
        for (to, expected) in [(15.0, 15.0), (40.0, 16.0), (0.0, 5.0)] {
            let drag = [seen(&document, [8.0, 8.0, 12.0]), seen(&document, [8.0, 8.0, to])];
            assert_eq!(
                top.drag(bounds, geometry, &lens, drag),
                [bounds[0], DVec3::new(12.0, 12.0, expected)]
            );
        }
        let [low, high] = Grip::Centre.drag(bounds, geometry, &lens, [DVec2::ZERO, DVec2::new(0.0, -1e4)]);
        assert_eq!((high - low, high.z), (DVec3::splat(8.0), 16.0));

        let plane = ClipPlane { point: volume.centre(), normal: DVec3::X * 3.0 };
        let pushed = push_plane(
            plane,
            &lens,
            [seen(&document, [16.0, 16.0, 8.0]), seen(&document, [21.0, 16.0, 8.0])],
        );
        assert!(pushed.point.distance(volume.centre() + DVec3::X * 5.0) < 1e-6);
        assert_eq!(
            cross_section(geometry, &pushed)
                .iter()
                .filter(|corner| (corner.x - pushed.point.x).abs() < 1e-9)
                .count(),
            4
        );
        assert!(
            tilt_plane(plane, &lens, 80.0, [DVec2::ZERO, DVec2::new(0.0, -1e9)])
                .normal
                .distance(basis(&lens.camera)[1])
                < 1e-3
        );

        document.look_along(2, false);
        land(&mut document);
        let drawn = draw_box(
            geometry,
            &projector(&document),
            volume.world(DVec3::new(4.0, 6.0, 2.0)),
            seen(&document, [16.0, 10.0, 2.0]),
        );
        assert_eq!(drawn, [DVec3::new(4.0, 6.0, 2.0), DVec3::new(16.0, 10.0, 6.0)]);
    }
}
