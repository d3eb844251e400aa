//! An HDF5 file in which any dataset may be the volume, and conventions say where it lies.

use super::{File, dream3d, groups, matlab, netcdf, pymicro, scales, search};
use crate::{
    ReadOptions,
    array::Array,
    error::Result,
    readers::{
        attributes::{self, Order},
        choose,
    },
};

pub(super) fn open(file: &File, options: &ReadOptions) -> Result<Array> {
    let mut warnings = Vec::new();
    let mut levels = groups::levels(file, choose_dataset(file, options, &mut warnings)?);
    let name = levels.swap_remove(choose::scale(levels.len(), options)?);
    let mut own = file.attributes(&name)?;
    let mut array = netcdf::unpack(file, file.array(&name)?, &mut own)?;
    array.warnings.extend(warnings);
    let above = groups::attributes_above(file, &name);
    if pymicro::place(&mut array, &above, &own) {
        return Ok(array);
    }
    dream3d::place(&mut array, file, &name);
    matlab::describe(&mut array, &own, options);

    let scales = scales::find(file, &name, &mut array.warnings)?;
    above.iter().rev().for_each(|(_, group)| attributes::name(&mut array, group, Order::XLast));
    scales::name(&mut array, &scales);
    attributes::name(&mut array, &own, Order::XLast);
    array.settle_roles(options)?;
    groups::measure(&mut array, file, &name, above, &own, options);
    scales::measure(&mut array, file, &scales);
    Ok(array)
}

/// The path of the dataset that `--dataset` names, or of the only likely one. A pyramid is its finest level.
fn choose_dataset(file: &File, options: &ReadOptions, warnings: &mut Vec<String>) -> Result<String> {
    let named =
        options.dataset.iter().flat_map(|name| [name.clone(), format!("{}/s0", name.trim_matches('/'))]);
    if let Some(name) = named.into_iter().find(|name| file.has_dataset(name)) {
        return Ok(name.trim_matches('/').to_owned());
    }
    let mut candidates = Vec::new();
    for (name, dataset) in search::datasets(file, "", warnings)? {
        let is_aside =
            || groups::finest_above(file, &name).is_some() || matlab::is_bookkeeping(&name, &dataset);
        if dataset.ndim() >= 2 && (options.dataset.is_some() || !is_aside()) {
            candidates.extend(search::candidate(&name, &dataset));
        }
    }
    choose::dataset(candidates, "datasets", options, warnings)
}
