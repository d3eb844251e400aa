//! Neuroglancer's precomputed volumes.

mod jpeg;
mod names;
mod segmentation;
mod shards;

use mixgraph_volume::{SampleType, SegmentLabel};
use serde_json::Value;

use self::{
    names::{Grid, Names, SUFFIXES},
    shards::Shards,
};
use super::{
    choose,
    json::{float, floats, items, size, sizes, whole},
    layout::{self, Chosen},
    storage::{Location, Span},
};
use crate::{
    ReadOptions,
    array::{Array, Axis, Chunk, ChunkStore, Encoding, Role, byte_count, chunk_bytes},
    codecs::Codec,
    error::{Result, bail, check_length, ensure, invalid, unread_type, within},
    options::{Wanted, sample_type_named},
};

/// Whether a folder's `info` is JSON, and no stray note among slices.
pub(crate) fn is_store(folder: &Location) -> bool {
    let head = |length| folder.join("info").range(Span::At { start: 0, length }).ok().flatten();
    [64, 2].into_iter().find_map(head).is_some_and(|head| head.trim_ascii_start().starts_with(b"{"))
}

/// Whether `folder` holds the chunks of one scale of the store above it.
pub(crate) fn is_scale(folder: &Location) -> bool {
    let info = folder.parent().filter(is_store).and_then(|store| store.join("info").json().ok());
    info.is_some_and(|info| items(&info["scales"]).iter().any(|scale| scale["key"] == folder.name()))
}

pub(crate) fn open(opened: &Location, options: &ReadOptions) -> Result<Array> {
    let only_key = (!is_store(opened)).then(|| opened.name());
    let folder = &opened.join(if only_key.is_some() { ".." } else { "" });
    let info = folder.join("info").json()?;
    let is_offered = |scale: &&Value| only_key.is_none_or(|key| scale["key"] == key);
    let mut scales: Vec<&Value> = items(&info["scales"]).iter().filter(is_offered).collect();
    let voxel_volume =
        |scale: &Value| floats(&scale["resolution"]).map_or(1.0, |edges| edges.iter().product::<f64>());
    scales.sort_by(|a, b| voxel_volume(a).total_cmp(&voxel_volume(b)));
    let scale = scales[choose::scale(scales.len(), options)?];
    let name = info["data_type"].as_str().unwrap_or_default();
    let sample_type =
        sample_type_named(name).ok_or_else(|| unread_type(format_args!("the data_type {name:?}")))?;

    let triple = |value: &Value, name: &str| {
        let triple = sizes(value).and_then(|sizes| <[u64; 3]>::try_from(sizes).ok());
        let triple = triple.ok_or_else(|| invalid!("the scale's {name} is not three sizes"))?;
        byte_count(&triple, 8).map(|_| triple)
    };
    let channels = info.get("num_channels").map_or(Some(1), size);
    let channels =
        channels.ok_or_else(|| invalid!("the num_channels {} is not valid", info["num_channels"]))?;
    let size = triple(&scale["size"], "size")?;
    let offset = match &scale["voxel_offset"] {
        Value::Null => Some(vec![0; 3]),
        given => items(given).iter().map(|part| i64::try_from(whole(part)?).ok()).collect(),
    };
    let offset = offset.and_then(|offset| <[i64; 3]>::try_from(offset).ok());
    let offset = offset.ok_or_else(|| invalid!("the scale's voxel_offset is not three whole numbers"))?;
    let grid = |index: usize| {
        triple(&scale["chunk_sizes"][index], "chunk size").map(|chunk| Grid { size, offset, chunk })
    };
    let packing = match scale["encoding"].as_str().unwrap_or_default() {
        "raw" => Packing::Raw,
        "compressed_segmentation" => {
            ensure!(sample_type.bytes() >= 4, "compressed_segmentation needs 32 or 64 bit labels");
            Packing::Segmentation(triple(&scale["compressed_segmentation_block_size"], "block size")?)
        }
        "jpeg" if options.wanted == Wanted::Image => {
            ensure!(
                sample_type == SampleType::U8 && [1, 3].contains(&channels),
                "jpeg needs one or three channels of 8 bits"
            );
            Packing::Jpeg
        }
        other @ ("jpeg" | "jxl") if options.wanted == Wanted::Labels => {
            bail!(
                "the precomputed encoding {other:?} is for images: open the segmentation layer, and give this one as --image"
            )
        }
        other => bail!(
            "the precomputed encoding {other:?} is not read: transcode the layer to compressed_segmentation or raw, \
             for instance with Igneous or CloudVolume"
        ),
    };
    let key = scale["key"].as_str().ok_or_else(|| invalid!("the scale has no key"))?;
    ensure!(
        !(folder.is_remote() && key.contains("://")),
        "the scale's key is an address, and names in a store may not lead to another host"
    );
    let (scale_folder, mut warnings) = (folder.join(key), Vec::new());
    ensure!(
        scale_folder.list(usize::from(u8::MAX))?.is_none_or(|entries| !entries.is_empty()),
        "the folder {key:?} with the scale's chunks is missing or empty; --scale picks another"
    );
    let (grid, files) = if scale["sharding"].is_null() {
        // A scale may be stored once for each of several chunk sizes.
        let grids =
            (0..items(&scale["chunk_sizes"]).len().clamp(1, 16)).map(grid).collect::<Result<Vec<_>>>()?;
        let mut names =
            layout::choose(&scale_folder, grids.into_iter().flat_map(Names::all).collect(), &mut warnings)?;
        let grid = names.layouts[0].grid;
        names.layouts.retain(|names| names.grid.chunk == grid.chunk);
        (grid, Files::Chunks(names))
    } else {
        let shards = Shards::new(&scale["sharding"], grid(0)?.counts())?;
        (grid(0)?, Files::Shards(layout::choose(&scale_folder, vec![shards], &mut warnings)?))
    };
    let chunks = Chunks {
        folder: scale_folder.clone(),
        files,
        grid,
        packing,
        channels,
        sample_bytes: sample_type.bytes(),
    };

    // A voxel starts at its index, so that the voxels of all scales share their corners.
    let axis = |which: usize| {
        let spacing = float(&scale["resolution"][which]);
        let offset = (offset[which] as f64 + 0.5) * spacing.unwrap_or(1.0);
        Axis { spacing, offset, ..Axis::new(size[which], Role::Space(which)) }
    };
    let axes = (0..3).map(axis).chain([Axis::new(channels, Role::Channel)]).collect();
    let chunk_shape = grid.chunk.into_iter().chain([channels]).collect();
    let store = ChunkStore::new(chunk_shape, vec![0; sample_type.bytes()], move |index| {
        chunks.load([index[0], index[1], index[2]])
    })?
    .with_remote_folder(scale_folder.remote_key());
    let mut array =
        Array { unit: "nm".into(), warnings, ..Array::new(axes, Encoding::new(sample_type, false), store) };
    if let Some(properties) = info["segment_properties"].as_str() {
        match folder.join(properties).join("info").json() {
            Ok(properties) => array.labels = segment_names(&properties["inline"]),
            Err(error) => array.warnings.push(format!("the segments' names cannot be read: {error}")),
        }
    }
    Ok(array)
}

