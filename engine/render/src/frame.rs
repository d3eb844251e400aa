//! The frame, from top to bottom: its stages, what they read, and their passes.

use mixgraph_graph::{MixtureGraph, NodeId};
use mixgraph_scene::{Color, View};
use mixgraph_shaders::{
    Program,
    shared::{Counters, MOST_QUEUES, Variant},
};
use mixgraph_vulkan::{Binding, Commands};

use crate::{
    Renderer, Result, Tuning,
    coloring::Coloring,
    error::no_colors,
    facts::Facts,
    job::{Batch, Stage},
    passes::{
        Deriver, Recorder, list_of, palette,
        rays::{Rays, for_empty_tiles, marcher},
    },
    plan::{Part, Plan},
    target::{Scratch, Target},
};

/// The stages of a picture, in order.
pub(crate) fn stages(plan: &Plan) -> impl DoubleEndedIterator<Item = Stage> + use<> {
    let first = [
        plan.variant.hazy.then_some(Stage::Haze),
        Some(Stage::Sample(0)),
        plan.variant.outlined.then_some(Stage::Outline),
        (plan.samples > 1).then_some(Stage::Choose),
    ];
    first.into_iter().flatten().chain((1..plan.samples).map(Stage::Sample))
}

/// How often one submission takes up a ray that has stopped at a surface or run out of work. A round that no ray needs costs next to nothing.
fn rounds(plan: &Plan) -> u32 {
    match (plan.variant.solid && !plan.variant.filled, plan.variant.translucent) {
        (false, _) => 1,
        (true, false) => 4,
        (true, true) => MOST_QUEUES / 2 - 1,
    }
}

impl Renderer {
    /// Records the passes of one batch, and returns the queue of the rays that they leave unfinished.
    pub(crate) fn record_batch(
        &mut self,
        commands: &mut Commands,
        (target, Scratch { haze, queues, pixels, .. }): (&Target, &Scratch),
        plan: &Plan,
        (batch, counters): (&Batch, &Counters),
    ) -> Result<u32> {
        let mut set_up = commands.pass("frame set-up")?;
        set_up.update(&target.uniforms, bytemuck::bytes_of(&batch.frame));
        set_up.update(&target.counters, bytemuck::bytes_of(counters));
        drop(set_up);

        let levels = &self.colored.levels;
        let variant = Variant { further: matches!(batch.stage, Stage::Sample(1..)), ..plan.variant };
        let mut bindings = pixels.bindings(&target.image);
        bindings.extend([
            ("uniforms", Binding::Buffer(&target.uniforms)),
            ("report", Binding::Buffer(&target.counters)),
            haze.binding(),
            ("sheets", Binding::Texels(target.sheet_words())),
        ]);
        let (pipelines, groups) = (&mut self.pipelines, list_of(batch.groups));
        let recorder =
            &mut Recorder { commands, pipelines, access: levels.access, variant, bindings, groups };
        let solid = self.colored.solid(plan);
        let faint = self.colored.faint(plan);
        let normals =
            self.stored_light.as_ref().filter(|_| plan.looks_up_light()).map(|light| light.bindings());
        let mut rays = Rays::new(queues, &target.counters, batch.waiting.map_or(0, |waiting| waiting.queue));

        let is_new = matches!(batch.stage, Stage::Sample(_)) && batch.waiting.is_none();
        let has_tiles = is_new && batch.stage == Stage::Sample(0);
        if has_tiles {
            rays.sort_tiles(recorder, &solid, batch.groups)?;
            recorder.groups = rays.tiles(0);
        }
        if let Some((cuts, matter)) = plan.cuts.filter(|_| is_new) {
            rays.meet_cuts(recorder, cuts, &self.colored.sliced(matter), has_tiles)?;
        }
        if has_tiles {
            rays.finish_empty_tiles(recorder, &solid)?;
        }
        match batch.stage {
            Stage::Haze => haze.cast(recorder, faint)?,
            Stage::Sample(_) if plan.is_slice => rays.meet_slice(recorder, &solid)?,
            Stage::Sample(_) => {
                for round in 0..rounds(plan) {
                    match round == 0 && batch.waiting.is_none() {
                        true => rays.march(recorder, &solid)?,
                        false => rays.resume(recorder, &solid)?,
                    }
                    if let Some(glaze) = plan.glaze {
                        rays.glaze(recorder, glaze, &self.colored.glass())?;
                    }
                    if variant.hazy {
                        rays.veil(recorder, &faint)?;
                    }
                    if let Some(normals) = &normals {
                        rays.look_up_light(recorder, normals)?;
                    }
                    if plan.has_surfaces() {
                        rays.light(recorder, &solid)?;
                    }
                }
            }
            Stage::Outline => pixels.outline(recorder)?,
            Stage::Choose => pixels.choose(recorder, queues)?,
        }
        Ok(rays.queue)
    }

