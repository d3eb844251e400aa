//! From a Zarr chunk's file, through any shards, to its samples.

use std::sync::Arc;

use serde_json::Value;

use super::filters::{Filter, byte_codec};
use crate::{
    array::{Encoding, MAX_CHUNK_BYTES, chunk_bytes, walk},
    binary::Fields,
    codecs::{Checksum, Codec, Side},
    error::{Result, bail, check_length, ensure, invalid},
    readers::{
        files::IndexCache,
        json::{items, sizes},
        storage::{Location, Span},
    },
};

/// The most codecs that a chunk may pass through.
const MAX_CODECS: usize = 64;

/// One level of sharding. Shapes are in the array's listed order.
struct Shard {
    /// Applied to the whole shard, in the order of encoding.
    codecs: Vec<Codec>,
    inner_shape: Vec<u64>,
    /// The inner chunks along each axis.
    counts: Vec<u64>,
    /// The listed axes from the slowest in the index to the fastest.
    order: Vec<usize>,
    index_checksums: usize,
    index_big_endian: bool,
    index_at_end: bool,
}

pub(super) struct Pipeline {
    /// The samples that one file covers.
    pub file_shape: Vec<u64>,
    /// The listed axes from the slowest in a chunk to the fastest.
    pub order: Vec<usize>,
    pub encoding: Encoding,
    /// From the outermost.
    shards: Vec<Shard>,
    /// Applied to the innermost chunks, in the order of encoding.
    codecs: Vec<Codec>,
    /// Applied to their samples before that.
    filters: Vec<Filter>,
    /// The byte order in which Zarr 3 stores the samples that filters leave.
    stored_big_endian: Option<bool>,
    /// By file, level of sharding, corner, and whether it is a whole unpacked shard rather than an index.
    cache: IndexCache<(String, usize, Vec<u64>, bool)>,
}

impl Pipeline {
    fn new(file_shape: Vec<u64>, encoding: Encoding) -> Self {
        let order = (0..file_shape.len()).collect();
        Self {
            file_shape,
            order,
            encoding,
            shards: Vec::new(),
            codecs: Vec::new(),
            filters: Vec::new(),
            stored_big_endian: None,
            cache: IndexCache::new(),
        }
    }

    pub fn version_2(metadata: &Value, file_shape: Vec<u64>, encoding: Encoding) -> Result<Self> {
        let mut pipeline = Self::new(file_shape, encoding);
        if metadata["order"] == "F" {
            pipeline.order.reverse();
        }
        for codec in items(&metadata["filters"])
            .iter()
            .chain([&metadata["compressor"]])
            .filter(|codec| !codec.is_null())
        {
            pipeline.push(codec["id"].as_str().unwrap_or_default(), codec)?;
        }
        Ok(pipeline)
    }

    pub fn version_3(mut codecs: &Value, file_shape: Vec<u64>, encoding: Encoding) -> Result<Self> {
        let mut pipeline = Self::new(file_shape, encoding);
        loop {
            let mut sharding = None;
            for (name, settings) in items(codecs).iter().map(name_and_settings) {
                match name {
                    "transpose" => pipeline.order = pipeline.transposed(&settings["order"])?,
                    "bytes" | "endian" if pipeline.filters.is_empty() => {
                        pipeline.encoding.big_endian = settings["endian"] == "big"
                    }
                    "bytes" | "endian" => pipeline.stored_big_endian = Some(settings["endian"] == "big"),
                    "sharding_indexed" => sharding = Some(settings),
                    name => pipeline.push(name, settings)?,
                }
            }
            let Some(settings) = sharding else { return Ok(pipeline) };
            pipeline.push_shard(settings)?;
            codecs = &settings["codecs"];
        }
    }

    /// The samples in a chunk that is decoded as one.
    pub fn inner_shape(&self) -> &[u64] {
        self.shards.last().map_or(&self.file_shape, |shard| &shard.inner_shape)
    }

