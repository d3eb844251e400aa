//! Undoes what was done to samples before they were compressed.

use super::zeroed;
use crate::{
    binary::{put_uint, uint},
    error::Result,
};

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
