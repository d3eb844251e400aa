//! Zarr's codecs by name: filters, which change samples, and those that pack bytes.

use mixgraph_volume::{SampleType, SegmentId};
use serde_json::Value;

use crate::{
    array::Encoding,
    binary::{put_uint, uint},
    codecs::{self, Checksum, Codec, Side},
    error::{Result, bail, ensure, invalid},
    options::sample_type_named,
    readers::json::{float, items, size},
};

/// A codec's name without the library that wrote it.
fn plain_name(name: &str) -> &str {
    name.trim_start_matches("numcodecs.").trim_start_matches("imagecodecs_")
}

pub(super) fn byte_codec(name: &str, settings: &Value) -> Result<Codec> {
    let checked = |checksum, usual| match settings["location"].as_str() {
        Some("start") => Codec::Checked(checksum, Side::Start),
        Some(_) => Codec::Checked(checksum, Side::End),
        None => Codec::Checked(checksum, usual),
    };
    Ok(match plain_name(name) {
        "blosc" => Codec::Blosc,
        "gzip" | "zlib" => Codec::Deflate,
        "zstd" => Codec::Zstd,
        "bz2" => Codec::Bzip2,
        "brotli" => Codec::Brotli,
        "lzma" if size(&settings["format"]) == Some(3) => match items(&settings["filters"]) {
            [filter] if size(&filter["id"]) == Some(0x21) => Codec::Lzma2,
            _ => bail!("raw LZMA is supported only with the single filter LZMA2: save it in the xz format"),
        },
        "lzma" => Codec::Lzma,
        "lz4" if name != "imagecodecs_lz4" => Codec::Lz4Sized,
        "shuffle" => Codec::Shuffle(size(&settings["elementsize"]).unwrap_or(4).min(1 << 16) as usize),
        "adler32" => checked(Checksum::Adler32, Side::Start),
        "crc32" => checked(Checksum::Crc32, Side::Start),
        "crc32c" => checked(Checksum::Crc32c, Side::End),
        "fletcher32" => checked(Checksum::Fletcher32, Side::End),
        "jenkins_lookup3" if size(&settings["initval"]).unwrap_or(0) == 0 && settings["prefix"].is_null() => {
            checked(Checksum::Jenkins, Side::End)
        }
        _ => bail!("the Zarr codec {name:?} is not supported: save the array with zstd, gzip or Blosc"),
    })
}

/// One of numcodecs' changes to a chunk's samples.
pub(super) struct Filter {
    kind: Kind,
    decoded: Encoding,
    pub stored: Encoding,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// Nothing but the type changes on the way back.
    Cast,
    Delta,
    /// A value is the stored one over `scale`, plus `offset`.
    Scaled {
        scale: f64,
        offset: f64,
    },
    /// Eight booleans in a byte, after a byte that counts the unused bits.
    PackBits,
}

impl Filter {
    /// The filter called `name` for samples of the type `decoded`, or `None` if that is no filter's name.
    pub fn new(name: &str, settings: &Value, decoded: Encoding) -> Result<Option<Self>> {
        let number =
            |key: &str| float(&settings[key]).ok_or_else(|| invalid!("the Zarr codec {name:?} has no {key}"));
        let kind = match name.trim_start_matches("numcodecs.") {
            "astype" | "quantize" | "bitround" => Kind::Cast,
            "delta" => Kind::Delta,
            "fixedscaleoffset" => Kind::Scaled { scale: number("scale")?, offset: number("offset")? },
            // Zarr 3's own codec of this name orders its bits differently.
            "packbits" if name != "packbits" || !settings["id"].is_null() => Kind::PackBits,
            _ => return Ok(None),
        };
        let type_of =
            |keys: [&str; 2], usual: Encoding| match keys.iter().find_map(|key| settings[key].as_str()) {
                Some(text)
                    if text.len() > 3
                        && let Some(named) = sample_type_named(text) =>
                {
                    Ok(Encoding::new(named, false))
                }
                Some(text) => Encoding::of_numpy(text),
                None => Ok(usual),
            };
        let own = type_of(["dtype", "decode_dtype"], decoded)?;
        let stored = if kind == Kind::PackBits { decoded } else { type_of(["astype", "encode_dtype"], own)? };
        // A filter takes the chunk's bytes for its own type, which may differ in its sign.
        let is_sound = own.bytes() == decoded.bytes() && (kind != Kind::PackBits || own.bytes() == 1);
        ensure!(is_sound && !own.half, "the Zarr codec {name:?} is not supported for this type of sample");
        Ok(Some(Self { kind, decoded: own, stored }))
    }

    /// The bytes that `count` samples take once filtered.
    pub fn stored_bytes(&self, count: usize) -> usize {
        if self.kind == Kind::PackBits { 1 + count.div_ceil(8) } else { count * self.stored.bytes() }
    }

    pub fn undo(&self, mut bytes: Vec<u8>, count: usize) -> Result<Vec<u8>> {
        ensure!(bytes.len() == self.stored_bytes(count), "the Zarr filters do not fit each other");
        let (from, to) = (self.stored, self.decoded);
        if self.kind == Kind::PackBits {
            return codecs::unpack_bits(&bytes[1..], 1, count, 1, false);
        }
        let is_float =
            |encoding: Encoding| matches!(encoding.sample_type(), SampleType::F32 | SampleType::F64);
        let is_exact = !is_float(from) && !is_float(to) && !matches!(self.kind, Kind::Scaled { .. });
        if from != to || !is_exact {
            let (mut output, mut sum) = (codecs::zeroed(count * to.bytes())?, 0.0);
            for (sample, stored) in output.chunks_exact_mut(to.bytes()).zip(bytes.chunks_exact(from.bytes()))
            {
                let bits = uint(stored, from.big_endian);
                let number = match self.kind {
                    Kind::Scaled { scale, offset } => from.value(bits) / scale + offset,
                    _ => from.value(bits) + sum,
                };
                let bits = match to.stored {
                    _ if is_exact => from.stored.id_from_bits(bits).0 as u64,
                    SampleType::F32 => (number as f32).to_bits().into(),
                    SampleType::F64 => number.to_bits(),
                    integer => integer.bits_from_id(SegmentId(number as i128)),
                };
                sum = if self.kind == Kind::Delta { to.value(bits) } else { 0.0 };
                put_uint(sample, bits, to.big_endian);
            }
            bytes = output;
        }
        if self.kind == Kind::Delta && is_exact {
            codecs::accumulate(&mut bytes, to.bytes(), 1, to.big_endian);
        }
        Ok(bytes)
    }
}
