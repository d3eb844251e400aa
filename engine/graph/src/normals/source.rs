//! Serves a graph's direction codes as a volume, computing each slab when the builder asks for it.

use std::sync::{Mutex, PoisonError};

use mixgraph_volume::{ReadError, SampleType, Slab, VolumeInfo, VolumeSource, Voxels};
use rayon::prelude::*;

use super::{NormalOptions, codebook::NO_NORMAL, encode::Encoder, field::Filters};
use crate::{MixtureGraph, query::Block};

/// A block is a cell of this level: large against its margin, and small enough for a shared cache.
const BLOCK_LEVEL: u32 = 6;

/// A slab is up to this many blocks along x and along y, and one along z.
const SLAB_BLOCKS: u64 = 8;

pub(super) struct CodeSource<'a> {
    graph: &'a MixtureGraph,
    options: &'a NormalOptions,
    filters: &'a Filters,
    info: VolumeInfo,
    /// The encoders that no thread is using.
    idle: Mutex<Vec<Encoder<'a>>>,
    next_slab: u64,
}

impl<'a> CodeSource<'a> {
    pub fn new(graph: &'a MixtureGraph, options: &'a NormalOptions, filters: &'a Filters) -> Self {
        let info = VolumeInfo::new(graph.geometry().clone(), SampleType::U16);
        Self { graph, options, filters, info, idle: Mutex::default(), next_slab: 0 }
    }

    fn encode(&self, block: &Block) -> Option<Vec<u16>> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let encoder = idle().pop();
        let mut encoder = encoder.unwrap_or_else(|| Encoder::new(self.graph, self.options, self.filters));
        let codes = encoder.encode(block);
        idle().push(encoder);
        codes
    }
}

impl VolumeSource for CodeSource<'_> {
    fn info(&self) -> &VolumeInfo {
        &self.info
    }

    fn read_slab(&mut self, slab: &mut Slab) -> Result<bool, ReadError> {
        let volume = Block::whole(self.info.geometry.size);
        let edges = [SLAB_BLOCKS, SLAB_BLOCKS, 1].map(|blocks| blocks << BLOCK_LEVEL);
        let slabs = Block::whole([0, 1, 2].map(|axis| volume.end[axis].div_ceil(edges[axis])));
        if self.next_slab == slabs.count() {
            return Ok(false);
        }
        let cell = slabs.cell(self.next_slab);
        self.next_slab += 1;
        let start = [0, 1, 2].map(|axis| cell[axis] * edges[axis]);
        let voxels = Block { start, end: [0, 1, 2].map(|axis| start[axis] + edges[axis]) }.within(&volume);

        let grid = voxels.coarser(BLOCK_LEVEL);
        let blocks: Vec<_> = (0..grid.count())
            .into_par_iter()
            .map(|index| Block::below(grid.cell(index), BLOCK_LEVEL).within(&volume))
            .filter_map(|block| Some((block, self.encode(&block)?)))
            .collect();

        let size = voxels.size().map(|edge| edge as usize);
        let mut all = vec![NO_NORMAL; size.iter().product()];
        for (block, codes) in blocks {
            let [width, height, _] = block.size().map(|edge| edge as usize);
            let [x, y, _] = [0, 1, 2].map(|axis| (block.start[axis] - start[axis]) as usize);
            for (row, codes) in codes.chunks_exact(width).enumerate() {
                all[x + size[0] * (y + row % height + size[1] * (row / height))..][..width]
                    .copy_from_slice(codes);
            }
        }
        *slab = Slab { start, size, voxels: Voxels::Bits16(all) };
        Ok(true)
    }
}
