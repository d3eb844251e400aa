//! The one wrapper around all work: it releases the interpreter, shows progress, and notices Ctrl-C.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    process,
    sync::{Arc, Mutex, PoisonError, mpsc},
    time::Duration,
};

use mixgraph::{Listener, Remark};
use pyo3::{exceptions::PyRuntimeError, prelude::*};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::exception;

const TICK: Duration = Duration::from_millis(50);
/// How long Ctrl-C waits for work to stop. Work that is held up by a server stops later, unseen.
const PATIENCE: Duration = Duration::from_secs(2);

/// Pools that no call is using, with their process and the threads that were asked for. Each call has a pool to itself, so that
/// calls from several threads do not run within each other, and a child of `fork` does not wait for its parent's threads.
static IDLE: Mutex<Vec<((u32, usize), ThreadPool)>> = Mutex::new(Vec::new());

/// Runs `work` on all cores.
pub fn call<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> anyhow::Result<T> + Send + 'static,
) -> PyResult<T> {
    let display = py.import("mixgraph._progress")?.call_method0("Display")?;
    let result = run(py, 0, work, |listener| {
        for remark in listener.take_remarks() {
            match remark {
                Remark::Note(note) => display.call_method1("note", (note,))?,
                Remark::Warning(warning) => display.call_method1("warn", (warning,))?,
            };
        }
        display.call_method1("show", listener.progress.current()).map(drop)
    });
    let closed = display.call_method0("close");
    result.and_then(|result| closed.map(|_| result))
}

/// Runs `work` on one thread, shows nothing, and returns its warnings.
pub fn call_alone(
    py: Python<'_>,
    work: impl FnOnce() -> anyhow::Result<()> + Send + 'static,
) -> PyResult<Vec<String>> {
    let mut warnings = Vec::new();
    let keep = |listener: &Listener| {
        for remark in listener.take_remarks() {
            if let Remark::Warning(warning) = remark {
                warnings.push(warning);
            }
        }
        Ok(())
    };
    run(py, 1, work, keep).map(|()| warnings)
}

/// With no number of `threads` there is one for each core. `attend` is called now and then, and at the end.
fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    work: impl FnOnce() -> anyhow::Result<T> + Send + 'static,
    mut attend: impl FnMut(&Listener) -> PyResult<()>,
) -> PyResult<T> {
    let (kind, idle) = ((process::id(), threads), || IDLE.lock().unwrap_or_else(PoisonError::into_inner));
    let mut pools = idle();
    let spare = pools.iter().position(|(other, _)| *other == kind).map(|place| pools.swap_remove(place).1);
    drop(pools);
    let new = || ThreadPoolBuilder::new().num_threads(threads).stack_size(8 << 20).build();
    let pool = spare.map_or_else(new, Ok).map_err(|error| PyRuntimeError::new_err(error.to_string()))?;

    let (listener, (sender, receiver)) = (Arc::new(Listener::default()), mpsc::channel());
    let own = listener.clone();
    pool.spawn(move || drop(sender.send(own.listen(|| catch_unwind(AssertUnwindSafe(work))))));
    let receiver = Mutex::new(receiver);
    let wait =
        |time| py.detach(|| receiver.lock().unwrap_or_else(PoisonError::into_inner).recv_timeout(time).ok());
    let outcome = loop {
        if let Some(outcome) = wait(TICK) {
            break outcome;
        }
        if let Err(interruption) = py.check_signals().and_then(|()| attend(&listener)) {
            listener.progress.cancel();
            wait(PATIENCE);
            attend(&listener)?;
            return Err(interruption);
        }
    };
    idle().push((kind, pool));
    attend(&listener)?;
    match outcome {
        Ok(result) => result.map_err(|error| exception(py, &error)),
        Err(panic) => {
            let cause =
                panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            Err(PyRuntimeError::new_err(format!(
                "an internal error of mixgraph: {}",
                cause.unwrap_or("no reason given")
            )))
        }
    }
}
