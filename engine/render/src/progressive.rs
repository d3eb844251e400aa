//! Draws a picture in steps. Each is one ray per pixel, or more work for the rays that were suspended, so no
//! submission grows long whatever the volume and the number of samples.

use glam::{UVec2, Vec2};
use mixgraph_scene::{Filter, Lod, Shading, View};
use mixgraph_shaders::{
    Shader,
    shared::{self, Counters, TILE_EDGE, Variant},
};
use mixgraph_vulkan::{Binding, Commands};

use crate::{
    RenderError, Renderer, Result, Showing, Stepping, Target,
    error::require,
    frame::Layout,
    pipelines::{line_groups, words_of},
    sample_pattern,
    target::Job,
};

/// The footprint, in cells, from which a level fades into the next; see `lod.glsl`.
const FADE_START: f64 = 1.5;

impl Renderer {
    /// Starts a picture of `size` in `target`, dropping any that was under way, and records its first step. After
    /// that step the image can be shown.
    pub fn begin(
        &mut self,
        commands: &mut Commands,
        target: &mut Target,
        view: &View,
        size: [u32; 2],
    ) -> Result<()> {
        let size = UVec2::from(size);
        require(size.min_element() > 0 && size.cmple(target.size()).all(), || {
            format!("a picture of {size} does not fit a target of {}", target.size())
        })?;
        let (layout, variant) = self.prepare(commands, view, size)?;
        self.begin_tile(commands, target, view, (&layout, variant), size, UVec2::ZERO)
    }

    /// Records the next step of the target's picture and returns `true`. It records nothing and returns `false` if
    /// the picture is complete, or if the commands of the last step have not been awaited yet.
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

    /// Checks the view, and records whatever it needs that is out of date.
    pub(crate) fn prepare(
        &mut self,
        commands: &mut Commands,
        view: &View,
        size: UVec2,
    ) -> Result<(Layout, Variant)> {
        let mut layout = Layout::new(&self.geometry, self.top_level, view, size)?;
        layout.frame.coarsening = self.coarsening(view);
        let variant = self.variant(view, &layout)?;
        if variant.skipping {
            self.update_skip_grid(commands)?;
        }
        if variant.slicing {
            self.update_slice_palette(commands)?;
        }
        if variant.shading == shared::SHADE_NORMALS {
            self.update_light_palette(commands, layout.basis, view.light)?;
        }
        Ok((layout, variant))
    }

    /// How many footprints wide, times the transmittance, a ray's cells may grow. The bound shrinks as segments get
    /// more opaque, so that no single cell that is merged can change a pixel by more than a few percent.
    fn coarsening(&self, view: &View) -> f32 {
        let applies = self.tuning.coarsening && matches!(view.lod, Lod::Auto { .. }) && view.slice.is_none();
        let most_alpha = self.coloring.as_ref().map_or(1.0, |coloring| coloring.most_alpha);
        if applies && most_alpha <= 0.25 { (0.03 / most_alpha).min(1.5) } else { 0.0 }
    }

    fn variant(&self, view: &View, layout: &Layout) -> Result<Variant> {
        let coloring =
            self.coloring.as_ref().ok_or_else(|| RenderError::Invalid("no colours have been set".into()))?;
        let (linear, slicing) = (view.filter == Filter::Linear, view.slice.is_some());
        let coarsening = layout.frame.coarsening > 0.0;
        let aligned_voxels = self.levels.aligned_voxels && layout.widest_footprint < FADE_START;
        Ok(Variant {
            stepping: match self.tuning.stepping {
                Stepping::Adaptive if !linear => shared::STEP_CELLS,
                Stepping::Adaptive | Stepping::Scaled => shared::STEP_SCALED,
                Stepping::Fixed => shared::STEP_FIXED,
            },
            shading: match view.shading {
                _ if slicing => shared::SHADE_NONE,
                Shading::None => shared::SHADE_NONE,
                Shading::Local => shared::SHADE_LOCAL,
                Shading::Normals => shared::SHADE_NORMALS,
                Shading::Full => shared::SHADE_FULL,
            },
            showing: match self.tuning.showing {
                Showing::Color => shared::SHOW_COLOR,
                Showing::Level => shared::SHOW_LEVEL,
                Showing::Steps => shared::SHOW_STEPS,
            },
            linear,
            skipping: self.tuning.skipping && coloring.hides_some && self.skip_grid.exists() && !slicing,
            aligned_voxels,
            flat_above: self.levels.flat_above,
            coarsening,
            cutting: !view.clip.planes.is_empty(),
            slicing,
            accumulating: view.samples > 1,
            marking: coloring.highlights_some(),
            counting: self.tuning.counting,
            ..Variant::default()
        })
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
        let march = self.pipelines.get(Shader::March(self.access), variant)?;
        let outline =
            variant.marking.then(|| self.pipelines.get(Shader::Outline, Variant::default())).transpose()?;
        let colors = if variant.slicing { self.slice_palette() } else { &self.palette };
        let light = self.normals.as_ref().map(|normals| &normals.palette);

        let frame = &mut job.frame;
        let position = sample_pattern::position(frame.sample_index, job.samples) - job.centre;
        frame.pixel_offset = Vec2::new(position.x as f32, position.y as f32);
        frame.jitter = sample_pattern::jitter(frame.sample_index);
        frame.queue_length = if variant.resuming { job.queued } else { target.queue_capacity };
        frame.palette = words_of(colors.entries.place());
        frame.light_palette = words_of(light.unwrap_or(colors).entries.place());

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
            ("resume rays", line_groups(job.queued, TILE_EDGE * TILE_EDGE))
        } else {
            ("march rays", tiles)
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
