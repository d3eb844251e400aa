//! Footprints, estimates, and exact queries against numpy.bincount.

use std::{
    path::{Path, PathBuf},
    process::Command,
};

use anyhow::{Context, Result, ensure};
use glam::DVec3;
use mixgraph_graph::{BuildOptions, Histogram, MixtureGraph, MixtureTable, VoxelBox};
use rayon::prelude::*;

use crate::{
    data,
    report::{Report, rounded},
    samples::Samples,
    shapes,
};

const PEER_SCRIPT: &str = include_str!("../peers/count_with_numpy.py");

/// The edges of the cubes, each with the mean fetches of the paper's algorithm over all alignments.
const CUBES: [(i64, f64); 5] = [(16, 892.6), (32, 3811.3), (64, 15_786.2), (128, 64_305.1), (256, 259_640.0)];

#[derive(clap::Args)]
pub struct Arguments {
    /// The volume to query. The targets are those set for pinky40.
    #[arg(default_value_os_t = data::default_volume())]
    volume: PathBuf,
    /// How many randomly placed cubes of each size are counted.
    #[arg(long, default_value_t = 31, value_parser = clap::value_parser!(u32).range(1..=1000))]
    runs: u32,
    /// A Python with the package numpy.
    #[arg(long, default_value = "python3")]
    python: PathBuf,
}

/// Randomly placed cubes of one size.
struct Cubes {
    edge: i64,
    boxes: Vec<VoxelBox>,
}

impl Cubes {
    /// Those of each size that fits in the volume.
    fn all(size: [u64; 3], count: u32) -> Result<Vec<Self>> {
        let mut random = fastrand::Rng::with_seed(1);
        let fitting = CUBES.into_iter().filter(|&(edge, _)| size.iter().all(|&length| length as i64 >= edge));
        let place = |(edge, _)| {
            let starts = (0..count).map(|_| size.map(|length| random.i64(0..=length as i64 - edge)));
            let boxes = starts.map(|start| VoxelBox::new(start, start.map(|index| index + edge)));
            Ok(Self { edge, boxes: boxes.collect::<Result<_, _>>()? })
        };
        fitting.map(place).collect()
    }

