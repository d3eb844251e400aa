//! The compiled shaders.

/// How a shader reaches levels, nodes and palettes. Reading by address is a capability of a whole SPIR-V module,
/// which some drivers and debuggers lack, so those shaders are compiled once for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Access {
    /// Through texel buffer bindings, whose size the device limits.
    Bindings,
    /// Through buffer device addresses.
    Addresses,
}

/// A compute shader.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shader {
    /// Interpolates one stage of a palette.
    Palette(Access),
    /// Finds the skip grid's cells that hold something visible.
    Occupancy(Access),
    /// Adds to each cell of the skip grid the children of the next ones.
    Neighbours,
    /// Spreads the skip grid's distances along one axis.
    Distance,
    /// Casts rays.
    March(Access),
    /// Draws a line around marked pixels.
    Outline,
}

macro_rules! modules {
    ($($shader:expr, $pattern:pat => $file:literal $suffix:literal,)*) => {
        impl Shader {
            /// Every shader.
            pub const ALL: &[Self] = &[$($shader),*];

            /// Its name, which is also its file's in `spirv/`.
            pub fn name(self) -> &'static str {
                match self { $($pattern => concat!($file, $suffix),)* }
            }

            /// Its main file in `glsl/`.
            pub fn source_file(self) -> &'static str {
                match self { $($pattern => concat!($file, ".comp"),)* }
            }

            /// Its checked-in SPIR-V.
            pub fn spirv(self) -> Vec<u32> {
                let bytes: &[u8] = match self { $($pattern => include_bytes!(concat!("../spirv/", $file, $suffix, ".spv")),)* };
                bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect()
            }
        }
    };
}

modules! {
    Self::Palette(Access::Bindings), Self::Palette(Access::Bindings) => "palette" "",
    Self::Palette(Access::Addresses), Self::Palette(Access::Addresses) => "palette" "-addresses",
    Self::Occupancy(Access::Bindings), Self::Occupancy(Access::Bindings) => "occupancy" "",
    Self::Occupancy(Access::Addresses), Self::Occupancy(Access::Addresses) => "occupancy" "-addresses",
    Self::Neighbours, Self::Neighbours => "neighbours" "",
    Self::Distance, Self::Distance => "distance" "",
    Self::March(Access::Bindings), Self::March(Access::Bindings) => "march" "",
    Self::March(Access::Addresses), Self::March(Access::Addresses) => "march" "-addresses",
    Self::Outline, Self::Outline => "outline" "",
}

impl Shader {
    /// The macro that it is compiled with.
    pub fn define(self) -> Option<&'static str> {
        use Access::Addresses;
        matches!(self, Self::Palette(Addresses) | Self::Occupancy(Addresses) | Self::March(Addresses))
            .then_some("BY_ADDRESS")
    }
}
