//! Bricks as tables and indices, and reading the cells of a packed level.

use wide::u8x16;

use crate::{BRICK_EDGE, Layout, NodeId, PackedLevel, bits, grid};

/// The cells of a brick.
pub(crate) const CELLS: usize = 64;

/// A decoded brick: a table of nodes, and an index into it for each cell `x + 4y + 16z`.
///
/// Cells that stick out of the level repeat a node of the brick.
#[derive(Clone, Debug)]
pub(crate) struct Brick {
    length: usize,
    table: [NodeId; CELLS],
    indices: [u8; CELLS],
}

impl Default for Brick {
    fn default() -> Self {
        Self { length: 1, table: [NodeId(0); CELLS], indices: [0; CELLS] }
    }
}

impl Brick {
    /// The brick's nodes.
    #[inline]
    pub fn table(&self) -> &[NodeId] {
        &self.table[..self.length]
    }

    /// Each cell's place in the table.
    #[inline]
    pub fn indices(&self) -> &[u8; 64] {
        &self.indices
    }

    /// The node of cell `x + 4y + 16z`.
    #[inline]
    pub fn node(&self, cell: usize) -> NodeId {
        self.table[usize::from(self.indices[cell]) % CELLS]
    }

    /// Bit `x + 4y + 16z` is set for the cells that use this entry of the table.
    #[inline(always)]
    pub fn cells_of(&self, entry: usize) -> u64 {
        mask_of(&self.indices, entry as u8)
    }
}

/// Where a brick's cells are to be found.
pub(crate) enum Header {
    Uniform(NodeId),
    /// The width of the indices, and the word at which they start.
    Payload {
        width: u32,
        offset: usize,
    },
}

impl PackedLevel {
    /// Bricks along x, y and z, in either layout.
    #[inline]
    pub(crate) fn brick_grid(&self) -> [u32; 3] {
        grid::blocks(self.size, BRICK_EDGE)
    }

    /// The node of one cell.
    ///
    /// # Panics
    /// If the cell is outside the level.
    #[inline]
    pub fn node_at(&self, cell: [u32; 3]) -> NodeId {
        assert!(grid::contains(self.size, cell), "the cell is outside the level");
        if self.layout == Layout::Flat {
            return self.entry(0, grid::index(self.size, cell));
        }
        match self.header(cell.map(|coordinate| coordinate / BRICK_EDGE)) {
            Header::Uniform(node) => node,
            Header::Payload { width, offset } => {
                self.payload_node(width, offset, cell_index(cell.map(|coordinate| coordinate % BRICK_EDGE)))
            }
        }
    }

    /// Decodes the brick at `position` of the [`brick_grid`](Self::brick_grid), in either layout.
    ///
    /// # Panics
    /// If there is no such brick.
    #[inline(always)]
    pub(crate) fn read_brick(&self, position: [u32; 3], brick: &mut Brick) {
        assert!(grid::contains(self.brick_grid(), position), "the brick is outside the level");
        if self.layout == Layout::Flat {
            return self.read_flat_brick(position, brick);
        }
        match self.header(position) {
            Header::Uniform(node) => (brick.length, brick.table[0], brick.indices) = (1, node, [0; CELLS]),
            Header::Payload { width, offset } => {
                brick.indices = unpack_indices(&self.words[offset..], width);
                brick.length = table_length(&brick.indices);
                for (index, node) in brick.table[..brick.length].iter_mut().enumerate() {
                    *node = self.entry(offset + index_words(width), index);
                }
            }
        }
    }

