//! Finds out what a store's chunks are called.
//!
//! An absent chunk is valid and holds the fill value, so looking under the wrong names would give an empty
//! volume and no error. The names are therefore compared with some of the files that are there. Where a server
//! cannot list these, each absent chunk is sought under all the names, until a first one is found.

use std::{collections::HashSet, sync::OnceLock};

use super::storage::Location;
use crate::error::{Result, bail};

/// A way to name the files of an array's chunks.
pub(super) trait Layout {
    /// The key of the first chunk.
    fn first_key(&self) -> String;

    /// Whether `key` is that of one of the array's chunks.
    fn has_key(&self, key: &str) -> bool;
}

/// The layout that a store follows, or those that it may.
pub(super) struct Chosen<L> {
    /// The first is the likeliest.
    pub layouts: Vec<L>,
    followed: OnceLock<usize>,
}

impl<L> Chosen<L> {
    /// What `load` finds in the layout that the store follows.
    pub fn find<T>(&self, load: impl Fn(&L) -> Result<Option<T>>) -> Result<Option<T>> {
        if let Some(&place) = self.followed.get() {
            return load(&self.layouts[place]);
        }
        for (place, layout) in self.layouts.iter().enumerate() {
            if let Some(found) = load(layout)? {
                self.followed.get_or_init(|| place);
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}

/// The first of `layouts` that the files in `folder` follow. The first of all is what the metadata says.
pub(super) fn choose<L: Layout>(
    folder: &Location,
    mut layouts: Vec<L>,
    warnings: &mut Vec<String>,
) -> Result<Chosen<L>> {
    let chosen = |layouts| Chosen { layouts, followed: OnceLock::new() };
    let Some(mut keys) = folder.some_files()? else {
        let mut seen = HashSet::new();
        layouts.retain(|layout| seen.insert(layout.first_key()));
        return Ok(chosen(layouts));
    };
    keys.retain(|key| !matches!(key.rsplit('/').next(), Some("zarr.json" | "attributes.json")));
    let is_followed =
        |layout: &L| keys.iter().any(|key| layout.has_key(key)) || folder.join(&layout.first_key()).is_file();
    let expected = layouts[0].first_key();
    let Some(place) = layouts.iter().position(is_followed) else {
        if let Some(key) = keys.first() {
            bail!(
                "none of its files is a chunk: the metadata calls for names such as {expected:?}, but there is \
                 {key:?}; check its sizes, offset and separator"
            );
        }
        warnings.push("the array has no chunks at all, so every voxel holds its fill value".into());
        return Ok(chosen(vec![layouts.swap_remove(0)]));
    };
    let layout = layouts.swap_remove(place);
    let looks_like_a_chunk = |key: &&String| {
        key.trim_start_matches(['c', '.', '/', '-']).starts_with(|letter: char| letter.is_ascii_digit())
    };
    if let Some(key) = keys.iter().filter(looks_like_a_chunk).find(|key| !layout.has_key(key)) {
        warnings.push(format!(
            "files such as {key:?} are not read, since the metadata has no chunk of that name; voxels may be missing"
        ));
    }
    Ok(chosen(vec![layout]))
}

/// Names that are a chunk's position in the grid, such as `0.2.1` or `c/0/2/1`.
pub(super) struct GridKeys {
    prefix: &'static str,
    separator: char,
    counts: Vec<u64>,
}

impl GridKeys {
    /// No edge of `chunk` may be zero.
    pub fn new(prefix: &'static str, separator: char, shape: &[u64], chunk: &[u64]) -> Self {
        let counts = shape.iter().zip(chunk).map(|(length, edge)| length.div_ceil(*edge)).collect();
        Self { prefix, separator, counts }
    }

    pub fn key(&self, position: &[u64]) -> String {
        let prefix = Some(self.prefix.to_owned()).filter(|prefix| !prefix.is_empty());
        let parts: Vec<String> = prefix.into_iter().chain(position.iter().map(u64::to_string)).collect();
        parts.join(&self.separator.to_string())
    }
}

impl Layout for GridKeys {
    fn first_key(&self) -> String {
        self.key(&vec![0; self.counts.len()])
    }

    fn has_key(&self, key: &str) -> bool {
        let position: Vec<u64> = key.split(self.separator).filter_map(|part| part.parse().ok()).collect();
        position.len() == self.counts.len()
            && position.iter().zip(&self.counts).all(|(at, count)| at < count)
            && self.key(&position) == key
    }
}
