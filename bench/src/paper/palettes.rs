//! The colour lookup table on the CPU and on the device.

use anyhow::Result;
use mixgraph_graph::MixtureGraph;
use mixgraph_vulkan::PassTime;

use super::{
    effort::{Effort, mean, timed},
    findings::{Figure, Findings, Plot},
    volume::{Preset, Volume},
};
use crate::{
    palette::time_on_cpu,
    studio::{Look, Setting, Studio},
};

/// The paper's.
const REPETITIONS: usize = 1000;
/// Begins the name of each figure that is one pass on the device.
pub const PASS_PREFIX: &str = "Timestamps";

/// The milliseconds of each repetition. The first three only tell how many fit in the budget.
fn on_cpu(graph: &MixtureGraph, effort: &Effort) -> Result<Vec<f64>> {
    let seconds = time_on_cpu(graph, 3)?.median();
    let runs =
        (1..REPETITIONS).find(|&runs| !effort.allows(runs, runs as f64 * seconds)).unwrap_or(REPETITIONS);
    let samples = time_on_cpu(graph, runs as u32)?;
    Ok((0..runs).map(|rank| 1e3 * samples.quantile(rank as f64 / (runs - 1).max(1) as f64)).collect())
}

/// For each repetition, the host's milliseconds from handing over the colours to the finish, and the device's passes.
fn on_device(mut studio: Studio<'_>, effort: &Effort) -> Result<(Vec<f64>, Vec<Vec<PassTime>>)> {
    let colors = Look::Opaque.colors(studio.graph);
    studio.renderer.set_colors(&colors)?;
    Ok(effort
        .repeat(REPETITIONS, |_| timed(|| Ok(studio.renderer.set_colors(&colors)?)))?
        .into_iter()
        .unzip())
}

/// Each pass's time over all repetitions.
fn by_pass(runs: &[Vec<PassTime>], schedule: &str) -> Vec<Figure> {
    let figure = |(index, pass): (usize, &PassTime)| {
        let times: Vec<f64> = runs.iter().filter_map(|passes| Some(passes.get(index)?.ms)).collect();
        Figure::times(format!("{PASS_PREFIX}, {schedule}: {}", pass.name), &times, "ms")
    };
    runs[0].iter().enumerate().map(figure).collect()
}

pub fn measure(volume: &Volume<'_>, setting: &Setting, effort: &Effort) -> Result<Findings> {
    let [graph, undeferred, default] = [
        volume.graph(Preset::Paper)?,
        volume.graph(Preset::PaperUndeferred)?,
        volume.graph(Preset::Default)?,
    ];
    let (paper, nodes) = (volume.paper, f64::from(graph.node_count()));
    let mut findings = Findings::default();
    findings.add(Figure::fact("Nodes", nodes, "").beside(paper.map(|paper| paper.nodes)));

    let cpu = on_cpu(graph, effort)?;
    let (studio, note) = volume.paper_studio(setting)?;
    let drawn = studio.graph;
    findings.notes.extend(note);
    let (device, passes) = on_device(studio, effort)?;
    let mut per_node = Vec::new();
    for (name, times, paper_ms) in [
        ("CPU", &cpu, paper.map(|paper| paper.cpu_palette_ms)),
        ("Device", &device, paper.map(|paper| paper.device_palette_ms)),
    ] {
        let paper_ns = paper.zip(paper_ms).map(|(paper, ms)| 1e6 * ms / paper.nodes);
        let ns = 1e6 * mean(times) / nodes;
        findings.add(Figure::times(name, times, "ms"));
        findings.add(Figure::time(format!("{name}: mean"), mean(times), "ms").beside(paper_ms));
        findings.add(Figure::time(format!("{name}: mean per node"), ns, "ns").beside(paper_ns));
        per_node.push((name.to_owned(), ns));
        per_node.extend(paper_ns.map(|ns| (format!("{name}, paper"), ns)));
    }
    let plot = Plot::bars("Nanoseconds per node", per_node.iter().map(|(name, _)| name));
    findings.plots.push(plot.with("mean", per_node.iter().map(|&(_, ns)| ns)));

    let (undeferred_device, undeferred_passes) = on_device(Studio::new(undeferred, setting)?, effort)?;
    findings.add(Figure::times("Not deferred: CPU", &on_cpu(undeferred, effort)?, "ms"));
    findings.add(Figure::times("Not deferred: device", &undeferred_device, "ms"));
    for (name, deferred) in [("CPU", "CPU"), ("device", "Device")] {
        let ratio = findings.get(&format!("Not deferred: {name}"))?.value / findings.get(deferred)?.value;
        findings.add(Figure::fact(format!("Speed-up from deferring: {name}"), ratio, "×"));
    }
    findings.add(Figure::fact("Our default: nodes", default.node_count().into(), ""));
    findings.add(Figure::times("Our default: CPU", &on_cpu(default, effort)?, "ms"));
    findings.add(Figure::times(
        "Our default: device",
        &on_device(Studio::new(default, setting)?, effort)?.0,
        "ms",
    ));

    let levels = 1..=graph.nodes().stages.len().max(undeferred.nodes().stages.len());
    let (mut counts, mut times) = (
        Plot::lines("Nodes, by level", levels.clone()),
        Plot::lines("Device milliseconds, by level", levels),
    );
    for (schedule, graph, runs) in
        [("deferred", drawn, passes), ("not deferred", undeferred, undeferred_passes)]
    {
        let figures = by_pass(&runs, schedule);
        counts = counts.with(schedule, graph.nodes().stages.iter().map(|stage| stage.count.into()));
        let of_levels = figures.iter().filter(|figure| figure.name.contains("level"));
        times = times.with(schedule, of_levels.map(|figure| figure.value));
        findings.figures.extend(figures);
    }
    if times.series.is_empty() {
        findings.notes.push("The device gave no timestamps for levels.".into());
    }
    findings.plots.extend([counts, times].into_iter().filter(|plot| !plot.series.is_empty()));
    Ok(findings)
}