    fn transposed(&self, order: &Value) -> Result<Vec<usize>> {
        let count = self.order.len() as u64;
        let permutation = match order.as_str() {
            Some("C") => Some((0..count).collect()),
            Some("F") => Some((0..count).rev().collect()),
            _ => sizes(order),
        };
        let permutation = permutation
            .filter(|axes| axes.len() as u64 == count && (0..count).all(|axis| axes.contains(&axis)));
        let permutation =
            permutation.ok_or_else(|| invalid!("the Zarr transposition {order} is not valid"))?;
        Ok(permutation.into_iter().map(|axis| self.order[axis as usize]).collect())
    }

    fn push(&mut self, name: &str, settings: &Value) -> Result<()> {
        ensure!(
            self.codecs.len() + self.filters.len() < MAX_CODECS,
            "it has more than {MAX_CODECS} Zarr codecs"
        );
        let input = self.filters.last().map_or(self.encoding, |filter| filter.stored);
        match Filter::new(name, settings, input)? {
            Some(filter) if self.codecs.is_empty() => self.filters.push(filter),
            Some(_) => bail!("the Zarr codec {name:?} is not supported after a compressor"),
            None => self.codecs.push(byte_codec(name, settings)?),
        }
        Ok(())
    }

    fn push_shard(&mut self, settings: &Value) -> Result<()> {
        let outer = self.inner_shape();
        let edges = sizes(&settings["chunk_shape"]).filter(|edges| edges.len() == outer.len());
        let mut inner_shape = vec![0; outer.len()];
        self.order.iter().zip(edges.unwrap_or_default()).for_each(|(&axis, edge)| inner_shape[axis] = edge);
        ensure!(
            outer.iter().zip(&inner_shape).all(|(outer, &inner)| outer.is_multiple_of(inner)),
            "the chunks do not divide their shard"
        );
        ensure!(self.filters.is_empty(), "Zarr filters are not supported around shards");
        let counts: Vec<u64> = outer.iter().zip(&inner_shape).map(|(outer, inner)| outer / inner).collect();
        chunk_bytes(&counts, 16)?;
        let (mut index_checksums, mut index_big_endian) = (0, false);
        for (name, settings) in items(&settings["index_codecs"]).iter().map(name_and_settings) {
            match name {
                "bytes" | "endian" => index_big_endian = settings["endian"] == "big",
                "crc32c" => index_checksums += 1,
                _ => bail!("the Zarr codec {name:?} is not supported for a shard's index"),
            }
        }
        let (codecs, order, index_at_end) =
            (std::mem::take(&mut self.codecs), self.order.clone(), settings["index_location"] != "start");
        self.shards.push(Shard {
            codecs,
            inner_shape,
            counts,
            order,
            index_checksums,
            index_big_endian,
            index_at_end,
        });
        Ok(())
    }

