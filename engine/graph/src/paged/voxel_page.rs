//! A page of voxels: from bricks to bytes, and back.

use mixgraph_volume::SegmentId;

use super::{
    codec::{
        numbers,
        voxels::{Label, Rows},
    },
    counts::Counts,
    pyramid::{COUNT_LEVEL, Cells},
};
use crate::{
    BRICK_EDGE, GraphError,
    brick::{self, CELLS},
    build::{MixtureList, Part},
    file::Cursor,
    grid, machine,
    pack::Run,
};

/// A box of a page's bricks, as a slab gave it.
pub(super) struct Piece {
    /// Its first brick in the page, and its bricks along each axis.
    pub start: [u32; 3],
    pub size: [u32; 3],
    /// Not aligned. Its entries are places in `ids`.
    pub run: Run,
    pub ids: Vec<SegmentId>,
}

/// The bytes of a page of `size` voxels, which `pieces` cover, and its counts.
pub(super) fn encode(size: [u32; 3], pieces: &[Piece]) -> (Vec<u8>, Counts) {
    let mut ids: Vec<SegmentId> = pieces.iter().flat_map(|piece| &piece.ids).copied().collect();
    ids.sort_unstable();
    ids.dedup();
    let mut bytes = Vec::new();
    numbers::put_ids(&mut bytes, &ids);
    let place = cells_of(size);
    let cells = match ids.len() {
        1 => return (bytes, Counts::uniform(place, ids[0])),
        ..=256 => encode_as::<u8>(place, &ids, pieces, &mut bytes),
        _ => encode_as::<u32>(place, &ids, pieces, &mut bytes),
    };
    (bytes, Counts { place, ids, cells })
}

/// The cells that a page of `size` voxels has at the finest level of counts.
fn cells_of(size: [u32; 3]) -> Cells {
    Cells { level: COUNT_LEVEL, size: grid::blocks(size, 1 << COUNT_LEVEL), extent: size }
}

fn encode_as<T: Label>(
    place: Cells,
    ids: &[SegmentId],
    pieces: &[Piece],
    bytes: &mut Vec<u8>,
) -> MixtureList {
    let mut rows = Rows::<T>::new(place.extent);
    let cells = machine::accelerated(
        #[inline(always)]
        || {
            pieces.iter().for_each(|piece| unpack(piece, ids, &mut rows));
            count(place, ids.len(), &rows)
        },
    );
    rows.encode(ids.len() as u32, bytes);
    cells
}

#[inline(always)]
fn unpack<T: Label>(piece: &Piece, ids: &[SegmentId], rows: &mut Rows<T>) {
    let labels: Vec<T> =
        piece.ids.iter().map(|id| T::new(ids.partition_point(|other| other < id) as u32)).collect();
    let (mut indices, mut entries) = (&piece.run.indices[..], &piece.run.entries[..]);
    let (mut table, mut words) = ([T::default(); CELLS], [0; 14]);
    let [_, height, depth] = rows.size;
    for (offset, &length) in grid::positions(piece.size).zip(&piece.run.lengths) {
        let own;
        (own, entries) = entries.split_at(length.into());
        let mut cells = [labels[own[0] as usize]; CELLS];
        if length > 1 {
            table.iter_mut().zip(own).for_each(|(label, &entry)| *label = labels[entry as usize]);
            let (width, packed);
            width = brick::index_width(length, false);
            (packed, indices) = indices.split_at(brick::index_words(width));
            words[..packed.len()].copy_from_slice(packed);
            let unpacked = brick::unpack_indices(&words, width);
            for (cell, index) in cells.iter_mut().zip(unpacked) {
                *cell = if index == 0 { *cell } else { table[1] };
            }
            if length > 2 {
                cells
                    .iter_mut()
                    .zip(unpacked)
                    .for_each(|(cell, index)| *cell = table[usize::from(index) % CELLS]);
            }
        }
        let [x, y, z] = grid::within(piece.start, 1, offset).map(|brick| BRICK_EDGE * brick);
        for (line, four) in (0..).zip(cells.as_chunks::<4>().0) {
            if y + line % 4 < height && z + line / 4 < depth {
                rows.rows[((z + line / 4) * height + y + line % 4) as usize][x as usize..][..4]
                    .copy_from_slice(four);
            }
        }
    }
}

