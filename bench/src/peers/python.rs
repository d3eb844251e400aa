//! Runs the peers' Python scripts, which are built into this program.

use std::{
    env,
    ffi::OsStr,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use anyhow::{Context, Result, ensure};

use crate::samples::Samples;

const VERSIONS: &str =
    "from importlib.metadata import version; print(version('vtk'), version('compressed-segmentation'))";

/// An interpreter that has the peers' packages.
pub struct Python {
    path: PathBuf,
    pub vtk_version: String,
    pub encoder_version: String,
}

impl Python {
    /// Where `bench/peers/setup` puts it, from the workspace's root.
    pub fn default_path() -> PathBuf {
        PathBuf::from(env::var_os("CARGO_TARGET_DIR").unwrap_or("target".into()))
            .join("peers-venv/bin/python")
    }

    pub fn find(path: &Path) -> Result<Self> {
        let versions = output(path, VERSIONS, &[]).with_context(|| {
            format!("{} lacks the peers; run bench/peers/setup, or pass --python or --alone", path.display())
        })?;
        let (vtk, encoder) = versions.trim().split_once(' ').context("Python printed no versions")?;
        Ok(Self { path: path.into(), vtk_version: vtk.into(), encoder_version: encoder.into() })
    }

    /// Runs a script that prints seconds, one number per line.
    pub fn times(&self, script: &str, arguments: &[&OsStr]) -> Result<Samples> {
        let printed = output(&self.path, script, arguments)?;
        let seconds: Result<Vec<f64>, _> = printed.lines().map(str::parse).collect();
        let seconds = seconds.ok().filter(|seconds| !seconds.is_empty());
        seconds.map(Samples::new).with_context(|| format!("a peer printed {printed:?} instead of its times"))
    }
}

fn output(python: &Path, script: &str, arguments: &[&OsStr]) -> Result<String> {
    let child =
        Command::new(python).args(["-c", script]).args(arguments).stderr(Stdio::inherit()).output()?;
    ensure!(child.status.success(), "Python failed ({})", child.status);
    Ok(String::from_utf8(child.stdout)?)
}
