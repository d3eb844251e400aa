//! Decompression of chunks. Every decoder is told how much it may produce.

mod blosc;
mod checksum;
mod gzip;
mod lz;
mod samples;
mod shuffle;

use std::io::{self, Read};

pub(crate) use self::{
    checksum::{Checksum, Side},
    gzip::Gzip,
    samples::{accumulate, pack_rgb, unpack_bits},
    shuffle::{bitshuffle_stream, unshuffle},
};
use crate::{
    binary::Fields,
    error::{Result, damaged, invalid},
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
    /// LZMA2 without any wrapper.
    Lzma2,
    Brotli,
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
    /// Plain bytes with their checksum at one end.
    Checked(Checksum, Side),
    /// The byte planes of samples of this width.
    Shuffle(usize),
}

impl Codec {
    /// Decodes `input`. At most `limit` bytes are returned; callers check the length.
    pub fn decode(self, input: Vec<u8>, limit: usize) -> Result<Vec<u8>> {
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
            // No match reaches back beyond the start, so a dictionary as large as the output serves any stream.
            Self::Lzma2 => {
                let dictionary = limit.clamp(1 << 12, (LZMA_MEMORY_KIB as usize) << 10) as u32;
                drain(lzma_rust2::Lzma2Reader::new(bytes, dictionary, None), limit)
            }
            Self::Brotli => drain(brotli_decompressor::Decompressor::new(bytes, 1 << 14), limit),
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
            Self::Checked(checksum, side) => checksum.strip(input, side),
            Self::Shuffle(width) => {
                let mut output = zeroed(bytes.len())?;
                unshuffle(bytes, width.max(1), &mut output);
                Ok(output)
            }
        }
    }
}

/// What `decoder` yields, up to `limit` bytes.
pub(crate) fn drain(mut decoder: impl Read, limit: usize) -> Result<Vec<u8>> {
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
