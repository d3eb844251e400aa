//! The figures of the paper's results table.

use hashbrown::HashSet;
use mixgraph_volume::SegmentId;
use rayon::prelude::*;

use crate::{
    BRICK_EDGE, Brick, GraphError, MixtureGraph, NodeId, PackedLevel,
    brick::cell_index,
    build::{Chunk, Mipmap, MixtureSet, Part},
    grid,
};

/// What a graph holds, and how faithfully.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The cells of all levels.
    pub cells: u64,
    /// The number of levels.
    pub levels: u32,
    /// The number of segments.
    pub segments: u32,
    /// The share of the volume that segment 0 takes.
    pub background: f64,
    /// The mean number of segments in a cell, over all levels.
    pub parts_per_cell: f64,
    /// The size of the histogram mipmap at 8 bytes for each part of each cell.
    pub histogram_bytes: u64,
    /// The distinct mixtures of two or more segments.
    pub mixtures: u64,
    /// The pairs of parts within those: the search space of a greedy factorization.
    pub pairs: u64,
    /// The number of nodes, sources included.
    pub nodes: u32,
    /// The same in 64 bits. The pages of a large volume have more than `nodes` can hold.
    pub total_nodes: u64,
    /// The longest path from a source, which is the number of stages.
    pub depth: u32,
    /// The number of weight codes.
    pub weight_bins: u32,
    /// See [`MixtureGraph::resident_bytes`].
    pub resident_bytes: u64,
    /// Resident bits per voxel of level 0.
    pub bits_per_voxel: f64,
    /// The largest ℓ1 distance between a cell's exact mixture and the one decoded from the packed graph.
    pub max_error: f64,
    /// The largest root mean square error of a quantizer bin.
    pub max_bin_rmse: f64,
}

/// The figures that need the exact mixtures.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct RoundTrip {
    /// Summed over all cells.
    pub parts: u64,
    pub mixtures: u64,
    pub pairs: u64,
    pub background: f64,
    pub max_error: f64,
}

impl MixtureGraph {
    /// Decodes every cell and compares it with its exact mixture, which takes about as long as a build.
    ///
    /// It fails only where a build of the same voxels would.
    pub fn statistics(&self) -> Result<Statistics, GraphError> {
        let measured = match self.round_trip {
            Some(stored) => stored,
            None => RoundTrip::measure(self, &Mipmap::of_graph(self)?),
        };
        let cells: u64 = self.levels.iter().map(|level| grid::count(level.size) as u64).sum();
        Ok(Statistics {
            cells,
            levels: self.levels.len() as u32,
            segments: self.segments.len() as u32,
            background: measured.background,
            parts_per_cell: measured.parts as f64 / cells as f64,
            histogram_bytes: measured.parts.saturating_mul(8),
            mixtures: measured.mixtures,
            pairs: measured.pairs,
            nodes: self.node_count(),
            total_nodes: self.node_count().into(),
            depth: self.nodes.stages.len() as u32,
            weight_bins: 1 << self.nodes.weight_bits,
            resident_bytes: self.resident_bytes(),
            bits_per_voxel: 8.0 * self.resident_bytes() as f64 / self.geometry().voxel_count() as f64,
            max_error: measured.max_error,
            max_bin_rmse: self.weight_sigmas.iter().copied().fold(0.0, f32::max).into(),
        })
    }
}

impl RoundTrip {
    pub fn measure(graph: &MixtureGraph, mipmap: &Mipmap) -> Self {
        let chunks: Vec<_> = mipmap.chunks().collect();
        let ((parts, max_error), (mixtures, pairs)) = rayon::join(
            || {
                let each =
                    chunks.par_iter().map(|&(level, chunk)| compare(graph, &graph.levels[level], chunk));
                each.reduce(|| (0, 0.0), |one, other| (one.0 + other.0, one.1.max(other.1)))
            },
            || count_distinct(mipmap.chunks().flat_map(|(_, chunk)| chunk.mixtures.iter())),
        );
        let plain_voxels = if graph.info.fractional { 0 } else { graph.geometry().voxel_count() };
        let background = graph.source_of(SegmentId(0)).map_or(0.0, |zero| match chunks.last() {
            Some((_, top)) => {
                let parts = top.mixtures.get(top.cells(0)[0].into());
                let amount = parts.iter().find(|part| part.source == zero.0).map_or(0, |part| part.amount);
                amount as f64 / Part::total(parts) as f64
            }
            None => 1.0,
        });
        Self { parts: parts + plain_voxels, mixtures, pairs, background, max_error }
    }
}

/// The parts in a chunk's cells, and their largest error.
fn compare(graph: &MixtureGraph, level: &PackedLevel, chunk: &Chunk) -> (u64, f64) {
    let (mut brick, mut shares) = (Brick::default(), Vec::new());
    let (mut compared, mut last) = (HashSet::new(), None);
    let (mut parts, mut max_error) = (0, 0.0f64);
    for (index, position) in chunk.brick_positions().enumerate() {
        level.read_brick(position, &mut brick);
        let cells = chunk.cells(index);
        for cell in grid::positions(grid::extent(level.size, position, BRICK_EDGE)).map(cell_index) {
            let (exact, pair) = (chunk.mixtures.get(cells[cell].into()), (cells[cell], brick.node(cell)));
            parts += exact.len() as u64;
            if last.replace(pair) != Some(pair) && compared.insert(pair) {
                graph.expand(pair.1, &mut shares);
                max_error = max_error.max(distance(exact, &shares));
            }
        }
    }
    (parts, max_error)
}

/// The ℓ1 distance between two mixtures that are sorted by source.
pub(crate) fn distance(exact: &[Part], decoded: &[(NodeId, f64)]) -> f64 {
    let (total, mut decoded, mut sum) = (Part::total(exact) as f64, decoded.iter().peekable(), 0.0);
    for part in exact {
        while let Some((_, share)) = decoded.next_if(|(source, _)| source.0 < part.source) {
            sum += share;
        }
        let share = decoded.next_if(|(source, _)| source.0 == part.source).map_or(0.0, |&(_, share)| share);
        sum += (share - part.amount as f64 / total).abs();
    }
    sum + decoded.map(|(_, share)| share).sum::<f64>()
}

/// The distinct mixtures of several parts, and the pairs within them.
pub(crate) fn count_distinct<'a>(mixtures: impl Iterator<Item = &'a [Part]>) -> (u64, u64) {
    let (mut distinct, mut reduced) = (MixtureSet::default(), Vec::new());
    for parts in mixtures.filter(|parts| parts.len() > 1) {
        Part::lowest_terms(parts, &mut reduced);
        distinct.intern(&reduced);
    }
    let pairs = distinct.list().iter().map(|parts| (parts.len() * (parts.len() - 1) / 2) as u64).sum();
    (distinct.list().len() as u64, pairs)
}