    #[inline(never)]
    fn read_flat_brick(&self, position: [u32; 3], brick: &mut Brick) {
        let [width, height, depth] = grid::extent(self.size, position, BRICK_EDGE);
        let mut cells = [self.node_at(grid::within(position, BRICK_EDGE, [0; 3])).0; CELLS];
        for row in grid::positions([1, height, depth]) {
            let first = grid::index(self.size, grid::within(position, BRICK_EDGE, row));
            for (x, cell) in cells[cell_index(row)..][..width as usize].iter_mut().enumerate() {
                *cell = self.entry(0, first + x).0;
            }
        }
        brick.length = 0;
        brick.indices = tabulate(&cells, |node| {
            brick.table[brick.length] = NodeId(node);
            brick.length += 1;
        });
    }

    /// Calls `visit` with the nodes of `length` cells along x, from `start` on.
    #[inline]
    pub(crate) fn read_row(&self, start: [u32; 3], length: u32, mut visit: impl FnMut(NodeId)) {
        if self.layout == Layout::Flat {
            let first = grid::index(self.size, start);
            return (first..first + length as usize).for_each(|cell| visit(self.entry(0, cell)));
        }
        let [mut x, y, z] = start;
        let (end, row) = (x + length, cell_index([0, y % BRICK_EDGE, z % BRICK_EDGE]));
        while x < end {
            let next = (x + 1).next_multiple_of(BRICK_EDGE).min(end);
            match self.header([x, y, z].map(|coordinate| coordinate / BRICK_EDGE)) {
                Header::Uniform(node) => (x..next).for_each(|_| visit(node)),
                Header::Payload { width, offset } => {
                    (x..next).for_each(|x| {
                        visit(self.payload_node(width, offset, row + (x % BRICK_EDGE) as usize))
                    });
                }
            }
            x = next;
        }
    }

    #[inline]
    pub(crate) fn header(&self, position: [u32; 3]) -> Header {
        let word = self.words[grid::index(self.brick_grid(), position)];
        match word & 15 {
            0 => Header::Uniform(NodeId(word >> 4)),
            width => Header::Payload { width, offset: (word as usize >> 4) << self.offset_shift },
        }
    }

    /// Entry `index` of the table that starts at word `table`.
    #[inline]
    pub(crate) fn entry(&self, table: usize, index: usize) -> NodeId {
        let address = 32 * table as u64 + index as u64 * u64::from(self.node_bits);
        NodeId(self.first_node.0 + bits::read(&self.words, address, self.node_bits))
    }

    #[inline]
    fn payload_node(&self, width: u32, offset: usize, cell: usize) -> NodeId {
        let index = bits::read(&self.words, 32 * offset as u64 + cell as u64 * u64::from(width), width);
        self.entry(offset + index_words(width), index as usize)
    }
}

#[inline]
pub(crate) fn cell_index([x, y, z]: [u32; 3]) -> usize {
    (x + 4 * y + 16 * z) as usize
}

/// The cells of a brick that lie within `extent`, one bit each.
#[inline]
pub(crate) fn cells_within([width, height, depth]: [u32; 3]) -> u64 {
    let plane = ((1 << width) - 1) * (0x1111 >> (16 - 4 * height));
    plane * (0x0001_0001_0001_0001 >> (64 - 16 * depth))
}

/// The width of the indices into a table of `length` entries.
#[inline]
pub(crate) fn index_width(length: u8, aligned: bool) -> u32 {
    let width = bits::width_of(u32::from(length) - 1);
    if aligned && width > 2 { width.next_power_of_two() } else { width }
}

#[inline]
pub(crate) fn index_words(width: u32) -> usize {
    2 * width as usize
}

#[inline(always)]
pub(crate) fn table_length(indices: &[u8; CELLS]) -> usize {
    usize::from(indices.iter().fold(0, |largest, &index| largest.max(index))) + 1
}

