//! Arrays that are stored as a grid of separately compressed chunks.

use std::{
    collections::HashMap,
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
};

use rayon::prelude::*;

use super::{
    Access, SPARSE_ONE_IN, Store, byte_count,
    walk::{self, Window},
};
use crate::error::{Result, check_length, ensure};

/// The largest chunk, decoded.
pub(crate) const MAX_CHUNK_BYTES: usize = 1 << 31;
/// The most chunks in the region that is read.
const MAX_CHUNKS: u64 = 1 << 33;
/// Chunks that a later slab needs too are kept decoded, up to this much beside those in use.
const KEPT_BYTES: usize = 128 << 20;

/// The most chunks that are looked for to tell whether a store is sparse.
const PROBES: u64 = 10 * SPARSE_ONE_IN;

/// A decoded chunk.
pub(crate) struct Chunk {
    pub bytes: Vec<u8>,
    /// Formats differ in whether they cut chunks at the array's border.
    pub shape: Vec<u64>,
}

/// The bytes in a chunk of `shape`, within the limit.
pub(crate) fn chunk_bytes(shape: &[u64], sample_bytes: usize) -> Result<usize> {
    let bytes = byte_count(shape, sample_bytes)?;
    ensure!(
        bytes <= MAX_CHUNK_BYTES as u64,
        "a chunk or slice of {shape:?} samples is too large: the limit is 2 GiB"
    );
    Ok(bytes as usize)
}

/// Gives the chunk at a position in the grid, or `None` where none is stored.
type Load = dyn Fn(&[u64]) -> Result<Option<Chunk>> + Send + Sync;

/// Decodes the chunks that a box touches, in parallel.
pub(crate) struct ChunkStore {
    load: Arc<Load>,
    chunk_shape: Vec<u64>,
    /// One sample: the value wherever no chunk is stored.
    fill: Vec<u8>,
    /// Nothing is read beyond this corner.
    end: Option<Vec<u64>>,
    kept: HashMap<Vec<u64>, Chunk>,
    remote_folder: Option<String>,
    has_found_chunk: AtomicBool,
    has_missed_chunk: AtomicBool,
}

impl ChunkStore {
    pub fn new(
        chunk_shape: Vec<u64>,
        fill: Vec<u8>,
        load: impl Fn(&[u64]) -> Result<Option<Chunk>> + Send + Sync + 'static,
    ) -> Result<Self> {
        chunk_bytes(&chunk_shape, fill.len())?;
        Ok(Self {
            load: Arc::new(load),
            chunk_shape,
            fill,
            end: None,
            kept: HashMap::new(),
            remote_folder: None,
            has_found_chunk: false.into(),
            has_missed_chunk: false.into(),
        })
    }

    /// Takes the key of the chunks' folder if that is on a server, from which many are fetched at a time.
    pub fn with_remote_folder(self, key: Option<&str>) -> Self {
        Self { remote_folder: key.map(String::from), ..self }
    }

    /// The first chunk that a box touches, and how many it touches along each axis.
    fn touched(&self, window: Window) -> (Vec<u64>, Vec<u64>) {
        let along = |(axis, &edge): (usize, &u64)| {
            let first = window.start[axis] / edge;
            (first, (window.start[axis] + window.size[axis]).div_ceil(edge) - first)
        };
        self.chunk_shape.iter().enumerate().map(along).unzip()
    }

    /// Whether a box after `window` will touch the chunk at `index`.
    fn is_needed_after(&self, index: &[u64], window: Window) -> bool {
        self.end.as_ref().is_some_and(|end| {
            (0..index.len()).any(|axis| {
                ((index[axis] + 1) * self.chunk_shape[axis]).min(end[axis])
                    > window.start[axis] + window.size[axis]
            })
        })
    }

    fn load_checked(&self, index: &[u64]) -> Result<Option<Chunk>> {
        let Some(chunk) = (self.load)(index)? else {
            self.has_missed_chunk.store(true, Relaxed);
            return Ok(None);
        };
        self.has_found_chunk.store(true, Relaxed);
        check_length(&chunk.bytes, chunk_bytes(&chunk.shape, self.fill.len())?)?;
        Ok(Some(chunk))
    }
}

