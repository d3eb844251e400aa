//! The passes that follow the pixels' rays, and the queues in which rays wait between them; see `path.glsl`.

use std::mem::offset_of;

use glam::UVec4;
use mixgraph_shaders::{
    Program,
    shared::{Counters, PATH_TEXELS, TILE_EDGE, TILE_PIXELS, Variant},
};
use mixgraph_vulkan::{Binding, Buffer, Groups, Image, PixelFormat, Texels, Words};

use super::{OnDemand, Recorder, groups_over, list_of};
use crate::{Result, storage::Bindings};

/// The most rays in one batch.
const MOST_SLOTS: u64 = 1 << 20;

/// Room for every ray of a batch to wait, so that none is ever lost or cast again.
pub(crate) struct Queues {
    pub(crate) slots: u32,
    tiles: Texels,
    depths: Image,
    waiting: Texels,
    paths: Texels,
}

impl Queues {
    pub(crate) fn new(memory: &OnDemand<'_>, is_needed: bool) -> Result<Self> {
        let most = MOST_SLOTS.min(memory.device.adapter().max_texels / u64::from(PATH_TEXELS));
        let rays = u64::from(groups_over(memory.size) * TILE_PIXELS);
        let slots = rays.min(most / u64::from(TILE_PIXELS) * u64::from(TILE_PIXELS));
        let texels = |name, per_slot: u32, words| {
            Texels::new(memory.device, name, if is_needed { slots * u64::from(per_slot) } else { 1 }, words)
        };
        Ok(Self {
            slots: slots as u32,
            tiles: Texels::new(memory.device, "tiles", slots / u64::from(TILE_PIXELS), Words::One)?,
            depths: memory.image_of(
                "depths of tiles",
                PixelFormat::R32U,
                Some(memory.size / TILE_EDGE + 1),
            )?,
            waiting: texels("waiting rays", 2, Words::One)?,
            paths: texels("paths of waiting rays", PATH_TEXELS, Words::Four)?,
        })
    }

    /// Between which depths each tile has solid matter.
    pub(crate) fn depths(&self) -> (&'static str, Binding<'_>) {
        ("depths", Binding::Image(&self.depths))
    }
}

/// The ray marcher with these switches.
pub(crate) fn marcher(variant: Variant) -> (Program, Variant) {
    (if variant.smooth { Program::Walk } else { Program::March }, variant)
}

/// The ray marcher for tiles without solid matter. It keeps only the switches that matter there, so few are compiled.
pub(crate) fn for_empty_tiles(variant: Variant) -> Variant {
    let Variant {
        shading,
        showing,
        hazy,
        glassy,
        cutting,
        accumulating,
        noting,
        sparing,
        counting,
        on_cuts,
        ..
    } = variant;
    let shading = if hazy || glassy { shading } else { 0 };
    Variant {
        shading,
        showing,
        hazy,
        glassy,
        cutting,
        accumulating,
        noting,
        sparing,
        counting,
        on_cuts,
        ..Variant::default()
    }
}

/// The rays of one batch on their way through the queues.
pub(crate) struct Rays<'a> {
    queues: &'a Queues,
    counters: &'a Buffer,
    /// The queue in which they wait.
    pub(crate) queue: u32,
}

impl<'a> Rays<'a> {
    pub(crate) fn new(queues: &'a Queues, counters: &'a Buffer, queue: u32) -> Self {
        Self { queues, counters, queue }
    }

    /// Tells the batch's tiles that may hold solid matter from those that do not.
    pub(crate) fn sort_tiles(
        &self,
        recorder: &mut Recorder<'_>,
        solid: &Bindings<'a>,
        count: u32,
    ) -> Result<()> {
        let (shader, groups) = ((Program::Tiles, recorder.variant), list_of(count.div_ceil(TILE_PIXELS)));
        recorder.pass_over(groups, "sort tiles", shader, self.with_queues(solid), 0)
    }

    /// Finishes the rays of the tiles without solid matter.
    pub(crate) fn finish_empty_tiles(&self, recorder: &mut Recorder<'_>, solid: &Bindings<'a>) -> Result<()> {
        let shader = (Program::March, for_empty_tiles(recorder.variant));
        recorder.pass_over(self.tiles(1), "empty tiles", shader, self.with_queues(solid), self.queue)
    }

