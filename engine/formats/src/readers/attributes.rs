//! The attributes by which tools give axes, spacing and offset to arrays in HDF5, Zarr and N5.
//!
//! They are read in two steps, [`name`] and [`measure`], between which the array's roles are settled.

use mixgraph_volume::units::{convert, is_length, unit_symbol};
use serde_json::Value;

use super::json::{float, floats, items, parse_json, size, texts};
use crate::array::{Array, Axis, Role, Roles};

/// Which end of a list the x axis is at, unless names say otherwise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Order {
    /// N5 and Fiji.
    XFirst,
    /// HDF5, Zarr and NumPy.
    XLast,
}

impl Order {
    /// `values`, which are in the order `given`, in this order.
    pub fn arrange<T>(self, given: Self, mut values: Vec<T>) -> Vec<T> {
        if self != given {
            values.reverse();
        }
        values
    }
}

/// Gives the axes, in listed order, the roles that `names` stand for, if there is one name for each and any of
/// them means something.
pub(super) fn name_axes<'a>(array: &mut Array, names: impl IntoIterator<Item = &'a str>) {
    let roles: Vec<Role> = names.into_iter().map(Role::named).collect();
    let known = || roles.iter().filter(|role| **role != Role::Unknown);
    let is_distinct = || known().all(|role| known().filter(|other| *other == role).count() == 1);
    if roles.len() == array.axes.len() && known().next().is_some() && is_distinct() {
        array.listed_axes().into_iter().zip(&roles).for_each(|(axis, role)| axis.role = *role);
    }
}

/// Calls `set` with each of `values` and its axis, in listed order. Where their numbers differ, the values are
/// those of the spatial axes: a single one holds for all, and two are for x and y.
pub(super) fn set_each<T: Clone>(array: &mut Array, values: &[T], set: impl Fn(&mut Axis, T)) {
    assert!(array.roles != Roles::Open, "sizes are handed out after roles");
    let mut axes = array.listed_axes();
    if values.len() == axes.len() {
        return axes.into_iter().zip(values).for_each(|(axis, value)| set(axis, value.clone()));
    }
    let count = if values.len() == 2 { 2 } else { 3 };
    axes.retain(|axis| matches!(axis.role, Role::Space(which) if which < count));
    let mut values: Vec<&T> = if let [single] = values { vec![single; 3] } else { values.iter().collect() };
    // A longer list has its spare values at the end that is far from x.
    if axes.first().is_some_and(|axis| axis.role != Role::Space(0)) {
        axes.reverse();
        values.reverse();
    }
    axes.into_iter().zip(values).for_each(|(axis, value)| set(axis, value.clone()));
}

/// Names the axes by whichever conventions `attributes` follow. `order` is the array's own.
pub(super) fn name(array: &mut Array, attributes: &Value, order: Order) {
    // Fiji's hyperstack leaves out the axes that have one position.
    let further = [("numChannels", "c"), ("numSlices", "z"), ("numFrames", "t")];
    if further.iter().any(|(key, _)| !attributes[key].is_null()) {
        let further =
            further.into_iter().filter(|(key, _)| array.axes.len() == 5 || size(&attributes[key]) > Some(1));
        let names = ["x", "y"].into_iter().chain(further.map(|(_, name)| name)).collect();
        name_axes(array, order.arrange(Order::XFirst, names));
    }
    // Python's programs list axes as NumPy does, also in N5.
    let keys = [
        ("DIMENSION_LABELS", Order::XLast),
        ("_ARRAY_DIMENSIONS", Order::XLast),
        ("axis_names", order),
        ("axis_order", order),
        ("axes", order),
    ];
    for (key, given) in keys {
        let names = match &attributes[key] {
            Value::String(letters) => letters.matches(char::is_alphabetic).collect(),
            names => items(names).iter().map(axis_name).collect(),
        };
        name_axes(array, order.arrange(given, names));
    }
    name_axes(array, axis_tags(attributes, order).iter().map(|tag| tag["key"].as_str().unwrap_or_default()));
    let names: Vec<&str> = texts(&attributes["transform"]["axes"]).collect();
    name_axes(array, order.arrange(order_of(&names, order), names));
}

