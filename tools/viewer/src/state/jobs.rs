//! A session's long work, which runs in the background, one job at a time.

use std::{
    path::PathBuf,
    sync::Arc,
    thread::sleep,
    time::{Duration, Instant},
};

use anyhow::{Context, Result};
use mixgraph_graph::Graph;
use mixgraph_render::{Budgets, RenderError};
use mixgraph_scene::{Scene, Shading};
use mixgraph_volume::Progress;
use mixgraph_vulkan::{Device, VulkanError};

use super::{
    document::Document,
    session::{Intent, Session},
    task::Task,
    volume::{Opened, Source, Volume},
};
use crate::paint::Painter;

/// A document that is ready to be shown. That of a scene file has no painter, since the volume stays.
type Arrival = Box<(Document, Option<Painter>)>;

pub(super) enum Outcome {
    Opened(Arrival),
    /// The device has no room for this volume beside the open one.
    Crowded(Box<Document>),
    Uploaded(Box<Painter>),
    /// A picture, by how many levels the budgets made it coarser, and what it lacks.
    Saved(PathBuf, u32, Vec<String>),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Reading,
    Uploading,
    Drawing,
}

pub struct Job {
    pub title: String,
    pub started: Instant,
    kind: Kind,
    task: Task<Outcome>,
}

impl Job {
    pub fn progress(&self) -> (&'static str, f32) {
        self.task.progress.current()
    }
}

/// What a session keeps of its work besides the job that the user sees.
#[derive(Default)]
pub(super) struct Background {
    /// Cancelled jobs whose threads are still running.
    abandoned: Vec<Job>,
    measuring: Option<Task<()>>,
    /// Reads all pages of a volume that fits the budgets, since its whole graph draws faster.
    completing: Option<Task<Painter>>,
    /// The revision of the scene that the user was ready to leave.
    left_at: Option<u64>,
    /// What waits for [`Intent::Switch`].
    arrival: Option<Arrival>,
    /// Whether the device has refused the open volume, which is then not tried again.
    is_refused: bool,
}

fn needs_normals(scene: &Scene) -> bool {
    scene.shading == Shading::Normals && scene.slice.is_none()
}

/// With `has_rival`, another volume is on the device and could make room.
fn upload_new(
    device: &Device,
    budgets: Budgets,
    document: Document,
    has_rival: bool,
    progress: &Progress,
) -> Result<Outcome> {
    progress.begin("uploading", 0);
    progress.advance(0)?;
    match Painter::new(device, &document.volume.graph, budgets) {
        Ok(painter) => Ok(Outcome::Opened(Box::new((document, Some(painter))))),
        Err(RenderError::Vulkan(VulkanError::OutOfMemory { .. })) if has_rival => {
            Ok(Outcome::Crowded(Box::new(document)))
        }
        Err(error) => Err(error).context(document.volume.source.name()),
    }
}

impl Session {
    pub(super) fn start(
        &mut self,
        title: String,
        kind: Kind,
        work: impl FnOnce(&Progress) -> Result<Outcome> + Send + 'static,
    ) {
        if let Some(job) = &self.job {
            self.note(format!("{} was cancelled.", job.title));
        }
        self.cancel();
        self.job = Some(Job { title, started: Instant::now(), kind, task: Task::spawn(work) });
    }

    pub fn cancel(&mut self) {
        let Some(job) = self.job.take() else { return };
        job.task.progress.cancel();
        self.wind_up(job.kind, false);
        self.background.abandoned.push(job);
    }

    fn wind_up(&mut self, kind: Kind, succeeded: bool) {
        match (kind, &mut self.document, &mut self.painter) {
            (Kind::Drawing, _, Some(painter)) => painter.forget_colors(),
            (Kind::Uploading, Some(document), _) if !succeeded && needs_normals(document.scene()) => {
                document.edit("shading", |scene| scene.shading = Shading::Local);
            }
            _ => {}
        }
    }

