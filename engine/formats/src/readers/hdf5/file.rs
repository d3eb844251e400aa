//! An open HDF5 file, whose groups, attributes and small datasets are read by their paths.

use std::path::{Path, PathBuf};

use hdf5_reader::{Attribute, Dataset, Hdf5File};
use mixgraph_volume::SampleType;
use serde_json::Value;

use super::{failed, is_virtual, number_after, store, types};
use crate::{
    array::{Array, Encoding},
    binary::{decimal, uint},
    error::{Result, ensure, invalid},
};

/// The most values in a dataset of coordinates, ranges or offsets.
const MAX_NUMBERS: u64 = 1 << 22;
/// The most numbers that are taken from one attribute.
const MAX_ATTRIBUTE_NUMBERS: usize = 64;

#[derive(Clone)]
pub(super) struct File {
    pub path: PathBuf,
    pub hdf5: Hdf5File,
}

impl File {
    pub fn open(path: &Path) -> Result<Self> {
        Ok(Self { path: path.to_owned(), hdf5: store::open_file(path, None)?.0 })
    }

    pub fn dataset(&self, name: &str) -> Result<Dataset> {
        self.hdf5.dataset(name).map_err(failed)
    }

    pub fn has_dataset(&self, name: &str) -> bool {
        self.hdf5.dataset(name).map_or_else(|error| is_virtual(&error), |_| true)
    }

    pub fn has_group(&self, name: &str) -> bool {
        self.hdf5.group(name).is_ok()
    }

    /// The samples of a dataset as they are stored, with unnamed axes.
    pub fn array(&self, name: &str) -> Result<Array> {
        let dataset = self.dataset(name)?;
        let is_within_limits = dataset
            .max_dims()
            .is_none_or(|limits| dataset.shape().iter().zip(limits).all(|(length, limit)| length <= limit));
        ensure!(is_within_limits, "the dataset is damaged: its shape exceeds its own limits");
        let array = store::array(&self.path, name, &dataset, types::encoding_of(name, &dataset)?)?;
        Ok(types::interpret(array, &dataset)?.listed_slowest_first())
    }

    /// The attributes of a group or dataset. One that is absent has none.
    pub fn raw_attributes(&self, name: &str) -> Result<Vec<Attribute>> {
        match self.hdf5.group(name) {
            Ok(group) => group.attributes().map_err(failed),
            Err(_) => Ok(self.hdf5.dataset(name).map(|dataset| dataset.attributes()).unwrap_or_default()),
        }
    }

    /// Those of [`raw_attributes`](Self::raw_attributes) that are text or numbers. Numbers always come as a list.
    pub fn attributes(&self, name: &str) -> Result<Value> {
        let convert = |attribute: Attribute| Some((attribute.name.clone(), to_json(&attribute)?));
        Ok(Value::Object(self.raw_attributes(name)?.into_iter().filter_map(convert).collect()))
    }

    /// All values of a small dataset, in storage order.
    pub fn numbers(&self, name: &str) -> Result<Vec<f64>> {
        let dataset = self.dataset(name)?;
        let encoding = types::encoding(dataset.dtype()).filter(|encoding| !encoding.half);
        let encoding = encoding.ok_or_else(|| invalid!("the dataset {name:?} should hold numbers"))?;
        ensure!(
            dataset.num_elements().map_err(failed)? <= MAX_NUMBERS,
            "the dataset {name:?} is beyond the limit of {MAX_NUMBERS} values"
        );
        Ok(decode(&dataset.read_raw_bytes().map_err(failed)?, encoding).collect())
    }

    /// The numbers of the groups in `group` that are called `prefix` and a number, in ascending order.
    pub fn numbered_groups(&self, group: &str, prefix: &str) -> Result<Vec<u64>> {
        let (names, _) = self.hdf5.group(group).and_then(|group| group.member_names()).map_err(failed)?;
        let mut numbers: Vec<u64> = names.iter().filter_map(|name| number_after(prefix, name)).collect();
        numbers.sort_unstable();
        Ok(numbers)
    }
}

/// The paths of the groups above a dataset, from the nearest to the root, which is empty.
pub(super) fn groups_above(name: &str) -> impl Iterator<Item = &str> {
    name.rmatch_indices('/').map(|(at, _)| &name[..at]).chain([""])
}

/// A text attribute, which some writers put in a list of one, or else nothing.
pub(super) fn text(value: &Value) -> &str {
    value.as_str().or(value[0].as_str()).unwrap_or_default().trim()
}

pub(super) fn to_json(attribute: &Attribute) -> Option<Value> {
    Some(match types::encoding(&attribute.datatype).filter(|encoding| !encoding.half) {
        Some(encoding) => decode(&attribute.raw_data, encoding).take(MAX_ATTRIBUTE_NUMBERS).collect(),
        None if attribute.shape.is_empty() => attribute.read_string().ok()?.into(),
        None => attribute.read_strings().ok()?.into(),
    })
}

fn decode(bytes: &[u8], encoding: Encoding) -> impl Iterator<Item = f64> {
    bytes.chunks_exact(encoding.bytes()).map(move |bytes| {
        match (encoding.stored, uint(bytes, encoding.big_endian)) {
            (SampleType::F32, bits) => decimal(f32::from_bits(bits as u32)),
            (_, bits) => encoding.value(bits),
        }
    })
}
