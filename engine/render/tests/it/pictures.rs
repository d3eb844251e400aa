//! Pixel by pixel against the reference ray caster. A few outliers are allowed where rays are oblique, since one
//! that grazes a voxel's edge may hit it in floats and miss it in doubles.

use glam::{DMat3, DVec3};
use mixgraph_graph::{BuildOptions, Layout};
use mixgraph_reference::Difference;
use mixgraph_render::{Fetch, Reach, Stepping};
use mixgraph_scene::{ClipPlane, Color, Filter, Lod, Projection};

use crate::support::*;

const MIXED: &[f32] = &[0.0, 1.0, 0.0, 0.03, 0.0, 0.4];

#[test]
fn odd_sizes_match_from_all_sides() {
    for (seed, size) in [[37, 29, 23], [5, 70, 3], [1, 1, 1], [33, 17, 1]].into_iter().enumerate() {
        let mut rig = Rig::new(Volume::cells(size, 40, seed as u64));
        for (alphas, tolerance) in [(&[1.0, 0.0, 0.0][..], 0), (&[0.02], 1), (&[0.1, 0.0, 1.0, 0.0], 3)] {
            rig.recolor(&colors(40, alphas));
            for side in [[1.0, 0.6, 0.5], [-0.7, 1.0, -0.4], [-0.3, -1.0, 0.9]] {
                rig.check(&rig.volume.seen_from(side), SIZE, tolerance, 2);
            }
        }
    }
}

#[test]
fn rays_parallel_to_axes_match_exactly() {
    let mut rig = Rig::new(Volume::cells([40, 36, 28], 60, 1));
    rig.recolor(&colors(60, &[1.0, 0.0, 0.0, 0.0]));
    for axis in DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]) {
        let centre = rig.volume.centre();
        let mut view = plain(centre + 500.0 * axis, centre, Projection::Orthographic { height: 48.0 });
        let nearest = rig.check(&view, [48, 48], 0, 0);
        // Through voxel centres the linear filter has nothing to blend.
        view.filter = Filter::Linear;
        assert_alike(&rig.draw(&view, [48, 48]), &nearest.rgba, 0, 0);
    }
}

#[test]
fn rays_along_brick_edges_and_through_corners_match() {
    let mut rig = Rig::new(Volume::cells([32, 32, 32], 30, 2));
    rig.recolor(&colors(30, &[0.05, 0.0]));
    // With an odd number of pixels each ray runs in voxel faces; a ray in a face belongs to the voxel above it.
    let centre = rig.volume.centre();
    rig.check(
        &plain(centre - 64.0 * DVec3::X, centre, Projection::Orthographic { height: 31.0 }),
        [31, 31],
        1,
        0,
    );
    for corner in [DVec3::ONE, DVec3::new(-1.0, 1.0, -1.0)] {
        rig.check(
            &plain(centre + 64.0 * corner, centre, Projection::Perspective { fov_degrees: 30.0 }),
            [61, 61],
            1,
            0,
        );
    }
}

#[test]
fn spacing_origin_and_direction_place_the_volume() {
    let mut volume = Volume::cells([45, 38, 9], 30, 3);
    volume.geometry.spacing = DVec3::new(4.0, 5.0, 28.0);
    volume.geometry.origin = DVec3::new(-3e7, 2e6, 900.0);
    volume.geometry.direction =
        DMat3::from_rotation_z(0.4) * DMat3::from_diagonal(DVec3::new(-1.0, 1.0, 1.0));
    let mut rig = Rig::new(volume);
    rig.recolor(&colors(30, MIXED));
    let mut view = rig.volume.seen_from([0.8, -1.0, 0.5]);
    rig.check(&view, SIZE, 3, 2);
    view.camera.eye += 1e5 * (view.camera.eye - view.camera.target);
    view.camera.projection = Projection::Orthographic { height: 400.0 };
    rig.check(&view, SIZE, 3, 2);
}

