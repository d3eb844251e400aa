//! Opening, saving and closing, with the long work in the background.

use std::{
    path::{Path, PathBuf},
    sync::PoisonError,
    time::{Duration, Instant},
};

use anyhow::{Context, Result};
use mixgraph_scene::{Scene, Shading, TableSource, draw_scale_bar};
use mixgraph_volume::Progress;
use mixgraph_vulkan::Device;

use super::{
    browser::has_extension,
    document::Document,
    recent::Recent,
    task::{Task, write_file},
    volume::{Opener, Source, Volume},
};
use crate::paint::Painter;

const NOTE_TIME: Duration = Duration::from_secs(4);
const MOST_MESSAGES: usize = 4;
const TABLES: [&str; 8] = ["csv", "tsv", "txt", "ctbl", "lut", "label", "labels", "tab"];

/// Something that would lose unsaved changes.
#[derive(Clone, Debug, PartialEq)]
pub enum Intent {
    Open(Source),
    LoadScene(PathBuf),
    Quit,
}

pub struct Message {
    pub text: String,
    /// A problem has none, and stays until it is dismissed.
    pub expires: Option<Instant>,
}

enum Outcome {
    Opened(Box<(Document, Painter)>),
    Loaded(Box<Document>),
    Uploaded(Box<Painter>),
    Saved(PathBuf),
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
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

pub struct Session {
    pub document: Option<Document>,
    /// `None` until the document's volume is on the device.
    pub painter: Option<Painter>,
    pub job: Option<Job>,
    pub messages: Vec<Message>,
    pub recent: Recent,
    /// What waits for the user to save or discard the changes.
    pub pending: Option<Intent>,
    pub has_quit: bool,
    /// Counts the documents, so that widgets know when to start afresh.
    pub generation: u64,
    pub device: Device,
    opener: Opener,
    /// Cancelled jobs whose threads are still running.
    abandoned: Vec<Job>,
    measuring: Option<Task<()>>,
}

fn needs_normals(scene: &Scene) -> bool {
    scene.shading == Shading::Normals && scene.slice.is_none()
}

impl Session {
    pub fn new(device: Device, opener: Opener, recent: Recent) -> Self {
        Self {
            document: None,
            painter: None,
            job: None,
            messages: Vec::new(),
            recent,
            pending: None,
            has_quit: false,
            generation: 0,
            device,
            opener,
            abandoned: Vec::new(),
            measuring: None,
        }
    }

    fn say(&mut self, text: String, expires: Option<Instant>) {
        self.messages.retain(|message| message.text != text);
        if self.messages.len() == MOST_MESSAGES {
            self.messages.remove(0);
        }
        self.messages.push(Message { text, expires });
    }

    pub fn note(&mut self, text: impl Into<String>) {
        self.say(text.into(), Some(Instant::now() + NOTE_TIME));
    }

    pub fn complain(&mut self, problem: impl std::fmt::Display) {
        self.say(format!("{problem:#}"), None);
    }

    fn start(
        &mut self,
        title: String,
        kind: Kind,
        work: impl FnOnce(&Progress) -> Result<Outcome> + Send + 'static,
    ) {
        self.cancel();
        self.job = Some(Job { title, started: Instant::now(), kind, task: Task::spawn(work) });
    }

