//! One piece of a session's long work, and what it can come to.

use std::{path::PathBuf, time::Instant};

use super::{document::Document, task::Task};
use crate::paint::SharedPainter;

/// A document that is ready to be shown. That of a scene file has no painter, since the volume stays.
pub(super) type Arrival = Box<(Document, Option<SharedPainter>)>;

pub(super) enum Outcome {
    Opened(Arrival),
    /// The device has no room for this volume beside the open one.
    Crowded(Box<Document>),
    Uploaded(Box<SharedPainter>),
    /// An edit of the open document, whose files have been read.
    Attached(Box<dyn FnOnce(&mut Document) + Send>),
    /// A file, and for a picture by how many levels the budgets made it coarser, and what it lacks.
    Saved(PathBuf, u32, Vec<String>),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// It reads or writes files.
    Files,
    /// It puts the open volume on the device.
    Uploading,
}

pub struct Job {
    pub title: String,
    pub started: Instant,
    pub(super) kind: Kind,
    pub(super) task: Task<Outcome>,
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
    pub(super) abandoned: Vec<Job>,
    /// The time point and the layer that the job is opening, if it is doing that.
    pub stepping: Option<[u64; 2]>,
    /// Reads all pages of a volume that fits the budgets, since its whole graph draws faster.
    pub(super) completing: Option<Task<SharedPainter>>,
    /// The revision of the scene that the user was ready to leave.
    pub(super) left_at: Option<u64>,
    /// What waits for `Intent::Switch`.
    pub(super) arrival: Option<Arrival>,
    /// Whether the device has refused the open volume, which is then not tried again.
    pub(super) is_refused: bool,
}
