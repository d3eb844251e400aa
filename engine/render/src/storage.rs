//! Device memory that shaders read through a binding or by its address.

use glam::UVec2;
use mixgraph_shaders::Access;
use mixgraph_vulkan::{Binding, Buffer, Device, Location, Texels, Words};

use crate::Result;

/// What a dispatch is given, by the names in the GLSL.
pub(crate) type Bindings<'a> = Vec<(&'static str, Binding<'a>)>;

/// How the shaders reach a graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    /// All by bindings.
    Bindings,
    /// The palette pass by bindings, and whatever reads the levels by addresses.
    LevelsByAddress,
    /// All by addresses.
    Addresses,
}

impl Reach {
    pub(crate) fn levels(self) -> Access {
        if self == Self::Bindings { Access::Bindings } else { Access::Addresses }
    }

    pub(crate) fn palette_pass(self) -> Access {
        if self == Self::Addresses { Access::Addresses } else { Access::Bindings }
    }
}

pub(crate) struct Storage {
    pub(crate) buffer: Buffer,
    texels: Option<Texels>,
}

impl Storage {
    /// With [`Access::Bindings`] it can be reached either way.
    pub(crate) fn new(device: &Device, access: Access, name: &str, count: u64, words: Words) -> Result<Self> {
        let buffer = Buffer::new(device, name, count * words.bytes(), Location::Device)?;
        let texels = (access == Access::Bindings).then(|| buffer.texels(words)).transpose()?;
        Ok(Self { buffer, texels })
    }

    /// What `bits.glsl` calls `where`, for the word at `offset`.
    pub(crate) fn place(&self, access: Access, offset: u64) -> UVec2 {
        let place = match access {
            Access::Bindings => offset,
            Access::Addresses => self.buffer.address() + 4 * offset,
        };
        UVec2::new(place as u32, (place >> 32) as u32)
    }

    pub(crate) fn binding(&self) -> Binding<'_> {
        self.texels.as_ref().map_or(Binding::Address(&self.buffer), Binding::Texels)
    }
}
