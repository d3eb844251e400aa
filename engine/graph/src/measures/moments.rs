//! Sums of coordinates and of their products, over boxes and over the masked cells of a brick.

use std::{
    array,
    ops::{Add, Mul},
};

/// The axes whose products are summed.
pub(super) const PAIRS: [(usize, usize); 6] = [(0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2)];

/// The sums of 1, of each coordinate, and of each of [`PAIRS`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Moments<T> {
    pub mass: T,
    pub linear: [T; 3],
    pub quadratic: [T; 6],
}

impl<T: Copy + Add<Output = T> + Mul<Output = T>> Moments<T> {
    /// Adds `other`, moved by `shift`, `times` times.
    #[inline]
    pub fn add(&mut self, other: Self, shift: [T; 3], times: T) {
        let linear: [T; 3] = array::from_fn(|axis| other.linear[axis] + shift[axis] * other.mass);
        self.mass = self.mass + other.mass * times;
        self.linear = array::from_fn(|axis| self.linear[axis] + linear[axis] * times);
        self.quadratic = array::from_fn(|pair| {
            let (a, b) = PAIRS[pair];
            let moved = other.quadratic[pair] + shift[a] * linear[b] + shift[b] * other.linear[a];
            self.quadratic[pair] + moved * times
        });
    }

    pub fn map<U>(self, convert: impl Fn(T) -> U + Copy) -> Moments<U> {
        let Self { mass, linear, quadratic } = self;
        Moments { mass: convert(mass), linear: linear.map(convert), quadratic: quadratic.map(convert) }
    }
}

/// By byte of a mask and its value, the ten moments of those cells, a byte each. None passes 224 in a brick.
static BYTE_MOMENTS: [[u128; 256]; 8] = {
    let mut table = [[0; 256]; 8];
    let mut cell = 0;
    while cell < 64 {
        let (x, y, z) = (cell as u8 % 4, cell as u8 / 4 % 4, cell as u8 / 16);
        let own =
            u128::from_le_bytes([1, x, y, z, x * x, y * y, z * z, x * y, x * z, y * z, 0, 0, 0, 0, 0, 0]);
        let mut lower = 0;
        while lower < 1 << (cell % 8) {
            table[cell / 8][1 << (cell % 8) | lower] = table[cell / 8][lower] + own;
            lower += 1;
        }
        cell += 1;
    }
    table
};

impl Moments<u64> {
    /// Of a box of `size` cells at the origin.
    pub fn of_box(size: [u64; 3]) -> Self {
        let mass = size.iter().product();
        let last = size.map(|edge| edge - 1);
        let quadratic = PAIRS.map(|(a, b)| match a == b {
            true => mass * last[a] * (2 * last[a] + 1) / 6,
            false => mass * last[a] * last[b] / 4,
        });
        Self { mass, linear: last.map(|last| mass * last / 2), quadratic }
    }

    /// Of the cells in `mask`, about their brick's first.
    #[inline]
    pub fn of_mask(mask: u64) -> Self {
        let bytes = mask.to_le_bytes().into_iter().zip(&BYTE_MOMENTS);
        let sums = bytes.map(|(byte, table)| table[usize::from(byte)]).sum::<u128>().to_le_bytes();
        Self {
            mass: sums[0].into(),
            linear: array::from_fn(|axis| sums[1 + axis].into()),
            quadratic: array::from_fn(|pair| sums[4 + pair].into()),
        }
    }
}

/// The least and the greatest coordinates of the cells in a mask that is not empty.
#[inline]
pub(super) fn mask_bounds(mask: u64) -> [[u32; 3]; 2] {
    let slice = (mask | mask >> 16 | mask >> 32 | mask >> 48) & 0xffff;
    let row = (slice | slice >> 4 | slice >> 8 | slice >> 12) & 15;
    [
        [row.trailing_zeros(), slice.trailing_zeros() / 4, mask.trailing_zeros() / 16],
        [row.ilog2(), slice.ilog2() / 4, mask.ilog2() / 16],
    ]
}
