//! HDF5, through `hdf5-reader`, with the filters and attributes that it does not know added.

use std::{collections::HashSet, path::Path, sync::Arc};

use glam::DVec3;
use hdf5_reader::{
    Attribute, ByteOrder, Dataset, Datatype, FilesystemExternalFileResolver, FilesystemExternalLinkResolver,
    FilterRegistry, H5Type, Hdf5File, OpenOptions, SliceInfo, SliceInfoElem, error::Error, group::Group,
};
use mixgraph_volume::{ReadError, SampleType};
use serde_json::Value;

use super::{
    attributes::{self, floats},
    choose::{self, Candidate},
};
use crate::{
    ReadOptions,
    array::{Access, Array, Encoding, MAX_CHUNK_BYTES, Role, Store, chunk_bytes, unnamed_axes},
    codecs::{Codec, Fields, bitshuffle_stream},
    error::{Result, ensure, invalid},
};

const MAX_GROUPS: usize = 1 << 14;
const CACHE_BYTES: usize = 64 << 20;

/// The signature may follow a block of the user's, as in MATLAB's files.
pub(crate) fn has_signature(head: &[u8]) -> bool {
    [0, 512, 1024, 2048]
        .iter()
        .any(|&at| head.get(at..).is_some_and(|rest| rest.starts_with(b"\x89HDF\r\n\x1a\n")))
}

pub(crate) fn open(path: &Path, options: &ReadOptions) -> Result<Array> {
    let (file, mut warnings) = (open_file(path, 0)?, Vec::new());
    let named = options.dataset.as_ref().filter(|name| file.dataset(name).is_ok());
    let name = match named {
        Some(name) => name.trim_matches('/').to_owned(),
        None => choose::dataset(candidates(&file)?, "datasets", options, &mut warnings)?,
    };
    let dataset = file.dataset(&name).map_err(failed)?;
    let encoding = encoding(dataset.dtype());
    let encoding = encoding.ok_or_else(|| {
        invalid!("the type of the dataset {name:?} cannot hold labels: integers are needed")
    })?;
    let shape = dataset.shape().to_vec();
    let is_within_limits = dataset
        .max_dims()
        .is_none_or(|limits| shape.iter().zip(limits).all(|(length, limit)| length <= limit));
    ensure!(is_within_limits, "the dataset is damaged: its shape exceeds its own limits");
    let chunk_shape: Option<Vec<u64>> =
        dataset.chunks().map(|chunk| chunk.iter().take(shape.len()).rev().map(|&edge| edge.into()).collect());
    let (file, access) = match chunk_shape {
        Some(chunk_shape) => {
            ensure!(
                chunk_shape.len() == shape.len(),
                "the dataset is damaged: its chunks have other axes than it has"
            );
            // Now that a chunk's size is known, filters can be held to it.
            (open_file(path, chunk_bytes(&chunk_shape, encoding.bytes())?)?, Access::Chunks(chunk_shape))
        }
        None => (file, Access::Random),
    };
    let store = DatasetStore {
        dataset: file.dataset(&name).map_err(failed)?,
        sample_bytes: encoding.bytes(),
        access,
    };
    let mut array = Array::new(unnamed_axes(&shape), encoding, store).listed_slowest_first();
    place_dream3d(&mut array, &file, &name);
    attributes::apply(&mut array, &to_json(dataset.attributes()));
    Ok(Array { warnings, ..array })
}

fn open_file(path: &Path, chunk_bytes: usize) -> Result<Hdf5File> {
    let limit = if chunk_bytes == 0 { CACHE_BYTES } else { chunk_bytes + 1024 };
    let wrap = |error: ReadError| Error::DecompressionError(error.to_string());
    let mut filters = FilterRegistry::new();
    for (id, codec) in [(307, Codec::Bzip2), (32000, Codec::Lzf), (32001, Codec::Blosc), (32015, Codec::Zstd)]
    {
        filters.register(id, Box::new(move |_, bytes, _| codec.decode(bytes.to_vec(), limit).map_err(wrap)));
    }
    filters.register(
        32008,
        Box::new(move |filter, bytes, width| {
            let parameter = |index: usize| filter.client_data.get(index).copied().unwrap_or(0) as usize;
            let codec = match parameter(4) {
                2 => Codec::Lz4,
                3 => Codec::Zstd,
                _ => Codec::None,
            };
            bitshuffle_stream(bytes, width.max(1), parameter(3), codec, limit).map_err(wrap)
        }),
    );
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let options = OpenOptions::default()
        .with_filter_registry(filters)
        .with_chunk_cache_bytes(CACHE_BYTES.max(limit))
        .with_max_chunk_bytes(MAX_CHUNK_BYTES)
        .with_external_file_resolver(Arc::new(FilesystemExternalFileResolver::new(folder)))
        .with_external_link_resolver(Arc::new(FilesystemExternalLinkResolver::new(folder)));
    Hdf5File::open_with_options(path, options).map_err(failed)
}

