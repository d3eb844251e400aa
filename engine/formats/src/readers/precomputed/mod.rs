//! Neuroglancer's precomputed volumes.

mod segmentation;
mod shards;

use std::path::{Path, PathBuf};

use mixgraph_volume::SegmentLabel;
use serde_json::Value;

use self::shards::Shards;
use super::{
    attributes::{floats, items, sizes},
    choose,
    files::{Ranges, read_json},
};
use crate::{
    ReadOptions,
    array::{Array, Axis, Chunk, ChunkStore, Encoding, Role, byte_count, chunk_bytes},
    codecs::Codec,
    error::{Result, bail, check_length, ensure, invalid, within},
    options::sample_type_named,
};

/// CloudVolume adds these to the names of the chunks that it compresses.
const SUFFIXES: [(&str, Option<Codec>); 6] = [
    ("", Some(Codec::None)),
    (".gz", Some(Codec::Deflate)),
    (".zstd", Some(Codec::Zstd)),
    (".xz", Some(Codec::Lzma)),
    (".bz2", Some(Codec::Bzip2)),
    (".br", None),
];

/// Whether a folder's `info` is JSON, and no stray note among slices.
pub(crate) fn is_store(folder: &Path) -> bool {
    let head = Ranges::open(&folder.join("info")).and_then(|mut file| file.read(0, file.length.min(64)));
    head.is_ok_and(|head| head.trim_ascii_start().starts_with(b"{"))
}

pub(crate) fn open(folder: &Path, options: &ReadOptions) -> Result<Array> {
    let info = read_json(&folder.join("info"))?;
    let mut scales: Vec<&Value> = items(&info["scales"]).iter().collect();
    let voxel_volume =
        |scale: &Value| floats(&scale["resolution"]).map_or(1.0, |edges| edges.iter().product::<f64>());
    scales.sort_by(|a, b| voxel_volume(a).total_cmp(&voxel_volume(b)));
    let scale = scales[choose::scale(scales.len(), options)?];
    let name = info["data_type"].as_str().unwrap_or_default();
    let sample_type = sample_type_named(name)
        .ok_or_else(|| invalid!("the data_type {name:?} cannot hold labels: integers are needed"))?;

    let triple = |value: &Value, name: &str| {
        let triple = sizes(value).and_then(|sizes| <[u64; 3]>::try_from(sizes).ok());
        let triple = triple.ok_or_else(|| invalid!("the scale's {name} is not three sizes"))?;
        byte_count(&triple, 8).map(|_| triple)
    };
    let (size, chunk) = (triple(&scale["size"], "size")?, triple(&scale["chunk_sizes"][0], "chunk size")?);
    let block = match scale["encoding"].as_str().unwrap_or_default() {
        "raw" => None,
        "compressed_segmentation" => {
            ensure!(sample_type.bytes() >= 4, "compressed_segmentation needs 32 or 64 bit labels");
            Some(triple(&scale["compressed_segmentation_block_size"], "block size")?)
        }
        other => bail!(
            "the precomputed encoding {other:?} is not supported: only raw and compressed_segmentation are"
        ),
    };
    let key = scale["key"].as_str().ok_or_else(|| invalid!("the scale has no key"))?;
    ensure!(
        folder.join(key).is_dir(),
        "the folder {key:?} with the scale's chunks is missing; --scale picks another"
    );
    let grid = [0, 1, 2].map(|which| size[which].div_ceil(chunk[which]));
    let chunks = Chunks {
        folder: folder.join(key),
        shards: Some(&scale["sharding"])
            .filter(|sharding| !sharding.is_null())
            .map(|sharding| Shards::new(sharding, grid))
            .transpose()?,
        offset: [0, 1, 2].map(|which| scale["voxel_offset"][which].as_i64().unwrap_or(0)),
        channels: info["num_channels"].as_u64().unwrap_or(1),
        sample_bytes: sample_type.bytes(),
        size,
        chunk,
        block,
    };

    let axis = |which: usize| {
        let spacing = scale["resolution"][which].as_f64().unwrap_or(1.0);
        Axis {
            spacing,
            offset: chunks.offset[which] as f64 * spacing,
            ..Axis::new(size[which], Role::Space(which))
        }
    };
    let axes = (0..3).map(axis).chain([Axis::new(chunks.channels, Role::Channel)]).collect();
    let chunk_shape = chunk.into_iter().chain([chunks.channels]).collect();
    let store = ChunkStore::new(chunk_shape, vec![0; sample_type.bytes()], move |index| {
        chunks.load([index[0], index[1], index[2]])
    })?;
    let mut array = Array { unit: "nm".into(), ..Array::new(axes, Encoding::new(sample_type, false), store) };
    if let Some(properties) = info["segment_properties"].as_str() {
        match read_json(&folder.join(properties).join("info")) {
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

struct Chunks {
    folder: PathBuf,
    shards: Option<Shards>,
    size: [u64; 3],
    offset: [i64; 3],
    chunk: [u64; 3],
    /// With compressed_segmentation, the size of its blocks.
    block: Option<[u64; 3]>,
    channels: u64,
    sample_bytes: usize,
}

impl Chunks {
    fn load(&self, index: [u64; 3]) -> Result<Option<Chunk>> {
        let size =
            [0, 1, 2].map(|which| self.chunk[which].min(self.size[which] - index[which] * self.chunk[which]));
        let range = |which: usize| {
            let start = i128::from(self.offset[which]) + i128::from(index[which] * self.chunk[which]);
            format!("{start}-{}", start + i128::from(size[which]))
        };
        let name = [0, 1, 2].map(range).join("_");
        let shape: Vec<u64> = size.into_iter().chain([self.channels]).collect();
        let length = chunk_bytes(&shape, self.sample_bytes)?;
        // Small chunks and blocks that hang over the border can make the packed form the longer one.
        let limit = length.saturating_mul(4) + (1 << 20);
        let decode = || {
            let stored = match &self.shards {
                Some(shards) => shards.load(&self.folder, index, limit)?,
                None => self.read_file(&name, length, limit)?,
            };
            let Some(bytes) = stored else { return Ok(None) };
            let bytes = match self.block {
                Some(block) => {
                    segmentation::decode(&bytes, size, block, self.channels as usize, self.sample_bytes)?
                }
                None => bytes,
            };
            check_length(&bytes, length)?;
            Ok(Some(Chunk { bytes, shape }))
        };
        decode().map_err(|error| within(format!("chunk {name}"), error))
    }

    fn read_file(&self, name: &str, raw_length: usize, limit: usize) -> Result<Option<Vec<u8>>> {
        for (suffix, codec) in SUFFIXES {
            let Some(mut file) = Ranges::open_if_present(&self.folder.join(format!("{name}{suffix}")))?
            else {
                continue;
            };
            let (codec, bytes) =
                (codec.ok_or_else(|| invalid!("Brotli compression is not supported"))?, file.read_all()?);
            // A copy from a bucket keeps its gzip content encoding under the plain name.
            let is_gzip =
                bytes.starts_with(&[0x1f, 0x8b, 8]) && (self.block.is_some() || bytes.len() != raw_length);
            return if is_gzip { Codec::Deflate } else { codec }.decode(bytes, limit).map(Some);
        }
        Ok(None)
    }
}