impl Store for ChunkStore {
    fn read(&mut self, start: &[u64], size: &[usize], target: &mut [u8]) -> Result<()> {
        let window = Window { start, size: &walk::widen(size) };
        let (first, counts) = self.touched(window);
        match &self.fill[..] {
            fill if fill.iter().all(|&byte| byte == fill[0]) => target.fill(fill[0]),
            fill => target.chunks_exact_mut(fill.len()).for_each(|sample| sample.copy_from_slice(fill)),
        }
        let target = Mutex::new(target);
        let place = |number: u64| -> Result<Option<(Vec<u64>, Chunk)>> {
            let index = walk::nth_position(number, &first, &counts);
            let kept = self.kept.get(&index);
            let loaded = if kept.is_some() { None } else { self.load_checked(&index)? };
            if let Some(chunk) = kept.or(loaded.as_ref()) {
                let corner: Vec<u64> =
                    index.iter().zip(&self.chunk_shape).map(|(index, edge)| index * edge).collect();
                let mut target = target.lock().unwrap_or_else(PoisonError::into_inner);
                let from = Window { start: &corner, size: &chunk.shape };
                walk::copy_overlap(&chunk.bytes, from, &mut target, window, self.fill.len());
            }
            Ok(loaded.filter(|_| self.is_needed_after(&index, window)).map(|chunk| (index, chunk)))
        };
        let count: u64 = counts.iter().product();
        let fresh: Vec<_> = match self.remote_folder {
            Some(_) => mixgraph_remote::in_parallel(count, place)?,
            None => (0..count)
                .into_par_iter()
                .filter_map(|number| place(number).transpose())
                .collect::<Result<_>>()?,
        };

        let mut room = KEPT_BYTES;
        let mut kept = std::mem::take(&mut self.kept);
        kept.retain(|index, chunk| {
            if (0..index.len()).all(|axis| (first[axis]..first[axis] + counts[axis]).contains(&index[axis])) {
                return self.is_needed_after(index, window);
            }
            room.checked_sub(chunk.bytes.len()).inspect(|&left| room = left).is_some()
        });
        kept.extend(fresh);
        self.kept = kept;
        Ok(())
    }

    fn access(&self) -> Access {
        Access::Chunks(self.chunk_shape.clone())
    }

    fn fork(&self) -> Option<Box<dyn Store>> {
        let Self { load, chunk_shape, fill, .. } = self;
        Some(Box::new(Self {
            load: load.clone(),
            chunk_shape: chunk_shape.clone(),
            fill: fill.clone(),
            end: None,
            kept: HashMap::new(),
            remote_folder: self.remote_folder.clone(),
            has_found_chunk: false.into(),
            has_missed_chunk: false.into(),
        }))
    }

    fn remote_folder(&self) -> Option<&str> {
        self.remote_folder.as_deref()
    }

    fn warnings(&self) -> Vec<String> {
        let is_empty = self.remote_folder.is_some()
            && self.has_missed_chunk.load(Relaxed)
            && !self.has_found_chunk.load(Relaxed);
        let warning =
            "the server has none of the chunks that were asked for, so all these voxels hold the fill value";
        Vec::from_iter(is_empty.then(|| warning.into()))
    }

    fn is_sparse(&mut self, start: &[u64], size: &[u64]) -> Result<bool> {
        let (first, counts) = self.touched(Window { start, size });
        let count: u64 = counts.iter().product();
        let mut wanted = count.min(PROBES).div_ceil(SPARSE_ONE_IN);
        for probe in 0..count.min(PROBES) {
            // Multiples of the golden ratio spread evenly, and fall in step with no grid.
            let spread = (probe as f64 * std::f64::consts::GOLDEN_RATIO).fract() * count as f64;
            let index =
                walk::nth_position(if count > PROBES { spread as u64 } else { probe }, &first, &counts);
            let Some(chunk) = self.load_checked(&index)? else { continue };
            if probe == 0 {
                self.kept.insert(index, chunk);
            }
            wanted -= 1;
            if wanted == 0 {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn expect(&mut self, start: &[u64], size: &[u64]) -> Result<()> {
        let count: u64 = self.touched(Window { start, size }).1.iter().product();
        ensure!(
            count <= MAX_CHUNKS,
            "it is too large: {count} chunks are beyond the limit of 2^33; cut a box out with --roi"
        );
        self.end = Some(start.iter().zip(size).map(|(start, size)| start + size).collect());
        Ok(())
    }
}
