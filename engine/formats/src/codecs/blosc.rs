//! The Blosc 1 container. It is short enough to read here; the crates for it bind the C library.

use super::{drain, lz, shuffle, zeroed};
use crate::{
    binary::Fields,
    error::{Result, bail, ensure, invalid},
};

const BYTE_SHUFFLE: u64 = 1;
const STORED: u64 = 2;
const BIT_SHUFFLE: u64 = 4;
const UNSPLIT: u64 = 16;

pub(super) fn decode(input: &[u8], limit: usize) -> Result<Vec<u8>> {
    let mut header = Fields::little(input);
    let (version, _, flags, width) =
        (header.uint(1)?, header.uint(1)?, header.uint(1)?, header.uint(1)? as usize);
    let (length, block_length, _) = (header.uint(4)? as usize, header.uint(4)? as usize, header.uint(4)?);
    ensure!(version <= 2, "version {version} of the Blosc format is not supported");
    ensure!(length <= limit && width > 0 && block_length > 0, "the Blosc header is damaged");
    if flags & STORED != 0 {
        return Ok(header.take(length)?.to_vec());
    }
    let (mut output, mut planes) = (zeroed(length)?, Vec::new());
    for block in output.chunks_mut(block_length) {
        let mut fields = Fields::little(input).at(header.uint(4)? as usize);
        let is_split =
            flags & UNSPLIT == 0 && width <= 16 && block.len() == block_length && block_length / width >= 128;
        let streams = if is_split { width } else { 1 };
        planes.clear();
        for _ in 0..streams {
            let packed = fields.uint(4)? as usize;
            let (packed, length) = (fields.take(packed)?, block.len() / streams);
            if packed.len() == length {
                planes.extend_from_slice(packed);
            } else {
                planes.extend(decode_stream(flags >> 5, packed, length)?);
            }
        }
        ensure!(planes.len() == block.len(), "a Blosc block is damaged");
        if flags & BYTE_SHUFFLE != 0 {
            shuffle::unshuffle(&planes, width, block);
        } else if flags & BIT_SHUFFLE != 0 && (block.len() / width) % 8 == 0 {
            shuffle::unshuffle_bits(&planes, width, block);
        } else {
            block.copy_from_slice(&planes);
        }
    }
    Ok(output)
}

fn decode_stream(compressor: u64, packed: &[u8], length: usize) -> Result<Vec<u8>> {
    match compressor {
        0 => lz::blosclz(packed, length),
        1 => lz::lz4(packed, length),
        2 => {
            let mut output = zeroed(length)?;
            let length = snap::raw::Decoder::new().decompress(packed, &mut output);
            output.truncate(length.map_err(|error| invalid!("the Snappy data is damaged: {error}"))?);
            Ok(output)
        }
        3 => drain(flate2::bufread::ZlibDecoder::new(packed), length),
        4 => drain(zstd::Decoder::with_buffer(packed)?, length),
        _ => bail!("Blosc's compressor {compressor} is not supported"),
    }
}
