//! The histogram mipmap: how much of each segment every cell of every level covers.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use mixgraph_volume::{Progress, SegmentId};
use rayon::prelude::*;

use super::{
    Coarsen,
    chunk::{CHUNK_BRICKS, Chunk, Numbers},
    mixtures::{MixtureList, Part},
    scan::PackedVoxels,
};
use crate::{
    BRICK_EDGE, Brick, GraphError, Layout, Level, MixtureGraph, PackedLevel,
    brick::{CELLS, Header, cell_index, cells_within, index_words},
    grid, limits,
};

/// The corners of a 2³ block, x fastest.
const OCTANTS: [[u32; 3]; 8] =
    [[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 0], [0, 0, 1], [1, 0, 1], [0, 1, 1], [1, 1, 1]];

pub(super) struct HistogramLevel {
    pub size: [u32; 3],
    pub chunks: Vec<Chunk>,
}

/// The levels whose cells are mixtures: from 0 in a fractional volume, and otherwise from 1.
pub(crate) struct Mipmap {
    first_level: usize,
    pub(super) levels: Vec<HistogramLevel>,
}

impl Mipmap {
    pub(super) fn of_voxels(
        voxels: &PackedVoxels,
        coarsen: Option<Coarsen>,
        progress: &Progress,
    ) -> Result<Self, GraphError> {
        let max_parts = limits::max_parts(grid::count(voxels.level.size) as u64);
        let maker =
            Maker { segments: &voxels.segments, coarsen, progress, max_parts, parts: AtomicU64::new(0) };
        maker.mipmap(&voxels.level, voxels.fractions.as_ref())
    }

    /// Derives the mixtures again from a graph of plain labels.
    pub fn of_graph(graph: &MixtureGraph) -> Self {
        let (segments, progress) = (&graph.segments, &Progress::default());
        let maker =
            Maker { segments, coarsen: None, progress, max_parts: u64::MAX, parts: AtomicU64::new(0) };
        maker.mipmap(&graph.levels[0], None).expect("there is no limit, and nobody to cancel")
    }

    /// Every chunk with the index of its level, from the finest level on.
    pub fn chunks(&self) -> impl Iterator<Item = (usize, &Chunk)> {
        let levels = self.levels.iter().zip(self.first_level..);
        levels.flat_map(|(level, index)| level.chunks.iter().map(move |chunk| (index, chunk)))
    }
}

struct Maker<'a> {
    segments: &'a [SegmentId],
    coarsen: Option<Coarsen<'a>>,
    progress: &'a Progress,
    max_parts: u64,
    parts: AtomicU64,
}

impl Maker<'_> {
    fn mipmap(&self, voxels: &PackedLevel, fractions: Option<&MixtureList>) -> Result<Mipmap, GraphError> {
        let first_level = usize::from(fractions.is_none());
        let sizes = || grid::level_sizes(voxels.size).enumerate().skip(first_level);
        self.progress.begin("mixing", sizes().map(|(_, size)| grid::count(chunk_grid(size)) as u64).sum());
        let mut levels: Vec<HistogramLevel> = Vec::new();
        for (index, size) in sizes() {
            let level = match (index, fractions) {
                (0, Some(fractions)) => {
                    self.level(index, size, Brick::default, |brick, position, numbers, cells| {
                        voxels.read_brick(position, brick);
                        let mut table = [0; CELLS];
                        for (number, entry) in table.iter_mut().zip(brick.table()) {
                            *number = numbers.of(fractions.get(entry.0 as usize));
                        }
                        *cells = brick.indices().map(|index| table[usize::from(index)]);
                    })
                }
                (1, None) => self.level(index, size, || VoxelCounter::new(voxels), VoxelCounter::level_1),
                (2, None) => self.level(index, size, || VoxelCounter::new(voxels), VoxelCounter::level_2),
                _ => {
                    let finer = levels.last().expect("the first level comes from the voxels");
                    self.level(index, size, || Summer::new(finer, self.segments.len()), Summer::fill)
                }
            };
            levels.push(level?);
        }
        Ok(Mipmap { first_level, levels })
    }

    /// Makes a level whose bricks are numbered by `fill`, with a `state` for each thread.
    fn level<State>(
        &self,
        index: usize,
        size: [u32; 3],
        state: impl Fn() -> State + Sync + Send,
        fill: impl Fn(&mut State, [u32; 3], &mut Numbers, &mut [u16; CELLS]) + Sync + Send,
    ) -> Result<HistogramLevel, GraphError> {
        let coarsen =
            self.coarsen.filter(|_| index > 0).map(|hook| (hook, Level(index as u32), self.segments));
        let chunks = (0..grid::count(chunk_grid(size))).into_par_iter().map_init(
            || (state(), Numbers::new(coarsen)),
            |(state, numbers), chunk| {
                let position = grid::position(chunk_grid(size), chunk);
                let chunk = Chunk::new(size, position, numbers, |brick, numbers, cells| {
                    fill(state, brick, numbers, cells)
                });
                let parts = chunk.mixtures.part_count() as u64;
                let what = "parts in its mixtures; is it noise or an image rather than a segmentation?";
                limits::check(self.parts.fetch_add(parts, Relaxed) + parts, self.max_parts, what)?;
                self.progress.advance(1)?;
                Ok(chunk)
            },
        );
        Ok(HistogramLevel { size, chunks: chunks.collect::<Result<_, GraphError>>()? })
    }
}

