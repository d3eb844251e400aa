//! The attributes by which tools give axes, spacing and offset to arrays in HDF5, Zarr and N5.

use serde_json::Value;

use super::files::parse_json;
use crate::array::{Array, Axis, Role};

/// A list of numbers.
pub(super) fn floats(value: &Value) -> Option<Vec<f64>> {
    value.as_array()?.iter().map(Value::as_f64).collect()
}

/// A list of sizes.
pub(super) fn sizes(value: &Value) -> Option<Vec<u64>> {
    value.as_array()?.iter().map(Value::as_u64).collect()
}

/// The items of a list, or none.
pub(super) fn items(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// The symbol for a unit's name, such as `um` for `micrometer`.
pub(super) fn unit_symbol(name: &str) -> String {
    let symbol = match name.trim().to_lowercase().replace("metre", "meter").trim_end_matches('s') {
        "angstrom" | "å" => "angstrom",
        "picometer" => "pm",
        "nanometer" => "nm",
        "micrometer" | "micron" | "µm" | "μm" | "\\u00b5m" => "um",
        "millimeter" => "mm",
        "centimeter" => "cm",
        "meter" => "m",
        "pixel" | "px" | "voxel" => "",
        _ => name.trim(),
    };
    symbol.to_owned()
}

/// Gives the axes, in listed order, the roles that `names` stand for, if there is one name for each.
pub(super) fn name_axes<'a>(array: &mut Array, names: impl IntoIterator<Item = &'a str>) {
    let roles: Vec<Role> = names.into_iter().map(Role::named).collect();
    let repeated =
        |role: &Role| *role != Role::Unknown && roles.iter().filter(|other| *other == role).count() > 1;
    if roles.len() == array.axes.len() && !roles.iter().any(repeated) {
        array.listed_axes().into_iter().zip(roles).for_each(|(axis, role)| axis.role = role);
    }
}

/// Calls `set` with each of `values` and its axis, in listed order. Fewer values than axes are the spatial ones'.
pub(super) fn set_each(array: &mut Array, values: &[f64], set: impl Fn(&mut Axis, f64)) {
    let mut axes = array.listed_axes();
    if values.len() < axes.len() {
        axes.retain(|axis| matches!(axis.role, Role::Space(_) | Role::Unknown));
        while axes.len() > values.len()
            && axes.last().is_some_and(|axis| axis.length == 1 && axis.role == Role::Unknown)
        {
            axes.pop();
        }
    }
    axes.into_iter().rev().zip(values.iter().rev()).for_each(|(axis, &value)| set(axis, value));
}

/// Applies whichever conventions `attributes` follow. Their lists are in the array's own order of axes.
pub(super) fn apply(array: &mut Array, attributes: &Value) {
    for key in ["DIMENSION_LABELS", "_ARRAY_DIMENSIONS", "axis_names", "axes"] {
        match &attributes[key] {
            Value::String(letters) => name_axes(array, letters.split_inclusive(|_| true)),
            names => name_axes(array, items(names).iter().map(|name| name.as_str().unwrap_or_default())),
        }
    }
    // ilastik and VIGRA.
    if let Some(tags) = attributes["axistags"].as_str().and_then(|tags| parse_json(tags).ok()) {
        name_axes(array, items(&tags["axes"]).iter().map(|tag| tag["key"].as_str().unwrap_or_default()));
        let resolution = |tag: &Value| tag["resolution"].as_f64().filter(|&edge| edge > 0.0).unwrap_or(1.0);
        set_each(array, &items(&tags["axes"]).iter().map(resolution).collect::<Vec<_>>(), |axis, edge| {
            axis.spacing = edge
        });
    }

    let pixel = &attributes["pixelResolution"];
    let spacings = [
        &attributes["resolution"],
        &attributes["voxel_size"],
        &attributes["spacing"],
        &pixel["dimensions"],
        pixel,
    ];
    if let Some(spacing) = spacings.into_iter().find_map(floats) {
        set_each(array, &spacing, |axis, edge| axis.spacing = edge);
    } else if let Some(spacing) = floats(&attributes["element_size_um"]) {
        // Fiji's is always z, y, x.
        set_each(array, &spacing, |axis, edge| axis.spacing = edge);
        for axis in &mut array.axes {
            if let (Role::Space(which), &[z, y, x]) = (axis.role, &spacing[..]) {
                axis.spacing = [x, y, z][which];
            }
        }
        array.unit = "um".into();
    }
    if let Some(offset) = floats(&attributes["offset"]) {
        set_each(array, &offset, |axis, offset| axis.offset = offset);
    }
    let units = [&attributes["units"], &attributes["unit"], &pixel["unit"]];
    let mut names =
        units.into_iter().flat_map(|unit| items(unit).iter().chain([unit])).filter_map(Value::as_str);
    if let Some(unit) = names.find(|name| !["", "s", "ms", "second"].contains(name)) {
        array.unit = unit_symbol(unit);
    }
}

/// Brings spatial axes with `units`, in listed order, to the unit of x.
pub(super) fn unify_units(array: &mut Array, units: &[String]) {
    let exponent = |unit: &str| {
        let known =
            [("pm", -12), ("angstrom", -10), ("nm", -9), ("um", -6), ("mm", -3), ("cm", -2), ("m", 0)];
        known.into_iter().find(|(symbol, _)| *symbol == unit).map(|(_, exponent): (_, i32)| exponent)
    };
    let mut spatial: Vec<_> = array.listed_axes().into_iter().zip(units).collect();
    spatial.retain(|(axis, unit)| matches!(axis.role, Role::Space(_) | Role::Unknown) && !unit.is_empty());
    let Some(common) =
        spatial.iter().max_by_key(|(axis, _)| axis.role == Role::Space(0)).map(|(_, unit)| *unit)
    else {
        return;
    };
    for (axis, unit) in spatial {
        if let Some((own, common)) = exponent(unit).zip(exponent(common)) {
            axis.spacing *= 10f64.powi(own - common);
            axis.offset *= 10f64.powi(own - common);
        }
    }
    array.unit = common.clone();
}
