//! Zarr 2 and 3.
//!
//! A chunk is a file and a short chain of codecs that other formats here need too, so the format is read here
//! rather than through `zarrs` and its tree of dependencies.

mod filters;
mod pipeline;

use mixgraph_volume::{SampleType, SegmentId};
use serde_json::Value;

use self::pipeline::Pipeline;
use super::{
    attributes::{Order, name_axes},
    hierarchy::{self, Dialect, Node},
    json::{float, items, size, sizes, texts, whole},
    layout::{self, GridKeys},
    storage::Location,
};
use crate::{
    ReadOptions,
    array::{Array, Axis, Chunk, ChunkStore, Encoding, Role, byte_count},
    binary::put_uint,
    error::{Result, bail, ensure, invalid, unread_type, within},
    options::sample_type_named,
};

pub(crate) fn open(root: &Location, options: &ReadOptions) -> Result<Array> {
    hierarchy::open(root, &Dialect { node, array, known_paths, order: Order::XLast }, options)
}

fn node(folder: &Location) -> Result<Node> {
    let (metadata, attributes) = match folder.join("zarr.json").json()? {
        Value::Null => (folder.join(".zarray").json()?, folder.join(".zattrs").json()?),
        metadata => (metadata.clone(), metadata["attributes"].clone()),
    };
    let sample_type =
        metadata["dtype"].as_str().or(metadata["data_type"].as_str()).unwrap_or("record").to_owned();
    let shape = sizes(&metadata["shape"]);
    ensure!(
        shape.is_some() || metadata["shape"].is_null(),
        "the Zarr shape {} is not valid",
        metadata["shape"]
    );
    Ok(Node { attributes, array: shape.map(|shape| (shape, sample_type, metadata)) })
}

/// Consolidated metadata has the path of everything below its group.
fn known_paths(folder: &Location) -> Result<Vec<String>> {
    let all = match folder.join("zarr.json").json()? {
        Value::Null => folder.join(".zmetadata").json()?,
        metadata => metadata["consolidated_metadata"].clone(),
    };
    Ok(all["metadata"].as_object().into_iter().flatten().map(|(path, _)| path.clone()).collect())
}

