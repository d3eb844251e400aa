//! Gives back the voxels that a graph was built from.

use mixgraph_volume::{ReadError, Slab, SliceCursor, VolumeInfo, VolumeSource, Voxels};
use rayon::prelude::*;

use crate::{MixtureGraph, build::VOXEL_AMOUNT, grid};

impl MixtureGraph {
    /// The original labels, bit for bit, as slabs of whole slices in ascending z. A fractional volume gives its
    /// shares to within the [`error_bound`](Self::error_bound) of level 0.
    pub fn voxels(&self) -> impl VolumeSource + '_ {
        GraphVoxels { graph: self, cursor: SliceCursor::default() }
    }
}

struct GraphVoxels<'a> {
    graph: &'a MixtureGraph,
    cursor: SliceCursor,
}

impl GraphVoxels<'_> {
    /// Fills slices from `first` on, with `narrow` cutting each label's bits to the sample's width.
    fn read_labels<T: Send>(&self, first: u32, samples: &mut [T], narrow: impl Fn(u64) -> T + Sync) {
        let (level, sample_type) = (&self.graph.levels[0], self.graph.info.sample_type);
        let [width, height, _] = level.size;
        let labels: Vec<u64> = self.graph.segments.iter().map(|&id| sample_type.bits_from_id(id)).collect();
        samples.par_chunks_mut(width as usize).enumerate().with_min_len(16).for_each(|(row, samples)| {
            let start = [0, (row % height as usize) as u32, first + (row / height as usize) as u32];
            let mut x = 0;
            level.read_row(start, width, |source| {
                samples[x] = narrow(labels[source.0 as usize]);
                x += 1;
            });
        });
    }

    fn read_fractions(&self, first: u32, size: [u32; 3]) -> Result<Voxels, ReadError> {
        let (mut starts, mut parts, mut shares) = (vec![0], Vec::new(), Vec::new());
        for [x, y, z] in grid::positions(size) {
            self.graph.expand(self.graph.levels[0].node_at([x, y, first + z]), &mut shares);
            parts.extend(shares.iter().map(|&(source, share)| {
                let amount = (share * VOXEL_AMOUNT as f64).round().max(1.0);
                (self.graph.segments[source.0 as usize].0 as u32, amount as u32)
            }));
            let too_many = |_| ReadError::Invalid("a slab has too many fractions".into());
            starts.push(u32::try_from(parts.len()).map_err(too_many)?);
        }
        Ok(Voxels::Fractions { starts, parts })
    }
}

impl VolumeSource for GraphVoxels<'_> {
    fn info(&self) -> &VolumeInfo {
        &self.graph.info
    }

    fn read_slab(&mut self, slab: &mut Slab) -> Result<bool, ReadError> {
        if !self.cursor.place(slab, self.graph.info.geometry.size) {
            return Ok(false);
        }
        let (first, size) = (slab.start[2] as u32, slab.size.map(|edge| edge as u32));
        if self.graph.info.fractional {
            slab.voxels = self.read_fractions(first, size)?;
        } else {
            slab.voxels.resize(self.graph.info.sample_type, grid::count(size));
            match &mut slab.voxels {
                Voxels::Bits8(samples) => self.read_labels(first, samples, |bits| bits as u8),
                Voxels::Bits16(samples) => self.read_labels(first, samples, |bits| bits as u16),
                Voxels::Bits32(samples) => self.read_labels(first, samples, |bits| bits as u32),
                Voxels::Bits64(samples) => self.read_labels(first, samples, |bits| bits),
                Voxels::Fractions { .. } => unreachable!("resizing leaves plain samples"),
            }
        }
        Ok(true)
    }
}
