//! The largest volumes and graphs that are built or opened. Beyond them is [`GraphError::Limit`].

use mixgraph_volume::Geometry;

use crate::{GraphError, grid};

/// The most voxels along one axis.
pub(crate) const MAX_EDGE: u64 = 1 << 24;

/// Voxels in a paged graph.
const MAX_PAGED_VOXELS: u64 = 1 << 48;
/// Segments in a paged graph.
pub(crate) const MAX_PAGED_SEGMENTS: u64 = 1 << 28;
/// Parts in one page of counts. The coarsest has every segment at least once.
pub(crate) const MAX_PAGE_PARTS: u64 = 1 << 31;
/// Voxels in a whole graph, with each axis rounded up to whole bricks.
pub(crate) const MAX_VOXELS: u64 = 1 << 36;

/// Segments in a whole graph, and names in either.
pub(crate) const MAX_SEGMENTS: u64 = 1 << 24;

/// Nodes, sources included.
pub(crate) const MAX_NODES: u64 = 1 << 28;

/// Bytes in the name of the unit of length.
pub(crate) const MAX_UNIT_BYTES: u64 = 1 << 16;

/// Stages of the schedule. No factorization reaches it.
pub(crate) const MAX_STAGES: u64 = 255;

/// The parts that the mixtures of a volume with this many voxels may have in all. This bounds a build's memory:
/// dense tissue has a twentieth of a part per voxel, and noise has several.
pub(crate) fn max_parts(voxels: u64) -> u64 {
    (voxels / 2).clamp(1 << 26, 1 << 30)
}

/// How many entries the tables of the bricks of `voxels` voxels may have in all, not counting the first of
/// each table. Every such entry becomes a part at level 2, so this lets a build refuse noise before it has
/// read all of it.
pub(crate) fn max_further_entries(voxels: u64) -> u64 {
    (voxels / 2).max(1 << 26)
}

/// The most interpolations that factoring can leave: each cell has fewer joins than parts.
pub(crate) fn max_interpolations(size: [u32; 3], segments: u64, fractional: bool) -> u64 {
    let voxels = grid::count(size) as u64;
    let joins = grid::level_sizes(size).map(|level| {
        let cells = grid::count(level) as u64;
        (cells * (segments - 1)).min(if fractional { u64::MAX } else { voxels - cells })
    });
    joins.sum::<u64>().min(max_parts(voxels))
}

/// What [`max_parts`] counts.
pub(crate) const PARTS: &str = "parts in its mixtures; is it noise or an image rather than a segmentation?";

pub(crate) fn check(count: u64, limit: u64, what: &'static str) -> Result<(), GraphError> {
    if count > limit { Err(GraphError::Limit { what, limit }) } else { Ok(()) }
}

/// Like [`check_paged_geometry`], for a whole graph.
pub(crate) fn check_geometry(geometry: &Geometry) -> Result<[u32; 3], GraphError> {
    let size = check_placement(geometry)?;
    let padded = Geometry::new(geometry.size.map(|edge| edge.next_multiple_of(crate::BRICK_EDGE.into())));
    check(padded.voxel_count(), MAX_VOXELS, "voxels in a whole graph").map(|()| size)
}

/// A volume's size in 32 bits. It fails unless the size is within the limits, and the spacing, origin and
/// directions are usable.
pub(crate) fn check_paged_geometry(geometry: &Geometry) -> Result<[u32; 3], GraphError> {
    let size = check_placement(geometry)?;
    check(geometry.voxel_count(), MAX_PAGED_VOXELS, "voxels").map(|()| size)
}

fn check_placement(geometry: &Geometry) -> Result<[u32; 3], GraphError> {
    let Geometry { size, spacing, origin, direction, ref unit, .. } = *geometry;
    let require =
        |holds: bool, cause: &str| if holds { Ok(()) } else { Err(GraphError::Invalid(cause.into())) };
    // These ranges keep every length, area and volume finite and above zero.
    require(
        spacing.to_array().iter().all(|edge| (1e-30..=1e30).contains(edge)),
        "the volume's spacing must lie between 1e-30 and 1e30",
    )?;
    require(
        origin.to_array().iter().all(|at| at.abs() <= 1e40),
        "the volume's origin must lie within 1e40 of zero",
    )?;
    require(
        (0..3).all(|axis| (direction.col(axis).length() - 1.0).abs() < 1e-3)
            && direction.determinant().abs() > 1e-9,
        "the volume's axis directions must be unit vectors that span a volume",
    )?;
    check(unit.len() as u64, MAX_UNIT_BYTES, "bytes in the name of its unit")?;
    for edge in size {
        require(edge > 0, "the volume has no voxels")?;
        check(edge, MAX_EDGE, "voxels along an axis")?;
    }
    Ok(size.map(|edge| edge as u32))
}
