//! Decompression of chunks. Every decoder is told how much it may produce.

mod blosc;
mod lz;
mod shuffle;

use std::io::{self, Read};

pub(crate) use self::shuffle::{bitshuffle_stream, unshuffle};
use crate::{
    array::Gzip,
    error::{Result, damaged, ensure, invalid},
};

/// The most memory that an LZMA dictionary may ask for.
const LZMA_MEMORY_KIB: u32 = 256 << 10;

/// A way to pack bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Codec {
    None,
    /// Deflate in either a gzip or a zlib wrapper.
    Deflate,
    Bzip2,
    Zstd,
    /// LZMA in either an xz or a bare wrapper.
    Lzma,
    Blosc,
    /// One LZ4 block.
    Lz4,
    /// One LZ4 block after its decoded length, as numcodecs writes it.
    Lz4Sized,
    /// The blocks of lz4-java, as N5 writes them.
    Lz4Java,
    Lzf,
    /// TIFF's LZW.
    Lzw,
    PackBits,
    /// Plain bytes followed by their CRC-32C.
    Crc32c,
    /// The byte planes of samples of this width.
    Shuffle(usize),
}

impl Codec {
    /// Decodes `input`. At most `limit` bytes are returned; callers check the length.
    pub fn decode(self, mut input: Vec<u8>, limit: usize) -> Result<Vec<u8>> {
        let bytes = &input[..];
        match self {
            Self::None => Ok(input),
            Self::Deflate if bytes.starts_with(&[0x1f, 0x8b]) => drain(Gzip::new(bytes), limit),
            Self::Deflate => drain(flate2::bufread::ZlibDecoder::new(bytes), limit),
            Self::Bzip2 => drain(bzip2::bufread::MultiBzDecoder::new(bytes), limit),
            Self::Zstd => drain(zstd::Decoder::with_buffer(bytes)?, limit),
            Self::Lzma if bytes.starts_with(b"\xfd7zXZ") => {
                drain(lzma_rust2::XzReader::new_mem_limit(bytes, true, LZMA_MEMORY_KIB), limit)
            }
            Self::Lzma => drain(
                lzma_rust2::LzmaReader::new_mem_limit(bytes, LZMA_MEMORY_KIB, None).map_err(damaged)?,
                limit,
            ),
            Self::Blosc => blosc::decode(bytes, limit),
            Self::Lz4 => lz::lz4(bytes, limit),
            Self::Lz4Sized => {
                let mut fields = Fields::little(bytes);
                lz::lz4(bytes.get(4..).unwrap_or_default(), limit.min(fields.uint(4)? as usize))
            }
            Self::Lz4Java => lz::lz4_java(bytes, limit),
            Self::Lzf => lz::lzf(bytes, limit),
            Self::Lzw => lz::lzw(bytes, limit),
            Self::PackBits => Ok(lz::pack_bits(bytes, limit)),
            Self::Crc32c => {
                let (data, sum) = bytes.split_last_chunk().ok_or_else(truncated)?;
                ensure!(
                    crc32c(data) == u32::from_le_bytes(*sum),
                    "the data is damaged: its checksum is wrong"
                );
                input.truncate(input.len() - 4);
                Ok(input)
            }
            Self::Shuffle(width) => {
                let mut output = zeroed(bytes.len())?;
                unshuffle(bytes, width.max(1), &mut output);
                Ok(output)
            }
        }
    }
}

fn drain(mut decoder: impl Read, limit: usize) -> Result<Vec<u8>> {
    let mut output = Vec::with_capacity(limit.min(1 << 24));
    (&mut decoder).take(limit as u64).read_to_end(&mut output).map_err(damaged)?;
    // Reading on makes the decoder compare its checksum.
    io::copy(&mut decoder.take(1), &mut io::sink()).map_err(damaged)?;
    Ok(output)
}

/// Zeros, or an error where memory is short. Pages that are never written cost nothing.
pub(crate) fn zeroed(length: usize) -> Result<Vec<u8>> {
    bytemuck::allocation::try_zeroed_vec(length)
        .map_err(|()| invalid!("there is not enough memory for {length} bytes"))
}

pub(crate) fn truncated() -> mixgraph_volume::ReadError {
    damaged(io::ErrorKind::UnexpectedEof.into())
}

fn crc32c(bytes: &[u8]) -> u32 {
    static TABLE: std::sync::LazyLock<[u32; 256]> = std::sync::LazyLock::new(|| {
        std::array::from_fn(|byte| (0..8).fold(byte as u32, |crc, _| (crc >> 1) ^ ((crc & 1) * 0x82f6_3b78)))
    });
    let table = &*TABLE;
    !bytes.iter().fold(!0, |crc, &byte| (crc >> 8) ^ table[usize::from(crc as u8 ^ byte)])
}

