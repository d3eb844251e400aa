//! Packs levels from runs of bricks, which come from a build or from a file.

use rayon::prelude::*;

use crate::{
    BRICK_EDGE, GraphError, Layout, NodeId, PackedLevel, bits,
    brick::{self, CELLS},
    grid, machine,
};

/// Consecutive bricks before their entries have a width and their payloads a place.
#[derive(Debug, Default)]
pub(crate) struct Run {
    /// The length of each brick's table.
    pub lengths: Vec<u8>,
    /// The bricks' packed indices.
    pub indices: Vec<u32>,
    /// The bricks' tables.
    pub entries: Vec<u32>,
}

impl Run {
    /// Appends a brick, whose table holds what `entry` makes of each distinct cell.
    #[inline(always)]
    pub fn push<T: Copy + Eq>(&mut self, cells: &[T; CELLS], aligned: bool, mut entry: impl FnMut(T) -> u32) {
        if cells.iter().fold(true, |uniform, &cell| uniform & (cell == cells[0])) {
            return self.push_uniform(entry(cells[0]));
        }
        let before = self.entries.len();
        let indices = brick::tabulate(cells, |value| self.entries.push(entry(value)));
        let length = (self.entries.len() - before) as u8;
        self.lengths.push(length);
        brick::pack_indices(&indices, brick::index_width(length, aligned), &mut self.indices);
    }

    /// Appends the bricks of 4 × 4 lines of cells, y fastest. Cells beyond the lines' end repeat the last.
    #[inline(always)]
    pub fn push_row<T: Copy + Eq>(
        &mut self,
        lines: &[&[T]; 16],
        aligned: bool,
        mut entry: impl FnMut(T) -> u32,
    ) {
        let (width, mut cells) = (lines[0].len(), [lines[0][0]; CELLS]);
        for x in (0..width).step_by(4) {
            if x + 4 <= width {
                for (target, line) in cells.as_chunks_mut::<4>().0.iter_mut().zip(lines) {
                    target.copy_from_slice(&line[x..x + 4]);
                }
            } else {
                for (cell, target) in cells.iter_mut().enumerate() {
                    *target = lines[cell / 4][(x + cell % 4).min(width - 1)];
                }
            }
            self.push(&cells, aligned, &mut entry);
        }
    }

    pub fn shrink_to_fit(&mut self) {
        self.lengths.shrink_to_fit();
        self.indices.shrink_to_fit();
        self.entries.shrink_to_fit();
    }

    #[inline]
    pub fn push_uniform(&mut self, entry: u32) {
        self.lengths.push(1);
        self.entries.push(entry);
    }

    pub fn as_slice(&self) -> RunSlice<'_> {
        RunSlice { lengths: &self.lengths, indices: &self.indices, entries: &self.entries }
    }
}

/// A borrowed part of a [`Run`].
#[derive(Clone, Copy)]
pub(crate) struct RunSlice<'a> {
    lengths: &'a [u8],
    indices: &'a [u32],
    entries: &'a [u32],
}

/// Rows of bricks from anywhere in a level.
#[derive(Debug, Default)]
pub(crate) struct Patch {
    pub run: Run,
    /// Each row's first brick in the level, and where the row ends in the run's three arrays.
    rows: Vec<(usize, [u32; 3])>,
}

impl Patch {
    /// Cuts a run of aligned bricks into rows of `width`, each of which starts at one of `first_bricks`.
    pub fn of_aligned_rows(run: Run, width: usize, first_bricks: impl Iterator<Item = usize>) -> Self {
        let mut ends = [0; 3];
        let end_row = |(first_brick, lengths): (usize, &[u8])| {
            for &length in lengths {
                let words = brick::index_words(brick::index_width(length, true)) as u32;
                ends = [ends[0] + 1, ends[1] + words, ends[2] + u32::from(length)];
            }
            (first_brick, ends)
        };
        Self { rows: first_bricks.zip(run.lengths.chunks(width)).map(end_row).collect(), run }
    }

    /// Makes a row of the bricks that were pushed since the last one.
    pub fn end_row(&mut self, first_brick: usize) {
        let ends = [self.run.lengths.len(), self.run.indices.len(), self.run.entries.len()];
        self.rows.push((first_brick, ends.map(|end| end as u32)));
    }

    fn rows(&self) -> impl Iterator<Item = (usize, RunSlice<'_>)> {
        self.rows.iter().scan([0; 3], |starts, &(first_brick, ends)| {
            let [lengths, indices, entries] =
                [0, 1, 2].map(|array| starts[array] as usize..ends[array] as usize);
            *starts = ends;
            let run = &self.run;
            let (lengths, indices, entries) =
                (&run.lengths[lengths], &run.indices[indices], &run.entries[entries]);
            Some((first_brick, RunSlice { lengths, indices, entries }))
        })
    }
}

