//! Draws a picture in steps. Each is one ray per pixel, or more work for the rays that were suspended, so no
//! submission grows long whatever the volume and the number of samples.

use std::{sync::LazyLock, thread};

use glam::{UVec2, Vec2};
use mixgraph_scene::View;
use mixgraph_shaders::{
    Shader,
    shared::{self, Counters, TILE_EDGE, Variant},
};
use mixgraph_vulkan::{Adapter, Binding, Commands};

use crate::{
    Renderer, Result, Target,
    error::require,
    frame::Layout,
    pipelines::{line_groups, words_of},
    sample_pattern,
    target::Job,
};

/// As much of a picture as fills a target. A window stays responsive on a slow device by drawing it in parts.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Part {
    /// The size of the whole picture.
    pub size: [u32; 2],
    /// The part's first pixel.
    pub corner: [u32; 2],
    /// Whether highlighted sources get their line.
    pub outlined: bool,
}

/// A driver on the CPU hands each of its threads one stretch of a dispatch, so the thread with the emptier part of the
/// picture would idle. With a layer of workgroups for each thread, the rows of tiles are dealt out in turn.
fn interleaved_layers(adapter: &Adapter) -> u32 {
    static THREADS: LazyLock<usize> =
        LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));
    if adapter.is_cpu() { THREADS.clamp(2, 32) as u32 } else { 1 }
}

impl Renderer {
    /// Starts a picture of `size` in `target`, dropping any that was under way, and records its first step. After
    /// that step the image can be shown.
    #[doc(hidden)]
    pub fn begin(
        &mut self,
        commands: &mut Commands,
        target: &mut Target,
        view: &View,
        size: [u32; 2],
    ) -> Result<()> {
        require(UVec2::from(size).cmple(target.size()).all(), || {
            format!("a picture of {size:?} does not fit a target of {}", target.size())
        })?;
        self.begin_part(commands, target, view, Part { size, corner: [0; 2], outlined: true })
    }

    /// Like [`begin`](Self::begin), for a part of the picture.
    #[doc(hidden)]
    pub fn begin_part(
        &mut self,
        commands: &mut Commands,
        target: &mut Target,
        view: &View,
        part: Part,
    ) -> Result<()> {
        let (size, corner) = (UVec2::from(part.size), UVec2::from(part.corner));
        require(corner.cmplt(size).all(), || format!("the pixel {corner} lies outside a picture of {size}"))?;
        let (layout, mut variant) = self.prepare(commands, view, size)?;
        variant.marking &= part.outlined;
        self.begin_tile(commands, target, view, (&layout, variant), size, corner)
    }

    /// Records the next step of the target's picture and returns `true`. It records nothing and returns `false` if
    /// the picture is complete, or if the commands of the last step have not been awaited yet.
    #[doc(hidden)]
    pub fn refine(&mut self, commands: &mut Commands, target: &mut Target) -> Result<bool> {
        let Some(job) = target.job.as_mut().filter(|job| !job.is_complete && job.completion.is_done()) else {
            return Ok(false);
        };
        let report: Counters = target.report.mapped(|bytes| bytemuck::pod_read_unaligned(bytes));
        job.rays += u64::from(report.rays);
        job.fetches += u64::from(report.fetches.x) | u64::from(report.fetches.y) << 32;
        if report.unfinished > target.queue_capacity {
            // Few pictures suspend any ray, so the queue starts empty, and the one that outgrows it starts over.
            (job.frame.sample_index, job.queued, job.rays, job.fetches) = (0, 0, 0, 0);
            target.grow_queue(report.unfinished)?;
        } else if report.unfinished > 0 {
            job.queued = job.queued.max(report.unfinished);
        } else if job.frame.sample_index + 1 < job.samples {
            job.frame.sample_index += 1;
            job.queued = 0;
        } else {
            job.is_complete = true;
            return Ok(false);
        }
        self.record_step(commands, target)?;
        Ok(true)
    }

