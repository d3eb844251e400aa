//! Boxes of cells inside a level.

use std::array;

use crate::VoxelBox;

/// The cells from `start` up to, but without, `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Block {
    pub start: [u64; 3],
    pub end: [u64; 3],
}

impl Block {
    /// All of a grid of `size` cells.
    pub fn whole(size: [u64; 3]) -> Self {
        Self { start: [0; 3], end: size }
    }

    /// What `cell` covers in a grid that is `levels` finer.
    pub fn below(cell: [u64; 3], levels: u32) -> Self {
        Self { start: cell.map(|index| index << levels), end: cell.map(|index| (index + 1) << levels) }
    }

    /// The cells that it touches in a grid that is `levels` coarser.
    pub fn coarser(&self, levels: u32) -> Self {
        Self {
            start: self.start.map(|index| index >> levels),
            end: self.end.map(|index| (index + (1 << levels) - 1) >> levels),
        }
    }

    /// The cells that it shares with a block that it overlaps.
    pub fn within(&self, other: &Self) -> Self {
        Self {
            start: array::from_fn(|axis| self.start[axis].max(other.start[axis])),
            end: array::from_fn(|axis| self.end[axis].min(other.end[axis])),
        }
    }

    /// The block and `margin` more cells on both sides, but none below 0.
    pub fn grown(&self, margin: [usize; 3]) -> Self {
        Self {
            start: array::from_fn(|axis| self.start[axis].saturating_sub(margin[axis] as u64)),
            end: array::from_fn(|axis| self.end[axis] + margin[axis] as u64),
        }
    }

    /// The same cells, counted from an `origin` that is not beyond its start.
    pub fn relative_to(&self, origin: [u64; 3]) -> Self {
        let [start, end] =
            [self.start, self.end].map(|corner| array::from_fn(|axis| corner[axis] - origin[axis]));
        Self { start, end }
    }

    pub fn size(&self) -> [u64; 3] {
        array::from_fn(|axis| self.end[axis] - self.start[axis])
    }

    pub fn count(&self) -> u64 {
        self.size().iter().product()
    }

    /// The first cell of each of its rows along x.
    pub fn row_starts(&self) -> Self {
        Self { end: [self.start[0] + 1, self.end[1], self.end[2]], ..*self }
    }

    /// Visits its cells, x fastest.
    #[inline]
    pub fn for_each(&self, mut visit: impl FnMut([u64; 3])) {
        for z in self.start[2]..self.end[2] {
            for y in self.start[1]..self.end[1] {
                for x in self.start[0]..self.end[0] {
                    visit([x, y, z]);
                }
            }
        }
    }

    /// The cell that [`for_each`](Self::for_each) visits after `index` others.
    pub fn cell(&self, index: u64) -> [u64; 3] {
        let [width, height, _] = self.size();
        let offset = [index % width, index / width % height, index / width / height];
        array::from_fn(|axis| self.start[axis] + offset[axis])
    }

    /// Its cells in a brick that it touches, with cell `x + 4y + 16z` at that bit.
    #[inline]
    pub fn mask(&self, brick: [u64; 3]) -> u64 {
        /// By axis, the cells whose coordinate is below 0, 1, 2, 3 and 4.
        const BELOW: [[u64; 5]; 3] = [
            [0, 0x1111_1111_1111_1111, 0x3333_3333_3333_3333, 0x7777_7777_7777_7777, u64::MAX],
            [0, 0x000f_000f_000f_000f, 0x00ff_00ff_00ff_00ff, 0x0fff_0fff_0fff_0fff, u64::MAX],
            [0, 0xffff, 0xffff_ffff, 0xffff_ffff_ffff, u64::MAX],
        ];
        (0..3).fold(u64::MAX, |mask, axis| {
            let below = |index: u64| BELOW[axis][index.saturating_sub(4 * brick[axis]).min(4) as usize];
            mask & below(self.end[axis]) & !below(self.start[axis])
        })
    }
}

impl From<Block> for VoxelBox {
    fn from(block: Block) -> Self {
        Self { start: block.start.map(|index| index as i64), end: block.end.map(|index| index as i64) }
    }
}
