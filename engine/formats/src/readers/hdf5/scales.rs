//! Dimension scales: the datasets that name a dataset's axes and give their coordinates, as in netCDF-4.

use hdf5_reader::Dataset;
use mixgraph_volume::units::{is_length, unit_symbol};
use serde_json::Value;

use super::{
    File, coordinates,
    file::{groups_above, text},
    netcdf, search,
};
use crate::{
    array::{Array, Role},
    binary::uint,
    error::Result,
    readers::attributes::name_axes,
};

/// The longest scale whose texts are taken as the names of channels.
const MAX_NAMES: u64 = 1 << 14;
/// The most scales of one axis that are looked at.
const MAX_SCALES: usize = 8;

pub(super) struct Scale {
    path: String,
    attributes: Value,
}

impl Scale {
    fn name(&self) -> &str {
        self.path.rsplit('/').next().unwrap_or_default()
    }

    fn unit(&self) -> String {
        let units = ["units", "unit", "Units"].map(|key| text(&self.attributes[key]));
        unit_symbol(units.into_iter().find(|unit| !matches!(*unit, "" | "1")).unwrap_or_default())
    }

    /// The first of the things that it is called which stands for a role.
    fn meaning(&self) -> &str {
        let names = [text(&self.attributes["axis"]), text(&self.attributes["NAME"]), self.name()];
        let known = names.into_iter().find(|name| Role::named(name) != Role::Unknown);
        known.unwrap_or(match self.name().to_ascii_lowercase().as_str() {
            "lon" | "longitude" => "x",
            "lat" | "latitude" => "y",
            _ => "",
        })
    }
}

/// A scale for each axis of the dataset `name`, slowest first, or an empty list. Of several, one with a length
/// for its unit wins.
pub(super) fn find(file: &File, name: &str, warnings: &mut Vec<String>) -> Result<Vec<Option<Scale>>> {
    let dataset = file.dataset(name)?;
    let Ok(list) = dataset.attribute("DIMENSION_LIST") else { return Ok(Vec::new()) };
    let width = dataset.vlen_reference_size() - 8;
    let (mut everywhere, mut scales) = (None, Vec::new());
    for reference in list.raw_data.chunks_exact(dataset.vlen_reference_size()).take(dataset.ndim()) {
        // The entry starts with the number of scales that are attached.
        if reference.starts_with(&[0; 4]) {
            scales.push(None);
            continue;
        }
        let addresses = dataset.resolve_vlen_reference_bytes(reference, width).unwrap_or_default();
        let paths = addresses
            .chunks_exact(width)
            .take(MAX_SCALES)
            .filter_map(|address| locate(file, name, uint(address, false), &mut everywhere));
        let attached =
            paths.map(|path| Scale { attributes: file.attributes(&path).unwrap_or_default(), path });
        let scale = attached.min_by_key(|scale| !is_length(&scale.unit()));
        if scale.is_none() {
            warnings.push(format!(
                "the dimension scale of axis {} cannot be found, and is passed over",
                scales.len()
            ));
        }
        scales.push(scale);
    }
    Ok(scales)
}

/// The path of the dataset at `address`. It usually lies in a group above `name`, which saves listing `everywhere`.
fn locate(
    file: &File,
    name: &str,
    address: u64,
    everywhere: &mut Option<Vec<(String, Dataset)>>,
) -> Option<String> {
    let in_group = |path: &str| {
        let child = file.hdf5.group(path).ok()?.child_name_by_address(address).ok()??;
        Some(format!("{path}/{child}"))
    };
    groups_above(name).find_map(in_group).or_else(|| {
        let all =
            everywhere.get_or_insert_with(|| search::datasets(file, "", &mut Vec::new()).unwrap_or_default());
        all.iter().find(|(_, dataset)| dataset.address() == address).map(|(path, _)| path.clone())
    })
}

pub(super) fn name(array: &mut Array, scales: &[Option<Scale>]) {
    name_axes(array, scales.iter().map(|scale| scale.as_ref().map_or("", Scale::meaning)));
}

/// Gives spatial axes their spacing, offset and unit, and the others their names. Roles must be settled.
pub(super) fn measure(array: &mut Array, file: &File, scales: &[Option<Scale>]) {
    let mut warnings = Vec::new();
    for (axis, scale) in array.listed_axes().into_iter().zip(scales) {
        let Some(scale) = scale.as_ref().filter(|scale| !netcdf::is_bare_dimension(&scale.attributes)) else {
            continue;
        };
        let Some(dataset) = file.dataset(&scale.path).ok().filter(|dataset| dataset.shape() == [axis.length])
        else {
            continue;
        };
        if !matches!(axis.role, Role::Space(_)) {
            if axis.length <= MAX_NAMES && dataset.raw_element_size().is_ok_and(|bytes| bytes <= 1024) {
                axis.names = dataset.read_strings().unwrap_or_default();
            }
            continue;
        }
        let Ok(mut values) = file.numbers(&scale.path) else { continue };
        if let Some((slope, intercept)) = netcdf::packing(&scale.attributes) {
            values.iter_mut().for_each(|value| *value = *value * slope + intercept);
        }
        let unit = scale.unit();
        // Coordinates that are no lengths say less than a spacing among the attributes, and a count says nothing.
        let only_counts = values.windows(2).all(|pair| pair[1] - pair[0] == 1.0);
        if !is_length(&unit) && (only_counts || axis.spacing.is_some()) {
            if !only_counts {
                warnings.push(format!(
                    "the coordinates along {:?} have no unit of length, so the attributes' spacing is used",
                    scale.name()
                ));
            } else if axis.spacing.is_none() {
                axis.offset = values.first().copied().unwrap_or(0.0);
            }
            continue;
        }
        coordinates::fit(axis, scale.name(), &values, &mut warnings);
        if !unit.is_empty() {
            axis.unit = unit;
        }
    }
    array.warnings.extend(warnings);
}