    /// Opens a volume. The present document stays until the new one is on the device.
    pub fn open(&mut self, source: Source, scene: Scene, scene_path: Option<PathBuf>) {
        let budgets = self.budgets;
        let (opener, device, has_rival) = (self.opener, self.device.clone(), self.painter.is_some());
        self.start(format!("Opening {}", source.name()), Kind::Reading, move |progress| {
            progress.begin("reading", 0);
            let Opened { graph, notes, warnings } = opener(&source, budgets, progress)?;
            let graph = budgets.best_form(device.adapter(), graph, progress)?;
            let mut document = Document::new(Volume::new(source, graph), scene, scene_path)?;
            document.problems.extend(warnings);
            document.notes = notes;
            upload_new(&device, budgets, document, has_rival, progress)
        });
        self.background.left_at = self.document.as_ref().map(Document::revision);
    }

    pub(super) fn load_scene(&mut self, volume: Arc<Volume>, path: PathBuf) {
        self.start("Loading the scene".into(), Kind::Reading, move |_| {
            Ok(Outcome::Opened(Box::new((Document::new(volume, Scene::load(&path)?, Some(path))?, None))))
        });
        self.background.left_at = self.document.as_ref().map(Document::revision);
    }

    /// Carries on with another device, after the old one was lost.
    pub fn replace_device(&mut self, device: Device) {
        (self.device, self.painter, self.background.is_refused) = (device, None, false);
        self.background.completing = None;
        let arrival = self.background.arrival.take().map(|_| "Opening".into());
        if let Some(title) = self.job.as_ref().map(|job| job.title.clone()).or(arrival) {
            self.cancel();
            self.complain(format!("{title} was interrupted. Please try again."));
        }
        self.upload_if_due();
    }

    /// Puts the open volume on the device if it is not there, or is there without the normals that it needs.
    fn upload_if_due(&mut self) {
        let is_free = self.job.is_none() && self.background.arrival.is_none();
        let Some(document) = self.document.as_ref().filter(|_| is_free) else { return };
        let normals = needs_normals(document.scene());
        if self
            .painter
            .as_ref()
            .map_or(!self.background.is_refused, |painter| normals && !painter.has_normals())
        {
            let (volume, device, budgets) = (document.volume.clone(), self.device.clone(), self.budgets);
            let title = if normals { "Estimating normals" } else { "Uploading the volume" };
            self.start(title.into(), Kind::Uploading, move |progress| {
                Ok(Outcome::Uploaded(Box::new(Painter::new(
                    &device,
                    volume.drawable(normals, progress)?,
                    budgets,
                )?)))
            });
        }
    }

    /// Takes in what the background has finished, and starts what has become necessary.
    pub fn update(&mut self, now: Instant) {
        self.background.arrival.take_if(|_| self.pending != Some(Intent::Switch));
        // Nothing changes behind a question about unsaved changes.
        let job = self.job.as_mut().filter(|_| self.pending.is_none());
        if let Some((kind, result)) = job.and_then(|job| Some((job.kind, job.task.poll()?))) {
            self.job = None;
            self.take_in(kind, result);
        }
        self.background.abandoned.retain(|job| !job.task.is_finished());
        if let Some(Err(error)) =
            self.background.measuring.take_if(|task| task.is_finished()).and_then(|mut task| task.poll())
        {
            self.complain(error.context("the segments cannot be measured"));
        }
        // If it fails, the pages go on being drawn. A job may be drawing with the present painter, or be making another.
        let completed = self.background.completing.take_if(|task| task.is_finished() && self.job.is_none());
        if let Some(Ok(painter)) = completed.and_then(|mut task| task.poll())
            && let Some(paged) = self.painter.as_mut().filter(|painter| painter.paging().is_some())
        {
            painter.succeed(paged);
        }
        self.messages.retain(|message| message.expires.is_none_or(|time| time > now));
        let Some(document) = &mut self.document else { return };
        document.update_legend();
        let problems = document.query.update(&document.volume).into_iter().chain(document.picker.update());
        let painter_problems = self.painter.iter_mut().flat_map(Painter::take_problems);
        let problems: Vec<_> =
            problems.chain(std::mem::take(&mut document.problems)).chain(painter_problems).collect();
        std::mem::take(&mut document.notes).into_iter().for_each(|note| self.note(note));
        problems.into_iter().for_each(|problem| self.complain(problem));
        self.upload_if_due();
    }

