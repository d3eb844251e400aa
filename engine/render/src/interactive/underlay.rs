//! Keeps one pane's part of the image at hand, which another thread reads.

use std::{
    sync::Arc,
    thread::{self, JoinHandle},
    time::{Duration, Instant},
};

use mixgraph_scene::{Clip, Slice};
use mixgraph_volume::Progress;

use super::Pane;
use crate::{
    Result,
    sheets::{SheetReader, Sheets, WantedSheets},
};

/// A slice or a cut that has moved is drawn where it was for this long, so that the labels and the image move together. After that the
/// labels go ahead. Reading for a view that has been left stops after the same time.
const PATIENCE: Duration = Duration::from_millis(250);

/// Where the faces of a view lie.
type Faces = (Option<Slice>, Clip);

/// Dropping it cancels the work, and does not wait.
struct Reading {
    thread: Option<JoinHandle<Result<Sheets>>>,
    progress: Arc<Progress>,
    wanted: WantedSheets,
    faces: Faces,
    started: Instant,
}

impl Reading {
    fn is_finished(&self) -> bool {
        self.thread.as_ref().is_none_or(JoinHandle::is_finished)
    }
}

impl Drop for Reading {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

#[derive(Default)]
pub(super) struct Underlay {
    pub sheets: Option<Arc<Sheets>>,
    faces: Faces,
    reading: Option<Reading>,
    /// What could not be read, and is not tried again.
    failed: Option<WantedSheets>,
    /// Since when the sheets have been of other faces than the pane's, with none arriving.
    behind_since: Option<Instant>,
    /// Counts the sheets that have arrived.
    pub arrivals: u64,
}

impl Underlay {
    /// Takes in what has been read, or with `wait` all that is being read. Returns why it could not be.
    pub fn collect(&mut self, wait: bool) -> Option<String> {
        let mut reading = self.reading.take_if(|reading| wait || reading.is_finished())?;
        let cause = match reading.thread.take()?.join() {
            Ok(Ok(sheets)) => {
                (self.sheets, self.faces) = (Some(Arc::new(sheets)), reading.faces.clone());
                (self.behind_since, self.arrivals) = (None, self.arrivals + 1);
                return None;
            }
            Ok(Err(error)) => error.to_string(),
            Err(_) => "an internal error stopped the reading of the image".into(),
        };
        self.failed = Some(reading.wanted.clone());
        Some(cause)
    }

    /// Starts reading what `pane` lacks, and returns what to draw meanwhile.
    pub fn update(&mut self, reader: &SheetReader, mut pane: Pane, now: Instant) -> Pane {
        let Some(wanted) = reader.wanted(&pane.view, pane.size) else {
            *self = Self { arrivals: self.arrivals, ..Self::default() };
            return pane;
        };
        let has = |test: fn(&WantedSheets, &WantedSheets) -> bool| {
            self.sheets.as_ref().is_some_and(|sheets| test(sheets.wanted(), &wanted))
        };
        let (is_served, is_in_place) = (has(WantedSheets::serve), has(WantedSheets::lie_as));
        self.reading.take_if(|reading| {
            is_served || now > reading.started + PATIENCE && !reading.wanted.serve(&wanted)
        });
        if !is_served && self.reading.is_none() && self.failed.as_ref() != Some(&wanted) {
            let (reader, asked) = (reader.clone(), wanted.clone());
            let progress = Arc::new(Progress::default());
            let shared = progress.clone();
            self.reading = Some(Reading {
                thread: Some(thread::spawn(move || reader.read(asked, &shared))),
                progress,
                wanted,
                faces: (pane.view.slice, pane.view.clip.clone()),
                started: now,
            });
        }
        if is_in_place {
            self.behind_since = None;
        } else if self.sheets.is_some()
            && self.is_reading()
            && now < *self.behind_since.get_or_insert(now) + PATIENCE
        {
            (pane.view.slice, pane.view.clip) = self.faces.clone();
        }
        pane
    }

    pub fn is_reading(&self) -> bool {
        self.reading.is_some()
    }

    /// The share that has been read, while that is under way.
    pub fn progress(&self) -> Option<f32> {
        self.reading.as_ref().map(|reading| reading.progress.current().1)
    }

    /// Stops reading, and waits for that until `deadline` at most.
    pub fn stop(&mut self, deadline: Instant) {
        let Some(reading) = self.reading.take() else { return };
        reading.progress.cancel();
        while !reading.is_finished() && Instant::now() < deadline {
            thread::sleep(Duration::from_millis(2));
        }
    }
}
