//! The distances that rays leap by. They come from the visibility bits of two coarse levels, so they are redone
//! only when a segment is hidden or shown, and never read a voxel. `grid.glsl` gives the layout.

use glam::UVec3;
use mixgraph_graph::PackedLevel;
use mixgraph_shaders::{
    Shader,
    shared::{GRID_LEVEL, GridPass, LINE_GROUP, Variant},
};
use mixgraph_vulkan::{Binding, Commands, Device, Texels, Words};

use crate::{
    Result,
    levels::Levels,
    palette::Palette,
    pipelines::{Pipelines, line_groups, words_of},
};

pub(crate) struct SkipGrid {
    pub(crate) entries: Texels,
    scratch: Texels,
    /// `None` if the volume is too small to gain from a grid, or too large for the device to bind one.
    size: Option<UVec3>,
}

/// The device memory that the grid of these levels takes, with its scratch copy.
pub(crate) fn bytes(levels: &[PackedLevel]) -> u64 {
    levels
        .get(GRID_LEVEL as usize)
        .map_or(0, |level| 8 * UVec3::from(level.size).as_u64vec3().element_product())
}

impl SkipGrid {
    pub(crate) fn new(device: &Device, levels: &[PackedLevel]) -> Result<Self> {
        let cells = |size: &UVec3| size.as_u64vec3().element_product();
        let size = levels.get(GRID_LEVEL as usize).map(|level| UVec3::from(level.size));
        let size = size.filter(|size| cells(size).next_multiple_of(4) <= device.adapter().max_texels);
        let texels = |name| Texels::new(device, name, size.as_ref().map_or(1, cells), Words::One);
        Ok(Self { entries: texels("skip grid")?, scratch: texels("skip grid scratch")?, size })
    }

    pub(crate) fn exists(&self) -> bool {
        self.size.is_some()
    }

    /// Rays that take samples need the children of the next cells too. Those that walk cells leap further without.
    pub(crate) fn record(
        &self,
        commands: &mut Commands,
        pipelines: &mut Pipelines,
        levels: &Levels,
        colors: &Palette,
        for_samples: bool,
    ) -> Result<()> {
        let Some(size) = self.size else { return Ok(()) };
        let groups = line_groups(size.element_product(), LINE_GROUP);
        let push = |axis| GridPass { size, axis, palette: words_of(colors.address()) };

        let passes = [
            (Shader::Neighbours, 0, "neighbours"),
            (Shader::Distance, 0, "distance x"),
            (Shader::Distance, 1, "distance y"),
            (Shader::Distance, 2, "distance z"),
        ];
        let passes = &passes[usize::from(!for_samples)..];
        // Each pass reads one and writes the other, and the last must write the entries.
        let mut grids = [Binding::Texels(&self.entries), Binding::Texels(&self.scratch)];
        grids.rotate_left(passes.len() % 2);

        let occupancy = pipelines.get(
            Shader::Occupancy(levels.access),
            Variant { flat_above: levels.flat_above, ..Variant::default() },
        )?;
        let mut pass = commands.pass("skip grid occupancy")?;
        let mut bindings = levels.bind(&mut pass, colors, None);
        bindings.push(grids[0]);
        pass.dispatch(&occupancy, &bindings, bytemuck::bytes_of(&push(0)), groups)?;
        drop(pass);

        for &(shader, axis, name) in passes {
            let pipeline = pipelines.get(shader, Variant::default())?;
            let mut pass = commands.pass(&format!("skip grid {name}"))?;
            pass.dispatch(&pipeline, &grids, bytemuck::bytes_of(&push(axis)), groups)?;
            grids.reverse();
        }
        Ok(())
    }
}
