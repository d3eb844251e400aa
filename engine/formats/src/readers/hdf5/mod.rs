//! HDF5, through `hdf5-reader`, with the filters and attributes that it does not know added.

mod store;

use std::{collections::HashSet, path::Path};

use glam::DVec3;
use hdf5_reader::{Attribute, ByteOrder, Dataset, Datatype, Hdf5File, error::Error, group::Group};
use mixgraph_volume::{ReadError, SampleType};
use serde_json::Value;

use super::{
    attributes::{self, Order},
    choose::{self, Candidate},
    json::floats,
};
use crate::{
    ReadOptions,
    array::{Array, Encoding, Role},
    binary::Fields,
    error::{Result, ensure, invalid},
};

const MAX_GROUPS: usize = 1 << 14;

/// The signature may follow a block of the user's, as in MATLAB's files.
pub(crate) fn has_signature(head: &[u8]) -> bool {
    [0, 512, 1024, 2048]
        .iter()
        .any(|&at| head.get(at..).is_some_and(|rest| rest.starts_with(b"\x89HDF\r\n\x1a\n")))
}

pub(crate) fn open(path: &Path, options: &ReadOptions) -> Result<Array> {
    let (file, mut warnings) = (store::open_file(path, None)?, Vec::new());
    let is_there = |name: &&String| match file.dataset(name) {
        Ok(_) => true,
        Err(error) => is_virtual(&error),
    };
    let named = options.dataset.as_ref().filter(is_there);
    let name = match named {
        Some(name) => name.trim_matches('/').to_owned(),
        None => choose::dataset(candidates(&file, &mut warnings)?, "datasets", options, &mut warnings)?,
    };
    let dataset = file.dataset(&name).map_err(failed)?;
    let encoding = encoding(dataset.dtype());
    let encoding = encoding.ok_or_else(|| {
        invalid!("the type of the dataset {name:?} cannot hold labels: integers are needed")
    })?;
    let shape = dataset.shape();
    let is_within_limits = dataset
        .max_dims()
        .is_none_or(|limits| shape.iter().zip(limits).all(|(length, limit)| length <= limit));
    ensure!(is_within_limits, "the dataset is damaged: its shape exceeds its own limits");
    let mut array = store::array(path, &name, &dataset, encoding)?.listed_slowest_first();
    place_dream3d(&mut array, &file, &name);
    let own = to_json(dataset.attributes());
    attributes::name(&mut array, &own, Order::XLast);
    array.settle_roles(options)?;
    attributes::measure(&mut array, &own, Order::XLast);
    Ok(Array { warnings, ..array })
}

fn is_virtual(error: &Error) -> bool {
    error.to_string().contains("layout class 3")
}

fn failed(error: Error) -> ReadError {
    match error {
        error if is_virtual(&error) => {
            invalid!("virtual HDF5 datasets are not supported: open their sources")
        }
        Error::UnsupportedFilter(filter) => {
            invalid!("the HDF5 compression is not supported ({filter}): save it with gzip")
        }
        error => invalid!("the HDF5 file is damaged, truncated or not supported: {error}"),
    }
}

/// The paths of all arrays of numbers with at least two axes.
fn candidates(file: &Hdf5File, warnings: &mut Vec<String>) -> Result<Vec<Candidate<String>>> {
    let mut pending: Vec<(String, Group)> = vec![(String::new(), file.root_group().map_err(failed)?)];
    let (mut found, mut seen) = (Vec::new(), HashSet::new());
    while let Some((path, group)) = pending.pop() {
        // Links can lead in circles. A group in another file may share an address, but hardly a name too.
        if !seen.insert((group.address(), group.name().to_owned())) {
            continue;
        }
        ensure!(
            seen.len() <= MAX_GROUPS,
            "it has more than {MAX_GROUPS} groups to search: give a path with --dataset"
        );
        let (groups, datasets) = members(&group, warnings)?;
        for dataset in datasets.iter().filter(|dataset| dataset.ndim() >= 2) {
            if let Some(encoding) = encoding(dataset.dtype()) {
                let name = format!("{path}{}", dataset.name());
                let sample_type = format!("{:?}", encoding.sample_type()).to_lowercase();
                found.push(Candidate::array(name.clone(), dataset.shape(), &sample_type, name));
            }
        }
        pending.extend(groups.into_iter().rev().map(|group| (format!("{path}{}/", group.name()), group)));
    }
    Ok(found)
}

