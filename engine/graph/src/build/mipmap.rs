//! The histogram mipmap: how much of each segment every cell of every level covers.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use mixgraph_volume::{Progress, SegmentId};
use rayon::prelude::*;

use super::{
    Coarsen,
    chunk::{CHUNK_BRICKS, Chunk, Numbers},
    counter::VoxelCounter,
    mixtures::{MixtureList, Part},
    scan::PackedVoxels,
};
use crate::{
    BRICK_EDGE, Brick, GraphError, Level, MixtureGraph, PackedLevel,
    brick::{CELLS, cell_index},
    grid::{self, OCTANTS},
    limits,
};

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
        Maker::new(&voxels.level, &voxels.segments, coarsen, progress).mipmap(voxels.fractions.as_ref())
    }

    /// Derives the mixtures again from a graph of plain labels.
    pub fn of_graph(graph: &MixtureGraph) -> Result<Self, GraphError> {
        Maker::new(&graph.levels[0], &graph.segments, None, &Progress::default()).mipmap(None)
    }

    /// Keeps only the cells' numbers, which is all that packing needs.
    pub(super) fn free_mixtures(&mut self) {
        for chunk in self.levels.iter_mut().flat_map(|level| &mut level.chunks) {
            chunk.mixtures = MixtureList::default();
        }
    }

    /// Every chunk with the index of its level, from the finest level on.
    pub fn chunks(&self) -> impl Iterator<Item = (usize, &Chunk)> {
        let levels = self.levels.iter().zip(self.first_level..);
        levels.flat_map(|(level, index)| level.chunks.iter().map(move |chunk| (index, chunk)))
    }
}

struct Maker<'a> {
    voxels: &'a PackedLevel,
    segments: &'a [SegmentId],
    coarsen: Option<Coarsen<'a>>,
    progress: &'a Progress,
    max_parts: u64,
    parts: AtomicU64,
}

impl<'a> Maker<'a> {
    fn new(
        voxels: &'a PackedLevel,
        segments: &'a [SegmentId],
        coarsen: Option<Coarsen<'a>>,
        progress: &'a Progress,
    ) -> Self {
        let max_parts = limits::max_parts(grid::count(voxels.size) as u64);
        Self { voxels, segments, coarsen, progress, max_parts, parts: AtomicU64::new(0) }
    }

    fn mipmap(&self, fractions: Option<&MixtureList>) -> Result<Mipmap, GraphError> {
        let voxels = self.voxels;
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
                limits::check(self.parts.fetch_add(parts, Relaxed) + parts, self.max_parts, limits::PARTS)?;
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
