//! N5.

use serde_json::Value;

use super::{
    attributes::Order,
    hierarchy::{self, Dialect, Node},
    json::sizes,
    layout::{self, GridKeys},
    storage::Location,
};
use crate::{
    ReadOptions,
    array::{Array, Axis, Chunk, ChunkStore, Encoding, Role, chunk_bytes},
    binary::Fields,
    codecs::Codec,
    error::{Result, bail, ensure, invalid, unread_type, within},
    options::sample_type_named,
};

pub(crate) fn open(root: &Location, options: &ReadOptions) -> Result<Array> {
    hierarchy::open(
        root,
        &Dialect { node, array, known_paths: |_| Ok(Vec::new()), order: Order::XFirst },
        options,
    )
}

fn node(folder: &Location) -> Result<Node> {
    let attributes = folder.join("attributes.json").json()?;
    let array = sizes(&attributes["dimensions"]).zip(attributes["dataType"].as_str());
    ensure!(
        array.is_some() || attributes["blockSize"].is_null(),
        "the N5 array has no valid dimensions and dataType"
    );
    Ok(Node { array: array.map(|(shape, name)| (shape, name.to_owned(), attributes.clone())), attributes })
}

fn array(folder: &Location, metadata: &Value) -> Result<Array> {
    let shape = sizes(&metadata["dimensions"]).unwrap_or_default();
    let block = sizes(&metadata["blockSize"]).filter(|block| block.len() == shape.len());
    let block = block.ok_or_else(|| invalid!("the N5 blockSize does not match the dimensions"))?;
    let name = metadata["dataType"].as_str().unwrap_or_default();
    let sample_type =
        sample_type_named(name).ok_or_else(|| unread_type(format_args!("the N5 type {name:?}")))?;
    ensure!(
        metadata["isLabelMultiset"] != true,
        "Paintera's label multisets are not read: export the layer from Paintera, or convert it with paintera-convert to-scalar"
    );
    let codec = match metadata["compression"]["type"]
        .as_str()
        .or(metadata["compressionType"].as_str())
        .unwrap_or("raw")
    {
        "raw" => Codec::None,
        "gzip" | "zlib" => Codec::Deflate,
        "bzip2" => Codec::Bzip2,
        "xz" => Codec::Lzma,
        "lz4" => Codec::Lz4Java,
        "blosc" => Codec::Blosc,
        "zstd" => Codec::Zstd,
        other => bail!("the N5 compression {other:?} is not supported"),
    };

    chunk_bytes(&block, sample_type.bytes())?;
    let mut warnings = Vec::new();
    let keys = layout::choose(folder, vec![GridKeys::new("", '/', &shape, &block)], &mut warnings)?;
    let home = folder.clone();
    let store = ChunkStore::new(block.clone(), vec![0; sample_type.bytes()], move |index| {
        keys.find(|keys| {
            let key = keys.key(index);
            let load = || {
                let Some(bytes) = home.join(&key).get()? else { return Ok(None) };
                read_block(&bytes, &block, sample_type.bytes(), codec).map(Some)
            };
            load().map_err(|error| within(format!("block {key}"), error))
        })
    })?
    .with_remote_folder(folder.remote_key());
    let axes = shape.iter().map(|&length| Axis::new(length, Role::Unknown)).collect();
    Ok(Array { warnings, ..Array::new(axes, Encoding::new(sample_type, true), store) })
}

fn read_block(bytes: &[u8], block: &[u64], sample_bytes: usize, codec: Codec) -> Result<Chunk> {
    let mut fields = Fields::big(bytes);
    let (mode, count) = (fields.uint(2)?, fields.uint(2)?);
    let shape = (0..count).map(|_| fields.uint(4)).collect::<Result<Vec<u64>>>()?;
    let fits = shape.len() == block.len() && shape.iter().zip(block).all(|(edge, most)| edge <= most);
    ensure!(mode <= 1 && fits, "its header is damaged");
    // Mode 1 adds the number of samples, which need not be that of the voxels.
    ensure!(
        mode == 0 || fields.uint(4)? == shape.iter().product::<u64>(),
        "it is a list of variable length and no grid of voxels, as in Paintera's label multisets and lookup tables: \
         open a dataset of plain labels, or export one from Paintera"
    );
    Ok(Chunk { bytes: codec.decode(fields.rest.to_vec(), chunk_bytes(&shape, sample_bytes)?)?, shape })
}
