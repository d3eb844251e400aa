//! Segment ids, and the sample types that files store them in.

use std::{fmt, num::ParseIntError, str::FromStr};

/// A segment's id: any value of an 8 to 64 bit integer, signed or not. None is reserved.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SegmentId(pub i128);

impl fmt::Display for SegmentId {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl FromStr for SegmentId {
    type Err = ParseIntError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse().map(Self)
    }
}

/// How a file stores one label. It is kept so that an export returns the same bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum SampleType {
    Bool,
    U8,
    I8,
    U16,
    I16,
    U32,
    I32,
    U64,
    I64,
    F32,
    F64,
}

impl SampleType {
    /// Bytes per sample.
    pub fn bytes(self) -> usize {
        match self {
            Self::Bool | Self::U8 | Self::I8 => 1,
            Self::U16 | Self::I16 => 2,
            Self::U32 | Self::I32 | Self::F32 => 4,
            Self::U64 | Self::I64 | Self::F64 => 8,
        }
    }

    /// The id that a sample's zero-extended bits stand for. Floats must hold whole numbers.
    pub fn id_from_bits(self, bits: u64) -> SegmentId {
        SegmentId(match self {
            Self::Bool | Self::U8 | Self::U16 | Self::U32 | Self::U64 => bits.into(),
            Self::I8 => (bits as i8).into(),
            Self::I16 => (bits as i16).into(),
            Self::I32 => (bits as i32).into(),
            Self::I64 => (bits as i64).into(),
            Self::F32 => f32::from_bits(bits as u32) as i128,
            Self::F64 => f64::from_bits(bits) as i128,
        })
    }

    /// The inverse of [`id_from_bits`](Self::id_from_bits), for ids that this type can hold.
    pub fn bits_from_id(self, id: SegmentId) -> u64 {
        match self {
            Self::Bool => (id.0 != 0).into(),
            Self::F32 => (id.0 as f32).to_bits().into(),
            Self::F64 => (id.0 as f64).to_bits(),
            _ => id.0 as u64 & (u64::MAX >> (64 - 8 * self.bytes())),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn extreme_ids_survive_their_sample_type() {
        for (sample, bits, id) in [
            (SampleType::I8, 0x80, -128),
            (SampleType::I32, 0xffff_ffff, -1),
            (SampleType::U64, u64::MAX, 18_446_744_073_709_551_615),
            (SampleType::I64, 1 << 63, -9_223_372_036_854_775_808),
            (SampleType::F32, 0xc040_0000, -3),
        ] {
            assert_eq!(sample.id_from_bits(bits), SegmentId(id));
            assert_eq!(sample.bits_from_id(SegmentId(id)), bits);
        }
    }
}
