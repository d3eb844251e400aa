//! Shadows and traced light, against closed forms.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use glam::{DVec3, UVec3, Vec3};
use mixgraph_reference::linear_from_srgb;
use mixgraph_render::Picture;
use mixgraph_scene::{Color, Filter, Light, Projection, Shading};

use crate::support::*;

const BLACK: Color = Color::opaque([0; 3]);

/// A white floor up to z = 4, and something above it.
fn floor_under(color: Color, has: impl Fn(UVec3) -> bool) -> Rig {
    let mut rig =
        Rig::new(Volume::new([128, 96, 56], |at| if at.z < 4 { 1 } else { 2 * u32::from(has(at)) }));
    rig.recolor(&[HIDDEN, WHITE, color]);
    rig
}

/// It is 40 wide each way, 4 thick, and has its middle above (32, 48).
fn plate(height: u32) -> impl Fn(UVec3) -> bool {
    move |at| (12..52).contains(&at.x) && (28..68).contains(&at.y) && (4 + height..8 + height).contains(&at.z)
}

/// The floor from just above it, with a pixel for each voxel.
fn draw_floor(rig: &mut Rig, filter: Filter, shading: Shading, light: Light) -> Picture {
    let target = rig.volume.centre().with_z(0.0);
    let mut view = plain(target + 9.0 * DVec3::Z, target, Projection::Orthographic { height: 96.0 });
    (view.filter, view.shading, view.light) = (filter, shading, light);
    view.samples = if shading == Shading::Traced { 64 } else { 1 };
    rig.draw(&view, [128, 96])
}

/// The mean of a channel around the floor's point (x, 48).
fn around(picture: &Picture, x: u32, channel: usize) -> f64 {
    let pixels = (0..8).map(|index| pixel(picture, x - 1 + index % 2, 46 + index / 2));
    pixels.map(|pixel| linear_from_srgb(pixel[channel])).sum::<f64>() / 8.0
}

fn light(ambient: f32, diffuse: f32, spread: f32) -> Light {
    let mut light = sun(Vec3::new(-1.0, 0.0, 1.0));
    (light.ambient, light.diffuse, light.spread) = (ambient, diffuse, spread);
    light
}

#[test]
fn full_shading_has_shadows_as_dark_as_traced_ones() {
    let lit = 0.2 + 0.8 * FRAC_1_SQRT_2;
    let rod = |at: UVec3, height: u32| {
        (f64::from(at.x) - 31.5).hypot(f64::from(at.z) - f64::from(height) - 6.5) < 3.0
    };
    // A label above 1 has a bit for each of the four shapes that its voxels are in.
    let mut rig = Rig::new(Volume::new([128, 96, 56], |at| {
        let shapes = [plate(10)(at), rod(at, 10), plate(40)(at), rod(at, 40)];
        u32::from(at.z < 4) + (0..4).map(|shape| u32::from(shapes[shape]) << (shape + 1)).sum::<u32>()
    }));
    for (height, bits) in [(10, [2, 4]), (40, [8, 16])] {
        for (name, bit, most) in [("plate", bits[0], 0.3), ("rod", bits[1], 0.33)] {
            let color = |label| {
                if label == 1 {
                    WHITE
                } else if label & bit != 0 {
                    BLACK
                } else {
                    HIDDEN
                }
            };
            rig.recolor(&(0..32).map(color).collect::<Vec<_>>());
            let shadow = 35 + height;
            let traced = around(
                &draw_floor(&mut rig, Filter::Linear, Shading::Traced, light(0.2, 0.8, 0.0)),
                shadow,
                0,
            );
            for filter in [Filter::Linear, Filter::Nearest] {
                let picture = draw_floor(&mut rig, filter, Shading::Full, light(0.2, 0.8, 0.0));
                let (dark, open) = (around(&picture, shadow, 0), around(&picture, 120, 0));
                println!(
                    "{name} at {height}, {filter:?}: {:.3}, and traced {:.3}",
                    dark / open,
                    traced / lit
                );
                assert!(
                    (open - lit).abs() < 0.03 && dark / open <= most,
                    "{name} at {height}: {dark} of {open}"
                );
                // What is left is ambient light, of which cones find too much under a low roof.
                assert!((dark - traced).abs() < 0.12, "{name} at {height}: {dark}, and traced {traced}");
            }
        }
    }
}

