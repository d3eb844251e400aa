//! Loads every page, as a whole graph.

use mixgraph_volume::Progress;
use rayon::prelude::*;

use super::{PageKey, PagedGraph};
use crate::{
    BRICK_EDGE, BuildOptions, GraphError, MixtureGraph,
    build::PackedVoxels,
    grid, limits, machine,
    pack::{self, Patch},
};

impl PagedGraph {
    /// An estimate of the peak memory of [`to_whole`](Self::to_whole), in bytes. Dense tissue takes 1.5 bytes
    /// per voxel, which is about 70 times the size of its file.
    pub fn whole_bytes(&self) -> u64 {
        self.geometry().voxel_count() / 4 + 64 * self.file_bytes()
    }

    /// The graph that [`MixtureGraph::build`] makes of the same voxels by default, if it fits in memory.
    pub fn to_whole(&self, progress: &Progress) -> Result<MixtureGraph, GraphError> {
        let size = limits::check_geometry(self.geometry())?;
        limits::check(self.segments.len() as u64, limits::MAX_SEGMENTS, "segments")?;
        machine::check_available(self.whole_bytes())?;
        let (pages, bricks) = (self.pyramid.grid(0), grid::blocks(size, BRICK_EDGE));
        progress.begin("reading", grid::count(pages) as u64);
        self.fetch_ahead(grid::positions(pages).map(|position| PageKey::new(0, position)))?;
        let read = |index: usize| {
            let key = PageKey::new(0, grid::position(pages, index));
            let (sources, mut run) = self.read_bricks(key)?;
            run.entries.iter_mut().for_each(|entry| *entry = sources[*entry as usize]);
            let [width, height, depth] = grid::blocks(self.pyramid.cells(key).size, BRICK_EDGE);
            let edge = (1 << self.pyramid.page_bits) / BRICK_EDGE;
            let rows = grid::positions([1, height, depth])
                .map(|row| grid::index(bricks, grid::within(key.position, edge, row)));
            progress.advance(1)?;
            Ok(Patch::of_aligned_rows(run, width as usize, rows))
        };
        let patches: Vec<_> =
            (0..grid::count(pages)).into_par_iter().map(read).collect::<Result<_, GraphError>>()?;
        let level = pack::pack_patches(size, &patches, true)?;
        drop(patches);
        let voxels = PackedVoxels { segments: self.segments.clone(), level, fractions: None };
        MixtureGraph::of_voxels(self.info.clone(), voxels, &BuildOptions::default(), None, progress)
    }
}
