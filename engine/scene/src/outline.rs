//! The rough shape of what a volume holds.

use glam::{DVec3, UVec3};
use mixgraph_graph::Segmentation;
use mixgraph_volume::SegmentId;

use crate::framing::corners;

/// The outline comes from a level with at most this many cells.
const MAX_CELLS: usize = 1 << 18;

/// World points whose convex hull holds every voxel between two corners in voxel space that is not id 0. There
/// are none if the volume has no id 0, or nothing else there.
pub(crate) fn occupied_outline(graph: &dyn Segmentation, [low, high]: [DVec3; 2]) -> Vec<DVec3> {
    let (level, size) = graph.quick_level(MAX_CELLS);
    // A damaged page is reported when a picture needs it.
    let Some(Ok(cells)) = graph.source_of(SegmentId(0)).map(|empty| graph.cells_without(level, empty)) else {
        return Vec::new();
    };
    let (cell_edge, world_from_voxel) = (f64::from(1 << level), graph.geometry().world_from_voxel());
    let (first, end) = ((low / cell_edge).floor().as_uvec3(), (high / cell_edge).ceil().as_uvec3());
    let mut points = Vec::new();
    for z in first.z..end.z {
        for y in first.y..end.y {
            let mut occupied =
                (first.x..end.x).filter(|&x| cells[((z * size[1] + y) * size[0] + x) as usize]);
            let Some(left) = occupied.next() else { continue };
            let right = occupied.next_back().unwrap_or(left);
            let [from, to] = [[left, y, z], [right + 1, y + 1, z + 1]]
                .map(|cell| (UVec3::from(cell).as_dvec3() * cell_edge).clamp(low, high));
            points.extend(corners(from, to).map(|corner| world_from_voxel.transform_point3(corner)));
        }
    }
    points
}