fn segment_names(inline: &Value) -> Vec<(Option<u64>, SegmentLabel)> {
    let names = items(&inline["properties"]).iter().find(|property| property["type"] == "label");
    let label = |(id, name): (&Value, &Value)| {
        Some((
            None,
            SegmentLabel { id: id.as_str()?.parse().ok()?, name: name.as_str()?.to_owned(), color: None },
        ))
    };
    items(&inline["ids"])
        .iter()
        .zip(names.map_or(&[][..], |names| items(&names["values"])))
        .filter_map(label)
        .collect()
}

enum Files {
    Chunks(Chosen<Names>),
    Shards(Chosen<Shards>),
}

#[derive(Clone, Copy, PartialEq)]
enum Packing {
    Raw,
    /// With the size of its blocks.
    Segmentation([u64; 3]),
    Jpeg,
}

struct Chunks {
    folder: Location,
    files: Files,
    grid: Grid,
    packing: Packing,
    channels: u64,
    sample_bytes: usize,
}

impl Chunks {
    fn load(&self, index: [u64; 3]) -> Result<Option<Chunk>> {
        let size = self.grid.chunk_size(index);
        let shape: Vec<u64> = size.into_iter().chain([self.channels]).collect();
        let length = chunk_bytes(&shape, self.sample_bytes)?;
        // Small chunks and blocks that hang over the border can make the packed form the longer one.
        let limit = length.saturating_mul(4) + (1 << 20);
        let decode = || {
            let stored = match &self.files {
                Files::Shards(shards) => shards.find(|shards| shards.load(&self.folder, index, limit))?,
                Files::Chunks(names) => {
                    names.find(|names| self.read_file(&names.key(index), length, limit))?
                }
            };
            let Some(bytes) = stored else { return Ok(None) };
            let bytes = match self.packing {
                Packing::Jpeg => jpeg::decode(&bytes, length, self.channels as usize)?,
                Packing::Segmentation(block) => {
                    segmentation::decode(&bytes, size, block, self.channels as usize, self.sample_bytes)?
                }
                Packing::Raw => bytes,
            };
            check_length(&bytes, length)?;
            Ok(Some(Chunk { bytes, shape }))
        };
        decode().map_err(|error| within(format!("chunk {}", Names::standard(self.grid).key(index)), error))
    }

    fn read_file(&self, name: &str, raw_length: usize, limit: usize) -> Result<Option<Vec<u8>>> {
        for (suffix, codec) in SUFFIXES {
            let Some(bytes) = self.folder.join(&format!("{name}{suffix}")).get()? else { continue };
            // A copy from a bucket keeps its gzip content encoding under the plain name.
            let is_gzip = bytes.starts_with(&[0x1f, 0x8b, 8])
                && (self.packing != Packing::Raw || bytes.len() != raw_length);
            return if is_gzip { Codec::Deflate } else { codec }.decode(bytes, limit).map(Some);
        }
        Ok(None)
    }
}
