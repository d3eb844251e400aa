//! Draws a whole picture of any size, tile by tile, and brings it to the host.

use std::time::Instant;

use glam::UVec2;
use mixgraph_scene::View;
use mixgraph_volume::Progress;
use mixgraph_vulkan::{Buffer, Commands, Location};

use crate::{FrameStats, Picture, Renderer, Result, Target, error::require};

/// The most pixels along each edge of a picture.
pub const MAX_PICTURE_EDGE: u32 = 16_384;
/// The most rays in one submission.
const TILE_PIXELS: u32 = 1 << 21;
const LONGEST_TILE_EDGE: u32 = 2048;

impl Renderer {
    /// Draws a picture with all its samples, and waits for it.
    pub fn render(&mut self, view: &View, size: [u32; 2], progress: &Progress) -> Result<Picture> {
        let size = UVec2::from(size);
        require(size.min_element() > 0 && size.max_element() <= MAX_PICTURE_EDGE, || {
            format!("a picture of {}x{} pixels: each edge must be 1 to {MAX_PICTURE_EDGE}", size.x, size.y)
        })?;
        let width = size.x.min(LONGEST_TILE_EDGE);
        let tile = UVec2::new(width, size.y.min(TILE_PIXELS / width).min(LONGEST_TILE_EDGE));
        let mut target = match self.offscreen.take() {
            Some(target) if target.size() == tile => target,
            _ => Target::new(&self.device, tile.into())?,
        };
        let host = Buffer::new(
            &self.device,
            "pixels on the host",
            4 * u64::from(tile.element_product()),
            Location::Download,
        )?;
        let mut commands = Commands::new(&self.device, "picture")?;
        // What was recorded before a refusal counts as done, so it runs either way.
        let prepared = self.prepare(&mut commands, view, size);
        let stats = FrameStats { preparation: commands.finish()?, ..FrameStats::default() };
        let (layout, variant) = prepared?;
        let mut picture =
            Picture { size: size.into(), rgba: vec![0; 4 * size.x as usize * size.y as usize], stats };

        let starts = |axis: usize| (0..size[axis]).step_by(tile[axis] as usize);
        let corners: Vec<_> = starts(1).flat_map(|y| starts(0).map(move |x| UVec2::new(x, y))).collect();
        progress.begin("drawing", corners.len() as u64 * u64::from(view.samples));
        for corner in corners {
            self.begin_tile(&mut commands, &mut target, view, (&layout, variant), size, corner)?;
            self.complete(&mut commands, &mut target, &mut picture.stats, progress)?;
            let part = tile.min(size - corner);
            commands.pass("read pixels")?.read_pixels(target.image(), part.into(), &host);
            commands.finish()?;
            host.mapped(|pixels| picture.paste(corner, part, pixels));
        }
        self.offscreen = Some(target);
        Ok(picture)
    }

    /// Runs the recorded step and all that follow it.
    fn complete(
        &mut self,
        commands: &mut Commands,
        target: &mut Target,
        stats: &mut FrameStats,
        progress: &Progress,
    ) -> Result<()> {
        let mut reported = 0;
        loop {
            let submitted = Instant::now();
            let passes = commands.finish()?;
            stats.frame_ms += submitted.elapsed().as_secs_f64() * 1e3;
            stats.passes.extend(passes);
            let samples = target.samples_started().max(reported);
            progress.advance((samples - reported).into())?;
            reported = samples;
            if !self.refine(commands, target)? {
                break;
            }
        }
        if let Some(job) = &target.job {
            stats.rays += job.rays;
            stats.fetches += job.fetches;
        }
        Ok(())
    }
}