fn chunk_grid(size: [u32; 3]) -> [u32; 3] {
    grid::blocks(size, BRICK_EDGE * CHUNK_BRICKS)
}

/// Makes levels 1 and 2 by counting bits, since a brick of voxels is eight cells of the one and one of the other.
struct VoxelCounter<'a> {
    voxels: &'a PackedLevel,
    brick: Brick,
    /// The sources of the current brick in ascending order, each with its voxels as a mask.
    masks: [(u32, u64); CELLS],
}

impl<'a> VoxelCounter<'a> {
    fn new(voxels: &'a PackedLevel) -> Self {
        Self { voxels, brick: Brick::default(), masks: [(0, 0); CELLS] }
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

    fn level_1(&mut self, position: [u32; 3], numbers: &mut Numbers, cells: &mut [u16; CELLS]) {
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

    fn level_2(&mut self, position: [u32; 3], numbers: &mut Numbers, cells: &mut [u16; CELLS]) {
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
#[inline]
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
            let (mut parts, mut lengths) = ([[(0, 0); 9]; 8], [0; 8]);
            for &(source, mask) in masks {
                let counts = octant_counts(mask);
                for (octant, (parts, length)) in parts.iter_mut().zip(&mut lengths).enumerate() {
                    let amount = nibble(counts, octant);
                    parts[*length] = (if amount == 0 { 0 } else { source }, amount);
                    *length += usize::from(amount != 0);
                }
            }
            for ((number, parts), length) in result.iter_mut().zip(&parts).zip(lengths) {
                *number = match length {
                    0 => 0,
                    1 | 2 => numbers.small([parts[0].0, parts[1].0], [parts[0].1, parts[1].1]),
                    _ => numbers
                        .of(&parts.map(|(source, amount)| Part { source, amount: amount.into() })[..length]),
                };
            }
        }
    }
    result
}

/// The set bits in each octant of a brick's mask, as eight nibbles in the order of [`OCTANTS`].
#[inline]
fn octant_counts(mask: u64) -> u32 {
    let along_x = (mask & 0x5555_5555_5555_5555) + (mask >> 1 & 0x5555_5555_5555_5555);
    let along_y = |pairs: u64| (pairs & 0x0303_0303_0303_0303) + (pairs >> 4 & 0x0303_0303_0303_0303);
    let slices = along_y(along_x) | along_y(along_x >> 2) << 4;
    let along_z = slices + (slices >> 16);
    (along_z & 0xffff | along_z >> 16 & 0xffff_0000) as u32
}

/// Makes a level by adding up the cells of the finer one.
struct Summer<'a> {
    finer: &'a HistogramLevel,
    /// Each source's amount in the current cell; all zero between cells.
    amounts: Vec<u64>,
    sources: Vec<u32>,
    parts: Vec<Part>,
}

impl<'a> Summer<'a> {
    fn new(finer: &'a HistogramLevel, segments: usize) -> Self {
        Self { finer, amounts: vec![0; segments], sources: vec![0; segments + 1], parts: Vec::new() }
    }

    fn fill(&mut self, position: [u32; 3], numbers: &mut Numbers, cells: &mut [u16; CELLS]) {
        let finer = self.finer;
        let chunk =
            &finer.chunks[grid::index(chunk_grid(finer.size), position.map(|at| 2 * at / CHUNK_BRICKS))];
        for corner in OCTANTS {
            let child = grid::within(position, 2, corner);
            if !grid::contains(grid::blocks(finer.size, BRICK_EDGE), child) {
                continue;
            }
            let (children, extent) = (chunk.cells_at(child), grid::extent(finer.size, child, BRICK_EDGE));
            let uniform = extent == [BRICK_EDGE; 3] && children == [children[0]; CELLS];
            let mut previous = None;
            for octant in grid::positions(grid::blocks(extent, 2)) {
                let number = previous.filter(|_| uniform).unwrap_or_else(|| {
                    let inside = OCTANTS.iter().map(|&offset| grid::within(octant, 2, offset));
                    let inside = inside.filter(|&cell| grid::contains(extent, cell));
                    numbers
                        .of(self
                            .sum(inside.map(|cell| chunk.mixtures.get(children[cell_index(cell)].into()))))
                });
                cells[cell_index(grid::within(corner, 2, octant))] = number;
                previous = Some(number);
            }
        }
    }

    #[inline]
    fn sum<'b>(&mut self, mixtures: impl Iterator<Item = &'b [Part]>) -> &[Part] {
        let mut length = 0;
        for parts in mixtures {
            for part in parts {
                let amount = &mut self.amounts[part.source as usize];
                self.sources[length] = part.source;
                length += usize::from(*amount == 0);
                *amount += part.amount;
            }
        }
        let sources = &mut self.sources[..length];
        sources.sort_unstable();
        self.parts.clear();
        let take =
            |&source: &u32| Part { source, amount: std::mem::take(&mut self.amounts[source as usize]) };
        self.parts.extend(sources.iter().map(take));
        &self.parts
    }
}
