//! The mixtures of the two finest levels, straight from the packed voxels.

use super::{
    chunk::{CHUNK_BRICKS, Numbers},
    mixtures::Part,
};
use crate::{
    BRICK_EDGE, Brick, Layout, PackedLevel,
    brick::{CELLS, Header, cell_index, cells_within, index_words},
    grid::{self, OCTANTS},
    machine,
};

/// Makes levels 1 and 2 by counting bits, since a brick of voxels is eight cells of the one and one of the other.
pub(super) struct VoxelCounter<'a> {
    voxels: &'a PackedLevel,
    brick: Brick,
    /// The sources of the current brick in ascending order, each with its voxels as a mask.
    masks: [(u32, u64); CELLS],
}

impl<'a> VoxelCounter<'a> {
    pub fn new(voxels: &'a PackedLevel) -> Self {
        Self { voxels, brick: Brick::default(), masks: [(0, 0); CELLS] }
    }

    /// Numbers the cells of a brick of level 1.
    pub fn level_1(&mut self, position: [u32; 3], numbers: &mut Numbers, cells: &mut [u16; CELLS]) {
        machine::accelerated(
            #[inline(always)]
            || self.count_level_1(position, numbers, cells),
        );
    }

    /// Numbers the cells of a brick of level 2.
    pub fn level_2(&mut self, position: [u32; 3], numbers: &mut Numbers, cells: &mut [u16; CELLS]) {
        machine::accelerated(
            #[inline(always)]
            || self.count_level_2(position, numbers, cells),
        );
    }

    #[inline(always)]
    fn masks(&mut self, position: [u32; 3]) -> &[(u32, u64)] {
        let voxels = self.voxels;
        let inside = cells_within(grid::extent(voxels.size, position, BRICK_EDGE));
        let length = match (voxels.layout == Layout::Bricks).then(|| voxels.header(position)) {
            Some(Header::Uniform(source)) => {
                self.masks[0] = (source.0, inside);
                1
            }
            Some(Header::Payload { width: 1, offset }) => {
                let ones = u64::from(voxels.words[offset]) | u64::from(voxels.words[offset + 1]) << 32;
                let [first, second] = [0, 1].map(|index| voxels.entry(offset + index_words(1), index).0);
                let upper = if first < second { ones } else { !ones };
                self.masks[0] = (first.min(second), inside & !upper);
                self.masks[1] = (first.max(second), inside & upper);
                2
            }
            _ => {
                voxels.read_brick(position, &mut self.brick);
                let table = self.brick.table();
                for (entry, source) in table.iter().enumerate() {
                    let rank = table.iter().filter(|&other| other < source).count();
                    self.masks[rank] = (source.0, inside & self.brick.cells_of(entry));
                }
                table.len()
            }
        };
        &self.masks[..length]
    }

    /// At the start of each of a chunk's planes of bricks, fetches all the voxels under that plane, whose rows lie far
    /// apart. A brick of the chunk covers `scale` bricks of voxels along each axis.
    fn prefetch(&self, position: [u32; 3], scale: u32) {
        let (voxels, brick_grid) = (self.voxels, self.voxels.brick_grid());
        if voxels.layout == Layout::Flat || !(position[0] | position[1]).is_multiple_of(CHUNK_BRICKS) {
            return;
        }
        let start = position.map(|at| at * scale);
        let [width, height, depth] = [0, 1, 2]
            .map(|axis| (brick_grid[axis] - start[axis]).min([CHUNK_BRICKS, CHUNK_BRICKS, 1][axis] * scale));
        let rows = || {
            grid::positions([1, height, depth]).map(|row| {
                &voxels.words[grid::index(brick_grid, grid::within(start, 1, row))..][..width as usize]
            })
        };
        rows().for_each(machine::prefetch_all);
        for headers in rows() {
            let offsets = headers
                .iter()
                .filter(|&header| header & 15 != 0)
                .map(|&header| (header as usize >> 4) << voxels.offset_shift);
            if let Some((first, last)) = offsets.clone().next().zip(offsets.clone().next_back()) {
                machine::prefetch_all(&voxels.words[first..last + index_words(1) + 1]);
            }
        }
    }

