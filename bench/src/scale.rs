//! How the build grows with ten times the voxels.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use mixgraph_graph::{BuildOptions, MixtureGraph};

use crate::{
    build_process::{self, Cost},
    data,
    mirrored::Mirrored,
    report::Report,
    samples::Samples,
};

#[derive(clap::Args)]
pub struct Arguments {
    /// The volume to copy. The temporary folder must hold eleven times its voxels, uncompressed.
    #[arg(default_value_os_t = data::default_volume())]
    volume: PathBuf,
    /// How often each time is measured.
    #[arg(long, default_value_t = 3)]
    runs: u32,
    /// Keeps the large graph in this .mxg file.
    #[arg(long)]
    keep: Option<PathBuf>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let kept = arguments.keep.as_ref().and_then(|path| path.canonicalize().ok());
    ensure!(
        kept.is_none() || kept != arguments.volume.canonicalize().ok(),
        "--keep would overwrite the volume"
    );
    let folder = tempfile::tempdir()?;
    let [small_npy, large_npy, mxg] =
        ["small.npy", "large.npy", "graph.mxg"].map(|name| folder.path().join(name));
    let graph = data::graph(&arguments.volume, &BuildOptions::default())?;
    data::write_npy(&mut graph.voxels(), &small_npy)?;
    data::write_npy(&mut Mirrored::ten_times(&graph)?, &large_npy)?;

    let large_mxg = arguments.keep.clone().unwrap_or_else(|| folder.path().join("large.mxg"));
    // Taking turns exposes both to the same drift in the machine's speed.
    let (mut small, mut large) = (Vec::new(), Vec::new());
    for _ in 0..arguments.runs.max(1) {
        small.push(build_process::measure(&small_npy, &mxg, false, 3)?);
        large.push(build_process::measure(&large_npy, &large_mxg, false, 1)?);
    }
    let [small, large] = [small, large].map(|costs| Cost {
        seconds: Samples::new(costs.iter().map(|cost| cost.seconds.median())),
        peak_mebibytes: costs.iter().map(|cost| cost.peak_mebibytes).fold(0.0, f64::max),
    });
    let copies = MixtureGraph::open(large_mxg)?;

    let mut report = Report::new(format!("Ten times {}", data::name(&arguments.volume)));
    for (graph, cost) in [(&graph, &small), (&copies, &large)] {
        let (voxels, segments) = (graph.geometry().voxel_count(), graph.segments().len());
        report.note(
            format!("{voxels} voxels, {segments} segments, {} nodes", graph.node_count()),
            format!("{}, {:.0} MiB", cost.seconds, cost.peak_mebibytes),
        );
    }
    report.at_most("Time", large.seconds.median() / small.seconds.median(), 12.0, "×");
    report.at_most("Peak resident memory", large.peak_mebibytes / small.peak_mebibytes, 10.0, "×");
    report.print()?;
    Ok(())
}
