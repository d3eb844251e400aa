//! The pass over the finest level that sums each segment's moments and exposed surface.
//!
//! All sums are integers, so that the result does not depend on how threads share the tiles.

use std::{
    array,
    sync::{Mutex, PoisonError},
};

use glam::{DMat3, DVec3};
use rayon::prelude::*;
use wide::u32x4;

use super::{
    TILE_LEVEL,
    moments::{Moments, PAIRS, mask_bounds},
    surface::{DIRECTIONS, Stencil},
    tiles,
};
use crate::{
    MixtureGraph, NodeId,
    query::{Block, OUTSIDE, Tally, Unmixer, Window, scan},
};

/// A whole voxel's share, in fixed point.
const WHOLE: u32 = 1 << 24;

/// A share in fixed point. No part of a mixture vanishes.
pub(super) fn amount(share: f64) -> u32 {
    ((share * f64::from(WHOLE)).round() as u32).max(1)
}

/// One segment's sums over voxels, each weighted by its [`amount`]: in `u64` in a tile, and in `u128` beyond.
#[derive(Clone)]
pub(super) struct Sums<T = u128> {
    moments: Moments<T>,
    exposure: u128,
    first: [u32; 3],
    last: [u32; 3],
    /// Its greatest amount in any voxel.
    pub peak: u32,
}

impl<T: Default> Default for Sums<T> {
    fn default() -> Self {
        Self { moments: Moments::default(), exposure: 0, first: [u32::MAX; 3], last: [0; 3], peak: 0 }
    }
}

impl<T> Sums<T> {
    fn include(&mut self, first: [u32; 3], last: [u32; 3], peak: u32) {
        self.first = array::from_fn(|axis| self.first[axis].min(first[axis]));
        self.last = array::from_fn(|axis| self.last[axis].max(last[axis]));
        self.peak = self.peak.max(peak);
    }
}

impl Sums {
    pub fn voxels(&self) -> f64 {
        self.moments.mass as f64 / f64::from(WHOLE)
    }

    pub fn exposure(&self) -> f64 {
        self.exposure as f64 / f64::from(WHOLE)
    }

    /// The bounding box; the first voxel for a source that no voxel holds.
    pub fn bounds(&self) -> Block {
        let start = array::from_fn(|axis| self.first[axis].min(self.last[axis]).into());
        Block { start, end: self.last.map(|index| u64::from(index) + 1) }
    }

    /// In voxel space, with each voxel a solid cube.
    pub fn mean_and_covariance(&self) -> (DVec3, DMat3) {
        let Moments { mass, linear, quadratic } = self.moments;
        let mass = mass.max(1);
        // Moving the origin next to the mean, in integers, spares the floats a cancellation.
        let pivot = linear.map(|sum| sum / mass);
        let rest = linear.map(|sum| sum % mass);
        let offset = DVec3::from(rest.map(|rest| rest as f64)) / mass as f64;
        let mut covariance = DMat3::from_diagonal(DVec3::splat(1.0 / 12.0));
        for (sum, (a, b)) in quadratic.into_iter().zip(PAIRS) {
            let central = sum as i128 - (pivot[a] * linear[b] + pivot[b] * rest[a]) as i128;
            covariance.col_mut(a)[b] += central as f64 / mass as f64 - offset[a] * offset[b];
            covariance.col_mut(b)[a] = covariance.col(a)[b];
        }
        (DVec3::from(pivot.map(|index| index as f64)) + offset + 0.5, covariance)
    }
}

/// The sums of every source.
pub(super) fn gather(graph: &MixtureGraph, stencil: &Stencil) -> Vec<Sums> {
    let totals: Vec<Mutex<Sums>> = graph.segments().iter().map(|_| Mutex::default()).collect();
    tiles(graph).for_each_init(
        || Worker::new(graph, stencil),
        |worker, tile| {
            worker.sum(&tile);
            for (source, sums) in worker.tally.drain() {
                let mut total = totals[source as usize].lock().unwrap_or_else(PoisonError::into_inner);
                total.moments.add(sums.moments.map(u128::from), tile.start.map(u128::from), 1);
                total.exposure += sums.exposure;
                total.include(sums.first, sums.last, sums.peak);
            }
        },
    );
    totals.into_iter().map(|sums| sums.into_inner().unwrap_or_else(PoisonError::into_inner)).collect()
}

struct Worker<'a> {
    graph: &'a MixtureGraph,
    stencil: &'a Stencil,
    /// The stencil's, in every lane.
    weights: [u32x4; DIRECTIONS],
    window: Window,
    unmixer: Unmixer<'a>,
    /// Moments are about the tile's first voxel.
    tally: Tally<Sums<u64>>,
    /// The amounts of each source at the two ends of a step.
    amounts: Tally<(u32, u32)>,
}

