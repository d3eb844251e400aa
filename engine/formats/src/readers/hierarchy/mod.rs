//! Finding the volume in a tree of folders, as Zarr and N5 are, with OME's pyramids and label sets.

mod ome;
mod place;

use std::{collections::BTreeSet, path::is_separator};

use serde_json::Value;

use super::{
    attributes::Order,
    choose::{self, Candidate},
    json::items,
    pyramid,
    storage::Location,
};
use crate::{
    ReadOptions,
    array::Array,
    error::{Result, ensure, invalid, within},
    options::Wanted,
};

const MAX_GROUPS: usize = 1 << 16;
/// How deep groups are searched, and how far above an array its groups are sought.
const MAX_DEPTH: usize = 16;

/// A folder's metadata.
pub(super) struct Node {
    pub attributes: Value,
    /// An array's shape and type, as they are listed, and all its metadata.
    pub array: Option<(Vec<u64>, String, Value)>,
}

/// What differs between the formats.
pub(super) struct Dialect {
    pub node: fn(&Location) -> Result<Node>,
    /// Opens the array in a folder, given its metadata.
    pub array: fn(&Location, &Value) -> Result<Array>,
    /// Paths below a group that its metadata names, for a server that cannot list.
    pub known_paths: fn(&Location) -> Result<Vec<String>>,
    /// The order in which arrays list their axes.
    pub order: Order,
}

/// Where an array stands in a pyramid.
struct Level {
    /// The index of the pyramid's group among the array's groups.
    group: usize,
    /// OME's description of the pyramid, or null.
    multiscale: Value,
    /// From 0, which is the finest.
    number: usize,
    finest_shape: Option<Vec<u64>>,
}

impl Node {
    /// OME-Zarr 0.5 keeps its keys one level down.
    fn ome(&self, key: &str) -> &Value {
        self.attributes["ome"].get(key).unwrap_or(&self.attributes[key])
    }

    /// The paths of the levels of one of a group's pyramids, finest first, or none.
    fn levels(&self, pyramid: usize, folder: &Location) -> Vec<String> {
        let name =
            |level: &Value| level["path"].as_str().map_or_else(|| level["path"].to_string(), str::to_owned);
        let names: Vec<String> =
            items(&self.ome("multiscales")[pyramid]["datasets"]).iter().map(name).collect();
        if !names.is_empty() || self.array.is_some() {
            return names;
        }
        let exists = |name: &String| {
            let level = folder.join(name);
            level.join(".zarray").is_file()
                || level.list(64).is_ok_and(|entries| match entries {
                    Some(entries) => !entries.is_empty(),
                    None => ["attributes.json", "zarr.json"].iter().any(|name| level.join(name).is_file()),
                })
        };
        (0..64).map(|level| format!("s{level}")).take_while(exists).collect()
    }
}

pub(super) fn open(root: &Location, dialect: &Dialect, options: &ReadOptions) -> Result<Array> {
    let mut warnings = Vec::new();
    let is_volume = |folder: &Location| {
        (dialect.node)(folder).is_ok_and(|node| node.array.is_some() || !node.levels(0, folder).is_empty())
    };
    let mut folder = match options.dataset.as_ref().map(|name| root.join(name)).filter(is_volume) {
        Some(folder) => folder,
        None => choose::dataset(
            candidates(root, dialect, options)?,
            "arrays or label sets",
            options,
            &mut warnings,
        )?,
    };

    let image = image_of(&folder, dialect);
    let has_image = image.is_some();
    if options.wanted == Wanted::ImageOfLabels {
        folder = image.ok_or_else(|| invalid!("its labels belong to no image"))?;
        warnings.clear();
    }
    let levels = (dialect.node)(&folder)?.levels(0, &folder);
    if let Some(name) = levels.get(choose::scale(levels.len().max(1), options)?) {
        let is_below = !name.starts_with(is_separator) && name.split(is_separator).all(|part| part != "..");
        ensure!(is_below, "the path {name:?} of a scale leads out of its group");
        folder = folder.join(name);
    }
    let node = (dialect.node)(&folder)?;
    let name = folder.key().strip_prefix(root.key()).unwrap_or_default().trim_start_matches('/');
    let (_, _, metadata) = node.array.as_ref().ok_or_else(|| invalid!("the array {name:?} is missing"))?;
    let mut array = (dialect.array)(&folder, metadata)?;
    array.warnings.extend(warnings);
    array.has_image = has_image;
    let (groups, level) = groups_around(&folder, dialect);
    place::place(&mut array, &node, &groups, level, dialect.order, options)?;
    Ok(array)
}

/// The pyramid that has the label set or the level in `folder` among its `labels`.
fn image_of(folder: &Location, dialect: &Dialect) -> Option<Location> {
    let above = std::iter::successors(folder.parent(), Location::parent).take(MAX_DEPTH);
    let mut images = above.filter(|above| above.name() == "labels").filter_map(|labels| labels.parent());
    images.find(|image| (dialect.node)(image).is_ok_and(|node| !items(node.ome("multiscales")).is_empty()))
}

