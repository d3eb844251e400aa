//! The names, colours and layers of a 3D Slicer segmentation.

use std::collections::{BTreeMap, HashMap};

use mixgraph_volume::{SegmentId, SegmentLabel};

use crate::{
    array::{Array, Role},
    readers::text::numbers,
};

/// Segments with their layers. Files from before Slicer 4.11 give each segment a layer, in which it is 1.
pub(super) fn segments(pairs: &HashMap<String, String>) -> Vec<(Option<u64>, SegmentLabel)> {
    let numbers_in_use: BTreeMap<u64, &str> = pairs
        .keys()
        .filter_map(|key| {
            let prefix = key.split_once('_')?.0;
            Some((prefix.strip_prefix("Segment")?.parse().ok()?, prefix))
        })
        .collect();
    let segment = |(number, prefix): (u64, &str)| {
        let get = |name: &str| pairs.get(&format!("{prefix}_{name}")).map(|value| value.trim());
        let color = get("Color").and_then(|color| <[f64; 3]>::try_from(numbers("colour", color).ok()?).ok());
        let label = SegmentLabel {
            id: get("LabelValue").map_or(Some(SegmentId(1)), |value| value.parse().ok())?,
            name: get("Name").or(get("ID"))?.to_owned(),
            color: color.map(|color| color.map(|part| (part * 255.0).round() as u8)),
        };
        let unnamed_layer = if get("LabelValue").is_some() { 0 } else { number };
        Some((Some(get("Layer").and_then(|layer| layer.parse().ok()).unwrap_or(unnamed_layer)), label))
    };
    numbers_in_use.into_iter().filter_map(segment).collect()
}

/// Calls each layer of a Slicer segmentation by the segments in it.
pub(super) fn name_layers(array: &mut Array) {
    let layers = array
        .axes
        .iter_mut()
        .find(|axis| axis.role == Role::Extra && axis.length <= array.labels.len() as u64);
    let Some(axis) = layers else { return };
    let mut names = vec![Vec::new(); axis.length as usize];
    for (layer, label) in &array.labels {
        if let Some(names) = layer.and_then(|layer| names.get_mut(layer as usize)) {
            names.push(label.name.as_str());
        }
    }
    (axis.role, axis.names) = (Role::Channel, names.iter().map(|names| names.join(", ")).collect());
}
