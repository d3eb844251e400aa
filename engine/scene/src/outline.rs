//! The rough shape of what a volume holds.

use glam::{DVec3, UVec3};
use mixgraph_graph::MixtureGraph;
use mixgraph_volume::SegmentId;

use crate::framing::corners;

/// The outline comes from the finest level with at most this many cells.
const MAX_CELLS: u64 = 1 << 18;

/// World points whose convex hull holds every voxel between two corners in voxel space that is not id 0. There
/// are none if the volume has no id 0, or nothing else there.
pub(crate) fn occupied_outline(graph: &MixtureGraph, [low, high]: [DVec3; 2]) -> Vec<DVec3> {
    let coarse = (0..)
        .zip(graph.levels())
        .find(|(_, level)| UVec3::from(level.size).as_u64vec3().element_product() <= MAX_CELLS);
    let (Some(empty), Some((number, level))) = (graph.source_of(SegmentId(0)), coarse) else {
        return Vec::new();
    };
    let (cell_edge, world_from_voxel) = (2f64.powi(number), graph.geometry().world_from_voxel());
    let (first, end) = ((low / cell_edge).floor().as_uvec3(), (high / cell_edge).ceil().as_uvec3());
    let mut points = Vec::new();
    for z in first.z..end.z {
        for y in first.y..end.y {
            let mut occupied = (first.x..end.x).filter(|&x| level.node_at([x, y, z]) != empty);
            let Some(left) = occupied.next() else { continue };
            let right = occupied.next_back().unwrap_or(left);
            let [from, to] = [[left, y, z], [right + 1, y + 1, z + 1]]
                .map(|cell| (UVec3::from(cell).as_dvec3() * cell_edge).clamp(low, high));
            points.extend(corners(from, to).map(|corner| world_from_voxel.transform_point3(corner)));
        }
    }
    points
}
