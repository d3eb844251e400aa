//! The memory that one picture is drawn into.

use std::sync::Arc;

use glam::UVec2;
use mixgraph_shaders::shared::{Counters, Frame, Variant};
use mixgraph_vulkan::{Buffer, Completion, Device, Image, Location, PixelFormat, Texels, Words};

use crate::{
    Result,
    job::{Job, STAGE_KINDS},
    pace::Pace,
    passes::{
        OnDemand,
        haze::Haze,
        pixels::{Background, Pixels},
        rays::Queues,
    },
    plan::{Plan, Workload},
    sheets::Sheets,
};

/// An image that the renderer draws into step by step.
pub(crate) struct Target {
    pub(crate) image: Image,
    pub(crate) background: Background,
    pub(crate) uniforms: Buffer,
    pub(crate) counters: Buffer,
    pub(crate) report: Buffer,
    pub(crate) scratch: Option<Scratch>,
    /// For each kind of stage, with the workload that they were measured on.
    pub(crate) paces: (Workload, [Pace; STAGE_KINDS]),
    pub(crate) job: Option<Job>,
    pub(crate) step: Option<Step>,
    pub(crate) sheets: Option<Arc<Sheets>>,
    /// What is bound when there are no sheets.
    no_sheets: Texels,
}

/// The step that was recorded last.
pub(crate) struct Step {
    pub(crate) completion: Completion,
    /// Where it leaves the rays that it does not finish.
    pub(crate) queue: u32,
}

/// What the passes keep while they draw.
pub(crate) struct Scratch {
    pub(crate) haze: Haze,
    pub(crate) queues: Queues,
    pub(crate) pixels: Pixels,
    /// Whether it has room for haze, waiting rays, further samples, notes and sparing.
    has_room: [bool; 5],
}

impl Target {
    /// Makes room for pictures of up to `size`. What only some pictures need is allocated when one does.
    pub(crate) fn new(device: &Device, size: [u32; 2]) -> Result<Self> {
        let counter_bytes = size_of::<Counters>() as u64;
        Ok(Self {
            image: Image::new(device, "picture", size, PixelFormat::Rgba8)?,
            background: Background::UNDRAWN,
            uniforms: Buffer::new(device, "frame", size_of::<Frame>() as u64, Location::Device)?,
            counters: Buffer::new(device, "counters", counter_bytes, Location::Device)?,
            report: Buffer::new(device, "counters on the host", counter_bytes, Location::Download)?,
            scratch: None,
            paces: Default::default(),
            job: None,
            step: None,
            sheets: None,
            no_sheets: Texels::new(device, "no sheets", 1, Words::One)?,
        })
    }

    /// The picture, in its top left corner: sRGB-encoded values with straight alpha in a UNORM image.
    pub(crate) fn image(&self) -> &Image {
        &self.image
    }

    /// Gives the next picture its image. Faces that these sheets are not of go without.
    pub(crate) fn set_sheets(&mut self, sheets: Option<Arc<Sheets>>) {
        (self.sheets, self.job, self.step) = (sheets, None, None);
    }

    pub(crate) fn sheet_words(&self) -> &Texels {
        self.sheets.as_ref().map_or(&self.no_sheets, |sheets| &sheets.words)
    }

    /// Whether every ray of every sample is known to be done.
    pub(crate) fn is_complete(&self) -> bool {
        self.job.as_ref().is_none_or(Job::is_complete)
    }

    /// How many samples are known to be done, with the share of the one under way. From 1 on, the image can be shown.
    pub(crate) fn samples_done(&self) -> f32 {
        self.job.as_ref().map_or(0.0, Job::samples_done)
    }

    /// Takes in what the last step has counted, which was to take `ms`. Returns `false` if that has not been awaited yet.
    pub(crate) fn take_report(&mut self, ms: f64) -> bool {
        let (Some(job), Some(Step { completion, queue })) = (&mut self.job, &self.step) else { return true };
        let Some(taken) = completion.ms() else { return false };
        if let Some(batch) = job.batch.filter(|batch| batch.waiting.is_none()) {
            self.paces.1[batch.stage.kind()].observe(batch.groups, taken, ms);
        }
        job.take_report(&self.report.mapped(|bytes| bytemuck::pod_read_unaligned(bytes)), *queue);
        self.step = None;
        true
    }

    /// The rays and the fetches that have been counted.
    pub(crate) fn counts(&self) -> (u64, u64) {
        self.job.as_ref().map_or((0, 0), |job| (job.rays, job.fetches))
    }

    pub(crate) fn size(&self) -> UVec2 {
        self.image.size().into()
    }

    pub(crate) fn make_room_for(&mut self, device: &Device, plan: &Plan) -> Result<()> {
        let Variant { hazy, accumulating, noting, sparing, .. } = plan.variant;
        let had = self.scratch.as_ref().map(|scratch| scratch.has_room);
        let needed = [hazy, !plan.is_slice, accumulating, noting, sparing];
        let has_room = std::array::from_fn(|index| needed[index] || had.is_some_and(|had| had[index]));
        if had != Some(has_room) {
            self.scratch = None;
            let (memory, [hazy, queues, accumulating, noting, sparing]) =
                (OnDemand { device, size: self.size() }, has_room);
            self.scratch = Some(Scratch {
                haze: Haze::new(&memory, hazy)?,
                queues: Queues::new(&memory, queues)?,
                pixels: Pixels::new(&memory, &Variant { accumulating, noting, sparing, ..plan.variant })?,
                has_room,
            });
        }
        Ok(())
    }
}
