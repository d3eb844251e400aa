//! Boxes of an HDF5 dataset.

use std::{
    collections::HashMap,
    path::{Path, PathBuf},
    sync::{Arc, Mutex, PoisonError},
};

use hdf5_reader::{
    Dataset, Datatype, ExternalLinkResolver, FilesystemExternalFileResolver, FilesystemExternalLinkResolver,
    FilterRegistry, H5Type, Hdf5File, OpenOptions, SliceInfo, SliceInfoElem,
    chunk_index::collect_implicit_chunk_entries,
    error::Error,
    filters::apply_pipeline_with_limit,
    fixed_array::collect_fixed_array_chunk_entries_storage,
    messages::{
        HdfMessage,
        layout::{ChunkIndexing, DataLayout},
    },
};
use mixgraph_volume::{ReadError, output::folder_of};

use super::failed;
use crate::{
    array::{
        Access, Array, Chunk, ChunkStore, Encoding, MAX_CHUNK_BYTES, SPARSE_ONE_IN, Store, byte_count,
        chunk_bytes, unnamed_axes, walk,
    },
    codecs::{Codec, bitshuffle_stream},
    error::{Result, ensure, invalid},
};

const CACHE_BYTES: usize = 64 << 20;

/// Opens a file in which no filter may produce much more than `chunk_bytes`.
pub(super) fn open_file(path: &Path, chunk_bytes: Option<usize>) -> Result<(Hdf5File, Arc<Links>)> {
    let (folder, limit) = (folder_of(path), chunk_bytes.unwrap_or(CACHE_BYTES));
    let links = Arc::new(Links { folder: folder.to_owned(), limit, last: Mutex::new(None) });
    let options = open_options(folder, limit).with_external_link_resolver(links.clone());
    Ok((Hdf5File::open_with_options(path, options).map_err(failed)?, links))
}

fn open_options(folder: &Path, limit: usize) -> OpenOptions {
    OpenOptions::default()
        .with_filter_registry(filters(limit))
        .with_chunk_cache_bytes(CACHE_BYTES.max(limit + 1024))
        .with_max_chunk_bytes(MAX_CHUNK_BYTES)
        .with_external_file_resolver(Arc::new(FilesystemExternalFileResolver::new(folder)))
}

/// Opens the files that external links name, with the same filters and limits as the file that holds the links.
pub(super) struct Links {
    folder: PathBuf,
    limit: usize,
    /// The file that the latest link led to, and its name.
    last: Mutex<Option<(String, Hdf5File)>>,
}

