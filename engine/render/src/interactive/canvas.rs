//! One pane's picture: a quick draft after each change, and then the final picture, a step at a time.
//!
//! A window shares the device's queue, so no submission may take much longer than a frame.

use std::time::{Duration, Instant};

use mixgraph_scene::{Lod, View};
use mixgraph_vulkan::{Commands, Device, PassTime};

use super::{
    Pane, PanePicture, PaneStatus,
    pacer::{Pacer, Quality},
    underlay::Underlay,
};
use crate::{
    Renderer, Result,
    plan::{Part, Workload},
    target::Target,
};

/// How long nothing must change before the final picture starts.
const REST: Duration = Duration::from_millis(120);
/// While pages keep arriving, a picture is drawn again once it is this old, and three times as old as it took to draw.
const LEAST_AGE: Duration = Duration::from_millis(300);
/// A step of the final picture takes this share of the frame target, since input may have to wait for it.
const STEP_SHARE: f64 = 0.5;
/// A smaller draft would enlarge an outline until it hid what it surrounds.
const LEAST_OUTLINED_SCALE: f64 = 0.7;
/// The share of the pixels in a draft whose cost is not known yet. A slice takes one sample per ray, and so gets all.
const FIRST_EFFORT: f64 = 1.0 / 16.0;

/// What the picture on the device lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stale {
    Nothing,
    /// The old picture is nearly right, so it stays until the new one replaces it.
    Outline,
    Everything,
}

/// How far the final picture has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Refinement {
    Due,
    UnderWay,
    /// It is complete, or has failed and is not tried again.
    Over,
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
    /// The workload of the last draft.
    workload: Option<Workload>,
    pane: Option<Pane>,
    stale: Stale,
    changed: Instant,
    /// When the latest draft or final picture was begun, and the generation of the pages then.
    begun: (Instant, u64),
    draft: Option<(Target, [u32; 2])>,
    picture: Option<Target>,
    refinement: Refinement,
    shows_picture: bool,
    pub underlay: Underlay,
    /// How many of its sheets had arrived when the pane was last drawn.
    arrivals: u64,
    /// The times in it are kept up to date.
    times: PaneStatus,
    /// Counts drafts, first samples and finished pictures, which should be shown at once.
    pub milestones: u64,
    pub steps: u64,
}

fn generation_of(renderer: &Renderer) -> u64 {
    renderer.paging().map_or(0, |paging| paging.generation)
}

fn first_effort(pane: &Pane) -> f64 {
    if pane.view.slice.is_some() { 1.0 } else { FIRST_EFFORT }
}

impl Canvas {
    pub fn new(device: &Device) -> Result<Self> {
        let submission =
            || Commands::new(device, "pane").map(|commands| Submission { commands, pending: None });
        Ok(Self {
            device: device.clone(),
            submissions: [submission()?, submission()?],
            pacer: Pacer::new(1.0),
            workload: None,
            pane: None,
            stale: Stale::Everything,
            changed: Instant::now(),
            begun: (Instant::now(), 0),
            draft: None,
            picture: None,
            refinement: Refinement::Over,
            shows_picture: false,
            underlay: Underlay::default(),
            arrivals: 0,
            times: PaneStatus::default(),
            milestones: 0,
            steps: 0,
        })
    }

    pub fn invalidate(&mut self, stale: Stale) {
        self.stale = self.stale.max(stale);
    }

    /// Whether it shows its final picture, with the pages of this `generation`.
    pub fn is_complete(&self, generation: u64) -> bool {
        self.refinement == Refinement::Over
            && self.begun.1 == generation
            && self.stale == Stale::Nothing
            && !self.underlay.is_reading()
            && self.arrivals == self.underlay.arrivals
    }

    pub fn has_room(&self) -> bool {
        self.submissions[0].pending.is_none()
    }

    pub fn is_idle(&self) -> bool {
        self.submissions.iter().all(|submission| submission.pending.is_none())
    }

