//! The mixture lookup table, and range queries against the naive count.

use anyhow::Result;
use mixgraph_graph::{Histogram, MixtureTable, VoxelBox};

use super::{
    effort::{Effort, mean, median, timed},
    findings::{Figure, Findings, Plot},
    published::CUBE_EDGES,
    volume::{Preset, Volume},
};
use crate::queries::count_naively;

const TABLES: usize = 20;
const CUBES: usize = 100;

/// The voxels that an estimate gives to the wrong segment, as a share of all.
fn misplaced(estimate: &Histogram, counts: &[u64]) -> f64 {
    let mut errors: Vec<f64> = counts.iter().map(|&count| count as f64).collect();
    estimate.counts.iter().for_each(|count| errors[count.source.0 as usize] -= count.voxels);
    errors.iter().map(|error| error.abs()).sum::<f64>() / (2 * estimate.voxels) as f64
}

pub fn measure(volume: &Volume<'_>, effort: &Effort) -> Result<Findings> {
    let (graph, paper) = (volume.graph(Preset::Paper)?, volume.paper);
    let mut findings = Findings::default();
    let times = effort.repeat(TABLES, |_| Ok(timed(|| Ok(MixtureTable::new(graph)?))?.0))?;
    let table = MixtureTable::new(graph)?;
    findings.add(Figure::times("Lookup table: time", &times, "ms").beside(paper.map(|paper| paper.table_ms)));
    let mebibytes = Figure::fact("Lookup table: size", table.bytes() as f64 / f64::from(1 << 20), "MiB");
    findings.add(mebibytes.beside(paper.and_then(|paper| paper.table_mebibytes)));

    let (size, mut random) = (graph.geometry().size.map(|edge| edge as i64), fastrand::Rng::with_seed(1));
    let (mut labels, mut columns) = (Vec::new(), <[Vec<Figure>; 5]>::default());
    for (row, edge) in CUBE_EDGES.into_iter().enumerate() {
        if size.iter().any(|&length| length < edge) {
            findings.notes.push(format!("Cubes of {edge}³ and more do not fit in this volume."));
            break;
        }
        let starts = (0..CUBES).map(|_| size.map(|length| random.i64(0..=length - edge)));
        let cubes = starts.map(|start| VoxelBox::new(start, start.map(|index| index + edge)));
        let cubes = cubes.collect::<Result<Vec<_>, _>>()?;
        // Footprints go first, so that only the naive count can gain from what the other left in the CPU's cache.
        let estimates = cubes.iter().map(|&cube| timed(|| Ok(table.estimate(cube)?)));
        let (footprint, estimates): (Vec<_>, Vec<_>) = estimates.collect::<Result<_>>()?;
        let counts = effort.repeat(CUBES, |index| timed(|| Ok(count_naively(graph, cubes[index]))))?;
        let (naive, counts): (Vec<_>, Vec<_>) = counts.into_iter().unzip();

        let fetches = mean(&estimates.iter().map(|estimate| estimate.fetches as f64).collect::<Vec<_>>());
        let name = |what: &str| format!("{edge}³: {what}");
        let figures = [
            Figure::fact(name("mean fetches"), fetches, ""),
            Figure::fact(name("fetches saved"), 100.0 * (1.0 - fetches / edge.pow(3) as f64), "%"),
            Figure::times(name("footprint"), &footprint, "ms"),
            Figure::times(name("naive count"), &naive, "ms"),
            Figure::fact(name("speed-up"), median(&naive) / median(&footprint[..naive.len()]), "×"),
        ];
        for (column, figure) in figures.into_iter().enumerate() {
            let figure = figure.beside(paper.map(|paper| paper.queries[row][column]));
            findings.add(figure.clone());
            columns[column].push(figure);
        }
        let errors = estimates.iter().zip(&counts).map(|(estimate, counts)| misplaced(estimate, counts));
        findings.add(Figure::fact(
            name("voxels misplaced, at most"),
            100.0 * errors.fold(0.0, f64::max),
            "%",
        ));
        labels.push(format!("{edge}³"));
    }
    if !labels.is_empty() {
        let [fetches, _, footprint, naive, speed_up] = &columns;
        let plot = |title: &str| Plot::lines(format!("{title}, by cube"), &labels);
        findings.plots = vec![
            plot("Milliseconds").with_figures("footprint", footprint).with_figures("naive", naive),
            plot("Speed-up").with_figures("ours", speed_up),
            plot("Fetches").with_figures("ours", fetches),
        ];
    }
    Ok(findings)
}
