//! Where finished parts wait for the join.

use std::{
    io,
    sync::{Mutex, PoisonError},
};

use super::folder::{Draft, Folder};

#[derive(Debug)]
pub(super) enum Shelf {
    Folder(Folder),
    /// A build of one part has nothing to resume from, so it leaves no folder behind if it is killed.
    Memory(Mutex<Vec<(u64, Vec<u8>)>>),
}

impl Shelf {
    /// Adds numbered blocks to a part, whose `draft` is handed from call to call until it `is_finished`.
    pub fn add(
        &self,
        part: u64,
        draft: Option<Draft>,
        blocks: Vec<(u64, Vec<u8>)>,
        is_finished: bool,
    ) -> io::Result<Option<Draft>> {
        let folder = match self {
            Self::Folder(folder) => folder,
            Self::Memory(all) => {
                all.lock().unwrap_or_else(PoisonError::into_inner).extend(blocks);
                return Ok(None);
            }
        };
        let draft = draft.map_or_else(|| folder.draft(), Ok)?;
        draft.append(blocks.iter().map(|(number, bytes)| (*number, &bytes[..])))?;
        if is_finished { folder.finish_part(draft, part).map(|()| None) } else { Ok(Some(draft)) }
    }

    /// A part's blocks by ascending number, if none is damaged.
    pub fn read(&self, part: u64) -> Option<Vec<(u64, Vec<u8>)>> {
        let mut blocks = match self {
            Self::Folder(folder) => folder.read_part(part)?,
            Self::Memory(all) => all.lock().unwrap_or_else(PoisonError::into_inner).clone(),
        };
        blocks.sort_by_key(|block| block.0);
        Some(blocks)
    }
}
