//! The smooth filter, and the relief of touching segments, on shapes whose outlines and normals are known.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3, IVec3, Vec3};
use mixgraph_render::Picture;
use mixgraph_scene::{Color, Filter, Projection, Shading, View};

use crate::support::*;

/// Pixels along each edge.
const EDGE: u32 = 320;

/// An orthographic picture of what is around `target`, `height` wide, on black.
fn facing(target: DVec3, side: DVec3, height: f64) -> View {
    let mut view = plain(target + 300.0 * side.normalize(), target, Projection::Orthographic { height });
    (view.filter, view.background) = (Filter::Smooth, Color::opaque([0; 3]));
    view
}

/// Where a point of the world is in the picture, from -0.5 to 0.5.
fn place_of(view: &View, point: DVec3) -> DVec2 {
    let ([right, up, _], offset) = (view.camera.basis().unwrap(), point - view.camera.target);
    DVec2::new(offset.dot(right), -offset.dot(up)) / view.camera.pixel_length(1)
}

fn is_covered(picture: &Picture, place: DVec2) -> bool {
    let at = ((place + 0.5) * f64::from(EDGE)).as_uvec2();
    pixel(picture, at.x, at.y)[0] > 0
}

/// Shapes side by side along x, each in a cube of this edge.
const CUBE: u32 = 36;

/// `has` is given a shape's number and a voxel of its cube.
fn shapes(count: usize, spacing: DVec3, has: impl Fn(usize, IVec3) -> bool) -> Rig {
    let mut volume = Volume::new([CUBE * count as u32, CUBE, CUBE], |at| {
        let shape = at.x / CUBE;
        if has(shape as usize, (at % CUBE).as_ivec3()) { shape + 1 } else { 0 }
    });
    volume.geometry.spacing = spacing;
    Rig::new(volume)
}

/// Shows one of them alone, and returns where a point of its cube is.
fn show(rig: &mut Rig, shape: usize, point: DVec3) -> DVec3 {
    let labels = 0..rig.graph.segments().len();
    rig.recolor(&labels.map(|label| if label == shape + 1 { WHITE } else { HIDDEN }).collect::<Vec<_>>());
    (point + DVec3::X * f64::from(CUBE) * shape as f64) * rig.volume.geometry.spacing
}

const SIDES: [DVec3; 4] =
    [DVec3::Z, DVec3::new(1.0, 1.0, 0.1), DVec3::new(1.0, 0.9, 1.1), DVec3::new(0.3, -1.0, 0.55)];

#[test]
fn a_ball_has_a_round_outline_of_its_own_size() {
    let centres = [DVec3::splat(15.5), DVec3::splat(16.0), DVec3::new(15.3, 16.2, 15.9)];
    let mut rig = shapes(3, DVec3::ONE, |shape, at| at.as_dvec3().distance(centres[shape]) <= 10.0);
    for (shape, centre) in centres.into_iter().enumerate() {
        let centre = show(&mut rig, shape, centre);
        for side in SIDES {
            let picture = rig.draw(&facing(centre, side, 22.0), [2 * EDGE; 2]);
            let radius = |step: u32| {
                let along = DVec2::from_angle(TAU * f64::from(step) / 360.0) * f64::from(2 * EDGE) / 22.0;
                let at = |radius: f64| (along * radius + f64::from(EDGE)).as_uvec2();
                let radii = (0..200).map(|step| 9.0 + f64::from(step) / 100.0).map(at);
                9.0 + radii.filter(|at| pixel(&picture, at.x, at.y)[0] > 0).count() as f64 / 100.0
            };
            let radii: Vec<f64> = (0..360).map(radius).collect();
            let mean = radii.iter().sum::<f64>() / 360.0;
            let waver = (radii.iter().map(|radius| (radius - mean).powi(2)).sum::<f64>() / 360.0).sqrt();
            println!("{centre} from {side}: {mean:.3} ± {waver:.3}");
            // Seen along a layer of voxels, the ball's flat caps are on its outline.
            let most = if side.abs().min_element() > 0.2 { 0.09 } else { 0.16 };
            assert!((mean - 10.0).abs() <= 0.15 && waver <= most, "{centre} from {side}: {mean} ± {waver}");
        }
    }
}

#[test]
fn a_lone_voxel_stays_and_threads_and_sheets_stay_whole() {
    let centre = IVec3::new(17, 18, 19);
    let threads = [IVec3::X, IVec3::Z, IVec3::new(1, 1, 0), IVec3::new(0, 1, 1), IVec3::ONE];
    // Each has one voxel in every column along the axis of its normal's 4.
    let sheets =
        [[0, 0, 4], [4, 0, 0], [1, 0, 4], [3, 1, 4], [4, 4, 0], [4, 4, 4], [4, 2, 1]].map(IVec3::from);
    for spacing in [DVec3::ONE, DVec3::new(1.0, 1.0, 7.0)] {
        let mut rig = shapes(13, spacing, |shape, at| match shape {
            0 => at == centre,
            1..6 => (at - centre).cross(threads[shape - 1]) == IVec3::ZERO,
            _ => (0..4).contains(&(at - centre).dot(sheets[shape - 6])),
        });
        let target = show(&mut rig, 0, centre.as_dvec3());
        let picture = rig.draw(&facing(target, DVec3::Z, 4.0), [EDGE; 2]);
        let area = picture.rgba.chunks(4).filter(|pixel| pixel[0] > 0).count() as f64 * 16.0
            / f64::from(EDGE * EDGE);
        println!("a lone voxel at {spacing} covers {area:.2}");
        assert!((0.4..2.0).contains(&area), "{area}");

        for (shape, step) in (1..).zip(threads) {
            let (target, way) = (show(&mut rig, shape, centre.as_dvec3()), step.as_dvec3() * spacing);
            for side in SIDES {
                let view = facing(target, side, 8.0 * way.length());
                let picture = rig.draw(&view, [EDGE; 2]);
                let mut line = (-60..=60).map(|at| place_of(&view, target + way * f64::from(at) / 20.0));
                assert!(
                    line.all(|place| is_covered(&picture, place)),
                    "thread along {step} at {spacing} from {side}"
                );
            }
        }
        for (shape, normal) in (6..).zip(sheets) {
            let target = show(&mut rig, shape, centre.as_dvec3());
            for lean in SIDES {
                let side = (normal.as_dvec3() / spacing).normalize() + 0.4 * lean.normalize();
                let picture = rig.draw(&facing(target, side, 10.0), [EDGE; 2]);
                let holes = picture.rgba.chunks(4).filter(|pixel| pixel[0] == 0).count();
                assert_eq!(holes, 0, "sheet across {normal} at {spacing} from {side}");
            }
        }
    }
}

