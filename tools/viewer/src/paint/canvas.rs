//! One pane's picture: a quick draft after each change, and then the final picture, a band and a sample at a time.
//!
//! The interface shares the device's queue, so no submission may take much longer than a frame.

use std::time::{Duration, Instant};

use mixgraph_render::{Part, Renderer, Result, Target};
use mixgraph_scene::{Lod, View};
use mixgraph_vulkan::{Commands, Device, Image, PassTime};

use super::{
    Pane, Times,
    pacer::{Pacer, Quality},
};

/// How long nothing must change before the final picture starts.
const REST: Duration = Duration::from_millis(120);
/// The rows that bands share on either side, since the outline of a selection reads that far.
const OVERLAP: u32 = 2;
/// A smaller draft would enlarge an outline until it hid what it surrounds.
const LEAST_OUTLINED_SCALE: f64 = 0.7;

/// What the picture on the device lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stale {
    Nothing,
    /// The old picture is nearly right, so it stays until the new one replaces it.
    Outline,
    Everything,
}

/// Some rows of a pane, and where to find them.
pub(crate) struct Layer {
    pub image: Image,
    /// The first row and the one after the last.
    pub rows: [u32; 2],
    /// The corners within the image, from 0 to 1.
    pub uv: [[f32; 2]; 2],
}

struct Band {
    target: Target,
    rows: [u32; 2],
    /// The picture's row at the top of the target.
    top: u32,
    is_started: bool,
    is_shown: bool,
}

struct Submission {
    commands: Commands,
    /// When it was submitted, and its effort if it is a draft.
    pending: Option<(Instant, Option<f64>)>,
}

pub(super) struct Canvas {
    device: Device,
    /// The frames in flight, the oldest first.
    submissions: [Submission; 2],
    pacer: Pacer,
    pane: Option<Pane>,
    stale: Stale,
    changed: Instant,
    draft: Option<(Target, [u32; 2])>,
    bands: Vec<Band>,
    /// The picture's size and the number of bands asked for.
    bands_for: ([u32; 2], u32),
    turn: usize,
    is_complete: bool,
    pub times: Times,
    /// Counts drafts and finished pictures, which should be shown at once.
    pub milestones: u64,
    pub steps: u64,
}

impl Canvas {
    pub fn new(device: &Device, effort: f64) -> Result<Self> {
        let submission =
            || Commands::new(device, "pane").map(|commands| Submission { commands, pending: None });
        Ok(Self {
            device: device.clone(),
            submissions: [submission()?, submission()?],
            pacer: Pacer::new(effort),
            pane: None,
            stale: Stale::Everything,
            changed: Instant::now(),
            draft: None,
            bands: Vec::new(),
            bands_for: ([0; 2], 0),
            turn: 0,
            is_complete: true,
            times: Times::default(),
            milestones: 0,
            steps: 0,
        })
    }

    pub fn invalidate(&mut self, stale: Stale) {
        self.stale = self.stale.max(stale);
    }

    pub fn is_complete(&self) -> bool {
        self.is_complete && self.stale == Stale::Nothing
    }

    pub fn has_room(&self) -> bool {
        self.submissions[0].pending.is_none()
    }

    /// The share of the final picture's samples that have been started.
    pub fn progress(&self) -> f32 {
        let started =
            self.bands.iter().filter(|band| band.is_started).map(|band| band.target.samples_started());
        let samples = self.pane.as_ref().map_or(1, |pane| pane.view.samples);
        started.sum::<u32>() as f32 / (samples * self.bands.len() as u32).max(1) as f32
    }

    pub fn quality(&self) -> Quality {
        self.pacer.quality()
    }

    /// Takes in the submissions that have finished, or with `wait` all of them.
    pub fn collect(&mut self, target_ms: f64, wait: bool) -> Result<()> {
        for submission in &mut self.submissions {
            let Some((submitted, effort)) = submission.pending else { continue };
            if !wait && !submission.commands.is_ready()? {
                break;
            }
            let passes = submission.commands.wait()?;
            submission.pending = None;
            // A smaller draft would not shorten the passes that follow colours and light.
            let is_per_pixel =
                |pass: &&PassTime| !pass.name.contains("palette") && !pass.name.contains("skip grid");
            let ms = match passes.is_empty() {
                true => submitted.elapsed().as_secs_f64() * 1e3,
                false => passes.iter().filter(is_per_pixel).map(|pass| pass.ms).sum(),
            };
            match effort {
                Some(effort) => {
                    self.pacer.observe(effort, ms, target_ms);
                    self.times.note_draft(ms, passes);
                }
                None => self.times.note_refinement(ms, passes),
            }
        }
        Ok(())
    }

