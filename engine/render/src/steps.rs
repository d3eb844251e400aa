//! Draws a picture in steps, each a batch that takes about as long as the caller allows.

use glam::UVec2;
use mixgraph_scene::View;
use mixgraph_shaders::shared::{Counters, TILE_PIXELS};
use mixgraph_vulkan::Commands;

use crate::{
    Part, Renderer, Result, Target, Workload,
    error::{no_colors, require},
    frame,
    job::{Job, Stage},
    pace::{self, Pace},
    plan::Plan,
    target::Step,
};

impl Renderer {
    /// The workload of a picture whose shaders are all compiled. Otherwise it is `None`, and another thread is compiling
    /// them. Drawing such a picture would wait for that.
    #[doc(hidden)]
    pub fn compiled_for(&mut self, view: &View, part: Part) -> Result<Option<Workload>> {
        let plan = self.plan(view, part)?;
        let passes = frame::passes(&self.colored.facts, &plan).into_iter();
        let recipes =
            passes.map(|(_, program, variant)| (program, self.colored.levels.access, variant)).collect();
        Ok(self.pipelines.request(recipes)?.then_some(plan.workload))
    }

    /// Waits for the thread that [`compiled_for`](Self::compiled_for) has started.
    #[doc(hidden)]
    pub fn wait_for_shaders(&mut self) -> Result<()> {
        self.pipelines.wait()
    }

    /// Starts a picture in `target`, dropping any that was under way, and records what has to follow the colours or the
    /// light first.
    #[doc(hidden)]
    pub fn begin(
        &mut self,
        commands: &mut Commands,
        target: &mut Target,
        view: &View,
        part: Part,
    ) -> Result<()> {
        let (size, corner) = (UVec2::from(part.size), UVec2::from(part.corner));
        require(corner.cmplt(size).all(), || format!("the pixel {corner} lies outside a picture of {size}"))?;
        (target.job, target.step) = (None, None);
        let mut plan = self.plan(view, part)?;
        if !plan.is_slice {
            self.expects_haze = plan.allows_haze;
        }
        self.prepare(commands, &mut plan)?;
        target.make_room_for(&self.device, &plan)?;
        if target.paces.0 != plan.workload {
            target.paces = (plan.workload, Default::default());
        }
        target.paces.1.iter_mut().for_each(Pace::doubt);
        let frame = &mut plan.layout.frame;
        [frame.first_pixel, frame.end_pixel] = plan
            .layout
            .covered
            .map(|pixel| pixel.saturating_sub(corner).min(target.size()).min(part.extent.into()));
        frame.centre = (size.as_dvec2() / 2.0 - corner.as_dvec2()).as_vec2();
        let sheets = target.sheets.as_ref().zip(view.image.as_ref());
        frame.face_count = sheets.map_or(0, |(sheets, underlay)| sheets.count_for(&underlay.image));
        frame.list_room = target.size().element_product();
        frame.slots = target.scratch.as_ref().map_or(0, |scratch| scratch.queues.slots);
        let stages = frame::stages(&plan);
        target.job = Some(Job::new(plan, stages));
        Ok(())
    }

    /// Records the next step of the target's picture, which should take the device about `ms`, and returns `true`. It
    /// records nothing and returns `false` if the picture is complete, or if the last step has not been awaited yet.
    #[doc(hidden)]
    pub fn refine(&mut self, commands: &mut Commands, target: &mut Target, ms: f64) -> Result<bool> {
        if !target.take_report(ms) {
            return Ok(false);
        }
        let Some(job) = &mut target.job else { return Ok(false) };
        if job.is_complete() && target.background.is_drawn_for(&job.plan) {
            return Ok(false);
        }
        if self.colored.pages().is_some() {
            // Pages may have arrived since the last step.
            self.prepare(commands, &mut job.plan)?;
        }
        let pace = job.stage().map(|stage| target.paces.1[stage.kind()]).unwrap_or_default();
        let queue =
            self.record_step(commands, target, pace.groups(ms, pace::least_groups(self.device.adapter())))?;
        commands.pass("report")?.copy(&target.counters, &target.report, 0, size_of::<Counters>() as u64);
        target.step = Some(Step { completion: commands.completion(), queue });
        Ok(true)
    }

    /// Records all of a picture of one sample at once, however long that takes. The few rays that would need another
    /// submission show what they have found by then.
    #[doc(hidden)]
    pub fn draft(&mut self, commands: &mut Commands, target: &mut Target) -> Result<()> {
        loop {
            self.record_step(commands, target, u32::MAX)?;
            target.job.iter_mut().for_each(Job::end_batch);
            if target.is_complete() {
                return Ok(());
            }
        }
    }

    fn plan(&mut self, view: &View, part: Part) -> Result<Plan> {
        Plan::new(&self.colored.facts, self.coloring.as_mut().ok_or_else(no_colors)?, self.tuning, view, part)
    }

    /// Goes on with the rays that are waiting, or else starts a batch of up to `groups`.
    fn record_step(&mut self, commands: &mut Commands, target: &mut Target, groups: u32) -> Result<u32> {
        let Some(job) = &mut target.job else { return Ok(0) };
        target.background.update(commands, &target.image, &job.plan)?;
        let Some(stage) = job.stage() else { return Ok(0) };
        self.colored.pages_mut().into_iter().for_each(|pages| pages.has_drawn = true);
        // Scattered blocks make each batch a fair sample of the picture, so that its time foretells the next one's.
        let (may_scatter, always) =
            (self.tuning.interleaving, self.device.adapter().workarounds().scatters_blocks);
        let room = if matches!(stage, Stage::Sample(_)) {
            job.plan.layout.frame.slots / TILE_PIXELS
        } else {
            u32::MAX
        };
        let batch = job.batch.unwrap_or_else(|| {
            job.start_batch(stage, groups.min(room), |all| may_scatter && (always || groups < all))
        });
        let (Some(job), Some(scratch)) = (&target.job, &target.scratch) else { return Ok(0) };
        self.record_batch(commands, (target, scratch), &job.plan, (&batch, &job.counters(&batch)))
    }
}