/// Hands each distinct value to `entry` in order of appearance, and returns each cell's rank in that order.
#[inline(always)]
pub(crate) fn tabulate<T: Copy + Eq>(cells: &[T; CELLS], mut entry: impl FnMut(T)) -> [u8; CELLS] {
    const SEEN: u8 = 0x80;
    let (mut indices, mut left, mut rank) = ([0; CELLS], u64::MAX, 0);
    while left != 0 {
        let value = cells[left.trailing_zeros() as usize];
        for cell in 0..CELLS {
            indices[cell] |= if cells[cell] == value { rank | SEEN } else { 0 };
        }
        left = mask_of(&indices, 0);
        entry(value);
        rank += 1;
    }
    indices.iter_mut().for_each(|index| *index &= !SEEN);
    indices
}

/// One bit for each byte that equals `value`.
#[inline(always)]
fn mask_of(bytes: &[u8; CELLS], value: u8) -> u64 {
    let mut mask = 0;
    for (group, &bytes) in bytes.as_chunks::<16>().0.iter().enumerate() {
        mask |= u64::from(u8x16::from_array(bytes).simd_eq(u8x16::splat(value)).to_bitmask()) << (16 * group);
    }
    mask
}

/// The masks of the fields as eight indices of `width` bits are pushed together in pairs, fours and eights.
#[inline]
fn field_masks(width: u32) -> [u64; 3] {
    let ones = |count: u32| (1u64 << (count * width)) - 1;
    [ones(1) * 0x0001_0001_0001_0001, ones(2) * 0x0000_0001_0000_0001, ones(4)]
}

/// Appends the indices, `width` bits each.
#[inline(always)]
pub(crate) fn pack_indices(indices: &[u8; CELLS], width: u32, words: &mut Vec<u32>) {
    if width == 1 {
        let mask = mask_of(indices, 1);
        return words.extend([mask as u32, (mask >> 32) as u32]);
    }
    let [ones, twos, fours] = field_masks(width);
    let mut bytes = [0; CELLS];
    for (group, &eight) in indices.as_chunks::<8>().0.iter().enumerate() {
        let mut fields = u64::from_le_bytes(eight);
        fields = fields & ones | (fields >> 8 & ones) << width;
        fields = fields & twos | (fields >> 16 & twos) << (2 * width);
        fields = fields & fours | (fields >> 32) << (4 * width);
        bytes[group * width as usize..][..8].copy_from_slice(&fields.to_le_bytes());
    }
    words.extend(bytes.as_chunks::<4>().0[..index_words(width)].iter().map(|&word| u32::from_le_bytes(word)));
}

/// The inverse of [`pack_indices`]. Two more words must follow the indices.
#[inline(always)]
pub(crate) fn unpack_indices(words: &[u32], width: u32) -> [u8; CELLS] {
    let [ones, twos, fours] = field_masks(width);
    let bytes: &[u8] = bytemuck::cast_slice(&words[..index_words(width) + bits::SPARE_WORDS]);
    let mut groups = [0u64; 8];
    for (group, fields) in groups.iter_mut().enumerate() {
        *fields = bytemuck::pod_read_unaligned(&bytes[group * width as usize..][..8]);
    }
    for fields in &mut groups {
        *fields = *fields & fours | (*fields >> (4 * width) & fours) << 32;
        *fields = *fields & twos | (*fields >> (2 * width) & twos) << 16;
        *fields = *fields & ones | (*fields >> width & ones) << 8;
    }
    bytemuck::cast(groups)
}

#[cfg(target_endian = "big")]
compile_error!("packed words are read as little-endian bytes");

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn indices_of_every_width_pack_like_any_other_fields() {
        let mut random = fastrand::Rng::with_seed(2);
        for width in 1..=8 {
            let indices: [u8; CELLS] = std::array::from_fn(|_| random.u32(..1 << width) as u8);
            let mut expected = bits::allocate(index_words(width)).unwrap();
            bits::write(&mut expected, indices.map(|index| (index.into(), width)));
            let mut words = Vec::new();
            pack_indices(&indices, width, &mut words);
            assert_eq!(words, expected[..index_words(width)]);
            words.extend([u32::MAX; 2]);
            assert_eq!(unpack_indices(&words, width), indices);
        }
    }
}
