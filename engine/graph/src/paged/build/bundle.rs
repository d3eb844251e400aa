//! A *bundle*: a list of numbered blocks, each with its length and checksum.
//!
//! Bundles are no stored format: a release that does not know a plan starts the build again.

use std::{
    fs::File,
    io::{self, Write},
    sync::Arc,
};

use mixgraph_volume::Ranges;
use tempfile::TempPath;

use crate::{file::Cursor, paged::file::checksum};

/// The number of the empty block that ends a bundle.
const END: u64 = u64::MAX;
/// A block's number, length and checksum.
const HEAD_BYTES: usize = 20;

/// Blocks with their numbers.
pub(super) type Numbered = Vec<(u64, Vec<u8>)>;

fn salted(number: u64, bytes: &[u8], fingerprint: u32) -> u32 {
    checksum(number, bytes) ^ fingerprint
}

pub(super) fn write(
    target: &mut impl Write,
    blocks: &Numbered,
    fingerprint: u32,
    is_last: bool,
) -> io::Result<()> {
    for (number, bytes) in blocks.iter().chain(is_last.then_some(&(END, Vec::new()))) {
        target.write_all(&[*number, bytes.len() as u64].map(u64::to_le_bytes).concat())?;
        target.write_all(&salted(*number, bytes, fingerprint).to_le_bytes())?;
        target.write_all(bytes)?;
    }
    target.flush()
}

pub(super) fn append_to(
    draft: &TempPath,
    blocks: &Numbered,
    fingerprint: u32,
    is_last: bool,
) -> io::Result<()> {
    let mut file = io::BufWriter::with_capacity(1 << 16, File::options().append(true).open(draft)?);
    write(&mut file, blocks, fingerprint, is_last)
}

pub(super) struct Bundle {
    bytes: Arc<dyn Ranges>,
    fingerprint: u32,
    /// Each block's number, offset, length and checksum, ascending.
    places: Vec<(u64, u64, u64, u32)>,
}

impl Bundle {
    pub fn open(bytes: Arc<dyn Ranges>, fingerprint: u32) -> Option<Self> {
        let (mut places, mut offset, mut head) = (Vec::new(), 0u64, [0; HEAD_BYTES]);
        loop {
            bytes.read_at(offset, &mut head).ok()?;
            let mut head = Cursor::new(&head, "");
            let (number, length, expected) = (head.u64().ok()?, head.u64().ok()?, head.u32().ok()?);
            if number == END {
                places.sort_unstable();
                return (expected == salted(END, &[], fingerprint)).then_some(Self {
                    bytes,
                    fingerprint,
                    places,
                });
            }
            places.push((number, offset + HEAD_BYTES as u64, length, expected));
            offset = (offset + HEAD_BYTES as u64).checked_add(length).filter(|&end| end < 1 << 62)?;
        }
    }

    pub fn numbers(&self) -> impl Iterator<Item = u64> {
        self.places.iter().map(|place| place.0)
    }

    /// A block, unless it is missing or damaged.
    pub fn block(&self, number: u64) -> Option<Vec<u8>> {
        let (_, offset, length, expected) =
            self.places[self.places.binary_search_by_key(&number, |place| place.0).ok()?];
        let mut bytes = vec![0; length as usize];
        self.bytes.read_at(offset, &mut bytes).ok()?;
        (salted(number, &bytes, self.fingerprint) == expected).then_some(bytes)
    }

    /// The blocks with numbers below `end`, ascending, if none is damaged.
    pub fn blocks_below(&self, end: u64) -> Option<Numbered> {
        self.numbers()
            .filter(|&number| number < end)
            .map(|number| Some((number, self.block(number)?)))
            .collect()
    }

    pub fn is_intact(&self) -> bool {
        self.numbers().all(|number| self.block(number).is_some())
    }
}
