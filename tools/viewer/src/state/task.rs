//! Work on another thread.

use std::{
    io::{self, Write},
    path::Path,
    sync::Arc,
    thread::{self, JoinHandle},
};

use anyhow::{Context, Result, anyhow};
use mixgraph_volume::{Progress, output};

/// Dropping it cancels the work, and does not wait.
pub struct Task<T> {
    pub progress: Arc<Progress>,
    thread: Option<JoinHandle<Result<T>>>,
}

impl<T: Send + 'static> Task<T> {
    pub fn spawn(work: impl FnOnce(&Progress) -> Result<T> + Send + 'static) -> Self {
        let progress = Arc::new(Progress::default());
        let shared = progress.clone();
        Self { progress, thread: Some(thread::spawn(move || work(&shared))) }
    }

    pub fn is_finished(&self) -> bool {
        self.thread.as_ref().is_none_or(JoinHandle::is_finished)
    }

    /// The result, once, when there is one.
    pub fn poll(&mut self) -> Option<Result<T>> {
        self.is_finished().then(|| self.wait())?
    }

    /// The same, when there will be one.
    pub fn wait(&mut self) -> Option<Result<T>> {
        Some(
            self.thread.take()?.join().unwrap_or_else(|_| Err(anyhow!("an internal error stopped the work"))),
        )
    }
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

/// Replaces `path` only once the new file is whole.
pub fn write_file(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    output::replace(path, content).with_context(|| format!("cannot write {}", path.display()))
}
