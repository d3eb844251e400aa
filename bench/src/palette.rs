//! The palette on the CPU, against copying as many bytes as it reads and writes.

use std::path::PathBuf;

use anyhow::Result;
use glam::Vec4;
use mixgraph_graph::{BuildOptions, MixtureGraph};

use crate::{data, report::Report, samples::Samples};

#[derive(clap::Args)]
pub struct Arguments {
    /// A volume or a .mxg file.
    #[arg(default_value_os_t = data::default_volume())]
    volume: PathBuf,
    /// How often each time is measured.
    #[arg(long, default_value_t = 100)]
    runs: u32,
}

/// The seconds that a palette of four floats per node takes.
pub fn time_on_cpu(graph: &MixtureGraph, runs: u32) -> Result<Samples> {
    let mix = |a: Vec4, b: Vec4, weight: f32| a + (b - a) * weight;
    let colors: Vec<Vec4> =
        (0..graph.segments().len()).map(|index| Vec4::splat(1.0 / (index + 1) as f32)).collect();
    let mut palette = graph.palette(&colors, mix);
    Samples::time(runs, || {
        graph.update_palette(std::hint::black_box(&mut palette), mix);
        Ok(())
    })
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let graph = data::graph(&arguments.volume, &BuildOptions::default())?;
    let palette = time_on_cpu(&graph, arguments.runs)?;

    // Each interpolation reads its record and two colours, and writes one. A copy reads and writes each of its bytes,
    // so that half as many make the same traffic.
    let interpolations = graph.node_count() as usize - graph.segments().len();
    let traffic = 4 * graph.nodes().words.len() + 3 * size_of::<Vec4>() * interpolations;
    let (source, mut target) = (vec![1u8; traffic / 2], vec![2u8; traffic / 2]);
    let copy = Samples::time(arguments.runs, || {
        std::hint::black_box(&mut target).copy_from_slice(std::hint::black_box(&source));
        Ok(())
    })?;

    let threads = rayon::current_num_threads();
    let mut report =
        Report::new(format!("Palette of {} on the CPU, {threads} threads", data::name(&arguments.volume)));
    report.note(format!("{} nodes of four floats", graph.node_count()), &palette);
    report.note(format!("A copy that reads and writes {} MB in all, one thread", traffic / 1_000_000), &copy);
    report.at_most("Palette over copy", palette.median() / copy.median(), 4.0, "×");
    report.print()?;
    Ok(())
}