    /// The samples of the innermost chunk that starts at `corner` and lies in `file`.
    pub fn load(&self, file: &Location, corner: &[u64]) -> Result<Option<Vec<u8>>> {
        let mut blob = Blob { file, unpacked: None, part: None };
        let mut outer = &self.file_shape;
        for (level, shard) in self.shards.iter().enumerate() {
            let key = |whole| {
                (
                    file.key().to_owned(),
                    level,
                    corner.iter().zip(outer).map(|(at, edge)| at / edge).collect(),
                    whole,
                )
            };
            if !shard.codecs.is_empty() {
                let unpack = || {
                    blob.read_all()?
                        .map_or(Ok(Vec::new()), |bytes| decode(&shard.codecs, bytes, MAX_CHUNK_BYTES))
                };
                let unpacked = self.cache.get(key(true), unpack)?;
                if unpacked.is_empty() && blob.read_all()?.is_none() {
                    return Ok(None);
                }
                (blob.part, blob.unpacked) = (Some((0, unpacked.len() as u64)), Some(unpacked));
            }
            let index = self.cache.get(key(false), || {
                let length = 16 * shard.counts.iter().product::<u64>() + 4 * shard.index_checksums as u64;
                let span =
                    if shard.index_at_end { Span::Last(length) } else { Span::At { start: 0, length } };
                let checksums = vec![Codec::Checked(Checksum::Crc32c, Side::End); shard.index_checksums];
                blob.read(span)?.map_or(Ok(Vec::new()), |bytes| decode(&checksums, bytes, length as usize))
            })?;
            // The shard has no file.
            if index.is_empty() {
                return Ok(None);
            }
            let along =
                |&axis: &usize| (corner[axis] % outer[axis] / shard.inner_shape[axis], shard.counts[axis]);
            let (position, counts): (Vec<u64>, Vec<u64>) = shard.order.iter().rev().map(along).unzip();
            let mut entry = Fields { rest: &index, big_endian: shard.index_big_endian }
                .at(16 * walk::flat_index(&position, &counts) as usize);
            match (entry.uint(8)?, entry.uint(8)?) {
                (u64::MAX, u64::MAX) => return Ok(None),
                (start, length) => {
                    blob.part = Some(blob.locate(Span::At { start, length })?.unwrap_or((start, length)));
                }
            }
            outer = &shard.inner_shape;
        }
        let Some(packed) = blob.read_all()? else { return Ok(None) };
        let count = chunk_bytes(outer, self.encoding.bytes())? / self.encoding.bytes();
        let length =
            self.filters.last().map_or(count * self.encoding.bytes(), |filter| filter.stored_bytes(count));
        ensure!(length <= MAX_CHUNK_BYTES, "it is too large: the limit is 2 GiB");
        let mut bytes = decode(&self.codecs, packed, length)?;
        check_length(&bytes, length)?;
        if let Some(last) = self.filters.last()
            && self.stored_big_endian.is_some_and(|big_endian| big_endian != last.stored.big_endian)
        {
            bytes.chunks_exact_mut(last.stored.bytes()).for_each(<[u8]>::reverse);
        }
        for filter in self.filters.iter().rev() {
            bytes = filter.undo(bytes, count)?;
        }
        Ok(Some(bytes))
    }
}

fn name_and_settings(codec: &Value) -> (&str, &Value) {
    (codec["name"].as_str().or(codec.as_str()).unwrap_or_default(), &codec["configuration"])
}

/// Undoes `codecs`, which made `bytes` from about `length` bytes.
fn decode(codecs: &[Codec], bytes: Vec<u8>, length: usize) -> Result<Vec<u8>> {
    // A stage between two codecs may be a little longer than the samples.
    codecs.iter().rev().try_fold(bytes, |bytes, codec| codec.decode(bytes, length + length / 64 + 1024))
}

/// A file or a part of it, or a part of a shard that had to be unpacked.
struct Blob<'a> {
    file: &'a Location,
    unpacked: Option<Arc<Vec<u8>>>,
    /// The start and length, unless it is the whole file.
    part: Option<(u64, u64)>,
}

impl Blob<'_> {
    /// The start and length of `span` in the file or shard, unless this is the whole file.
    fn locate(&self, span: Span) -> Result<Option<(u64, u64)>> {
        let Some((first, total)) = self.part else { return Ok(None) };
        span.within(total).map(|(start, length)| Some((first.saturating_add(start), length)))
    }

    fn read(&self, span: Span) -> Result<Option<Vec<u8>>> {
        let span = match (self.locate(span)?, &self.unpacked) {
            (Some((start, length)), Some(bytes)) => {
                return Ok(Some(bytes[start as usize..][..length as usize].to_vec()));
            }
            (Some((start, length)), None) => Span::At { start, length },
            (None, _) => span,
        };
        self.file.range(span)
    }

    fn read_all(&self) -> Result<Option<Vec<u8>>> {
        match self.part {
            Some((_, length)) => self.read(Span::Last(length)),
            None => self.file.get(),
        }
    }
}
