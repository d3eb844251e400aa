//! The paper's mixture lookup table: every node's parts, with their sigmas.

use std::ops::Range;

use rayon::prelude::*;

use super::{Histogram, MixturePart, Region, RegionError, estimate, mixture::inputs};
use crate::{GraphError, MixtureGraph, NodeId, Stage};

/// Nodes that one thread fills at a time.
const BATCH: usize = 2048;

/// The mixture of every node of a graph, computed ahead by propagating the sources through the schedule.
///
/// It takes 16 bytes for each part of each node, which is several times the graph's own size. It suits callers
/// that need every node's parts; [`MixtureGraph::estimate`] is about as fast without it.
pub struct MixtureTable<'a> {
    graph: &'a MixtureGraph,
    /// Node `n` has `parts[starts[n]..starts[n + 1]]`.
    starts: Vec<usize>,
    parts: Vec<MixturePart>,
}

impl<'a> MixtureTable<'a> {
    /// Builds the table in parallel. It fails if there is not enough memory.
    pub fn new(graph: &'a MixtureGraph) -> Result<Self, GraphError> {
        let sources = graph.segments().len();
        let mut lengths = Vec::with_capacity(graph.node_count() as usize);
        lengths.resize(sources, 1u32);
        for node in graph.nodes().iter() {
            lengths.push(lengths[node.a.0 as usize] + lengths[node.b.0 as usize]);
        }
        let mut total = 0;
        let ends = lengths.into_iter().map(|length| {
            total += length as usize;
            total
        });
        let starts: Vec<usize> = [0].into_iter().chain(ends).collect();

        let mut parts = Vec::new();
        let bytes = total as u64 * size_of::<MixturePart>() as u64;
        parts.try_reserve_exact(total).map_err(|_| GraphError::OutOfMemory { bytes })?;
        parts.par_extend((0..total).into_par_iter().map(|index| MixturePart::whole(NodeId(index as u32))));
        for stage in &graph.nodes().stages {
            let starts_in_stage = &starts[stage.first_node.0 as usize..][..=stage.count as usize];
            let (done, mut rest) = parts.split_at_mut(starts_in_stage[0]);
            let batches: Vec<_> = (0..stage.count as usize)
                .step_by(BATCH)
                .map(|first| {
                    let end = (first + BATCH).min(stage.count as usize);
                    let target = rest.split_off_mut(..starts_in_stage[end] - starts_in_stage[first]);
                    (first as u32..end as u32, target.expect("the parts were counted above"))
                })
                .collect();
            batches
                .into_par_iter()
                .for_each(|(nodes, target)| fill(graph, stage, nodes, &starts, done, target));
        }
        Ok(Self { graph, starts, parts })
    }

    /// The parts of a node, in no particular order.
    ///
    /// # Panics
    /// If the graph has no such node.
    pub fn mixture(&self, node: NodeId) -> &[MixturePart] {
        lookup(&self.starts, &self.parts, node)
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> u64 {
        (size_of_val(&self.starts[..]) + size_of_val(&self.parts[..])) as u64
    }

    /// Like [`MixtureGraph::estimate`], with each mixture looked up here.
    pub fn estimate(&self, region: impl Into<Region>) -> Result<Histogram, RegionError> {
        estimate::assemble(self.graph, region.into(), |node, sum| {
            self.mixture(node).iter().for_each(|part| sum.add(part));
        })
    }
}

#[inline]
fn lookup<'a>(starts: &[usize], parts: &'a [MixturePart], node: NodeId) -> &'a [MixturePart] {
    &parts[starts[node.0 as usize]..starts[node.0 as usize + 1]]
}

/// Writes the parts of some nodes of a stage to `target`, from those of the earlier stages in `done`.
fn fill(
    graph: &MixtureGraph,
    stage: &Stage,
    nodes: Range<u32>,
    starts: &[usize],
    done: &[MixturePart],
    target: &mut [MixturePart],
) {
    let mut target = target.iter_mut();
    for (input, factor) in graph.nodes().in_stage(stage, nodes).flat_map(|node| inputs(graph, node)) {
        for (part, slot) in lookup(starts, done, input).iter().zip(&mut target) {
            *slot = part.scaled(factor);
        }
    }
}
