//! Turns the panics of other crates' decoders into errors. They are not all proof against damaged input.

use std::{
    panic::{self, AssertUnwindSafe},
    sync::{Mutex, MutexGuard, Once, PoisonError},
};

use crate::error::{Result, bail};

/// A decoder may panic on any thread of the pool, so a hook cannot tell whether a panic will be caught here. While
/// one might be, its report is held back.
struct Watch {
    /// The calls of [`without_panics`] that are under way.
    calls: usize,
    held_reports: Vec<String>,
}

fn watch() -> MutexGuard<'static, Watch> {
    static WATCH: Mutex<Watch> = Mutex::new(Watch { calls: 0, held_reports: Vec::new() });
    WATCH.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps the panics that readers turn into errors off standard error, by wrapping the process's panic hook.
pub fn silence_caught_panics() {
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| match &mut *watch() {
            Watch { calls: 0, .. } => report(panic),
            watch => watch.held_reports.push(panic.to_string()),
        }));
    });
}

pub(crate) fn without_panics<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    watch().calls += 1;
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    let mut watch = watch();
    watch.calls -= 1;
    let reports = std::mem::take(&mut watch.held_reports);
    drop(watch);
    match outcome {
        Ok(result) => {
            // These were panics of other work that ran meanwhile.
            reports.iter().for_each(|report| eprintln!("{report}"));
            result
        }
        Err(panic) => {
            let message =
                panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            bail!(
                "the file is probably damaged: a decoder gave up ({})",
                message.unwrap_or("no reason given")
            )
        }
    }
}

#[cfg(test)]
mod tests {
    use std::{env, process::Command, thread};

    use super::*;

    /// The hook belongs to the whole process, so the test starts one of its own.
    #[test]
    fn only_panics_that_become_errors_are_silent() {
        const IS_CHILD: &str = "MIXGRAPH_TEST_PANICS";
        if env::var_os(IS_CHILD).is_some() {
            silence_caught_panics();
            let on_the_pool = without_panics(|| rayon::join(|| Ok(()), || panic!("caught")).0);
            assert!(on_the_pool.unwrap_err().to_string().ends_with("a decoder gave up (caught)"));
            assert!(without_panics(|| Ok(thread::spawn(|| panic!("meanwhile")).join().is_err())).unwrap());
            assert!(thread::spawn(|| panic!("afterwards")).join().is_err());
            return;
        }
        let mut child = Command::new(env::current_exe().unwrap());
        child.args(["--nocapture", "panics::tests"]).envs([(IS_CHILD, "1"), ("RUST_BACKTRACE", "0")]);
        let output = child.output().unwrap();
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && !errors.contains("caught"), "{errors}");
        assert!(errors.contains("meanwhile") && errors.contains("afterwards"), "{errors}");
    }
}
