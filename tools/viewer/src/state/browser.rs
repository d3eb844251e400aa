//! The folder that a file dialog shows.

use std::{
    fs,
    path::{Path, PathBuf},
};

use super::paths::{has_extension, is_hidden};

pub struct Entry {
    pub path: PathBuf,
    pub name: String,
    /// `None` for a folder.
    pub bytes: Option<u64>,
}

pub struct Browser {
    pub folder: PathBuf,
    /// Folders first, each kind by name; or why the folder cannot be read.
    pub entries: Result<Vec<Entry>, String>,
}

impl Browser {
    /// Lists the folders in `folder`, and its files: all, or those with `extension`.
    pub fn new(folder: &Path, extension: Option<&str>) -> Self {
        let entry = |entry: fs::DirEntry| {
            let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
            let metadata = fs::metadata(&path).ok().filter(|_| !is_hidden(&entry))?;
            let is_wanted =
                metadata.is_dir() || extension.is_none_or(|wanted| has_extension(&path, &[wanted]));
            is_wanted.then(|| Entry { path, name, bytes: (!metadata.is_dir()).then_some(metadata.len()) })
        };
        let entries = fs::read_dir(folder).map_err(|error| error.to_string()).map(|listing| {
            let mut entries: Vec<Entry> = listing.flatten().filter_map(entry).collect();
            entries.sort_by_cached_key(|entry| (entry.bytes.is_some(), entry.name.to_lowercase()));
            entries
        });
        Self { folder: folder.into(), entries }
    }
}
