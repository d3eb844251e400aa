//! The rays through faint matter that all pixels and samples share.

use glam::UVec2;
use mixgraph_shaders::{Program, shared::Frame};
use mixgraph_vulkan::{Binding, Image, PixelFormat};

use super::{OnDemand, Recorder};
use crate::{Result, storage::Bindings};

/// The rays beyond the picture's edges, so that each pixel has four around it.
const APRON: u32 = 3;

pub(crate) struct Haze {
    image: Image,
}

/// How many rays there are along x and y.
pub(crate) fn extent(frame: &Frame) -> UVec2 {
    let spacing = frame.haze_spacing as u32;
    frame.end_pixel / spacing + APRON - frame.first_pixel / spacing
}

impl Haze {
    pub(crate) fn new(memory: &OnDemand<'_>, is_needed: bool) -> Result<Self> {
        Ok(Self {
            image: memory.image_of("haze", PixelFormat::Rgba16F, is_needed.then_some(memory.size + APRON))?,
        })
    }

    pub(crate) fn binding(&self) -> (&'static str, Binding<'_>) {
        ("haze", Binding::Image(&self.image))
    }

    pub(crate) fn cast<'a>(&'a self, recorder: &mut Recorder<'_>, mut faint: Bindings<'a>) -> Result<()> {
        faint.push(self.binding());
        recorder.pass("haze", Program::Haze, faint)
    }
}
