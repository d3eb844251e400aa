//! From a file's bytes to the samples that slabs promise.

use mixgraph_volume::{SampleType, Voxels};

use crate::error::{Result, unread_type};

/// How a store's bytes stand for values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Encoding {
    /// With `half`, `U16`.
    pub stored: SampleType,
    pub big_endian: bool,
    /// Whether the 16 bits are a floating-point number.
    pub half: bool,
    /// Whether the file holds these integers with their top bit flipped, which is how programs fit signed values
    /// into an unsigned type, and the reverse.
    pub biased: bool,
    /// A value is the stored one times the first number plus the second.
    pub rescale: Option<(f64, f64)>,
}

impl Encoding {
    pub fn new(stored: SampleType, big_endian: bool) -> Self {
        Self { stored, big_endian, half: false, biased: false, rescale: None }
    }

    pub fn native(stored: SampleType) -> Self {
        Self::new(stored, cfg!(target_endian = "big"))
    }

    pub fn half(big_endian: bool) -> Self {
        Self { half: true, ..Self::new(SampleType::U16, big_endian) }
    }

    /// From NumPy's kind letter and a width in bytes.
    pub fn of_kind(kind: char, bytes: u64, big_endian: bool) -> Option<Self> {
        use SampleType::*;
        let stored = match (kind, bytes) {
            ('b', 1) => Bool,
            ('u', 1) => U8,
            ('i', 1) => I8,
            ('u', 2) => U16,
            ('i', 2) => I16,
            ('u', 4) => U32,
            ('i', 4) => I32,
            ('u', 8) => U64,
            ('i', 8) => I64,
            ('f', 2) => return Some(Self::half(big_endian)),
            ('f', 4) => F32,
            ('f', 8) => F64,
            _ => return None,
        };
        Some(Self::new(stored, big_endian))
    }

    /// From a NumPy type string such as `<u4`.
    pub fn of_numpy(text: &str) -> Result<Self> {
        let mut rest = text.trim_start_matches(['<', '>', '|', '=']).chars();
        rest.next()
            .and_then(|kind| Self::of_kind(kind, rest.as_str().parse().ok()?, text.starts_with('>')))
            .ok_or_else(|| unread_type(format_args!("the sample type {text:?}")))
    }

    /// Bytes per stored sample.
    pub fn bytes(self) -> usize {
        self.stored.bytes()
    }

    /// The type of the labels that [`decode`](Self::decode) leaves.
    pub fn sample_type(self) -> SampleType {
        match self {
            Self { rescale: Some(_), .. } => SampleType::F64,
            Self { half: true, .. } => SampleType::F32,
            _ => self.stored,
        }
    }

    /// The number that one stored sample stands for, before any bias or rescaling.
    pub fn value(self, bits: u64) -> f64 {
        if self.half { half_to_single(bits as u16).into() } else { value(self.stored, bits) }
    }

    /// Turns stored samples into native ones of [`sample_type`](Self::sample_type).
    pub fn decode(self, voxels: &mut Voxels) {
        if self.big_endian != cfg!(target_endian = "big") {
            match voxels {
                Voxels::Bits16(samples) => samples.iter_mut().for_each(|bits| *bits = bits.swap_bytes()),
                Voxels::Bits32(samples) => samples.iter_mut().for_each(|bits| *bits = bits.swap_bytes()),
                Voxels::Bits64(samples) => samples.iter_mut().for_each(|bits| *bits = bits.swap_bytes()),
                _ => {}
            }
        }
        let mut stored = self.stored;
        match voxels {
            Voxels::Bits16(samples) if self.half => {
                *voxels =
                    Voxels::Bits32(samples.iter().map(|&bits| half_to_single(bits).to_bits()).collect());
                stored = SampleType::F32;
            }
            Voxels::Bits8(samples) if stored == SampleType::Bool => {
                samples.iter_mut().for_each(|bits| *bits = (*bits).min(1));
            }
            Voxels::Bits8(samples) if self.biased => samples.iter_mut().for_each(|bits| *bits ^= 1 << 7),
            Voxels::Bits16(samples) if self.biased => samples.iter_mut().for_each(|bits| *bits ^= 1 << 15),
            _ => {}
        }
        if let Some((slope, intercept)) = self.rescale {
            let scale = |bits: u64| (value(stored, bits) * slope + intercept).to_bits();
            *voxels = Voxels::Bits64(match voxels {
                Voxels::Bits8(samples) => samples.iter().map(|&bits| scale(bits.into())).collect(),
                Voxels::Bits16(samples) => samples.iter().map(|&bits| scale(bits.into())).collect(),
                Voxels::Bits32(samples) => samples.iter().map(|&bits| scale(bits.into())).collect(),
                Voxels::Bits64(samples) => samples.iter().map(|&bits| scale(bits)).collect(),
                Voxels::Fractions { .. } => return,
            });
        }
    }
}

/// The number that a sample's bits stand for.
#[inline]
pub(super) fn value(sample_type: SampleType, bits: u64) -> f64 {
    match sample_type {
        SampleType::F32 => f32::from_bits(bits as u32).into(),
        SampleType::F64 => f64::from_bits(bits),
        SampleType::I8 | SampleType::I16 | SampleType::I32 | SampleType::I64 => {
            sample_type.id_from_bits(bits).0 as i64 as f64
        }
        _ => bits as f64,
    }
}

fn half_to_single(bits: u16) -> f32 {
    let (exponent, fraction) = (i32::from(bits >> 10 & 31), f32::from(bits & 1023));
    let magnitude = match exponent {
        0 => fraction * 2f32.powi(-24),
        31 if fraction == 0.0 => f32::INFINITY,
        31 => f32::NAN,
        _ => (1024.0 + fraction) * 2f32.powi(exponent - 25),
    };
    if bits >> 15 == 1 { -magnitude } else { magnitude }
}
