//! A block of the finest level, unpacked with a margin for stencils to read.

use std::array;

use super::{Block, scan};
use crate::{MixtureGraph, NodeId};

/// Stands in a window for the voxels outside the volume. No node has this id.
pub(crate) const OUTSIDE: u32 = u32::MAX;

/// A volume's finest level, or as much of it as some work needs.
pub(crate) trait Finest {
    /// The volume's size.
    fn size(&self) -> [u64; 3];

    /// As [`scan::brick`].
    fn brick(&self, brick: [u64; 3], mask: u64, visit: impl FnMut(NodeId, u64));

    /// The source of all the volume's voxels in `block` and `margin` around it, if a quick look shows that
    /// there is just one. It may look at cells as coarse as those of `level`.
    fn only_source(&self, block: &Block, margin: [usize; 3], level: u32) -> Option<NodeId>;
}

impl Finest for MixtureGraph {
    fn size(&self) -> [u64; 3] {
        self.geometry().size
    }

    #[inline]
    fn brick(&self, brick: [u64; 3], mask: u64, visit: impl FnMut(NodeId, u64)) {
        scan::brick(&self.levels[0], brick, mask, visit);
    }

    fn only_source(&self, block: &Block, margin: [usize; 3], level: u32) -> Option<NodeId> {
        let level = level.min(self.levels().len() as u32 - 1);
        let cells = block.grown(margin).within(&Block::whole(self.geometry().size)).coarser(level);
        let source = scan::only_source(self, level, cells.start)?;
        let mut alone = true;
        scan::count(&self.levels()[level as usize], &cells, |node, _| alone &= node == source);
        alone.then_some(source)
    }
}

/// The nodes of a block of voxels and its margin, x fastest.
#[derive(Default)]
pub(crate) struct Window {
    /// Spare entries follow them, so that a row of 32 can be read from any voxel on.
    pub nodes: Vec<u32>,
    /// The distance in `nodes` between neighbours along each axis.
    pub strides: [usize; 3],
    start: [u64; 3],
    margin: [usize; 3],
}

impl Window {
    /// Unpacks `block` and `margin` more voxels on both sides.
    pub fn load(&mut self, voxels: &impl Finest, block: &Block, margin: [usize; 3]) {
        let [width, height, depth] = array::from_fn(|axis| block.size()[axis] as usize + 2 * margin[axis]);
        (self.start, self.margin, self.strides) = (block.start, margin, [1, width, width * height]);
        self.nodes.clear();
        self.nodes.resize(width * height * depth + 32, OUTSIDE);

        let inside = block.grown(margin).within(&Block::whole(voxels.size()));
        let rows: [usize; 16] = array::from_fn(|row| row % 4 * width + row / 4 * width * height);
        inside.coarser(scan::BRICK_LEVELS).for_each(|brick| {
            // The corner may lie before the window; the masked cells do not.
            let corner = self.index(brick.map(|index| 4 * index));
            let mask = inside.mask(brick);
            voxels.brick(brick, mask, |node, cells| {
                // The part that has the first cell comes first, and later ones overwrite it.
                if mask == u64::MAX && cells & 1 == 1 {
                    rows.iter().for_each(|row| self.nodes[corner + row..][..4].fill(node.0));
                } else {
                    for cell in scan::cells(cells) {
                        self.nodes[corner.wrapping_add(rows[cell / 4] + cell % 4)] = node.0;
                    }
                }
            });
        });
    }

    /// Where a voxel of the volume is in `nodes`.
    #[inline]
    pub fn index(&self, voxel: [u64; 3]) -> usize {
        (0..3).fold(0, |index: usize, axis| {
            let offset = (voxel[axis] as usize + self.margin[axis]).wrapping_sub(self.start[axis] as usize);
            index.wrapping_add(offset.wrapping_mul(self.strides[axis]))
        })
    }
}
