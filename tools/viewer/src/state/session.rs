//! What is open, what the user has asked for, and what they are told.

use std::{
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

use mixgraph_render::Budgets;
use mixgraph_scene::{Scene, TableSource};
use mixgraph_vulkan::Device;

use super::{
    document::Document,
    job::{Background, Job},
    paths::has_extension,
    recent::Recent,
    volume::{Opener, Source},
};
use crate::paint::SharedPainter;

const NOTE_TIME: Duration = Duration::from_secs(4);
const MOST_MESSAGES: usize = 4;
const TABLES: [&str; 9] = ["csv", "tsv", "txt", "ctbl", "lut", "label", "labels", "tab", "stats"];
/// Other JSON files may stand for a volume's store.
const JSON_TABLES: [&str; 4] = ["dataset.json", "structures.json", "ontology.json", "1.json"];

/// Something that would lose unsaved changes.
#[derive(Clone, Debug, PartialEq)]
pub enum Intent {
    Open(Source),
    LoadScene(PathBuf),
    /// Showing what has been opened, when the scene was changed in the meantime.
    Switch,
    Quit,
}

pub struct Message {
    pub text: String,
    /// A problem has none, and stays until it is dismissed.
    pub expires: Option<Instant>,
}

pub struct Session {
    pub document: Option<Document>,
    /// `None` until the document's volume is on the device.
    pub painter: Option<SharedPainter>,
    pub job: Option<Job>,
    pub messages: Vec<Message>,
    pub recent: Recent,
    /// What waits for the user to save or discard the changes.
    pub pending: Option<Intent>,
    pub has_quit: bool,
    /// Counts the documents, so that widgets know when to start afresh.
    pub generation: u64,
    pub device: Device,
    pub budgets: Budgets,
    pub(super) opener: Opener,
    pub(super) background: Background,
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
            budgets: Budgets::default(),
            opener,
            background: Background::default(),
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
            (Some(Intent::LoadScene(path)), Some(document)) => self.load_scene(document.volume.clone(), path),
            (Some(Intent::LoadScene(_)), None) => {
                self.complain("A scene holds no volume. Open the volume first.")
            }
            (Some(Intent::Switch), _) => self.switch(),
            (Some(Intent::Quit), _) => self.has_quit = true,
            (None, _) => {}
        }
    }

    /// Opens a scene, a table or a volume, as its name suggests.
    pub fn open_any(&mut self, source: Source) {
        if has_extension(&source.path, &["toml"]) {
            self.request(Intent::LoadScene(source.path));
        } else if has_extension(&source.path, &TABLES)
            || JSON_TABLES.iter().any(|name| source.path.ends_with(name))
        {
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
}