#[inline(always)]
fn count<T: Label>(place: Cells, labels: usize, rows: &Rows<T>) -> MixtureList {
    const EDGE: usize = 1 << COUNT_LEVEL;
    let (mut cells, mut amounts, mut seen) = (MixtureList::default(), vec![0u32; labels], Vec::new());
    for cell in grid::positions(place.size) {
        let (extent, [x, y, z]) =
            (grid::extent(place.extent, cell, EDGE as u32), cell.map(|at| at * EDGE as u32));
        let mut add = |label: T, voxels: u32| {
            let amount = &mut amounts[label.into() as usize];
            if *amount == 0 {
                seen.push(label.into());
            }
            *amount += voxels;
        };
        for z in z..z + extent[2] {
            // One slice of the cell is as long as a row.
            let mut slice = [T::default(); EDGE * EDGE];
            let lines = &rows.rows[(z * rows.size[1] + y) as usize..][..extent[1] as usize];
            for (target, row) in slice.as_chunks_mut::<EDGE>().0.iter_mut().zip(lines) {
                target.copy_from_slice(&row[x as usize..][..EDGE]);
            }
            let mut left = ((1 << extent[0]) - 1) * (0x0101_0101_0101_0101u64 >> (64 - 8 * extent[1]));
            while left != 0 {
                let label = slice[left.trailing_zeros() as usize];
                let same = label.mask(&slice) & left;
                add(label, same.count_ones());
                left ^= same;
            }
        }
        seen.sort_unstable();
        cells.push(
            seen.drain(..)
                .map(|source| Part { source, amount: std::mem::take(&mut amounts[source as usize]).into() }),
        );
    }
    cells
}

/// The ids of a page of `size` voxels, and its aligned bricks, whose entries are places among these.
pub(super) fn decode(size: [u32; 3], bytes: &[u8]) -> Result<(Vec<SegmentId>, Run), GraphError> {
    let mut cursor = Cursor::new(bytes, "it is cut short");
    let ids = numbers::take_ids(&mut cursor, grid::count(size) as u64)?;
    let run = match ids.len() {
        1 => {
            cursor.finish()?;
            let bricks = grid::count(grid::blocks(size, BRICK_EDGE));
            Run { lengths: vec![1; bricks], indices: Vec::new(), entries: vec![0; bricks] }
        }
        labels @ ..=256 => bricks(&Rows::<u8>::decode(size, labels as u32, cursor.rest())?),
        labels => bricks(&Rows::<u32>::decode(size, labels as u32, cursor.rest())?),
    };
    Ok((ids, run))
}

/// The counts that [`encode`] gave with these bytes.
pub(super) fn count_again(size: [u32; 3], bytes: &[u8]) -> Result<Counts, GraphError> {
    let (mut cursor, place) = (Cursor::new(bytes, "it is cut short"), cells_of(size));
    let ids = numbers::take_ids(&mut cursor, grid::count(size) as u64)?;
    let cells = match ids.len() {
        1 => return Ok(Counts::uniform(place, ids[0])),
        labels @ ..=256 => count(place, labels, &Rows::<u8>::decode(size, labels as u32, cursor.rest())?),
        labels => count(place, labels, &Rows::<u32>::decode(size, labels as u32, cursor.rest())?),
    };
    Ok(Counts { place, ids, cells })
}

/// Cells beyond the page repeat the nearest voxel.
fn bricks<T: Label>(rows: &Rows<T>) -> Run {
    let ([width, height, depth], mut run) = (rows.size, Run::default());
    machine::accelerated(
        #[inline(always)]
        || {
            for [_, y, z] in grid::positions(grid::blocks([1, height, depth], BRICK_EDGE)) {
                let lines: [&[T]; 16] = std::array::from_fn(|line| {
                    let (y, z) =
                        ((4 * y + line as u32 % 4).min(height - 1), (4 * z + line as u32 / 4).min(depth - 1));
                    &rows.rows[(z * height + y) as usize][..width as usize]
                });
                run.push_row(&lines, true, T::into);
            }
        },
    );
    run
}