    /// Starts the part of a picture that begins at `corner` and fills the target.
    pub(crate) fn begin_tile(
        &mut self,
        commands: &mut Commands,
        target: &mut Target,
        view: &View,
        (layout, variant): (&Layout, Variant),
        size: UVec2,
        corner: UVec2,
    ) -> Result<()> {
        let [first_pixel, end_pixel] =
            layout.covered.map(|pixel| pixel.saturating_sub(corner).min(target.size()));
        let [red, green, blue] = view.background.srgb.map(|channel| f32::from(channel) / 255.0);
        let alpha = view.background.alpha;
        target.make_room_for(&variant)?;
        target.job = Some(Job {
            frame: shared::Frame { first_pixel, end_pixel, ..layout.frame },
            variant,
            centre: size.as_dvec2() / 2.0 - corner.as_dvec2(),
            background: if alpha > 0.0 { [red, green, blue, alpha] } else { [0.0; 4] },
            samples: view.samples,
            queued: 0,
            completion: commands.completion(),
            is_complete: false,
            rays: 0,
            fetches: 0,
        });
        self.record_step(commands, target)
    }

    fn record_step(&mut self, commands: &mut Commands, target: &mut Target) -> Result<()> {
        let Some(job) = &mut target.job else { return Ok(()) };
        let variant =
            Variant { queueing: target.queue_capacity > 0, resuming: job.queued > 0, ..job.variant };
        let march = self.pipelines.get(Shader::March(self.levels.access), variant)?;
        let outline =
            variant.marking.then(|| self.pipelines.get(Shader::Outline, Variant::default())).transpose()?;
        let colors = if variant.slicing { self.slice_palette() } else { &self.palette };
        let light = self.normals.as_ref().map(|normals| &normals.palette);

        let frame = &mut job.frame;
        let position = sample_pattern::position(frame.sample_index, job.samples) - job.centre;
        frame.pixel_offset = Vec2::new(position.x as f32, position.y as f32);
        frame.jitter = sample_pattern::jitter(frame.sample_index);
        frame.queue_length = if variant.resuming { job.queued } else { target.queue_capacity };
        frame.palette = words_of(colors.address());
        frame.light_palette = words_of(light.unwrap_or(colors).address());

        let mut pass = commands.pass("frame set-up")?;
        pass.update(&target.uniforms, bytemuck::bytes_of(frame));
        pass.update(&target.counters, bytemuck::bytes_of(&Counters::default()));
        if frame.sample_index == 0 && !variant.resuming {
            pass.clear(&target.image, job.background);
        }
        drop(pass);

        let tiles = frame
            .end_pixel
            .saturating_sub(frame.first_pixel)
            .to_array()
            .map(|pixels| pixels.div_ceil(TILE_EDGE));
        let (name, groups) = if variant.resuming {
            let [columns, rows] = line_groups(job.queued, TILE_EDGE * TILE_EDGE);
            ("resume rays", [columns, rows, 1])
        } else {
            let layers = if self.tuning.interleaving { interleaved_layers(self.device.adapter()) } else { 1 };
            ("march rays", [tiles[0], tiles[1].div_ceil(layers), layers])
        };
        let [uniforms, counters] = [&target.uniforms, &target.counters].map(Binding::Buffer);
        let [image, sums, marks] = [&target.image, &target.sums, &target.marks].map(Binding::Image);
        let mut pass = commands.pass(name)?;
        let mut bindings = self.levels.bind(&mut pass, colors, light);
        bindings.extend([Binding::Texels(&self.skip_grid.entries), uniforms, image, sums, marks]);
        bindings.extend([Binding::Texels(&target.queue), counters]);
        pass.dispatch(&march, &bindings, &[], groups)?;
        drop(pass);

        if let Some(outline) = outline {
            commands.pass("outline")?.dispatch(&outline, &[uniforms, marks, image], &[], tiles)?;
        }
        commands.pass("report")?.copy(&target.counters, &target.report, 0, size_of::<Counters>() as u64);
        job.completion = commands.completion();
        Ok(())
    }
}