/// What an entry in a list of axes is called: it is a name, or an object as in OME's metadata.
pub(super) fn axis_name(axis: &Value) -> &str {
    match axis["type"].as_str() {
        Some(kind @ ("channel" | "time")) => kind,
        _ => axis.as_str().or(axis["name"].as_str()).unwrap_or_default(),
    }
}

/// The order of COSEM's or OME's lists, whose axes have these `names`, for an array in the order `own`.
///
/// In Zarr they follow the array. In N5 they put x last, except that newer versions of Fiji put it first.
pub(super) fn order_of(names: &[&str], own: Order) -> Order {
    let place = |which| names.iter().position(|name| Role::named(name) == Role::Space(which));
    let is_x_first = place(0).zip(place(1)).is_some_and(|(x, y)| x < y);
    if is_x_first { own } else { Order::XLast }
}

/// ilastik's and VIGRA's description of each axis, in the array's `order`.
fn axis_tags(attributes: &Value, order: Order) -> Vec<Value> {
    let tags = attributes["axistags"].as_str().and_then(|tags| parse_json(tags).ok());
    order.arrange(Order::XLast, items(&tags.as_ref().unwrap_or(&attributes["axistags"])["axes"]).to_vec())
}

/// Sets spacings, offsets and units by whichever conventions `attributes` follow, and leaves the others alone.
pub(super) fn measure(array: &mut Array, attributes: &Value, order: Order) {
    let take = |axis: &mut Axis| {
        (axis.spacing.take(), std::mem::replace(&mut axis.offset, f64::NAN), axis.unit.clone())
    };
    let earlier: Vec<_> = array.axes.iter_mut().map(take).collect();
    measure_anew(array, attributes, order);
    // What is left over from an outer group is still in that group's unit.
    for (axis, (spacing, offset, unit)) in array.axes.iter_mut().zip(earlier) {
        let converted = |length: f64| convert(length, &unit, &axis.unit).unwrap_or(length);
        (axis.spacing, axis.offset) = (
            axis.spacing.or(spacing.map(converted)),
            if axis.offset.is_nan() { converted(offset) } else { axis.offset },
        );
    }
}

fn measure_anew(array: &mut Array, attributes: &Value, order: Order) {
    let tags = axis_tags(attributes, order);
    let edges: Vec<_> = tags.iter().map(|tag| float(&tag["resolution"]).filter(|&edge| edge > 0.0)).collect();
    set_each(array, &edges, |axis, edge| axis.spacing = edge.or(axis.spacing));

    let keys = ["resolution", "voxel_size", "spacing"].map(|key| &attributes[key]);
    let listed = keys.into_iter().filter_map(floats).find(|spacing| spacing.len() > 1);
    for units in [&attributes["pixelResolution"]["unit"], &attributes["unit"], &attributes["units"]] {
        let units = units.as_str().map_or_else(|| texts(units).collect(), |unit| vec![unit]);
        // Away from a spacing, these may be the units of the values.
        let is_of_spacing = listed.is_some() || !attributes["pixelResolution"].is_null();
        if is_of_spacing || units.iter().any(|unit| is_length(unit)) {
            set_units(array, &units);
        }
    }
    // Any list overrides a single number, and a resolution without a unit may be a level or a count of pixels.
    let has_unit = !attributes["unit"].is_null() || !attributes["units"].is_null();
    let single = keys.into_iter().skip(usize::from(!has_unit)).find_map(float);
    set_each(array, single.as_slice(), |axis, edge| axis.spacing = Some(edge));
    match listed {
        Some(spacing) => set_each(array, &spacing, |axis, edge| axis.spacing = Some(edge)),
        None => measure_as_fiji(array, attributes, order),
    }
    let offsets = ["offset", "origin"]
        .into_iter()
        .filter_map(|key| floats(&attributes[key]))
        .find(|offsets| offsets.len() > 1);
    set_each(array, &offsets.unwrap_or_default(), |axis, offset| axis.offset = offset);

    // TensorStore and Neuroglancer.
    let steps: Vec<_> = items(&attributes["dimension_units"]).iter().map(number_and_unit).collect();
    set_each(array, &steps, |axis, step| {
        if let Some((edge, unit)) = step {
            (axis.spacing, axis.unit) = (edge.or(axis.spacing).or(Some(1.0)), unit);
        }
    });

    // COSEM.
    let transform = &attributes["transform"];
    if let Some(scale) = floats(&transform["scale"]) {
        let given = order_of(&texts(&transform["axes"]).collect::<Vec<_>>(), order);
        let offsets = floats(&transform["translate"]).unwrap_or_default();
        set_each(array, &order.arrange(given, scale), |axis, edge| axis.spacing = Some(edge));
        set_each(array, &order.arrange(given, offsets), |axis, offset| axis.offset = offset);
        set_units(array, &order.arrange(given, texts(&transform["units"]).collect()));
    }
}