    fn take_in(&mut self, kind: Kind, result: Result<Outcome>) {
        let had_normals = self.document.as_ref().is_some_and(|document| needs_normals(document.scene()));
        self.background.is_refused |= kind == Kind::Uploading && result.is_err() && !had_normals;
        self.wind_up(kind, result.is_ok());
        match result {
            Ok(Outcome::Opened(arrival)) => {
                self.background.arrival = Some(arrival);
                match self.document.as_ref().map(Document::revision) == self.background.left_at {
                    true => self.switch(),
                    false => self.request(Intent::Switch),
                }
            }
            Ok(Outcome::Crowded(document)) => {
                // The open document stays, and its volume goes up again should this come to nothing.
                self.painter = None;
                let (title, device, budgets) =
                    (format!("Opening {}", document.volume.source.name()), self.device.clone(), self.budgets);
                self.start(title, kind, move |progress| {
                    upload_new(&device, budgets, *document, false, progress)
                });
            }
            Ok(Outcome::Uploaded(painter)) => self.painter = Some(*painter),
            Ok(Outcome::Saved(path, coarser_by, warnings)) => {
                self.report(&path, Ok(()));
                warnings.into_iter().for_each(|warning| self.complain(warning));
                if coarser_by > 0 {
                    self.complain(format!(
                        "The picture is {} times coarser than asked, since its pages do not fit in memory.",
                        1u64 << coarser_by.min(63)
                    ));
                }
            }
            Err(error) => self.complain(error),
        }
    }

    /// Puts the document that has arrived in the place of the open one.
    pub(super) fn switch(&mut self) {
        let Some((document, painter)) = self.background.arrival.take().map(|arrival| *arrival) else {
            return;
        };
        if painter.is_some() {
            let volume = document.volume.clone();
            self.recent.add(&volume.source);
            self.complete(&volume.graph);
            self.background.measuring = Some(Task::spawn(move |progress| volume.measure(progress)));
            self.messages.clear();
            (self.painter, self.background.is_refused) = (painter, false);
        }
        (self.document, self.generation) = (Some(document), self.generation + 1);
    }

    /// Starts making the whole graph of a paged volume, if that fits.
    fn complete(&mut self, graph: &Graph) {
        let (device, budgets) = (self.device.clone(), self.budgets);
        self.background.completing = match graph {
            Graph::Paged(graph) if budgets.hold_whole(device.adapter(), graph) => {
                let graph = graph.clone();
                Some(Task::spawn(move |progress| {
                    let whole = graph.to_whole(progress)?.into();
                    progress.advance(0)?;
                    Ok(Painter::new(&device, &whole, budgets)?)
                }))
            }
            _ => None,
        };
    }

    /// Whether [`update`](Self::update) has something to wait for.
    pub fn is_busy(&self) -> bool {
        let Background { abandoned, measuring, completing, .. } = &self.background;
        let is_counting = self.document.as_ref().is_some_and(|document| {
            document.query.is_busy() || document.picker.is_busy() || document.is_legend_due()
        });
        (self.job.is_some() && self.pending.is_none())
            || measuring.is_some()
            || completing.is_some()
            || !abandoned.is_empty()
            || is_counting
            || self.painter.as_ref().is_some_and(Painter::has_problems)
    }

    /// Updates until nothing is left to wait for. The window never does.
    pub fn finish_jobs(&mut self, now: Instant) {
        self.update(now);
        while self.is_busy() {
            sleep(Duration::from_millis(1));
            self.update(now);
        }
    }
}

impl Drop for Session {
    /// A driver may crash if the process ends while a thread is inside it, so jobs get a moment to stop.
    fn drop(&mut self) {
        self.cancel();
        let Background { abandoned, completing, .. } = &self.background;
        completing.iter().for_each(|task| task.progress.cancel());
        let is_running = || {
            abandoned.iter().any(|job| !job.task.is_finished())
                || completing.iter().any(|task| !task.is_finished())
        };
        let deadline = Instant::now() + Duration::from_secs(3);
        while is_running() && Instant::now() < deadline {
            sleep(Duration::from_millis(5));
        }
    }
}
