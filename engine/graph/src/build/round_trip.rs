//! Compares the mixtures that a packed graph decodes to with the exact ones that it was built from.

use hashbrown::HashSet;
use mixgraph_volume::SegmentId;
use rayon::prelude::*;

use super::{Chunk, Mipmap, MixtureSet, Part};
use crate::{BRICK_EDGE, Brick, MixtureGraph, NodeId, PackedLevel, brick::cell_index, grid};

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
pub(super) fn distance(exact: &[Part], decoded: &[(NodeId, f64)]) -> f64 {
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
