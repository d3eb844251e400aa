//! The shell of glass.

use glam::{DVec2, DVec3};
use mixgraph_render::pick;
use mixgraph_scene::{Axis, Color, Lod, Projection, Slice, View};
use mixgraph_volume::SegmentId;

use crate::support::*;

const GLASS: Color = Color::glass([200, 200, 255]);
const RED: Color = Color::opaque([200, 30, 30]);
const SIZE: [u32; 2] = [128, 128];

/// Balls within each other: 3 to a radius of 6, then 2 to 16, then 1 to 26. Two pixels are a voxel.
fn onion() -> (Rig, View) {
    let rig = Rig::new(Volume::new([64; 3], |at| {
        let distance = (at.as_dvec3() - 31.5).length();
        [26.0, 16.0, 6.0].into_iter().filter(|&radius| distance < radius).count() as u32
    }));
    let centre = rig.volume.centre();
    let mut view =
        by_default(&plain(centre + 99.0 * DVec3::Z, centre, Projection::Orthographic { height: 64.0 }));
    view.background = Color::opaque([0; 3]).with_alpha(0.0);
    (rig, view)
}

#[test]
fn glass_is_clear_face_on_and_has_a_rim_a_highlight_and_nothing_inside() {
    let (mut rig, view) = onion();
    rig.recolor(&[HIDDEN, GLASS, GLASS, GLASS]);
    let full = rig.draw(&view, SIZE);
    let opacity = |x, y| f64::from(pixel(&full, x, y)[3]) / 255.0;
    assert!((0.01..0.08).contains(&opacity(70, 70)), "{}", opacity(70, 70));
    assert!(opacity(115, 64) > 0.3 && opacity(120, 64) == 0.0, "{}", opacity(115, 64));
    let mirror = ((view.light.direction.normalize() + glam::Vec3::Z).normalize() * 52.0).round();
    assert!(opacity((64.0 + mirror.x) as u32, (64.0 - mirror.y) as u32) > 0.25);

    rig.recolor(&[HIDDEN, GLASS, HIDDEN, GLASS]);
    assert_alike(&rig.draw(&view, SIZE), &full.rgba, 1, 0);
}

#[test]
fn glass_hardly_changes_what_is_in_it_and_is_hidden_behind_what_is_opaque() {
    let (mut rig, mut view) = onion();
    view.background = Color::opaque([0; 3]);
    let mut draw = |colors: [Color; 4]| {
        rig.recolor(&colors);
        rig.draw(&view, SIZE)
    };
    let (bare, glazed) = (draw([HIDDEN, HIDDEN, HIDDEN, RED]), draw([HIDDEN, GLASS, GLASS, RED]));
    assert!((brightness(&bare, 66, 66) - brightness(&glazed, 66, 66)).abs() < 0.01);
    assert!(pixel(&bare, 100, 64)[2] == 0 && pixel(&glazed, 100, 64)[2] > 10);
    assert_eq!(
        pixel(&draw([HIDDEN, RED, GLASS, GLASS]), 70, 70),
        pixel(&draw([HIDDEN, RED, HIDDEN, HIDDEN]), 70, 70)
    );

    // Haze and glass together: both show, and neither hides the other.
    let haze = Color { srgb: [0, 255, 0], alpha: 0.01 };
    let (hazy, both) = (draw([HIDDEN, HIDDEN, haze, RED]), draw([HIDDEN, GLASS, haze, RED]));
    assert_eq!(pixel(&both, 100, 64), pixel(&glazed, 100, 64));
    assert!(pixel(&hazy, 84, 64)[1] > 80 && pixel(&both, 84, 64)[1].abs_diff(pixel(&hazy, 84, 64)[1]) < 8);
}

#[test]
fn a_click_goes_through_glass_unless_there_is_nothing_else() {
    let (mut rig, view) = onion();
    rig.recolor(&[HIDDEN, GLASS, GLASS, RED]);
    let picked = |x| pick(&rig.graph, &rig.source_colors(), &view, SIZE, DVec2::new(x, 64.0)).unwrap();
    assert_eq!(
        [64.0, 84.0, 125.0].map(|x| picked(x).map(|hit| hit.segment)),
        [Some(SegmentId(3)), Some(SegmentId(1)), None]
    );
}

#[test]
fn glass_alone_is_faint_in_a_slice() {
    let (mut rig, mut view) = onion();
    (view.slice, view.lod) = (Some(Slice { axis: Axis::Z, index: 32 }), Lod::Fixed(0));
    rig.recolor(&[HIDDEN, GLASS, WHITE.with_alpha(0.003), RED.with_alpha(0.3)]);
    let picture = rig.draw(&view, SIZE);
    assert!(matches!([64, 84, 104].map(|x| pixel(&picture, x, 64)[3]), [255, 255, 25..=26]));
}

#[test]
fn a_highlighted_segment_within_the_shell_gets_its_line() {
    let (mut rig, view) = onion();
    rig.outline(&[HIDDEN, GLASS, GLASS, GLASS], 3);
    let picture = rig.draw(&view, SIZE);
    assert!((75..81).any(|x| pixel(&picture, x, 64).iter().all(|&channel| channel > 200)));
}
