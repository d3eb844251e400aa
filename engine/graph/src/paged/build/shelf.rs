//! Where finished parts and the steps of the join wait, each as a bundle.

use std::{
    io,
    sync::{Arc, Mutex, PoisonError},
};

use hashbrown::HashMap;
use mixgraph_volume::Ranges;
use tempfile::TempPath;

use super::{
    bundle::{Bundle, Numbered, append_to, write},
    folder::Folder,
};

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
