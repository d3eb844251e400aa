//! The outward directions of a window of labels: distance transform, gradient, and diffusion.
//!
//! Every step treats each segment on its own, so a segment's normals depend on its shape and not on how its
//! neighbours divide the rest. The steps run over the window as one long row, which lets them vectorize. That
//! wraps around at the window's faces, and so spoils the margin and nothing else.

use std::{array, mem, ops::Range};

use glam::Vec3;
use mixgraph_volume::Geometry;

use crate::query::OUTSIDE;

/// Voxels longer than this many times their shortest edge get the filters of such a voxel, to bound the margin.
const MOST_STRETCH: f32 = 10.0;

/// How far the voxels that a plane is fitted to lie from the one in the middle.
pub(super) const FIT_REACH: usize = 2;

/// The sizes of the filters, from the voxels' shape. Lengths are in units of the shortest voxel edge.
pub(super) struct Filters {
    pub spacing: [f32; 3],
    /// Distances are clamped to this.
    range: f32,
    /// How many voxels the distance transform looks along each axis.
    taps: [usize; 3],
    /// The diffusion steps: an axis, a stride along it, and the weight of each of the two neighbours.
    steps: Vec<(usize, usize, f32)>,
    /// How far from a block its normals' inputs lie.
    pub margin: [usize; 3],
}

impl Filters {
    /// Filters that give a normal to voxels as deep as `band`.
    pub fn new(geometry: &Geometry, band: u32) -> Self {
        let extended = |axis: usize| geometry.size[axis] > 1;
        let edges = || (0..3).filter(|&axis| extended(axis)).map(|axis| geometry.spacing[axis]);
        let shortest = edges().reduce(f64::min).unwrap_or(1.0);
        let longest = ((edges().fold(shortest, f64::max) / shortest) as f32).min(MOST_STRETCH);
        let spacing = geometry.spacing.to_array().map(|edge| ((edge / shortest) as f32).clamp(1.0, 1e6));
        // Both must span a whole stair of the coarsest axis, or thick slices show as terraces.
        let range = (1.5 * longest).max(2.5).max(band as f32 + 0.5);
        let sigma = (1.2 * longest).max(2.1);

        let taps = array::from_fn(|axis| match extended(axis) {
            true => ((range / spacing[axis] - 0.5).ceil() as usize).max(1),
            false => 0,
        });
        let mut margin = taps.map(|taps| taps + 1);
        let mut steps = Vec::new();
        for axis in (0..3).filter(|&axis| extended(axis)) {
            // Strides that double make a smooth kernel of any width in few steps.
            let mut variance = (sigma / spacing[axis].min(longest)).powi(2);
            let mut stride: usize = 1;
            while variance > 0.05 {
                let weight = (variance / (2 * stride * stride) as f32).min(0.25);
                steps.push((axis, stride, weight));
                margin[axis] += stride;
                variance -= 2.0 * weight * (stride * stride) as f32;
                stride *= if variance > (2 * stride * stride) as f32 * 0.75 { 2 } else { 1 };
            }
        }
        steps.sort_by_key(|&(_, stride, _)| stride);
        Self {
            spacing,
            range,
            taps,
            steps,
            margin: margin.map(|margin| margin.max(band as usize).max(FIT_REACH)),
        }
    }
}

/// The working arrays of one window.
#[derive(Default)]
pub(super) struct Field {
    /// The components of a vector per voxel, along the index axes. Their length is at most about 1.
    outward: [Vec<f32>; 3],
    spare: [Vec<f32>; 3],
}

impl Field {
    pub fn compute(&mut self, labels: &[u32], strides: [usize; 3], filters: &Filters) {
        self.outward.iter_mut().chain(&mut self.spare).for_each(|array| array.resize(labels.len(), 0.0));
        let [distances, other, _] = &mut self.spare;
        distances.fill(filters.range * filters.range);
        for (axis, stride) in strides.into_iter().enumerate() {
            other.copy_from_slice(distances);
            for tap in 1..=filters.taps[axis] {
                let cost = ((tap as f32 - 0.5) * filters.spacing[axis]).powi(2);
                approach(labels, other, distances, tap * stride, cost);
            }
        }
        distances.iter_mut().for_each(|distance| *distance = distance.sqrt());
        for (axis, outward) in self.outward.iter_mut().enumerate() {
            descend(labels, distances, outward, strides[axis], filters.spacing[axis]);
        }
        for &(axis, stride, weight) in &filters.steps {
            let [x, y, z] = &mut self.spare;
            diffuse(labels, &self.outward, x, y, z, stride * strides[axis], weight);
            mem::swap(&mut self.outward, &mut self.spare);
        }
    }

