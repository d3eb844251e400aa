//! The figures of the paper's results table.

use crate::{
    GraphError, MixtureGraph,
    build::{Mipmap, RoundTrip},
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
    /// The number of nodes in 64 bits. A large paged volume has more than `nodes` can hold, which then stops
    /// at its maximum.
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
