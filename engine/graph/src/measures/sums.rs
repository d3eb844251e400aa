//! The pass over the finest level that sums each segment's moments and exposed surface.
//!
//! All sums are integers, so that the result does not depend on how threads share the tiles.

use std::{
    array,
    sync::{Mutex, PoisonError},
};

use glam::{DMat3, DVec3};
use mixgraph_volume::Geometry;
use wide::u32x4;

use super::{
    TILE_LEVEL, Tiled,
    moments::{Moments, PAIRS, mask_bounds},
    principal_axes,
    surface::{DIRECTIONS, Stencil},
};
use crate::{
    NodeId, machine,
    query::{Block, Finest, OUTSIDE, Tally, Unmixer, Window, scan},
};

/// A whole voxel's share, in fixed point.
pub(super) const WHOLE: u32 = 1 << 24;

/// A share in fixed point. No part of a mixture vanishes.
pub(super) fn amount(share: f64) -> u32 {
    ((share * f64::from(WHOLE)).round() as u32).max(1)
}

/// One segment's sums over voxels, each weighted by its [`amount`]: in `u64` in a tile, and in `u128` beyond.
#[derive(Clone)]
pub(crate) struct Sums<T = u128> {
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
    /// Takes in the voxels of another segment. Its exposure is left out, since they may touch.
    pub fn add(&mut self, other: &Self) {
        self.moments.add(other.moments, [0; 3], 1);
        self.include(other.first, other.last, other.peak);
    }

    pub fn voxels(&self) -> f64 {
        self.moments.mass as f64 / f64::from(WHOLE)
    }

    pub fn exposure(&self) -> f64 {
        self.exposure as f64 / f64::from(WHOLE)
    }

    /// The [`exposure`](Self::exposure) as an integer, which is exact for plain labels.
    pub fn whole_exposure(&self) -> u128 {
        self.exposure / u128::from(WHOLE)
    }

    /// Adds the [`whole_exposure`](Self::whole_exposure) of the same segment elsewhere.
    pub fn expose(&mut self, whole: u128) {
        self.exposure += whole * u128::from(WHOLE);
    }

    /// The bounding box; the first voxel for a source that no voxel holds.
    pub fn bounds(&self) -> Block {
        let start = array::from_fn(|axis| self.first[axis].min(self.last[axis]).into());
        Block { start, end: self.last.map(|index| u64::from(index) + 1) }
    }

    /// The numbers that a paged file stores: the box's first voxel, its size less one, and the ten moments.
    /// The labels must be plain.
    pub fn to_numbers(&self) -> [u128; 16] {
        let Moments { mass, linear, quadratic } = self.moments.map(|sum| sum / u128::from(WHOLE));
        let sides = [0, 1, 2].map(|axis| self.last[axis] - self.first[axis]);
        let mut numbers =
            self.first.into_iter().chain(sides).map(u128::from).chain([mass]).chain(linear).chain(quadratic);
        array::from_fn(|_| numbers.next().expect("there are sixteen"))
    }

    /// The inverse of [`to_numbers`](Self::to_numbers), if a volume of `size` could have them.
    pub fn from_numbers(numbers: [u128; 16], size: [u64; 3]) -> Option<Self> {
        let [x, y, z, width, height, depth, mass, sum_x, sum_y, sum_z, quadratic @ ..] = numbers;
        let (first, last, linear) = ([x, y, z], [x + width, y + height, z + depth], [sum_x, sum_y, sum_z]);
        let is_possible = (0..3).all(|axis| last[axis] < size[axis].into())
            && (1..=(width + 1) * (height + 1) * (depth + 1)).contains(&mass)
            && (0..3).all(|axis| linear[axis] <= mass * last[axis])
            && quadratic.iter().zip(PAIRS).all(|(&sum, (a, b))| sum <= mass * last[a] * last[b]);
        is_possible.then(|| Self {
            moments: Moments { mass, linear, quadratic }.map(|sum| sum * u128::from(WHOLE)),
            exposure: 0,
            first: first.map(|at| at as u32),
            last: last.map(|at| at as u32),
            peak: WHOLE,
        })
    }

    /// The centroid in voxel space, and the principal axes in world space with their variances.
    pub fn mean_and_axes(&self, geometry: &Geometry) -> (DVec3, [DVec3; 3], [f64; 3]) {
        let ((mean, covariance), linear) = (self.mean_and_covariance(), geometry.world_from_voxel().matrix3);
        let (axes, variances) = principal_axes(linear * covariance * linear.transpose());
        (mean, axes, variances)
    }

