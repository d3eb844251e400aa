//! The paged file: a head, an index, and the blocks that these point at. `docs/internals/format.md` specifies it.

use std::{
    fs::File,
    io::{self, Seek, SeekFrom, Write},
    ops::Range,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
};

use mixgraph_volume::Ranges;

use crate::{
    GraphError,
    file::{Cursor, MAGIC, damaged, require},
};

pub(crate) const VERSION: u32 = 2;
/// The magic, the version, the page's edge, the file's length, where the index of measures is, and a checksum.
const HEAD_BYTES: usize = 36;
pub(super) const ENTRY_BYTES: usize = 16;

/// The first places in the index. The pages follow them.
pub(super) const INFO: u64 = 0;
pub(super) const NAMES: u64 = 1;
pub(super) const SEGMENTS: u64 = 2;
pub(super) const FIRST_PAGE: u64 = 3;

#[derive(Clone, Copy, Debug)]
pub(super) struct Head {
    pub page_edge: u32,
    pub length: u64,
    /// The offset of the index of measures, or 0 if there are none.
    pub measures: u64,
}

impl Head {
    pub fn to_bytes(self) -> Vec<u8> {
        let mut bytes = MAGIC.to_vec();
        bytes.extend([VERSION, self.page_edge].into_iter().flat_map(u32::to_le_bytes));
        bytes.extend([self.length, self.measures].into_iter().flat_map(u64::to_le_bytes));
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
        bytes
    }

    pub fn read(ranges: &dyn Ranges) -> Result<Self, GraphError> {
        let (length, mut bytes) = (ranges.length()?, [0; HEAD_BYTES]);
        let bytes = &mut bytes[..length.min(HEAD_BYTES as u64) as usize];
        ranges.read_at(0, bytes)?;
        let mut cursor =
            Cursor::new(bytes.strip_prefix(&MAGIC).ok_or(GraphError::NotAGraph)?, "it is cut short");
        match cursor.u32()? {
            0 => return Err(damaged("its version is 0")),
            1 => {
                return Err(GraphError::Invalid(
                    "this .mxg file holds a whole graph, and has no pages".into(),
                ));
            }
            VERSION => {}
            version => return Err(GraphError::TooNew(format!("version {version} of the format"))),
        }
        let head = Self { page_edge: cursor.u32()?, length: cursor.u64()?, measures: cursor.u64()? };
        cursor.u32()?;
        require(head.to_bytes() == bytes, "the checksum of its head does not match")?;
        require(length >= head.length, "it is cut short")?;
        require(length == head.length, "it goes on after its end").map(|()| head)
    }
}

/// Where the entry with this number lies.
pub(super) fn entry_offset(number: u64) -> u64 {
    HEAD_BYTES as u64 + number * ENTRY_BYTES as u64
}

/// A block's checksum covers its number too, so that a wrong entry cannot pass another block off as this one.
pub(super) fn checksum(number: u64, bytes: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(&number.to_le_bytes());
    hasher.update(bytes);
    hasher.finalize()
}

/// Reads blocks.
pub(super) struct Blocks {
    pub ranges: Arc<dyn Ranges>,
    pub length: u64,
    bytes_read: AtomicU64,
}

impl Blocks {
    pub fn new(ranges: Arc<dyn Ranges>, length: u64) -> Self {
        Self { ranges, length, bytes_read: AtomicU64::new(0) }
    }

    pub fn bytes_read(&self) -> u64 {
        self.bytes_read.load(Relaxed)
    }

    pub fn range(&self, offset: u64, length: u64) -> Result<Vec<u8>, GraphError> {
        require(
            offset.checked_add(length).is_some_and(|end| end <= self.length),
            "it lies outside the file",
        )?;
        let mut bytes = vec![0; length as usize];
        self.ranges.read_at(offset, &mut bytes).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => damaged("the file has become shorter"),
            _ => error.into(),
        })?;
        self.bytes_read.fetch_add(length, Relaxed);
        Ok(bytes)
    }

    /// The block with this number in the index.
    pub fn block(&self, number: u64) -> Result<Vec<u8>, GraphError> {
        self.block_of(number, entry_offset(number))
    }

    /// If the file is on a server, fetches the blocks whose entries are at these offsets together, ahead of
    /// their use.
    pub fn fetch_ahead(&self, entries: impl Iterator<Item = u64>) -> Result<(), GraphError> {
        if self.ranges.parallel_reads().is_none() {
            return Ok(());
        }
        let entries = entries.map(|entry| entry..entry.saturating_add(ENTRY_BYTES as u64));
        let entries: Vec<_> = entries.filter(|entry| entry.end <= self.length).collect();
        self.ranges.fetch_ahead(&entries)?;
        let place = |entry: &Range<u64>| {
            let mut bytes = [0; ENTRY_BYTES];
            self.ranges.read_at(entry.start, &mut bytes)?;
            let mut entry = Cursor::new(&bytes, "it is cut short");
            let start = entry.u64()?;
            Ok(start..start.saturating_add(entry.u32()?.into()))
        };
        Ok(self.ranges.fetch_ahead(&entries.iter().map(place).collect::<Result<Vec<_>, GraphError>>()?)?)
    }

    /// The block with this number, whose entry is at the offset `entry`.
    pub fn block_of(&self, number: u64, entry: u64) -> Result<Vec<u8>, GraphError> {
        let entry = self.range(entry, ENTRY_BYTES as u64)?;
        let mut entry = Cursor::new(&entry, "it is cut short");
        let bytes = self.range(entry.u64()?, entry.u32()?.into())?;
        require(checksum(number, &bytes) == entry.u32()?, "its checksum does not match").map(|()| bytes)
    }
}

/// Appends blocks to a file.
pub(super) struct Writer<'a> {
    file: &'a File,
    pub end: u64,
}

impl<'a> Writer<'a> {
    /// Leaves room for the head and an index of `entries`.
    pub fn new(file: &'a File, entries: u64) -> Self {
        Self { file, end: entry_offset(entries) }
    }

    pub fn write_at(&mut self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        self.file.seek(SeekFrom::Start(offset))?;
        self.file.write_all(bytes)
    }

    /// Appends blocks that come with their numbers, and puts their entries into the index.
    pub fn append(&mut self, blocks: &[(u64, Vec<u8>)]) -> Result<(), GraphError> {
        blocks
            .chunk_by(|one, next| one.0 + 1 == next.0)
            .try_for_each(|run| self.append_for(entry_offset(run[0].0), run))
    }

    /// Appends blocks, and writes their entries one after another from the offset `first_entry` on.
    pub fn append_for(&mut self, first_entry: u64, blocks: &[(u64, Vec<u8>)]) -> Result<(), GraphError> {
        let (mut entries, mut content) = (Vec::new(), Vec::new());
        for (number, bytes) in blocks {
            crate::limits::check(bytes.len() as u64, u32::MAX.into(), "bytes in a page")?;
            entries.extend((self.end + content.len() as u64).to_le_bytes());
            entries.extend(
                [bytes.len() as u32, checksum(*number, bytes)].into_iter().flat_map(u32::to_le_bytes),
            );
            content.extend_from_slice(bytes);
        }
        self.write_at(first_entry, &entries)?;
        self.write_at(self.end, &content)?;
        self.end += content.len() as u64;
        Ok(())
    }
}