/// The unsigned integer in up to eight bytes.
pub(crate) fn uint(bytes: &[u8], big_endian: bool) -> u64 {
    let push = |value: u64, &byte: &u8| value << 8 | u64::from(byte);
    if big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rev().fold(0, push) }
}

/// Writes the low bytes of `value`.
pub(crate) fn put_uint(bytes: &mut [u8], value: u64, big_endian: bool) {
    bytes.copy_from_slice(&value.to_le_bytes()[..bytes.len()]);
    if big_endian {
        bytes.reverse();
    }
}

/// Reads the fields of a binary header one after another.
#[derive(Clone, Copy)]
pub(crate) struct Fields<'a> {
    pub rest: &'a [u8],
    pub big_endian: bool,
}

impl<'a> Fields<'a> {
    pub fn little(rest: &'a [u8]) -> Self {
        Self { rest, big_endian: false }
    }

    pub fn big(rest: &'a [u8]) -> Self {
        Self { rest, big_endian: true }
    }

    /// The fields from `offset` bytes further on.
    pub fn at(self, offset: usize) -> Self {
        Self { rest: self.rest.get(offset..).unwrap_or_default(), ..self }
    }

    pub fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        self.rest.split_off(..count).ok_or_else(truncated)
    }

    pub fn uint(&mut self, width: usize) -> Result<u64> {
        Ok(uint(self.take(width)?, self.big_endian))
    }

    pub fn int(&mut self, width: usize) -> Result<i64> {
        let unused = 64 - 8 * width;
        Ok((self.uint(width)? << unused) as i64 >> unused)
    }

    pub fn float(&mut self, width: usize) -> Result<f64> {
        let bits = self.uint(width)?;
        Ok(if width == 4 { decimal(f32::from_bits(bits as u32)) } else { f64::from_bits(bits) })
    }

    pub fn floats<const N: usize>(&mut self, width: usize) -> Result<[f64; N]> {
        let mut values = [0.0; N];
        for value in &mut values {
            *value = self.float(width)?;
        }
        Ok(values)
    }
}

/// The shortest decimal that a single stands for, so that a spacing of 0.1 stays 0.1.
pub(crate) fn decimal(value: f32) -> f64 {
    value.to_string().parse().unwrap_or(value.into())
}

/// Widens samples of `bits`, packed from the top of each byte in rows of `row_samples`, to `width` bytes.
pub(crate) fn unpack_bits(
    packed: &[u8],
    bits: usize,
    row_samples: usize,
    width: usize,
    big_endian: bool,
) -> Result<Vec<u8>> {
    let rows = packed.chunks_exact((row_samples * bits).div_ceil(8));
    let mut samples = zeroed(rows.len() * row_samples * width)?;
    for (row, samples) in rows.zip(samples.chunks_exact_mut(row_samples * width)) {
        for (number, sample) in samples.chunks_exact_mut(width).enumerate() {
            let (first, end) = (number * bits, (number + 1) * bits);
            let value = uint(&row[first / 8..end.div_ceil(8)], true) >> (end.next_multiple_of(8) - end);
            put_uint(sample, value & ((1 << bits) - 1), big_endian);
        }
    }
    Ok(samples)
}

/// Replaces each sample by its sum with the one `distance` samples before, wrapping around.
pub(crate) fn accumulate(samples: &mut [u8], width: usize, distance: usize, big_endian: bool) {
    fn run<const WIDTH: usize>(samples: &mut [u8], distance: usize, big_endian: bool) {
        let samples = samples.as_chunks_mut::<WIDTH>().0;
        for at in distance..samples.len() {
            let sum = uint(&samples[at], big_endian).wrapping_add(uint(&samples[at - distance], big_endian));
            put_uint(&mut samples[at], sum, big_endian);
        }
    }
    match width {
        1 => run::<1>(samples, distance, big_endian),
        2 => run::<2>(samples, distance, big_endian),
        4 => run::<4>(samples, distance, big_endian),
        _ => run::<8>(samples, distance, big_endian),
    }
}

/// Turns pixels of `channels` bytes that start with R, G and B into little-endian R·65536 + G·256 + B.
pub(crate) fn pack_rgb(pixels: &[u8], channels: usize) -> Vec<u8> {
    pixels.chunks_exact(channels).flat_map(|pixel| [pixel[2], pixel[1], pixel[0], 0]).collect()
}