/// Packs patches as bricks. They must cover the level once.
pub(crate) fn pack_patches(
    size: [u32; 3],
    patches: &[Patch],
    aligned: bool,
) -> Result<PackedLevel, GraphError> {
    let mut rows: Vec<_> = patches.iter().flat_map(Patch::rows).collect();
    rows.par_sort_unstable_by_key(|&(first_brick, _)| first_brick);
    let end =
        rows.iter().try_fold(0, |next, (first, row)| (*first == next).then_some(next + row.lengths.len()));
    if end != Some(grid::count(grid::blocks(size, BRICK_EDGE))) {
        return Err(GraphError::Invalid("the source's slabs do not cover each voxel once".into()));
    }
    pack_runs(size, &rows.into_iter().map(|(_, row)| row).collect::<Vec<_>>(), aligned)
}

/// Packs all of a level's runs, in order, as bricks.
pub(crate) fn pack_runs(size: [u32; 3], runs: &[RunSlice], aligned: bool) -> Result<PackedLevel, GraphError> {
    pack_within(size, runs, aligned, 1 << 28)
}

/// `offsets` is how many payload offsets a header can tell apart.
fn pack_within(
    size: [u32; 3],
    runs: &[RunSlice],
    aligned: bool,
    offsets: usize,
) -> Result<PackedLevel, GraphError> {
    let widen = |(low, high): (u32, u32), (from, to): (u32, u32)| (low.min(from), high.max(to));
    let (low, high) = runs
        .par_iter()
        .map(|run| run.entries.iter().fold((u32::MAX, 0), |range, &entry| widen(range, (entry, entry))))
        .reduce(|| (u32::MAX, 0), widen);
    let node_bits = match bits::width_of(high - low) {
        width if aligned && width > 0 => width.next_power_of_two().max(8),
        width => width,
    };
    let (layout, first_node) = (Layout::Bricks, NodeId(low));
    let mut level =
        PackedLevel { size, layout, node_bits, first_node, offset_shift: 0, aligned, words: Vec::new() };

    let groups: Vec<_> = runs.chunks(runs.len().div_ceil(256)).collect();
    let brick_count = grid::count(level.brick_grid());
    let (shapes, group_words, header_words, total) = loop {
        let shapes = PayloadShape::table(&level);
        let run_words =
            |run: &RunSlice| run.lengths.iter().map(|&n| shapes[usize::from(n)].words).sum::<usize>();
        let group_words: Vec<usize> =
            groups.par_iter().map(|runs| runs.iter().map(run_words).sum()).collect();
        let header_words = brick_count.next_multiple_of(1 << level.offset_shift);
        let total = header_words + group_words.iter().sum::<usize>();
        if total >> level.offset_shift <= offsets {
            break (shapes, group_words, header_words, total);
        }
        level.offset_shift += 1;
        if level.offset_shift > 8 {
            return Err(GraphError::Limit { what: "words in a level", limit: (offsets as u64) << 8 });
        }
    };

    let mut words = bits::allocate(total)?;
    let (mut headers, mut payloads) = words.split_at_mut(header_words);
    let mut offset = header_words;
    let mut tasks = Vec::new();
    for (runs, length) in groups.into_iter().zip(group_words) {
        let bricks: usize = runs.iter().map(|run| run.lengths.len()).sum();
        let targets = headers.split_off_mut(..bricks).zip(payloads.split_off_mut(..length));
        tasks.push((runs, offset, targets.expect("the runs are the level's bricks")));
        offset += length;
    }
    tasks.into_par_iter().for_each(|(runs, offset, (headers, payloads))| {
        machine::accelerated(
            #[inline(always)]
            || write_bricks(&level, &shapes, runs, offset, headers, payloads),
        );
    });
    level.words = words;
    Ok(level)
}

/// What follows from the length of a brick's table.
#[derive(Clone, Copy, Default)]
struct PayloadShape {
    index_width: u32,
    words: usize,
}

impl PayloadShape {
    fn table(level: &PackedLevel) -> [Self; 256] {
        let mut shapes = [Self::default(); 256];
        for (length, shape) in shapes.iter_mut().enumerate().take(CELLS + 1).skip(2) {
            let index_width = brick::index_width(length as u8, level.aligned);
            let words = brick::index_words(index_width) + (length * level.node_bits as usize).div_ceil(32);
            *shape = Self { index_width, words: words.next_multiple_of(1 << level.offset_shift) };
        }
        shapes
    }
}

