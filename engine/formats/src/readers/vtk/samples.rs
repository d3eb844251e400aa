//! The ways in which a legacy VTK file stores an array's numbers.

use std::{
    io::{self, Read},
    path::Path,
};

use mixgraph_volume::SampleType;

use crate::{
    array::{Bytes, Encoding},
    error::Result,
    readers::{files::open_at, text::TextSamples},
};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Storage {
    BigEndian,
    /// Eight to a byte, from its top.
    Bits,
    Text,
    /// Bytes that are written as text after a division by 255.
    TextOver255,
}

/// The place and form of an array that the file is known to hold in full.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub start: u64,
    pub count: u64,
    pub sample_type: SampleType,
    pub storage: Storage,
}

impl Block {
    pub fn encoding(&self) -> Encoding {
        Encoding::new(self.sample_type, self.storage == Storage::BigEndian)
    }

    pub fn open(&self, path: &Path) -> Result<Bytes> {
        let (file, length) = (open_at(path, self.start)?, self.count * self.sample_type.bytes() as u64);
        Ok(match self.storage {
            Storage::BigEndian => Bytes::File(file),
            Storage::Bits => Bytes::decoded(Bits { input: file, byte: [0], left: 0 }.take(length), length),
            Storage::Text => {
                Bytes::decoded(TextSamples::new(file, Some(self.sample_type)).take(length), length)
            }
            Storage::TextOver255 => {
                Bytes::decoded(Times255(TextSamples::new(file, Some(SampleType::F32))).take(length), length)
            }
        })
    }
}

/// Yields a byte for each bit.
struct Bits<R> {
    input: R,
    byte: [u8; 1],
    left: u8,
}

impl<R: Read> Read for Bits<R> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        for sample in &mut *target {
            if self.left == 0 {
                self.input.read_exact(&mut self.byte)?;
                self.left = 8;
            }
            self.left -= 1;
            *sample = self.byte[0] >> self.left & 1;
        }
        Ok(target.len())
    }
}

/// Yields a byte for each little-endian single from 0 to 1.
struct Times255<R>(R);

impl<R: Read> Read for Times255<R> {
    fn read(&mut self, target: &mut [u8]) -> io::Result<usize> {
        for sample in &mut *target {
            let mut single = [0; 4];
            self.0.read_exact(&mut single)?;
            let value = f32::from_le_bytes(single);
            if !(0.0..=1.0).contains(&value) {
                return Err(io::Error::other(format!(
                    "COLOR_SCALARS lie between 0 and 1, but one is {value}"
                )));
            }
            *sample = (value * 255.0).round() as u8;
        }
        Ok(target.len())
    }
}
