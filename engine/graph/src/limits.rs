//! The largest volumes and graphs that are built or opened. Beyond them is [`GraphError::Limit`].

use mixgraph_volume::Geometry;

use crate::GraphError;

/// Voxels along one axis.
pub const MAX_EDGE: u64 = 1 << 24;

/// Voxels in all, with each axis rounded up to whole bricks.
pub const MAX_VOXELS: u64 = 1 << 36;

/// Segments.
pub const MAX_SEGMENTS: u64 = 1 << 24;

/// Nodes, sources included.
pub const MAX_NODES: u64 = 1 << 28;

/// Stages of the schedule. No factorization reaches it.
pub(crate) const MAX_STAGES: u64 = 255;

/// The parts that the mixtures of a volume with this many voxels may have in all. This bounds a build's memory:
/// dense tissue has a twentieth of a part per voxel, and noise has several.
pub fn max_parts(voxels: u64) -> u64 {
    (voxels / 2).clamp(1 << 26, 1 << 30)
}

/// What [`max_parts`] counts.
pub(crate) const PARTS: &str = "parts in its mixtures; is it noise or an image rather than a segmentation?";

pub(crate) fn check(count: u64, limit: u64, what: &'static str) -> Result<(), GraphError> {
    if count > limit { Err(GraphError::Limit { what, limit }) } else { Ok(()) }
}

/// Narrows a volume's size, if it is within the limits and has a place in the world.
pub(crate) fn check_geometry(geometry: &Geometry) -> Result<[u32; 3], GraphError> {
    let Geometry { size, spacing, origin, direction, .. } = *geometry;
    let finite = spacing.is_finite() && origin.is_finite() && direction.is_finite();
    if !finite || spacing.min_element() <= 0.0 || direction.determinant() == 0.0 {
        return Err(GraphError::Invalid("the volume's spacing, origin or direction is impossible".into()));
    }
    let mut voxels = 1u64;
    for edge in size {
        if edge == 0 {
            return Err(GraphError::Invalid("the volume has no voxels".into()));
        }
        check(edge, MAX_EDGE, "voxels along an axis")?;
        voxels = voxels.saturating_mul(edge.next_multiple_of(crate::BRICK_EDGE.into()));
    }
    check(voxels, MAX_VOXELS, "voxels")?;
    Ok(size.map(|edge| edge as u32))
}
