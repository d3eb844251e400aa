//! Leaping over hidden space changes no pixel, and saves fetches.

use glam::{DVec3, UVec3};
use mixgraph_render::Stepping;
use mixgraph_scene::{Color, Filter, Lod, Projection, Shading};

use crate::support::*;

#[test]
fn skipping_changes_no_pixel() {
    let mut rig = Rig::new(Volume::cells([101, 83, 77], 300, 1));
    rig.renderer.tuning.counting = true;
    let mut alphas = [0.0; 23];
    (alphas[3], alphas[11]) = (1.0, 0.06);
    rig.recolor(&colors(300, &alphas));
    let mut view = rig.volume.seen_from([-1.0, 0.7, 0.6]);
    for (stepping, filter, shading) in [
        (Stepping::Adaptive, Filter::Nearest, Shading::None),
        (Stepping::Adaptive, Filter::Nearest, Shading::Local),
        (Stepping::Fixed, Filter::Nearest, Shading::None),
        (Stepping::Adaptive, Filter::Linear, Shading::Local),
    ] {
        for lod in [Lod::Fixed(0), Lod::Fixed(2), Lod::Auto { bias: 0.0 }, Lod::Auto { bias: 1.5 }] {
            (rig.renderer.tuning.stepping, view.filter, view.shading, view.lod) =
                (stepping, filter, shading, lod);
            let [walked, leapt] = [false, true].map(|skipping| {
                rig.renderer.tuning.skipping = skipping;
                rig.draw(&view, SIZE)
            });
            assert_alike(&leapt, &walked.rgba, 0, 0);
            assert!(
                lod != Lod::Fixed(0) || leapt.stats.fetches < walked.stats.fetches,
                "{stepping:?} {filter:?}"
            );
        }
    }
}

#[test]
fn masks_and_beams_change_no_pixel_of_a_close_view() {
    let mut random = fastrand::Rng::with_seed(2);
    let cells = Volume::cells([70, 61, 53], 90, 1);
    // Lone voxels are the easiest to miss.
    let labels = cells.labels.iter().map(|&label| if random.u32(..900) == 0 { 0 } else { label }).collect();
    let mut rig = Rig::new(Volume { labels, ..cells });
    rig.recolor(&colors(90, &[1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]));
    let outside = rig.volume.seen_from([-1.0, 0.7, 0.6]);
    let inside = plain(DVec3::new(60.3, 11.1, 14.8), rig.volume.centre(), outside.camera.projection);
    for (index, mut view) in [&outside, &inside, &outside].map(by_default).into_iter().enumerate() {
        view.clip.bounds = (index == 2).then_some([DVec3::new(3.0, 5.2, 7.5), DVec3::new(63.0, 35.2, 44.0)]);
        let [walked, leapt] = [false, true].map(|skipping| {
            rig.renderer.tuning.skipping = skipping;
            rig.draw(&view, [320, 240])
        });
        assert!(index > 0 || leapt.stats.preparation.iter().any(|pass| pass.name == "masks"));
        assert_alike(&leapt, &walked.rgba, 1, 0);
    }
}

#[test]
fn rays_into_every_octant_leap_far_and_miss_nothing() {
    let mut random = fastrand::Rng::with_seed(4);
    let mut rig = Rig::new(Volume::new([203, 170, 181], |_| u32::from(random.u32(..60_000) == 0)));
    rig.renderer.tuning.counting = true;
    rig.recolor(&[HIDDEN, Color::opaque([255; 3])]);
    for octant in 0..8 {
        let side =
            [(1, 1.0), (2, 0.7), (4, 0.6)].map(|(bit, size)| if octant & bit > 0 { size } else { -size });
        let mut view = rig.volume.seen_from(side);
        for (filter, level) in
            [(Filter::Nearest, 0), (Filter::Nearest, 4), (Filter::Linear, 1), (Filter::Linear, 3)]
        {
            (view.filter, view.lod) = (filter, Lod::Fixed(level));
            let [walked, leapt] = [false, true].map(|skipping| {
                rig.renderer.tuning.skipping = skipping;
                rig.draw(&view, SIZE)
            });
            assert_alike(&leapt, &walked.rgba, 0, 0);
            // A walk crosses a brick per fetch, and the specks are some ten bricks apart.
            assert!(level > 0 || 4 * leapt.stats.fetches < walked.stats.fetches, "{side:?}");
        }
    }
}

#[test]
fn one_lone_voxel_in_a_large_volume_is_found() {
    // On a corner of cells of every level, so that the filter reaches into the empty ones around it.
    let lone = UVec3::new(128, 127, 128);
    let mut rig =
        Rig::new(Volume::new([260, 250, 270], |place| if place == lone { 2 } else { place.x / 100 % 2 }));
    let target = lone.as_dvec3();
    for alpha in [1.0, 0.05] {
        rig.recolor(&[HIDDEN, HIDDEN, Color { srgb: [255; 3], alpha }]);
        for side in [DVec3::X, DVec3::NEG_Z, DVec3::new(0.6, -0.7, 0.4)] {
            let mut view = plain(target + 600.0 * side, target, Projection::Orthographic { height: 3.1 });
            for (filter, level) in [(Filter::Nearest, 0), (Filter::Linear, 0), (Filter::Nearest, 1)] {
                (view.filter, view.lod) = (filter, Lod::Fixed(level));
                rig.check(&view, [24, 24], 2, 0);
            }
        }
    }
}

#[test]
fn the_grid_follows_each_change_of_visibility_and_no_other() {
    let mut rig = Rig::new(Volume::cells([70, 60, 50], 40, 3));
    let view = rig.volume.seen_from([1.0, 0.2, 0.3]);
    for (alphas, is_redone) in
        [([1.0, 0.0, 0.0, 0.0], true), ([0.1, 0.0, 0.0, 0.0], false), ([0.0, 0.0, 1.0, 0.0], true)]
    {
        rig.recolor(&colors(40, &alphas));
        assert_eq!(!rig.check(&view, SIZE, 3, 2).stats.preparation.is_empty(), is_redone);
    }
}