    /// Submits the next piece of work, if one is due and the device has room for it.
    pub fn advance(
        &mut self,
        renderer: &mut Renderer,
        pane: &Pane,
        target_ms: f64,
        now: Instant,
    ) -> Result<()> {
        if self.pane.as_ref() != Some(pane) {
            (self.pane, self.stale) = (Some(pane.clone()), Stale::Everything);
        }
        if self.stale == Stale::Outline && self.bands.iter().any(|band| band.is_shown) {
            self.bands.iter_mut().for_each(|band| band.is_started = false);
            (self.stale, self.turn, self.is_complete) = (Stale::Nothing, 0, false);
        }
        let is_idle = self.submissions.iter().all(|submission| submission.pending.is_none());
        let recorded = if self.stale != Stale::Nothing && self.has_room() {
            (self.stale, self.changed, self.is_complete) = (Stale::Nothing, now, false);
            self.record_draft(renderer, pane).map(|()| Some(Some(self.pacer.effort())))
        } else if !self.is_complete && is_idle && now >= self.changed + REST {
            self.record_refinement(renderer, pane, target_ms).map(|some| some.then_some(None))
        } else {
            return Ok(());
        };
        // The renderer counts on what it recorded even if it then failed. A failure is not tried again.
        self.is_complete |= recorded.is_err();
        self.submissions[0].commands.submit()?;
        if let Some(effort) = recorded? {
            self.submissions[0].pending = Some((Instant::now(), effort));
            self.submissions.rotate_left(1);
            self.steps += 1;
        }
        Ok(())
    }

    fn record_draft(&mut self, renderer: &mut Renderer, pane: &Pane) -> Result<()> {
        let Quality { scale, bias } = self.pacer.quality();
        let size = pane.size.map(|edge| ((f64::from(edge) * scale).round() as u32).max(1));
        let room = pane.size.map(|edge| edge.next_multiple_of(128));
        let mut target = match self.draft.take() {
            Some((target, _)) if target.image().size() == room => target,
            _ => Target::new(&self.device, room)?,
        };
        let mut view: View = pane.view.clone();
        view.samples = 1;
        if let Lod::Auto { bias: own } = &mut view.lod {
            *own += bias;
        }
        self.bands.iter_mut().for_each(|band| (band.is_started, band.is_shown) = (false, false));
        self.turn = 0;
        self.milestones += 1;
        let whole = Part { size, corner: [0; 2], outlined: scale >= LEAST_OUTLINED_SCALE };
        renderer.begin_part(&mut self.submissions[0].commands, &mut target, &view, whole)?;
        self.draft = Some((target, size));
        Ok(())
    }

    /// Records one sample of the band whose turn it is, and returns whether there was any left.
    fn record_refinement(&mut self, renderer: &mut Renderer, pane: &Pane, target_ms: f64) -> Result<bool> {
        if !self.bands.iter().any(|band| band.is_shown) {
            self.cut_bands(pane.size, self.pacer.bands(target_ms))?;
        }
        if self.turn == 0 {
            self.times.final_ms = 0.0;
        }
        let (commands, count) = (&mut self.submissions[0].commands, self.bands.len());
        for _ in 0..count {
            let band = &mut self.bands[self.turn % count];
            self.turn += 1;
            if !band.is_started {
                let part = Part { size: pane.size, corner: [0, band.top], outlined: true };
                renderer.begin_part(commands, &mut band.target, &pane.view, part)?;
                (band.is_started, band.is_shown) = (true, true);
                return Ok(true);
            }
            if renderer.refine(commands, &mut band.target)? {
                return Ok(true);
            }
        }
        self.is_complete = true;
        self.milestones += 1;
        Ok(false)
    }

    /// Orders the bands from the middle outwards, since that is where one looks.
    fn cut_bands(&mut self, size @ [width, height]: [u32; 2], count: u32) -> Result<()> {
        if self.bands_for == (size, count) {
            return Ok(());
        }
        (self.bands, self.bands_for) = (Vec::new(), ([0; 2], 0));
        let overlap = if count > 1 { OVERLAP } else { 0 };
        let rows = (height.div_ceil(count).max(24) + 2 * overlap).next_multiple_of(8) - 2 * overlap;
        for first in (0..height).step_by(rows as usize) {
            let (top, end) = (first.saturating_sub(overlap), (first + rows).min(height));
            let target = Target::new(&self.device, [width, (end + overlap).min(height) - top])?;
            self.bands.push(Band { target, rows: [first, end], top, is_started: false, is_shown: false });
        }
        self.bands.sort_by_key(|band| (band.rows[0] + band.rows[1]).abs_diff(height));
        self.bands_for = (size, count);
        Ok(())
    }

    /// The best that there is of each row, and how many rows there are.
    pub fn layers(&self) -> (Vec<Layer>, u32) {
        let height = self.pane.as_ref().map_or(1, |pane| pane.size[1]);
        let of_draft = |rows: [u32; 2], height: u32| {
            let (target, size) = self.draft.as_ref()?;
            let room = target.image().size();
            // An enlarged draft stops short of its last texel's edge, beyond which lies no picture.
            let inset = if size[1] < height { 0.5 } else { 0.0 };
            let [right, bottom] = [0, 1].map(|axis| (size[axis] as f32 - inset) / room[axis] as f32);
            let [from, to] = rows.map(|row| bottom * row as f32 / height as f32);
            Some(Layer { image: target.image().clone(), rows, uv: [[0.0, from], [right, to]] })
        };
        if !self.bands.iter().any(|band| band.is_shown) {
            return (of_draft([0, height], height).into_iter().collect(), height);
        }
        let height = self.bands_for.0[1];
        let layer = |band: &Band| {
            if !band.is_shown {
                return of_draft(band.rows, height);
            }
            let image = band.target.image().clone();
            let [from, to] = band.rows.map(|row| (row - band.top) as f32 / image.size()[1] as f32);
            Some(Layer { image, rows: band.rows, uv: [[0.0, from], [1.0, to]] })
        };
        (self.bands.iter().filter_map(layer).collect(), height)
    }
}
