//! One module for each pass, with its shader, its bindings and its state. `frame.rs` puts them in order.

pub(crate) mod haze;
pub(crate) mod masks;
pub(crate) mod opacities;
pub(crate) mod page_palette;
pub(crate) mod palette;
pub(crate) mod pixels;
pub(crate) mod rays;
pub(crate) mod skip_grid;
pub(crate) mod stored_light;

use glam::UVec2;
use mixgraph_shaders::{
    Access, Program,
    shared::{BLOCK_TILES, GridPass, TILE_EDGE, Variant},
};
use mixgraph_vulkan::{Commands, Device, Groups, Image, PixelFormat, Texels, Words};

use crate::{
    Result,
    facts::Facts,
    levels::Levels,
    paging::Uploads,
    pipelines::Pipelines,
    storage::{Bindings, Storage},
};

/// Half of the workgroups per row that every device allows.
const GROUPS_PER_ROW: u32 = 32_768;

/// The workgroups of a dispatch over a list; see `group_index` in the shaders.
pub(crate) fn list_of(groups: u32) -> Groups<'static> {
    let rows = groups.div_ceil(GROUPS_PER_ROW).max(1);
    Groups::Known([groups.div_ceil(rows), rows, 1])
}

/// The blocks of tiles that cover a rectangle, along x and y.
pub(crate) fn blocks_over(size: UVec2) -> UVec2 {
    size.map(|edge| edge.div_ceil(BLOCK_TILES * TILE_EDGE))
}

/// The workgroups that cover a rectangle.
pub(crate) fn groups_over(size: UVec2) -> u32 {
    blocks_over(size).element_product() * BLOCK_TILES * BLOCK_TILES
}

/// Records the upload of a pass's list of jobs, which is not empty.
pub(crate) fn job_list(
    device: &Device,
    commands: &mut Commands,
    name: &str,
    words: &[u32],
) -> Result<Texels> {
    let (jobs, mut uploads) =
        (Texels::new(device, "jobs", words.len() as u64, Words::One)?, Uploads::default());
    uploads.push(0, words);
    uploads.record(device, commands, &format!("{name} jobs"), jobs.buffer()).map(|()| jobs)
}

/// What something on the device was last computed from. It is stale when that differs from the present source.
pub(crate) struct MadeFrom<T>(Option<T>);

impl<T: PartialEq> MadeFrom<T> {
    pub(crate) const NOTHING: Self = Self(None);

    /// Calls `make` unless the last call that succeeded had an equal `source`.
    pub(crate) fn update(&mut self, source: T, make: impl FnOnce() -> Result<()>) -> Result<()> {
        if self.0.take().as_ref() != Some(&source) {
            make()?;
        }
        self.0 = Some(source);
        Ok(())
    }
}

impl<T: PartialEq> MadeFrom<(T, u64)> {
    /// The same for what is made page by page, up to the one with the number `serial`. `make` is given that of the last page
    /// which is up to date, or 0.
    pub(crate) fn catch_up(
        &mut self,
        source: T,
        serial: u64,
        make: impl FnOnce(u64) -> Result<()>,
    ) -> Result<()> {
        let done = self.0.take().filter(|(earlier, _)| *earlier == source).map_or(0, |(_, done)| done);
        if done < serial {
            make(done)?;
        }
        self.0 = Some((source, serial));
        Ok(())
    }
}

/// Records the passes that derive something from a palette.
pub(crate) struct Deriver<'a> {
    pub(crate) device: &'a Device,
    pub(crate) commands: &'a mut Commands,
    pub(crate) pipelines: &'a mut Pipelines,
    pub(crate) facts: &'a Facts,
    pub(crate) levels: &'a Levels,
    pub(crate) palette: &'a Storage,
}

impl Deriver<'_> {
    /// The switches that all its shaders are compiled with.
    pub(crate) fn variant(facts: &Facts) -> Variant {
        let &Facts { aligned_voxels, flat_above, page_bits, .. } = facts;
        Variant { aligned_voxels, flat_above, page_bits, paged: facts.is_paged(), ..Variant::default() }
    }

    pub(crate) fn pass(
        &mut self,
        name: &str,
        program: Program,
        own: Bindings<'_>,
        push: GridPass,
        groups: Groups<'_>,
    ) -> Result<()> {
        let pipeline = self.pipelines.get((program, self.levels.access, Self::variant(self.facts)))?;
        let bindings = [own, self.levels.bindings(self.palette)].concat();
        let push = GridPass { palette: self.palette.place(self.levels.access, 0), ..push };
        Ok(self.commands.pass(name)?.dispatch(&pipeline, &bindings, bytemuck::bytes_of(&push), groups)?)
    }
}

/// Records the passes of one batch of pixels.
pub(crate) struct Recorder<'a> {
    pub(crate) commands: &'a mut Commands,
    pub(crate) pipelines: &'a mut Pipelines,
    pub(crate) access: Access,
    pub(crate) variant: Variant,
    /// What every such pass may use.
    pub(crate) bindings: Bindings<'a>,
    /// One for each 64 items of the batch.
    pub(crate) groups: Groups<'a>,
}

impl Recorder<'_> {
    /// Records a pass over the batch's items.
    pub(crate) fn pass(&mut self, name: &str, program: Program, bindings: Bindings<'_>) -> Result<()> {
        self.pass_over(self.groups, name, (program, self.variant), bindings, 0)
    }

    pub(crate) fn pass_over(
        &mut self,
        groups: Groups<'_>,
        name: &str,
        (program, variant): (Program, Variant),
        bindings: Bindings<'_>,
        push: u32,
    ) -> Result<()> {
        let pipeline = self.pipelines.get((program, self.access, variant))?;
        let bindings = [&bindings[..], &self.bindings].concat();
        Ok(self.commands.pass(name)?.dispatch(&pipeline, &bindings, &push.to_ne_bytes(), groups)?)
    }
}

/// Makes the memory of a target's passes. What a picture does not need gets a stand-in of one texel.
pub(crate) struct OnDemand<'a> {
    pub(crate) device: &'a Device,
    /// The target's pixels along x and y.
    pub(crate) size: UVec2,
}

impl OnDemand<'_> {
    pub(crate) fn image_of(&self, name: &str, format: PixelFormat, size: Option<UVec2>) -> Result<Image> {
        Ok(Image::new(self.device, name, size.unwrap_or(UVec2::ONE).into(), format)?)
    }
}
