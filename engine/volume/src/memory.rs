//! A volume that the caller already holds.

use crate::{Geometry, ReadError, SampleType, Slab, SliceCursor, VolumeInfo, VolumeSource};

/// Serves an array of labels as a [`VolumeSource`].
#[derive(Debug)]
pub struct MemoryVolume<'a> {
    info: VolumeInfo,
    bytes: &'a [u8],
    cursor: SliceCursor,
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
        Self { info: VolumeInfo::new(geometry, sample_type), bytes, cursor: SliceCursor::default() }
    }
}

impl VolumeSource for MemoryVolume<'_> {
    fn info(&self) -> &VolumeInfo {
        &self.info
    }

    fn read_slab(&mut self, slab: &mut Slab) -> Result<bool, ReadError> {
        if !self.cursor.place(slab, self.info.geometry.size) {
            return Ok(false);
        }
        let target = slab.voxels.resize(self.info.sample_type, slab.size.iter().product());
        let (head, rest) = self.bytes.split_at(target.len());
        target.copy_from_slice(head);
        self.bytes = rest;
        Ok(true)
    }
}
