//! The checksums that Zarr's codecs add to a chunk.

use std::sync::LazyLock;

use hdf5_reader::checksum::{fletcher32, jenkins_lookup3};

use crate::error::{Result, ensure, truncated};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Checksum {
    Adler32,
    Crc32,
    Crc32c,
    /// As in HDF5.
    Fletcher32,
    /// Bob Jenkins's lookup3, with the seed 0.
    Jenkins,
}

/// Where a checksum's four little-endian bytes are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Start,
    End,
}

impl Checksum {
    /// Compares the checksum in `bytes`, and removes it.
    pub(super) fn strip(self, mut bytes: Vec<u8>, side: Side) -> Result<Vec<u8>> {
        let last = bytes.len().checked_sub(4).ok_or_else(truncated)?;
        let stored: Vec<u8> = bytes.drain(if side == Side::Start { 0..4 } else { last..last + 4 }).collect();
        ensure!(stored == self.of(&bytes).to_le_bytes(), "the data is damaged: its checksum is wrong");
        Ok(bytes)
    }

    fn of(self, bytes: &[u8]) -> u32 {
        match self {
            Self::Adler32 => adler2::adler32_slice(bytes),
            Self::Crc32 => {
                let mut crc = flate2::Crc::new();
                crc.update(bytes);
                crc.sum()
            }
            Self::Crc32c => crc32c(bytes),
            Self::Fletcher32 => fletcher32(bytes),
            Self::Jenkins => jenkins_lookup3(bytes),
        }
    }
}

fn crc32c(bytes: &[u8]) -> u32 {
    static TABLE: LazyLock<[u32; 256]> = LazyLock::new(|| {
        std::array::from_fn(|byte| (0..8).fold(byte as u32, |crc, _| (crc >> 1) ^ ((crc & 1) * 0x82f6_3b78)))
    });
    let table = &*TABLE;
    !bytes.iter().fold(!0, |crc, &byte| (crc >> 8) ^ table[usize::from(crc as u8 ^ byte)])
}
