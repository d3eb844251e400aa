//! Merges close directions in the mixtures of coarse cells, which keeps the graph of normals small.

use std::cmp::Reverse;

use glam::Vec3;
use mixgraph_volume::SegmentId;

use super::codebook::{self, NO_NORMAL};
use crate::build::Part;

/// Directions that become one.
#[derive(Clone, Copy, Default)]
struct Bundle {
    /// Its heaviest direction, which the others are close to.
    leader: Vec3,
    /// Its directions on the leader's side, weighted by their amounts.
    sum: Vec3,
    part: Part,
}

/// From the heaviest direction down, each joins the closest bundle whose cosine to it is at least `least_cosine`,
/// or opens a new one. A bundle then takes the code of its mean. The amount without a normal stays as it is.
pub(super) fn merge_close(least_cosine: f32, codes: &[SegmentId], parts: &mut Vec<Part>) {
    let code_of = |part: &Part| codes[part.source as usize].0 as u16;
    let kept = usize::from(code_of(&parts[0]) == NO_NORMAL);
    if parts.len() < kept + 2 {
        return;
    }
    parts[kept..].sort_unstable_by_key(|part| (Reverse(part.amount), part.source));
    let mut bundles: Vec<Bundle> = Vec::with_capacity(8);
    for part in parts.drain(kept..) {
        let axis = codebook::axis(code_of(&part));
        let closeness = |bundle: &Bundle| bundle.leader.dot(axis).abs();
        match bundles.iter_mut().max_by_key(|bundle| closeness(bundle).to_bits()) {
            Some(bundle) if closeness(bundle) >= least_cosine => {
                bundle.sum += axis * (part.amount as f32).copysign(bundle.leader.dot(axis));
                bundle.part.amount += part.amount;
            }
            _ => bundles.push(Bundle { leader: axis, sum: axis * part.amount as f32, part }),
        }
    }
    parts.extend(bundles.into_iter().map(|Bundle { sum, part, .. }| {
        // Only a code that some voxel has is a source. Where all have, each is its own index.
        let mean = SegmentId(codebook::quantize(sum).into());
        let direct = Some(mean.0 as usize).filter(|&index| codes.get(index) == Some(&mean));
        let source = direct.or_else(|| codes.binary_search(&mean).ok());
        Part { source: source.map_or(part.source, |source| source as u32), ..part }
    }));
}
