//! Finds a chunk in Neuroglancer's sharded format.

use serde_json::Value;

use crate::{
    binary::Fields,
    codecs::Codec,
    error::{Result, bail, ensure, truncated},
    readers::{
        files::IndexCache,
        json::size,
        layout::Layout,
        storage::{Location, Span},
    },
};

const MAX_INDEX_BYTES: usize = 256 << 20;

pub(super) struct Shards {
    grid: [u64; 3],
    preshift_bits: u32,
    minishard_bits: u32,
    shard_bits: u32,
    is_hashed: bool,
    index_codec: Codec,
    data_codec: Codec,
    /// By shard and minishard.
    indexes: IndexCache<(u64, u64)>,
}

impl Shards {
    /// `grid` is the number of chunks along each axis.
    pub fn new(sharding: &Value, grid: [u64; 3]) -> Result<Self> {
        let bits = |key: &str, most: u64| match size(&sharding[key]) {
            Some(bits) if bits <= most => Ok(bits as u32),
            _ => bail!("the sharding's {key} of {} is not valid", sharding[key]),
        };
        let codec = |key: &str| match sharding[key].as_str().unwrap_or("raw") {
            "raw" => Ok(Codec::None),
            "gzip" => Ok(Codec::Deflate),
            other => bail!("the sharding's {key} {other:?} is not supported"),
        };
        let is_hashed = sharding["hash"] == "murmurhash3_x86_128";
        ensure!(
            is_hashed || sharding["hash"] == "identity",
            "the sharding's hash {} is not supported",
            sharding["hash"]
        );
        Ok(Self {
            grid,
            preshift_bits: bits("preshift_bits", 64)?,
            minishard_bits: bits("minishard_bits", 32)?,
            shard_bits: bits("shard_bits", 63)?,
            is_hashed,
            index_codec: codec("minishard_index_encoding")?,
            data_codec: codec("data_encoding")?,
            indexes: IndexCache::new(),
        })
    }

    fn name(&self, shard: u64) -> String {
        format!("{shard:0digits$x}.shard", digits = self.shard_bits.div_ceil(4) as usize)
    }

    /// The encoded chunk at `position` in the grid, of at most `limit` bytes.
    pub fn load(&self, folder: &Location, position: [u64; 3], limit: usize) -> Result<Option<Vec<u8>>> {
        let id = morton_code(position, self.grid);
        let shifted = id.checked_shr(self.preshift_bits).unwrap_or(0);
        let hash = if self.is_hashed { murmur_hash(shifted) } else { shifted };
        let minishard = hash & ((1 << self.minishard_bits) - 1);
        let shard = hash >> self.minishard_bits & ((1 << self.shard_bits) - 1);
        let file = folder.join(&self.name(shard));
        let read = |start: u64, length: u64| file.range(Span::At { start, length })?.ok_or_else(truncated);

        let data_start: u64 = 16 << self.minishard_bits;
        let index = self.indexes.get((shard, minishard), || {
            let Some(entry) = file.range(Span::At { start: 16 * minishard, length: 16 })? else {
                return Ok(Vec::new());
            };
            let (start, end) = (Fields::little(&entry).uint(8)?, Fields::little(&entry).at(8).uint(8)?);
            if start == end {
                return Ok(Vec::new());
            }
            self.index_codec
                .decode(read(data_start.saturating_add(start), end.wrapping_sub(start))?, MAX_INDEX_BYTES)
        })?;
        ensure!(index.len() % 24 == 0, "a minishard's index is damaged");

        // Three rows: differences of ids, gaps between chunks, and their lengths.
        let (numbers, count) = (index.as_chunks::<8>().0, index.len() / 24);
        let (mut listed_id, mut end) = (0u64, data_start);
        for column in 0..count {
            let [step, gap, length] = [0, 1, 2].map(|row| u64::from_le_bytes(numbers[row * count + column]));
            let start = end.wrapping_add(gap);
            (listed_id, end) = (listed_id.wrapping_add(step), start.wrapping_add(length));
            if listed_id == id {
                return self.data_codec.decode(read(start, length)?, limit).map(Some);
            }
        }
        Ok(None)
    }
}

impl Layout for Shards {
    fn first_key(&self) -> String {
        self.name(0)
    }

    fn has_key(&self, key: &str) -> bool {
        let shard = key.strip_suffix(".shard").and_then(|digits| u64::from_str_radix(digits, 16).ok());
        shard.is_some_and(|shard| shard >> self.shard_bits == 0 && self.name(shard) == key)
    }
}

/// Interleaves the bits of `position`, leaving out those that are zero throughout `grid`.
fn morton_code(position: [u64; 3], grid: [u64; 3]) -> u64 {
    let used = (0..63)
        .flat_map(|bit| (0..3).map(move |axis| (bit, axis)))
        .filter(|&(bit, axis)| 1 << bit < grid[axis]);
    used.zip(0..64).fold(0, |code, ((bit, axis), place)| code | (position[axis] >> bit & 1) << place)
}

/// The low half of MurmurHash3_x86_128, with seed 0, of a number's eight little-endian bytes.
fn murmur_hash(value: u64) -> u64 {
    let spread = |[first, rest @ ..]: [u32; 4]| {
        let sum = rest.iter().fold(first, |sum, &lane| sum.wrapping_add(lane));
        [sum, rest[0].wrapping_add(sum), rest[1].wrapping_add(sum), rest[2].wrapping_add(sum)]
    };
    let finish = |lane: u32| {
        let lane = (lane ^ lane >> 16).wrapping_mul(0x85eb_ca6b);
        let lane = (lane ^ lane >> 13).wrapping_mul(0xc2b2_ae35);
        lane ^ lane >> 16
    };
    let low = (value as u32).wrapping_mul(0x239b_961b).rotate_left(15).wrapping_mul(0xab0e_9789);
    let high = ((value >> 32) as u32).wrapping_mul(0xab0e_9789).rotate_left(16).wrapping_mul(0x38b3_4ae5);
    let lanes = spread(spread([low ^ 8, high ^ 8, 8, 8]).map(finish));
    u64::from(lanes[1]) << 32 | u64::from(lanes[0])
}
