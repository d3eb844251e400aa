//! OME's description of a pyramid and of its labels.

use std::{collections::BTreeMap, slice};

use glam::{DMat3, DVec3};
use mixgraph_volume::{SegmentId, SegmentLabel, units::unit_symbol};
use serde_json::Value;

use super::{Level, Node};
use crate::{
    ReadOptions,
    array::{Array, Role},
    readers::{
        attributes::{Order, axis_name, name_axes, order_of, set_each, set_units},
        json::{floats, items, whole},
        pyramid::warn_of_unmeasured_finest,
    },
};

/// The directions that an anatomical axis can run in, in LPS.
const DIRECTIONS: [(&str, DVec3); 6] = [
    ("right-to-left", DVec3::X),
    ("left-to-right", DVec3::NEG_X),
    ("anterior-to-posterior", DVec3::Y),
    ("posterior-to-anterior", DVec3::NEG_Y),
    ("inferior-to-superior", DVec3::Z),
    ("superior-to-inferior", DVec3::NEG_Z),
];

impl Level {
    fn own_steps(&self) -> &[Value] {
        items(&self.multiscale["datasets"][self.number]["coordinateTransformations"])
    }

    /// From version 0.6, a pyramid has several systems of coordinates, and a level's transform leads to one.
    fn axes(&self) -> &[Value] {
        let systems = items(&self.multiscale["coordinateSystems"]);
        let output =
            self.own_steps().first().map(|step| step["output"].get("name").unwrap_or(&step["output"]));
        let system = systems.iter().find(|system| Some(&system["name"]) == output).or(systems.first());
        items(&system.unwrap_or(&self.multiscale)["axes"])
    }

    /// The transforms from the level's indices to [`axes`](Self::axes), in order.
    fn steps(&self) -> Vec<&Value> {
        let steps: Vec<&Value> = match self.multiscale["coordinateSystems"] {
            Value::Null => {
                self.own_steps().iter().chain(items(&self.multiscale["coordinateTransformations"])).collect()
            }
            // The pyramid's own lead on to other systems, and so does any with another output.
            _ => self
                .own_steps()
                .iter()
                .filter(|step| step["output"] == self.own_steps()[0]["output"])
                .collect(),
        };
        steps
            .into_iter()
            .flat_map(|step| step["transformations"].as_array().map_or(slice::from_ref(step), Vec::as_slice))
            .collect()
    }

    /// The order of the lists that describe an array in the order `own`.
    fn order(&self, own: Order) -> Order {
        order_of(&self.axes().iter().map(axis_name).collect::<Vec<_>>(), own)
    }
}

pub(super) fn name(array: &mut Array, level: &Level, order: Order) {
    let names = match level.axes() {
        // Before version 0.3, there were always these five.
        [] => vec!["t", "c", "z", "y", "x"],
        axes => axes.iter().map(axis_name).collect(),
    };
    name_axes(array, order.arrange(level.order(order), names));
}

/// Sets spacings, offsets and units, and returns whether the level has a transform.
pub(super) fn measure(array: &mut Array, level: &Level, order: Order, options: &ReadOptions) -> bool {
    let (given, steps) = (level.order(order), level.steps());
    let units: Vec<&str> =
        level.axes().iter().map(|axis| axis["unit"].as_str().unwrap_or_default()).collect();
    let list = |step: &Value, key: &str| floats(&step[key]).map(|values| order.arrange(given, values));
    // A scale is required, so writers that know none put ones, without a unit.
    let is_spatial = |axis: &&Value| !matches!(Role::named(axis_name(axis)), Role::Channel | Role::Time);
    let has_unit = level
        .axes()
        .iter()
        .filter(is_spatial)
        .any(|axis| !unit_symbol(axis["unit"].as_str().unwrap_or_default()).is_empty());
    let has_size = |level: &Level| {
        has_unit
            || level.steps().iter().filter_map(|step| list(step, "scale")).flatten().any(|scale| scale != 1.0)
    };
    let is_known = has_size(level);
    let finest = Level { number: 0, multiscale: level.multiscale.clone(), finest_shape: None, ..*level };
    if is_known && !has_size(&finest) {
        warn_of_unmeasured_finest(array, options);
    }
    orient(array, level);
    if is_known && !steps.is_empty() {
        array.axes.iter_mut().for_each(|axis| (axis.spacing, axis.offset) = (None, 0.0));
    }
    set_units(array, &order.arrange(given, units));
    for step in &steps {
        match (list(step, "scale"), list(step, "translation")) {
            (None, None) if step["type"] != "identity" => array.warnings.push(format!(
                "the file's transform of the type {} is not applied, so sizes and places may be wrong",
                step["type"]
            )),
            (scale, shift) => {
                set_each(array, &scale.filter(|_| is_known).unwrap_or_default(), |axis, factor| {
                    (axis.spacing, axis.offset) =
                        (Some(axis.spacing.unwrap_or(1.0) * factor), axis.offset * factor);
                });
                set_each(array, &shift.unwrap_or_default(), |axis, shift| axis.offset += shift);
            }
        }
    }
    is_known && !steps.is_empty()
}

/// Applies the anatomical directions that axes may have from version 0.5 on.
fn orient(array: &mut Array, level: &Level) {
    let direction = |which: usize| {
        let axis = level.axes().iter().find(|axis| Role::named(axis_name(axis)) == Role::Space(which))?;
        DIRECTIONS
            .iter()
            .find(|(name, _)| axis["orientation"]["value"] == *name)
            .map(|(_, direction)| *direction)
    };
    if let [Some(x), Some(y), Some(z)] = [0, 1, 2].map(direction) {
        (array.direction, array.anatomical) = (DMat3::from_cols(x, y, z), true);
    } else if level.axes().iter().any(|axis| !axis["orientation"].is_null()) {
        array.warnings.push(
            "the axes' anatomical orientations are not applied, so which side is left is unknown".into(),
        );
    }
}

/// Sets the names of channels, and the names and colours of segments.
pub(super) fn label(array: &mut Array, pyramid: &Node) {
    if let Some(axis) = array.axes.iter_mut().find(|axis| axis.role == Role::Channel) {
        let channels = items(&pyramid.ome("omero")["channels"]).iter();
        axis.names =
            channels.map(|channel| channel["label"].as_str().unwrap_or_default().to_owned()).collect();
    }
    let mut labels = BTreeMap::new();
    for entry in ["colors", "properties"].iter().flat_map(|key| items(&pyramid.ome("image-label")[key])) {
        let Some(id) = whole(&entry["label-value"]).map(SegmentId) else { continue };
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
