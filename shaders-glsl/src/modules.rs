//! The compiled shaders.

/// How a shader reaches levels, nodes and palettes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Access {
    /// Through texel buffer bindings, whose size the device limits.
    Bindings,
    /// Through buffer device addresses.
    Addresses,
}

/// Addresses and 64 bit integers are capabilities of a whole SPIR-V module, which some drivers and debuggers lack. So
/// each shader that reads a graph is compiled with and without either.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Build {
    /// How it reaches the graph.
    pub access: Access,
    /// Whether the address of a bit is one 64 bit number.
    pub int64: bool,
}

impl Build {
    /// All four. The first is the only build of the other shaders.
    pub const ALL: [Self; 4] = [
        Self { access: Access::Bindings, int64: false },
        Self { access: Access::Bindings, int64: true },
        Self { access: Access::Addresses, int64: false },
        Self { access: Access::Addresses, int64: true },
    ];
    const SUFFIXES: [&str; 4] = ["", "-64", "-addresses", "-addresses-64"];

    /// The macros that it is compiled with.
    pub fn defines(self) -> impl Iterator<Item = &'static str> {
        (self.access == Access::Addresses)
            .then_some("BY_ADDRESS")
            .into_iter()
            .chain(self.int64.then_some("INT64"))
    }
}

/// One build of a compute shader.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shader {
    program: Program,
    build: usize,
}

macro_rules! spirv {
    ($file:literal: $($suffix:literal)*) => { &[$(include_bytes!(concat!("../spirv/", $file, $suffix, ".spv"))),*] };
}

macro_rules! programs {
    (reading the graph { $($reader:ident => $reader_file:literal,)* } others { $($other:ident => $other_file:literal,)* }) => {
        /// A main file in `glsl/`, which says what it does.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[allow(missing_docs)]
        pub enum Program { $($reader,)* $($other,)* }

        impl Program {
            const ALL: &[Self] = &[$(Self::$reader,)* $(Self::$other,)*];

            /// Its file's name, without `.comp`.
            pub fn name(self) -> &'static str {
                match self { $(Self::$reader => $reader_file,)* $(Self::$other => $other_file,)* }
            }

            fn builds(self) -> &'static [&'static [u8]] {
                match self {
                    $(Self::$reader => spirv!($reader_file: "" "-64" "-addresses" "-addresses-64"),)*
                    $(Self::$other => spirv!($other_file: ""),)*
                }
            }
        }
    };
}

programs! {
    reading the graph {
        Palette => "palette",
        PagePalette => "page_palette",
        Occupancy => "occupancy",
        MaskSlots => "mask_slots",
        Masks => "masks",
        Opacity => "opacity",
        Haze => "haze",
        March => "march",
        Walk => "walk",
        Glaze => "glaze",
        Veil => "veil",
        StoredLight => "stored_light",
        Light => "light",
        Slice => "slice",
    }
    others {
        Neighbours => "neighbours",
        Distance => "distance",
        Tiles => "tiles",
        Choose => "choose",
        Outline => "outline",
    }
}

impl Shader {
    /// That build of `program`, or its only one.
    pub fn new(program: Program, build: Build) -> Self {
        let place = Build::ALL[..program.builds().len()].iter().position(|&other| other == build);
        Self { program, build: place.unwrap_or(0) }
    }

    /// Every build of every program.
    pub fn all() -> impl Iterator<Item = Self> {
        Program::ALL
            .iter()
            .flat_map(|&program| (0..program.builds().len()).map(move |build| Self { program, build }))
    }

    /// Its name, which is also its file's in `spirv/`.
    pub fn name(self) -> String {
        [self.program.name(), Build::SUFFIXES[self.build]].concat()
    }

    /// Its main file in `glsl/`.
    pub(crate) fn source_file(self) -> String {
        format!("{}.comp", self.program.name())
    }

    /// Which build it is.
    pub fn build(self) -> Build {
        Build::ALL[self.build]
    }

    /// Its checked-in SPIR-V.
    pub fn spirv(self) -> Vec<u32> {
        self.program.builds()[self.build].as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect()
    }
}