impl Links {
    fn last(&self) -> std::sync::MutexGuard<'_, Option<(String, Hdf5File)>> {
        self.last.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl ExternalLinkResolver for Links {
    fn resolve_external_link(&self, name: &str) -> std::result::Result<Option<Hdf5File>, Error> {
        let mut last = self.last();
        if last.as_ref().is_none_or(|(known, _)| known != name) {
            // The crate's resolver decides which files a link may reach.
            if FilesystemExternalLinkResolver::new(&self.folder).resolve_external_link(name)?.is_none() {
                return Ok(None);
            }
            let options = open_options(&self.folder, self.limit);
            *last = Some((name.to_owned(), Hdf5File::open_with_options(self.folder.join(name), options)?));
        }
        Ok(last.as_ref().map(|(_, file)| file.clone()))
    }
}

/// The crate's filters, and those of h5py and hdf5plugin.
fn filters(chunk_bytes: usize) -> FilterRegistry {
    let limit = chunk_bytes + 1024;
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
    filters
}

/// The samples of `dataset`, which is `name` in the file at `path`.
pub(super) fn array(path: &Path, name: &str, dataset: &Dataset, encoding: Encoding) -> Result<Array> {
    let (axes, sample_bytes) = (unnamed_axes(dataset.shape()), encoding.bytes());
    byte_count(dataset.shape(), sample_bytes)?;
    let chunk_shape: Option<Vec<u64>> =
        dataset.chunks().map(|chunk| chunk.iter().rev().map(|&edge| edge.into()).collect());
    ensure!(
        chunk_shape.as_ref().is_none_or(|chunk| chunk.len() == axes.len()),
        "the dataset is damaged: its chunks have other axes than it has"
    );
    let (file, links) =
        open_file(path, chunk_shape.as_ref().map(|chunk| chunk_bytes(chunk, sample_bytes)).transpose()?)?;
    let dataset = file.dataset(name).map_err(failed)?;
    // Addresses count in the file that holds the dataset.
    let file = links.last().take().map_or(file, |(_, linked)| linked);
    let is_empty = is_unwritten(&file, &dataset)?;
    let warnings =
        Vec::from_iter(is_empty.then(|| {
            "nothing was ever written to the dataset, so every voxel holds its fill value".to_owned()
        }));
    let has_room_to_grow =
        dataset.max_dims().is_some_and(|limits| limits != dataset.shape() && !limits.contains(&u64::MAX));
    if let Some(chunk_shape) = chunk_shape.clone().filter(|_| has_room_to_grow)
        && let Some(store) = table_store(file, &dataset, chunk_shape, sample_bytes)?
    {
        return Ok(Array { warnings, ..Array::new(axes, encoding, store) });
    }
    let access = chunk_shape.map_or(Access::Random, Access::Chunks);
    Ok(Array { warnings, ..Array::new(axes, encoding, DatasetStore { dataset, sample_bytes, access }) })
}

/// Whether a dataset's samples have no address, in this file or another.
fn is_unwritten(file: &Hdf5File, dataset: &Dataset) -> Result<bool> {
    let header = file.get_or_parse_header(dataset.address()).map_err(failed)?;
    let has_no_address = |message: &HdfMessage| {
        matches!(message, HdfMessage::DataLayout(message) if matches!(message.layout,
            DataLayout::Chunked { address: u64::MAX, .. } | DataLayout::Contiguous { address: u64::MAX, .. }))
    };
    let is_external = |message: &HdfMessage| matches!(message, HdfMessage::ExternalFiles(_));
    Ok(header.messages.iter().any(has_no_address) && !header.messages.iter().any(is_external))
}

/// Reads a dataset whose chunks are listed in a table of fixed size, if it is one.
///
/// Such a table is laid out for the dataset's largest shape. `hdf5-reader` 0.13 indexes it by the present shape,
/// and so returns the wrong chunks where the two differ.
fn table_store(
    file: Hdf5File,
    dataset: &Dataset,
    chunk_shape: Vec<u64>,
    sample_bytes: usize,
) -> Result<Option<ChunkStore>> {
    let (mut layout, mut pipeline) = (None, Vec::new());
    for message in &file.get_or_parse_header(dataset.address()).map_err(failed)?.messages {
        match message {
            HdfMessage::DataLayout(message) => layout = Some(message.layout.clone()),
            HdfMessage::FilterPipeline(message) => pipeline.clone_from(&message.filters),
            _ => {}
        }
    }
    let (limits, edges) = (dataset.max_dims().unwrap_or_default(), dataset.chunks().unwrap_or_default());
    let (storage, superblock) = (file.storage(), file.superblock());
    let entries = match layout {
        Some(DataLayout::Chunked { address: u64::MAX, .. }) => return Ok(None),
        Some(DataLayout::Chunked {
            address, chunk_indexing: Some(ChunkIndexing::FixedArray { .. }), ..
        }) => {
            let (offset_size, length_size) = (superblock.offset_size, superblock.length_size);
            collect_fixed_array_chunk_entries_storage(
                storage,
                address,
                offset_size,
                length_size,
                limits,
                &edges,
                None,
            )
        }
        Some(DataLayout::Chunked { address, chunk_indexing: Some(ChunkIndexing::Implicit), .. }) => {
            collect_implicit_chunk_entries(address, limits, &edges, sample_bytes, None, storage.len())
        }
        _ => return Ok(None),
    };
    let position =
        |corner: &[u64]| corner.iter().rev().zip(&chunk_shape).map(|(at, edge)| at / edge).collect();
    let entries: HashMap<Vec<u64>, _> =
        entries.map_err(failed)?.into_iter().map(|entry| (position(&entry.offsets), entry)).collect();
    let fill =
        dataset.fill_value().and_then(|fill| fill.value.clone()).filter(|fill| fill.len() == sample_bytes);
    let length = chunk_bytes(&chunk_shape, sample_bytes)?;
    let filters = filters(length);
    let store = ChunkStore::new(chunk_shape.clone(), fill.unwrap_or(vec![0; sample_bytes]), move |index| {
        let Some(entry) = entries.get(index) else { return Ok(None) };
        let size = if pipeline.is_empty() { length } else { entry.size as usize };
        let stored = file.storage().read_range(entry.address, size).map_err(failed)?;
        let bytes = apply_pipeline_with_limit(
            &stored,
            &pipeline,
            entry.filter_mask,
            sample_bytes,
            Some(&filters),
            Some(length),
        );
        Ok(Some(Chunk { bytes: bytes.map_err(failed)?, shape: chunk_shape.clone() }))
    });
    store.map(Some)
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

    fn is_sparse(&mut self, _: &[u64], size: &[u64]) -> Result<bool> {
        let Access::Chunks(shape) = &self.access else { return Ok(false) };
        let wanted = walk::chunk_count(size, shape).div_ceil(SPARSE_ONE_IN) as usize;
        Ok(self.dataset.iter_chunks().map_err(failed)?.nth(wanted - 1).is_none())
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
