//! The paper's tables of factorization: both strategies, the width of weights, and the cutoff.

use anyhow::{Context, Result};
use mixgraph_graph::{BuildOptions, Strategy};

use super::{
    effort::{Effort, timed},
    findings::{Figure, Findings, Plot},
    published::{CUTOFF_SPEED_UPS, Published, WEIGHT_BITS},
    volume::Volume,
};

const BUILDS: usize = 5;
const GIBIBYTE: f64 = (1u64 << 30) as f64;
const GREEDY: [(&str, Strategy); 2] =
    [("Max-reduction", Strategy::MaxReduction), ("Max-occurrence", Strategy::MaxOccurrence)];

const NODES: &str = "nodes";
const SIZE: &str = "size";
const RMSE: &str = "largest RMSE of a bin";
const TIME: &str = "time";
/// The figures that depend on the options. The others are the volume's own.
const OF_THE_GRAPH: [&str; 7] =
    [NODES, SIZE, "bits per voxel", "largest ℓ1 error of a round trip", RMSE, "depth", TIME];

fn paper_with(change: impl FnOnce(&mut BuildOptions)) -> BuildOptions {
    let mut options = BuildOptions::paper();
    change(&mut options);
    options
}

/// Times one kind of build and takes its statistics, beside the paper's first table.
fn measure(volume: &Volume<'_>, options: &BuildOptions, effort: &Effort) -> Result<Findings> {
    let BuildOptions { strategy, weight_bits, cutoff, .. } = options;
    volume.findings(&format!("building with {strategy:?}, {weight_bits} bits, cutoff {cutoff}"), || {
        let (labels, mut last) = (volume.labels()?, None);
        let seconds = effort.repeat(BUILDS, |_| {
            last = None;
            let (ms, graph) = timed(|| labels.build(options))?;
            last = Some(graph);
            Ok(ms / 1e3)
        })?;
        let graph = last.context("nothing was built")?;
        let (ours, size) = (graph.statistics()?, graph.geometry().size);
        volume.offer(options, graph)?;

        let mut findings = Findings::default();
        for (axis, name) in ["Voxels along x", "Voxels along y", "Voxels along z"].into_iter().enumerate() {
            let paper = volume.paper.map(|paper| paper.recipe.size[axis] as f64);
            findings.add(Figure::fact(name, size[axis] as f64, "").beside(paper));
        }
        let mut add = |name: &str, value: f64, unit: &str, paper: fn(&Published) -> f64| {
            findings.add(Figure::fact(name, value, unit).beside(volume.paper.map(paper)));
        };
        add("Cells of all levels", ours.cells as f64 / 1e6, "million", |paper| paper.million_cells);
        add("Levels", ours.levels.into(), "", |paper| paper.levels);
        add("Segments", ours.segments.into(), "", |paper| paper.recipe.segments.into());
        add("Background", 100.0 * ours.background, "%", |paper| 100.0 * paper.recipe.background);
        add("Segments per cell", ours.parts_per_cell, "", |paper| paper.parts_per_cell);
        add("Histogram mipmap", ours.histogram_bytes as f64 / GIBIBYTE, "GiB", |paper| {
            paper.histogram_gibibytes
        });
        add("Pairs within mixtures", ours.pairs as f64, "", |paper| paper.pairs);
        let [_, _, bits, error, _, depth, _] = OF_THE_GRAPH;
        add(NODES, ours.nodes.into(), "", |paper| paper.nodes);
        add(SIZE, ours.resident_bytes as f64 / GIBIBYTE, "GiB", |paper| paper.gibibytes);
        add(bits, ours.bits_per_voxel, "", |paper| paper.bits_per_voxel);
        add(error, ours.max_error, "", |paper| paper.error);
        add(RMSE, ours.max_bin_rmse, "", |paper| paper.error);
        add(depth, ours.depth.into(), "", |paper| paper.depth);
        findings
            .add(Figure::times(TIME, &seconds, "s").beside(volume.paper.map(|paper| paper.build_seconds)));
        Ok(findings)
    })
}

