//! Ten times a volume: 2 × 2 × 2½ mirrored copies, each with ids of its own.

use mixgraph_graph::MixtureGraph;
use mixgraph_volume::{
    ReadError, SampleType, SegmentId, Slab, SliceCursor, VolumeInfo, VolumeSource, Voxels,
};
use rayon::prelude::*;

/// The copies of a graph of plain labels. Id 0 stays 0 in all of them.
pub struct Mirrored<'a> {
    graph: &'a MixtureGraph,
    info: VolumeInfo,
    cursor: SliceCursor,
}

impl<'a> Mirrored<'a> {
    pub fn new(graph: &'a MixtureGraph) -> Self {
        let mut geometry = graph.geometry().clone();
        let [width, height, depth] = geometry.size;
        geometry.size = [2 * width, 2 * height, 2 * depth + depth / 2];
        Self { graph, info: VolumeInfo::new(geometry, SampleType::U32), cursor: SliceCursor::default() }
    }

    /// Fills the two copies along x of one row.
    fn fill_row(&self, y: u32, z: u32, row: &mut [u32]) {
        let voxels = &self.graph.levels()[0];
        let [width, height, depth] = voxels.size;
        let reflect =
            |at: u32, edge: u32| if (at / edge).is_multiple_of(2) { at % edge } else { edge - 1 - at % edge };
        let (segments, zero) = (self.graph.segments().len() as u32, self.graph.source_of(SegmentId(0)));
        let first_id = 1 + segments * (2 * (y / height) + 4 * (z / depth));
        let (y, z) = (reflect(y, height), reflect(z, depth));
        let (near, far) = row.split_at_mut(width as usize);
        for (x, (near, far)) in (0..).zip(near.iter_mut().zip(far.iter_mut().rev())) {
            let source = voxels.node_at([x, y, z]);
            (*near, *far) = if Some(source) == zero {
                (0, 0)
            } else {
                (first_id + source.0, first_id + segments + source.0)
            };
        }
    }
}

impl VolumeSource for Mirrored<'_> {
    fn info(&self) -> &VolumeInfo {
        &self.info
    }

    fn read_slab(&mut self, slab: &mut Slab) -> Result<bool, ReadError> {
        if !self.cursor.place(slab, self.info.geometry.size) {
            return Ok(false);
        }
        let ([width, height, _], first) = (self.info.geometry.size, slab.start[2]);
        slab.voxels.resize(SampleType::U32, slab.size.iter().product());
        let Voxels::Bits32(labels) = &mut slab.voxels else { unreachable!("they were resized to 32 bits") };
        labels.par_chunks_mut(width as usize).enumerate().for_each(|(index, row)| {
            self.fill_row((index as u64 % height) as u32, (first + index as u64 / height) as u32, row);
        });
        Ok(true)
    }
}
