//! Runs a command, and tells its time and its peak of memory.

use std::{
    env,
    ffi::OsString,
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

#[derive(clap::Args)]
pub struct Arguments {
    #[arg(last = true, required = true)]
    words: Vec<OsString>,
}

/// A child's peak includes that of its parent, so a small process stands between them: see [`watch`].
pub fn run(command: &Command) -> Result<Run> {
    let mut watcher = Command::new(env::current_exe()?);
    watcher.args(["watch", "--"]).arg(command.get_program()).args(command.get_args());
    watcher.current_dir(command.get_current_dir().unwrap_or(Path::new(".")));
    let child = watcher.stderr(Stdio::inherit()).output()?;
    ensure!(child.status.success(), "{command:?} failed");
    let text = String::from_utf8(child.stdout)?;
    let (output, figures) = text.rsplit_once('\n').context("it told no figures")?;
    let (seconds, processor_seconds, peak_mebibytes) = serde_json::from_str(figures)?;
    Ok(Run { seconds, processor_seconds, peak_mebibytes, output: output.trim_end().into() })
}

/// Runs a command, and adds a line with its figures to its output.
pub fn watch(Arguments { words }: &Arguments) -> Result<()> {
    let start = Instant::now();
    let (processor_seconds, peak_mebibytes) = wait(Command::new(&words[0]).args(&words[1..]).spawn()?)?;
    print!("\n{}", serde_json::json!([start.elapsed().as_secs_f64(), processor_seconds, peak_mebibytes]));
    Ok(())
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
        run(&self.command(words))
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
