//! Progress and cancellation of long work.

use std::sync::{
    Mutex, PoisonError,
    atomic::{AtomicBool, AtomicU64, Ordering::Relaxed},
};

/// The work stopped because [`Progress::cancel`] was called.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("cancelled")]
pub struct Cancelled;

/// Shared between long work, which reports to it, and another thread, which polls or cancels it.
#[derive(Debug, Default)]
pub struct Progress {
    task: Mutex<&'static str>,
    done: AtomicU64,
    total: AtomicU64,
    cancelled: AtomicBool,
}

impl Progress {
    /// Starts a task of `total` units, such as `"reading"`.
    #[doc(hidden)]
    pub fn begin(&self, task: &'static str, total: u64) {
        *self.task.lock().unwrap_or_else(PoisonError::into_inner) = task;
        self.done.store(0, Relaxed);
        self.total.store(total, Relaxed);
    }

    /// Reports `units` more as done, and says whether to stop.
    #[doc(hidden)]
    pub fn advance(&self, units: u64) -> Result<(), Cancelled> {
        self.done.fetch_add(units, Relaxed);
        if self.cancelled.load(Relaxed) { Err(Cancelled) } else { Ok(()) }
    }

    /// The current task (empty before the first) and the share of it that is done.
    pub fn current(&self) -> (&'static str, f32) {
        let share = self.done.load(Relaxed) as f64 / self.total.load(Relaxed).max(1) as f64;
        (*self.task.lock().unwrap_or_else(PoisonError::into_inner), share.min(1.0) as f32)
    }

    /// Asks the work to stop at its next report.
    pub fn cancel(&self) {
        self.cancelled.store(true, Relaxed);
    }
}