/// Whether `attributes` give a spacing that is the array's own. Fiji's `pixelResolution` is its pyramid's.
pub(super) fn has_own_spacing(attributes: &Value) -> bool {
    let keys = ["resolution", "voxel_size", "spacing", "dimension_units", "element_size_um", "pixelWidth"];
    keys.iter().any(|key| !attributes[key].is_null()) || !attributes["transform"]["scale"].is_null()
}

/// Gives the axes, in listed order, those of `units` that are not empty.
pub(super) fn set_units(array: &mut Array, units: &[&str]) {
    set_each(array, units, |axis, unit| {
        if !["", "s", "ms", "second"].contains(&unit) {
            axis.unit = unit_symbol(unit);
        }
    });
}

/// Fiji writes the same lists into every format, whatever the order of the array's own.
fn measure_as_fiji(array: &mut Array, attributes: &Value, order: Order) {
    let element = floats(&attributes["element_size_um"]).unwrap_or_default();
    let keys = [("pixelWidth", "xOrigin"), ("pixelHeight", "yOrigin"), ("pixelDepth", "zOrigin")];
    for (which, (edge, origin)) in keys.into_iter().enumerate() {
        let Some(axis) = array.spatial_axis(which) else { continue };
        if let Some(&edge) = element.iter().rev().nth(which) {
            (axis.spacing, axis.unit) = (Some(edge), "um".into());
        }
        if let Some(edge) = float(&attributes[edge]) {
            axis.unit = attributes["pixelUnit"].as_str().map_or(axis.unit.clone(), unit_symbol);
            (axis.spacing, axis.offset) = (Some(edge), -edge * float(&attributes[origin]).unwrap_or(0.0));
        }
    }
    let pixel = &attributes["pixelResolution"];
    if let Some(spacing) = floats(&pixel["dimensions"]).or(floats(pixel)) {
        set_each(array, &order.arrange(Order::XFirst, spacing), |axis, edge| axis.spacing = Some(edge));
    }
}

/// Reads `"4nm"`, `"4.5e-9 m"`, `"nm"`, `4` or `[4, "nm"]`.
fn number_and_unit(value: &Value) -> Option<(Option<f64>, String)> {
    if let [number, unit] = items(value) {
        return Some((float(number), unit_symbol(unit.as_str()?)));
    }
    let Some(text) = value.as_str().map(str::trim) else {
        return Some((Some(value.as_f64()?), String::new()));
    };
    let digits = text.bytes().take(64).take_while(|byte| b"0123456789.eE+-".contains(byte)).count();
    let number = (1..=digits).rev().find_map(|end| Some((Some(text[..end].parse().ok()?), &text[end..])));
    let (edge, unit) = number.or((!text.is_empty()).then_some((None, text)))?;
    Some((edge, unit_symbol(unit)))
}
