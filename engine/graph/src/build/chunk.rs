//! A chunk of one level of the histogram mipmap: the unit in which mixtures are found and factored.

use mixgraph_volume::SegmentId;

use super::{
    Coarsen,
    mixtures::{MixtureList, MixtureSet, Part, hash},
};
use crate::{
    BRICK_EDGE, Level,
    brick::{CELLS, cells_within},
    grid,
    pack::Patch,
};

/// Bricks along each edge of a chunk. Its cells, and so its mixtures, can be numbered in 16 bits.
pub(super) const CHUNK_BRICKS: u32 = 8;

#[derive(Clone, Copy)]
enum Cells {
    /// The number of the brick's only mixture.
    Uniform(u16),
    /// A place in [`Chunk::mixed`].
    Mixed(u16),
}

/// Up to 32³ cells, as numbers of the chunk's own distinct mixtures.
pub(crate) struct Chunk {
    /// Its place in the level's grid of chunks.
    position: [u32; 3],
    /// Its bricks along each axis.
    size: [u32; 3],
    pub mixtures: MixtureList,
    bricks: Vec<Cells>,
    mixed: Vec<[u16; CELLS]>,
}

impl Chunk {
    /// Has `fill` number the cells of each brick, as far as they lie within the level.
    #[inline]
    pub(super) fn new(
        level_size: [u32; 3],
        position: [u32; 3],
        numbers: &mut Numbers,
        mut fill: impl FnMut([u32; 3], &mut Numbers, &mut [u16; CELLS]),
    ) -> Self {
        numbers.clear();
        let size = grid::extent(grid::blocks(level_size, BRICK_EDGE), position, CHUNK_BRICKS);
        let (mut bricks, mut mixed) =
            (Vec::with_capacity(grid::count(size)), Vec::with_capacity(grid::count(size)));
        for brick in grid::positions(size).map(|offset| grid::within(position, CHUNK_BRICKS, offset)) {
            let mut cells = [0; CELLS];
            fill(brick, numbers, &mut cells);
            let mut outside = !cells_within(grid::extent(level_size, brick, BRICK_EDGE));
            while outside != 0 {
                cells[outside.trailing_zeros() as usize] = cells[0];
                outside &= outside - 1;
            }
            if cells.iter().fold(true, |uniform, &cell| uniform & (cell == cells[0])) {
                bricks.push(Cells::Uniform(cells[0]));
            } else {
                bricks.push(Cells::Mixed(mixed.len() as u16));
                mixed.push(cells);
            }
        }
        mixed.shrink_to_fit();
        Self { position, size, mixtures: numbers.set.list().clone(), bricks, mixed }
    }

    /// Where its bricks lie in the level.
    pub fn brick_positions(&self) -> impl Iterator<Item = [u32; 3]> {
        grid::positions(self.size).map(|offset| grid::within(self.position, CHUNK_BRICKS, offset))
    }

    /// The mixture numbers of one of its bricks.
    #[inline]
    pub fn cells(&self, brick: usize) -> [u16; CELLS] {
        match self.bricks[brick] {
            Cells::Uniform(number) => [number; CELLS],
            Cells::Mixed(place) => self.mixed[usize::from(place)],
        }
    }

    /// Like [`cells`](Self::cells), by the brick's position in the level.
    #[inline]
    pub(super) fn cells_at(&self, brick: [u32; 3]) -> [u16; CELLS] {
        self.cells(grid::index(self.size, brick.map(|coordinate| coordinate % CHUNK_BRICKS)))
    }

    /// Its bricks, with each mixture replaced by its node.
    #[inline(always)]
    pub(super) fn to_patch(&self, level_size: [u32; 3], nodes: &[u32], aligned: bool) -> Patch {
        let mut patch = Patch::default();
        let rows =
            grid::positions([1, self.size[1], self.size[2]]).zip(self.bricks.chunks(self.size[0] as usize));
        for (offset, row) in rows {
            for &brick in row {
                match brick {
                    Cells::Uniform(number) => patch.run.push_uniform(nodes[usize::from(number)]),
                    Cells::Mixed(place) => {
                        let mut cells = [0; CELLS];
                        for (cell, &number) in cells.iter_mut().zip(&self.mixed[usize::from(place)]) {
                            *cell = nodes[usize::from(number)];
                        }
                        patch.run.push(&cells, aligned, |node| node);
                    }
                }
            }
            let first = grid::within(self.position, CHUNK_BRICKS, offset);
            patch.end_row(grid::index(grid::blocks(level_size, BRICK_EDGE), first));
        }
        patch
    }
}

/// The slots of [`Numbers::recent`].
const RECENT: usize = 2048;

/// Numbers the mixtures of the chunk that is being made.
pub(super) struct Numbers<'a> {
    set: MixtureSet,
    /// Recent results of [`small`](Self::small), by the hash of their key. No key is 0.
    recent: Box<[(u64, u16); RECENT]>,
    coarsen: Option<(Coarsen<'a>, Level, &'a [SegmentId])>,
    coarsened: Vec<Part>,
}

impl<'a> Numbers<'a> {
    pub fn new(coarsen: Option<(Coarsen<'a>, Level, &'a [SegmentId])>) -> Self {
        Self { set: MixtureSet::default(), recent: Box::new([(0, 0); _]), coarsen, coarsened: Vec::new() }
    }

    fn clear(&mut self) {
        self.set.clear();
        self.recent.fill((0, 0));
    }

    #[inline]
    pub fn of(&mut self, parts: &[Part]) -> u16 {
        let Some((coarsen, level, segments)) = self.coarsen.filter(|_| parts.len() > 1) else {
            return self.set.intern(parts) as u16;
        };
        parts.clone_into(&mut self.coarsened);
        coarsen(level, segments, &mut self.coarsened);
        Part::normalize(&mut self.coarsened);
        self.set.intern(&self.coarsened) as u16
    }

    /// A faster way for two ascending sources with fewer than 256 voxels each. One of them may have none.
    #[inline(always)]
    pub fn small(&mut self, sources: [u32; 2], amounts: [u32; 2]) -> u16 {
        let key = u64::from(sources[0] << 8 | amounts[0]) << 32 | u64::from(sources[1] << 8 | amounts[1]);
        let slot = hash(0, key) as usize % RECENT;
        if self.recent[slot].0 != key {
            self.recent[slot] = (key, self.of_pair(sources, amounts));
        }
        self.recent[slot].1
    }

    #[inline(never)]
    fn of_pair(&mut self, sources: [u32; 2], amounts: [u32; 2]) -> u16 {
        let parts = [0, 1].map(|side| Part { source: sources[side], amount: amounts[side].into() });
        self.of(&parts[usize::from(amounts[0] == 0)..2 - usize::from(amounts[1] == 0)])
    }
}
