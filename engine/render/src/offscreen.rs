//! Draws a whole picture of any size, tile by tile, and brings it to the host.
//!
//! A tile of a paged graph is drawn until its rays miss no page. If its pages do not fit together it is halved, and if even
//! those of a very small one do not, the whole picture starts again at a coarser level.

use std::{sync::Arc, time::Instant};

use glam::UVec2;
use mixgraph_scene::{Lod, View};
use mixgraph_volume::Progress;
use mixgraph_vulkan::{Buffer, Commands, Location};

use crate::{FrameStats, Picture, RenderError, Renderer, Result, error::require, plan::Part, target::Target};

/// The most pixels along each edge of a picture.
pub const MAX_PICTURE_EDGE: u32 = 16_384;
/// The device time that one submission should take. Windows resets a GPU after ten times as long.
const STEP_MS: f64 = 200.0;
const PART_PIXELS: u32 = 1 << 21;
const LONGEST_PART_EDGE: u32 = 2048;
/// Tiles start at multiples of this, and none is halved to less.
const TILE_STEP: u32 = 4;
/// The pixels around a tile that are drawn with it, since a pixel's samples and outline depend on its neighbours.
const APRON: u32 = 2;
/// A probe has one ray for this many pixels each way. It finds most pages at a fraction of the cost.
const PROBE_SPACING: u32 = 4;

/// A ray asks for so many pages at a time. All but the first are guesses, which save rounds and cost room.
const MOST_MISSES: u32 = 6;

/// What a picture is drawn with.
struct Easel<'a> {
    view: View,
    size: UVec2,
    target: Target,
    commands: Commands,
    progress: &'a Progress,
    most_misses: u32,
}

/// The first pixel of a rectangle, and the one after its last.
type Tile = [UVec2; 2];

fn tiles_of([first, end]: Tile, shape: UVec2) -> Vec<Tile> {
    let starts = |axis: usize| (first[axis]..end[axis]).step_by(shape[axis] as usize);
    let corners = starts(1).flat_map(|y| starts(0).map(move |x| UVec2::new(x, y)));
    corners.map(|corner| [corner, (corner + shape).min(end)]).collect()
}

pub(crate) fn check_size([width, height]: [u32; 2]) -> Result<()> {
    require([width, height].iter().all(|edge| (1..=MAX_PICTURE_EDGE).contains(edge)), || {
        format!("a picture of {width}x{height} pixels: each edge must be 1 to {MAX_PICTURE_EDGE}")
    })
}

impl Renderer {
    /// Draws a picture with all its samples, and waits for it and for the pages and the parts of the image that it needs. This sets the
    /// [budget](mixgraph_image::Image::set_budget) of that image.
    pub fn render(&mut self, view: &View, size: [u32; 2], progress: &Progress) -> Result<Picture> {
        check_size(size)?;
        let size = UVec2::from(size);
        let width = size.x.min(LONGEST_PART_EDGE);
        let shape =
            UVec2::new(width, size.y.min(PART_PIXELS / width / TILE_STEP * TILE_STEP).min(LONGEST_PART_EDGE));
        let room = (shape + 2 * APRON).min(size);
        let mut target = match self.offscreen.take() {
            Some(target) if target.size() == room => target,
            _ => Target::new(&self.device, room.into())?,
        };
        let began_reading = Instant::now();
        let sheets = match (self.sheet_reader.wanted(view, size.into()), target.sheets.take()) {
            (Some(wanted), Some(sheets)) if sheets.wanted().serve(&wanted) => Some(sheets),
            (wanted, _) => {
                wanted.map(|wanted| self.sheet_reader.read(wanted, progress).map(Arc::new)).transpose()?
            }
        };
        let image_ms = sheets.as_ref().map_or(0.0, |_| began_reading.elapsed().as_secs_f64() * 1e3);
        target.set_sheets(sheets);
        let mut easel = Easel {
            view: view.clone(),
            size,
            target,
            commands: Commands::new(&self.device, "picture")?,
            progress,
            most_misses: MOST_MISSES,
        };
        let mut picture = Picture {
            size: size.into(),
            rgba: vec![0; 4 * size.x as usize * size.y as usize],
            stats: Default::default(),
        };

        let start = Instant::now();
        while !self.draw_tiles(&mut easel, shape, &mut picture)? {
            let coarser_by = picture.stats.coarser_by + 1;
            let Lod::Auto { bias } = &mut easel.view.lod else { return Err(too_fine("at this fixed level")) };
            if coarser_by > 2 * mixgraph_shaders::shared::MAX_LEVELS {
                return Err(too_fine("at any level"));
            }
            *bias += 1.0;
            picture.stats = FrameStats { coarser_by, ..FrameStats::default() };
        }
        if self.colored.pages().is_some() {
            picture.stats.load_ms = (start.elapsed().as_secs_f64() * 1e3 - picture.stats.frame_ms).max(0.0);
        }
        picture.stats.load_ms += image_ms;
        self.offscreen = Some(easel.target);
        Ok(picture)
    }

