//! The bit-packed levels and nodes, exactly as a device reads them.
//!
//! Bit address `a` is bit `a % 32` of word `a / 32`, and fields start at their least significant bit. Every
//! word array ends in two spare words, so that a field can be fetched with its successor words unchecked.
//!
//! A flat level is `node_bits` per cell, x fastest. A level of bricks is one header word per brick, x fastest, and
//! then the bricks' payloads. A header's low 4 bits are the index width. If that is 0, the upper 28 bits are the
//! [`NodeId`] of all the brick's cells. Otherwise they are the payload's word offset in the level, shifted right by
//! `offset_shift`. A payload is 64 indices (cell `x + 4y + 16z`), directly followed by the table of `node_bits` wide
//! entries that they index. A brick that sticks out of the level has valid indices there too.

/// Cells along each edge of a brick.
pub(crate) const BRICK_EDGE: u32 = 4;

/// A node of the graph. The sources come first, in ascending order of their segment ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub u32);

/// A level of the mipmap. A cell of level `l` covers up to `2^l` voxels along each axis.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Level(pub u32);

/// How a level stores its cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// The paper's: one fixed number of bits per cell.
    Flat,
    /// Bricks of 4³ cells, each with a small table of its nodes.
    Bricks,
}

/// One level's cells, each of which holds a node.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PackedLevel {
    /// Cells along x, y and z: the volume's size over `2^level`, rounded up.
    pub size: [u32; 3],
    /// How it stores its cells.
    pub layout: Layout,
    /// The width of an entry, 0 to 32.
    #[doc(hidden)]
    pub node_bits: u32,
    /// Added to every entry, to give a node's id.
    #[doc(hidden)]
    pub first_node: NodeId,
    /// Payloads start at multiples of `2^offset_shift` words. It is 0 up to a gibibyte.
    #[doc(hidden)]
    pub offset_shift: u32,
    /// Whether all widths are powers of two, so that no field straddles two words.
    #[doc(hidden)]
    pub aligned: bool,
    /// The bits.
    #[doc(hidden)]
    pub words: Vec<u32>,
}

/// One level of the schedule: consecutive nodes whose inputs all lie before `first_node`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stage {
    /// Its first node.
    pub first_node: NodeId,
    /// How many nodes it has.
    pub count: u32,
    /// The width of each of a record's two inputs, at most 28.
    pub input_bits: u32,
    /// The bit address of its first record.
    pub bit_offset: u64,
}

/// The interpolations. A record is input `a`, input `b` and a weight code; its value is `(1 - w) a + w b`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PackedNodes {
    /// The schedule, in order. The sources precede its first stage.
    pub stages: Vec<Stage>,
    /// The width of a weight code, 1 to 16.
    pub weight_bits: u32,
    /// The weight of each code. If this is empty, `w = code / 2^weight_bits`.
    pub codebook: Vec<f32>,
    /// The records.
    pub words: Vec<u32>,
}
