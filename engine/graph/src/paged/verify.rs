//! Checks every page of a file, and sums the figures of their graphs.

use mixgraph_volume::{Progress, SegmentId};
use rayon::prelude::*;

use super::{COUNT_LEVEL, PageKey, PagedGraph, codec, counts::Counts, naming, voxel_page};
use crate::{
    BRICK_EDGE, GraphError, NodeId, Statistics,
    brick::cell_index,
    build::{Joiner, MixtureList, count_distinct, mix_voxels},
    file::{damaged, require},
    grid,
};

/// The figures of some pages.
#[derive(Default)]
struct Sum {
    parts: u64,
    mixtures: u64,
    pairs: u64,
    nodes: u64,
    depth: u32,
    resident_bytes: u64,
    max_error: f64,
    max_bin_rmse: f64,
}

impl Sum {
    fn and(self, other: Self) -> Self {
        Self {
            parts: self.parts + other.parts,
            mixtures: self.mixtures + other.mixtures,
            pairs: self.pairs.saturating_add(other.pairs),
            nodes: self.nodes + other.nodes,
            depth: self.depth.max(other.depth),
            resident_bytes: self.resident_bytes + other.resident_bytes,
            max_error: self.max_error.max(other.max_error),
            max_bin_rmse: self.max_bin_rmse.max(other.max_bin_rmse),
        }
    }

    /// Factors the mixtures of one page, whose cells have `parts` parts in all, and compares each with its
    /// nodes.
    fn of(mixtures: &MixtureList, sources: usize, parts: u64) -> Result<Self, GraphError> {
        let mut joiner = Joiner::measuring(sources as u32, mixtures.join_count())?;
        let max_error = mixtures.iter().map(|parts| joiner.round_trip(parts)).fold(0.0, f64::max);
        let ((mixtures, pairs), max_bin_rmse) = (count_distinct(mixtures.iter()), joiner.max_bin_rmse());
        let (nodes, stages, _) = joiner.into_stages();
        Ok(Self {
            parts,
            mixtures,
            pairs,
            nodes: nodes.len() as u64,
            depth: stages.len() as u32,
            resident_bytes: 0,
            max_error,
            max_bin_rmse,
        })
    }
}

impl PagedGraph {
    /// The share of the volume that segment 0 takes.
    pub fn background(&self) -> Result<f64, GraphError> {
        let zero =
            self.segments.binary_search(&SegmentId(0)).map(|source| self.voxels_of(NodeId(source as u32)));
        Ok(zero.unwrap_or(Ok(0.0))? / self.geometry().voxel_count() as f64)
    }

    /// The cells of each level, from the voxels down to a single cell.
    pub fn level_sizes(&self) -> Vec<[u32; 3]> {
        self.pyramid.level_sizes()
    }

    /// Decodes every page, checks that each level's counts are those of the level below, and factors each
    /// page by itself. The nodes, mixtures and bytes of the result are sums over the pages. It takes longer
    /// than a build.
    pub fn verify(&self, progress: &Progress) -> Result<Statistics, GraphError> {
        if self.has_measures() {
            self.for_each_measures(progress, |_| Ok::<_, GraphError>(()))?;
        }
        let (sizes, root) = (self.level_sizes(), PageKey::new(self.pyramid.root(), [0; 3]));
        progress.begin("checking the pages", self.page_count());
        let (mut counts, mut sum) = self.verify_below(root, sizes.len() as u32, progress)?;
        require(counts.ids == self.segments, "it lists a segment that no voxel has")?;
        for _ in root.level.0 + 1..sizes.len() as u32 {
            counts = counts.coarser();
            sum = sum.and(Sum::of(&counts.cells, counts.ids.len(), counts.cells.part_count() as u64)?);
        }
        let (voxels, cells) =
            (self.geometry().voxel_count(), sizes.iter().map(|&size| grid::count(size) as u64).sum());
        let total_nodes = sum.nodes + self.segments.len() as u64;
        Ok(Statistics {
            cells,
            levels: sizes.len() as u32,
            segments: self.segments.len() as u32,
            background: self.background()?,
            parts_per_cell: (voxels + sum.parts) as f64 / cells as f64,
            histogram_bytes: (voxels + sum.parts).saturating_mul(8),
            mixtures: sum.mixtures,
            pairs: sum.pairs,
            nodes: total_nodes.try_into().unwrap_or(u32::MAX),
            total_nodes,
            depth: sum.depth,
            weight_bins: 1 << 16,
            resident_bytes: sum.resident_bytes,
            bits_per_voxel: 8.0 * sum.resident_bytes as f64 / voxels as f64,
            max_error: sum.max_error,
            max_bin_rmse: sum.max_bin_rmse,
        })
    }

    /// Checks a page of counts against the pages below it. Returns its counts, and the figures summed over
    /// all these pages. `levels` is the volume's number of levels.
    fn verify_below(
        &self,
        key: PageKey,
        levels: u32,
        progress: &Progress,
    ) -> Result<(Counts, Sum), GraphError> {
        let children: Vec<_> = self.pyramid.children(key).collect();
        let verify = |(octant, child): ([u32; 3], PageKey)| match child.level.0 {
            0 => self.verify_voxels(child, levels, progress).map(|(counts, sum)| ((octant, counts), sum)),
            _ => self
                .verify_below(child, levels, progress)
                .map(|(counts, sum)| ((octant, counts.coarser()), sum)),
        };
        let (octants, sums): (Vec<_>, Vec<_>) =
            children.into_par_iter().map(verify).collect::<Result<_, _>>()?;
        let place = self.pyramid.cells(key);
        let expected = Counts::of_octants(&self.pyramid, key, &octants)?;
        drop(octants);
        let counts = self.decode(key, |bytes| codec::counts::decode(place, bytes))?;
        if counts.ids != expected.ids || !counts.cells.iter().eq(expected.cells.iter()) {
            return naming(self.name(key), || Err(damaged("its counts are not those of its voxels")));
        }
        drop(expected);
        let mut own = Sum::default();
        if key.level.0 < levels {
            own = Sum::of(&counts.cells, counts.ids.len(), counts.cells.part_count() as u64)?;
            own.resident_bytes = 4 * self.drawn_page(key)?.words.len() as u64;
        }
        progress.advance(1)?;
        Ok((counts, sums.into_iter().fold(own, Sum::and)))
    }

    fn verify_voxels(
        &self,
        key: PageKey,
        levels: u32,
        progress: &Progress,
    ) -> Result<(Counts, Sum), GraphError> {
        let (page, mut sum) = (self.page(key)?, Sum::default());
        for level in 0..levels.min(COUNT_LEVEL) {
            let key = PageKey::new(level, key.position);
            sum.resident_bytes += 4 * self.drawn_page(key)?.words.len() as u64;
            if level > 0 {
                let (chunk, size) = (mix_voxels(page.voxels(), level), self.pyramid.cells(key).size);
                let parts = chunk.brick_positions().enumerate().flat_map(|(index, position)| {
                    let (cells, mixtures) = (chunk.cells(index), &chunk.mixtures);
                    let inside = grid::positions(grid::extent(size, position, BRICK_EDGE));
                    inside.map(move |cell| mixtures.get(cells[cell_index(cell)].into()).len() as u64)
                });
                sum = sum.and(Sum::of(&chunk.mixtures, page.sources.len(), parts.sum())?);
            }
        }
        progress.advance(1)?;
        Ok((self.decode(key, |bytes| voxel_page::count_again(self.pyramid.cells(key).size, bytes))?, sum))
    }
}
