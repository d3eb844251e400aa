//! Surface area by Crofton's formula: how often lines of voxels in 13 directions enter a segment.
//!
//! A flat patch of area `A` and normal `n` is crossed by `A |n·d| / V` of the steps `d` that start at voxels of
//! volume `V`. So if weights `w` make `Σ w |n·d|` about 1 for every `n`, the weighted crossings give the area.

use std::{array, f64::consts::PI};

use glam::{DVec3, I64Vec3};
use mixgraph_volume::Geometry;

/// Of the 26 neighbours, one from each opposite pair.
pub(super) const DIRECTIONS: usize = 13;

/// The weights sum to about this, so that a brick's sum fits 32 bits.
const WEIGHT_SCALE: f64 = (1 << 24) as f64;

/// The steps that are tested from each voxel.
pub(super) struct Stencil {
    pub steps: [I64Vec3; DIRECTIONS],
    /// What a voxel's exposure gains if that step leaves its segment.
    pub weights: [u32; DIRECTIONS],
    /// The area of one unit of exposure.
    pub unit: f64,
}

impl Stencil {
    pub fn new(geometry: &Geometry) -> Self {
        let steps = array::from_fn(|index| {
            let neighbour = 14 + index as i64;
            stretch(I64Vec3::new(neighbour % 3, neighbour / 3 % 3, neighbour / 9) - 1, geometry.spacing)
        });
        let in_world = steps.map(|step| geometry.world_from_voxel().matrix3 * step.as_dvec3());
        let shares = fit_shares(in_world.map(DVec3::normalize));
        // A line enters a closed surface as often as it leaves, so each exit stands for two crossings.
        let areas: [f64; DIRECTIONS] =
            array::from_fn(|index| 2.0 * shares[index] * geometry.voxel_volume() / in_world[index].length());
        let unit = areas.iter().sum::<f64>() / WEIGHT_SCALE;
        Self { steps, weights: areas.map(|area| (area / unit).round() as u32), unit }
    }

    /// The steps as distances in an array with these strides.
    pub fn offsets(&self, strides: [usize; 3]) -> [isize; DIRECTIONS] {
        self.steps.map(|step| (0..3).map(|axis| step[axis] as isize * strides[axis] as isize).sum())
    }

    /// How far the steps go along each axis.
    pub fn reach(&self) -> [usize; 3] {
        let reach = self.steps.iter().fold(I64Vec3::ZERO, |reach, step| reach.max(step.abs()));
        reach.to_array().map(|steps| steps as usize)
    }
}

/// Lengthens a diagonal step along its finely sampled axes. In thick slices it would otherwise point almost
/// straight across them. It goes only part of the way, since long steps jump over thin parts.
fn stretch(step: I64Vec3, spacing: DVec3) -> I64Vec3 {
    let coarsest = (step.abs().as_dvec3() * spacing).max_element();
    step * (0.6 * coarsest / spacing).round().clamp(DVec3::ONE, DVec3::splat(4.0)).as_i64vec3()
}

/// Non-negative least-squares weights that bring `Σ w |n·d|` close to 1, scaled so that spheres have no bias.
fn fit_shares(directions: [DVec3; DIRECTIONS]) -> [f64; DIRECTIONS] {
    // The mean of |n·a| |n·b| over all unit vectors n. The mean of |n·a| is a half.
    let overlap = |a: DVec3, b: DVec3| {
        let cos = a.dot(b).clamp(-1.0, 1.0);
        2.0 / (3.0 * PI) * ((1.0 - cos * cos).sqrt() + cos * cos.asin())
    };
    let gram = directions.map(|a| directions.map(|b| overlap(a, b)));
    let mut shares = [2.0 / DIRECTIONS as f64; DIRECTIONS];
    for index in (0..DIRECTIONS).cycle().take(2000 * DIRECTIONS) {
        let fitted: f64 = gram[index].iter().zip(shares).map(|(overlap, share)| overlap * share).sum();
        shares[index] = (shares[index] + (0.5 - fitted) / gram[index][index]).max(0.0);
    }
    let mean = 0.5 * shares.iter().sum::<f64>();
    shares.map(|share| share / mean)
}