#[test]
fn a_camera_inside_the_volume_sees_only_what_is_before_it() {
    let mut rig = Rig::new(Volume::cells([50, 50, 50], 90, 4));
    rig.recolor(&colors(90, &[0.0, 0.0, 0.02, 0.0, 0.1]));
    for projection in
        [Projection::Perspective { fov_degrees: 100.0 }, Projection::Orthographic { height: 30.0 }]
    {
        let mut view = plain(DVec3::new(20.3, 31.1, 24.8), DVec3::new(50.0, 5.0, 33.0), projection);
        rig.check(&view, SIZE, 1, 0);
        view.filter = Filter::Linear;
        rig.check(&view, SIZE, 1, 0);
    }
}

#[test]
fn every_level_and_filter_matches_in_every_layout_access_and_fetch() {
    let volume = Volume::cells([45, 38, 27], 50, 5);
    let (bricks, mut flat) = (BuildOptions::default(), BuildOptions::default());
    flat.layout = Layout::Flat;
    for (options, reach, fetch) in [
        (&bricks, Reach::Bindings, Fetch::Bits32),
        (&bricks, Reach::Bindings, Fetch::Bits64),
        (&bricks, Reach::Addresses, Fetch::Bits32),
        (&bricks, Reach::Addresses, Fetch::Bits64),
        (&flat, Reach::Bindings, Fetch::Bits32),
        (&flat, Reach::Bindings, Fetch::Bits64),
        (&flat, Reach::Addresses, Fetch::Bits32),
        (&flat, Reach::LevelsByAddress, Fetch::Bits64),
    ] {
        let mut rig = Rig::fetching(volume.clone(), volume.graph(options), reach, fetch);
        assert_eq!(rig.device.fetch(), fetch);
        rig.recolor(&colors(50, MIXED));
        let mut view = volume.seen_from([1.0, 0.7, 0.6]);
        for filter in [Filter::Nearest, Filter::Linear] {
            for level in [0, 1, 2, 3] {
                (view.filter, view.lod) = (filter, Lod::Fixed(level));
                rig.check(&view, [64, 48], 3, 2);
            }
        }
    }
}

#[test]
fn both_fetches_draw_the_default_look_alike() {
    let volume = Volume::cells([45, 38, 27], 50, 5);
    let view = by_default(&volume.seen_from([1.0, 0.7, 0.6]));
    let [narrow, wide] =
        [(Reach::Bindings, Fetch::Bits32), (Reach::Addresses, Fetch::Bits64)].map(|(reach, fetch)| {
            let mut rig = Rig::fetching(volume.clone(), volume.graph(&Default::default()), reach, fetch);
            rig.recolor(&colors(50, MIXED));
            rig.draw(&view, SIZE)
        });
    assert_alike(&wide, &narrow.rgba, 1, 0);
}

#[test]
fn the_papers_fixed_steps_come_close_to_the_exact_walk() {
    let mut rig = Rig::new(Volume::cells([45, 38, 27], 50, 6));
    rig.recolor(&colors(50, &[0.03, 0.0, 0.01]));
    for stepping in [Stepping::Fixed, Stepping::Scaled] {
        rig.renderer.tuning.stepping = stepping;
        rig.check(&rig.volume.seen_from([1.0, 0.7, 0.6]), SIZE, 8, 10);
    }
}

#[test]
fn clip_boxes_and_planes_match() {
    let mut rig = Rig::new(Volume::cells([40, 40, 40], 50, 7));
    rig.recolor(&colors(50, MIXED));
    let mut view = rig.volume.seen_from([1.0, 0.7, 0.6]);
    view.clip.bounds = Some([DVec3::new(3.0, -5.0, 7.5), DVec3::new(33.0, 35.2, 90.0)]);
    rig.check(&view, SIZE, 3, 2);
    let point = rig.volume.centre();
    view.clip.planes = vec![
        ClipPlane { point, normal: DVec3::new(2.0, 0.3, 1.0) },
        ClipPlane { point: point - 9.0, normal: DVec3::new(-0.2, -1.0, 0.0) },
    ];
    rig.check(&view, SIZE, 3, 2);
    view.filter = Filter::Linear;
    rig.check(&view, SIZE, 3, 2);

    view.clip.bounds = Some([DVec3::splat(50.0), DVec3::splat(60.0)]);
    assert!(rig.draw(&view, SIZE).rgba.chunks(4).all(|pixel| pixel[..3] == view.background.srgb));
}