impl<'a> Worker<'a> {
    fn new(graph: &'a MixtureGraph, stencil: &'a Stencil) -> Self {
        let sources = graph.segments().len();
        let (tally, amounts) = (Tally::new(sources), Tally::new(sources));
        let weights = stencil.weights.map(u32x4::splat);
        Self {
            graph,
            stencil,
            weights,
            window: Window::default(),
            unmixer: Unmixer::new(graph),
            tally,
            amounts,
        }
    }

    fn sum(&mut self, tile: &Block) {
        let (graph, reach) = (self.graph, self.stencil.reach());
        if let Some(source) = Window::only_source(graph, tile, reach, TILE_LEVEL - 2) {
            return self.sum_uniform(tile, source);
        }
        self.window.load(graph, tile, reach);
        let offsets = self.stencil.steps.map(|step| {
            (0..3).map(|axis| step[axis] as isize * self.window.strides[axis] as isize).sum::<isize>()
        });
        let fractional = graph.info().fractional;
        tile.coarser(scan::BRICK_LEVELS).for_each(|brick| {
            let corner = brick.map(|index| 4 * index);
            let mask = tile.mask(brick);
            let exposures = if fractional { [0; 64] } else { self.exposures(corner, mask, &offsets) };
            let in_tile = array::from_fn(|axis| corner[axis] - tile.start[axis]);
            scan::brick(&graph.levels()[0], brick, mask, |node, cells| {
                let moments = Moments::of_mask(cells);
                let [first, last] =
                    mask_bounds(cells).map(|cell| array::from_fn(|axis| corner[axis] as u32 + cell[axis]));
                let exposure: u32 = match cells {
                    u64::MAX => exposures.iter().sum(),
                    _ => scan::cells(cells).map(|cell| exposures[cell]).sum(),
                };
                self.unmixer.for_each_part(node, |part| {
                    let amount = if fractional { amount(part.share) } else { WHOLE };
                    let sums = self.tally.entry(part.source.0);
                    sums.moments.add(moments, in_tile, amount.into());
                    sums.exposure += u128::from(u64::from(exposure) * u64::from(WHOLE));
                    sums.include(first, last, amount);
                });
                if fractional {
                    for cell in scan::cells(cells) {
                        self.expose_mixture(self.window.index(scan::position(brick, cell)), &offsets);
                    }
                }
            });
        });
    }

    /// A tile inside one segment, whose only surface is the volume's border.
    fn sum_uniform(&mut self, tile: &Block, source: NodeId) {
        let size = self.graph.geometry().size;
        let sums = self.tally.entry(source.0);
        sums.moments.add(Moments::of_box(tile.size()), [0; 3], WHOLE.into());
        sums.include(tile.start.map(|index| index as u32), tile.end.map(|index| index as u32 - 1), WHOLE);
        for (step, weight) in self.stencil.steps.iter().zip(self.stencil.weights) {
            let staying = (0..3).map(|axis| {
                let end = (tile.end[axis] as i64).min(size[axis] as i64 - step[axis]);
                (end - (tile.start[axis] as i64).max(-step[axis])).max(0) as u64
            });
            let leaving = tile.count() - staying.product::<u64>();
            sums.exposure += u128::from(leaving * u64::from(weight)) * u128::from(WHOLE);
        }
    }

    /// For each voxel in `mask`, the summed weights of the steps that end in another segment.
    fn exposures(&self, corner: [u64; 3], mask: u64, offsets: &[isize; DIRECTIONS]) -> [u32; 64] {
        let Window { nodes, strides, .. } = &self.window;
        let corner = self.window.index(corner);
        let rows = |at: usize| u32x4::from_array(nodes[at..][..4].try_into().expect("four entries"));
        let mut exposures = [u32x4::ZERO; 16];
        for (row, exposure) in exposures.iter_mut().enumerate().filter(|(row, _)| mask >> (4 * row) & 15 != 0)
        {
            let at = corner + row % 4 * strides[1] + row / 4 * strides[2];
            let own = rows(at);
            for (&offset, &weight) in offsets.iter().zip(&self.weights) {
                *exposure += !own.simd_eq(rows(at.wrapping_add_signed(offset))) & weight;
            }
        }
        bytemuck::cast(exposures)
    }

    /// A step exposes as much of a segment as its amount drops by, which averages the areas of all level sets.
    fn expose_mixture(&mut self, at: usize, offsets: &[isize; DIRECTIONS]) {
        let node = self.window.nodes[at];
        for (&offset, weight) in offsets.iter().zip(self.stencil.weights) {
            let other = self.window.nodes[at.wrapping_add_signed(offset)];
            if other == node {
                continue;
            }
            let amounts = &mut self.amounts;
            self.unmixer
                .for_each_part(NodeId(node), |part| amounts.entry(part.source.0).0 = amount(part.share));
            if other != OUTSIDE {
                self.unmixer
                    .for_each_part(NodeId(other), |part| amounts.entry(part.source.0).1 = amount(part.share));
            }
            for (source, (own, other)) in amounts.drain().filter(|(_, (own, other))| own > other) {
                self.tally.entry(source).exposure += u128::from(u64::from(own - other) * u64::from(weight));
            }
        }
    }
}
