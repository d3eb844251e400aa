//! A volume that the caller already holds.

use crate::{Geometry, ReadError, SLAB_ALIGNMENT, SampleType, Slab, VolumeInfo, VolumeSource};

/// Serves an array of labels as a [`VolumeSource`].
#[derive(Debug)]
pub struct MemoryVolume<'a> {
    info: VolumeInfo,
    bytes: &'a [u8],
    next_slice: u64,
}

impl<'a> MemoryVolume<'a> {
    /// Wraps `samples`, ordered with x fastest.
    ///
    /// # Panics
    /// If their number or width disagrees with `geometry` and `sample_type`.
    pub fn new<T: bytemuck::Pod>(geometry: Geometry, sample_type: SampleType, samples: &'a [T]) -> Self {
        assert_eq!(size_of::<T>(), sample_type.bytes(), "the samples are not of {sample_type:?}'s width");
        assert_eq!(samples.len() as u64, geometry.voxel_count(), "one sample per voxel is needed");
        let bytes = bytemuck::cast_slice(samples);
        Self { info: VolumeInfo::new(geometry, sample_type), bytes, next_slice: 0 }
    }
}

impl VolumeSource for MemoryVolume<'_> {
    fn info(&self) -> &VolumeInfo {
        &self.info
    }

    fn read_slab(&mut self, slab: &mut Slab) -> Result<bool, ReadError> {
        let [width, height, depth] = self.info.geometry.size;
        let slices = SLAB_ALIGNMENT.min(depth - self.next_slice);
        if slices == 0 {
            return Ok(false);
        }
        slab.start = [0, 0, self.next_slice];
        slab.size = [width as usize, height as usize, slices as usize];
        let target = slab.voxels.resize(self.info.sample_type, slab.size.iter().product());
        let (head, rest) = self.bytes.split_at(target.len());
        target.copy_from_slice(head);
        self.bytes = rest;
        self.next_slice += slices;
        Ok(true)
    }
}