fn array(folder: &Location, metadata: &Value) -> Result<Array> {
    let shape = sizes(&metadata["shape"]).unwrap_or_default();
    byte_count(&shape, 1)?;
    let chunk_shape = |value: &Value| {
        let chunk = sizes(value).filter(|chunk| chunk.len() == shape.len());
        let chunk =
            chunk.ok_or_else(|| invalid!("the chunks are not a regular grid that matches the shape"))?;
        byte_count(&chunk, 8).map(|_| chunk)
    };
    let (pipeline, prefix, separator) = match size(&metadata["zarr_format"]) {
        Some(2) => {
            let encoding = Encoding::of_numpy(metadata["dtype"].as_str().unwrap_or("record"))?;
            let pipeline = Pipeline::version_2(metadata, chunk_shape(&metadata["chunks"])?, encoding)?;
            (pipeline, "", metadata["dimension_separator"].as_str().unwrap_or("."))
        }
        Some(3) => {
            ensure!(
                items(&metadata["storage_transformers"]).is_empty(),
                "Zarr storage transformers are not supported"
            );
            let encoding = match metadata["data_type"].as_str().unwrap_or_default() {
                "float16" => Some(Encoding::half(false)),
                name => sample_type_named(name).map(|sample_type| Encoding::new(sample_type, false)),
            };
            let encoding = encoding
                .ok_or_else(|| unread_type(format_args!("the Zarr type {}", metadata["data_type"])))?;
            let chunk = chunk_shape(&metadata["chunk_grid"]["configuration"]["chunk_shape"])?;
            let pipeline = Pipeline::version_3(&metadata["codecs"], chunk, encoding)?;
            let keys = &metadata["chunk_key_encoding"];
            let separator = keys["configuration"]["separator"].as_str();
            match keys["name"].as_str().or(keys.as_str()).unwrap_or("default") {
                "default" => (pipeline, "c", separator.unwrap_or("/")),
                "v2" => (pipeline, "", separator.unwrap_or(".")),
                other => bail!("the Zarr chunk key encoding {other:?} is not supported"),
            }
        }
        _ => bail!("version {} of the Zarr format is not supported", metadata["zarr_format"]),
    };
    ensure!(separator == "." || separator == "/", "the Zarr separator {separator:?} is not valid");
    // Zarr 2 did not record the separator at first, and converters leave chunks under their old names.
    let spellings =
        [(prefix, if separator == "." { '.' } else { '/' }), ("", '.'), ("", '/'), ("c", '.'), ("c", '/')];
    let keys =
        spellings.map(|(prefix, separator)| GridKeys::new(prefix, separator, &shape, &pipeline.file_shape));
    let mut warnings = Vec::new();
    let keys = layout::choose(folder, keys.into(), &mut warnings)?;

    // The listed axis that each stored one is, fastest first.
    let stored: Vec<usize> = pipeline.order.iter().rev().copied().collect();
    let listed: Vec<usize> =
        (0..shape.len()).filter_map(|axis| stored.iter().position(|&other| other == axis)).collect();
    let axes = stored.iter().map(|&axis| Axis::new(shape[axis], Role::Unknown)).collect();
    let inner: Vec<u64> = stored.iter().map(|&axis| pipeline.inner_shape()[axis]).collect();
    let encoding = pipeline.encoding;
    let (home, places) = (folder.clone(), listed.clone());
    let store = ChunkStore::new(inner.clone(), fill(&metadata["fill_value"], encoding)?, move |index| {
        let corner: Vec<u64> = places.iter().map(|&place| index[place] * inner[place]).collect();
        let file: Vec<u64> =
            corner.iter().zip(&pipeline.file_shape).map(|(corner, edge)| corner / edge).collect();
        let bytes = keys.find(|keys| {
            let key = keys.key(&file);
            pipeline.load(&home.join(&key), &corner).map_err(|error| within(format!("chunk {key}"), error))
        })?;
        Ok(bytes.map(|bytes| Chunk { bytes, shape: inner.clone() }))
    })?
    .with_remote_folder(folder.remote_key());
    let mut array = Array { listed, warnings, ..Array::new(axes, encoding, store) };
    name_axes(&mut array, texts(&metadata["dimension_names"]));
    Ok(array)
}

/// The bytes of the sample that stands wherever no chunk is stored.
fn fill(value: &Value, encoding: Encoding) -> Result<Vec<u8>> {
    let stored = encoding.stored;
    let (whole, float) = (whole(value), float(value));
    let bits = match (value, stored) {
        (Value::Null, _) => Some(0),
        (Value::Bool(value), _) => Some(stored.bits_from_id(SegmentId((*value).into()))),
        (Value::String(text), _) if text.starts_with("0x") => u64::from_str_radix(&text[2..], 16).ok(),
        _ if encoding.half => float.map(|value| half_bits(value as f32)),
        (_, SampleType::F32) => float.map(|value| (value as f32).to_bits().into()),
        (_, SampleType::F64) => float.map(f64::to_bits),
        _ => whole.map(|id| stored.bits_from_id(SegmentId(id))),
    };
    let mut bytes = vec![0; encoding.bytes()];
    put_uint(
        &mut bytes,
        bits.ok_or_else(|| invalid!("the fill value {value} is not valid"))?,
        encoding.big_endian,
    );
    Ok(bytes)
}

/// A number that 16 bit floats hold exactly, in their bits.
fn half_bits(value: f32) -> u64 {
    // Scaling moves the exponent to the narrower type's bias.
    let magnitude =
        if value.abs() <= 65504.0 { (value.abs() * 2f32.powi(-112)).to_bits() >> 13 } else { 0x7e00 };
    (value.to_bits() >> 16 & 0x8000 | magnitude).into()
}
