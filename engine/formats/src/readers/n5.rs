//! N5.

use std::path::Path;

use serde_json::Value;

use super::{
    attributes::sizes,
    files::{Ranges, read_json},
    hierarchy::{self, Dialect, Node},
};
use crate::{
    ReadOptions,
    array::{Array, Axis, Chunk, ChunkStore, Encoding, Role, chunk_bytes},
    binary::Fields,
    codecs::Codec,
    error::{Result, bail, ensure, invalid, within},
    options::sample_type_named,
};

pub(crate) fn open(path: &Path, options: &ReadOptions) -> Result<Array> {
    hierarchy::open(path, &Dialect { node, array, lists_fastest_first: true }, options)
}

fn node(folder: &Path) -> Result<Node> {
    let attributes = read_json(&folder.join("attributes.json"))?;
    let array = sizes(&attributes["dimensions"]).zip(attributes["dataType"].as_str());
    Ok(Node { array: array.map(|(shape, name)| (shape, name.to_owned(), attributes.clone())), attributes })
}

fn array(folder: &Path, metadata: &Value) -> Result<Array> {
    let shape = sizes(&metadata["dimensions"]).unwrap_or_default();
    let block = sizes(&metadata["blockSize"]).filter(|block| block.len() == shape.len());
    let block = block.ok_or_else(|| invalid!("the N5 blockSize does not match the dimensions"))?;
    let name = metadata["dataType"].as_str().unwrap_or_default();
    let sample_type = sample_type_named(name)
        .ok_or_else(|| invalid!("the N5 type {name:?} cannot hold labels: integers are needed"))?;
    ensure!(
        metadata["isLabelMultiset"] != true,
        "Paintera's label multisets are not supported: export plain labels"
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

    let folder = folder.to_owned();
    let store = ChunkStore::new(block.clone(), vec![0; sample_type.bytes()], move |index| {
        let key = index.iter().map(u64::to_string).collect::<Vec<_>>().join("/");
        let load = || {
            let Some(mut file) = Ranges::open_if_present(&folder.join(&key))? else { return Ok(None) };
            read_block(&file.read_all()?, &block, sample_type.bytes(), codec).map(Some)
        };
        load().map_err(|error| within(format!("block {key}"), error))
    })?;
    let axis = |(index, &length): (usize, &u64)| {
        Axis::new(length, if index < 3 { Role::Space(index) } else { Role::Extra })
    };
    Ok(Array::new(shape.iter().enumerate().map(axis).collect(), Encoding::new(sample_type, true), store))
}

fn read_block(bytes: &[u8], block: &[u64], sample_bytes: usize, codec: Codec) -> Result<Chunk> {
    let mut fields = Fields::big(bytes);
    let (mode, count) = (fields.uint(2)?, fields.uint(2)?);
    let shape = (0..count).map(|_| fields.uint(4)).collect::<Result<Vec<u64>>>()?;
    let fits = shape.len() == block.len() && shape.iter().zip(block).all(|(edge, most)| edge <= most);
    ensure!(mode <= 1 && fits, "its header is damaged");
    // Mode 1 adds the number of samples.
    fields.take(4 * mode as usize)?;
    Ok(Chunk { bytes: codec.decode(fields.rest.to_vec(), chunk_bytes(&shape, sample_bytes)?)?, shape })
}