    #[inline(always)]
    fn count_level_1(&mut self, position: [u32; 3], numbers: &mut Numbers, cells: &mut [u16; CELLS]) {
        self.prefetch(position, 2);
        let brick_grid = self.voxels.brick_grid();
        for corner in OCTANTS {
            let child = grid::within(position, 2, corner);
            if grid::contains(brick_grid, child) {
                for (octant, number) in OCTANTS.into_iter().zip(number_octants(self.masks(child), numbers)) {
                    cells[cell_index(grid::within(corner, 2, octant))] = number;
                }
            }
        }
    }

    #[inline(always)]
    fn count_level_2(&mut self, position: [u32; 3], numbers: &mut Numbers, cells: &mut [u16; CELLS]) {
        self.prefetch(position, 4);
        let mut parts = [Part::default(); CELLS];
        for cell in grid::positions(grid::extent(self.voxels.brick_grid(), position, BRICK_EDGE)) {
            cells[cell_index(cell)] = match *self.masks(grid::within(position, BRICK_EDGE, cell)) {
                [(source, mask)] => numbers.small([source, 0], [mask.count_ones(), 0]),
                ref masks => {
                    let mut length = 0;
                    for &(source, mask) in masks {
                        parts[length] = Part { source, amount: mask.count_ones().into() };
                        length += usize::from(mask != 0);
                    }
                    numbers.of(&parts[..length])
                }
            };
        }
    }
}

/// The mixtures of a brick's eight octants. One that lies outside the volume gets 0.
#[inline(always)]
fn number_octants(masks: &[(u32, u64)], numbers: &mut Numbers) -> [u16; 8] {
    let nibble = |counts: u32, octant: usize| counts >> (4 * octant) & 15;
    let mut result = [0; 8];
    match *masks {
        [(source, u64::MAX)] => result = [numbers.small([source, 0], [8, 0]); 8],
        [(first, lower), (second, upper)] if lower | upper == u64::MAX => {
            let counts = octant_counts(lower);
            for (octant, number) in result.iter_mut().enumerate() {
                *number =
                    numbers.small([first, second], [nibble(counts, octant), 8 - nibble(counts, octant)]);
            }
        }
        _ => {
            let (mut counts, mut parts) = ([0; CELLS], [Part::default(); 8]);
            // For each octant, one bit for each source in it.
            let mut present = [0u64; 8];
            for (entry, &(_, mask)) in masks.iter().enumerate() {
                counts[entry] = octant_counts(mask);
                for (octant, present) in present.iter_mut().enumerate() {
                    *present |= u64::from(nibble(counts[entry], octant) != 0) << entry;
                }
            }
            for (octant, (number, mut present)) in result.iter_mut().zip(present).enumerate() {
                let part = |entry: u32| (masks[entry as usize].0, nibble(counts[entry as usize], octant));
                *number = match present.count_ones() as usize {
                    0 => 0,
                    length @ (1 | 2) => {
                        let (first, last) = (part(present.trailing_zeros()), part(present.ilog2()));
                        numbers.small([first.0, last.0], [first.1, last.1 * (length as u32 - 1)])
                    }
                    length => {
                        for target in &mut parts[..length] {
                            let (source, amount) = part(present.trailing_zeros());
                            *target = Part { source, amount: amount.into() };
                            present &= present - 1;
                        }
                        numbers.of(&parts[..length])
                    }
                };
            }
        }
    }
    result
}

/// The set bits in each octant of a brick's mask, as eight nibbles in the order of [`OCTANTS`].
#[inline(always)]
fn octant_counts(mask: u64) -> u32 {
    let along_x = (mask & 0x5555_5555_5555_5555) + (mask >> 1 & 0x5555_5555_5555_5555);
    let along_y = |pairs: u64| (pairs & 0x0303_0303_0303_0303) + (pairs >> 4 & 0x0303_0303_0303_0303);
    let slices = along_y(along_x) | along_y(along_x >> 2) << 4;
    let along_z = slices + (slices >> 16);
    (along_z & 0xffff | along_z >> 16 & 0xffff_0000) as u32
}
