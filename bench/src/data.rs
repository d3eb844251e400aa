//! Finds and opens the volumes that are measured.

use std::{
    env,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};
use mixgraph_formats::ReadOptions;
use mixgraph_graph::{BuildOptions, MixtureGraph};
use mixgraph_volume::{Progress, VolumeSource};

/// The folder of test data: `MIXGRAPH_TEST_DATA`, or `../shared/data`.
fn folder() -> PathBuf {
    env::var_os("MIXGRAPH_TEST_DATA").map_or_else(|| "../shared/data".into(), PathBuf::from)
}

/// The volume for which most targets are set.
pub fn pinky40() -> PathBuf {
    folder().join("real/pinky40/pinky40.nrrd")
}

/// A small volume with very many segments. Its labels are the dataset `stack`.
pub fn fib25_supervoxels() -> PathBuf {
    folder().join("real/fib25-supervoxels/groundtruth.h5")
}

/// What a report calls a volume.
pub fn name(path: &Path) -> String {
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

pub fn open(path: &Path) -> Result<Box<dyn VolumeSource>> {
    mixgraph_formats::open(path, &ReadOptions::default()).with_context(|| path.display().to_string())
}

/// Opens a `.mxg` file, or builds the graph of any other volume.
pub fn graph(path: &Path, options: &BuildOptions) -> Result<MixtureGraph> {
    let graph = if path.extension().is_some_and(|extension| extension == "mxg") {
        MixtureGraph::open(path)
    } else {
        MixtureGraph::build(open(path)?.as_mut(), options, &Progress::default())
    };
    graph.with_context(|| path.display().to_string())
}

/// Writes a volume as an uncompressed `.npy` file, and waits until the disk has it.
pub fn write_npy(source: &mut dyn VolumeSource, path: &Path) -> Result<()> {
    mixgraph_formats::export(source, path, &Progress::default())
        .with_context(|| path.display().to_string())?;
    Ok(std::fs::File::open(path)?.sync_all()?)
}
