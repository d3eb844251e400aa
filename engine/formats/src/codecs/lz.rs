//! The Lempel-Ziv family, and run lengths.

use super::zeroed;
use crate::{
    binary::Fields,
    error::{Result, ensure, invalid, truncated},
};

pub(super) fn lz4(input: &[u8], limit: usize) -> Result<Vec<u8>> {
    let mut output = zeroed(limit.min(input.len().saturating_mul(256)))?;
    let length = lz4_flex::block::decompress_into(input, &mut output);
    output.truncate(length.map_err(|error| invalid!("the LZ4 data is damaged: {error}"))?);
    Ok(output)
}

pub(super) fn lz4_java(input: &[u8], limit: usize) -> Result<Vec<u8>> {
    let (mut fields, mut output) = (Fields::little(input), Vec::new());
    while output.len() < limit && !fields.rest.is_empty() {
        ensure!(fields.take(8)? == b"LZ4Block", "the LZ4 data is damaged: a block has no signature");
        let (method, packed, length, _checksum) =
            (fields.uint(1)?, fields.uint(4)?, fields.uint(4)?, fields.uint(4)?);
        let block = fields.take(packed as usize)?;
        if method & 0xf0 == 0x10 {
            output.extend_from_slice(block);
        } else {
            output.extend(lz4(block, (limit - output.len()).min(length as usize))?);
        }
    }
    Ok(output)
}

pub(super) fn lzw(mut input: &[u8], limit: usize) -> Result<Vec<u8>> {
    use weezl::{BitOrder, LzwStatus, decode::Decoder};
    // Files from before TIFF 6 pack their codes from the other end.
    let mut decoder = match input {
        [0, second, ..] if second & 1 == 1 => Decoder::new(BitOrder::Lsb, 8),
        _ => Decoder::with_tiff_size_switch(BitOrder::Msb, 8),
    };
    let (mut output, mut length) = (zeroed(limit.min(input.len().saturating_mul(4096)))?, 0);
    while length < output.len() {
        let step = decoder.decode_bytes(input, &mut output[length..]);
        (input, length) = (&input[step.consumed_in..], length + step.consumed_out);
        match step.status {
            Ok(LzwStatus::Ok) => {}
            Err(error) if length < output.len() => return Err(invalid!("the LZW data is damaged: {error}")),
            _ => break,
        }
    }
    output.truncate(length);
    Ok(output)
}

pub(super) fn pack_bits(mut input: &[u8], limit: usize) -> Vec<u8> {
    let mut output = Vec::new();
    while let Some(&control) = input.split_off_first().filter(|_| output.len() < limit) {
        match usize::from(control) {
            count @ ..128 => {
                output.extend_from_slice(input.split_off(..input.len().min(count + 1)).unwrap_or_default())
            }
            128 => {}
            count => output.extend(
                input.split_off_first().into_iter().flat_map(|&byte| std::iter::repeat_n(byte, 257 - count)),
            ),
        }
    }
    output.truncate(limit);
    output
}

pub(super) fn lzf(input: &[u8], limit: usize) -> Result<Vec<u8>> {
    literals_and_matches(input, limit, false)
}

pub(super) fn blosclz(input: &[u8], limit: usize) -> Result<Vec<u8>> {
    literals_and_matches(input, limit, true)
}

/// LZF, and BloscLZ, which extends it by longer and farther matches.
fn literals_and_matches(mut input: &[u8], limit: usize, extended: bool) -> Result<Vec<u8>> {
    let next =
        |input: &mut &[u8]| input.split_off_first().map(|&byte| usize::from(byte)).ok_or_else(truncated);
    let mut output = Vec::with_capacity(limit.min(input.len().saturating_mul(8)));
    while !input.is_empty() {
        let control = next(&mut input)? & if extended && output.is_empty() { 31 } else { 255 };
        if control < 32 {
            output.extend_from_slice(input.split_off(..=control).ok_or_else(truncated)?);
        } else {
            let mut length = (control >> 5) + 2;
            let mut more = length == 9;
            while more {
                let byte = next(&mut input)?;
                (length, more) = (length + byte, extended && byte == 255);
            }
            let mut distance = ((control & 31) << 8 | next(&mut input)?) + 1;
            if extended && distance == 8192 {
                distance += next(&mut input)? << 8 | next(&mut input)?;
            }
            ensure!(
                distance <= output.len() && output.len() + length <= limit,
                "the compressed data is damaged"
            );
            // A match may overlap its own output, so it is copied in doubling pieces.
            let (from, end) = (output.len() - distance, output.len() + length);
            while output.len() < end {
                output.extend_from_within(from..from + (output.len() - from).min(end - output.len()));
            }
        }
        ensure!(output.len() <= limit, "the compressed data is damaged");
    }
    Ok(output)
}
