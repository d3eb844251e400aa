//! One remote file that is read in many small pieces, as a paged graph is.

use std::{
    collections::{HashMap, VecDeque},
    io::{self, ErrorKind},
    ops::Range,
    panic::RefUnwindSafe,
    sync::{Arc, Mutex},
};

use mixgraph_volume::{Ranges, address::Address};

use crate::{PARALLEL_REQUESTS, Site, Version, in_parallel, lock};

/// The file is fetched and kept in blocks of this size. One holds 512 entries of a graph's index, or a page or two.
const BLOCK: u64 = 8 << 10;
const MOST_BLOCKS: usize = (64 << 20) / BLOCK as usize;
/// Neighbouring blocks that are fetched ahead share a request, up to this many.
const BLOCKS_PER_REQUEST: usize = 128;

/// A block's bytes. It is empty until it has been fetched, and locked during the request.
type Block = Arc<Mutex<Vec<u8>>>;

#[derive(Default)]
struct Kept {
    blocks: HashMap<u64, Block>,
    /// From the oldest.
    order: VecDeque<u64>,
}

/// A file on a server or in a bucket.
pub struct RemoteFile {
    site: Site,
    length: u64,
    kept: Mutex<Kept>,
}

// Its state is behind locks, and is whole between any two calls.
impl RefUnwindSafe for RemoteFile {}

impl RemoteFile {
    /// Fetches its first bytes.
    pub fn open(address: &Address) -> io::Result<Self> {
        let site = Site::new(address)?;
        let first = site.range(site.key(), Some(0), BLOCK)?.ok_or_else(not_found)?;
        let file = Self { site, length: first.total, kept: Mutex::default() };
        *lock(&file.blocks(0..1)[0]) = first.bytes;
        Ok(file)
    }

    /// The version that it had when it was opened.
    pub fn version(&self) -> Version {
        self.site.version(self.site.key()).unwrap_or_default()
    }

    /// Whether its server sends no ranges, so that all of it has been downloaded.
    pub fn is_downloaded(&self) -> bool {
        self.site.has_copy(self.site.key())
    }

    fn blocks(&self, numbers: Range<u64>) -> Vec<Block> {
        let Kept { blocks, order } = &mut *lock(&self.kept);
        let block = |number| {
            let new = || {
                order.push_back(number);
                Block::default()
            };
            blocks.entry(number).or_insert_with(new).clone()
        };
        let wanted = numbers.map(block).collect();
        for oldest in order.drain(..order.len().saturating_sub(MOST_BLOCKS)) {
            blocks.remove(&oldest);
        }
        wanted
    }

    /// Hands each of these blocks to `visit`. Those that are missing come in one request.
    fn fetch(&self, numbers: Range<u64>, mut visit: impl FnMut(u64, &[u8])) -> io::Result<()> {
        let blocks = self.blocks(numbers.clone());
        // Every thread locks in ascending order, so none waits for another in a circle.
        let mut blocks: Vec<_> = blocks.iter().map(|block| lock(block)).collect();
        let (first, last) = (
            blocks.iter().position(|block| block.is_empty()),
            blocks.iter().rposition(|block| block.is_empty()),
        );
        if let Some((first, last)) = first.zip(last) {
            let (start, length) = ((numbers.start + first as u64) * BLOCK, (last + 1 - first) as u64 * BLOCK);
            let piece = self.site.range(self.site.key(), Some(start), length.min(self.length - start))?;
            for (block, bytes) in
                blocks[first..].iter_mut().zip(piece.ok_or_else(not_found)?.bytes.chunks(BLOCK as usize))
            {
                **block = bytes.to_vec();
            }
        }
        numbers.zip(&blocks).for_each(|(number, block)| visit(number, block));
        Ok(())
    }

    fn numbers(&self, bytes: &Range<u64>) -> Range<u64> {
        bytes.start / BLOCK..if bytes.is_empty() { 0 } else { bytes.end.min(self.length).div_ceil(BLOCK) }
    }
}

fn not_found() -> io::Error {
    io::Error::new(ErrorKind::NotFound, "there is no such file on the server (HTTP 404 Not Found)")
}

impl Ranges for RemoteFile {
    fn length(&self) -> io::Result<u64> {
        Ok(self.length)
    }

    fn read_at(&self, offset: u64, target: &mut [u8]) -> io::Result<()> {
        let end = offset.checked_add(target.len() as u64).filter(|&end| end <= self.length);
        let end = end.ok_or(ErrorKind::UnexpectedEof)?;
        self.fetch(self.numbers(&(offset..end)), |number, block| {
            let (first, last) = (offset.max(number * BLOCK), end.min((number + 1) * BLOCK));
            target[(first - offset) as usize..(last - offset) as usize]
                .copy_from_slice(&block[(first % BLOCK) as usize..][..(last - first) as usize]);
        })
    }

    fn parallel_reads(&self) -> Option<usize> {
        Some(PARALLEL_REQUESTS)
    }

    fn fetch_ahead(&self, ranges: &[Range<u64>]) -> io::Result<()> {
        // Any more would push out the first before they are read.
        let mut numbers: Vec<u64> =
            ranges.iter().flat_map(|bytes| self.numbers(bytes)).take(MOST_BLOCKS / 2).collect();
        numbers.sort_unstable();
        numbers.dedup();
        let kept = lock(&self.kept);
        numbers.retain(|number| !kept.blocks.contains_key(number));
        drop(kept);
        let runs =
            numbers.chunk_by(|one, next| one + 1 == *next).flat_map(|run| run.chunks(BLOCKS_PER_REQUEST));
        let runs: Vec<Range<u64>> = runs.map(|run| run[0]..run[0] + run.len() as u64).collect();
        let fetch = |run: u64| self.fetch(runs[run as usize].clone(), |_, _| ()).map(|()| None::<()>);
        in_parallel(runs.len() as u64, fetch).map(drop)
    }
}