    pub fn status(&self) -> PaneStatus {
        let picture = self.picture.as_ref().filter(|_| self.refinement != Refinement::Due);
        let progress = picture
            .zip(self.pane.as_ref())
            .map_or(0.0, |(picture, pane)| picture.samples_done() / pane.view.samples as f32);
        let Quality { scale, bias } = self.pacer.quality();
        PaneStatus { progress, draft_scale: scale, draft_bias: bias, ..self.times.clone() }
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
            let is_per_pixel = |pass: &&PassTime| {
                !["palette", "skip grid", "masks", "opacities", "page"]
                    .iter()
                    .any(|word| pass.name.contains(word))
            };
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

    /// Submits a draft, if the pane has changed and the device has room for one.
    pub fn update(&mut self, renderer: &mut Renderer, pane: Pane, now: Instant) -> Result<()> {
        let pane = &self.underlay.update(&renderer.sheet_reader, pane, now);
        if std::mem::replace(&mut self.arrivals, self.underlay.arrivals) != self.arrivals
            || self.pane.as_ref() != Some(pane)
        {
            (self.pane, self.stale) = (Some(pane.clone()), Stale::Everything);
        }
        if self.stale == Stale::Outline && self.shows_picture {
            (self.stale, self.refinement) = (Stale::Nothing, Refinement::Due);
        }
        let has_new_pages = self.stale == Stale::Nothing && self.is_behind_pages(renderer, now);
        if has_new_pages && self.refinement == Refinement::Over {
            self.refinement = Refinement::Due;
        }
        let sharpens = has_new_pages && self.refinement == Refinement::Due && !self.shows_picture;
        if (self.stale == Stale::Nothing && !sharpens) || !self.has_room() {
            return Ok(());
        }
        if !sharpens {
            self.changed = now;
        }
        self.begun = (now, generation_of(renderer));
        let recorded = self.record_draft(renderer, pane);
        self.submit(recorded, Some(self.pacer.effort()))
    }

    /// Whether it is time to draw the pages that have arrived since the picture was begun.
    fn is_behind_pages(&self, renderer: &Renderer, now: Instant) -> bool {
        let last_ms = if self.shows_picture {
            self.times.final_ms
        } else {
            self.times.frames.back().map_or(0.0, |frame| frame.0.into())
        };
        let is_old = now > self.begun.0 + LEAST_AGE.max(Duration::from_secs_f64(3e-3 * last_ms));
        renderer
            .paging()
            .is_some_and(|paging| paging.generation != self.begun.1 && (is_old || !paging.is_busy))
    }

    /// Submits the next step of the final picture, if the pane is at rest. The last step must have been collected.
    pub fn refine(&mut self, renderer: &mut Renderer, target_ms: f64, now: Instant) -> Result<()> {
        let is_due = self.stale == Stale::Nothing && self.refinement != Refinement::Over;
        if !is_due || now < self.changed + REST {
            return Ok(());
        }
        if self.refinement == Refinement::Due {
            // The draft's pages come first: they are few, and stand in for the finer ones.
            if !self.shows_picture
                && renderer.paging().is_some_and(|paging| paging.is_busy || paging.generation != self.begun.1)
            {
                return Ok(());
            }
            self.begun = (now, generation_of(renderer));
        }
        let recorded = self.record_refinement(renderer, STEP_SHARE * target_ms);
        self.submit(recorded, None)
    }

    /// Submits what has been recorded. `recorded` tells whether that has a draft, of this `effort`, or a step.
    fn submit(&mut self, recorded: Result<bool>, effort: Option<f64>) -> Result<()> {
        if recorded.is_err() {
            (self.stale, self.refinement) = (Stale::Nothing, Refinement::Over);
        }
        // The renderer counts on what it recorded even if it then failed.
        self.submissions[0].commands.submit()?;
        if recorded? {
            self.submissions[0].pending = Some((Instant::now(), effort));
            self.submissions.rotate_left(1);
            self.steps += 1;
        }
        Ok(())
    }

    fn draft_of(&self, pane: &Pane) -> (View, Part) {
        let Quality { scale, bias } = self.pacer.quality();
        let size = pane.size.map(|edge| ((f64::from(edge) * scale).round() as u32).max(1));
        let mut view = pane.view.clone();
        view.samples = 1;
        if let Lod::Auto { bias: own } = &mut view.lod {
            *own += bias;
        }
        (view, Part { outlined: scale >= LEAST_OUTLINED_SCALE, ..Part::whole(size) })
    }

    /// The old picture stays until the shaders of the new one are compiled.
    fn record_draft(&mut self, renderer: &mut Renderer, pane: &Pane) -> Result<bool> {
        if self.workload.is_none() {
            self.pacer.start_over(first_effort(pane));
        }
        let (view, part) = self.draft_of(pane);
        let Some(workload) = renderer.compiled_for(&view, part)? else { return Ok(false) };
        if self.workload.replace(workload).is_some_and(|last| last != workload) {
            self.pacer.start_over(first_effort(pane));
            return self.record_draft(renderer, pane);
        }
        let room = pane.size.map(|edge| edge.next_multiple_of(128));
        let mut target = match self.draft.take() {
            Some((target, _)) if target.image().size() == room => target,
            _ => Target::new(&self.device, room)?,
        };
        (self.stale, self.refinement, self.shows_picture) = (Stale::Nothing, Refinement::Due, false);
        self.milestones += 1;
        let commands = &mut self.submissions[0].commands;
        target.set_sheets(self.underlay.sheets.clone());
        renderer.begin(commands, &mut target, &view, part)?;
        renderer.draft(commands, &mut target)?;
        self.draft = Some((target, part.size));
        Ok(true)
    }

    fn record_refinement(&mut self, renderer: &mut Renderer, ms: f64) -> Result<bool> {
        let (Some(pane), commands) = (&self.pane, &mut self.submissions[0].commands) else {
            return Ok(false);
        };
        let picture = match &mut self.picture {
            Some(picture) if picture.image().size() == pane.size => picture,
            other => {
                *other = None;
                other.insert(Target::new(&self.device, pane.size)?)
            }
        };
        if self.refinement == Refinement::Due {
            if renderer.compiled_for(&pane.view, Part::whole(pane.size))?.is_none() {
                return Ok(false);
            }
            picture.set_sheets(self.underlay.sheets.clone());
            renderer.begin(commands, picture, &pane.view, Part::whole(pane.size))?;
            (self.refinement, self.times.final_ms) = (Refinement::UnderWay, 0.0);
        }
        let has_step = renderer.refine(commands, picture, ms)?;
        if picture.is_complete() && !has_step {
            self.refinement = Refinement::Over;
        }
        if self.refinement == Refinement::Over
            || (!self.shows_picture && picture.samples_done() >= 1.0 && !picture.is_complete())
        {
            self.shows_picture = true;
            self.milestones += 1;
        }
        Ok(has_step)
    }

    /// The best picture that there is.
    pub fn picture(&self) -> Option<PanePicture> {
        let whole = self
            .picture
            .as_ref()
            .filter(|_| self.shows_picture)
            .map(|target| (target, target.image().size()));
        let (target, size) = whole.or(self.draft.as_ref().map(|(target, size)| (target, *size)))?;
        Some(PanePicture { device: self.device.clone(), image: target.image().clone(), size })
    }
}
