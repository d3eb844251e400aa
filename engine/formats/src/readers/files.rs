//! Reading files and parts of files, without trusting the lengths that headers give.

use std::{
    collections::HashMap,
    fs::{self, File},
    hash::Hash,
    io::{BufRead, BufReader, Read, Seek, SeekFrom},
    path::Path,
    sync::{Arc, Mutex, PoisonError},
};

use crate::{
    array::{Bytes, MAX_CHUNK_BYTES},
    codecs::zeroed,
    error::{Result, damaged, ensure, truncated},
};

/// The longest file or range that is read at once: a chunk, and room for its packing.
pub(super) const MAX_READ_BYTES: u64 = MAX_CHUNK_BYTES as u64 + (1 << 24);

/// Opens a regular file. Anything else is refused, since a pipe or device could block for ever.
pub(crate) fn open_file(path: &Path) -> Result<BufReader<File>> {
    ensure!(fs::metadata(path)?.is_file(), "it is not a regular file");
    Ok(BufReader::new(File::open(path)?))
}

/// Opens a file at `offset`.
pub(super) fn open_at(path: &Path, offset: u64) -> Result<BufReader<File>> {
    let mut file = open_file(path)?;
    if offset > file.get_ref().metadata()?.len() {
        return Err(truncated());
    }
    file.seek(SeekFrom::Start(offset))?;
    Ok(file)
}

/// Opens a file that may be wrapped in gzip or bzip2.
pub(crate) fn open_unpacked(path: &Path) -> Result<Bytes> {
    let mut file = open_file(path)?;
    match file.fill_buf()? {
        [0x1f, 0x8b, 8, ..] => Bytes::inflated(file),
        [b'B', b'Z', b'h', _, 0x31, 0x41, ..] => Bytes::bunzipped(file),
        _ => Ok(Bytes::File(file)),
    }
}

/// A file from which ranges are read.
pub(super) struct Ranges {
    file: File,
    pub length: u64,
}

impl Ranges {
    pub fn open(path: &Path) -> Result<Self> {
        let file = open_file(path)?.into_inner();
        Ok(Self { length: file.metadata()?.len(), file })
    }

    pub fn read(&mut self, offset: u64, length: u64) -> Result<Vec<u8>> {
        if offset.checked_add(length).is_none_or(|end| end > self.length) {
            return Err(truncated());
        }
        ensure!(length <= MAX_READ_BYTES, "a piece of {length} bytes is too large: the limit is 2 GiB");
        let mut bytes = zeroed(length as usize)?;
        self.file.seek(SeekFrom::Start(offset))?;
        self.file.read_exact(&mut bytes).map_err(damaged)?;
        Ok(bytes)
    }
}

/// Remembers the indexes of shards, so that each chunk need not read its own again.
pub(super) struct IndexCache<K>(Mutex<Indexes<K>>);

type Slot = Arc<Mutex<Option<Arc<Vec<u8>>>>>;

struct Indexes<K> {
    /// Each is locked while it is read, so that the threads which need it together read it once.
    by_key: HashMap<K, Slot>,
    bytes: usize,
}

impl<K: Hash + Eq> IndexCache<K> {
    const BYTES: usize = 64 << 20;

    pub fn new() -> Self {
        Self(Mutex::new(Indexes { by_key: HashMap::new(), bytes: 0 }))
    }

    pub fn get(&self, key: K, load: impl FnOnce() -> Result<Vec<u8>>) -> Result<Arc<Vec<u8>>> {
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let slot = {
            let mut cache = lock();
            if cache.bytes > Self::BYTES && !cache.by_key.contains_key(&key) {
                cache.by_key.clear();
                cache.bytes = 0;
            }
            cache.by_key.entry(key).or_default().clone()
        };
        let mut slot = slot.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(index) = &*slot {
            return Ok(index.clone());
        }
        let index = slot.insert(Arc::new(load()?));
        lock().bytes += index.len() + 192;
        Ok(index.clone())
    }
}
