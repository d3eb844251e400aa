//! The axes, geometry and names that an array takes from its own attributes and from its pyramid's.

use mixgraph_volume::{SegmentId, SegmentLabel};
use serde_json::Value;

use super::{Dialect, Node};
use crate::{
    array::{Array, Role},
    readers::attributes::{self, floats, items, name_axes, set_each, unify_units, unit_symbol},
};

pub(super) fn place(array: &mut Array, node: &Node, pyramid: Option<(Node, usize)>, dialect: &Dialect) {
    if let Some((pyramid, _)) = &pyramid {
        attributes::apply(array, &pyramid.attributes);
    }
    attributes::apply(array, &node.attributes);
    // In N5, a group's resolution and any pixelResolution are those of the finest level.
    let own_factors = floats(&node.attributes["downsamplingFactors"]);
    let listed_factors = pyramid.as_ref().and_then(|(group, level)| {
        ["downsamplingFactors", "scales"].iter().find_map(|key| floats(&group.attributes[key][level]))
    });
    if let Some(factors) = own_factors.or(listed_factors).filter(|_| node.attributes["resolution"].is_null())
    {
        set_each(array, &factors, |axis, factor| {
            axis.offset += axis.spacing * (factor - 1.0) / 2.0;
            axis.spacing *= factor;
        });
    }

    // What follows lists the slowest axis first in either format.
    let listed = array.listed.clone();
    if dialect.lists_fastest_first {
        array.listed.reverse();
    }
    let transform = &node.attributes["transform"];
    if let Some(scale) = floats(&transform["scale"]) {
        name_axes(array, items(&transform["axes"]).iter().filter_map(Value::as_str));
        set_each(array, &scale, |axis, edge| axis.spacing = edge);
        set_each(array, &floats(&transform["translate"]).unwrap_or_default(), |axis, offset| {
            axis.offset = offset
        });
        let units: Vec<String> =
            items(&transform["units"]).iter().filter_map(Value::as_str).map(unit_symbol).collect();
        unify_units(array, &units);
    }
    if let Some((pyramid, level)) = &pyramid {
        place_ome(array, pyramid, *level);
    }
    array.listed = listed;
}

fn place_ome(array: &mut Array, pyramid: &Node, level: usize) {
    let multiscale = &pyramid.ome("multiscales")[0];
    let axes = items(multiscale.get("axes").unwrap_or(&multiscale["coordinateSystems"][0]["axes"]));
    if axes.is_empty() && !multiscale.is_null() {
        name_axes(array, ["t", "c", "z", "y", "x"]);
    }
    name_axes(
        array,
        axes.iter().map(|axis| match axis["type"].as_str() {
            Some(kind @ ("channel" | "time")) => kind,
            _ => axis.as_str().or(axis["name"].as_str()).unwrap_or_default(),
        }),
    );
    let steps = [&multiscale["datasets"][level], multiscale]
        .map(|owner| items(&owner["coordinateTransformations"]))
        .concat();
    let steps: Vec<&Value> =
        steps.iter().flat_map(|step| items(&step["transformations"]).iter().chain([step])).collect();
    if !steps.is_empty() {
        array.axes.iter_mut().for_each(|axis| (axis.spacing, axis.offset) = (1.0, 0.0));
    }
    for step in steps {
        set_each(array, &floats(&step["scale"]).unwrap_or_default(), |axis, factor| {
            (axis.spacing, axis.offset) = (axis.spacing * factor, axis.offset * factor);
        });
        set_each(array, &floats(&step["translation"]).unwrap_or_default(), |axis, shift| {
            axis.offset += shift
        });
    }
    unify_units(
        array,
        &axes.iter().map(|axis| unit_symbol(axis["unit"].as_str().unwrap_or_default())).collect::<Vec<_>>(),
    );

    if let Some(axis) = array.axes.iter_mut().find(|axis| axis.role == Role::Channel) {
        let names = items(&pyramid.ome("omero")["channels"])
            .iter()
            .map(|channel| channel["label"].as_str().unwrap_or_default());
        axis.names = names.map(str::to_owned).collect();
    }
    let mut labels = std::collections::BTreeMap::new();
    for entry in ["colors", "properties"].iter().flat_map(|key| items(&pyramid.ome("image-label")[key])) {
        let Some(id) = entry["label-value"].as_number().and_then(|id| id.as_i128()).map(SegmentId) else {
            continue;
        };
        let label = labels.entry(id).or_insert(SegmentLabel { id, name: String::new(), color: None });
        if let Some(&[red, green, blue, ..]) = floats(&entry["rgba"]).as_deref() {
            label.color = Some([red, green, blue].map(|part| part as u8));
        }
        if let Some(name) = ["name", "label", "class"].iter().find_map(|key| entry[key].as_str()) {
            label.name = name.to_owned();
        }
    }
    array.labels = labels.into_values().map(|label| (None, label)).collect();
}
