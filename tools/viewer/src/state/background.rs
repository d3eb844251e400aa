//! Starts a session's long work in the background, one job at a time, and takes in what comes of it.

use std::{
    path::PathBuf,
    sync::Arc,
    thread::sleep,
    time::{Duration, Instant},
};

use anyhow::{Context, Result};
use mixgraph_graph::Graph;
use mixgraph_render::{Budgets, RenderError};
use mixgraph_scene::{Scene, Shading, Sources};
use mixgraph_volume::Progress;
use mixgraph_vulkan::{Device, VulkanError};

use super::{
    document::Document,
    job::{Background, Job, Kind, Outcome},
    measuring::measure_for_rules,
    session::{Intent, Session},
    task::Task,
    volume::{Source, Volume},
};
use crate::paint::SharedPainter;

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
    match SharedPainter::new(device, &document.volume.graph, budgets) {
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
        self.background.stepping = None;
        let Some(job) = self.job.take() else { return };
        job.task.progress.cancel();
        self.wind_up(job.kind, false);
        self.background.abandoned.push(job);
    }

    /// Goes back to local shading if the normals that a job was to upload will not come.
    fn wind_up(&mut self, kind: Kind, succeeded: bool) {
        if let (Kind::Uploading, false, Some(document)) = (kind, succeeded, &mut self.document)
            && needs_normals(document.scene())
        {
            document.edit("shading", |scene| scene.shading = Shading::Local);
        }
    }

    /// Opens a volume. The present document stays until the new one is on the device.
    pub fn open(&mut self, source: Source, scene: Scene, scene_path: Option<PathBuf>) {
        self.open_with(source, scene, scene_path, None);
    }

    /// The same, where the scene's tables may have been read.
    pub fn open_with(
        &mut self,
        source: Source,
        scene: Scene,
        scene_path: Option<PathBuf>,
        sources: Option<Sources>,
    ) {
        let budgets = self.budgets;
        let (opener, device, has_rival) = (self.opener, self.device.clone(), self.painter.is_some());
        self.start(format!("Opening {}", source.name()), Kind::Files, move |progress| {
            progress.begin("reading", 0);
            let mut opened = opener(&source, budgets, progress)?;
            opened.graph = budgets.best_form(device.adapter(), opened.graph, progress)?;
            let (notes, warnings) = (std::mem::take(&mut opened.notes), std::mem::take(&mut opened.warnings));
            let sources = sources.map_or_else(|| scene.read_tables(), Ok)?;
            let mut document =
                Document::with_sources(Volume::new(source, opened), scene, scene_path, sources, progress)?;
            document.problems.extend(warnings);
            (document.notes, document.first_problems) = (notes, document.problems.clone());
            upload_new(&device, budgets, document, has_rival, progress)
        });
        self.background.left_at = self.document.as_ref().map(Document::revision);
    }

    pub(super) fn load_scene(&mut self, volume: Arc<Volume>, path: PathBuf) {
        self.start("Loading the scene".into(), Kind::Files, move |_| {
            Ok(Outcome::Opened(Box::new((
                Document::new(volume, Scene::load_as_drawn(&path)?, Some(path))?,
                None,
            ))))
        });
        self.background.left_at = self.document.as_ref().map(Document::revision);
    }

    /// Changes the scene once the files that this makes it name have been read.
    pub(super) fn attach(
        &mut self,
        action: &'static str,
        title: &str,
        change: impl Fn(&mut Scene) + Send + 'static,
    ) {
        let Some(document) = &self.document else { return };
        let (volume, segments) = (document.volume.clone(), document.segments.clone());
        let (mut old, sources) = (document.scene().clone(), document.sources.clone());
        self.start(title.into(), Kind::Files, move |progress| {
            progress.begin("reading", 0);
            let mut scene = old.clone();
            change(&mut scene);
            // A file that is chosen again is read again.
            if scene == old {
                (old.image, old.merging.table) = (None, None);
            }
            let sources = sources.updated([&old, &scene], volume.geometry(), &volume.file)?;
            measure_for_rules(&scene, &sources.catalog(&*segments), &*segments, progress)?;
            Ok(Outcome::Attached(Box::new(move |document| {
                document.edit_with(action, Some((scene, sources)), change)
            })))
        });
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
            .map_or(!self.background.is_refused, |painter| normals && !painter.has_normals)
        {
            let (volume, device, budgets) = (document.volume.clone(), self.device.clone(), self.budgets);
            let title = if normals { "Estimating normals" } else { "Uploading the volume" };
            self.start(title.into(), Kind::Uploading, move |progress| {
                Ok(Outcome::Uploaded(Box::new(SharedPainter::new(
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

        // If it fails, the pages go on being drawn. A job may be drawing with the present painter, or be making another.
        let completed = self.background.completing.take_if(|task| task.is_finished() && self.job.is_none());
        if let Some(Ok(painter)) = completed.and_then(|mut task| task.poll())
            && let Some(paged) = self.painter.as_mut().filter(|painter| painter.status().paging.is_some())
        {
            painter.succeed(paged);
        }
        self.messages.retain(|message| message.expires.is_none_or(|time| time > now));
        let Some(document) = &mut self.document else { return };
        document.update_legend();
        document.update_measures();
        let problems =
            [document.query.update(&document.segments), document.picker.update(), document.probe.update()];
        let problems = problems.into_iter().flatten();
        let painter_problems =
            self.painter.iter_mut().flat_map(|painter| std::mem::take(&mut painter.problems));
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
                match self.background.stepping.is_some()
                    || self.document.as_ref().map(Document::revision) == self.background.left_at
                {
                    true => self.switch(),
                    false => self.request(Intent::Switch),
                }
            }
            Ok(Outcome::Crowded(document)) => {
                // The open document stays, and its volume goes up again should this come to nothing.
                self.painter = None;
                let (title, device, budgets) =
                    (format!("Opening {}", document.volume.source.name()), self.device.clone(), self.budgets);
                let stepping = self.background.stepping;
                self.start(title, kind, move |progress| {
                    upload_new(&device, budgets, *document, false, progress)
                });
                self.background.stepping = stepping;
            }
            Ok(Outcome::Attached(edit)) => self.document.as_mut().map_or((), edit),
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
        let Some((mut document, mut painter)) = self.background.arrival.take().map(|arrival| *arrival) else {
            return;
        };
        if painter.is_some() {
            self.complete(&document.volume.graph);
            self.background.is_refused = false;
        }
        if let Some(earlier) = self.document.take_if(|_| self.background.stepping.take().is_some()) {
            document.continue_from(earlier);
            match (painter.take(), &mut self.painter) {
                (Some(new), Some(old)) => new.succeed(old),
                (new, old) => *old = new,
            }
        } else {
            self.generation += 1;
        }
        if painter.is_some() {
            self.recent.add(&document.volume.source);
            self.messages.clear();
            self.painter = painter;
        }
        self.document = Some(document);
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
                    Ok(SharedPainter::new(&device, &whole, budgets)?)
                }))
            }
            _ => None,
        };
    }

    /// Whether [`update`](Self::update) has something to wait for.
    pub fn is_busy(&self) -> bool {
        let Background { abandoned, completing, .. } = &self.background;
        let is_counting = self.document.as_ref().is_some_and(|document| {
            document.query.is_busy()
                || document.picker.is_busy()
                || document.probe.is_busy()
                || document.is_legend_due()
                || document.is_measuring()
        });
        (self.job.is_some() && self.pending.is_none())
            || completing.is_some()
            || !abandoned.is_empty()
            || is_counting
            || self.painter.as_ref().is_some_and(|painter| !painter.problems.is_empty())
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
        self.painter.take().into_iter().for_each(|shared| shared.painter.close(deadline));
        while is_running() && Instant::now() < deadline {
            sleep(Duration::from_millis(5));
        }
    }
}
