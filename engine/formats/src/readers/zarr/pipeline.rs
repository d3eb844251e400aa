//! From a Zarr chunk's file, through any shards, to its samples.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use serde_json::Value;

use crate::{
    array::{Encoding, MAX_CHUNK_BYTES, chunk_bytes, walk},
    binary::Fields,
    codecs::{self, Codec},
    error::{Result, bail, check_length, ensure, invalid, truncated},
    readers::{
        attributes::{items, sizes},
        files::{IndexCache, Ranges},
    },
};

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
    is_delta: bool,
    /// By file, level of sharding, corner, and whether it is a whole unpacked shard rather than an index.
    cache: IndexCache<(PathBuf, usize, Vec<u64>, bool)>,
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
            is_delta: false,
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
                    "bytes" | "endian" => pipeline.encoding.big_endian = settings["endian"] == "big",
                    "sharding_indexed" => sharding = Some(settings),
                    name => pipeline.push(name.trim_start_matches("numcodecs."), settings)?,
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
        let keeps_type = || {
            let is_same = |key: &str| {
                settings[key].as_str().is_none_or(|name| {
                    Encoding::of_numpy(name).is_ok_and(|own| own.stored == self.encoding.stored)
                })
            };
            is_same("dtype")
                && is_same("astype")
                && !self.encoding.half
                && self.codecs.is_empty()
                && !self.is_delta
        };
        let is_float = matches!(
            self.encoding.stored,
            mixgraph_volume::SampleType::F32 | mixgraph_volume::SampleType::F64
        );
        let codec = match name {
            "delta" if keeps_type() && !is_float => {
                self.is_delta = true;
                return Ok(());
            }
            "blosc" => Codec::Blosc,
            "gzip" | "zlib" => Codec::Deflate,
            "zstd" => Codec::Zstd,
            "bz2" => Codec::Bzip2,
            "lzma" => Codec::Lzma,
            "lz4" => Codec::Lz4Sized,
            "crc32c" if settings["location"] != "start" => Codec::Crc32c,
            "shuffle" => Codec::Shuffle(settings["elementsize"].as_u64().unwrap_or(4).min(1 << 16) as usize),
            _ => bail!("the Zarr codec {name:?} is not supported"),
        };
        self.codecs.push(codec);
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
        ensure!(!self.is_delta, "the Zarr codec \"delta\" is not supported around shards");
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

    /// The samples of the innermost chunk that starts at `corner` and lies in the file at `path`.
    pub fn load(&self, path: &Path, corner: &[u64]) -> Result<Option<Vec<u8>>> {
        let Some(file) = Ranges::open_if_present(path)? else { return Ok(None) };
        let mut blob = Blob { start: 0, length: file.length, file, unpacked: None };
        let mut outer = &self.file_shape;
        for (level, shard) in self.shards.iter().enumerate() {
            let key = |whole| {
                (
                    path.to_owned(),
                    level,
                    corner.iter().zip(outer).map(|(at, edge)| at / edge).collect(),
                    whole,
                )
            };
            if !shard.codecs.is_empty() {
                let unpacked = self
                    .cache
                    .get(key(true), || decode(&shard.codecs, blob.read(0, blob.length)?, MAX_CHUNK_BYTES))?;
                (blob.start, blob.length, blob.unpacked) = (0, unpacked.len() as u64, Some(unpacked));
            }
            let index = self.cache.get(key(false), || {
                let length = 16 * shard.counts.iter().product::<u64>() + 4 * shard.index_checksums as u64;
                let start = if shard.index_at_end { blob.length.saturating_sub(length) } else { 0 };
                decode(
                    &vec![Codec::Crc32c; shard.index_checksums],
                    blob.read(start, length)?,
                    length as usize,
                )
            })?;
            let along =
                |&axis: &usize| (corner[axis] % outer[axis] / shard.inner_shape[axis], shard.counts[axis]);
            let (position, counts): (Vec<u64>, Vec<u64>) = shard.order.iter().rev().map(along).unzip();
            let mut entry = Fields { rest: &index, big_endian: shard.index_big_endian }
                .at(16 * walk::flat_index(&position, &counts) as usize);
            match (entry.uint(8)?, entry.uint(8)?) {
                (u64::MAX, u64::MAX) => return Ok(None),
                (start, length) => (blob.start, blob.length) = (blob.locate(start, length)?, length),
            }
            outer = &shard.inner_shape;
        }
        let length = chunk_bytes(outer, self.encoding.bytes())?;
        let mut bytes = decode(&self.codecs, blob.read(0, blob.length)?, length)?;
        check_length(&bytes, length)?;
        if self.is_delta {
            codecs::accumulate(&mut bytes, self.encoding.bytes(), 1, self.encoding.big_endian);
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

/// A range of a file, or of a shard that had to be unpacked.
struct Blob {
    file: Ranges,
    unpacked: Option<Arc<Vec<u8>>>,
    start: u64,
    length: u64,
}

impl Blob {
    fn locate(&self, start: u64, length: u64) -> Result<u64> {
        start
            .checked_add(length)
            .filter(|&end| end <= self.length)
            .map(|_| self.start + start)
            .ok_or_else(truncated)
    }

    fn read(&mut self, start: u64, length: u64) -> Result<Vec<u8>> {
        let start = self.locate(start, length)?;
        match &self.unpacked {
            Some(bytes) => Ok(bytes[start as usize..][..length as usize].to_vec()),
            None => self.file.read(start, length),
        }
    }
}
