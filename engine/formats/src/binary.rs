//! Numbers in binary headers.

use crate::error::{Result, truncated};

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
