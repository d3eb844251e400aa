//! Draws a picture in steps, each a batch that takes about as long as the caller allows.

use glam::UVec2;
use mixgraph_scene::View;
use mixgraph_shaders::shared::{Counters, TILE_PIXELS};
use mixgraph_vulkan::Commands;

use crate::{
    Renderer, Result,
    error::{no_colors, require},
    frame,
    job::{Job, Stage},
    pace::{self, Pace},
    plan::{Part, Plan, Workload},
    target::{Step, Target},
};

impl Renderer {
    /// The workload of a picture whose shaders are all compiled. Otherwise it is `None`, and another thread is compiling
    /// them. Drawing such a picture would wait for that.
    pub(crate) fn compiled_for(&mut self, view: &View, part: Part) -> Result<Option<Workload>> {
        let plan = self.plan(view, part)?;
        let passes = frame::passes(&self.colored.facts, &plan).into_iter();
        let recipes =
            passes.map(|(_, program, variant)| (program, self.colored.levels.access, variant)).collect();
        Ok(self.pipelines.request(recipes)?.then_some(plan.workload))
    }

    /// Starts a picture in `target`, dropping any that was under way, and records what has to follow the colours or the
    /// light first.
    pub(crate) fn begin(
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
        target.job = Some(Job::new(plan, self.preparations, stages));
        Ok(())
    }

    /// Records the next step of the target's picture, which should take the device about `ms`, and returns `true`. It
    /// records nothing and returns `false` if the picture is complete, or if the last step has not been awaited yet.
    pub(crate) fn refine(&mut self, commands: &mut Commands, target: &mut Target, ms: f64) -> Result<bool> {
        if !target.take_report(ms) {
            return Ok(false);
        }
        let Some(job) = &mut target.job else { return Ok(false) };
        if job.is_complete() && target.background.is_drawn_for(&job.plan) {
            return Ok(false);
        }
        // Since the last step pages may have arrived, or another picture may have replaced a palette or a skip grid.
        if self.colored.pages().is_some() || job.prepared_at != self.preparations {
            self.prepare(commands, &mut job.plan)?;
            job.prepared_at = self.preparations;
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
    pub(crate) fn draft(&mut self, commands: &mut Commands, target: &mut Target) -> Result<()> {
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

#[cfg(test)]
mod tests {
    use mixgraph_graph::{MixtureGraph, NodeId};
    use mixgraph_scene::{Axis, Color, Scene, Shading, Slice};
    use mixgraph_volume::{Geometry, MemoryVolume, Progress, SampleType};
    use mixgraph_vulkan::{Device, DeviceOptions};

    use super::*;

    /// Opacities, and a change to the default view.
    type Look = (&'static [f32], fn(&mut View));

    #[test]
    fn a_picture_whose_shaders_were_compiled_ahead_compiles_nothing() {
        let labels: Vec<u8> = (0..40 * 40 * 40).map(|at| (at % 40 / 14 + at / 1600 / 20 * 3) as u8).collect();
        let mut volume = MemoryVolume::new(Geometry::new([40; 3]), SampleType::U8, &labels);
        let mut graph = MixtureGraph::build(&mut volume, &Default::default(), &Progress::default()).unwrap();
        graph.build_normals(&Default::default(), &Progress::default()).unwrap();
        let mut options = DeviceOptions::default();
        options.validation = true;
        let device = Device::new(&options).unwrap();
        let (mut renderer, size) = (Renderer::new(&device, &graph).unwrap(), [120, 90]);
        let looks: [Look; 5] = [
            (&[1.0], |_| ()),
            (&[1.0, 0.0], |_| ()),
            (&[1.0, 0.003, 0.0], |_| ()),
            (&[0.3, 0.0], |view| view.shading = Shading::Normals),
            (&[0.3, 0.0], |view| view.slice = Some(Slice { axis: Axis::Y, index: 3 })),
        ];
        for (alphas, change) in looks {
            let colors: Vec<_> =
                alphas.iter().cycle().take(6).map(|&alpha| Color { srgb: [200; 3], alpha }).collect();
            let mut commands = Commands::new(&device, "test").unwrap();
            renderer.record_colors(&mut commands, &colors, &[NodeId(0)]).unwrap();
            commands.finish().unwrap();
            let mut view = View::new(Scene::default().prepare(&graph).unwrap().view.camera);
            change(&mut view);
            assert_eq!(renderer.compiled_for(&view, Part::whole(size)).unwrap(), None);
            renderer.pipelines.wait().unwrap();
            assert!(renderer.compiled_for(&view, Part::whole(size)).unwrap().is_some());
            // What the picture is drawn into is freed again, so only a new pipeline could add to the objects.
            drop(commands);
            let compiled = device.usage().objects;
            renderer.render(&view, size, &Progress::default()).unwrap();
            renderer.offscreen = None;
            assert_eq!(device.usage().objects, compiled, "{alphas:?}");
        }
        assert_eq!(device.validation_log().messages(), [""; 0]);
    }
}