/// `offset` is the place of `payloads` in the level.
#[inline(always)]
fn write_bricks(
    level: &PackedLevel,
    shapes: &[PayloadShape; 256],
    runs: &[RunSlice],
    offset: usize,
    headers: &mut [u32],
    payloads: &mut [u32],
) {
    let (mut headers, mut used) = (headers.iter_mut(), 0);
    for &RunSlice { lengths, mut indices, mut entries } in runs {
        for (&length, header) in lengths.iter().zip(&mut headers) {
            let table;
            (table, entries) = entries.split_at(length.into());
            if let [node] = table {
                *header = node << 4;
                continue;
            }
            let shape = shapes[usize::from(length)];
            *header = (((offset + used) >> level.offset_shift) as u32) << 4 | shape.index_width;
            let (packed, payload);
            (packed, indices) = indices.split_at(brick::index_words(shape.index_width));
            payload = &mut payloads[used..used + shape.words];
            let (index_target, table_target) = payload.split_at_mut(packed.len());
            match index_target {
                [low, high] => (*low, *high) = (packed[0], packed[1]),
                _ => index_target.copy_from_slice(packed),
            }
            bits::write(table_target, table.iter().map(|node| (node - level.first_node.0, level.node_bits)));
            used += shape.words;
        }
    }
}

/// The words that a level takes when it is flat, without the spare ones.
fn flat_words(level: &PackedLevel) -> usize {
    (grid::count(level.size) * level.node_bits as usize).div_ceil(32)
}

/// Gives a level of bricks the layout that a build asks for.
pub(crate) fn arrange(level: PackedLevel, layout: Layout) -> Result<PackedLevel, GraphError> {
    let smaller_flat = flat_words(&level) + bits::SPARE_WORDS <= level.words.len();
    if layout == Layout::Flat || smaller_flat { flatten(&level) } else { Ok(level) }
}

/// The same cells, flat.
pub(crate) fn flatten(level: &PackedLevel) -> Result<PackedLevel, GraphError> {
    // A multiple of 32, so that each task starts at a word.
    const TASK_CELLS: usize = 1 << 16;
    let (size, first_node, node_bits, length) =
        (level.size, level.first_node, level.node_bits, flat_words(level));
    let mut words = bits::allocate(length)?;
    let task_words = TASK_CELLS / 32 * node_bits.max(1) as usize;
    words[..length].par_chunks_mut(task_words).enumerate().for_each(|(task, words)| {
        let mut writer = bits::Writer::new(words);
        let (mut cell, end) = (task * TASK_CELLS, grid::count(size).min((task + 1) * TASK_CELLS));
        while cell < end {
            let start = grid::position(size, cell);
            let count = (size[0] - start[0]).min((end - cell) as u32);
            level.read_row(start, count, |node| writer.push(node.0 - first_node.0, node_bits));
            cell += count as usize;
        }
        writer.finish();
    });
    let aligned = node_bits.is_power_of_two();
    Ok(PackedLevel { size, layout: Layout::Flat, node_bits, first_node, offset_shift: 0, aligned, words })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_survive_every_entry_width_table_length_and_offset_shift() {
        let mut random = fastrand::Rng::with_seed(3);
        for (node_bits, aligned) in (1..28).flat_map(|width| [(width, false), (width, true)]) {
            let mut run = Run::default();
            let bricks: Vec<[u32; CELLS]> = (1..=CELLS)
                .map(|length| {
                    let table: Vec<u32> = (0..length).map(|_| 5 + random.u32(..1 << node_bits)).collect();
                    std::array::from_fn(|cell| table[cell * 37 % CELLS % length])
                })
                .collect();
            bricks.iter().for_each(|cells| run.push(cells, aligned, |node| node));
            let plain = pack_runs([16; 3], &[run.as_slice()], aligned).unwrap();
            let shifted = pack_within([16; 3], &[run.as_slice()], aligned, 100).unwrap();
            assert!(plain.offset_shift == 0 && shifted.offset_shift > 0);
            for level in [flatten(&plain).unwrap(), plain, shifted] {
                for cell in grid::positions([16; 3]) {
                    let cells = &bricks[grid::index([4; 3], cell.map(|coordinate| coordinate / 4))];
                    let expected = cells[brick::cell_index(cell.map(|coordinate| coordinate % 4))];
                    assert_eq!(level.node_at(cell), NodeId(expected));
                    let mut brick = crate::Brick::default();
                    level.read_brick(cell.map(|coordinate| coordinate / 4), &mut brick);
                    assert_eq!(
                        brick.node(brick::cell_index(cell.map(|coordinate| coordinate % 4))),
                        NodeId(expected)
                    );
                }
            }
        }
    }
}