    pub fn cancel(&mut self) {
        let Some(job) = self.job.take() else { return };
        job.task.progress.cancel();
        self.wind_up(job.kind, false);
        self.abandoned.push(job);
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

    /// Opens a volume in the background. The present one stays until the new one is on the device.
    pub fn open(&mut self, source: Source, scene: Scene, scene_path: Option<PathBuf>) {
        let (opener, device) = (self.opener, self.device.clone());
        self.start(format!("Opening {}", source.name()), Kind::Reading, move |progress| {
            progress.begin("reading", 0);
            let (graph, warnings) = opener(&source, progress)?;
            progress.begin("uploading", 0);
            progress.advance(0)?;
            let painter = Painter::new(&device, &graph).with_context(|| source.name())?;
            let mut document = Document::new(Volume::new(source, graph), scene, scene_path)?;
            document.problems.extend(warnings);
            Ok(Outcome::Opened(Box::new((document, painter))))
        });
    }

    /// Does it at once, or makes it `pending` if there are unsaved changes.
    pub fn request(&mut self, intent: Intent) {
        self.pending = Some(intent);
        if !self.document.as_ref().is_some_and(Document::has_unsaved_changes) {
            self.proceed();
        }
    }

    /// Does what is pending.
    pub fn proceed(&mut self) {
        match (self.pending.take(), &self.document) {
            (Some(Intent::Open(source)), _) => self.open(source, Scene::default(), None),
            (Some(Intent::LoadScene(path)), Some(document)) => {
                let volume = document.volume.clone();
                self.start("Loading the scene".into(), Kind::Reading, move |_| {
                    Ok(Outcome::Loaded(Box::new(Document::new(volume, Scene::load(&path)?, Some(path))?)))
                });
            }
            (Some(Intent::LoadScene(_)), None) => {
                self.complain("A scene holds no volume. Open the volume first.")
            }
            (Some(Intent::Quit), _) => self.has_quit = true,
            (None, _) => {}
        }
    }

    /// Opens a scene, a table or a volume, as its name suggests.
    pub fn open_any(&mut self, source: Source) {
        if has_extension(&source.path, &["toml"]) {
            self.request(Intent::LoadScene(source.path));
        } else if has_extension(&source.path, &TABLES) {
            self.add_table(&source.path);
        } else {
            self.request(Intent::Open(source));
        }
    }

    pub fn add_table(&mut self, path: &Path) {
        match &mut self.document {
            Some(document) => document.edit("table", |scene| scene.tables.push(TableSource::new(path))),
            None => self.complain("A table names and colours a volume's segments. Open the volume first."),
        }
    }

    /// Whether writing `path` would destroy the open volume or one of its tables.
    pub fn is_input(&self, path: &Path) -> bool {
        let (Some(document), Ok(path)) = (&self.document, path.canonicalize()) else { return false };
        let tables = document.scene().tables.iter().map(|table| &table.path);
        tables
            .chain([&document.volume.source.path])
            .any(|input| input.canonicalize().is_ok_and(|input| path.starts_with(input)))
    }

    fn report(&mut self, path: &Path, result: Result<()>) {
        match result {
            Ok(()) => self.note(format!("Saved {}", path.display())),
            Err(error) => self.complain(error),
        }
    }

    /// Saves the scene, and then does what was waiting for that.
    pub fn save_scene(&mut self, path: &Path) {
        let Some(result) = self.document.as_mut().map(|document| document.save(path)) else { return };
        self.pending = self.pending.take().filter(|_| result.is_ok());
        self.report(path, result);
        self.proceed();
    }

    pub fn export_query(&mut self, path: &Path) {
        if let Some(result) = self.document.as_ref().map(|document| document.export_query(path)) {
            self.report(path, result);
        }
    }

    /// Draws the scene as `mixgraph render` would, at any size and without the selection's outline.
    pub fn save_screenshot(&mut self, path: PathBuf, size: [u32; 2], transparent: bool) {
        let (Some(document), Some(painter)) = (&self.document, &self.painter) else { return };
        let (volume, colors, renderer) = (document.volume.clone(), document.colors().clone(), painter.lend());
        let mut scene = document.snapshot();
        scene.size = size;
        if transparent {
            scene.background.alpha = 0.0;
        }
        self.start("Drawing the screenshot".into(), Kind::Drawing, move |progress| {
            let view = scene.view(&volume.graph)?;
            let mut renderer = renderer.lock().unwrap_or_else(PoisonError::into_inner);
            progress.advance(0)?;
            renderer.set_colors(&colors)?;
            let mut picture = renderer.render(&view, size, progress)?;
            if scene.scale_bar {
                draw_scale_bar(
                    &mut picture.rgba,
                    size,
                    view.camera.pixel_length(size[1]),
                    &volume.geometry().unit,
                );
            }
            write_file(&path, |file| picture.write_png(file))?;
            Ok(Outcome::Saved(path))
        });
    }

    /// Carries on with another device, after the old one was lost.
    pub fn replace_device(&mut self, device: Device) {
        (self.device, self.painter) = (device, None);
        if let Some(title) = self.job.as_ref().map(|job| job.title.clone()) {
            self.cancel();
            self.complain(format!("{title} was interrupted. Please try again."));
        }
        self.upload();
    }

    fn upload(&mut self) {
        let Some(document) = &self.document else { return };
        let (volume, device, normals) =
            (document.volume.clone(), self.device.clone(), needs_normals(document.scene()));
        let title = if normals { "Estimating normals" } else { "Uploading the volume" };
        self.start(title.into(), Kind::Uploading, move |progress| {
            Ok(Outcome::Uploaded(Box::new(Painter::new(&device, volume.drawable(normals, progress)?)?)))
        });
    }

    /// Takes in what the background has finished, and starts what has become necessary.
    pub fn update(&mut self, now: Instant) {
        if let Some((kind, result)) = self.job.as_mut().and_then(|job| Some((job.kind, job.task.poll()?))) {
            self.job = None;
            self.wind_up(kind, result.is_ok());
            match result {
                Ok(Outcome::Opened(opened)) => self.adopt(opened.0, opened.1),
                Ok(Outcome::Loaded(document)) => {
                    (self.document, self.generation) = (Some(*document), self.generation + 1)
                }
                Ok(Outcome::Uploaded(painter)) => self.painter = Some(*painter),
                Ok(Outcome::Saved(path)) => self.report(&path, Ok(())),
                Err(error) => self.complain(error),
            }
        }
        self.abandoned.retain(|job| !job.task.is_finished());
        self.measuring.take_if(|task| task.is_finished());
        self.messages.retain(|message| message.expires.is_none_or(|time| time > now));
        let Some(document) = &mut self.document else { return };
        document.query.update(&document.volume);
        let lacks_normals = needs_normals(document.scene())
            && self.painter.as_ref().is_some_and(|painter| !painter.has_normals());
        std::mem::take(&mut document.problems).into_iter().for_each(|problem| self.complain(problem));
        if lacks_normals && self.job.is_none() {
            self.upload();
        }
    }

    fn adopt(&mut self, document: Document, painter: Painter) {
        let volume = document.volume.clone();
        self.recent.add(&volume.source);
        self.measuring = Some(Task::spawn(move |_| {
            volume.measure();
            Ok(())
        }));
        self.messages.clear();
        (self.document, self.painter, self.generation) = (Some(document), Some(painter), self.generation + 1);
    }

    /// Whether [`update`](Self::update) has something to wait for.
    pub fn is_busy(&self) -> bool {
        let is_counting = self.document.as_ref().is_some_and(|document| document.query.is_busy());
        self.job.is_some() || self.measuring.is_some() || !self.abandoned.is_empty() || is_counting
    }
}

impl Drop for Session {
    /// A driver may crash if the process ends while a thread is inside it, so jobs get a moment to stop.
    fn drop(&mut self) {
        self.cancel();
        let deadline = Instant::now() + Duration::from_secs(3);
        while self.abandoned.iter().any(|job| !job.task.is_finished()) && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(5));
        }
    }
}
