//! Scenes whose pixels are known without any ray caster.

use glam::DVec3;
use mixgraph_reference::{linear_from_srgb, srgb_from_linear};
use mixgraph_render::Stepping;
use mixgraph_scene::{Axis, Color, Filter, Lod, Projection, Slice};

use crate::support::*;

#[test]
fn a_slab_transmits_by_its_thickness_in_shortest_edges() {
    let mut volume = Volume::new([64, 64, 8], |_| 0);
    volume.geometry.spacing = DVec3::new(2.0, 3.0, 5.0);
    let mut rig = Rig::new(volume);
    rig.recolor(&[Color { srgb: [0; 3], alpha: 0.05 }]);
    for tilt in [0.0_f64, 0.7] {
        let centre = rig.volume.centre();
        let mut view = plain(
            centre + 300.0 * DVec3::new(0.0, tilt.sin(), tilt.cos()),
            centre,
            Projection::Orthographic { height: 20.0 },
        );
        view.background = Color::opaque([255; 3]);
        let expected = srgb_from_linear(0.95_f64.powf(8.0 * 5.0 / 2.0 / tilt.cos()));
        for (stepping, filter) in [
            (Stepping::Adaptive, Filter::Nearest),
            (Stepping::Fixed, Filter::Nearest),
            (Stepping::Scaled, Filter::Linear),
        ] {
            for level in [0, 2, 40] {
                (rig.renderer.tuning.stepping, view.filter, view.lod) = (stepping, filter, Lod::Fixed(level));
                assert_alike(&rig.draw(&view, [9, 9]), &[expected, expected, expected, 255].repeat(81), 1, 0);
            }
        }
    }
}

#[test]
fn every_channel_value_of_an_opaque_segment_comes_out_exactly() {
    let mut rig = Rig::new(Volume::new([256, 1, 1], |place| place.x));
    let colors: Vec<_> = (0..=255).map(|value| Color::opaque([value, 255 - value, value / 2])).collect();
    rig.recolor(&colors);
    let centre = rig.volume.centre();
    let picture =
        rig.draw(&plain(centre + DVec3::Z, centre, Projection::Orthographic { height: 1.0 }), [256, 1]);
    let expected: Vec<u8> = colors.iter().flat_map(|color| color.srgb.into_iter().chain([255])).collect();
    assert_alike(&picture, &expected, 0, 0);
}

#[test]
fn colours_mix_in_linear_light_and_hidden_ones_tint_nothing() {
    let mut rig = Rig::new(Volume::new([2, 2, 2], |place| place.x));
    let centre = rig.volume.centre();
    let mut view = plain(centre + 9.0 * DVec3::Z, centre, Projection::Orthographic { height: 0.5 });
    view.background = Color::opaque([0; 3]);
    for (filter, level) in [(Filter::Nearest, 1), (Filter::Linear, 0)] {
        (view.filter, view.lod) = (filter, Lod::Fixed(level));
        rig.recolor(&[Color::opaque([255, 0, 0]), Color::opaque([0, 0, 100])]);
        let blue = srgb_from_linear(linear_from_srgb(100) / 2.0);
        assert_eq!(pixel(&rig.draw(&view, [1, 1]), 0, 0), [188, 0, blue, 255]);
        rig.recolor(&[Color::opaque([255, 0, 0]), HIDDEN]);
        assert_eq!(pixel(&rig.draw(&view, [1, 1]), 0, 0), [srgb_from_linear(0.75), 0, 0, 255]);
    }
}

#[test]
fn an_opaque_sheet_one_voxel_thick_lets_no_light_through() {
    let mut rig = Rig::new(Volume::new([60, 60, 20], |place| u32::from(place.z == 9)));
    rig.recolor(&[HIDDEN, Color::opaque([10, 20, 200])]);
    let centre = rig.volume.centre();
    let mut view =
        plain(centre + DVec3::new(20.0, 13.0, 60.0), centre, Projection::Perspective { fov_degrees: 20.0 });
    (view.filter, view.samples, view.background) = (Filter::Linear, 5, Color::opaque([255; 3]));
    assert_alike(&rig.draw(&view, [32, 32]), &[10, 20, 200, 255].repeat(32 * 32), 0, 0);
}

#[test]
fn what_a_clip_box_removes_does_not_tint_its_face() {
    let mut rig = Rig::new(Volume::new([8, 8, 8], |place| u32::from(place.z < 5)));
    rig.recolor(&[Color::opaque([255, 0, 0]), Color::opaque([10, 20, 200])]);
    let centre = rig.volume.centre();
    let mut view = plain(centre + 50.0 * DVec3::Z, centre, Projection::Orthographic { height: 6.0 });
    (view.filter, view.samples) = (Filter::Linear, 4);
    view.clip.bounds = Some([DVec3::ZERO, DVec3::new(8.0, 8.0, 5.0)]);
    assert_alike(&rig.draw(&view, [5, 5]), &[10, 20, 200, 255].repeat(25), 0, 0);
}

#[test]
fn a_slice_shows_its_voxels_opaque_at_any_level() {
    let label = |x: u32, y: u32, z: u32| (x / 2 + 3 * (y / 2) + z / 2) % 5;
    let mut rig = Rig::new(Volume::new([12, 10, 8], |place| label(place.x, place.y, place.z)));
    let colors = colors(5, &[0.01, 1.0, 0.0]);
    rig.recolor(&colors);
    let centre = rig.volume.centre();
    let mut view = plain(centre + 50.0 * DVec3::Z, centre, Projection::Orthographic { height: 10.0 });
    for (index, level) in [(0, 0), (5, 0), (7, 1)] {
        (view.slice, view.lod) = (Some(Slice { axis: Axis::Z, index }), Lod::Fixed(level));
        let shown = |place: u32| {
            Some(colors[label(place % 12, 9 - place / 12, index as u32) as usize])
                .filter(|color| color.alpha > 0.0)
        };
        let expected: Vec<u8> = (0..120)
            .flat_map(|place| shown(place).unwrap_or(view.background).srgb.into_iter().chain([255]))
            .collect();
        assert_alike(&rig.draw(&view, [12, 10]), &expected, 0, 0);
    }
}

#[test]
fn a_picture_that_misses_the_volume_counts_no_ray() {
    let mut rig = Rig::new(Volume::new([8; 3], |_| 0));
    rig.recolor(&colors(1, &[1.0]));
    rig.renderer.tuning.counting = true;
    let mut view = rig.volume.seen_from([1.0, 0.6, 0.5]);
    assert!(rig.draw(&view, SIZE).stats.rays > 0);
    view.camera.target = 2.0 * view.camera.eye - view.camera.target;
    assert_eq!(rig.draw(&view, SIZE).stats.rays, 0);
}
