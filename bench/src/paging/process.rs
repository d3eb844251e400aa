//! Runs a command, and tells its time and its peak of memory.

use std::{
    env,
    io::Read,
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    time::Instant,
};

use anyhow::{Context, Result, ensure};

pub struct Run {
    pub seconds: f64,
    /// Those of all threads on a processor, which other work on the machine hardly changes.
    pub processor_seconds: f64,
    pub peak_mebibytes: f64,
    pub output: String,
}

pub fn run(command: &mut Command) -> Result<Run> {
    eprintln!("{command:?}");
    let (start, mut output) = (Instant::now(), String::new());
    let mut child = command.stdout(Stdio::piped()).spawn()?;
    child.stdout.take().context("its output is piped")?.read_to_string(&mut output)?;
    let (processor_seconds, peak_mebibytes) = wait(child).with_context(|| format!("{command:?}"))?;
    Ok(Run { seconds: start.elapsed().as_secs_f64(), processor_seconds, peak_mebibytes, output })
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn wait(child: Child) -> Result<(f64, f64)> {
    let mut status = 0;
    // SAFETY: all zeros are a valid `rusage`, both pointers are to live values, and nobody else waits for this child.
    let (waited, usage) = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::wait4(child.id() as i32, &mut status, 0, &mut usage), usage)
    };
    ensure!(waited > 0 && status == 0, "it failed");
    let seconds =
        [usage.ru_utime, usage.ru_stime].map(|time| time.tv_sec as f64 + time.tv_usec as f64 * 1e-6);
    Ok((seconds[0] + seconds[1], usage.ru_maxrss as f64 / 1024.0))
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn wait(mut child: Child) -> Result<(f64, f64)> {
    child.wait()?;
    anyhow::bail!("peak memory is measured on Linux only")
}

/// The `mixgraph` command beside this program, run in one folder.
pub struct Mixgraph {
    program: PathBuf,
    folder: PathBuf,
}

impl Mixgraph {
    pub fn find(folder: &Path) -> Result<Self> {
        let program = env::current_exe()?.with_file_name(format!("mixgraph{}", env::consts::EXE_SUFFIX));
        ensure!(program.is_file(), "{} is missing; run `cargo build --release` first", program.display());
        Ok(Self { program, folder: folder.into() })
    }

    /// `words` are separated by spaces.
    pub fn run(&self, words: &str) -> Result<Run> {
        run(&mut self.command(words))
    }

    /// The same with one more argument.
    pub fn run_on(&self, input: &Path, words: &str) -> Result<Run> {
        run(self.command(words).arg(input))
    }

    fn command(&self, words: &str) -> Command {
        let mut command = Command::new(&self.program);
        command.current_dir(&self.folder).arg("--quiet").args(words.split(' '));
        command
    }
}
