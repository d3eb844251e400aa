//! Draws a whole picture of any size, part by part, and brings it to the host.

use std::time::Instant;

use glam::UVec2;
use mixgraph_scene::View;
use mixgraph_volume::Progress;
use mixgraph_vulkan::{Buffer, Commands, Location};

use crate::{FrameStats, Part, Picture, Renderer, Result, Target, error::require};

/// The most pixels along each edge of a picture.
pub const MAX_PICTURE_EDGE: u32 = 16_384;
/// The device time that one submission should take. It is a tenth of what Windows allows.
const STEP_MS: f64 = 200.0;
const PART_PIXELS: u32 = 1 << 21;
const LONGEST_PART_EDGE: u32 = 2048;

impl Renderer {
    /// Draws a picture with all its samples, and waits for it.
    pub fn render(&mut self, view: &View, size: [u32; 2], progress: &Progress) -> Result<Picture> {
        let size = UVec2::from(size);
        require(size.min_element() > 0 && size.max_element() <= MAX_PICTURE_EDGE, || {
            format!("a picture of {}x{} pixels: each edge must be 1 to {MAX_PICTURE_EDGE}", size.x, size.y)
        })?;
        let width = size.x.min(LONGEST_PART_EDGE);
        let room = UVec2::new(width, size.y.min(PART_PIXELS / width / 8 * 8).min(LONGEST_PART_EDGE));
        let mut target = match self.offscreen.take() {
            Some(target) if target.size() == room => target,
            _ => Target::new(&self.device, room.into())?,
        };
        let host = Buffer::new(
            &self.device,
            "pixels on the host",
            4 * u64::from(room.element_product()),
            Location::Download,
        )?;
        let mut commands = Commands::new(&self.device, "picture")?;
        let mut picture = Picture {
            size: size.into(),
            rgba: vec![0; 4 * size.x as usize * size.y as usize],
            stats: Default::default(),
        };

        let starts = |axis: usize| (0..size[axis]).step_by(room[axis] as usize);
        let corners: Vec<_> = starts(1).flat_map(|y| starts(0).map(move |x| UVec2::new(x, y))).collect();
        progress.begin("drawing", corners.len() as u64 * u64::from(view.samples));
        for corner in corners {
            let part = Part { size: size.into(), corner: corner.into(), outlined: true };
            let begun = self.begin(&mut commands, &mut target, view, part);
            // What was recorded before a failure counts as done, so it runs either way.
            picture.stats.preparation.extend(commands.finish()?);
            begun?;
            self.complete(&mut commands, &mut target, &mut picture.stats, progress)?;
            let drawn = room.min(size - corner);
            commands.pass("read pixels")?.read_pixels(target.image(), drawn.into(), &host);
            commands.finish()?;
            host.mapped(|pixels| picture.paste(corner, drawn, pixels));
        }
        self.offscreen = Some(target);
        Ok(picture)
    }

    /// Runs all steps of the target's picture.
    fn complete(
        &mut self,
        commands: &mut Commands,
        target: &mut Target,
        stats: &mut FrameStats,
        progress: &Progress,
    ) -> Result<()> {
        let mut reported = 0;
        while self.refine(commands, target, STEP_MS)? {
            let submitted = Instant::now();
            let passes = commands.finish()?;
            stats.frame_ms += submitted.elapsed().as_secs_f64() * 1e3;
            stats.passes.extend(passes);
            let samples = target.samples_done() as u64;
            progress.advance(samples - reported)?;
            reported = samples;
        }
        let (rays, fetches) = target.counts();
        (stats.rays, stats.fetches) = (stats.rays + rays, stats.fetches + fetches);
        Ok(progress.advance(target.samples_done() as u64 - reported)?)
    }
}
