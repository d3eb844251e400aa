//! Undoes the regrouping of samples into planes of bytes or of bits.

use super::{Codec, zeroed};
use crate::{
    binary::Fields,
    error::{Result, ensure},
};

/// Interleaves the `width` byte planes of `input`. Bytes beyond the last whole sample are copied.
pub(crate) fn unshuffle(input: &[u8], width: usize, output: &mut [u8]) {
    fn run<const WIDTH: usize>(input: &[u8], count: usize, output: &mut [u8]) {
        let planes: [&[u8]; WIDTH] = std::array::from_fn(|plane| &input[plane * count..][..count]);
        for (at, sample) in output.as_chunks_mut::<WIDTH>().0[..count].iter_mut().enumerate() {
            *sample = planes.map(|plane| plane[at]);
        }
    }
    let count = input.len() / width;
    match width {
        2 => run::<2>(input, count, output),
        4 => run::<4>(input, count, output),
        8 => run::<8>(input, count, output),
        _ => (0..count * width).for_each(|at| output[at] = input[at % width * count + at / width]),
    }
    output[count * width..].copy_from_slice(&input[count * width..]);
}

/// Interleaves bit planes. Bytes beyond the last group of eight samples are copied.
pub(super) fn unshuffle_bits(input: &[u8], width: usize, output: &mut [u8]) {
    let groups = input.len() / width / 8;
    for (group, samples) in output.chunks_exact_mut(8 * width).enumerate() {
        for byte in 0..width {
            let mut bits =
                u64::from_le_bytes(std::array::from_fn(|bit| input[(byte * 8 + bit) * groups + group]));
            // Transposes eight by eight bits.
            for (shift, mask) in [(7, 0x00aa_00aa_00aa_00aa), (14, 0x0000_cccc_0000_cccc), (28, 0xf0f0_f0f0)]
            {
                let swapped = (bits ^ (bits >> shift)) & mask;
                bits ^= swapped ^ (swapped << shift);
            }
            bits.to_le_bytes()
                .into_iter()
                .enumerate()
                .for_each(|(sample, value)| samples[sample * width + byte] = value);
        }
    }
    output[groups * 8 * width..].copy_from_slice(&input[groups * 8 * width..]);
}

/// HDF5's bitshuffle filter: blocks of `block_samples` (0 for the default), each packed with `codec`.
pub(crate) fn bitshuffle_stream(
    input: &[u8],
    width: usize,
    block_samples: usize,
    codec: Codec,
    limit: usize,
) -> Result<Vec<u8>> {
    let mut fields = Fields::big(input);
    let (length, block_samples) = match codec {
        Codec::None => (input.len(), block_samples),
        _ => (fields.uint(8)? as usize, fields.uint(4)? as usize / width),
    };
    let block_samples = if block_samples == 0 { (8192 / width / 8 * 8).max(128) } else { block_samples };
    ensure!(length <= limit && block_samples % 8 == 0, "the bitshuffle header is damaged");
    let mut output = zeroed(length)?;
    let (blocks, rest) = output.split_at_mut(length - length % (8 * width));
    for block in blocks.chunks_mut(block_samples * width) {
        let packed = if codec == Codec::None { block.len() } else { fields.uint(4)? as usize };
        let planes = codec.decode(fields.take(packed)?.to_vec(), block.len())?;
        ensure!(planes.len() == block.len(), "a bitshuffle block is damaged");
        unshuffle_bits(&planes, width, block);
    }
    rest.copy_from_slice(fields.take(rest.len())?);
    Ok(output)
}
