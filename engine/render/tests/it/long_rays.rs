//! Rays that need more loop passes than lavapipe 22 runs in one dispatch.

use glam::DVec3;
use mixgraph_render::Stepping;
use mixgraph_scene::{Color, Filter, Projection, Shading};

use crate::support::*;

const LENGTH: u32 = 70_000;

fn rod() -> Rig {
    Rig::new(Volume::new(
        [LENGTH, 4, 4],
        |place| if place.x == LENGTH - 2 && place.y < 2 { 2 } else { place.x % 2 },
    ))
}

#[test]
fn a_ray_reaches_the_far_end_of_a_long_volume() {
    let mut rig = rod();
    let mut view = plain(
        DVec3::new(-5.0, 1.5, 1.5),
        DVec3::new(0.0, 1.5, 1.5),
        Projection::Orthographic { height: 4.0 },
    );
    let haze = |srgb| Color { srgb, alpha: 1e-5 };
    for colors in [
        [haze([255, 0, 0]), haze([0, 0, 255]), Color::opaque([0, 255, 0])],
        [HIDDEN, HIDDEN, Color::opaque([255, 200, 0])],
    ] {
        rig.recolor(&colors);
        rig.renderer.tuning.skipping = false;
        for (stepping, filter) in [
            (Stepping::Adaptive, Filter::Nearest),
            (Stepping::Fixed, Filter::Nearest),
            (Stepping::Adaptive, Filter::Linear),
        ] {
            (rig.renderer.tuning.stepping, view.filter) = (stepping, filter);
            let picture = rig.check(&view, [6, 4], 1, 0);
            assert!(passes_named(&picture, "resume rays") > 1);
        }
    }
}

#[test]
fn a_suspended_ray_keeps_its_colour_and_light_and_no_ray_starts_over() {
    // A ball of glass, a long gap, and an opaque end.
    let mut rig = Rig::new(Volume::new([LENGTH, 12, 12], |place| {
        if place.x > LENGTH - 9 {
            2
        } else {
            u32::from(place.as_dvec3().distance(DVec3::new(9.0, 5.5, 5.5)) < 5.0)
        }
    }));
    let glass = Color { srgb: [255, 0, 0], alpha: 0.1 };
    rig.recolor(&[HIDDEN, glass, Color::opaque([0, 255, 0])]);
    rig.renderer.tuning.counting = true;
    let (eye, target) = (DVec3::new(-5.0, 5.5, 5.5), DVec3::new(0.0, 5.5, 5.5));
    let mut view = plain(eye, target, Projection::Orthographic { height: 10.0 });
    (view.filter, view.samples) = (Filter::Linear, 5);
    let unlit = rig.draw(&view, [6, 6]);
    view.shading = Shading::Local;
    let leapt = rig.draw(&view, [6, 6]);
    assert!(pixel(&leapt, 4, 4)[0] > 0 && pixel(&leapt, 4, 4)[0] + 10 < pixel(&unlit, 4, 4)[0]);

    rig.renderer.tuning.skipping = false;
    let walked = rig.draw(&view, [6, 6]);
    assert_alike(&walked, &leapt.rgba, 1, 0);
    // Rays waited for later submissions, and yet each was cast once.
    assert!(passes_named(&walked, "report") > 2 * passes_named(&leapt, "report"));
    assert_eq!((passes_named(&walked, "march rays"), walked.stats.rays), (5, 5 * 36));
}

#[test]
fn a_ray_through_thousands_of_lit_surfaces_ends_with_the_right_opacity() {
    let mut rig = Rig::new(Volume::new([4000, 4, 4], |place| u32::from(place.x % 4 == 0)));
    rig.recolor(&[HIDDEN, Color { srgb: [255; 3], alpha: 0.003 }]);
    let mut view = plain(
        DVec3::new(-5.0, 1.5, 1.5),
        DVec3::new(0.0, 1.5, 1.5),
        Projection::Orthographic { height: 4.0 },
    );
    (view.shading, view.background) = (Shading::Full, HIDDEN);
    let expected = (255.0 * (1.0 - 0.997_f64.powi(1000))).round() as u8;
    assert!(rig.draw(&view, [4, 4]).rgba.chunks(4).all(|pixel| pixel[3] == expected));
}
