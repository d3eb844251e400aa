//! Faint matter, which is drawn apart from the rest.

use glam::DVec3;
use mixgraph_reference::{Difference, linear_from_srgb};
use mixgraph_scene::{Color, Lod, Projection, Shading};

use crate::support::*;

/// Cells with a hidden gap of one voxel between them, as membranes leave in a segmentation.
fn tissue() -> Volume {
    let cells = Volume::cells([96, 96, 96], 60, 1);
    let label =
        |place: glam::UVec3| cells.labels[place.min([95; 3].into()).dot([1, 96, 96 * 96].into()) as usize];
    Volume::new([96; 3], |place| {
        if glam::UVec3::AXES.iter().all(|&axis| label(place + axis) == label(place)) {
            label(place)
        } else {
            60
        }
    })
}

#[test]
fn haze_around_solid_matter_matches_the_reference_from_outside_and_inside() {
    let mut rig = Rig::new(Volume::cells([90, 80, 70], 120, 2));
    let outside = rig.volume.seen_from([1.0, 0.6, 0.5]);
    let inside = plain(DVec3::new(9.3, 11.1, 14.8), rig.volume.centre(), outside.camera.projection);
    let mut ghost = [0.003; 17];
    (ghost[5], ghost[9], ghost[12]) = (1.0, 0.0, 0.2);
    for alphas in [&ghost[..], &[0.02]] {
        rig.recolor(&colors(120, alphas));
        for mut view in [&outside, &inside].map(by_default) {
            view.shading = Shading::None;
            let picture = rig.draw(&view, [240, 180]);
            view.lod = Lod::Fixed(0);
            let (expected, [r, g, b]) = (rig.reference(&view, [240, 180], 1), view.background.srgb);
            let psnr = Difference::where_covered(&picture.rgba, &expected, [r, g, b, 255]).psnr;
            assert!(passes_named(&picture, "haze") > 0 && psnr > 35.0, "{alphas:?}: {psnr}");
        }
    }
}

#[test]
fn a_thread_of_one_voxel_in_haze_is_one_pixel_wide_and_has_no_halo() {
    let is_thread = |x: u32, y: u32| x == 21 || x + y == 70;
    let mut rig =
        Rig::new(Volume::new([64, 64, 100], |place| u32::from(place.z == 59 && is_thread(place.x, place.y))));
    rig.recolor(&[Color { srgb: [0, 0, 255], alpha: 0.01 }, Color::opaque([255, 0, 0])]);
    let centre = rig.volume.centre();
    let mut view =
        by_default(&plain(centre + 200.0 * DVec3::Z, centre, Projection::Orthographic { height: 64.0 }));
    (view.shading, view.background) = (Shading::None, Color::opaque([0; 3]));
    let picture = rig.draw(&view, [64, 64]);
    for (x, y) in (0..64 * 64).map(|index| (index % 64, index / 64)) {
        let [red, _, blue, _] = pixel(&picture, x, 63 - y).map(linear_from_srgb);
        let clear = 0.99_f64.powi(if is_thread(x, y) { 40 } else { 100 });
        let expected_red = if is_thread(x, y) { clear } else { 0.0 };
        assert!(
            (red - expected_red).abs() < 0.02 && (blue - (1.0 - clear)).abs() < 0.02,
            "{x}, {y}: {red}, {blue}"
        );
    }
}

#[test]
fn light_dims_faint_matter_evenly_whatever_gaps_it_has() {
    let mut rig = Rig::new(tissue());
    let mut faint = vec![Color { srgb: [255; 3], alpha: 0.003 }; 60];
    faint.push(HIDDEN);
    rig.recolor(&faint);
    let mut view = by_default(&rig.volume.seen_from([1.0, 0.6, 0.5]));
    view.background = Color::opaque([0; 3]);
    // A fixed level takes the path of solid matter.
    for lod in [Lod::Auto { bias: 0.0 }, Lod::Fixed(0)] {
        let [unlit, lit] = [Shading::None, Shading::Local].map(|shading| {
            (view.shading, view.lod) = (shading, lod);
            rig.draw(&view, SIZE)
        });
        let pairs = lit.rgba.iter().zip(&unlit.rgba).step_by(4).filter(|(_, unlit)| **unlit > 80);
        let ratios: Vec<f64> =
            pairs.map(|(&lit, &unlit)| linear_from_srgb(lit) / linear_from_srgb(unlit)).collect();
        let [least, most] = [f64::min, f64::max].map(|pick| ratios.iter().copied().reduce(pick).unwrap());
        assert!(ratios.len() > 1000 && most - least < 0.06, "{lod:?}: {least} to {most}");
    }
}