#[test]
fn a_transparent_background_leaves_straight_alpha() {
    let mut rig = Rig::new(Volume::cells([30, 30, 30], 20, 8));
    rig.recolor(&colors(20, MIXED));
    let mut view = rig.volume.seen_from([1.0, 0.7, 0.6]);
    view.background = Color { srgb: [255, 0, 255], alpha: 0.0 };
    assert_eq!(pixel(&rig.check(&view, SIZE, 3, 4), 0, 0), [0; 4]);
}

#[test]
fn tiles_join_without_seams() {
    let mut rig = Rig::new(Volume::cells([300, 300, 6], 200, 9));
    rig.recolor(&colors(200, &[1.0, 0.0]));
    for size in [[16_384, 5], [3, 4500], [2100, 1030]] {
        let height = 290.0 * f64::from(size[1]) / f64::from(size[0].max(size[1]));
        let centre = rig.volume.centre();
        let view = plain(centre + DVec3::new(3.0, 2.0, 100.0), centre, Projection::Orthographic { height });
        rig.check(&view, size, 0, (size[0] * size[1] / 20_000) as usize);
    }
}

#[test]
fn many_samples_converge_on_the_supersampled_picture() {
    let mut rig = Rig::new(Volume::cells([96, 96, 40], 400, 10));
    rig.recolor(&colors(400, &[1.0]));
    let centre = rig.volume.centre();
    let mut view =
        plain(centre + DVec3::new(0.0, 20.0, 200.0), centre, Projection::Orthographic { height: 128.0 });
    let expected = rig.reference(&view, [32, 32], 16);
    view.lod = Lod::Auto { bias: 0.0 };
    let psnr = [1, 4, 64].map(|samples| {
        view.samples = samples;
        Difference::between(&rig.draw(&view, [32, 32]).rgba, &expected).psnr
    });
    assert!(psnr[0] < psnr[1] && psnr[1] < psnr[2] && psnr[2] > 38.0, "{psnr:?}");
}

#[test]
fn a_level_larger_than_one_storage_binding_is_read_to_its_end() {
    let volume =
        Volume::new([512, 512, 272], |place| place.x / 8 + 64 * (place.y / 8) + 4096 * (place.z / 16));
    let mut flat = BuildOptions::default();
    flat.layout = Layout::Flat;
    let graph = volume.graph(&flat);
    assert!(4 * graph.levels()[0].words.len() > 128 << 20);
    for (reach, fetch) in [
        (Reach::Addresses, Fetch::Bits32),
        (Reach::Addresses, Fetch::Bits64),
        (Reach::Bindings, Fetch::Bits32),
        (Reach::Bindings, Fetch::Bits64),
    ] {
        let mut rig = Rig::fetching(volume.clone(), graph.clone(), reach, fetch);
        rig.recolor(&colors(17 * 4096, &[1.0, 0.0, 0.0]));
        rig.check(&rig.volume.seen_from([0.3, 0.2, 1.0]), SIZE, 0, 4);
    }
}

#[test]
fn blocks_taken_in_turn_give_the_same_picture_from_the_same_rays() {
    let mut rig = Rig::new(Volume::cells([30, 20, 25], 40, 5));
    rig.renderer.tuning.counting = true;
    rig.recolor(&colors(40, &[1.0, 0.0, 0.3]));
    let mut view = rig.volume.seen_from([1.0, 0.6, 0.5]);
    view.camera.eye = view.camera.eye.lerp(view.camera.target, 0.7);
    for height in [3, 16, 37, 71] {
        let [in_order, in_turn] = [false, true].map(|interleaving| {
            rig.renderer.tuning.interleaving = interleaving;
            rig.draw(&view, [45, height])
        });
        assert_alike(&in_turn, &in_order.rgba, 0, 0);
        assert!(in_turn.stats.rays == in_order.stats.rays && in_turn.stats.rays > 0);
    }
}
