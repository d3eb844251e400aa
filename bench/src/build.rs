//! Sizes, errors, memory and times of building and opening graphs.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result, bail, ensure};
use mixgraph_formats::ReadOptions;
use mixgraph_graph::{MixtureGraph, Statistics};
use mixgraph_volume::{Slab, VolumeSource};

use crate::{
    build_process::{self, Cost},
    data,
    report::{Report, rounded},
    samples::Samples,
};

const PEER_SCRIPT: &str = include_str!("../peers/encode_compressed_segmentation.py");

#[derive(clap::Args)]
pub struct Arguments {
    /// The volume to build. The targets are those set for pinky40.
    #[arg(default_value_os_t = data::default_volume())]
    volume: PathBuf,
    /// A volume with very many segments, for the paper's preset. The default is fib25-supervoxels.
    #[arg(long)]
    many_segments: Option<PathBuf>,
    /// How often each time is measured.
    #[arg(long, default_value_t = 5)]
    runs: u32,
    /// A Python with the packages numpy and compressed-segmentation.
    #[arg(long, default_value = "python3")]
    python: PathBuf,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let (npy, mxg) = (folder.path().join("volume.npy"), folder.path().join("volume.mxg"));
    let (name, runs) = (data::name(&arguments.volume), arguments.runs);
    data::write_npy(data::open(&arguments.volume)?.as_mut(), &npy)?;

    let mut report =
        Report::new(format!("Build of {name} with --form whole, {} threads", rayon::current_num_threads()));
    let whole = whole_build(arguments, &npy, &mxg, &mut report)?;
    report.print()?;

    let mut report = Report::new(format!("The paper's preset on {name}"));
    let (_, statistics) = paper_build(&npy, &mxg, runs, &whole, 10.0, &mut report)?;
    report.at_most("Nodes", statistics.nodes.into(), 2_250_000.0, "");
    report.at_most("Largest ℓ1 error of a round trip", statistics.max_error, 0.011, "");
    report.print()?;

    let mut options = ReadOptions::default();
    let many = arguments.many_segments.clone().unwrap_or_else(|| {
        options.dataset = Some("stack".into());
        data::fib25_supervoxels()
    });
    if arguments.many_segments.is_none() && !many.exists() {
        eprintln!("left out the volume with very many segments: there is no {}", many.display());
        return Ok(());
    }
    let mut source = mixgraph_formats::open(&many, &options).with_context(|| many.display().to_string())?;
    data::write_npy(source.as_mut(), &npy)?;
    let mut report = Report::new(format!("The paper's preset on {}", data::name(&many)));
    let whole = build_process::measure(&npy, &mxg, false, runs)?;
    report.note("With --form whole", &whole.seconds);
    let (paper, statistics) = paper_build(&npy, &mxg, runs, &whole, 20.0, &mut report)?;
    report.at_most("Peak resident memory", paper.peak_mebibytes, 2048.0, " MiB");
    report.note("Segments and nodes", format!("{} and {}", statistics.segments, statistics.nodes));
    report.note("Largest ℓ1 error of a round trip", rounded(statistics.max_error));
    report.print()?;
    Ok(())
}

fn whole_build(arguments: &Arguments, npy: &Path, mxg: &Path, report: &mut Report) -> Result<Cost> {
    let original = build_process::measure(&arguments.volume, mxg, false, 1)?;
    let cost = build_process::measure(npy, mxg, false, arguments.runs)?;
    let opening = Samples::time(arguments.runs, || Ok(MixtureGraph::open(mxg)?))?;
    let graph = MixtureGraph::open(mxg)?;
    let statistics = graph.statistics()?;

    let exported = npy.with_file_name("exported.npy");
    data::write_npy(&mut graph.voxels(), &exported)?;
    let identical = same_voxels(data::open(npy)?.as_mut(), data::open(&exported)?.as_mut())?;
    fs::remove_file(exported)?;
    report.check(
        "Export after build",
        if identical { "identical" } else { "different" },
        "identical",
        identical,
    );

    let disk_bits = 8.0 * fs::metadata(mxg)?.len() as f64 / graph.geometry().voxel_count() as f64;
    report.at_most("Resident size", statistics.bits_per_voxel, 3.5, " bits per voxel");
    report.at_most("Size on disk", disk_bits, 2.0, " bits per voxel");
    report.note("Nodes and depth", format!("{} and {}", statistics.nodes, statistics.depth));
    report.note("Largest ℓ1 error of a round trip", rounded(statistics.max_error));
    report.at_most("Peak resident memory", cost.peak_mebibytes.max(original.peak_mebibytes), 450.0, " MiB");
    report.note("Build from the original file, whole process", &original.seconds);
    report.note("Build from .npy, whole process", &cost.seconds);
    match time_peer(arguments, npy) {
        Ok(peer) => {
            report.note("compressed-segmentation, in memory", &peer);
            report.at_most(
                "Build over compressed-segmentation",
                cost.seconds.median() / peer.median(),
                2.0,
                "×",
            );
        }
        Err(error) => report.note("compressed-segmentation, in memory", format!("not run: {error}")),
    }
    report.note("Opening the .mxg", &opening);
    report.at_most("Opening over build", opening.median() / cost.seconds.median(), 0.25, "×");
    Ok(cost)
}

fn paper_build(
    npy: &Path,
    mxg: &Path,
    runs: u32,
    whole: &Cost,
    slowdown: f64,
    report: &mut Report,
) -> Result<(Cost, Statistics)> {
    let cost = build_process::measure(npy, mxg, true, runs)?;
    let statistics = MixtureGraph::open(mxg)?.statistics()?;
    report.note("Build from .npy, whole process", &cost.seconds);
    report.at_most("Over --form whole", cost.seconds.median() / whole.seconds.median(), slowdown, "×");
    report.note("Resident size", format!("{} bits per voxel", rounded(statistics.bits_per_voxel)));
    report.note("Mixtures and their pairs", format!("{} and {}", statistics.mixtures, statistics.pairs));
    report.note("Depth", statistics.depth);
    report.note("Largest RMSE of a bin", rounded(statistics.max_bin_rmse));
    Ok((cost, statistics))
}

/// Compares two volumes that come in the same slabs.
fn same_voxels(one: &mut dyn VolumeSource, other: &mut dyn VolumeSource) -> Result<bool> {
    let (mut ours, mut theirs) = (Slab::default(), Slab::default());
    loop {
        match (one.read_slab(&mut ours)?, other.read_slab(&mut theirs)?) {
            (false, false) => return Ok(one.info() == other.info()),
            (true, true) if ours == theirs => {}
            _ => return Ok(false),
        }
    }
}

fn time_peer(arguments: &Arguments, npy: &Path) -> Result<Samples> {
    let runs = arguments.runs.max(1).to_string();
    let python = Command::new(&arguments.python).args(["-c", PEER_SCRIPT]).arg(npy).arg(runs).output()?;
    if !python.status.success() {
        bail!("{}", String::from_utf8_lossy(&python.stderr).lines().last().unwrap_or("Python failed"));
    }
    let seconds: Vec<f64> =
        str::from_utf8(&python.stdout)?.lines().map(str::parse).collect::<Result<_, _>>()?;
    ensure!(!seconds.is_empty(), "Python printed no times");
    Ok(Samples::new(seconds))
}