#[test]
fn white_things_vanish_in_a_white_furnace() {
    let mut rig = Rig::new(Volume::cells([48, 40, 36], 40, 8));
    rig.recolor(&[[WHITE, HIDDEN]; 20].concat());
    for filter in [Filter::Nearest, Filter::Linear] {
        let mut view = rig.volume.seen_from([1.0, 0.6, 0.5]);
        (view.filter, view.shading, view.samples, view.light) =
            (filter, Shading::Traced, 64, light(0.5, 0.0, 0.0));
        // It is half as bright as white.
        view.background = Color::opaque([188; 3]);
        let picture = rig.draw(&view, [48, 36]);
        assert_alike(&picture, &[188, 188, 188, 255].repeat(48 * 36), 1, 0);
    }
}

/// The share of the sky that a rectangle hides from a point of the floor below one of its corners. An edge may be negative.
fn form_factor(edges: [f64; 2], height: f64) -> f64 {
    let term = |a: f64, b: f64| a / a.hypot(height) * (b / a.hypot(height)).atan();
    (term(edges[0], edges[1]) + term(edges[1], edges[0])) / (2.0 * PI)
}

#[test]
fn a_red_plate_takes_its_share_of_the_sky_and_gives_back_the_red() {
    let mut rig = floor_under(Color::opaque([255, 0, 0]), plate(16));
    for filter in [Filter::Nearest, Filter::Linear] {
        let picture = draw_floor(&mut rig, filter, Shading::Traced, light(0.8, 0.0, 0.0));
        for x in [32, 40, 50] {
            let widths = [f64::from(x) - 12.0, 52.0 - f64::from(x)];
            let hidden: f64 = widths.iter().map(|&width| 2.0 * form_factor([width, 20.0], 16.0)).sum();
            let [red, green] = [0, 1].map(|channel| around(&picture, x, channel) / 0.8);
            assert!(
                (red - 1.0).abs() < 0.01 && (green - (1.0 - hidden)).abs() < 0.03,
                "{filter:?} at {x}: {red}, {green}, {hidden}"
            );
        }
        // Far from the plate the light hardly changes from pixel to pixel, so what does is noise.
        let steps = (70..120)
            .map(|x| f64::from(pixel(&picture, x, 48)[1]) - f64::from(pixel(&picture, x + 1, 48)[1]));
        let noise = (steps.map(|step| step * step).sum::<f64>() / 100.0).sqrt();
        assert!(noise < 2.5, "{noise}");
    }
}

#[test]
fn a_penumbra_follows_the_part_of_the_lights_disc_that_is_seen() {
    // A sheet that ends at x = 52, with its top 41 above the floor.
    let mut rig = floor_under(BLACK, |at| at.x < 52 && at.z == 44);
    let picture = draw_floor(&mut rig, Filter::Nearest, Shading::Traced, light(0.0, 1.0, 20.0));
    for x in [76, 84, 88, 92, 98, 104, 116] {
        let below_centre = 45_f64.to_radians() - (41.0 / (f64::from(x) - 52.0)).atan();
        let chord = (below_centre.sin() / 10_f64.to_radians().sin()).clamp(-1.0, 1.0);
        let seen = 0.5 + (chord.asin() + chord * (1.0 - chord * chord).sqrt()) / PI;
        let light = around(&picture, x, 0) / FRAC_1_SQRT_2;
        assert!((light - seen).abs() < 0.05, "at {x}: {light}, and not {seen}");
    }
}
