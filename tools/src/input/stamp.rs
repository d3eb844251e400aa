//! A text that changes whenever an input may have. It tells whether earlier work on that input still holds.

use std::{
    collections::HashSet,
    fs::{self, Metadata},
    hash::{DefaultHasher, Hash, Hasher},
    path::{Path, PathBuf},
};

use mixgraph_volume::paths::{has_extension, real};

/// Covers the name, size and times of each of `paths`, and of all that lies in the folders among them.
pub fn of(paths: &[impl AsRef<Path>]) -> String {
    let sum =
        paths.iter().map(|path| sum_below(path.as_ref(), &mut HashSet::new())).fold(0, u64::wrapping_add);
    format!("{sum:016x}")
}

/// A sum does not depend on the order in which a folder lists its files.
fn sum_below(path: &Path, entered: &mut HashSet<PathBuf>) -> u64 {
    let Ok(file) = path.metadata() else { return 0 };
    if !file.is_dir() {
        let mut hasher = DefaultHasher::new();
        (path, file.len(), file.modified().ok(), change_of(&file)).hash(&mut hasher);
        return hasher.finish();
    }
    // Links may lead to a folder more than once, or in a circle.
    let Some(real) = real(path).ok().filter(|real| entered.insert(real.clone())) else { return 0 };
    let entries = fs::read_dir(real).into_iter().flatten().flatten().map(|entry| entry.path());
    entries
        .filter(|entry| !is_output(entry))
        .map(|entry| sum_below(&entry, entered))
        .fold(0, u64::wrapping_add)
}

/// Whether it is a graph or the parts of one, which a user may well keep beside the input.
fn is_output(path: &Path) -> bool {
    has_extension(path, &["mxg", "parts"])
}

/// Copying can keep a file's time of modification, but not that of its last change.
#[cfg(unix)]
fn change_of(file: &Metadata) -> impl Hash {
    use std::os::unix::fs::MetadataExt;
    (file.ctime(), file.ctime_nsec())
}

#[cfg(not(unix))]
fn change_of(file: &Metadata) -> impl Hash {
    file.created().ok()
}