    /// The dispatch over a list of tiles: 0 has those that may hold solid matter, and 1 the others.
    pub(crate) fn tiles(&self, list: usize) -> Groups<'a> {
        Groups::Counted(self.counters, (offset_of!(Counters, tiles) + list * size_of::<UVec4>()) as u64)
    }

    pub(crate) fn meet_slice(&self, recorder: &mut Recorder<'_>, matter: &Bindings<'a>) -> Result<()> {
        recorder.pass("slice", Program::Slice, self.with_queues(matter))
    }

    /// Finishes the batch's rays that enter by a face with an image. `has_tiles` says that they are in the two lists of tiles.
    pub(crate) fn meet_cuts(
        &self,
        recorder: &mut Recorder<'_>,
        variant: Variant,
        matter: &Bindings<'a>,
        has_tiles: bool,
    ) -> Result<()> {
        let further = recorder.variant.further;
        let shader = |solid| (Program::Slice, Variant { further, solid, ..variant });
        if has_tiles {
            recorder.pass_over(
                self.tiles(1),
                "cuts in empty tiles",
                shader(false),
                self.with_queues(matter),
                0,
            )?;
        }
        recorder.pass_over(recorder.groups, "cuts", shader(true), self.with_queues(matter), 0)
    }

    /// Starts the batch's rays, and follows each to its first surface.
    pub(crate) fn march(&mut self, recorder: &mut Recorder<'_>, solid: &Bindings<'a>) -> Result<()> {
        let shader = marcher(recorder.variant);
        self.queue += 1;
        recorder.pass_over(recorder.groups, "march rays", shader, self.with_queues(solid), self.queue - 1)
    }

    /// Follows each waiting ray to its next surface.
    pub(crate) fn resume(&mut self, recorder: &mut Recorder<'_>, solid: &Bindings<'a>) -> Result<()> {
        let variant = Variant { resuming: true, ..recorder.variant };
        self.over_queue(recorder, "resume rays", marcher(variant), solid)?;
        self.queue += 1;
        Ok(())
    }

    pub(crate) fn glaze(
        &self,
        recorder: &mut Recorder<'_>,
        variant: Variant,
        glass: &Bindings<'a>,
    ) -> Result<()> {
        self.over_queue(
            recorder,
            "glaze",
            (Program::Glaze, Variant { further: recorder.variant.further, ..variant }),
            glass,
        )
    }

    pub(crate) fn veil(&self, recorder: &mut Recorder<'_>, faint: &Bindings<'a>) -> Result<()> {
        self.over_queue(recorder, "veil", (Program::Veil, recorder.variant), faint)
    }

    pub(crate) fn look_up_light(&self, recorder: &mut Recorder<'_>, normals: &Bindings<'a>) -> Result<()> {
        self.over_queue(recorder, "stored light", (Program::StoredLight, recorder.variant), normals)
    }

    pub(crate) fn light(&mut self, recorder: &mut Recorder<'_>, solid: &Bindings<'a>) -> Result<()> {
        self.over_queue(recorder, "light", (Program::Light, recorder.variant), solid)?;
        self.queue += 1;
        Ok(())
    }

    fn over_queue(
        &self,
        recorder: &mut Recorder<'_>,
        name: &str,
        shader: (Program, Variant),
        matter: &Bindings<'a>,
    ) -> Result<()> {
        let groups = Groups::Counted(self.counters, u64::from(self.queue) * size_of::<UVec4>() as u64);
        recorder.pass_over(groups, name, shader, self.with_queues(matter), self.queue)
    }

    fn with_queues(&self, matter: &Bindings<'a>) -> Bindings<'a> {
        let Queues { tiles, waiting, paths, .. } = self.queues;
        let own = [
            ("tiles", Binding::Texels(tiles)),
            self.queues.depths(),
            ("waiting", Binding::Texels(waiting)),
            ("paths", Binding::Texels(paths)),
        ];
        [matter, &own[..]].concat()
    }
}
