//! The second pass over the finest level, which finds how far each segment reaches along its longest axis.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use glam::{DVec3, U64Vec3};
use mixgraph_volume::Geometry;

use super::{
    TILE_LEVEL, Tiled,
    sums::{Sums, WHOLE, amount},
};
use crate::query::{Block, Finest, scan};

/// A segment's longest axis, and the farthest voxel centres met so far.
pub(crate) struct Ruler {
    /// The distance along the axis that a step along each index axis makes.
    slope: DVec3,
    /// The centroid, in voxel indices.
    centre: DVec3,
    /// Voxels with less of the segment than this do not count, so that faint tails do not lengthen it.
    pub least_amount: u32,
    /// The bits of the distances backwards and forwards, which order as the distances since none is negative.
    reach: [AtomicU64; 2],
}

impl Ruler {
    pub fn new(sums: &Sums, geometry: &Geometry) -> Self {
        let (mean, axes, _) = sums.mean_and_axes(geometry);
        Self {
            slope: geometry.world_from_voxel().matrix3.transpose() * axes[0],
            centre: mean - 0.5,
            least_amount: sums.peak / 2,
            reach: Default::default(),
        }
    }

    /// Its slope and centre, from which [`along`](Self::along) rebuilds it for plain labels.
    pub fn axis(&self) -> [f64; 6] {
        std::array::from_fn(|index| [self.slope, self.centre][index / 3][index % 3])
    }

    pub fn along(axis: [f64; 6]) -> Self {
        let [slope, centre] = [0, 3].map(|first| DVec3::from_slice(&axis[first..]));
        Self { slope, centre, least_amount: WHOLE / 2, reach: Default::default() }
    }

    /// The two farthest voxels each reach half a voxel beyond their centres.
    pub fn length(&self) -> f64 {
        self.reach().iter().sum::<f64>() + self.slope.length()
    }

    pub fn extend_by_block(&self, voxels: &Block) {
        self.extend(self.span(voxels));
    }

    fn at(&self, voxel: [u64; 3]) -> f64 {
        self.slope.dot(U64Vec3::from(voxel).as_dvec3() - self.centre)
    }

    /// The distances backwards and forwards to the farthest corners of `voxels`.
    fn span(&self, voxels: &Block) -> [f64; 2] {
        let across = self.slope * (U64Vec3::from(voxels.size()) - 1).as_dvec3();
        let first = self.at(voxels.start);
        [-first - across.min(DVec3::ZERO).element_sum(), first + across.max(DVec3::ZERO).element_sum()]
    }

    pub fn reach(&self) -> [f64; 2] {
        self.reach.each_ref().map(|bits| f64::from_bits(bits.load(Relaxed)))
    }

    pub fn extend(&self, span: [f64; 2]) {
        for ((bits, reach), distance) in self.reach.iter().zip(self.reach()).zip(span) {
            if distance > reach {
                bits.fetch_max(distance.to_bits(), Relaxed);
            }
        }
    }

    pub fn extend_by_brick(&self, brick: [u64; 3], cells: u64) {
        // The slack outweighs rounding, so that the result does not depend on the order of bricks.
        let slack = 0.01 * self.slope.abs().element_sum();
        let (span, reach) = (self.span(&Block::below(brick, scan::BRICK_LEVELS)), self.reach());
        if span[0] + slack > reach[0] || span[1] + slack > reach[1] {
            let distances = scan::cells(cells).map(|cell| self.at(scan::position(brick, cell)));
            self.extend(distances.fold([0.0; 2], |[back, forth], at| [back.max(-at), forth.max(at)]));
        }
    }
}

/// Extends the ruler of each source by its voxels in `region`.
pub(crate) fn extend_in<T: Tiled>(volume: &T, region: &Block, rulers: &[Ruler]) -> Result<(), T::Error> {
    volume.for_each_tile(
        region,
        false,
        || volume.unmixer(),
        |unmixer, voxels, tile| {
            if let Some(source) = voxels.only_source(tile, [0; 3], TILE_LEVEL) {
                return rulers[source.0 as usize].extend_by_block(tile);
            }
            tile.coarser(scan::BRICK_LEVELS).for_each(|brick| {
                voxels.brick(brick, tile.mask(brick), |node, cells| {
                    unmixer.for_each_part(node, |part| {
                        let ruler = &rulers[part.source.0 as usize];
                        if part.share == 1.0 || amount(part.share) >= ruler.least_amount {
                            ruler.extend_by_brick(brick, cells);
                        }
                    });
                });
            });
        },
    )
}
