//! Where the files of a Zarr, N5 or precomputed store come from: a folder, a zip archive or a server.

mod folder;
mod remote;
mod zip;

use std::{
    path::{Path, is_separator},
    sync::Arc,
};

use serde_json::Value;

pub(crate) use self::{remote::Remote, zip::Archive};
use super::{files::MAX_READ_BYTES, json::parse_json, text::MAX_HEADER_BYTES};
use crate::{
    array::MAX_AXES,
    error::{Result, ensure, truncated, within},
};

/// The most files that stand for all in a folder, and the most folders in which they are sought.
const SAMPLE: usize = 1 << 12;

/// Files by key. A key is a path from the root with `/` between its parts.
///
/// For a file, `None` means that there is no such file, and nothing else: every other failure is an error.
/// For a list, it means that this storage cannot list.
pub(crate) trait Storage: Send + Sync {
    /// A whole file, which must not be longer than `limit`.
    fn get(&self, key: &str, limit: u64) -> Result<Option<Vec<u8>>>;

    /// A part of a file, which must hold all of it.
    fn range(&self, key: &str, span: Span) -> Result<Option<Vec<u8>>>;

    /// Up to `most` of the things directly in a folder, in any order; none if there is no such folder.
    fn list(&self, key: &str, most: usize) -> Result<Option<Vec<Entry>>>;

    /// The paths of some of the files anywhere below a folder.
    fn some_files(&self, key: &str) -> Result<Option<Vec<String>>> {
        let (mut files, mut pending) = (Vec::new(), vec![(String::new(), 0)]);
        for _ in 0..SAMPLE {
            let Some((path, depth)) = pending.pop().filter(|_| files.len() < SAMPLE) else { break };
            let Some(entries) = self.list(format!("{key}/{path}").trim_matches('/'), SAMPLE)? else {
                return Ok(None);
            };
            for entry in in_order(entries) {
                if !entry.is_folder {
                    files.push(format!("{path}{}", entry.name));
                } else if depth <= MAX_AXES && pending.len() < SAMPLE {
                    pending.push((format!("{path}{}/", entry.name), depth + 1));
                }
            }
        }
        Ok(Some(files))
    }

    /// Whether each call waits for a server.
    fn is_remote(&self) -> bool {
        false
    }
}

/// A part of a file.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Span {
    At {
        start: u64,
        length: u64,
    },
    /// This many bytes at the end.
    Last(u64),
}

impl Span {
    /// Its start and length in a file of `total` bytes.
    pub fn within(self, total: u64) -> Result<(u64, u64)> {
        let (start, length) = match self {
            Self::At { start, length } => (start, length),
            Self::Last(length) => (total.saturating_sub(length), length),
        };
        start.checked_add(length).filter(|&end| end <= total).map(|_| (start, length)).ok_or_else(truncated)
    }
}

pub(crate) struct Entry {
    pub name: String,
    pub is_folder: bool,
}

/// The entries that are not hidden, sorted by name.
fn in_order(mut entries: Vec<Entry>) -> Vec<Entry> {
    entries.retain(|entry| !entry.name.starts_with('.'));
    entries.sort_unstable_by(|a, b| a.name.cmp(&b.name));
    entries
}

fn check_limit(length: u64, limit: u64) -> Result<()> {
    ensure!(length <= limit, "its {length} bytes are beyond the limit of {} MiB", limit >> 20);
    Ok(())
}

/// A file or folder in a [`Storage`], which need not exist.
#[derive(Clone)]
pub(crate) struct Location {
    storage: Arc<dyn Storage>,
    key: String,
}

impl Location {
    pub fn root(storage: Arc<dyn Storage>) -> Self {
        Self { storage, key: String::new() }
    }

    /// A folder on disk. The folders above it can be reached too.
    pub fn of_folder(path: &Path) -> Result<Self> {
        let (storage, key) = folder::Folder::around(path)?;
        Ok(Self { storage: Arc::new(storage), key })
    }

    pub fn key(&self) -> &str {
        &self.key
    }

    /// The last part of the key.
    pub fn name(&self) -> &str {
        self.key.rsplit('/').next().unwrap_or_default()
    }

    pub fn parent(&self) -> Option<Self> {
        (!self.key.is_empty()).then(|| self.join(".."))
    }

    /// Follows a relative path. Nothing lies above the root. On Windows `\` parts it too, so that a key has
    /// the same parts as its file's path.
    pub fn join(&self, path: &str) -> Self {
        let mut key = self.key.clone();
        for part in path.split(is_separator).filter(|part| !["", "."].contains(part)) {
            if part == ".." {
                key.truncate(key.rfind('/').unwrap_or(0));
            } else {
                key.extend([if key.is_empty() { "" } else { "/" }, part]);
            }
        }
        Self { storage: self.storage.clone(), key }
    }

    pub fn get(&self) -> Result<Option<Vec<u8>>> {
        self.storage.get(&self.key, MAX_READ_BYTES)
    }

    pub fn range(&self, span: Span) -> Result<Option<Vec<u8>>> {
        self.storage.range(&self.key, span)
    }

    pub fn is_file(&self) -> bool {
        matches!(self.range(Span::Last(0)), Ok(Some(_)))
    }

    pub fn is_remote(&self) -> bool {
        self.storage.is_remote()
    }

    /// Its key, if it is on a server.
    pub fn remote_key(&self) -> Option<&str> {
        self.is_remote().then_some(&self.key)
    }

    /// Up to `most` entries that are not hidden, by name, unless the storage cannot list.
    pub fn list(&self, most: usize) -> Result<Option<Vec<Entry>>> {
        Ok(self.storage.list(&self.key, most)?.map(in_order))
    }

    /// The paths of some of the files anywhere below it that are not hidden, unless the storage cannot list.
    pub fn some_files(&self) -> Result<Option<Vec<String>>> {
        let is_shown = |path: &String| path.split('/').all(|name| !name.starts_with('.'));
        Ok(self.storage.some_files(&self.key)?.map(|all| all.into_iter().filter(is_shown).collect()))
    }

    /// The content of a JSON file, or null if there is no such file.
    pub fn json(&self) -> Result<Value> {
        let read = || match self.storage.get(&self.key, MAX_HEADER_BYTES)? {
            Some(bytes) => parse_json(String::from_utf8_lossy(&bytes).trim_start_matches('\u{feff}')),
            None => Ok(Value::Null),
        };
        read().map_err(|error| within(self.name(), error))
    }
}
