//! Reading a level a brick at a time, as nodes with 64 bit masks of their cells.
//!
//! Most mixed bricks hold two to four nodes, so a few operations on bit planes replace 64 fetches.

use std::hint;

use super::Block;
use crate::{
    BRICK_EDGE, Brick, Layout, MixtureGraph, NodeId, PackedLevel,
    brick::{Header, index_words},
    grid,
};

/// How many levels above its cells a brick is one cell.
pub(crate) const BRICK_LEVELS: u32 = BRICK_EDGE.ilog2();

/// The node of one cell.
#[inline]
pub(crate) fn node(level: &PackedLevel, cell: [u64; 3]) -> NodeId {
    level.node_at(cell.map(|index| index as u32))
}

/// The source that fills a cell, if one does.
#[inline]
pub(crate) fn only_source(graph: &MixtureGraph, level: u32, cell: [u64; 3]) -> Option<NodeId> {
    Some(node(&graph.levels()[level as usize], cell))
        .filter(|node| (node.0 as usize) < graph.segments().len())
}

/// The node that fills some bricks of a level of bricks, if one does.
pub(crate) fn only_node(level: &PackedLevel, bricks: &Block) -> Option<NodeId> {
    let header = |at: [u64; 3]| grid::index(level.brick_grid(), at.map(|index| index as u32));
    let (first, rows) = (level.words[header(bricks.start)], bricks.row_starts());
    let is_same = |row: u64| {
        level.words[header(rows.cell(row))..][..bricks.size()[0] as usize].iter().all(|&word| word == first)
    };
    (first & 15 == 0 && (0..rows.count()).all(is_same)).then_some(NodeId(first >> 4))
}

/// The set bits of `mask`, ascending.
#[inline]
pub(crate) fn cells(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let cell = (mask != 0).then_some(mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(cell)
    })
}

/// The position of a mask's bit in its level.
#[inline]
pub(crate) fn position(brick: [u64; 3], cell: usize) -> [u64; 3] {
    [0, 1, 2].map(|axis| 4 * brick[axis] + (cell as u64 >> (2 * axis) & 3))
}

/// Visits the nodes in `block` with how many cells hold each. A node may be visited more than once.
#[inline]
pub(crate) fn count(level: &PackedLevel, block: &Block, mut visit: impl FnMut(NodeId, u32)) {
    if level.layout == Layout::Flat || block.count() == 1 {
        return count_runs(level, block, &mut visit);
    }
    let bricks = block.coarser(BRICK_LEVELS);
    if bricks.count() <= 64 {
        prefetch(level, &bricks);
    }
    bricks.for_each(|at| brick(level, at, block.mask(at), |node, cells| visit(node, cells.count_ones())));
}

/// Reads a word of each brick's payload with no branch between them, so that the cache misses overlap.
#[inline]
fn prefetch(level: &PackedLevel, bricks: &Block) {
    let mut sum = 0;
    bricks.for_each(|at| {
        let header = level.words[grid::index(level.brick_grid(), at.map(|index| index as u32))];
        let offset = (header as usize >> 4) << level.offset_shift;
        sum ^= level.words[hint::select_unpredictable(header & 15 == 0, 0, offset + 2)];
    });
    hint::black_box(sum);
}

fn count_runs(level: &PackedLevel, block: &Block, visit: &mut impl FnMut(NodeId, u32)) {
    let (mut current, mut run) = (node(level, block.start), 0);
    block.row_starts().for_each(|start| {
        level.read_row(start.map(|index| index as u32), block.size()[0] as u32, |node| {
            if node != current || run == u32::MAX {
                visit(current, run);
                (current, run) = (node, 0);
            }
            run += 1;
        });
    });
    visit(current, run);
}

/// Splits `mask`, which is not empty and lies inside the level, by the nodes that its cells hold, in the order of
/// their first cells.
#[inline]
pub(crate) fn brick(level: &PackedLevel, brick: [u64; 3], mask: u64, mut visit: impl FnMut(NodeId, u64)) {
    let position = brick.map(|index| index as u32);
    let (width, offset) = match (level.layout == Layout::Bricks).then(|| level.header(position)) {
        Some(Header::Uniform(node)) => return visit(node, mask),
        Some(Header::Payload { width: width @ (1 | 2), offset }) => (width, offset),
        _ => return any_brick(level, position, mask, &mut visit),
    };
    let pair = |word: usize| u64::from(level.words[word]) | u64::from(level.words[word + 1]) << 32;
    let [low, high] = match width {
        1 => [pair(offset), 0],
        _ => [0, 1].map(|bit| even_bits(pair(offset) >> bit) | even_bits(pair(offset + 2) >> bit) << 32),
    };
    let mut rest = mask;
    while rest != 0 {
        let first = rest.trailing_zeros();
        let (low_bit, high_bit) = (low >> first & 1, high >> first & 1);
        let cells = rest & (low ^ low_bit.wrapping_sub(1)) & (high ^ high_bit.wrapping_sub(1));
        visit(level.entry(offset + index_words(width), (low_bit + 2 * high_bit) as usize), cells);
        rest ^= cells;
    }
}

#[inline(never)]
fn any_brick(level: &PackedLevel, position: [u32; 3], mask: u64, visit: &mut impl FnMut(NodeId, u64)) {
    let mut brick = Brick::default();
    level.read_brick(position, &mut brick);
    let mut rest = mask;
    while rest != 0 {
        let first = rest.trailing_zeros() as usize;
        let cells = rest & brick.cells_of(brick.indices()[first].into());
        visit(brick.node(first), cells);
        rest ^= cells;
    }
}

/// Packs bits 0, 2, 4 and so on into the low half.
#[inline]
fn even_bits(bits: u64) -> u64 {
    let bits = bits & 0x5555_5555_5555_5555;
    let bits = (bits | bits >> 1) & 0x3333_3333_3333_3333;
    let bits = (bits | bits >> 2) & 0x0f0f_0f0f_0f0f_0f0f;
    let bits = (bits | bits >> 4) & 0x00ff_00ff_00ff_00ff;
    let bits = (bits | bits >> 8) & 0x0000_ffff_0000_ffff;
    (bits | bits >> 16) & 0xffff_ffff
}
