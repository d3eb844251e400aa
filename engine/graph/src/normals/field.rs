//! The outward directions of a window of labels: distance transform, gradient, and diffusion.
//!
//! Every step treats each segment on its own, so a segment's normals depend on its shape and not on how its
//! neighbours divide the rest. The steps run over the window as one long row, which lets them vectorize. That
//! wraps around at the window's faces, and so spoils the margin and nothing else.

use std::{array, mem, ops::Range};

use glam::Vec3;
use mixgraph_volume::Geometry;
use wide::{f32x4, u32x4};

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
    steps: Vec<Step>,
    /// How far from a block its normals' inputs lie.
    pub margin: [usize; 3],
}

/// One step of diffusion, between voxels that are `stride` apart along `axis`.
struct Step {
    axis: usize,
    stride: usize,
    /// The weight of each of a voxel's two neighbours.
    weight: f32,
    /// What one neighbour's weight gains if the other is cut off. Without it, the corner of a stair would stay
    /// much as it is; over long steps, it would favour the directions deep inside.
    bounce: f32,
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
                let bounce = if stride as f32 * spacing[axis] < 3.5 { weight } else { 0.0 };
                steps.push(Step { axis, stride, weight, bounce });
                margin[axis] += stride;
                variance -= 2.0 * weight * (stride * stride) as f32;
                stride *= if variance > (2 * stride * stride) as f32 * 0.75 { 2 } else { 1 };
            }
        }
        steps.sort_by_key(|step| step.stride);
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
        for step in &filters.steps {
            diffuse(labels, &self.outward, &mut self.spare, step.stride * strides[step.axis], step);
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
fn diffuse(labels: &[u32], before: &[Vec<f32>; 3], after: &mut [Vec<f32>; 3], offset: usize, step: &Step) {
    // The last few entries, which fill no group of four, are in the margin.
    let groups = inner(labels.len(), offset).len() / 4;
    let labels = around(labels, 4 * groups, offset).map(|side| side.as_chunks::<4>().0);
    let [xs, ys, zs] = before
        .each_ref()
        .map(|values| around(values, 4 * groups, offset).map(|side| side.as_chunks::<4>().0));
    let [x_after, y_after, z_after] =
        after.each_mut().map(|values| &mut values[offset..].as_chunks_mut::<4>().0[..groups]);
    let [weight, bounce, least_dot] = [step.weight, step.bounce, -0.01].map(f32x4::splat);
    for group in 0..groups {
        let [x, y, z] = [
            f32x4::from_array(xs[1][group]),
            f32x4::from_array(ys[1][group]),
            f32x4::from_array(zs[1][group]),
        ];
        let low = [
            f32x4::from_array(xs[0][group]),
            f32x4::from_array(ys[0][group]),
            f32x4::from_array(zs[0][group]),
        ];
        let high = [
            f32x4::from_array(xs[2][group]),
            f32x4::from_array(ys[2][group]),
            f32x4::from_array(zs[2][group]),
        ];
        let same =
            |side: usize| u32x4::from_array(labels[side][group]).simd_eq(u32x4::from_array(labels[1][group]));
        let agrees = |other: &[f32x4; 3]| (other[0] * x + other[1] * y + other[2] * z).simd_gt(least_dot);
        let low_open = agrees(&low) & bytemuck::cast::<_, f32x4>(same(0));
        let high_open = agrees(&high) & bytemuck::cast::<_, f32x4>(same(2));
        let low_flow = low_open & (weight + (bounce & !high_open));
        let high_flow = high_open & (weight + (bounce & !low_open));
        let mix =
            |own: f32x4, axis: usize| own + (low[axis] - own) * low_flow + (high[axis] - own) * high_flow;
        x_after[group] = mix(x, 0).to_array();
        y_after[group] = mix(y, 1).to_array();
        z_after[group] = mix(z, 2).to_array();
    }
}
