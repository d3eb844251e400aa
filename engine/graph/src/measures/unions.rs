//! The measures of unions of segments, such as groups and the regions of an atlas.

use std::iter::successors;

use mixgraph_volume::{Progress, SegmentId};
use rayon::prelude::*;

use super::{SegmentMeasures, Sums, Surface, contacts};
use crate::{GraphError, NodeId, Segmentation, paged::Sweep, stored::Form};

/// Sets of segments, each of which may lie within another.
#[derive(Clone, Debug)]
pub struct Unions {
    /// For each segment, the smallest set that holds it.
    pub(super) smallest: Vec<u32>,
    /// For each set, the smallest other one that holds it.
    pub(super) parents: Vec<u32>,
}

impl Unions {
    /// Stands for no set.
    pub const NONE: u32 = u32::MAX;

    /// From the smallest set of each segment, and the parent of each set.
    ///
    /// # Panics
    /// If a set does not come after its parent, or a segment's set does not exist.
    pub fn new(smallest: Vec<u32>, parents: Vec<u32>) -> Self {
        assert!((0..).zip(&parents).all(|(set, &parent)| parent < set || parent == Self::NONE));
        assert!(smallest.iter().all(|&set| (set as usize) < parents.len() || set == Self::NONE));
        Self { smallest, parents }
    }

    pub(crate) fn flat(smallest: Vec<u32>, sets: usize) -> Self {
        Self { smallest, parents: vec![Self::NONE; sets] }
    }

    /// A set and all that hold it, from the smallest.
    #[inline]
    pub(super) fn around(&self, set: u32) -> impl Iterator<Item = usize> {
        let checked = |set: u32| (set != Self::NONE).then_some(set as usize);
        successors(checked(set), move |&set| checked(self.parents[set]))
    }

    /// The measures of each set as one shape, under its entry in `ids`. A set without a segment has none. Areas and lengths take
    /// one pass over the voxels.
    pub fn measure(
        &self,
        graph: &dyn Segmentation,
        ids: &[SegmentId],
        progress: &Progress,
    ) -> Result<Vec<Option<SegmentMeasures>>, GraphError> {
        self.measure_with(graph, ids, &|_| None, progress)
    }

    /// The same, where the surfaces of some sets are `known`.
    pub(crate) fn measure_with(
        &self,
        graph: &dyn Segmentation,
        ids: &[SegmentId],
        known: &(dyn Fn(usize) -> Option<Surface> + Sync),
        progress: &Progress,
    ) -> Result<Vec<Option<SegmentMeasures>>, GraphError> {
        let (stored, geometry) = (graph.stored(), graph.geometry());
        let sources = (0..stored.graph().segments().len() as u32).map(NodeId);
        let smallest: Vec<u32> =
            sources.map(|source| self.smallest[stored.segment_of(source).0 as usize]).collect();

        let (mut totals, mut sets) = (vec![Total::default(); self.parents.len()], smallest.iter());
        let add = |sums: &Sums, surface| {
            if let Some(total) = sets.next().and_then(|&set| totals.get_mut(set as usize)) {
                total.add(sums, 1, surface);
            }
        };
        match stored.form {
            Form::Whole(graph) => graph.for_each_sum(add),
            Form::Paged(graph) => graph.for_each_sum(progress, add)?,
        }
        for (set, &parent) in
            self.parents.iter().enumerate().rev().filter(|(_, parent)| **parent != Self::NONE)
        {
            let (before, own) = totals.split_at_mut(set);
            before[parent as usize].add(&own[0].sums, own[0].members, own[0].surface);
        }

        let mut open = Vec::new();
        for (set, total) in totals.iter_mut().enumerate().filter(|(_, total)| total.members > 1) {
            match known(set) {
                Some(surface) => total.surface = surface,
                None => open.push(set),
            }
        }
        if !open.is_empty() {
            let unions = self.only(&open, smallest);
            let sums: Vec<&Sums> = open.iter().map(|&set| &totals[set].sums).collect();
            let region = contacts::region(&sums);
            let surfaces = match stored.form {
                Form::Whole(graph) => {
                    contacts::surfaces(graph, geometry, &unions, &sums).unwrap_or_else(|never| match never {})
                }
                Form::Paged(graph) => {
                    progress.begin("measuring", region.coarser(graph.pyramid().page_bits).count());
                    contacts::surfaces(&Sweep(graph, progress), geometry, &unions, &sums)?
                }
            };
            open.into_iter().zip(surfaces).for_each(|(set, surface)| totals[set].surface = surface);
        }
        let measures = |(total, &id): (&Total, &SegmentId)| {
            (total.members > 0).then(|| SegmentMeasures::new(id, (&total.sums, total.surface), geometry))
        };
        Ok(totals.par_iter().zip(ids).map(measures).collect())
    }

    /// The same with only the ascending sets that are `kept`, for segments with these `smallest` sets.
    fn only(&self, kept: &[usize], mut smallest: Vec<u32>) -> Self {
        let (mut nearest, mut parents) = (Vec::with_capacity(self.parents.len()), Vec::new());
        let of = |nearest: &[u32], set: u32| nearest.get(set as usize).copied().unwrap_or(Self::NONE);
        for (set, &parent) in self.parents.iter().enumerate() {
            let above = of(&nearest, parent);
            let is_kept = kept.get(parents.len()) == Some(&set);
            nearest.push(if is_kept { parents.len() as u32 } else { above });
            parents.extend(is_kept.then_some(above));
        }
        smallest.iter_mut().for_each(|set| *set = of(&nearest, *set));
        Self { smallest, parents }
    }
}

#[derive(Clone, Default)]
struct Total {
    sums: Sums,
    members: u32,
    /// That of its member, while it has only one.
    surface: Surface,
}

impl Total {
    fn add(&mut self, sums: &Sums, members: u32, surface: Surface) {
        if members > 0 {
            self.sums.add(sums);
            (self.members, self.surface) = (self.members + members, surface);
        }
    }
}
