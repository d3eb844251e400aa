//! Arithmetic on three-dimensional grids, which are always ordered with x fastest.

/// The grid of blocks of `edge` cells that covers `size`.
#[inline]
pub(crate) fn blocks(size: [u32; 3], edge: u32) -> [u32; 3] {
    size.map(|cells| cells.div_ceil(edge))
}

#[inline]
pub(crate) fn count(size: [u32; 3]) -> usize {
    size[0] as usize * size[1] as usize * size[2] as usize
}

#[inline]
pub(crate) fn index(size: [u32; 3], [x, y, z]: [u32; 3]) -> usize {
    (z as usize * size[1] as usize + y as usize) * size[0] as usize + x as usize
}

/// The inverse of [`index`].
pub(crate) fn position(size: [u32; 3], index: usize) -> [u32; 3] {
    let (width, height) = (size[0] as usize, size[1] as usize);
    [index % width, index / width % height, index / width / height].map(|coordinate| coordinate as u32)
}

#[inline]
pub(crate) fn contains(size: [u32; 3], [x, y, z]: [u32; 3]) -> bool {
    x < size[0] && y < size[1] && z < size[2]
}

/// Every position of a grid, in order.
#[inline]
pub(crate) fn positions(size: [u32; 3]) -> impl Iterator<Item = [u32; 3]> {
    let mut next = [0; 3];
    (0..count(size)).map(move |_| {
        let current = next;
        step(size, &mut next);
        current
    })
}

/// Moves to the next position.
#[inline]
pub(crate) fn step(size: [u32; 3], position: &mut [u32; 3]) {
    position[0] += 1;
    if position[0] == size[0] {
        *position = if position[1] + 1 < size[1] {
            [0, position[1] + 1, position[2]]
        } else {
            [0, 0, position[2] + 1]
        };
    }
}

/// `block * edge + offset`.
#[inline]
pub(crate) fn within(block: [u32; 3], edge: u32, offset: [u32; 3]) -> [u32; 3] {
    [0, 1, 2].map(|axis| block[axis] * edge + offset[axis])
}

/// How much of a block of `edge` cells lies inside `size`. Its first cell must.
#[inline]
pub(crate) fn extent(size: [u32; 3], block: [u32; 3], edge: u32) -> [u32; 3] {
    [0, 1, 2].map(|axis| (size[axis] - block[axis] * edge).min(edge))
}

/// The sizes of a volume's levels, down to one cell.
pub(crate) fn level_sizes(size: [u32; 3]) -> impl Iterator<Item = [u32; 3]> {
    std::iter::successors(Some(size), |&size| (size != [1; 3]).then(|| blocks(size, 2)))
}

/// The corners of a 2³ block, x fastest.
pub(crate) const OCTANTS: [[u32; 3]; 8] =
    [[0, 0, 0], [1, 0, 0], [0, 1, 0], [1, 1, 0], [0, 0, 1], [1, 0, 1], [0, 1, 1], [1, 1, 1]];