    /// In voxel space, with each voxel a solid cube.
    fn mean_and_covariance(&self) -> (DVec3, DMat3) {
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

/// The sums of every source in a `region` that ends at pages or at the volume's border.
pub(crate) fn sums_in<T: Tiled>(
    volume: &T,
    geometry: &Geometry,
    region: &Block,
    sources: usize,
) -> Result<Vec<Sums>, T::Error> {
    let stencil = &Stencil::new(geometry);
    let totals: Vec<Mutex<Sums>> = (0..sources).map(|_| Mutex::default()).collect();
    volume.for_each_tile(
        region,
        true,
        || Worker::new(volume, sources, stencil),
        |worker, voxels, tile| {
            worker.sum(voxels, tile);
            for (source, sums) in worker.tally.drain() {
                let mut total = totals[source as usize].lock().unwrap_or_else(PoisonError::into_inner);
                total.moments.add(sums.moments.map(u128::from), tile.start.map(u128::from), 1);
                total.exposure += sums.exposure;
                total.include(sums.first, sums.last, sums.peak);
            }
        },
    )?;
    Ok(totals.into_iter().map(|sums| sums.into_inner().unwrap_or_else(PoisonError::into_inner)).collect())
}

const TILE_EDGE: usize = 1 << TILE_LEVEL;

/// The number of a voxel's brick within a tile.
#[inline(always)]
fn brick_in_tile([x, y, z]: [usize; 3]) -> usize {
    (z / 4 * (TILE_EDGE / 4) + y / 4) * (TILE_EDGE / 4) + x / 4
}

/// The sum of a brick's values in some of its `cells`.
#[inline]
fn sum_of(rows: &[u32x4; 16], cells: u64) -> u32 {
    const BITS: u32x4 = u32x4::from_array([1, 2, 4, 8]);
    let kept =
        (0..16).map(|row| rows[row] & (u32x4::splat((cells >> (4 * row)) as u32) & BITS).simd_eq(BITS));
    kept.fold(u32x4::ZERO, |sum, row| sum + row).to_array().iter().sum()
}

struct Worker<'a> {
    fractional: bool,
    stencil: &'a Stencil,
    /// The exposure of each of the tile's voxels, brick by brick.
    exposures: Vec<[u32x4; 16]>,
    window: Window,
    unmixer: Unmixer<'a>,
    /// Moments are about the tile's first voxel.
    tally: Tally<Sums<u64>>,
    /// The amounts of each source at the two ends of a step.
    amounts: Tally<(u32, u32)>,
}

impl<'a> Worker<'a> {
    fn new(volume: &'a impl Tiled, sources: usize, stencil: &'a Stencil) -> Self {
        let (tally, amounts) = (Tally::new(sources), Tally::new(sources));
        Self {
            fractional: volume.is_fractional(),
            stencil,
            exposures: vec![[u32x4::ZERO; 16]; (TILE_EDGE / 4).pow(3)],
            window: Window::default(),
            unmixer: volume.unmixer(),
            tally,
            amounts,
        }
    }

    fn sum(&mut self, voxels: &impl Finest, tile: &Block) {
        let (fractional, reach) = (self.fractional, self.stencil.reach());
        if let Some(source) = voxels.only_source(tile, reach, TILE_LEVEL - 2) {
            return self.sum_uniform(voxels.size(), tile, source);
        }
        self.window.load(voxels, tile, reach);
        let offsets = self.stencil.offsets(self.window.strides);
        if !fractional {
            machine::accelerated(
                #[inline(always)]
                || self.find_exposures(tile, &offsets),
            );
        }
        tile.coarser(scan::BRICK_LEVELS).for_each(|brick| {
            let corner = brick.map(|index| 4 * index);
            let mask = tile.mask(brick);
            let in_tile = array::from_fn(|axis| corner[axis] - tile.start[axis]);
            voxels.brick(brick, mask, |node, cells| {
                let moments = Moments::of_mask(cells);
                let [first, last] =
                    mask_bounds(cells).map(|cell| array::from_fn(|axis| corner[axis] as u32 + cell[axis]));
                let exposure = sum_of(&self.exposures[brick_in_tile(in_tile.map(|at| at as usize))], cells);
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
    fn sum_uniform(&mut self, size: [u64; 3], tile: &Block, source: NodeId) {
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

    /// Sums for each voxel of the tile the weights of the steps that end in another segment.
    #[inline(always)]
    fn find_exposures(&mut self, tile: &Block, offsets: &[isize; DIRECTIONS]) {
        let row = |at: usize| -> &[u32; TILE_EDGE] {
            self.window.nodes[at..].first_chunk().expect("the window has spare entries")
        };
        let [_, height, depth] = tile.size().map(|edge| edge as usize);
        let (first, strides) = (self.window.index(tile.start), self.window.strides);
        for z in 0..depth {
            for y in 0..height {
                let at = first + y * strides[1] + z * strides[2];
                let (own, mut sums) = (row(at), [0; TILE_EDGE]);
                for (&offset, weight) in offsets.iter().zip(self.stencil.weights) {
                    let other = row(at.wrapping_add_signed(offset));
                    for x in 0..TILE_EDGE {
                        sums[x] += if own[x] == other[x] { 0 } else { weight };
                    }
                }
                for (brick, four) in sums.as_chunks::<4>().0.iter().enumerate() {
                    self.exposures[brick_in_tile([4 * brick, y, z])][y % 4 + z % 4 * 4] =
                        u32x4::from_array(*four);
                }
            }
        }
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