fn failed(error: Error) -> ReadError {
    match error {
        Error::UnsupportedFilter(filter) => {
            invalid!("the HDF5 compression is not supported ({filter}): save it with gzip")
        }
        error => invalid!("the HDF5 file is damaged, truncated or not supported: {error}"),
    }
}

/// The paths of all arrays of numbers with at least two axes.
fn candidates(file: &Hdf5File) -> Result<Vec<Candidate<String>>> {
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
        let (groups, datasets) = group.members().map_err(failed)?;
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
                    .map(|&value| crate::codecs::decimal(value))
                    .collect(),
            )
        });
        values?.try_into().ok().map(DVec3::from_array)
    };
    let spacing = vector("SPACING")?;
    array.origin = vector("ORIGIN").unwrap_or_default() + spacing / 2.0;
    array.axes[0].role = Role::Channel;
    for (which, axis) in array.axes[1..].iter_mut().enumerate() {
        (axis.role, axis.spacing) = (Role::Space(which), spacing[which]);
    }
    Some(())
}

struct DatasetStore {
    dataset: Dataset,
    sample_bytes: usize,
    access: Access,
}

impl DatasetStore {
    fn read_as<const WIDTH: usize>(&self, selection: &SliceInfo, target: &mut [u8]) -> Result<()> {
        let samples = self.dataset.read_slice_parallel::<Stored<WIDTH>>(selection).map_err(failed)?;
        let samples = samples.as_slice().filter(|samples| samples.len() * WIDTH == target.len());
        let samples =
            samples.ok_or_else(|| invalid!("the dataset is damaged: a part of it has the wrong size"))?;
        target.as_chunks_mut().0.iter_mut().zip(samples).for_each(|(target, sample)| *target = sample.0);
        Ok(())
    }
}

impl Store for DatasetStore {
    fn read(&mut self, start: &[u64], size: &[usize], target: &mut [u8]) -> Result<()> {
        let range = |(&start, &size): (&u64, &usize)| SliceInfoElem::Slice {
            start,
            end: start + size as u64,
            step: 1,
        };
        let selection = SliceInfo { selections: start.iter().zip(size).rev().map(range).collect() };
        match self.sample_bytes {
            1 => self.read_as::<1>(&selection, target),
            2 => self.read_as::<2>(&selection, target),
            4 => self.read_as::<4>(&selection, target),
            _ => self.read_as::<8>(&selection, target),
        }
    }

    fn access(&self) -> Access {
        self.access.clone()
    }
}

/// A sample's bytes as the file holds them, whatever its type.
#[derive(Clone)]
#[repr(transparent)]
struct Stored<const WIDTH: usize>([u8; WIDTH]);

impl<const WIDTH: usize> H5Type for Stored<WIDTH> {
    fn hdf5_type() -> Datatype {
        Datatype::Opaque { size: WIDTH as u32, tag: String::new() }
    }

    fn from_bytes(bytes: &[u8], _: &Datatype) -> std::result::Result<Self, Error> {
        bytes
            .first_chunk()
            .copied()
            .map(Self)
            .ok_or_else(|| Error::InvalidData("a sample is cut short".into()))
    }

    fn element_size(_: &Datatype) -> usize {
        WIDTH
    }

    fn decode_vec(bytes: &[u8], _: &Datatype, count: usize) -> Option<std::result::Result<Vec<Self>, Error>> {
        Some(Ok(bytes.as_chunks().0.get(..count)?.iter().copied().map(Self).collect()))
    }

    fn native_copy_compatible(_: &Datatype) -> bool {
        true
    }
}
