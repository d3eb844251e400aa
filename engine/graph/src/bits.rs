//! Fields of up to 32 bits in arrays of words.

use crate::{GraphError, machine};

/// The words that follow the last field of every array.
pub(crate) const SPARE_WORDS: usize = 2;

/// The narrowest field that holds `largest`.
#[inline]
pub(crate) fn width_of(largest: u32) -> u32 {
    u32::BITS - largest.leading_zeros()
}

/// Reads the field at a bit address. The word after its first must exist.
#[inline]
pub(crate) fn read(words: &[u32], address: u64, width: u32) -> u32 {
    let first = (address / 32) as usize;
    let pair = &words[first..first + 2];
    let window = u64::from(pair[0]) | u64::from(pair[1]) << 32;
    (window >> (address % 32) & ((1 << width) - 1)) as u32
}

/// Writes fields one after another from the start of `words`, which must have room for them.
#[inline]
pub(crate) fn write(words: &mut [u32], fields: impl IntoIterator<Item = (u32, u32)>) {
    let mut writer = Writer::new(words);
    fields.into_iter().for_each(|(value, width)| writer.push(value, width));
    writer.finish();
}

/// Appends fields to a slice of words.
pub(crate) struct Writer<'a> {
    words: &'a mut [u32],
    next: usize,
    pending: u64,
    pending_bits: u32,
}

impl<'a> Writer<'a> {
    #[inline]
    pub fn new(words: &'a mut [u32]) -> Self {
        Self { words, next: 0, pending: 0, pending_bits: 0 }
    }

    /// `value` must fit in `width` bits.
    #[inline]
    pub fn push(&mut self, value: u32, width: u32) {
        self.pending |= u64::from(value) << self.pending_bits;
        self.pending_bits += width;
        if self.pending_bits >= 32 {
            self.words[self.next] = self.pending as u32;
            self.next += 1;
            self.pending >>= 32;
            self.pending_bits -= 32;
        }
    }

    #[inline]
    pub fn finish(self) {
        if self.pending_bits > 0 {
            self.words[self.next] = self.pending as u32;
        }
    }
}

/// An array of `count` zero words and the spare ones.
pub(crate) fn allocate(count: usize) -> Result<Vec<u32>, GraphError> {
    machine::zeroed(count + SPARE_WORDS)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fields_of_every_width_land_on_their_bits_at_every_phase() {
        let mut random = fastrand::Rng::with_seed(1);
        for width in 0..=32 {
            for phase in 0..32 {
                let values: Vec<u32> = (0..40).map(|_| random.u64(..1 << width) as u32).collect();
                let mut words = allocate(41).unwrap();
                write(&mut words, [(0, phase)].into_iter().chain(values.iter().map(|&value| (value, width))));
                for (index, &value) in values.iter().enumerate() {
                    let address = phase + index as u32 * width;
                    let bit = |at: u32| words[at as usize / 32] >> (at % 32) & 1;
                    assert_eq!((0..width).map(|place| bit(address + place) << place).sum::<u32>(), value);
                    assert_eq!(read(&words, address.into(), width), value);
                }
            }
        }
    }
}
