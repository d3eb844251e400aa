//! The rough shape of what a volume holds.

use glam::{DVec3, UVec3};
use mixgraph_graph::{NodeId, Segmentation};
use mixgraph_volume::SegmentId;

use crate::{ClipPlane, framing::corners};

/// An outline comes from at most this many cells.
const MAX_CELLS: usize = 1 << 18;

/// A low and a high corner in voxel space.
type Bounds = [DVec3; 2];

/// World points whose convex hull holds every voxel within `bounds` that is not id 0. There are none if the volume has
/// no id 0, or nothing else there.
pub(crate) fn occupied_outline(graph: &dyn Segmentation, bounds: Bounds) -> Vec<DVec3> {
    let Some(empty) = graph.source_of(SegmentId(0)) else { return Vec::new() };
    in_world(graph, &rows(graph, graph.quick_level(MAX_CELLS).0, bounds, &[], &|source| source != empty))
}

/// Like [`occupied_outline`], for the `wanted` segments as far as `planes` keep them. It is searched again at
/// finer levels within each coarser outline, so it fits a small segment as closely as a large one.
pub(crate) fn tight_outline(
    graph: &dyn Segmentation,
    mut bounds: Bounds,
    planes: &[ClipPlane],
    wanted: &(dyn Fn(NodeId) -> bool + Sync),
) -> Vec<DVec3> {
    let mut level = graph.quick_level(MAX_CELLS).0;
    loop {
        let rows = rows(graph, level, bounds, planes, wanted);
        let around = rows.iter().copied().reduce(|[low, high], [from, to]| [low.min(from), high.max(to)]);
        let is_small = |level: &u32| {
            around.is_some_and(|around| {
                cells_of(around, *level)[1].as_dvec3().element_product() <= MAX_CELLS as f64
            })
        };
        match (0..level).find(is_small).zip(around) {
            Some(finer) => (level, bounds) = finer,
            None => return in_world(graph, &rows),
        }
    }
}

/// The first of the cells that cover `bounds`, and how many there are along each axis.
fn cells_of([low, high]: Bounds, level: u32) -> [UVec3; 2] {
    let edge = f64::from(level).exp2();
    let first = (low / edge).floor().as_uvec3();
    [first, (high / edge).ceil().as_uvec3() - first]
}

/// For each row of cells along x, the box from the first to the last that holds something wanted.
fn rows(
    graph: &dyn Segmentation,
    level: u32,
    bounds: Bounds,
    planes: &[ClipPlane],
    wanted: &(dyn Fn(NodeId) -> bool + Sync),
) -> Vec<Bounds> {
    let [first, size] = cells_of(bounds, level);
    // A damaged page is reported when a picture needs it.
    let Ok(cells) = graph.cells_with(level, [first.into(), size.into()], wanted) else { return Vec::new() };
    let corner =
        |cell: UVec3| ((first + cell).as_dvec3() * f64::from(level).exp2()).clamp(bounds[0], bounds[1]);
    let world_from_voxel = graph.geometry().world_from_voxel();
    let is_kept = |cell: UVec3| {
        planes.iter().all(|plane| {
            let is_inside =
                |&at: &DVec3| (world_from_voxel.transform_point3(at) - plane.point).dot(plane.normal) < 0.0;
            corners(corner(cell), corner(cell + 1)).iter().any(is_inside)
        })
    };
    let row = |(row, cells): (u32, &[bool])| {
        let cell = |x: u32| UVec3::new(x, row % size.y, row / size.y);
        let mut occupied = (0..size.x).filter(|&x| cells[x as usize] && is_kept(cell(x)));
        let left = occupied.next()?;
        Some([corner(cell(left)), corner(cell(occupied.next_back().unwrap_or(left)) + 1)])
    };
    (0..).zip(cells.chunks(size.x as usize)).filter_map(row).collect()
}

fn in_world(graph: &dyn Segmentation, boxes: &[Bounds]) -> Vec<DVec3> {
    let world_from_voxel = graph.geometry().world_from_voxel();
    let corners = boxes.iter().flat_map(|&[low, high]| corners(low, high));
    corners.map(|corner| world_from_voxel.transform_point3(corner)).collect()
}
