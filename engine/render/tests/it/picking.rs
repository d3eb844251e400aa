//! Picking against the pictures that it belongs to.

use glam::DVec2;
use mixgraph_render::pick;
use mixgraph_scene::{Axis, ClipPlane, Color, Slice};
use mixgraph_volume::SegmentId;

use crate::support::*;

#[test]
fn each_pixel_picks_the_segment_whose_colour_it_has() {
    let mut volume = Volume::cells([37, 29, 23], 60, 1);
    volume.geometry.spacing = glam::DVec3::new(1.0, 2.0, 3.0);
    let mut rig = Rig::new(volume);
    rig.recolor(&colors(60, &[1.0, 0.0, 0.0]));
    let colors = rig.source_colors();
    let mut view = rig.volume.seen_from([1.0, 0.6, 0.5]);
    view.clip.planes.push(ClipPlane { point: rig.volume.centre() + 8.0, normal: glam::DVec3::ONE });
    for slice in [None, Some(Slice { axis: Axis::Y, index: 11 })] {
        view.slice = slice;
        let picked = (0..SIZE[0] * SIZE[1]).flat_map(|index| {
            let position = DVec2::new((index % SIZE[0]).into(), (index / SIZE[0]).into()) + 0.5;
            let hit = pick(&rig.graph, &colors, &view, SIZE, position).unwrap();
            if let Some(hit) = hit {
                let [x, y, z] = hit.voxel;
                assert_eq!(
                    hit.segment,
                    SegmentId(rig.volume.labels[(x + 37 * (y + 29 * z)) as usize].into())
                );
                let within =
                    hit.point / rig.volume.geometry.spacing - glam::UVec3::from(hit.voxel).as_dvec3();
                assert!(within.abs().max_element() < 0.501);
            }
            hit.map_or(view.background, |hit| colors[hit.source.0 as usize]).srgb.into_iter().chain([255])
        });
        let picked: Vec<u8> = picked.collect();
        assert_alike(&rig.draw(&view, SIZE), &picked, 0, 2);
    }
}

#[test]
fn a_pick_goes_through_haze_to_what_shows_most() {
    let volume = Volume::new([20, 20, 20], |place| u32::from(place.x < 10));
    let (graph, view) = (volume.graph(&Default::default()), volume.seen_from([1.0, 0.0, 0.0]));
    let picked = |alpha| {
        let colors = [Color { srgb: [9; 3], alpha }, Color::opaque([99; 3])];
        pick(&graph, &colors, &view, [9, 9], DVec2::splat(4.5)).unwrap().unwrap().segment
    };
    // Ten voxels of haze absorb 40% and 65%.
    assert_eq!([picked(0.05), picked(0.1)], [SegmentId(1), SegmentId(0)]);
}
