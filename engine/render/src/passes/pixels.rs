//! What is kept for each pixel from sample to sample, and the passes over all pixels that follow the first.

use glam::UVec2;
use mixgraph_scene::Color;
use mixgraph_shaders::{Program, shared::Variant};
use mixgraph_vulkan::{Binding, Commands, Image, PixelFormat, Texels, Words};

use super::{MadeFrom, OnDemand, Recorder, rays::Queues};
use crate::{Result, plan::Plan, storage::Bindings};

pub(crate) struct Pixels {
    sums: Image,
    notes: Image,
    known_light: Image,
    unlit: Image,
    chosen: Texels,
}

impl Pixels {
    pub(crate) fn new(memory: &OnDemand<'_>, variant: &Variant) -> Result<Self> {
        let size = |is_needed: bool| is_needed.then_some(memory.size);
        let lists = if variant.sparing { 3 } else { u32::from(variant.accumulating) };
        let listed = (lists * memory.size.element_product()).max(1);
        Ok(Self {
            sums: memory.image_of("sums of samples", PixelFormat::Rgba32F, size(variant.accumulating))?,
            notes: memory.image_of("notes on pixels", PixelFormat::R32U, size(variant.noting))?,
            known_light: memory.image_of("known light", PixelFormat::R32U, size(variant.sparing))?,
            unlit: memory.image_of("unlit picture", PixelFormat::Rgba8, size(variant.sparing))?,
            chosen: Texels::new(memory.device, "chosen pixels", listed.into(), Words::One)?,
        })
    }

    /// What every pass over pixels and rays may use.
    pub(crate) fn bindings<'a>(&'a self, picture: &'a Image) -> Bindings<'a> {
        vec![
            ("picture", Binding::Image(picture)),
            ("sums", Binding::Image(&self.sums)),
            ("notes", Binding::Image(&self.notes)),
            ("known_light", Binding::Image(&self.known_light)),
            ("unlit", Binding::Image(&self.unlit)),
            ("chosen", Binding::Texels(&self.chosen)),
        ]
    }

    pub(crate) fn outline(&self, recorder: &mut Recorder<'_>) -> Result<()> {
        recorder.pass("outline", Program::Outline, Vec::new())
    }

    pub(crate) fn choose(&self, recorder: &mut Recorder<'_>, queues: &Queues) -> Result<()> {
        recorder.pass(
            "choose pixels",
            Program::Choose,
            vec![("choices", Binding::Texels(&self.chosen)), queues.depths()],
        )
    }
}

/// The part of a picture that the volume cannot cover.
pub(crate) struct Background(MadeFrom<([UVec2; 2], Color)>);

impl Background {
    pub(crate) const UNDRAWN: Self = Self(MadeFrom::NOTHING);

    fn source(plan: &Plan) -> ([UVec2; 2], Color) {
        ([plan.layout.frame.first_pixel, plan.layout.frame.end_pixel], plan.background)
    }

    pub(crate) fn is_drawn_for(&self, plan: &Plan) -> bool {
        self.0.0 == Some(Self::source(plan))
    }

    /// Clears the picture, unless the last one had the same colour around the same pixels.
    pub(crate) fn update(&mut self, commands: &mut Commands, picture: &Image, plan: &Plan) -> Result<()> {
        let source @ (_, color) = Self::source(plan);
        self.0.update(source, || {
            let [red, green, blue] = color.srgb.map(|channel| f32::from(channel) / 255.0);
            let value = if color.alpha > 0.0 { [red, green, blue, color.alpha] } else { [0.0; 4] };
            commands.pass("background")?.clear(picture, value);
            Ok(())
        })
    }
}
