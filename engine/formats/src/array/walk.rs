//! Stepping through boxes of any number of axes, fastest first.

use bytemuck::Pod;

/// Moves `index` to the next position below `counts`, or returns `false` after the last.
pub(crate) fn advance(index: &mut [u64], counts: &[u64]) -> bool {
    for (position, &count) in index.iter_mut().zip(counts) {
        *position += 1;
        if *position < count {
            return true;
        }
        *position = 0;
    }
    false
}

/// Every position below `counts`.
pub(crate) fn positions(counts: Vec<u64>) -> impl Iterator<Item = Vec<u64>> + Send {
    let first = (!counts.contains(&0)).then(|| vec![0; counts.len()]);
    std::iter::successors(first, move |index| {
        let mut next = index.clone();
        advance(&mut next, &counts).then_some(next)
    })
}

/// The boxes of at most `tile` that cover the box of `size` at `start`, each as its start and size.
pub(crate) fn tiles(
    start: Vec<u64>,
    size: Vec<u64>,
    tile: Vec<u64>,
) -> impl Iterator<Item = (Vec<u64>, Vec<usize>)> + Send {
    positions(size.iter().zip(&tile).map(|(size, tile)| size.div_ceil(*tile)).collect()).map(move |index| {
        (0..size.len())
            .map(|axis| {
                let offset = index[axis] * tile[axis];
                (start[axis] + offset, tile[axis].min(size[axis] - offset) as usize)
            })
            .unzip()
    })
}

/// How many chunks of `shape` cover an array of `size`.
pub(crate) fn chunk_count(size: &[u64], shape: &[u64]) -> u64 {
    size.iter().zip(shape).map(|(size, edge)| size.div_ceil(*edge)).product()
}

/// The distance between neighbours along each axis of a dense array whose samples take `unit`.
pub(crate) fn strides(shape: impl IntoIterator<Item = u64>, unit: u64) -> Vec<u64> {
    shape.into_iter().scan(unit, |stride, length| Some(std::mem::replace(stride, *stride * length))).collect()
}

/// The contiguous runs of a box within a dense array: their length, and where each starts, in samples.
pub(crate) fn runs(
    shape: &[u64],
    start: &[u64],
    size: &[usize],
) -> (usize, impl Iterator<Item = u64> + use<>) {
    let strides = strides(shape.iter().copied(), 1);
    let whole = shape.iter().zip(size).take_while(|&(&length, &size)| length == size as u64).count();
    let joined = (whole + 1).min(shape.len());
    let first: u64 = start.iter().zip(&strides).map(|(start, stride)| start * stride).sum();
    let counts: Vec<u64> = size[joined..].iter().map(|&size| size as u64).collect();
    let (mut index, mut more) = (vec![0; counts.len()], true);
    let starts = std::iter::from_fn(move || {
        let offset: u64 = index.iter().zip(&strides[joined..]).map(|(index, stride)| index * stride).sum();
        let run = more.then_some(first + offset)?;
        more = advance(&mut index, &counts);
        Some(run)
    });
    (size[..joined].iter().product(), starts)
}

/// Copies a box of `size` whose axes lie `strides` apart in `source` to `target`, with x fastest.
pub(crate) fn reorder<T: Pod>(source: &[T], strides: [usize; 3], size: [usize; 3], target: &mut [T]) {
    // Small cubes keep both sides in the cache.
    const EDGE: usize = 16;
    let blocks = |axis: usize| (0..size[axis]).step_by(EDGE).map(move |at| at..size[axis].min(at + EDGE));
    for ys in blocks(1) {
        for zs in blocks(2) {
            for xs in blocks(0) {
                for (y, z) in ys.clone().flat_map(|y| zs.clone().map(move |z| (y, z))) {
                    let from = &source[y * strides[1] + z * strides[2]..];
                    let row = &mut target[(z * size[1] + y) * size[0]..][xs.clone()];
                    row.iter_mut().zip(xs.clone()).for_each(|(sample, x)| *sample = from[x * strides[0]]);
                }
            }
        }
    }
}

/// A dense box of samples within a larger array.
#[derive(Clone, Copy)]
pub(crate) struct Window<'a> {
    pub start: &'a [u64],
    pub size: &'a [u64],
}

impl Window<'_> {
    /// The start and size of what both cover, if anything.
    pub fn overlap(self, other: Self) -> Option<(Vec<u64>, Vec<u64>)> {
        (0..self.start.len())
            .map(|axis| {
                let start = self.start[axis].max(other.start[axis]);
                let end = (self.start[axis] + self.size[axis]).min(other.start[axis] + other.size[axis]);
                (start < end).then(|| (start, end - start))
            })
            .collect()
    }
}

/// Copies what both windows cover from `source`, which fills `from`, to `target`, which fills `to`.
pub(crate) fn copy_overlap(source: &[u8], from: Window, target: &mut [u8], to: Window, sample_bytes: usize) {
    let Some((start, size)) = from.overlap(to) else { return };
    let whole =
        (0..size.len()).take_while(|&axis| size[axis] == from.size[axis] && size[axis] == to.size[axis]);
    let joined = (whole.count() + 1).min(size.len());
    let run = size[..joined].iter().product::<u64>() as usize * sample_bytes;
    let [(from_first, from_strides), (to_first, to_strides)] = [from, to].map(|window| {
        let strides = strides(window.size.iter().copied(), sample_bytes as u64);
        ((0..size.len()).map(|axis| (start[axis] - window.start[axis]) * strides[axis]).sum::<u64>(), strides)
    });
    let mut index = vec![0; size.len() - joined];
    loop {
        let offset = |first: u64, strides: &[u64]| {
            index.iter().zip(&strides[joined..]).fold(first, |sum, (index, stride)| sum + index * stride)
                as usize
        };
        target[offset(to_first, &to_strides)..][..run]
            .copy_from_slice(&source[offset(from_first, &from_strides)..][..run]);
        if !advance(&mut index, &size[joined..]) {
            return;
        }
    }
}

/// The position in the box of `size` at `start` that comes `number`th in storage order.
pub(crate) fn nth_position(mut number: u64, start: &[u64], size: &[u64]) -> Vec<u64> {
    let position = |(start, &size): (&u64, &u64)| {
        let offset = number % size;
        number /= size;
        start + offset
    };
    start.iter().zip(size).map(position).collect()
}

/// How many positions come before `index` in an array of `shape`.
pub(crate) fn flat_index(index: &[u64], shape: &[u64]) -> u64 {
    index.iter().zip(shape).rev().fold(0, |flat, (index, length)| flat * length + index)
}

pub(crate) fn widen(size: &[usize]) -> Vec<u64> {
    size.iter().map(|&length| length as u64).collect()
}
