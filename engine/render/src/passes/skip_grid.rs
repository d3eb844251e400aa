//! The distances that rays leap by. They come from the visibility bits of a coarse level, so they are redone only when
//! a segment is hidden or shown, and never read a voxel. `grid.glsl` gives the layout.

use std::sync::Arc;

use glam::UVec3;
use mixgraph_graph::PackedLevel;
use mixgraph_shaders::{
    Program,
    shared::{GRID_LEVEL, GridPass, LINE_GROUP},
};
use mixgraph_vulkan::{Adapter, Binding, Device, Texels, Words};

use super::{Deriver, MadeFrom, list_of};
use crate::Result;

/// Each pass's name, shader and axis.
pub(crate) const PASSES: [(&str, Program, u32); 5] = [
    ("occupancy", Program::Occupancy, 0),
    ("neighbours", Program::Neighbours, 0),
    ("distance x", Program::Distance, 0),
    ("distance y", Program::Distance, 1),
    ("distance z", Program::Distance, 2),
];

pub(crate) struct SkipGrid {
    pub(crate) size: UVec3,
    pub(crate) entries: Texels,
    scratch: Texels,
    name: &'static str,
    /// Which sources were visible, and whether it was for rays that take samples.
    source: MadeFrom<(Arc<[bool]>, bool)>,
}

/// The grid's cells along each axis, unless the volume is too small to gain from one or too large for the device to bind it.
pub(crate) fn size(adapter: &Adapter, levels: &[PackedLevel]) -> Option<UVec3> {
    let size = levels.get(GRID_LEVEL as usize).map(|level| UVec3::from(level.size));
    size.filter(|&size| {
        cells(Some(size)).next_multiple_of(4) <= adapter.max_texels.min(adapter.max_allocation / 4)
    })
}

/// A grid that does not exist has a stand-in of one cell.
pub(crate) fn cells(size: Option<UVec3>) -> u64 {
    size.map_or(1, |size| size.as_u64vec3().element_product())
}

impl SkipGrid {
    pub(crate) fn new(device: &Device, size: Option<UVec3>, name: &'static str) -> Result<Self> {
        Ok(Self {
            size: size.unwrap_or_default(),
            entries: Texels::new(device, name, cells(size), Words::One)?,
            scratch: Texels::new(device, &format!("{name} scratch"), cells(size), Words::One)?,
            name,
            source: MadeFrom::NOTHING,
        })
    }

    /// Rays that take samples need the children of the next cells too. Those that walk cells leap further without.
    pub(crate) fn update(
        &mut self,
        deriver: &mut Deriver<'_>,
        visibility: &Arc<[bool]>,
        for_samples: bool,
    ) -> Result<()> {
        self.source.update((visibility.clone(), for_samples), || {
            let passes: Vec<_> =
                PASSES.into_iter().filter(|pass| for_samples || pass.1 != Program::Neighbours).collect();
            // Each pass reads one and writes the other, and the last must write the entries.
            let mut grids = [&self.entries, &self.scratch].map(Binding::Texels);
            grids.rotate_left(passes.len() % 2);
            for (name, program, number) in passes {
                deriver.pass(
                    &format!("{} {name}", self.name),
                    program,
                    vec![("before", grids[0]), ("after", grids[1])],
                    GridPass { size: self.size, number, ..GridPass::default() },
                    list_of(self.size.element_product().div_ceil(LINE_GROUP)),
                )?;
                grids.reverse();
            }
            Ok(())
        })
    }
}
