//! What a dataset takes from the groups above it: their attributes, and its place in a pyramid `s0`, `s1`, ….

use serde_json::Value;

use super::{File, file::groups_above, number_after, search};
use crate::{
    ReadOptions,
    array::Array,
    readers::{
        attributes::{self, Order},
        json::floats,
        pyramid::{coarsen_all, shrinkage},
    },
};

const MAX_LEVELS: u64 = 64;
/// How many of the groups above a dataset are read.
const MAX_DEPTH: usize = 16;

/// The paths and attributes of the groups above the dataset `name`, nearest first.
pub(super) fn attributes_above<'a>(file: &File, name: &'a str) -> Vec<(&'a str, Value)> {
    groups_above(name)
        .take(MAX_DEPTH)
        .map(|group| (group, file.attributes(group).unwrap_or_default()))
        .collect()
}

/// The dataset `name` and, if it is the finest level of a pyramid, the coarser ones.
pub(super) fn levels(file: &File, name: String) -> Vec<String> {
    let Some((group, 0)) = as_level(&name) else { return vec![name] };
    let coarser = (1..MAX_LEVELS).map(|level| format!("{group}s{level}"));
    [name.clone()].into_iter().chain(coarser.take_while(|name| finest_above(file, name).is_some())).collect()
}

/// The path up to the last part of `name`, and the number of the level that this part names.
fn as_level(name: &str) -> Option<(&str, u64)> {
    let (group, last) = name.split_at(name.rfind('/').map_or(0, |at| at + 1));
    Some((group, number_after("s", last)?))
}

/// If the dataset `name` is a coarser level of a pyramid: the finest level, and the factors between their sizes.
pub(super) fn finest_above(file: &File, name: &str) -> Option<(String, Vec<f64>)> {
    let finest = format!("{}s0", as_level(name)?.0);
    let factors = shrinkage(file.dataset(&finest).ok()?.shape(), file.dataset(name).ok()?.shape())?;
    Some((finest, factors))
}

fn has_spacing(attributes: &Value) -> bool {
    attributes::has_own_spacing(attributes) || !attributes["pixelResolution"].is_null()
}

/// Sets the geometry of the dataset `name` from its `own` attributes and those `above`. The nearest prevail.
pub(super) fn measure(
    array: &mut Array,
    file: &File,
    name: &str,
    above: Vec<(&str, Value)>,
    own: &Value,
    options: &ReadOptions,
) {
    let stated =
        floats(&own["downsamplingFactors"]).map(|factors| Order::XLast.arrange(Order::XFirst, factors));
    let pyramid = finest_above(file, name);
    // Bound anew, so that it can borrow from `pyramid`.
    let mut above: Vec<(&str, Value)> = above;
    if let Some((finest, _)) = &pyramid {
        above.insert(0, (finest, file.attributes(finest).unwrap_or_default()));
    }
    let giver = above.iter().position(|(_, group)| has_spacing(group)).filter(|_| !has_spacing(own));
    if let Some((group, _)) = giver.map(|giver| &above[giver])
        && stated.is_none()
        && pyramid.is_none()
        && let Some(finer) = finer_copy(file, group, name)
    {
        array.warnings.push(format!(
            "the spacing of the group \"/{group}\" is not used, since this may be a coarser copy of {finer:?}"
        ));
        above.clear();
    }
    for (index, (_, group)) in above.iter_mut().enumerate().rev() {
        // This spacing brings its own unit, which must not pass to a nearer one.
        if let Some(group) = group.as_object_mut().filter(|_| Some(index) != giver) {
            group.remove("element_size_um");
        }
        attributes::measure(array, group, Order::XLast);
    }
    attributes::measure(array, own, Order::XLast);
    if attributes::has_own_spacing(own) {
        return;
    }

    let listed = || {
        let level = usize::try_from(as_level(name)?.1).ok()?;
        let lists = above.iter().flat_map(|(_, group)| [&group["downsamplingFactors"], &group["scales"]]);
        Some(Order::XLast.arrange(Order::XFirst, lists.into_iter().find_map(|list| row(list, level))?))
    };
    let stated = stated.or_else(listed);
    coarsen_all(array, stated, pyramid.map(|(_, factors)| factors), options);
}

/// One row of a table with three columns, which attributes give as a flat list.
fn row(table: &Value, index: usize) -> Option<Vec<f64>> {
    Some(floats(table)?.chunks_exact(3).nth(index)?.to_vec())
}

/// A dataset below `group` of which the dataset `name` could be a coarser copy, by their sizes.
fn finer_copy(file: &File, group: &str, name: &str) -> Option<String> {
    let dataset = file.dataset(name).ok()?;
    // Channels come and go, so a single axis that differs is no sign of a copy.
    let is_finer = |shape: &[u64]| {
        shrinkage(shape, dataset.shape())
            .is_some_and(|factors| factors.iter().filter(|&&factor| factor > 1.0).count() >= 2)
    };
    let others = search::datasets(file, group, &mut Vec::new()).ok()?;
    others.into_iter().find(|(_, other)| is_finer(other.shape())).map(|(name, _)| name)
}
