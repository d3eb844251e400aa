//! The paged file: a head, an index, and the blocks that these point at. `docs/format.md` specifies it.

use std::{
    fs::File,
    io::{self, Read, Seek, SeekFrom, Write},
    panic::RefUnwindSafe,
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicU64, Ordering::Relaxed},
    },
};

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

/// Bytes that can be read anywhere, from any thread.
pub(crate) trait Ranges: Send + Sync + RefUnwindSafe {
    fn length(&self) -> io::Result<u64>;

    fn read_at(&self, offset: u64, target: &mut [u8]) -> io::Result<()>;
}

impl Ranges for Mutex<File> {
    fn length(&self) -> io::Result<u64> {
        Ok(self.lock().unwrap_or_else(PoisonError::into_inner).metadata()?.len())
    }

    fn read_at(&self, offset: u64, target: &mut [u8]) -> io::Result<()> {
        let mut file = self.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(offset))?;
        file.read_exact(target)
    }
}

impl Ranges for Vec<u8> {
    fn length(&self) -> io::Result<u64> {
        Ok(self.len() as u64)
    }

    fn read_at(&self, offset: u64, target: &mut [u8]) -> io::Result<()> {
        self.get(offset as usize..).unwrap_or_default().read_exact(target)
    }
}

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
    ranges: Arc<dyn Ranges>,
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

    /// The same for a block whose entry is at `entry`.
    pub fn block_of(&self, number: u64, entry: u64) -> Result<Vec<u8>, GraphError> {
        let entry = self.range(entry, ENTRY_BYTES as u64)?;
        let mut entry = Cursor::new(&entry, "it is cut short");
        let bytes = self.range(entry.u64()?, entry.u32()?.into())?;
        require(checksum(number, &bytes) == entry.u32()?, "its checksum does not match").map(|()| bytes)
    }
}

/// Appends blocks to a file that is being read meanwhile.
pub(super) struct Writer {
    pub file: Arc<Mutex<File>>,
    pub end: u64,
}

impl Writer {
    /// Leaves room for the head and an index of `entries`.
    pub fn new(file: File, entries: u64) -> Self {
        Self { file: Arc::new(Mutex::new(file)), end: entry_offset(entries) }
    }

    pub fn write_at(&self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(offset))?;
        file.write_all(bytes)
    }

    /// Appends a block, and puts its entry into the index.
    pub fn append(&mut self, number: u64, bytes: &[u8]) -> Result<(), GraphError> {
        self.append_for(number, entry_offset(number), bytes)
    }

    /// The same for a block whose entry is at `entry`.
    pub fn append_for(&mut self, number: u64, entry: u64, bytes: &[u8]) -> Result<(), GraphError> {
        crate::limits::check(bytes.len() as u64, u32::MAX.into(), "bytes in a page")?;
        let fields = [
            &self.end.to_le_bytes()[..],
            &(bytes.len() as u32).to_le_bytes(),
            &checksum(number, bytes).to_le_bytes(),
        ];
        self.write_at(entry, &fields.concat())?;
        self.write_at(self.end, bytes)?;
        self.end += bytes.len() as u64;
        Ok(())
    }
}
