//! The masks by which rays leap over single samples near a surface; `masks.comp` gives the layout. They are redone only
//! when a segment is hidden or shown, and only for pictures in which voxels are larger than pixels.

use std::sync::Arc;

use glam::{UVec3, UVec4};
use mixgraph_shaders::{
    Program,
    shared::{GridPass, LINE_GROUP, MASK_WORDS, MASKS_PER_GROUP},
};
use mixgraph_vulkan::{Binding, Buffer, Device, Groups, Location, Texels, Words};

use super::{Deriver, MadeFrom, list_of, skip_grid::SkipGrid};
use crate::{Result, storage::Bindings};

/// The most masks, which take 130 MiB. A cell that gets none is sampled as if all its voxels were visible.
const MOST: u64 = 65_535 * MASKS_PER_GROUP as u64;

pub(crate) struct Masks {
    pub(crate) room: u32,
    slots: Texels,
    cells: Texels,
    masks: Texels,
    count: Buffer,
    visibility: MadeFrom<Arc<[bool]>>,
}

/// There is room for a quarter of the skip grid's cells, and for all of a small one.
fn room(cells: u64) -> u64 {
    (cells / 4).max(cells.min(1 << 16)).min(MOST)
}

pub(crate) fn bytes(cells: u64) -> u64 {
    4 * (cells + room(cells) * u64::from(MASK_WORDS + 1))
}

impl Masks {
    pub(crate) fn new(device: &Device, cells: u64) -> Result<Self> {
        let room = room(cells).min(device.adapter().max_texels / u64::from(MASK_WORDS) - 1);
        Ok(Self {
            room: room as u32,
            slots: Texels::new(device, "mask slots", cells, Words::One)?,
            cells: Texels::new(device, "masked cells", room, Words::One)?,
            masks: Texels::new(device, "masks", room * u64::from(MASK_WORDS), Words::One)?,
            count: Buffer::new(device, "count of masks", size_of::<UVec4>() as u64, Location::Device)?,
            visibility: MadeFrom::NOTHING,
        })
    }

    pub(crate) fn bindings(&self) -> Bindings<'_> {
        vec![("mask_slots", Binding::Texels(&self.slots)), ("masks", Binding::Texels(&self.masks))]
    }

    /// `grid` must be up to date for rays that take samples.
    pub(crate) fn update(
        &mut self,
        deriver: &mut Deriver<'_>,
        grid: &SkipGrid,
        visibility: &Arc<[bool]>,
    ) -> Result<()> {
        let Self { room, slots, cells, masks, count, visibility: made_from } = self;
        made_from.update(visibility.clone(), || {
            let size: UVec3 = grid.size;
            let push = GridPass { size, number: *room, ..GridPass::default() };
            let bindings = vec![
                ("skip_grid", Binding::Texels(&grid.entries)),
                ("mask_slots", Binding::Texels(slots)),
                ("masked_cells", Binding::Texels(cells)),
                ("masks", Binding::Texels(masks)),
                ("tally", Binding::Buffer(count)),
            ];
            deriver.commands.pass("masks set-up")?.update(count, bytemuck::bytes_of(&UVec4::new(0, 1, 1, 0)));
            let groups = list_of(size.element_product().div_ceil(LINE_GROUP));
            deriver.pass("masks slots", Program::MaskSlots, bindings.clone(), push, groups)?;
            deriver.pass("masks", Program::Masks, bindings, push, Groups::Counted(count, 0))
        })
    }
}
