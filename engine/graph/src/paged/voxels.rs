//! Gives back the voxels of a paged graph.

use std::sync::Arc;

use mixgraph_volume::{ReadError, Slab, VolumeInfo, VolumeSource, Voxels};
use rayon::prelude::*;

use super::{Page, PageKey, PagedGraph};
use crate::{GraphError, VoxelBox, query::Block};

/// A slab is one page thick, and takes no more than this.
const SLAB_BYTES: u64 = 64 << 20;

impl PagedGraph {
    /// The original labels, bit for bit.
    pub fn voxels(&self) -> impl VolumeSource + '_ {
        self.voxels_of_block(Block::whole(self.geometry().size))
    }

    /// The labels in a box, which keeps its place in the world. Only the pages that it touches are read.
    pub fn voxels_in(&self, voxels: VoxelBox) -> Result<impl VolumeSource + '_, GraphError> {
        let size = self.geometry().size;
        if voxels.clip(size) != Some(voxels) {
            return Err(GraphError::Invalid(format!(
                "the box {voxels} reaches outside the volume, whose box is {}",
                VoxelBox::whole(size)
            )));
        }
        Ok(self.voxels_of_block(Block {
            start: voxels.start.map(|at| at as u64),
            end: voxels.end.map(|at| at as u64),
        }))
    }

    fn voxels_of_block(&self, region: Block) -> PagedVoxels<'_> {
        let mut info = self.info.clone();
        info.geometry = info.geometry.cut(region.start, region.size());
        let (edge, [width, height, _]) = (1 << self.pyramid.page_bits, region.size());
        let pages = SLAB_BYTES / (edge * edge * edge * info.sample_type.bytes() as u64);
        let along_x = width.div_ceil(edge).min(pages);
        let shape = [along_x * edge, height.div_ceil(edge).min(pages / along_x) * edge, edge];
        PagedVoxels { graph: self, info, region, shape, next: 0 }
    }
}

struct PagedVoxels<'a> {
    graph: &'a PagedGraph,
    info: VolumeInfo,
    region: Block,
    /// The shape of a slab.
    shape: [u64; 3],
    next: u64,
}

impl PagedVoxels<'_> {
    /// Fills the voxels of `block`, with `narrow` cutting each label's bits to the sample's width.
    fn fill<T: Copy + Send + Sync>(
        &self,
        block: &Block,
        samples: &mut [T],
        narrow: fn(u64) -> T,
    ) -> Result<(), GraphError> {
        let (graph, bits) = (self.graph, self.graph.pyramid.page_bits);
        let place = block.coarser(bits);
        let key = |index: u64| PageKey::new(0, place.cell(index).map(|at| at as u32));
        graph.fetch_ahead((0..place.count()).map(key))?;
        let load = |index: u64| {
            let page = graph.page(key(index))?;
            let label =
                |&source: &u32| narrow(graph.info.sample_type.bits_from_id(graph.segments[source as usize]));
            Ok((page.sources.iter().map(label).collect(), page))
        };
        let pages: Vec<(Vec<T>, Arc<Page>)> =
            (0..place.count()).into_par_iter().map(load).collect::<Result<_, GraphError>>()?;
        let [across, down, _] = place.size();
        samples.par_chunks_mut(block.size()[0] as usize).enumerate().with_min_len(16).for_each(
            |(row, mut samples)| {
                let [mut x, y, z] = block.row_starts().cell(row as u64);
                let first = ((z >> bits) - place.start[2]) * down + (y >> bits) - place.start[1];
                for (labels, page) in &pages[(first * across) as usize..][..across as usize] {
                    let length = (((x >> bits) + 1) << bits).min(block.end[0]) - x;
                    let mut own =
                        samples.split_off_mut(..length as usize).expect("the pages cover the row").iter_mut();
                    page.voxels().read_row(
                        [x, y, z].map(|at| (at % (1 << bits)) as u32),
                        length as u32,
                        |node| {
                            own.next().into_iter().for_each(|sample| *sample = labels[node.0 as usize]);
                        },
                    );
                    x += length;
                }
            },
        );
        Ok(())
    }
}

impl VolumeSource for PagedVoxels<'_> {
    fn info(&self) -> &VolumeInfo {
        &self.info
    }

    fn read_slab(&mut self, slab: &mut Slab) -> Result<bool, ReadError> {
        let size = self.region.size();
        let slabs = Block::whole([0, 1, 2].map(|axis| size[axis].div_ceil(self.shape[axis])));
        if self.next == slabs.count() {
            return Ok(false);
        }
        slab.start = [0, 1, 2].map(|axis| slabs.cell(self.next)[axis] * self.shape[axis]);
        self.next += 1;
        let start = [0, 1, 2].map(|axis| self.region.start[axis] + slab.start[axis]);
        let block =
            Block { start, end: [0, 1, 2].map(|axis| start[axis] + self.shape[axis]) }.within(&self.region);
        slab.size = block.size().map(|edge| edge as usize);
        slab.voxels.resize(self.info.sample_type, block.count() as usize);
        let filled = match &mut slab.voxels {
            Voxels::Bits8(samples) => self.fill(&block, samples, |bits| bits as u8),
            Voxels::Bits16(samples) => self.fill(&block, samples, |bits| bits as u16),
            Voxels::Bits32(samples) => self.fill(&block, samples, |bits| bits as u32),
            Voxels::Bits64(samples) => self.fill(&block, samples, |bits| bits),
            Voxels::Fractions { .. } => unreachable!("resizing leaves plain samples"),
        };
        filled.map(|()| true).map_err(|error| ReadError::Invalid(error.to_string()))
    }
}
