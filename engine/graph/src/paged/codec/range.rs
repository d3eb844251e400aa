//! An adaptive binary range coder. Encoder and decoder share one interface, so each model is written once.

use std::hint::select_unpredictable;

/// The range is kept at or above this.
const LEAST_RANGE: u32 = 1 << 24;
/// After this many bits a chance adapts no slower.
const MOST_SEEN: usize = 127;
/// How far a chance moves, in 65,536ths, by the bits that it has seen.
const RATES: [u16; MOST_SEEN + 1] = {
    let mut rates = [0; MOST_SEEN + 1];
    let mut seen = 0;
    while seen <= MOST_SEEN {
        rates[seen] = (65_536 / (seen + 4)) as u16;
        seen += 1;
    }
    rates
};

/// How likely the next bit of one context is to be set.
#[derive(Clone, Copy)]
pub(super) struct Chance {
    /// In 65,536ths, and never 0.
    set: u16,
    seen: u16,
}

impl Chance {
    pub const EVEN: Self = Self::new(1 << 15);

    pub const fn new(set: u16) -> Self {
        Self { set, seen: 0 }
    }

    #[inline(always)]
    fn learn(&mut self, bit: bool) {
        let (set, rate) = (u32::from(self.set), u32::from(RATES[usize::from(self.seen) & MOST_SEEN]));
        self.set =
            select_unpredictable(bit, set + (((65_535 - set) * rate) >> 16), set - ((set * rate) >> 16))
                as u16;
        self.seen += u16::from(usize::from(self.seen) < MOST_SEEN);
    }
}

/// The chances for numbers of one kind: a tree over their lengths in bits.
#[derive(Clone, Copy)]
pub(super) struct Lengths([Chance; 64]);

impl Lengths {
    pub const EVEN: Self = Self([Chance::EVEN; 64]);
}

/// Each call takes the value to encode, which a decoder ignores, and returns the value that the stream has.
pub(super) trait Coder {
    const ENCODES: bool;

    /// One bit, of which `set` 65,536ths are expected to be set.
    fn split(&mut self, set: u32, bit: bool) -> bool;

    #[inline(always)]
    fn bit(&mut self, chance: &mut Chance, bit: bool) -> bool {
        let bit = self.split(chance.set.into(), bit);
        chance.learn(bit);
        bit
    }

    /// The low `count` bits of a value, from the highest on, each at even chances.
    #[inline(always)]
    fn plain(&mut self, count: u32, value: u64) -> u64 {
        (0..count)
            .rev()
            .fold(0, |sum, place| sum << 1 | u64::from(self.split(1 << 15, value >> place & 1 != 0)))
    }

    /// The same with a chance for each prefix. `tree` has at least `2^count` of them.
    #[inline(always)]
    fn tree(&mut self, tree: &mut [Chance], count: u32, value: u32) -> u32 {
        let step = |node: u32, place: u32| {
            node << 1 | u32::from(self.bit(&mut tree[node as usize], value >> place & 1 != 0))
        };
        (0..count).rev().fold(1, step) - (1 << count)
    }

    /// A value from 1 to `most`, as its length and then its lower bits. A damaged stream may give a larger one.
    #[inline(always)]
    fn number(&mut self, lengths: &mut Lengths, most: u64, value: u64) -> u64 {
        let width = u32::BITS - most.max(1).ilog2().leading_zeros();
        let length = self.tree(&mut lengths.0, width, value.max(1).ilog2());
        1 << length | self.plain(length, value)
    }
}

pub(super) struct Encoder<'a> {
    bytes: &'a mut Vec<u8>,
    low: u32,
    range: u32,
}

impl<'a> Encoder<'a> {
    /// Appends to `bytes`.
    pub fn new(bytes: &'a mut Vec<u8>) -> Self {
        Self { bytes, low: 0, range: u32::MAX }
    }

    pub fn finish(self) {
        self.bytes.extend(self.low.to_be_bytes());
    }
}

/// Adds one to the number that the bytes so far spell. It stays below the stream's first interval, so this ends
/// within the stream.
#[cold]
fn carry(bytes: &mut [u8]) {
    for byte in bytes.iter_mut().rev() {
        *byte = byte.wrapping_add(1);
        if *byte != 0 {
            break;
        }
    }
}

impl Coder for Encoder<'_> {
    const ENCODES: bool = true;

    #[inline(always)]
    fn split(&mut self, set: u32, bit: bool) -> bool {
        let bound = (self.range >> 16) * set;
        let carries;
        (self.low, carries) = self.low.overflowing_add(select_unpredictable(bit, 0, bound));
        self.range = select_unpredictable(bit, bound, self.range - bound);
        if carries {
            carry(self.bytes);
        }
        while self.range < LEAST_RANGE {
            self.bytes.push((self.low >> 24) as u8);
            (self.low, self.range) = (self.low << 8, self.range << 8);
        }
        bit
    }
}

pub(super) struct Decoder<'a> {
    bytes: &'a [u8],
    next: usize,
    /// The stream's number, less the interval's start.
    code: u32,
    range: u32,
}

impl<'a> Decoder<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let mut decoder = Self { bytes, next: 0, code: 0, range: u32::MAX };
        (0..4).for_each(|_| decoder.shift());
        decoder
    }

    #[inline(always)]
    fn shift(&mut self) {
        self.code = self.code << 8 | u32::from(self.bytes.get(self.next).copied().unwrap_or(0));
        self.next += 1;
    }

    /// What follows the stream, unless more was read than there is.
    pub fn rest(&self) -> Option<&'a [u8]> {
        self.bytes.get(self.next..)
    }
}

impl Coder for Decoder<'_> {
    const ENCODES: bool = false;

    #[inline(always)]
    fn split(&mut self, set: u32, _: bool) -> bool {
        let bound = (self.range >> 16) * set;
        let bit = self.code < bound;
        self.code -= select_unpredictable(bit, 0, bound);
        self.range = select_unpredictable(bit, bound, self.range - bound);
        while self.range < LEAST_RANGE {
            self.range <<= 8;
            self.shift();
        }
        bit
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn skewed_bits_come_back_and_take_about_their_entropy() {
        let mut random = fastrand::Rng::with_seed(1);
        for share in [0.5f64, 0.1, 0.99] {
            let bits: Vec<bool> = (0..200_000).map(|_| random.f64() < share).collect();
            let (mut bytes, mut chance) = (Vec::new(), Chance::EVEN);
            let mut encoder = Encoder::new(&mut bytes);
            bits.iter().for_each(|&bit| assert_eq!(encoder.bit(&mut chance, bit), bit));
            encoder.finish();
            let entropy = -share * share.log2() - (1.0 - share) * (1.0 - share).log2();
            assert!((8.0 * bytes.len() as f64 / 2e5 - entropy).abs() < 0.01, "{share}");

            let (mut decoder, mut chance) = (Decoder::new(&bytes), Chance::EVEN);
            assert!(bits.iter().all(|&bit| decoder.bit(&mut chance, false) == bit));
            assert_eq!(decoder.rest(), Some(&[][..]));
        }
    }
}
