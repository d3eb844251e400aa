//! The sections that hold a level. Either layout is stored as bricks, and offsets are not stored at all.

use rayon::prelude::*;

use super::{
    bytes::{self, Cursor},
    container::{Opener, Sealer, Section, Tag},
    require,
};
use crate::{
    BRICK_EDGE, Brick, GraphError, Layout, PackedLevel, bits,
    brick::{self, CELLS, Header},
    grid, machine,
    pack::{self, Run},
};

pub(super) const TAG: Tag = *b"BRIK";

/// The bricks in each of a level's sections but the last.
const SECTION_BRICKS: usize = 1 << 15;

/// What it takes, besides the cells, to pack a level.
pub(super) struct LevelPlan {
    pub size: [u32; 3],
    pub layout: Layout,
    /// Whether widths are rounded up to powers of two.
    pub aligned: bool,
}

impl LevelPlan {
    pub fn of(level: &PackedLevel) -> Self {
        // A flat level of narrow entries is aligned by chance, and rounding would widen it.
        let aligned = level.aligned && (level.layout == Layout::Bricks || level.node_bits >= 8);
        Self { size: level.size, layout: level.layout, aligned }
    }

    fn bricks_in(&self, section: usize) -> usize {
        (grid::count(grid::blocks(self.size, BRICK_EDGE)) - section * SECTION_BRICKS).min(SECTION_BRICKS)
    }
}

pub(super) fn section_count(plan: &LevelPlan) -> usize {
    grid::count(grid::blocks(plan.size, BRICK_EDGE)).div_ceil(SECTION_BRICKS)
}

/// Roughly the most memory that decoding a level takes before it is flattened.
pub(super) fn working_bytes(plan: &LevelPlan, sections: &[Section]) -> u64 {
    let content: u64 = sections.iter().map(|section| section.length as u64).sum();
    8 * grid::count(grid::blocks(plan.size, BRICK_EDGE)) as u64 + 4 * content
}

pub(super) fn encode(level: &PackedLevel) -> Result<Vec<Vec<u8>>, GraphError> {
    let plan = LevelPlan::of(level);
    let sections = (0..section_count(&plan)).into_par_iter();
    let sections = sections.map_init(<(Sealer, Run)>::default, |(sealer, run), section| {
        machine::accelerated(
            #[inline(always)]
            || read_run(level, &plan, section, run),
        );
        let plane_count =
            bits::width_of(run.entries.iter().fold(0, |all, entry| all | entry)).div_ceil(8) as u8;
        let planes: Vec<_> = bytes::planes(&run.entries, plane_count.into()).collect();
        run.lengths.push(plane_count);
        let parts = [&run.lengths, bytemuck::cast_slice(&run.indices)]
            .into_iter()
            .chain(planes.iter().map(Vec::as_slice));
        sealer.seal(TAG, &parts.collect::<Vec<_>>())
    });
    sections.collect()
}

/// Overwrites `run` with the bricks of one section.
#[inline(always)]
fn read_run(level: &PackedLevel, plan: &LevelPlan, section: usize, run: &mut Run) {
    run.lengths.clear();
    run.indices.clear();
    run.entries.clear();
    let (brick_grid, mut brick) = (level.brick_grid(), Brick::default());
    let mut position = grid::position(brick_grid, section * SECTION_BRICKS);
    for _ in 0..plan.bricks_in(section) {
        match (level.layout == Layout::Bricks).then(|| level.header(position)) {
            Some(Header::Uniform(node)) => run.push_uniform(node.0),
            Some(Header::Payload { width: 1, offset }) => {
                run.lengths.push(2);
                run.indices.extend([level.words[offset], level.words[offset + 1]]);
                run.entries.extend([0, 1].map(|index| level.entry(offset + brick::index_words(1), index).0));
            }
            _ => {
                level.read_brick(position, &mut brick);
                let length = brick.table().len() as u8;
                run.lengths.push(length);
                brick::pack_indices(
                    brick.indices(),
                    brick::index_width(length, plan.aligned),
                    &mut run.indices,
                );
                run.entries.extend(brick.table().iter().map(|node| node.0));
            }
        }
        grid::step(brick_grid, &mut position);
    }
}

/// Packs a level whose cells must be below `nodes`, and with `distinct` differ within each table.
pub(super) fn decode(
    plan: &LevelPlan,
    sections: &[Section],
    nodes: u32,
    distinct: bool,
) -> Result<PackedLevel, GraphError> {
    let runs = sections.par_iter().enumerate().map_init(Opener::default, |opener, (index, section)| {
        let bricks = plan.bricks_in(index);
        let run = decode_run(opener.open(section, 1 + bricks * (1 + 5 * CELLS))?, bricks, plan.aligned)?;
        require(
            run.entries.iter().fold(true, |all, &entry| all & (entry < nodes)),
            "a cell's node is out of range",
        )?;
        machine::accelerated(
            #[inline(always)]
            || check_tables(&run, plan.aligned, distinct),
        )?;
        Ok(run)
    });
    let runs: Vec<Run> = runs.collect::<Result<_, GraphError>>()?;
    let level =
        pack::pack_runs(plan.size, &runs.iter().map(Run::as_slice).collect::<Vec<_>>(), plan.aligned)?;
    if plan.layout == Layout::Flat { pack::flatten(&level) } else { Ok(level) }
}

/// The run's indices end in spare words.
fn decode_run(mut cursor: Cursor, bricks: usize, aligned: bool) -> Result<Run, GraphError> {
    let mut run = Run { lengths: cursor.take(bricks)?.to_vec(), ..Run::default() };
    let valid = run.lengths.iter().fold(true, |all, length| all & (1..=CELLS as u8).contains(length));
    require(valid, "a brick's table has an impossible length")?;
    let plane_count = cursor.u8()?.into();
    require(plane_count <= 4, "a brick's entries have an impossible width")?;
    let words: usize =
        run.lengths.iter().map(|&length| brick::index_words(brick::index_width(length, aligned))).sum();
    let indices = cursor.take(4 * words)?;
    run.indices = bits::allocate(words)?;
    bytemuck::cast_slice_mut(&mut run.indices[..words]).copy_from_slice(indices);
    cursor.planes(
        run.lengths.iter().map(|&length| usize::from(length)).sum(),
        plane_count,
        &mut run.entries,
    )?;
    cursor.finish().map(|()| run)
}

#[inline(always)]
fn check_tables(run: &Run, aligned: bool, distinct: bool) -> Result<(), GraphError> {
    let (mut indices, mut entries) = (run.indices.as_slice(), run.entries.as_slice());
    for &length in &run.lengths {
        let (table, width) = (&entries[..length.into()], brick::index_width(length, aligned));
        let (matches, repeats) = match table {
            [_] => (true, false),
            [first, second] => (indices[0] | indices[1] != 0, first == second),
            _ => (
                brick::table_length(&brick::unpack_indices(indices, width)) == table.len(),
                distinct && (1..table.len()).any(|index| table[..index].contains(&table[index])),
            ),
        };
        require(matches, "a brick's indices do not match its table")?;
        require(!(distinct && repeats), "a brick's table repeats a node")?;
        (indices, entries) = (&indices[brick::index_words(width)..], &entries[table.len()..]);
    }
    Ok(())
}
