//! Little-endian values, and arrays of words split into byte planes.

use super::{damaged, require};
use crate::GraphError;

/// Reads values from the front of some bytes.
pub(crate) struct Cursor<'a> {
    rest: &'a [u8],
    /// What it means that the bytes run out.
    shortage: &'static str,
}

impl<'a> Cursor<'a> {
    pub fn new(bytes: &'a [u8], shortage: &'static str) -> Self {
        Self { rest: bytes, shortage }
    }

    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    pub fn take(&mut self, length: usize) -> Result<&'a [u8], GraphError> {
        self.rest.split_off(..length).ok_or_else(|| damaged(self.shortage))
    }

    pub fn array<const N: usize>(&mut self) -> Result<[u8; N], GraphError> {
        Ok(self.take(N)?.try_into().expect("as many bytes as were asked for"))
    }

    pub fn u8(&mut self) -> Result<u8, GraphError> {
        self.array().map(u8::from_le_bytes)
    }

    pub fn flag(&mut self) -> Result<bool, GraphError> {
        let byte = self.u8()?;
        require(byte <= 1, "a flag is neither 0 nor 1").map(|()| byte == 1)
    }

    pub fn u32(&mut self) -> Result<u32, GraphError> {
        self.array().map(u32::from_le_bytes)
    }

    pub fn u64(&mut self) -> Result<u64, GraphError> {
        self.array().map(u64::from_le_bytes)
    }

    pub fn f64s<const N: usize>(&mut self) -> Result<[f64; N], GraphError> {
        let values = self.take(8 * N)?.as_chunks().0;
        Ok(std::array::from_fn(|index| f64::from_le_bytes(values[index])))
    }

    pub fn text(&mut self) -> Result<String, GraphError> {
        let length = self.u32()? as usize;
        str::from_utf8(self.take(length)?).map(str::to_owned).map_err(|_| damaged("a text is not UTF-8"))
    }

    /// Overwrites `words` with `count` of them from `planes` byte planes.
    pub fn planes(&mut self, count: usize, planes: usize, words: &mut Vec<u32>) -> Result<(), GraphError> {
        let bytes = self.take(count * planes)?;
        words.clear();
        words.try_reserve_exact(count).map_err(|_| GraphError::OutOfMemory { bytes: 4 * count as u64 })?;
        words.resize(count, 0);
        for (place, plane) in bytes.chunks(count.max(1)).enumerate() {
            words.iter_mut().zip(plane).for_each(|(word, &byte)| *word |= u32::from(byte) << (8 * place));
        }
        Ok(())
    }

    pub fn finish(self) -> Result<(), GraphError> {
        require(self.rest.is_empty(), "a section is too long")
    }
}

pub(super) fn put_text(bytes: &mut Vec<u8>, text: &str) {
    bytes.extend((text.len() as u32).to_le_bytes());
    bytes.extend(text.as_bytes());
}

/// The lowest bytes of all words, then the next ones, and so on for `planes` planes. Like bytes compress better
/// together.
pub(super) fn planes(words: &[u32], planes: usize) -> impl Iterator<Item = Vec<u8>> {
    (0..planes).map(move |place| words.iter().map(|word| (word >> (8 * place)) as u8).collect())
}

/// Replaces each word by its difference to the one before, wrapping around.
pub(super) fn to_differences(words: &mut [u32]) {
    let mut previous = 0;
    words.iter_mut().for_each(|word| *word = word.wrapping_sub(std::mem::replace(&mut previous, *word)));
}

/// The inverse of [`to_differences`].
pub(super) fn from_differences(words: &mut [u32]) {
    let mut sum = 0u32;
    for word in words {
        sum = sum.wrapping_add(*word);
        *word = sum;
    }
}
