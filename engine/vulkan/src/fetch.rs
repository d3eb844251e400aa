//! How wide the shaders' addresses of bits are.

use std::{fmt, str::FromStr};

use crate::Adapter;

/// How shaders address the bits of a packed voxel. The picture is the same either way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Fetch {
    /// 64 bits on a GPU that has them, and otherwise 32.
    #[default]
    Auto,
    /// One 64 bit number for the bit. The device must have `shaderInt64`.
    Bits64,
    /// One 32 bit number for the word, and one for the bit.
    Bits32,
}

impl Fetch {
    /// What it comes to on a device.
    pub(crate) fn on(self, adapter: &Adapter) -> Self {
        match self {
            Self::Auto if adapter.has_int64 && !adapter.workarounds().prefers_32_bits => Self::Bits64,
            Self::Auto => Self::Bits32,
            chosen => chosen,
        }
    }
}

impl fmt::Display for Fetch {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Auto => "auto",
            Self::Bits64 => "64",
            Self::Bits32 => "32",
        })
    }
}

impl FromStr for Fetch {
    type Err = &'static str;

    /// Reads `auto`, `64` or `32`.
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let mut all = [Self::Auto, Self::Bits64, Self::Bits32].into_iter();
        all.find(|fetch| fetch.to_string() == text).ok_or("use auto, 64 or 32")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gpu_fetches_by_64_bits_if_it_can() {
        let real = crate::adapters().unwrap().remove(0);
        let automatic = |kind, has_int64| Fetch::Auto.on(&Adapter { kind, has_int64, ..real.clone() });
        assert_eq!(automatic("discrete GPU", true), Fetch::Bits64);
        assert_eq!(automatic("integrated GPU", false), Fetch::Bits32);
        assert_eq!(automatic("CPU", true), Fetch::Bits32);
    }
}