    #[inline]
    pub fn outward(&self, at: usize) -> Vec3 {
        Vec3::from(self.outward.each_ref().map(|component| component[at]))
    }
}

/// The entries that have neighbours at `offset` on both sides.
fn inner(length: usize, offset: usize) -> Range<usize> {
    offset..length - offset
}

/// The [`inner`] entries' neighbours before, themselves, and their neighbours after.
#[inline(always)]
fn around<T>(values: &[T], count: usize, offset: usize) -> [&[T]; 3] {
    [&values[..count], &values[offset..][..count], &values[2 * offset..][..count]]
}

/// One tap of a separable, exact transform of the squared distance to the nearest face of another segment.
/// The volume's border is no such face, which is why segments that leave the volume get no caps.
fn approach(labels: &[u32], before: &[f32], after: &mut [f32], offset: usize, cost: f32) {
    let after = &mut after[inner(labels.len(), offset)];
    let (labels, before) = (around(labels, after.len(), offset), around(before, after.len(), offset));
    for (at, after) in after.iter_mut().enumerate() {
        let via = |side: usize| {
            let (label, distance) = (labels[side][at], before[side][at]);
            if (label == labels[1][at]) | (label == OUTSIDE) { distance } else { 0.0 }
        };
        let least = |a: f32, b: f32| if a < b { a } else { b };
        *after = least(*after, cost + least(via(0), via(2)));
    }
}

/// One component of the direction in which the distance falls. Across a face the distance goes on negated, and
/// at the volume's border the difference is one-sided.
fn descend(labels: &[u32], distances: &[f32], outward: &mut [f32], offset: usize, spacing: f32) {
    let outward = &mut outward[inner(labels.len(), offset)];
    let (labels, distances) =
        (around(labels, outward.len(), offset), around(distances, outward.len(), offset));
    for (at, outward) in outward.iter_mut().enumerate() {
        let own = distances[1][at];
        let drop = |side: usize| {
            let (label, distance) = (labels[side][at], distances[side][at]);
            let drop = own - if label == labels[1][at] { distance } else { -own };
            if label == OUTSIDE { 0.0 } else { drop }
        };
        let one_sided = (labels[0][at] == OUTSIDE) | (labels[2][at] == OUTSIDE);
        *outward = (drop(2) - drop(0)) * if one_sided { 1.0 / spacing } else { 0.5 / spacing };
    }
}

/// One step of diffusion, which smooths the stairs of a surface and carries its direction inwards. Nothing flows
/// between segments, nor between vectors that oppose each other, as the two sides of a thin part do.
#[inline(never)]
fn diffuse(
    labels: &[u32],
    before: &[Vec<f32>; 3],
    x: &mut [f32],
    y: &mut [f32],
    z: &mut [f32],
    offset: usize,
    weight: f32,
) {
    let count = inner(labels.len(), offset).len();
    let (x, y, z) = (&mut x[offset..][..count], &mut y[offset..][..count], &mut z[offset..][..count]);
    let labels = around(labels, count, offset);
    let xs = around(&before[0], count, offset);
    let ys = around(&before[1], count, offset);
    let zs = around(&before[2], count, offset);
    for at in 0..count {
        let vector = |side: usize| Vec3::new(xs[side][at], ys[side][at], zs[side][at]);
        let own = vector(1);
        let flow = |side: usize| {
            let open = (labels[side][at] == labels[1][at]) & (vector(side).dot(own) > -0.01);
            (vector(side) - own) * if open { weight } else { 0.0 }
        };
        let after = own + flow(0) + flow(2);
        (x[at], y[at], z[at]) = (after.x, after.y, after.z);
    }
}