    /// Returns `false` if the pages of some smallest tile do not fit.
    fn draw_tiles(&mut self, easel: &mut Easel, mut shape: UVec2, picture: &mut Picture) -> Result<bool> {
        let host = Buffer::new(
            &self.device,
            "pixels on the host",
            4 * u64::from(easel.target.size().element_product()),
            Location::Download,
        )?;
        easel
            .progress
            .begin("drawing", u64::from(easel.size.element_product()) * u64::from(easel.view.samples));
        let mut tiles = vec![[UVec2::ZERO, easel.size]];
        while let Some(tile @ [first, end]) = tiles.pop() {
            if (end - first).cmpgt(shape).any() {
                tiles.extend(tiles_of(tile, shape).into_iter().rev());
                continue;
            }
            let drawn = [first.saturating_sub(UVec2::splat(APRON)), (end + APRON).min(easel.size)];
            if !self.draw_tile(easel, drawn, (end - first).element_product(), &mut picture.stats)? {
                let longer = (end - first).max_position();
                if (end - first)[longer] > TILE_STEP {
                    shape[longer] = (end - first)[longer].div_ceil(2).next_multiple_of(TILE_STEP);
                } else if std::mem::replace(&mut easel.most_misses, 1) == 1 {
                    return Ok(false);
                }
                tiles.push(tile);
                continue;
            }
            easel.commands.pass("read pixels")?.read_pixels(
                easel.target.image(),
                (drawn[1] - drawn[0]).into(),
                &host,
            );
            easel.commands.finish()?;
            host.mapped(|pixels| picture.paste(tile, drawn, pixels));
            picture.stats.tiles += 1;
        }
        Ok(true)
    }

    /// Leaves a tile in the target, or returns `false` if its pages do not fit. It counts as so many `pixels` of progress.
    fn draw_tile(
        &mut self,
        easel: &mut Easel,
        [first, end]: Tile,
        pixels: u32,
        stats: &mut FrameStats,
    ) -> Result<bool> {
        let part =
            Part { corner: first.into(), extent: (end - first).into(), ..Part::whole(easel.size.into()) };
        self.next_view();
        let (mut probes, mut reported) = (std::mem::take(&mut self.expects_loading), 0);
        loop {
            let mut own = FrameStats::default();
            let part = Part { most_misses: easel.most_misses, ..part };
            probes &= easel.most_misses > 1;
            let (view, part) = if probes { probe_of(&easel.view, part) } else { (easel.view.clone(), part) };
            let begun = self.begin(&mut easel.commands, &mut easel.target, &view, part);
            // What was recorded before a failure counts as done, so it runs either way.
            stats.preparation.extend(easel.commands.finish()?);
            begun?;
            // Further samples are of no use while the first misses pages.
            self.run_until(easel, 1.0, &mut own)?;
            let mut lacked = self.load_pages(easel)?;
            if !lacked && !probes {
                for samples in 1..=view.samples {
                    self.run_until(
                        easel,
                        if samples < view.samples { samples as f32 } else { f32::INFINITY },
                        &mut own,
                    )?;
                    easel
                        .progress
                        .advance(u64::from(pixels) * u64::from(samples.saturating_sub(reported)))?;
                    reported = reported.max(samples);
                }
                lacked = self.load_pages(easel)?;
                if !lacked {
                    (own.rays, own.fetches) = easel.target.counts();
                    stats.add(own);
                    return Ok(true);
                }
            }
            self.expects_loading |= lacked;
            if self.paging().is_some_and(|paging| paging.is_full) {
                return Ok(false);
            }
            probes = lacked;
        }
    }

    /// Runs the steps of the target's picture until so many samples are done, or all.
    fn run_until(&mut self, easel: &mut Easel, samples: f32, stats: &mut FrameStats) -> Result<()> {
        while easel.target.samples_done() < samples
            && self.refine(&mut easel.commands, &mut easel.target, STEP_MS)?
        {
            let submitted = Instant::now();
            let passes = easel.commands.finish()?;
            stats.frame_ms += submitted.elapsed().as_secs_f64() * 1e3;
            stats.passes.extend(passes);
            easel.target.take_report(STEP_MS);
            easel.progress.advance(0)?;
        }
        Ok(())
    }

    /// Waits for the pages that rays have missed, and tells whether there were any.
    fn load_pages(&mut self, easel: &mut Easel) -> Result<bool> {
        let Some(pages) = self.colored.pages_mut() else { return Ok(false) };
        let lacked = pages.settle(easel.progress)?;
        match std::mem::take(&mut pages.problems).into_iter().next() {
            None => Ok(lacked),
            // Only a ray's first miss is sure to be needed.
            Some(_) if std::mem::replace(&mut easel.most_misses, 1) > 1 => Ok(true),
            Some(cause) => Err(RenderError::Page(cause)),
        }
    }
}

/// The same rays at the same levels, but fewer.
fn probe_of(view: &View, part: Part) -> (View, Part) {
    let mut view = view.clone();
    let size = part.size.map(|edge| edge.div_ceil(PROBE_SPACING));
    if let Lod::Auto { bias } = &mut view.lod {
        *bias -= (part.size[1] as f32 / size[1] as f32).log2();
    }
    let [corner, extent] = [part.corner, part.extent].map(|pixels| pixels.map(|edge| edge / PROBE_SPACING));
    (view, Part { size, corner, extent: extent.map(|edge| edge.max(1)), ..part })
}

fn too_fine(level: &str) -> RenderError {
    RenderError::TooLarge(format!(
        "the pages behind a few pixels do not fit the memory budgets {level}; raise --device-memory and --host-memory, or choose a coarser --lod"
    ))
}
