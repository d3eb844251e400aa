//! Light on shapes whose normals and shadows are known.

use glam::{DVec3, Vec3};
use mixgraph_render::Reach;
use mixgraph_scene::{ClipPlane, Filter, Light, Lod, Projection, Shading, View};

use crate::support::*;

/// From above, with two pixels per unit of length in a picture of 160².
fn from_above(volume: &Volume, shading: Shading, light: Light) -> View {
    let mut view =
        plain(volume.centre() + 200.0 * DVec3::Z, volume.centre(), Projection::Orthographic { height: 80.0 });
    (view.shading, view.filter, view.light) = (shading, Filter::Linear, light);
    view
}

fn ball(spacing: DVec3) -> Volume {
    let size = (80.0 / spacing).as_uvec3();
    let mut volume = Volume::new(size.into(), |place| {
        u32::from(((place.as_dvec3() + 0.5) * spacing - 40.0).length() < 32.0)
    });
    volume.geometry.spacing = spacing;
    volume
}

/// The mean difference from Lambert's law over the middle of the ball.
fn lambert_error(rig: &mut Rig, shading: Shading) -> f64 {
    let direction = Vec3::new(-0.5, 0.3, 0.8).normalize();
    rig.recolor(&[HIDDEN, WHITE]);
    let picture = rig.draw(&from_above(&rig.volume, shading, sun(direction)), [160, 160]);
    let errors: Vec<f64> = (0..160 * 160)
        .filter_map(|index| {
            let (x, y) = ((f64::from(index % 160) - 79.5) / 64.0, (79.5 - f64::from(index / 160)) / 64.0);
            let normal = DVec3::new(x, y, (1.0 - x * x - y * y).sqrt());
            (normal.z > 0.4).then(|| {
                (brightness(&picture, index % 160, index / 160) - normal.dot(direction.as_dvec3()).max(0.0))
                    .abs()
            })
        })
        .collect();
    errors.iter().sum::<f64>() / errors.len() as f64
}

#[test]
fn a_ball_is_lit_by_lamberts_law_whatever_the_spacing() {
    for (spacing, most) in [(DVec3::ONE, 0.03), (DVec3::new(1.0, 0.5, 2.0), 0.05)] {
        let mut rig = Rig::new(ball(spacing));
        for shading in [Shading::Local, Shading::Full] {
            let error = lambert_error(&mut rig, shading);
            assert!(error < most, "{shading:?} at {spacing}: {error}");
        }
    }
}

#[test]
fn a_cut_face_is_lit_by_its_planes_normal() {
    let mut rig = Rig::new(ball(DVec3::new(1.0, 1.0, 2.0)));
    rig.recolor(&[HIDDEN, WHITE]);
    let (normal, direction) = (DVec3::new(0.5, 0.2, 1.0).normalize(), Vec3::new(-0.5, 0.3, 0.8).normalize());
    let mut view = from_above(&rig.volume, Shading::Local, sun(direction));
    view.clip.planes.push(ClipPlane { point: rig.volume.centre(), normal });
    let picture = rig.draw(&view, [160, 160]);
    for (x, y) in [(80, 80), (50, 70), (100, 115)] {
        assert!((brightness(&picture, x, y) - normal.dot(direction.as_dvec3())).abs() < 0.01);
    }
}

/// A floor up to z = 8, and a wall on it between x = 20 and 30 that is 24 high.
fn wall() -> Rig {
    let mut rig = Rig::new(Volume::new([80, 80, 48], |place| {
        if place.z < 8 { 1 } else { 2 * u32::from((20..30).contains(&place.x) && place.z < 32) }
    }));
    rig.recolor(&[HIDDEN, WHITE, WHITE]);
    rig
}

#[test]
fn a_corner_is_darker_than_open_floor() {
    let mut rig = wall();
    let mut sky = sun(Vec3::Z);
    (sky.ambient, sky.diffuse) = (1.0, 0.0);
    let picture = rig.draw(&from_above(&rig.volume, Shading::Local, sky), [160, 160]);
    assert!(brightness(&picture, 150, 80) > 0.95);
    assert!(brightness(&picture, 63, 80) < 0.8);
}

#[test]
fn a_shadow_falls_away_from_the_light_and_follows_a_recolour() {
    let mut rig = wall();
    // At 45° the shadow reaches from x = 30 to 54.
    let view = from_above(&rig.volume, Shading::Full, sun(Vec3::new(-1.0, 0.0, 1.0)));
    let lit = 0.5_f64.sqrt();
    let picture = rig.draw(&view, [160, 160]);
    assert!(brightness(&picture, 2 * 40, 80) < 0.3 * lit);
    assert!(brightness(&picture, 2 * 76, 80) > 0.85 * lit && brightness(&picture, 2 * 8, 80) > 0.85 * lit);
    rig.recolor(&[HIDDEN, WHITE, HIDDEN]);
    assert!(brightness(&rig.draw(&view, [160, 160]), 2 * 40, 80) > 0.9 * lit);
}

fn with_normals(volume: Volume, reach: Reach) -> Rig {
    let mut graph = volume.graph(&Default::default());
    graph.build_normals(&Default::default(), &Default::default()).unwrap();
    Rig::with(volume, graph, reach)
}

#[test]
fn light_filtered_through_the_graph_of_normals_follows_lamberts_law() {
    let volume = ball(DVec3::ONE);
    for reach in [Reach::Bindings, Reach::LevelsByAddress, Reach::Addresses] {
        let mut rig = with_normals(volume.clone(), reach);
        let error = lambert_error(&mut rig, Shading::Normals);
        assert!(error < 0.04, "{error}");
    }
}

#[test]
fn coarse_levels_average_light_and_not_normals() {
    // Grooves whose sides lean 45° each way. Their mean normal faces the light, but each side gets cos 45° of it.
    let volume = Volume::new([128, 128, 64], |place| u32::from(place.z < 8 + (place.x % 32).abs_diff(16)));
    let mut rig = with_normals(volume, Reach::Bindings);
    rig.recolor(&[HIDDEN, WHITE]);
    let mut view = from_above(&rig.volume, Shading::Normals, sun(Vec3::Z));
    view.lod = Lod::Fixed(5);
    let light = brightness(&rig.draw(&view, [8, 8]), 4, 4);
    // The rounded ridges and valleys add a little.
    assert!((0.68..0.82).contains(&light), "{light}");
}
