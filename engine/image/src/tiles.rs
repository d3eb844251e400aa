//! Reads an image tile by tile, and keeps the latest tiles.

use std::{
    collections::{BTreeMap, HashMap},
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

use glam::U64Vec3;
use mixgraph_formats::Samples;
use mixgraph_volume::Progress;

use crate::{Image, ImageError};

const DEFAULT_BUDGET: u64 = 128 << 20;

/// The most that is read at once, unless single tiles are larger. It bounds how long cancelling takes.
const BATCH_BYTES_PER_THREAD: u64 = 4 << 20;

/// Tiles by their place in the grid of their scale.
pub(crate) type Batch = [(U64Vec3, Arc<Samples>)];

/// A scale, and a place in its grid.
type Key = (usize, U64Vec3);

#[derive(Default)]
pub(crate) struct Tiles(Mutex<Kept>);

struct Kept {
    budget: u64,
    bytes: u64,
    bytes_read: u64,
    /// Each with its bytes and its key in `by_age`.
    tiles: HashMap<Key, (Arc<Samples>, u64, u64)>,
    by_age: BTreeMap<u64, Key>,
    clock: u64,
}

impl Default for Kept {
    fn default() -> Self {
        Self {
            budget: DEFAULT_BUDGET,
            bytes: 0,
            bytes_read: 0,
            tiles: HashMap::new(),
            by_age: BTreeMap::new(),
            clock: 0,
        }
    }
}

impl Kept {
    fn get(&mut self, key: Key) -> Option<Arc<Samples>> {
        let (samples, _, age) = self.tiles.get_mut(&key)?;
        self.clock += 1;
        self.by_age.remove(&std::mem::replace(age, self.clock));
        self.by_age.insert(self.clock, key);
        Some(samples.clone())
    }

    fn insert(&mut self, key: Key, samples: &Arc<Samples>, bytes: u64) {
        if self.get(key).is_none() {
            self.clock += 1;
            self.tiles.insert(key, (samples.clone(), bytes, self.clock));
            self.by_age.insert(self.clock, key);
            self.bytes += bytes;
        }
    }

    /// Drops the oldest tiles until `bytes` more fit.
    fn make_room(&mut self, bytes: u64) {
        while self.bytes + bytes > self.budget
            && let Some((_, key)) = self.by_age.pop_first()
        {
            self.bytes -= self.tiles.remove(&key).map_or(0, |(_, bytes, _)| bytes);
        }
    }
}

impl Tiles {
    fn lock(&self) -> MutexGuard<'_, Kept> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn set_budget(&self, bytes: u64) {
        let mut kept = self.lock();
        kept.budget = bytes;
        kept.make_room(0);
    }

    pub fn usage(&self) -> [u64; 2] {
        let kept = self.lock();
        [kept.bytes, kept.bytes_read]
    }
}

/// The tiles of `shape` that touch a box of voxels, with x fastest.
pub(crate) fn tiles_over([first, end]: [U64Vec3; 2], shape: [u64; 3]) -> Vec<U64Vec3> {
    let along = |axis: usize| {
        first[axis] / shape[axis]..if first[axis] < end[axis] { end[axis].div_ceil(shape[axis]) } else { 0 }
    };
    along(2).flat_map(|z| along(1).flat_map(move |y| along(0).map(move |x| U64Vec3::new(x, y, z)))).collect()
}

impl Image {
    /// Hands the `tiles` of a scale to `visit`, a few at a time, and counts each as a unit of progress. With `keeps`, those that are
    /// at hand go first, and the others are kept for later. Without, they come in their order.
    pub(crate) fn for_each_batch(
        &self,
        number: usize,
        mut tiles: Vec<U64Vec3>,
        keeps: bool,
        progress: &Progress,
        mut visit: impl FnMut(&Batch) -> Result<(), ImageError>,
    ) -> Result<(), ImageError> {
        let (scale, cache) = (&self.0.scales[number], &self.0.tiles);
        let bytes_of = |shape: U64Vec3| shape.element_product() * scale.file.voxel_bytes();
        if keeps {
            let (mut known, mut kept) = (Vec::new(), cache.lock());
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
        let room = (cache.lock().budget / 4).min(threads * BATCH_BYTES_PER_THREAD.max(tile_bytes));
        for tiles in tiles.chunks((room / tile_bytes).max(1) as usize) {
            cache.lock().make_room(3 * tile_bytes * tiles.len() as u64);
            let boxes: Vec<_> = tiles
                .iter()
                .map(|&tile| scale.tile_box(tile))
                .map(|[first, end]| [first, end - first].map(Into::into))
                .collect();
            let read = scale.file.read(&boxes).map_err(|cause| ImageError::file(&self.0.path, cause))?;
            let batch: Vec<_> = tiles.iter().copied().zip(read.into_iter().map(Arc::new)).collect();
            let mut kept = cache.lock();
            for ((tile, samples), [_, shape]) in batch.iter().zip(boxes) {
                kept.bytes_read += bytes_of(shape.into());
                if keeps {
                    kept.insert((number, *tile), samples, bytes_of(shape.into()));
                }
            }
            kept.make_room(0);
            drop(kept);
            visit(&batch)?;
            progress.advance(batch.len() as u64)?;
        }
        Ok(())
    }
}
