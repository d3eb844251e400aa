//! The memory that one picture is drawn into, and how far that picture has come.

use glam::UVec2;
use mixgraph_shaders::shared::{Counters, Frame, QUEUE_TEXELS, Variant};
use mixgraph_vulkan::{Buffer, Completion, Device, Image, Location, PixelFormat, Texels, Words};

use crate::Result;

/// A picture under way.
pub(crate) struct Job {
    pub(crate) frame: Frame,
    pub(crate) variant: Variant,
    /// Where the picture's centre lies, counted from the target's first pixel.
    pub(crate) centre: glam::DVec2,
    pub(crate) background: [f32; 4],
    pub(crate) samples: u32,
    /// How many of the queue's places the current sample's rays have taken.
    pub(crate) queued: u32,
    /// Of the step recorded last.
    pub(crate) completion: Completion,
    pub(crate) is_complete: bool,
    pub(crate) rays: u64,
    pub(crate) fetches: u64,
}

/// An image that the renderer draws into step by step.
pub struct Target {
    device: Device,
    pub(crate) image: Image,
    pub(crate) sums: Image,
    pub(crate) marks: Image,
    pub(crate) queue: Texels,
    pub(crate) queue_capacity: u32,
    pub(crate) uniforms: Buffer,
    pub(crate) counters: Buffer,
    pub(crate) report: Buffer,
    pub(crate) job: Option<Job>,
}

impl Target {
    /// Makes room for pictures of up to `size`. What only some pictures need is allocated when one does.
    pub fn new(device: &Device, size: [u32; 2]) -> Result<Self> {
        let counter_bytes = size_of::<Counters>() as u64;
        Ok(Self {
            device: device.clone(),
            image: Image::new(device, "picture", size, PixelFormat::Rgba8)?,
            sums: Image::new(device, "no sums", [1, 1], PixelFormat::Rgba32F)?,
            marks: Image::new(device, "no marks", [1, 1], PixelFormat::Rgba8)?,
            queue: Texels::new(device, "no ray queue", 1, Words::Four)?,
            queue_capacity: 0,
            uniforms: Buffer::new(device, "frame", size_of::<Frame>() as u64, Location::Device)?,
            counters: Buffer::new(device, "counters", counter_bytes, Location::Device)?,
            report: Buffer::new(device, "counters on the host", counter_bytes, Location::Download)?,
            job: None,
        })
    }

    /// The picture, in its top left corner: sRGB-encoded values with straight alpha in a UNORM image.
    pub fn image(&self) -> &Image {
        &self.image
    }

    /// Whether every ray of every sample is known to be done.
    pub fn is_complete(&self) -> bool {
        self.job.as_ref().is_none_or(|job| job.is_complete)
    }

    /// How many samples per pixel have been started.
    pub fn samples_started(&self) -> u32 {
        self.job.as_ref().map_or(0, |job| job.frame.sample_index + 1)
    }

    pub(crate) fn size(&self) -> UVec2 {
        self.image.size().into()
    }

    pub(crate) fn make_room_for(&mut self, variant: &Variant) -> Result<()> {
        let size = self.image.size();
        if variant.accumulating && self.sums.size() != size {
            self.sums = Image::new(&self.device, "sums of samples", size, PixelFormat::Rgba32F)?;
        }
        if variant.marking && self.marks.size() != size {
            self.marks = Image::new(&self.device, "marks", size, PixelFormat::Rgba8)?;
        }
        Ok(())
    }

    pub(crate) fn grow_queue(&mut self, rays: u32) -> Result<()> {
        let capacity = rays.saturating_mul(2).min(self.size().element_product());
        self.queue = Texels::new(
            &self.device,
            "ray queue",
            u64::from(QUEUE_TEXELS) * u64::from(capacity),
            Words::Four,
        )?;
        self.queue_capacity = capacity;
        Ok(())
    }
}
