//! The compressed_segmentation encoding: blocks of bit-packed indices into small tables of labels.

use crate::{
    array::walk,
    codecs::zeroed,
    error::{Result, ensure, truncated},
};

/// The little-endian samples of a chunk of `size`, one channel after another.
pub(super) fn decode(
    input: &[u8],
    size: [u64; 3],
    block: [u64; 3],
    channels: usize,
    sample_bytes: usize,
) -> Result<Vec<u8>> {
    let words = input.as_chunks::<4>().0;
    let channel_bytes = size.iter().product::<u64>() as usize * sample_bytes;
    let mut output = zeroed(channel_bytes * channels)?;
    for (channel, output) in output.chunks_exact_mut(channel_bytes).enumerate() {
        let words = words.get(word(words, channel)? as usize..).ok_or_else(truncated)?;
        match sample_bytes {
            4 => decode_channel::<4>(words, size, block, output.as_chunks_mut().0)?,
            _ => decode_channel::<8>(words, size, block, output.as_chunks_mut().0)?,
        }
    }
    Ok(output)
}

fn word(words: &[[u8; 4]], at: usize) -> Result<u32> {
    words.get(at).copied().map(u32::from_le_bytes).ok_or_else(truncated)
}

fn decode_channel<const WIDTH: usize>(
    words: &[[u8; 4]],
    size: [u64; 3],
    block: [u64; 3],
    output: &mut [[u8; WIDTH]],
) -> Result<()> {
    let [width, height, _] = size.map(|edge| edge as usize);
    for (number, (start, extent)) in walk::tiles(vec![0; 3], size.to_vec(), block.to_vec()).enumerate() {
        let (header, indices) = (word(words, 2 * number)?, word(words, 2 * number + 1)? as usize);
        let bits = u64::from(header >> 24);
        ensure!(
            bits == 0 || bits.is_power_of_two() && bits <= 32,
            "it is damaged: a block has {bits} bit indices"
        );
        let table = words
            .get((header & 0xff_ffff) as usize..)
            .ok_or_else(truncated)?
            .as_flattened()
            .as_chunks::<WIDTH>()
            .0;
        let label = |index: u64| table.get(index as usize).copied().ok_or_else(truncated);
        for (y, z) in (0..extent[2]).flat_map(|z| (0..extent[1]).map(move |y| (y, z))) {
            let first =
                ((start[2] as usize + z) * height + start[1] as usize + y) * width + start[0] as usize;
            let row = &mut output[first..][..extent[0]];
            if bits == 0 {
                row.fill(label(0)?);
                continue;
            }
            let mut bit = ((z as u64 * block[1] + y as u64) * block[0]).saturating_mul(bits);
            for sample in row {
                let packed = u64::from(word(words, indices + (bit / 32) as usize)?);
                *sample = label(packed >> (bit % 32) & ((1 << bits) - 1))?;
                bit += bits;
            }
        }
    }
    Ok(())
}
