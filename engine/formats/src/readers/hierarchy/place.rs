//! The axes, geometry and names that an array takes from its own attributes and from its groups'.

use super::{Level, Node, ome};
use crate::{
    ReadOptions,
    array::{Array, Role},
    error::Result,
    readers::{
        attributes::{self, Order},
        json::floats,
        pyramid,
    },
};

/// `groups` start with the nearest. What is nearer to the array overrides what is farther, and OME overrides all.
pub(super) fn place(
    array: &mut Array,
    node: &Node,
    groups: &[Node],
    level: Option<Level>,
    order: Order,
    options: &ReadOptions,
) -> Result<()> {
    let owners = || groups.iter().rev().chain([node]).map(|owner| &owner.attributes);
    owners().for_each(|owner| attributes::name(array, owner, order));
    let described = level.as_ref().filter(|level| !level.multiscale.is_null());
    if let Some(level) = described {
        ome::name(array, level, order);
    }
    if order == Order::XFirst {
        name_the_rest_from_x(array);
    }
    array.settle_roles(options)?;

    owners().for_each(|owner| attributes::measure(array, owner, order));
    let is_placed = described.is_some_and(|level| ome::measure(array, level, order, options));
    if !is_placed && !attributes::has_own_spacing(&node.attributes) {
        coarsen(array, node, groups, level.as_ref(), order, options);
    }
    if let Some(group) = level.and_then(|level| groups.get(level.group)) {
        ome::label(array, group);
    }
    Ok(())
}

/// Gives x, y and z, as far as no axis is called so, to the first axes that have no name with a meaning.
fn name_the_rest_from_x(array: &mut Array) {
    let is_free = |role: &Role| array.axes.iter().all(|axis| axis.role != *role);
    let mut free = (0..3).map(Role::Space).filter(is_free).collect::<Vec<_>>().into_iter();
    for axis in array.listed_axes().into_iter().filter(|axis| axis.role == Role::Unknown) {
        axis.role = free.next().unwrap_or(Role::Extra);
    }
}

/// Turns the spacing of a pyramid's finest level, which is what a group or Fiji gives, into this level's.
fn coarsen(
    array: &mut Array,
    node: &Node,
    groups: &[Node],
    level: Option<&Level>,
    order: Order,
    options: &ReadOptions,
) {
    let listed = |level: &Level| {
        let group = &groups.get(level.group)?.attributes;
        ["downsamplingFactors", "scales"].iter().find_map(|key| floats(&group[key][level.number]))
    };
    let stated = floats(&node.attributes["downsamplingFactors"]).or_else(|| listed(level?));
    let finest = level.filter(|level| level.number > 0).and_then(|level| level.finest_shape.as_ref());
    let guessed = finest.zip(node.array.as_ref()).filter(|(finest, (shape, ..))| finest.len() == shape.len());
    let guessed = guessed.map(|(finest, (shape, ..))| {
        let ratios =
            || finest.iter().zip(shape).map(|(&fine, &coarse)| fine as f64 / coarse as f64).collect();
        pyramid::shrinkage(finest, shape).unwrap_or_else(ratios)
    });
    pyramid::coarsen_all(
        array,
        stated.map(|factors| order.arrange(Order::XFirst, factors)),
        guessed,
        options,
    );
}