    /// Records whatever the plan's passes read that is out of date, and tells the plan where it is.
    pub(crate) fn prepare(&mut self, commands: &mut Commands, plan: &mut Plan) -> Result<()> {
        self.preparations += 1;
        self.colored.update(
            commands,
            &mut self.pipelines,
            self.coloring.as_mut().ok_or_else(no_colors)?,
            plan,
        )?;
        plan.layout.frame = self.colored.located(plan, plan.layout.frame);
        if let Some(light) = self.stored_light.as_mut().filter(|_| plan.looks_up_light()) {
            light.update(commands, plan.layout.basis, &plan.light)?;
            plan.layout.frame.light_palette = light.palette_place();
        }
        Ok(())
    }
}

/// Every pass that `record_batch` and `prepare` may record for a plan, with its shader. The palettes are left out.
pub(crate) fn passes(facts: &Facts, plan: &Plan) -> Vec<(&'static str, Program, Variant)> {
    let (variant, derived) = (plan.variant, Deriver::variant(facts));
    let cuts = plan.cuts.map(|(cuts, _)| cuts).unwrap_or_default();
    let skips = variant.skipping || variant.skipping_haze || plan.glaze.is_some_and(|glaze| glaze.skipping);
    let mut all = vec![
        (skips, "skip grid occupancy", Program::Occupancy, derived),
        (skips, "skip grid neighbours", Program::Neighbours, derived),
        (skips, "skip grid distance", Program::Distance, derived),
        (variant.masked, "masks slots", Program::MaskSlots, derived),
        (variant.masked, "masks", Program::Masks, derived),
        (plan.reads_opacities(), "opacities", Program::Opacity, derived),
        (variant.hazy, "haze", Program::Haze, variant),
        (true, "sort tiles", Program::Tiles, variant),
        (true, "empty tiles", Program::March, for_empty_tiles(variant)),
        (plan.cuts.is_some(), "cuts in empty tiles", Program::Slice, Variant { solid: false, ..cuts }),
        (variant.outlined, "outline", Program::Outline, variant),
        (plan.samples > 1, "choose pixels", Program::Choose, variant),
    ];
    for sample in 0..plan.samples.min(2) {
        let variant = Variant { further: sample > 0, ..variant };
        let resumes = !plan.is_slice && variant.solid && !variant.filled;
        all.extend([
            (plan.is_slice, "slice", Program::Slice, variant),
            (
                plan.cuts.is_some(),
                "cuts",
                Program::Slice,
                Variant { further: sample > 0, solid: true, ..cuts },
            ),
            (!plan.is_slice, "march rays", marcher(variant).0, variant),
            (resumes, "resume rays", marcher(variant).0, Variant { resuming: true, ..variant }),
            (
                variant.glassy,
                "glaze",
                Program::Glaze,
                Variant { further: sample > 0, ..plan.glaze.unwrap_or_default() },
            ),
            (variant.hazy, "veil", Program::Veil, variant),
            (plan.looks_up_light(), "stored light", Program::StoredLight, variant),
            (plan.has_surfaces(), "light", Program::Light, variant),
        ]);
    }
    all.into_iter()
        .filter_map(|(is_used, name, program, variant)| is_used.then_some((name, program, variant)))
        .collect()
}

/// Every pass of a picture with its shader, the palettes included, without a device. With `page_bits`, they are those of the same
/// volume in pages.
#[doc(hidden)]
pub fn pipelines_for(
    (graph, page_bits, is_grouped): (&MixtureGraph, Option<u32>, bool),
    colors: &[Color],
    highlighted: &[NodeId],
    view: &View,
    size: [u32; 2],
    tuning: Tuning,
) -> Result<Vec<(&'static str, Program, Variant)>> {
    let (facts, nodes) =
        (Facts { page_bits: page_bits.unwrap_or(0), is_grouped, ..Facts::of(graph, true) }, graph.nodes());
    let plan = Plan::new(
        &facts,
        &mut Coloring::new(facts.source_count, colors, highlighted)?,
        tuning,
        view,
        Part::whole(size),
    )?;
    let palette = nodes.stages.iter().map(|stage| match page_bits {
        None => ("palette", Program::Palette, palette::variant(nodes, stage)),
        Some(_) => ("palette", Program::PagePalette, Variant::default()),
    });
    Ok(palette.chain(passes(&facts, &plan)).collect())
}
