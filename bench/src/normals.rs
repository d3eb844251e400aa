//! The size, memory, time and error of the graph of normals.

use std::path::PathBuf;

use anyhow::{Context, Result};
use mixgraph_graph::{BuildOptions, NormalOptions, normal_direction};
use mixgraph_volume::Progress;

use crate::{
    data, host_memory,
    report::{Report, rounded},
    samples::Samples,
    shapes,
};

#[derive(clap::Args)]
pub struct Arguments {
    /// The volume. The targets are those set for pinky40, and the default options.
    #[arg(default_value_os_t = data::default_volume())]
    volume: PathBuf,
    /// How many layers of voxels on each side of a surface get a normal.
    #[arg(long, default_value_t = NormalOptions::default().band)]
    band: u32,
    /// Uses 3D error diffusion.
    #[arg(long)]
    dither: bool,
    /// Directions of a coarse cell are merged within this many degrees.
    #[arg(long, default_value_t = NormalOptions::default().merge_degrees)]
    merge_degrees: f32,
    /// How often the normals are built.
    #[arg(long, default_value_t = 1)]
    runs: u32,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let mut options = NormalOptions::default();
    (options.band, options.dither, options.merge_degrees) =
        (arguments.band, arguments.dither, arguments.merge_degrees);
    let (name, threads) = (data::name(&arguments.volume), rayon::current_num_threads());
    let mut report = Report::new(format!("Normals of {name}, {threads} threads"));
    for (ratio, spacing) in shapes::SPACINGS {
        let mut sphere = shapes::sample(100.0, spacing, |at| at.length() < 32.0)?;
        sphere.build_normals(&options, &Progress::default())?;
        let normals = sphere.normals().context("no normals were attached")?;
        let errors: Vec<f64> = shapes::voxels(normals.geometry())
            .filter_map(|(index, centre)| {
                let code = normals.segments()[normals.levels()[0].node_at(index.into()).0 as usize];
                Some(shapes::degrees_between(normal_direction(code)?.as_dvec3(), centre))
            })
            .collect();
        let mean = errors.iter().sum::<f64>() / errors.len() as f64;
        report.at_most(format!("Mean error on a sphere of radius 32, {ratio} voxels"), mean, 8.0, "°");
    }

    // The plain build is timed from an uncompressed file, where it is fastest.
    let folder = tempfile::tempdir()?;
    let npy = folder.path().join("volume.npy");
    data::write_npy(data::open(&arguments.volume)?.as_mut(), &npy)?;
    let plain = Samples::time(3, || data::graph(&npy, &BuildOptions::default()))?;
    let mut graph = data::graph(&arguments.volume, &BuildOptions::default())?;
    let seconds = Samples::time(arguments.runs, || Ok(graph.build_normals(&options, &Progress::default())?))?;
    let normals = graph.normals().context("no normals were attached")?;

    report.at_most("Nodes", normals.node_count().into(), 12e6, "");
    let bits = 8.0 * normals.resident_bytes() as f64 / graph.geometry().voxel_count() as f64;
    report.note("Resident size", format!("{} bits per voxel", rounded(bits)));
    match host_memory::peak_mebibytes() {
        Some(peak) => report.at_most("Peak resident memory of this process", peak, 4096.0, " MiB"),
        None => report.note("Peak resident memory of this process", "measured on Linux only"),
    }
    report.note("Plain build from .npy", &plain);
    report.note("Normals", &seconds);
    report.at_most("Both over the plain build", 1.0 + seconds.median() / plain.median(), 100.0, "×");
    report.print()?;
    Ok(())
}
