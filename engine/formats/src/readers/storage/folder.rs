//! A store on disk.

use std::{
    fs,
    io::ErrorKind::{NotADirectory, NotFound},
    path::{Path, PathBuf},
};

use mixgraph_volume::{ReadError, paths};

use super::{Entry, Span, Storage, check_limit};
use crate::{
    error::{Result, ensure},
    readers::files::Ranges,
};

pub(super) struct Folder {
    root: PathBuf,
    /// The folder that was asked for.
    opened: PathBuf,
}

impl Folder {
    /// A storage whose root lies as far above `path` as keys can name, and the key of `path` in it.
    pub fn around(path: &Path) -> Result<(Self, String)> {
        let opened = paths::real(path)?;
        let mut names: Vec<&str> =
            opened.ancestors().map_while(|folder| folder.file_name()?.to_str()).collect();
        names.reverse();
        let (root, key) =
            (opened.ancestors().nth(names.len()).unwrap_or(&opened).to_owned(), names.join("/"));
        Ok((Self { root, opened }, key))
    }

    fn open(&self, key: &str) -> Result<Option<Ranges>> {
        let path = self.root.join(key);
        match Ranges::open(&path) {
            Err(ReadError::Io(error)) if matches!(error.kind(), NotFound | NotADirectory) => {
                // git-annex and DataLad leave such links for data that was not fetched.
                ensure!(!path.is_symlink(), "it is a link to a file that is missing");
                Ok(None)
            }
            opened => opened.map(Some),
        }
    }
}

impl Storage for Folder {
    fn get(&self, key: &str, limit: u64) -> Result<Option<Vec<u8>>> {
        let Some(mut file) = self.open(key)? else { return Ok(None) };
        check_limit(file.length, limit)?;
        file.read(0, file.length).map(Some)
    }

    fn range(&self, key: &str, span: Span) -> Result<Option<Vec<u8>>> {
        let Some(mut file) = self.open(key)? else { return Ok(None) };
        let (start, length) = span.within(file.length)?;
        file.read(start, length).map(Some)
    }

    fn list(&self, key: &str, most: usize) -> Result<Option<Vec<Entry>>> {
        let entries = match fs::read_dir(self.root.join(key)) {
            Err(error) if matches!(error.kind(), NotFound | NotADirectory) => return Ok(Some(Vec::new())),
            entries => entries?,
        };
        let mut found = Vec::new();
        for entry in entries.take(most) {
            let entry = entry?;
            let mut is_folder = entry.file_type()?.is_dir();
            if entry.file_type()?.is_symlink() && entry.path().is_dir() {
                // A link within the store is a second name, and may lead in a circle.
                let target = paths::real(&entry.path())?;
                if target.starts_with(&self.opened) || self.opened.starts_with(&target) {
                    continue;
                }
                is_folder = true;
            }
            found.push(Entry { name: entry.file_name().to_string_lossy().into_owned(), is_folder });
        }
        Ok(Some(found))
    }
}
