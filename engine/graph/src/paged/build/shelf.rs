//! Where finished parts and the steps of the join wait.
//!
//! Each is a *bundle*: a list of numbered blocks, each with its length and checksum. Bundles are no stored
//! format: a release that does not know a plan starts the build again.

use std::{
    fs::File,
    io::{self, Write},
    sync::{Arc, Mutex, PoisonError},
};

use hashbrown::HashMap;
use mixgraph_volume::Ranges;
use tempfile::TempPath;

use super::folder::Folder;
use crate::{file::Cursor, paged::file::checksum};

/// The number of the empty block that ends a bundle.
const END: u64 = u64::MAX;
/// A block's number, length and checksum.
const HEAD_BYTES: usize = 20;

/// Blocks with their numbers.
pub(super) type Numbered = Vec<(u64, Vec<u8>)>;

#[derive(Debug)]
pub(super) enum Shelf {
    Folder(Folder),
    /// A build of one part has nothing to resume from, so it leaves no folder behind if it is killed.
    Memory(Mutex<HashMap<String, Arc<Vec<u8>>>>),
}

/// A bundle that vanishes unless it is finished.
pub(super) enum Draft {
    /// It is not kept open, since a layer of slices may have thousands.
    File(TempPath),
    Memory(Vec<u8>),
}

impl Shelf {
    /// Adds blocks to a bundle, whose `draft` is handed from call to call until it `is_finished`.
    pub fn add(
        &self,
        name: &str,
        draft: Option<Draft>,
        blocks: &Numbered,
        is_finished: bool,
    ) -> io::Result<Option<Draft>> {
        let mut draft = match (draft, self) {
            (Some(draft), _) => draft,
            (None, Self::Folder(folder)) => Draft::File(folder.draft()?),
            (None, Self::Memory(_)) => Draft::Memory(Vec::new()),
        };
        match &mut draft {
            Draft::File(path) => append_to(path, blocks, self.fingerprint(), is_finished)?,
            Draft::Memory(bytes) => write(bytes, blocks, self.fingerprint(), is_finished)?,
        }
        match (draft, self) {
            (Draft::File(path), Self::Folder(folder)) if is_finished => folder.finish(path, name)?,
            (Draft::Memory(bytes), Self::Memory(all)) if is_finished => {
                all.lock().unwrap_or_else(PoisonError::into_inner).insert(name.into(), Arc::new(bytes));
            }
            (draft, _) => return Ok(Some(draft)),
        }
        Ok(None)
    }

    /// A bundle, unless it is missing or cut short.
    pub fn open(&self, name: &str) -> Option<Bundle> {
        let bytes: Arc<dyn Ranges> = match self {
            Self::Folder(folder) => folder.open(name)?,
            Self::Memory(all) => all.lock().unwrap_or_else(PoisonError::into_inner).get(name)?.clone(),
        };
        Bundle::open(bytes, self.fingerprint())
    }

    /// The number that identifies the plan. Checksums cover it, so a bundle from a worker that still follows
    /// an earlier plan is ignored.
    pub fn fingerprint(&self) -> u32 {
        if let Self::Folder(folder) = self { folder.fingerprint } else { 0 }
    }
}

fn salted(number: u64, bytes: &[u8], fingerprint: u32) -> u32 {
    checksum(number, bytes) ^ fingerprint
}

fn write(target: &mut impl Write, blocks: &Numbered, fingerprint: u32, is_last: bool) -> io::Result<()> {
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
