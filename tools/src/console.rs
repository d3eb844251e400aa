//! Results on standard output, and messages and progress on standard error or with a [`Listener`]. Nothing here panics on a closed stream.

use std::{
    cell::RefCell,
    fmt::{self, Display},
    io::{self, BufWriter, IsTerminal, Write},
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicBool, Ordering::Relaxed},
        mpsc::{self, RecvTimeoutError},
    },
    thread,
    time::{Duration, Instant},
};

use anyhow::Result;
use mixgraph_volume::Progress;

static QUIET: AtomicBool = AtomicBool::new(false);

thread_local! {
    static LISTENER: RefCell<Option<Arc<Listener>>> = const { RefCell::new(None) };
}

/// What the user is told.
pub enum Remark {
    /// What was done.
    Note(String),
    /// What may not be as they expect.
    Warning(String),
}

/// Takes the messages and the progress of some work in place of standard error, for another thread to show.
#[derive(Default)]
pub struct Listener {
    /// Cancelling it stops the work.
    pub progress: Progress,
    remarks: Mutex<Vec<Remark>>,
}

impl Listener {
    /// Listens to what `work` does on this thread.
    pub fn listen<T>(self: &Arc<Self>, work: impl FnOnce() -> T) -> T {
        let earlier = LISTENER.replace(Some(self.clone()));
        let result = work();
        LISTENER.set(earlier);
        result
    }

    /// What has been said since the last call.
    pub fn take_remarks(&self) -> Vec<Remark> {
        std::mem::take(&mut self.remarks.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

fn listener() -> Option<Arc<Listener>> {
    LISTENER.with_borrow(Clone::clone)
}

fn tell(remark: Remark) {
    match (listener(), remark) {
        (Some(listener), remark) => {
            listener.remarks.lock().unwrap_or_else(PoisonError::into_inner).push(remark)
        }
        (None, Remark::Warning(warning)) => say("warning: ", warning),
        (None, Remark::Note(note)) if !QUIET.load(Relaxed) => say("", note),
        (None, Remark::Note(_)) => {}
    }
}

/// Whoever read standard output has had enough, which is no failure.
#[derive(Debug)]
pub struct ClosedPipe;

impl Display for ClosedPipe {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("standard output was closed")
    }
}

impl std::error::Error for ClosedPipe {}

/// Turns notes and progress off.
pub fn set_quiet(quiet: bool) {
    QUIET.store(quiet, Relaxed);
}

/// Writes a command's result to standard output.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut output = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    write(&mut output).and_then(|()| output.flush()).map_err(|error| match error.kind() {
        io::ErrorKind::BrokenPipe => ClosedPipe.into(),
        _ => anyhow::Error::new(error).context("standard output"),
    })
}

/// Says what was done.
pub fn note(message: impl Display) {
    tell(Remark::Note(printable(&message.to_string())));
}

/// Says what may not be as the user expects.
pub fn warn(message: impl Display) {
    tell(Remark::Warning(printable(&message.to_string())));
}

/// Says why the command failed.
pub fn error(message: impl Display) {
    say("error: ", message);
}

/// `text` without the control characters through which a file's content could steer a terminal.
pub fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', "\u{fffd}")
}

fn say(prefix: &str, message: impl Display) {
    let _ = writeln!(io::stderr(), "{prefix}{}", printable(&message.to_string()));
}

/// Runs `work`, and shows its progress once it has taken a while: as a bar on a terminal, and as a line now and
/// then elsewhere.
pub fn with_progress<T>(work: impl FnOnce(&Progress) -> T) -> T {
    if let Some(listener) = listener() {
        return work(&listener.progress);
    }
    let progress = &Progress::default();
    if QUIET.load(Relaxed) {
        return work(progress);
    }
    let (running, finished) = mpsc::channel::<()>();
    thread::scope(|scope| {
        scope.spawn(move || show(progress, &finished));
        let _running = running;
        work(progress)
    })
}

/// For work that prints its results meanwhile, and so shows no bar. A listener can still follow and stop it.
pub fn unshown() -> Arc<Listener> {
    listener().unwrap_or_default()
}

/// Runs `work`, which reports no progress, and names it while it lasts.
pub fn with_task<T>(task: &'static str, work: impl FnOnce() -> T) -> T {
    with_progress(|progress| {
        progress.begin(task, 0);
        work()
    })
}

fn show(progress: &Progress, finished: &mpsc::Receiver<()>) {
    const BAR: usize = 24;
    let (start, mut width) = (Instant::now(), 0);
    let on_terminal = io::stderr().is_terminal();
    let mut wait = Duration::from_millis(if on_terminal { 300 } else { 1000 });
    while finished.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
        let ((task, share), seconds) = (progress.current(), start.elapsed().as_secs());
        let done = (share * BAR as f32) as usize;
        let line = match (share > 0.0, on_terminal) {
            (false, _) => format!("{task}, {seconds} s"),
            (true, false) => format!("{task} {:.0}%, {seconds} s", 100.0 * share),
            (true, true) => format!("{task} [{:BAR$}] {:3.0}%, {seconds} s", "=".repeat(done), 100.0 * share),
        };
        if on_terminal {
            width = line.len().max(width);
            let _ = write!(io::stderr(), "\r{line:width$}");
            wait = Duration::from_millis(100);
        } else {
            say("", line);
            wait = (2 * wait).min(Duration::from_secs(30));
        }
    }
    if width > 0 {
        let _ = write!(io::stderr(), "\r{:width$}\r", "");
    }
}

/// A size in binary units.
pub fn bytes(count: u64) -> String {
    let step = (count.max(1).ilog2() / 10).min(4);
    let unit = ["bytes", "KiB", "MiB", "GiB", "TiB"][step as usize];
    format!("{:.*} {unit}", usize::from(step > 0), count as f64 / 1024f64.powi(step as i32))
}

/// A count with its thousands grouped.
pub fn grouped(count: u64) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", grouped(count / 1000), count % 1000) }
}
