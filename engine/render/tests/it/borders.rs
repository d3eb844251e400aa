//! The line where two segments meet.

use glam::DVec3;
use mixgraph_scene::{Axis, Filter, Projection, Slice};

use crate::support::*;

#[test]
fn a_fine_line_parts_segments_of_one_colour_and_only_those_that_touch() {
    // Along x: two segments that touch at 8, a hidden gap from 16 to 20, and a third.
    let mut rig = Rig::new(Volume::new([32, 32, 12], |at| match at.x {
        _ if at.z >= 8 => 0,
        ..8 => 1,
        8..16 => 2,
        16..20 => 0,
        _ => 3,
    }));
    rig.recolor(&[HIDDEN, WHITE, WHITE, WHITE]);
    let centre = rig.volume.centre();
    let mut view = plain(centre + 50.0 * DVec3::Z, centre, Projection::Orthographic { height: 32.0 });
    view.background = WHITE;
    for filter in [Filter::Nearest, Filter::Linear, Filter::Smooth] {
        for (slice, per_voxel) in [(None, 8), (Some(Slice { axis: Axis::Z, index: 3 }), 8), (None, 1)] {
            // An odd width puts a pixel's centre on the border.
            let size = [32 * per_voxel + 1, 32 * per_voxel];
            (view.filter, view.slice, view.borders) = (filter, slice, true);
            let picture = rig.draw(&view, size);
            let dark: Vec<u32> =
                (0..size[0]).filter(|&x| brightness(&picture, x, size[1] / 2) < 0.9).collect();
            assert_eq!(dark, [8 * per_voxel], "{filter:?} {slice:?}");
            assert!(brightness(&picture, 8 * per_voxel, size[1] / 2) < 0.2);
        }
    }
}