pub fn strategies(volume: &Volume<'_>, effort: &Effort) -> Result<Findings> {
    let names = [GREEDY[0].0, GREEDY[1].0, "Our default"];
    let reduction = measure(volume, &BuildOptions::paper(), effort)?;
    let occurrence = measure(volume, &paper_with(|options| options.strategy = GREEDY[1].1), effort)?;
    let default = measure(volume, &BuildOptions::default(), effort)?;
    let builds = [&reduction, &occurrence, &default];

    let mut findings = Findings::default();
    let of_the_volume =
        reduction.figures.iter().filter(|figure| !OF_THE_GRAPH.contains(&figure.name.as_str()));
    findings.figures.extend(of_the_volume.cloned());
    for (build, strategy) in builds.into_iter().zip(names) {
        for name in OF_THE_GRAPH {
            let figure = build.get(name)?;
            let paper = figure.paper.filter(|_| strategy == names[0]);
            findings.add(figure.renamed(format!("{strategy}: {name}")).beside(paper));
        }
    }
    for (name, paper) in [(TIME, volume.paper.map(|paper| paper.occurrence_slowdown)), (NODES, None)] {
        let ratio = occurrence.get(name)?.value / reduction.get(name)?.value;
        findings.add(
            Figure::fact(format!("Max-occurrence over max-reduction: {name}"), ratio, "×").beside(paper),
        );
    }
    for (name, title) in [(NODES, "Nodes"), (SIZE, "Size, GiB")] {
        let mut values = builds.iter().map(|build| Ok(build.get(name)?.value)).collect::<Result<Vec<_>>>()?;
        values.extend(reduction.get(name)?.paper);
        let labels = names.into_iter().chain(["Paper"]).take(values.len());
        findings.plots.push(Plot::bars(title, labels).with(name, values));
    }
    Ok(findings)
}

pub fn sweep(volume: &Volume<'_>, effort: &Effort) -> Result<Findings> {
    let mut findings = Findings::default();
    let build = |&bits: &u32| measure(volume, &paper_with(|options| options.weight_bits = bits), effort);
    let builds = WEIGHT_BITS.iter().map(build).collect::<Result<Vec<_>>>()?;
    let columns = [
        (NODES, Some("Nodes")),
        (SIZE, None),
        (TIME, Some("Seconds")),
        (RMSE, Some("Largest RMSE of a bin")),
        (OF_THE_GRAPH[3], Some("Largest ℓ1 error of a round trip")),
    ];
    for (column, (name, title)) in columns.into_iter().enumerate() {
        let figure = |(row, build): (usize, &Findings)| {
            // The paper's one column of errors may be either measure.
            let paper = volume.paper.map(|paper| paper.sweep[row][column.min(3)]);
            Ok(build.get(name)?.renamed(format!("{} bits: {name}", WEIGHT_BITS[row])).beside(paper))
        };
        let figures = builds.iter().enumerate().map(figure).collect::<Result<Vec<_>>>()?;
        let plot = |title| Plot::lines(format!("{title}, by bits per weight"), WEIGHT_BITS);
        findings.plots.extend(title.map(|title| plot(title).with_figures("ours", &figures)));
        findings.figures.extend(figures);
    }
    Ok(findings)
}

pub fn cutoff(volume: &Volume<'_>, effort: &Effort) -> Result<Findings> {
    let mut findings = Findings::default();
    for ((name, strategy), paper) in GREEDY.into_iter().zip(CUTOFF_SPEED_UPS) {
        let mut seconds = Vec::new();
        for cutoff in [0, BuildOptions::paper().cutoff] {
            let options = paper_with(|options| (options.strategy, options.cutoff) = (strategy, cutoff));
            let build = measure(volume, &options, effort)?;
            for figure in [build.get(NODES)?, build.get(TIME)?] {
                findings
                    .add(figure.renamed(format!("{name}, cutoff {cutoff}: {}", figure.name)).beside(None));
            }
            seconds.push(build.get(TIME)?.value);
        }
        let speed_up =
            Figure::fact(format!("{name}: speed-up from the cutoff"), seconds[0] / seconds[1], "×");
        findings.add(speed_up.beside(volume.paper.map(|_| paper)));
    }
    Ok(findings)
}
