//! Reads an image tile by tile, and keeps the latest tiles.

use std::sync::{Arc, atomic::Ordering::Relaxed};

use glam::U64Vec3;
use mixgraph_formats::Samples;
use mixgraph_volume::Progress;

use crate::{Image, ImageError};

/// The most that is read at once, unless single tiles are larger. It bounds how long cancelling takes.
const BATCH_BYTES_PER_THREAD: u64 = 4 << 20;

/// Tiles by their place in the grid of their scale.
pub(crate) type Batch = [(U64Vec3, Arc<Samples>)];

/// The tiles of `shape` that touch a box of voxels, with x fastest.
pub(crate) fn tiles_over([first, end]: [U64Vec3; 2], shape: [u64; 3]) -> Vec<U64Vec3> {
    let along = |axis: usize| {
        first[axis] / shape[axis]..if first[axis] < end[axis] { end[axis].div_ceil(shape[axis]) } else { 0 }
    };
    along(2).flat_map(|z| along(1).flat_map(move |y| along(0).map(move |x| U64Vec3::new(x, y, z)))).collect()
}

impl Image {
    /// Hands the `tiles` of a scale to `visit`, a few at a time, and counts each as a unit of progress. With
    /// `keeps`, cached tiles come first and the others are added to the cache. Without it, all are read from
    /// the file, in their order.
    pub(crate) fn for_each_batch(
        &self,
        number: usize,
        mut tiles: Vec<U64Vec3>,
        keeps: bool,
        progress: &Progress,
        mut visit: impl FnMut(&Batch) -> Result<(), ImageError>,
    ) -> Result<(), ImageError> {
        let scale = &self.0.scales[number];
        let bytes_of = |shape: U64Vec3| shape.element_product() * scale.file.voxel_bytes();
        if keeps {
            let (mut known, mut kept) = (Vec::new(), self.tiles());
            tiles.retain(|&tile| {
                kept.get((number, tile)).map(|samples| known.push((tile, samples))).is_none()
            });
            drop(kept);
            if !known.is_empty() {
                visit(&known)?;
                progress.advance(known.len() as u64)?;
            }
        }
        // A tile takes its bytes about three times while it is read: packed, as a chunk and as itself.
        let (tile_bytes, threads) = (bytes_of(scale.file.tile.into()), scale.file.parallel_reads() as u64);
        let room = (self.tiles().budget() / 4).min(threads * BATCH_BYTES_PER_THREAD.max(tile_bytes));
        for tiles in tiles.chunks((room / tile_bytes).max(1) as usize) {
            self.tiles().make_room(3 * tile_bytes * tiles.len() as u64);
            let boxes: Vec<_> = tiles
                .iter()
                .map(|&tile| scale.tile_box(tile))
                .map(|[first, end]| [first, end - first].map(Into::into))
                .collect();
            let read = scale.file.read(&boxes).map_err(|cause| ImageError::file(&self.0.path, cause))?;
            let batch: Vec<_> = tiles.iter().copied().zip(read.into_iter().map(Arc::new)).collect();
            let mut kept = self.tiles();
            for ((tile, samples), [_, shape]) in batch.iter().zip(boxes) {
                self.0.bytes_read.fetch_add(bytes_of(shape.into()), Relaxed);
                if keeps {
                    kept.insert((number, *tile), samples, bytes_of(shape.into()));
                }
            }
            drop(kept);
            visit(&batch)?;
            progress.advance(batch.len() as u64)?;
        }
        Ok(())
    }
}
