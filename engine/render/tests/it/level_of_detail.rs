//! Which level a footprint gets, and how levels give way to each other.

use glam::DVec3;
use mixgraph_reference::Difference;
use mixgraph_render::Reach;
use mixgraph_scene::{Color, Filter, Lod, Projection};

use crate::support::*;

#[test]
fn the_level_follows_footprint_bias_and_samples() {
    let mut rig = Rig::new(Volume::cells([64, 64, 64], 300, 1));
    rig.recolor(&colors(300, &[0.05, 0.0]));
    rig.renderer.tuning.coarsening = false;
    let centre = rig.volume.centre();
    // Four voxels per pixel.
    let mut view =
        plain(centre + DVec3::new(90.0, 40.0, 30.0), centre, Projection::Orthographic { height: 96.0 });
    for (bias, samples, level) in
        [(0.0, 1, 2), (1.0, 1, 3), (-1.0, 1, 1), (-9.0, 1, 0), (0.0, 4, 1), (0.0, 16, 0), (30.0, 1, 6)]
    {
        (view.lod, view.samples) = (Lod::Auto { bias }, samples);
        let automatic = rig.draw(&view, [24, 24]);
        view.lod = Lod::Fixed(level);
        assert_alike(&automatic, &rig.draw(&view, [24, 24]).rgba, 1, 0);
    }
}

#[test]
fn a_slow_change_of_footprint_never_pops() {
    let mut rig = Rig::new(Volume::cells([48, 48, 48], 500, 2));
    rig.recolor(&colors(500, &[1.0]));
    let mut view = rig.volume.seen_from([1.0, 0.7, 0.6]);
    view.camera.projection = Projection::Orthographic { height: 64.0 };
    for filter in [Filter::Nearest, Filter::Linear] {
        view.filter = filter;
        let mut draw = |step: u32| {
            view.lod = Lod::Auto { bias: step as f32 / 50.0 };
            rig.draw(&view, [64, 64]).rgba
        };
        let pictures: Vec<_> = (0..=49).map(&mut draw).collect();
        let whole_level = Difference::between(&pictures[0], &draw(50)).psnr;
        let worst_step = pictures
            .windows(2)
            .map(|pair| Difference::between(&pair[0], &pair[1]).psnr)
            .fold(f64::MAX, f64::min);
        assert!(
            worst_step > whole_level + 20.0,
            "{filter:?}: one step {worst_step} dB, one level {whole_level} dB"
        );
    }
}

#[test]
fn a_ray_through_many_levels_loses_no_length() {
    let mut rig = Rig::new(Volume::new([200, 150, 150], |_| 0));
    rig.recolor(&[Color { srgb: [250, 120, 0], alpha: 0.008 }]);
    let mut view = plain(
        DVec3::new(2.0, 70.0, 80.0),
        DVec3::new(200.0, 75.0, 60.0),
        Projection::Perspective { fov_degrees: 70.0 },
    );
    view.lod = Lod::Auto { bias: 1.0 };
    for filter in [Filter::Nearest, Filter::Linear] {
        view.filter = filter;
        rig.check(&view, [24, 18], 1, 0);
    }
}

#[test]
fn rays_through_haze_coarsen_unseen_unless_something_solid_is_shown() {
    let mut rig = Rig::new(Volume::cells([40, 40, 300], 600, 3));
    rig.renderer.tuning.counting = true;
    let centre = rig.volume.centre();
    let mut view =
        plain(centre + DVec3::new(9.0, 14.0, 400.0), centre, Projection::Orthographic { height: 48.0 });
    view.lod = Lod::Auto { bias: 0.0 };
    for (alphas, saves) in [([0.02; 3], true), ([0.02, 0.02, 1.0], false)] {
        rig.recolor(&colors(600, &alphas));
        let [exact, coarsened] = [false, true].map(|coarsening| {
            rig.renderer.tuning.coarsening = coarsening;
            rig.draw(&view, [48, 48])
        });
        let psnr = Difference::between(&coarsened.rgba, &rig.reference(&view, [48, 48], 1)).psnr;
        // The bar that timed frames must meet. Rays along an axis are the worst case.
        assert!(psnr > 35.0, "{psnr}");
        assert_eq!(coarsened.stats.fetches < exact.stats.fetches * 2 / 3, saves);
        assert!(saves || coarsened.rgba == exact.rgba);
    }
}

#[test]
fn neighbouring_rays_in_different_levels_do_not_disturb_each_other() {
    let volume = Volume::cells([90, 90, 60], 200, 4);
    let target = volume.centre();
    // The top face recedes, so each few rows enter it in another level or fade.
    let mut view = plain(DVec3::new(-8.0, 44.5, 68.0), target, Projection::Perspective { fov_degrees: 90.0 });
    let mut rigs = [Reach::Bindings, Reach::Addresses]
        .map(|reach| Rig::with(volume.clone(), volume.graph(&Default::default()), reach));
    for alphas in [&[1.0, 0.0][..], &[0.02]] {
        rigs.iter_mut().for_each(|rig| rig.recolor(&colors(200, alphas)));
        for (filter, bias) in [(Filter::Nearest, 0.0), (Filter::Nearest, 0.7), (Filter::Linear, 0.3)] {
            (view.filter, view.lod) = (filter, Lod::Auto { bias });
            let [bound, addressed] = rigs.each_mut().map(|rig| rig.draw(&view, [40, 40]));
            assert_alike(&addressed, &bound.rgba, 1, 0);
            // A picture one pixel wide gives the same rays other neighbours.
            let (wide, narrow) = (rigs[0].draw(&view, [41, 40]), rigs[0].draw(&view, [1, 40]));
            assert_alike(&narrow, &(0..40).flat_map(|y| pixel(&wide, 20, y)).collect::<Vec<_>>(), 1, 0);
        }
    }
}
