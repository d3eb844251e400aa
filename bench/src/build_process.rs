//! Builds and saves a graph in a process of its own, whose time and memory are then those of a whole `build`.

use std::{
    env,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use anyhow::{Context, Result, ensure};
use mixgraph_graph::{BuildOptions, PagedGraph};

use crate::{data, host_memory, samples::Samples};

#[derive(clap::Args)]
pub struct Arguments {
    input: PathBuf,
    output: PathBuf,
    #[arg(long)]
    paper: bool,
    #[arg(long)]
    paged: bool,
}

/// The child's side. It prints its peak resident memory in MiB, mapped files included.
pub fn run(arguments: &Arguments) -> Result<()> {
    let options = if arguments.paper { BuildOptions::paper() } else { BuildOptions::default() };
    if arguments.paged {
        PagedGraph::build(
            &mut *data::open(&arguments.input)?,
            &arguments.output,
            &Default::default(),
            &Default::default(),
        )?;
    } else {
        data::graph(&arguments.input, &options)?.save(&arguments.output)?;
    }
    println!("{}", host_memory::peak_mebibytes().context("peak memory is measured on Linux only")?);
    Ok(())
}

/// What builds cost, from a process's start to its end.
pub struct Cost {
    pub seconds: Samples,
    /// The largest of all runs.
    pub peak_mebibytes: f64,
}

/// Builds `input` into `output` several times, as a whole graph with the default options or the paper's.
pub fn measure(input: &Path, output: &Path, paper: bool, runs: u32) -> Result<Cost> {
    measure_with(input, output, paper.then_some("--paper"), runs)
}

/// The same for a paged file, as `build` writes by default.
pub fn measure_paged(input: &Path, output: &Path, runs: u32) -> Result<Cost> {
    measure_with(input, output, Some("--paged"), runs)
}

fn measure_with(input: &Path, output: &Path, flag: Option<&str>, runs: u32) -> Result<Cost> {
    let mut command = Command::new(env::current_exe()?);
    command.arg("build-process").args([input, output]).args(flag).stderr(Stdio::inherit());
    let mut peak_mebibytes = 0.0f64;
    let seconds = Samples::time(runs, || {
        let child = command.output()?;
        ensure!(child.status.success(), "building {} failed", input.display());
        peak_mebibytes = peak_mebibytes.max(str::from_utf8(&child.stdout)?.trim().parse()?);
        Ok(())
    })?;
    Ok(Cost { seconds, peak_mebibytes })
}
