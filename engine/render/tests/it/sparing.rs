//! Further samples go only to the pixels that they can change.

use glam::{DVec3, UVec3};
use mixgraph_reference::Difference;
use mixgraph_scene::{Color, Projection, Shading};

use crate::support::*;

#[test]
fn spared_samples_come_close_to_the_refined_picture_with_far_fewer_rays() {
    // Cells, among which lie single voxels and a thread.
    let cells = Volume::cells([60, 50, 40], 60, 1);
    let mut rig = Rig::new(Volume::new([60, 50, 40], |place| {
        let is_small = place % 13 == UVec3::splat(6) || (place.y, place.z) == (44, 35);
        if is_small { 0 } else { cells.labels[place.dot([1, 60, 3000].into()) as usize] }
    }));
    rig.renderer.tuning.counting = true;
    let mut view = by_default(&rig.volume.seen_from([1.0, 0.6, 0.5]));
    for (alphas, shading) in [
        (&[1.0, 0.0, 0.0, 0.0][..], Shading::None),
        (&[1.0, 0.0, 0.0, 0.0], Shading::Local),
        (&[1.0, 0.003, 0.003, 0.003], Shading::Local),
    ] {
        rig.recolor(&colors(60, alphas));
        view.shading = shading;
        let [refined, single, all, spared] =
            [(32, false), (1, false), (4, false), (4, true)].map(|(samples, sparing)| {
                (view.samples, rig.renderer.tuning.sparing) = (samples, sparing);
                rig.draw(&view, [320, 240])
            });
        let psnr =
            [&single, &all, &spared].map(|picture| Difference::between(&picture.rgba, &refined.rgba).psnr);
        assert!(psnr[2] > psnr[0] + 5.0 && psnr[2] > psnr[1] - 1.0, "{alphas:?}, {shading:?}: {psnr:?}");
        assert!(2 * spared.stats.rays < all.stats.rays, "{} of {}", spared.stats.rays, all.stats.rays);
    }
}

#[test]
fn nothing_is_spared_where_a_thread_could_hide_between_the_first_rays() {
    let mut rig = Rig::new(Volume::new([150, 150, 40], |place| {
        u32::from(place.z == 20 && (place.x + place.y / 7) % 23 == 0)
    }));
    rig.recolor(&[HIDDEN, Color::opaque([255; 3])]);
    let centre = rig.volume.centre();
    // Three voxels per pixel.
    let mut view =
        by_default(&plain(centre + 200.0 * DVec3::Z, centre, Projection::Orthographic { height: 180.0 }));
    (view.shading, view.samples) = (Shading::None, 4);
    let [all, spared] = [false, true].map(|sparing| {
        rig.renderer.tuning.sparing = sparing;
        rig.draw(&view, [60, 60])
    });
    assert!(all.rgba.chunks(4).filter(|pixel| pixel[0] > 100).count() > 200);
    assert_alike(&spared, &all.rgba, 1, 0);
}