/// A group's groups and datasets. One that cannot be read does not hide the others.
fn members(group: &Group, warnings: &mut Vec<String>) -> Result<(Vec<Group>, Vec<Dataset>)> {
    let error = match group.members() {
        Ok(members) => return Ok(members),
        Err(error) => error,
    };
    let (groups, datasets) = group.member_names().map_err(|_| failed(error))?;
    let mut skip =
        |name: &String, error: Error| warnings.push(format!("{name:?} is passed over: {}", failed(error)));
    let groups =
        groups.iter().filter_map(|name| group.group(name).map_err(|error| skip(name, error)).ok()).collect();
    let datasets = datasets
        .iter()
        .filter_map(|name| group.dataset(name).map_err(|error| skip(name, error)).ok())
        .collect();
    Ok((groups, datasets))
}

fn encoding(datatype: &Datatype) -> Option<Encoding> {
    let (kind, size, order) = match datatype {
        Datatype::FixedPoint { size, signed, byte_order } => {
            (if *signed { 'i' } else { 'u' }, size, byte_order)
        }
        Datatype::FloatingPoint { size, byte_order } => ('f', size, byte_order),
        Datatype::Bitfield { size, byte_order } => ('u', size, byte_order),
        // h5py's booleans.
        Datatype::Enum { base, members }
            if members.iter().map(|member| &member.name).eq(["FALSE", "TRUE"]) =>
        {
            return encoding(base)
                .map(|base| if base.bytes() == 1 { Encoding::native(SampleType::Bool) } else { base });
        }
        Datatype::Enum { base, .. } => return encoding(base),
        _ => return None,
    };
    Encoding::of_kind(kind, (*size).into(), *order == ByteOrder::BigEndian)
}

/// Attributes that are text or a few numbers.
fn to_json(attributes: Vec<Attribute>) -> Value {
    let convert = |attribute: Attribute| {
        let value = match encoding(&attribute.datatype).filter(|encoding| !encoding.half) {
            Some(encoding) => {
                let mut fields = Fields { rest: &attribute.raw_data, big_endian: encoding.big_endian };
                let next = || match encoding.stored {
                    SampleType::F32 | SampleType::F64 => fields.float(encoding.bytes()).ok(),
                    stored => {
                        fields.uint(encoding.bytes()).ok().map(|bits| stored.id_from_bits(bits).0 as f64)
                    }
                };
                std::iter::from_fn(next).take(64).collect()
            }
            None if attribute.shape.is_empty() => attribute.read_string().ok()?.into(),
            None => attribute.read_strings().ok()?.into(),
        };
        Some((attribute.name, value))
    };
    Value::Object(attributes.into_iter().filter_map(convert).collect())
}

/// DREAM.3D keeps a grid's corner and spacing two groups above its arrays, which are (z, y, x, component).
fn place_dream3d(array: &mut Array, file: &Hdf5File, name: &str) -> Option<()> {
    let container = name.rsplitn(3, '/').nth(2).filter(|_| array.axes.len() == 4)?;
    let attributes = to_json(file.group(container).ok()?.attributes().ok()?);
    let vector = |key: &str| {
        let values = floats(&attributes[format!("_{key}")]).or_else(|| {
            let dataset = file
                .dataset(&format!("{container}/_SIMPL_GEOMETRY/{key}"))
                .ok()
                .filter(|dataset| dataset.shape() == [3])?;
            Some(
                dataset
                    .read_array::<f32>()
                    .ok()?
                    .iter()
                    .map(|&value| crate::binary::decimal(value))
                    .collect(),
            )
        });
        values?.try_into().ok().map(DVec3::from_array)
    };
    let spacing = vector("SPACING")?;
    array.origin = vector("ORIGIN").unwrap_or_default() + spacing / 2.0;
    array.axes[0].role = Role::Channel;
    for (which, axis) in array.axes[1..].iter_mut().enumerate() {
        (axis.role, axis.spacing) = (Role::Space(which), Some(spacing[which]));
    }
    Some(())
}
