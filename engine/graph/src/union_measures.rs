//! The measures of [`Unions`], in a graph of either form.

use mixgraph_volume::{Progress, SegmentId};
use rayon::prelude::*;

use crate::{
    GraphError, NodeId, SegmentMeasures, Segmentation, Unions,
    measures::{Sums, Surface, contacts},
    paged::Sweep,
    stored::Form,
};

impl Unions {
    /// The measures of each set as one shape, under its entry in `ids`. A set without a segment has none.
    /// Areas and lengths take one pass over the voxels.
    pub fn measure(
        &self,
        graph: &dyn Segmentation,
        ids: &[SegmentId],
        progress: &Progress,
    ) -> Result<Vec<Option<SegmentMeasures>>, GraphError> {
        self.measure_with(graph, ids, &|_| None, progress)
    }

    /// Like [`measure`](Self::measure), but it does not measure the surfaces that are `known` again.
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
}

#[derive(Clone, Default)]
struct Total {
    sums: Sums,
    members: u32,
    /// Its member's surface, which is valid only while it has just one.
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