    /// Each is counted once, so that none finds its bricks in the cache from an earlier run of its own.
    fn time<T>(&self, mut count: impl FnMut(VoxelBox) -> Result<T>) -> Result<Samples> {
        let mut boxes = self.boxes.iter();
        Samples::time(self.boxes.len() as u32, || count(*boxes.next().context("a box for each run")?))
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    footprints()?.print()?;
    let folder = tempfile::tempdir()?;
    let (npy, name) = (folder.path().join("volume.npy"), data::name(&arguments.volume));
    data::write_npy(data::open(&arguments.volume)?.as_mut(), &npy)?;
    let graph = data::graph(&npy, &BuildOptions::default())?;
    let cubes = Cubes::all(graph.geometry().size, arguments.runs)?;
    ensure!(!cubes.is_empty(), "{name} is too small for a cube of 16 voxels");
    exact(&name, &graph, &cubes, count_with_numpy(&arguments.python, &npy, &cubes))?.print()?;

    let paper = data::graph(&npy, &BuildOptions::paper())?;
    estimates(&name, &paper, &graph, &cubes)?.print()?;
    ranges(&name, &paper, &cubes)?.print()?;
    Ok(())
}

/// How many cells of each level fit in a range depends only on the lowest set bit of its start. So one start per
/// bit, weighted by how many starts share it, gives the mean over all alignments.
fn footprints() -> Result<Report> {
    let graph = shapes::sample(384.0, DVec3::ONE, |_| true)?;
    let mut report = Report::new("Fetches of footprint assembly, mean over all alignments");
    for (edge, expected) in CUBES {
        let starts: Vec<(i64, i64)> =
            (0..edge.ilog2()).map(|bit| (1 << bit, edge >> (bit + 1))).chain([(0, 1)]).collect();
        let mut fetches = 0;
        for &(z, z_times) in &starts {
            for &(y, y_times) in &starts {
                for &(x, x_times) in &starts {
                    let cube = VoxelBox::new([x, y, z], [x + edge, y + edge, z + edge])?;
                    fetches += graph.estimate(cube)?.fetches as i64 * x_times * y_times * z_times;
                }
            }
        }
        let mean = fetches as f64 / edge.pow(3) as f64;
        let met = (mean - expected).abs() <= 0.05;
        report.check(format!("{edge}³"), format!("{mean:.1}"), format!("{expected:.1}"), met);
    }
    Ok(report)
}

/// For each cube in turn, NumPy's seconds and its counts as text.
type PeerCounts = Vec<(f64, String)>;

fn count_with_numpy(python: &Path, npy: &Path, cubes: &[Cubes]) -> Result<PeerCounts> {
    let boxes: Vec<_> = cubes.iter().flat_map(|cubes| &cubes.boxes).map(VoxelBox::to_string).collect();
    let output = Command::new(python).args(["-c", PEER_SCRIPT]).arg(npy).args(&boxes).output()?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{}", complaint.lines().last().unwrap_or("Python failed"));
    let parse = |line: &str| {
        let (seconds, counts) = line.split_once(' ').context("Python printed no counts")?;
        Ok((seconds.parse()?, counts.to_owned()))
    };
    let lines: PeerCounts = str::from_utf8(&output.stdout)?.lines().map(parse).collect::<Result<_>>()?;
    ensure!(lines.len() == boxes.len(), "Python counted {} of {} boxes", lines.len(), boxes.len());
    Ok(lines)
}

fn as_text(histogram: &Histogram) -> String {
    let counts: Vec<_> =
        histogram.counts.iter().map(|count| format!("{}={}", count.id, count.voxels)).collect();
    counts.join(" ")
}

fn exact(name: &str, graph: &MixtureGraph, cubes: &[Cubes], peer: Result<PeerCounts>) -> Result<Report> {
    let mut report = Report::new(format!("Exact queries on {name}, one thread"));
    let first_query = |voxels: VoxelBox| {
        // A clone has no tables yet.
        let fresh = graph.clone();
        Ok(Samples::time(1, || Ok(fresh.query(voxels)?))?.median())
    };
    let first_queries =
        |boxes: &[VoxelBox]| boxes.iter().copied().map(first_query).collect::<Result<Vec<_>>>();
    let whole = VoxelBox::whole(graph.geometry().size);
    report.note(
        "The whole volume as a first query, which fills all tables",
        Samples::new(first_queries(&[whole; 5])?),
    );
    graph.query(whole)?;
    let (pages, progress) =
        ((!graph.info().fractional).then(|| data::paged(graph)).transpose()?, Default::default());
    if let Err(error) = &peer {
        report.note("numpy.bincount", format!("not run: {error}"));
    }
    let mut peers = peer.iter().flat_map(|lines| lines.chunks(cubes[0].boxes.len()));
    for cubes @ Cubes { edge, boxes } in cubes {
        let (first, later) =
            (Samples::new(first_queries(boxes)?), cubes.time(|cube| Ok(graph.query(cube)?))?);
        report.note(format!("{edge}³ as a first query"), &first);
        report.note(format!("{edge}³ with the tables filled"), &later);
        if let Some(pages) = &pages {
            for &cube in boxes {
                ensure!(
                    pages.query(cube, &progress)? == graph.query(cube)?,
                    "the paged counts in {cube} differ"
                );
            }
        }
        let Some(peer) = peers.next() else { continue };
        for (&cube, (_, counts)) in boxes.iter().zip(peer) {
            ensure!(as_text(&graph.query(cube)?) == *counts, "the counts in {cube} differ from NumPy's");
        }
        let numpy = Samples::new(peer.iter().map(|&(seconds, _)| seconds));
        report.note(format!("{edge}³ by numpy.bincount, with equal counts"), &numpy);
        if let Some(pages) = &pages {
            let warm = cubes.time(|cube| Ok(pages.query(cube, &progress)?))?;
            let (figure, speed_up) =
                (format!("{edge}³ from pages that have been read"), numpy.median() / warm.median());
            match edge {
                256 => {
                    report.check(figure, format!("{warm}, {}×", rounded(speed_up)), "≥ 20×", speed_up >= 20.0)
                }
                _ => report.note(figure, format!("{warm}, {}×", rounded(speed_up))),
            }
        }
        let [first, later] = [first, later].map(|ours| numpy.median() / ours.median());
        let figure = format!("{edge}³ speed-up");
        let measured = format!("{}× ({}× as a first query)", rounded(later), rounded(first));
        match edge {
            ..32 => report.note(figure, measured),
            256 => report.check(figure, measured, "≥ 20×", later >= 20.0),
            _ => report.check(figure, measured, "≥ 1×", later >= 1.0),
        }
    }
    Ok(report)
}

fn estimates(name: &str, paper: &MixtureGraph, exact: &MixtureGraph, cubes: &[Cubes]) -> Result<Report> {
    let mut report = Report::new(format!("Estimates on {name} with the paper's preset, 9 bits"));
    let mut worst_sum = 0.0f64;
    for Cubes { edge, boxes } in cubes {
        let (mut counts, mut covered, mut errors, mut sigmas) = (0, 0, 0.0, 0.0);
        for &cube in boxes {
            let (estimate, truth) = (paper.estimate(cube)?, exact.query(cube)?);
            ensure!(paper.query(cube)? == truth, "the exact counts in {cube} depend on the preset");
            let ids =
                |histogram: &Histogram| histogram.counts.iter().map(|count| count.id).collect::<Vec<_>>();
            ensure!(ids(&estimate) == ids(&truth), "the estimate of {cube} has other segments");
            for (estimate, truth) in estimate.counts.iter().zip(&truth.counts) {
                let error = (estimate.voxels - truth.voxels).abs();
                (counts, covered) = (counts + 1, covered + u32::from(error <= 3.0 * estimate.sigma));
                (errors, sigmas) = (errors + error, sigmas + estimate.sigma);
            }
            let sum: f64 = estimate.counts.iter().map(|count| count.voxels).sum();
            worst_sum = worst_sum.max((sum - edge.pow(3) as f64).abs());
        }
        let percent = 100.0 * f64::from(covered) / f64::from(counts);
        let measured = format!("{percent:.2}% of {counts}");
        report.check(format!("{edge}³: counts within 3 sigma"), measured, "≥ 95%", percent >= 95.0);
        report.at_most(format!("{edge}³: mean sigma over mean error"), sigmas / errors.max(1e-12), 10.0, "×");
    }
    let measured = format!("{worst_sum:.1e} voxels");
    report.check(
        "Largest gap between a cube's counts and its volume",
        measured,
        "rounding",
        worst_sum < 1e-4,
    );
    Ok(report)
}

fn ranges(name: &str, graph: &MixtureGraph, cubes: &[Cubes]) -> Result<Report> {
    let threads = rayon::current_num_threads();
    let mut report = Report::new(format!("Range queries on {name} with the paper's preset"));
    let building = Samples::time(5, || Ok(MixtureTable::new(graph)?))?;
    let table = MixtureTable::new(graph)?;
    report.note(
        format!("Mixture lookup table of {} MB, {threads} threads", table.bytes() / 1_000_000),
        building,
    );
    for cubes @ Cubes { edge, .. } in cubes {
        let footprint = cubes.time(|cube| Ok(table.estimate(cube)?))?;
        let naive = cubes.time(|cube| Ok(count_naively(graph, cube)))?;
        report.note(format!("{edge}³ by footprint and table, one thread"), &footprint);
        report.note(
            format!("{edge}³ by footprint alone, one thread"),
            cubes.time(|cube| Ok(graph.estimate(cube)?))?,
        );
        report.note(format!("{edge}³ exactly, one thread"), cubes.time(|cube| Ok(graph.query(cube)?))?);
        report.note(format!("{edge}³ voxel by voxel, {threads} threads"), &naive);
        let speed_up = rounded(naive.median() / footprint.median());
        report.note(format!("{edge}³ speed-up of footprint and table"), format!("{speed_up}×"));
    }
    Ok(report)
}

/// The paper's baseline: one fetch from the finest level for each voxel, with slices shared among threads.
pub fn count_naively(graph: &MixtureGraph, cube: VoxelBox) -> Vec<u64> {
    let [xs, ys, zs] = [0, 1, 2].map(|axis| cube.start()[axis] as u32..cube.end()[axis] as u32);
    let (level, zeros) = (&graph.levels()[0], || vec![0u64; graph.segments().len()]);
    let slices_per_thread = zs.len().div_ceil(rayon::current_num_threads());
    let count_slice = |mut counts: Vec<u64>, z| {
        for y in ys.clone() {
            xs.clone().for_each(|x| counts[level.node_at([x, y, z]).0 as usize] += 1);
        }
        counts
    };
    let add = |a: Vec<u64>, b: Vec<u64>| a.into_iter().zip(b).map(|(a, b)| a + b).collect();
    zs.into_par_iter().fold_chunks(slices_per_thread, zeros, count_slice).reduce_with(add).unwrap_or_default()
}