/// The groups above the array in `folder`, nearest first, and its place in a pyramid of any of them.
///
/// They are sought however the array was reached, so that a level that is opened by itself keeps its place.
fn groups_around(folder: &Location, dialect: &Dialect) -> (Vec<Node>, Option<Level>) {
    let (mut groups, mut level) = (Vec::new(), None);
    let mut below = folder.clone();
    // What lies above a folder with such a name belongs to no store, or to another.
    let is_top = |name: &str| [".zarr", ".n5"].iter().any(|ending| name.to_lowercase().ends_with(ending));
    while let Some(above) = below.parent().filter(|_| groups.len() < MAX_DEPTH && !is_top(below.name())) {
        let Some(group) = (dialect.node)(&above).ok().filter(|group| group.array.is_none()) else { break };
        let find = |pyramid: usize| {
            let names = group.levels(pyramid, &above);
            let number = names.iter().position(|name| above.join(name).key() == folder.key())?;
            let finest = (dialect.node)(&above.join(&names[0])).ok().and_then(|finest| finest.array);
            let multiscale = group.ome("multiscales")[pyramid].clone();
            Some(Level { group: groups.len(), multiscale, number, finest_shape: finest.map(|array| array.0) })
        };
        level = level.or_else(|| (0..items(group.ome("multiscales")).len().clamp(1, 64)).find_map(find));
        groups.push(group);
        below = above;
    }
    (groups, level.or_else(|| level_by_name(folder, dialect)))
}

/// Takes an array such as `2` or `scale2` for a level, if it is a shrunken copy of the `0` or `scale0` beside it.
fn level_by_name(folder: &Location, dialect: &Dialect) -> Option<Level> {
    let word = folder.name().trim_end_matches(|letter: char| letter.is_ascii_digit());
    let number = folder.name()[word.len()..].parse().ok()?;
    let shape = |folder: &Location| Some((dialect.node)(folder).ok()?.array?.0);
    let (own, finest) = (shape(folder)?, shape(&folder.parent()?.join(&format!("{word}0")))?);
    let is_shrunken = pyramid::shrinkage(&finest, &own).is_some();
    is_shrunken.then_some(Level { group: 0, multiscale: Value::Null, number, finest_shape: Some(finest) })
}

/// All arrays and pyramids. An image gives way to its label sets, unless it is what is wanted.
fn candidates(root: &Location, dialect: &Dialect, options: &ReadOptions) -> Result<Vec<Candidate<Location>>> {
    let (mut found, mut seen, mut pending) = (Vec::new(), 0, vec![(String::new(), root.clone())]);
    while let Some((name, folder)) = pending.pop() {
        seen += 1;
        ensure!(
            seen <= MAX_GROUPS,
            "it has more than {MAX_GROUPS} groups to search: give a path with {}",
            options.flags().dataset
        );
        let read = |folder: &Location| {
            (dialect.node)(folder).map_err(|error| if name.is_empty() { error } else { within(&name, error) })
        };
        let node = read(&folder)?;
        let finest = node.levels(0, &folder).first().map(|level| read(&folder.join(level))).transpose()?;
        let has_labels = || {
            groups_in(&folder.join("labels"), root, dialect)
                .is_ok_and(|sets| sets.is_some_and(|sets| !sets.is_empty()))
        };
        let shown = if name.is_empty() { "/".to_owned() } else { name.clone() };
        let child =
            |child: &str| (format!("{name}/{child}").trim_start_matches('/').to_owned(), folder.join(child));
        match (&finest.as_ref().unwrap_or(&node).array, &finest) {
            _ if name.matches('/').count() >= MAX_DEPTH => {}
            (_, Some(_)) if options.wanted != Wanted::Image && has_labels() => pending.push(child("labels")),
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
                let names = groups_in(&folder, root, dialect)?;
                ensure!(
                    names.is_some() || !name.is_empty(),
                    "{}the server cannot list what is in this group; give an array's whole path, in the address or with {}",
                    options
                        .dataset
                        .as_ref()
                        .map_or(String::new(), |name| format!("there is no array {name:?}, and ")),
                    options.flags().dataset
                );
                pending.extend(names.iter().flatten().rev().map(|name| child(name)));
            }
        }
    }
    Ok(found)
}

/// The names of the folders in `folder`. Where the server cannot list, they are those that OME's list of
/// labels or consolidated metadata has, if any.
fn groups_in(folder: &Location, root: &Location, dialect: &Dialect) -> Result<Option<Vec<String>>> {
    if let Some(entries) = folder.list(usize::MAX)? {
        return Ok(Some(
            entries.into_iter().filter(|entry| entry.is_folder).map(|entry| entry.name).collect(),
        ));
    }
    let labels = (dialect.node)(folder)?.ome("labels").clone();
    let keys = (dialect.known_paths)(root)?.into_iter().map(|path| root.join(&path).key().to_owned());
    let prefix = format!("{}/", folder.key());
    let below = keys.filter_map(|key| key.strip_prefix(prefix.trim_start_matches('/')).map(String::from));
    let paths = below.chain(items(&labels).iter().filter_map(Value::as_str).map(String::from));
    let names: BTreeSet<String> = paths.filter_map(|path| path.split('/').next().map(String::from)).collect();
    let names: Vec<_> = names.into_iter().filter(|name| !name.is_empty() && !name.starts_with('.')).collect();
    Ok((!names.is_empty()).then_some(names))
}
