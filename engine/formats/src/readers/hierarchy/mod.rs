//! Finding the volume in a tree of folders, as Zarr and N5 are, with OME's pyramids and label sets.

mod place;

use std::{
    collections::HashSet,
    fs,
    path::{Component, Path, PathBuf},
};

use serde_json::Value;

use super::{
    attributes::items,
    choose::{self, Candidate},
};
use crate::{
    ReadOptions,
    array::Array,
    error::{Result, ensure, invalid, within},
};

const MAX_GROUPS: usize = 1 << 16;

/// A folder's metadata.
pub(super) struct Node {
    pub attributes: Value,
    /// An array's shape and type, as they are listed, and all its metadata.
    pub array: Option<(Vec<u64>, String, Value)>,
}

/// What differs between the formats.
pub(super) struct Dialect {
    pub node: fn(&Path) -> Result<Node>,
    /// Opens the array in a folder, given its metadata.
    pub array: fn(&Path, &Value) -> Result<Array>,
    /// Whether arrays list their axes in the opposite order to OME's metadata.
    pub lists_fastest_first: bool,
}

impl Node {
    /// OME-Zarr 0.5 keeps its keys one level down.
    fn ome(&self, key: &str) -> &Value {
        self.attributes["ome"].get(key).unwrap_or(&self.attributes[key])
    }

    /// The folders of a pyramid's levels, finest first, or none.
    fn levels(&self, folder: &Path) -> Vec<String> {
        let name =
            |level: &Value| level["path"].as_str().map_or_else(|| level["path"].to_string(), str::to_owned);
        let mut names: Vec<String> =
            items(&self.ome("multiscales")[0]["datasets"]).iter().map(name).collect();
        if names.is_empty() && self.array.is_none() {
            names = (0..64)
                .map(|level| format!("s{level}"))
                .take_while(|name| folder.join(name).is_dir())
                .collect();
        }
        names
    }
}

pub(super) fn open(root: &Path, dialect: &Dialect, options: &ReadOptions) -> Result<Array> {
    let mut warnings = Vec::new();
    let is_volume = |folder: &PathBuf| {
        (dialect.node)(folder).is_ok_and(|node| node.array.is_some() || !node.levels(folder).is_empty())
    };
    let named = options
        .dataset
        .as_ref()
        .map(|name| root.join(name.trim_matches('/')))
        .filter(|folder| folder.is_dir() && is_volume(folder));
    let mut folder = match named {
        Some(folder) => folder,
        None => choose::dataset(
            candidates(root, dialect, options)?,
            "arrays or label sets",
            options,
            &mut warnings,
        )?,
    };

    let mut node = (dialect.node)(&folder)?;
    let levels = node.levels(&folder);
    let level = choose::scale(levels.len().max(1), options)?;
    let pyramid = if let Some(name) = levels.get(level) {
        let is_below =
            Path::new(name).components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
        ensure!(is_below, "the path {name:?} of a scale leads out of its group");
        folder.push(name);
        Some((std::mem::replace(&mut node, (dialect.node)(&folder)?), level))
    } else {
        // One level that is opened by itself still takes its place from its pyramid.
        fs::canonicalize(&folder).ok().and_then(|folder| {
            let parent = (dialect.node)(folder.parent()?).ok()?;
            let level = parent.levels(folder.parent()?).iter().position(|name| folder.ends_with(name))?;
            Some((parent, level))
        })
    };
    let name = folder.strip_prefix(root).unwrap_or(&folder).display();
    let (_, _, metadata) = node.array.as_ref().ok_or_else(|| invalid!("the array \"{name}\" is missing"))?;
    let mut array = (dialect.array)(&folder, metadata)?;
    let is_metadata = |name: &str| name.starts_with('.') || name.ends_with(".json");
    if fs::read_dir(&folder)?.flatten().all(|entry| is_metadata(&entry.file_name().to_string_lossy())) {
        warnings.push("the array has no chunks at all, so every voxel holds its fill value".into());
    }
    place::place(&mut array, &node, pyramid, dialect);
    Ok(Array { warnings, ..array })
}

/// All arrays and pyramids. An image gives way to its label sets.
fn candidates(root: &Path, dialect: &Dialect, options: &ReadOptions) -> Result<Vec<Candidate<PathBuf>>> {
    let (mut found, mut seen, mut pending) =
        (Vec::new(), HashSet::new(), vec![(String::new(), root.to_owned())]);
    while let Some((name, folder)) = pending.pop() {
        if !seen.insert(fs::canonicalize(&folder)?) {
            continue;
        }
        ensure!(
            seen.len() <= MAX_GROUPS,
            "it has more than {MAX_GROUPS} groups to search: give a path with --dataset"
        );
        let read = |folder: &Path| {
            (dialect.node)(folder).map_err(|error| if name.is_empty() { error } else { within(&name, error) })
        };
        let node = read(&folder)?;
        let finest = node.levels(&folder).first().map(|level| read(&folder.join(level))).transpose()?;
        let has_labels = fs::read_dir(folder.join("labels"))
            .is_ok_and(|mut sets| sets.any(|set| set.is_ok_and(|set| set.path().is_dir())));
        let shown = if name.is_empty() { "/".to_owned() } else { name.clone() };
        let child =
            |child: &str| (format!("{name}/{child}").trim_start_matches('/').to_owned(), folder.join(child));
        match (&finest.as_ref().unwrap_or(&node).array, &finest) {
            (_, Some(_)) if has_labels => pending.push(child("labels")),
            (Some((shape, sample_type, _)), _) if shape.len() >= 2 || name.is_empty() => {
                let mut candidate = Candidate::array(shown, shape, sample_type, folder);
                candidate.unlikely &= finest.is_none();
                found.push(candidate);
            }
            (Some(_), _) => {}
            (None, Some(_)) if !node.ome("multiscales").is_null() && options.dataset.is_none() => {
                found.push(Candidate {
                    name: shown,
                    detail: "pyramid".into(),
                    unlikely: false,
                    item: folder,
                });
            }
            (None, _) => {
                let folders = fs::read_dir(&folder)?.flatten().filter(|entry| entry.path().is_dir());
                let mut names: Vec<String> =
                    folders.filter_map(|entry| entry.file_name().into_string().ok()).collect();
                names.sort_unstable();
                pending
                    .extend(names.iter().rev().filter(|name| !name.starts_with('.')).map(|name| child(name)));
            }
        }
    }
    Ok(found)
}