/// The mean difference from Lambert's law on two balls of one colour that overlap, seen from the side: over their middles, and
/// beside the crease between them.
fn lambert_errors(spacing: DVec3, radius: f64) -> [f64; 2] {
    let centres = [-0.75, 0.75].map(|x| DVec3::new(2.0 + x, 1.2, 1.2) * radius);
    let size = (DVec3::new(4.0, 2.4, 2.4) * radius / spacing).as_uvec3();
    let mut volume = Volume::new(size.into(), |at| {
        let [first, second] = centres.map(|centre| centre.distance(at.as_dvec3() * spacing));
        if first.min(second) > radius { 0 } else { 1 + u32::from(second < first) }
    });
    volume.geometry.spacing = spacing;
    let (mut rig, direction) = (Rig::new(volume), Vec3::new(-0.5, 0.3, 0.8).normalize());
    rig.recolor(&[HIDDEN, WHITE, WHITE]);
    let mut view = facing(centres[0].midpoint(centres[1]), DVec3::NEG_Y, 4.0 * radius);
    (view.shading, view.light) = (Shading::Local, sun(direction));
    let picture = rig.draw(&view, [EDGE; 2]);
    [0.3..2.0, 0.02..0.15].map(|from_crease| {
        let errors: Vec<f64> = (0..EDGE * EDGE)
            .filter_map(|index| {
                let [x, y] = [index % EDGE, index / EDGE]
                    .map(|at| (f64::from(at) + 0.5) / f64::from(EDGE) * 4.0 - 2.0);
                let own = x - 0.75 * x.signum();
                let normal = DVec3::new(own, -y, (1.0 - own * own - y * y).sqrt());
                let expected = normal.dot(direction.as_dvec3()).max(0.0);
                (normal.z > 0.4 && from_crease.contains(&x.abs()))
                    .then(|| (brightness(&picture, index % EDGE, index / EDGE) - expected).abs())
            })
            .collect();
        errors.iter().sum::<f64>() / errors.len() as f64
    })
}

#[test]
fn touching_balls_are_lit_by_their_own_normals_even_in_thick_slices() {
    for (spacing, radius) in [(DVec3::ONE, 12.0), (DVec3::new(1.0, 1.0, 7.0), 50.0)] {
        // Normals of the two together would face the camera at the crease, and be wrong by about 0.3.
        let [middle, crease] = lambert_errors(spacing, radius);
        assert!(middle < 0.04 && crease < 0.16, "{spacing}: {middle} and {crease}");
    }
}

#[test]
fn a_rib_stands_out_from_what_it_lies_in_with_the_linear_filter_too() {
    // Its top is level with the floor's, so opacity alone shows nothing of it.
    let mut rig = Rig::new(Volume::new([32, 32, 16], |at| match at.z {
        8.. => 0,
        4.. if (13..19).contains(&at.x) => 2,
        _ => 1,
    }));
    rig.recolor(&[HIDDEN, Color::opaque([200, 40, 40]), WHITE]);
    for filter in [Filter::Linear, Filter::Smooth] {
        let mut view = facing(rig.volume.centre(), DVec3::Z, 32.0);
        (view.filter, view.shading, view.light) = (filter, Shading::Local, sun(Vec3::new(-1.0, 0.0, 1.0)));
        let picture = rig.draw(&view, [EDGE; 2]);
        let [towards, away] = [138, 182].map(|x| brightness(&picture, x, 160));
        assert!(towards > away + 0.2, "{filter:?}: {towards} and {away}");
    }
}

#[test]
fn a_translucent_slab_lets_through_what_its_thickness_does() {
    let mut rig = Rig::new(Volume::new([16, 16, 24], |at| [0, 1, 0, 2][at.z as usize / 6]));
    rig.recolor(&[HIDDEN, WHITE, Color { srgb: [0; 3], alpha: 0.2 }]);
    let picture = rig.draw(&facing(rig.volume.centre(), DVec3::Z, 8.0), [8; 2]);
    let light = brightness(&picture, 4, 4);
    assert!((light - 0.8_f64.powi(6)).abs() < 0.01, "{light}");
}

#[test]
fn skipping_changes_no_smooth_surface() {
    let mut rig = Rig::new(Volume::cells([90, 70, 60], 80, 4));
    rig.recolor(&colors(80, &[1.0, 0.0, 0.0, 0.0, 0.0, 0.0]));
    let mut view = rig.volume.seen_from([1.0, 0.6, 0.4]);
    view.filter = Filter::Smooth;
    let leaping = rig.draw(&view, [240, 180]);
    rig.renderer.tuning.skipping = false;
    assert_alike(&leaping, &rig.draw(&view, [240, 180]).rgba, 1, 4);
}
