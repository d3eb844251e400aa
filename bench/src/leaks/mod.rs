//! Host and device memory over thousands of the viewer's frames.
//!
//! Frames come in rounds that all end in the same state, where every gauge is read. The first third of the rounds
//! keeps one volume open, so that reopening cannot free what piles up. Each round of the second third reopens files. The last
//! third keeps a paged volume open, with so little memory that its pages come and go.

mod looks;

use std::{
    env, fs,
    path::{Path, PathBuf},
};

use anyhow::{Result, ensure};
use mixgraph_graph::{BuildOptions, Graph, MixtureGraph, PagedGraph, PagedOptions};
use mixgraph_render::Budgets;
use mixgraph_viewer::{Headless, Opened, Source};
use mixgraph_volume::{Geometry, MemoryVolume, Progress, SampleType};
use mixgraph_vulkan::{Device, DeviceOptions};

use crate::{data, host_memory, markdown, mirrored::Mirrored};

const FRAMES_PER_ROUND: u64 = 250;
/// The frames of a round in which things change. In the others the picture is refined, and then rests.
const BUSY_FRAMES: u32 = 180;
/// The rounds before each third that fill the history of edits, the driver's caches and the allocators' pools.
const WARM_UP: usize = 4;
const WINDOW: [u32; 2] = [300, 220];
const EDGE: u64 = 40;
const CELL_EDGE: u64 = 10;
const KIB: i64 = 1 << 10;
const HEAP_SLACK: i64 = 256 * KIB;
const WHOLE_HEAP: &str = "Host: bytes on the whole heap";

/// A gauge's name, and by how much it may seem to grow in a third of a run. Threads and hash tables make the host's
/// gauges waver.
const GAUGES: [(&str, i64); 9] = [
    ("Device: bytes in use", 0),
    ("Device: bytes reserved", 0),
    ("Device: allocations", 0),
    ("Device: objects", 0),
    ("Host: bytes on Rust's heap", 32 * KIB),
    ("Host: blocks on Rust's heap", 10),
    (WHOLE_HEAP, HEAP_SLACK),
    ("Host: resident bytes", 4096 * KIB),
    ("Host: open files", 0),
];

/// One value for each of [`GAUGES`], if the system tells it.
type Reading = [Option<i64>; GAUGES.len()];

#[derive(clap::Args)]
pub struct Arguments {
    /// The frames to run after warming up. With fewer than the default, the smallest leaks pass
    #[arg(long, default_value_t = 10_000, value_parser = clap::value_parser!(u64).range(3000..=10_000_000))]
    frames: u64,
    /// Only a few frames of each kind of shader, without the viewer
    #[arg(long, conflicts_with = "frames")]
    quick: bool,
    /// A Vulkan device's index or part of its name
    #[arg(long)]
    device: Option<String>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    host_memory::start_counting();
    let folder = tempfile::tempdir()?;
    let files = Files::write(folder.path())?;
    let mut options = DeviceOptions::default();
    options.choice.clone_from(&arguments.device);
    let device = Device::new(&options)?;
    // The quick form reads only the whole heap.
    let reading = read(&device);
    let needed = GAUGES.iter().zip(reading).filter(|((name, _), _)| !arguments.quick || *name == WHOLE_HEAP);
    let is_ci = env::var("CI").is_ok_and(|ci| ci == "true");
    markdown::print(&note_on_missing(needed.map(|(&(name, _), value)| (name, value)), is_ci)?)?;
    let mut grown =
        if arguments.quick { Vec::new() } else { grown_in_viewer(&device, &files, arguments.frames)? };
    let mut whole = MixtureGraph::open(&files.graph)?;
    whole.build_normals(&Default::default(), &Progress::default())?;
    grown.extend(looks::grown(&device, &whole.into(), Budgets::default())?);
    grown.extend(looks::grown(&device, &Graph::open(&files.paged)?, tight_budgets())?);
    let left = device.usage();
    markdown::print(&format!(
        "After closing: {} allocations and {} objects.\n",
        left.allocations, left.objects
    ))?;
    ensure!(grown.is_empty(), "these grew:\n  {}", grown.join("\n  "));
    ensure!(left.allocations == 0 && left.objects == 0, "closing left objects on the device");
    Ok(())
}

/// Says which gauges this system does not tell, if any. In CI that is an error, since the run would pass without checking them.
fn note_on_missing(gauges: impl Iterator<Item = (&'static str, Option<i64>)>, is_ci: bool) -> Result<String> {
    let missing: Vec<_> = gauges.filter(|(_, value)| value.is_none()).map(|(name, _)| name).collect();
    if missing.is_empty() {
        return Ok(String::new());
    }
    let note = format!("Not checked, since this system does not tell them: {}.\n", missing.join("; "));
    ensure!(!is_ci, "{}", note.trim_end());
    Ok(note)
}

/// Prints a table for each third of the frames, and returns the gauges that grew.
fn grown_in_viewer(device: &Device, files: &Files, frames: u64) -> Result<Vec<String>> {
    let opener = |source: &Source, _, _: &_| match data::is_graph(&source.path) {
        true => Ok(Opened::new(Graph::open(&source.path)?)),
        false => Ok(Opened::new(data::graph(&source.path, &BuildOptions::default())?)),
    };
    let mut viewer = Headless::new(device.clone(), opener, WINDOW);
    files.open_each(&mut viewer)?;

    let rounds = frames.div_ceil(3 * FRAMES_PER_ROUND).max(6) as usize;
    let mut grown = Vec::new();
    for (title, reopens, is_paged) in [
        ("recolours and resizes", false, false),
        ("recolours, resizes and reopened files", true, false),
        ("recolours, resizes and evicted pages", false, true),
    ] {
        if is_paged {
            viewer.set_budgets(tight_budgets());
            viewer.open(Source { path: files.paged.clone(), options: String::new() });
            // An edit before the volume has arrived would make the viewer ask about unsaved changes.
            viewer.frame()?;
        }
        let mut readings = Vec::with_capacity(WARM_UP + rounds);
        for index in 1..=WARM_UP + rounds {
            round(&mut viewer, reopens.then_some(files))?;
            readings.push(read(device));
            eprintln!("{title}: round {index} of {}", WARM_UP + rounds);
        }
        let paging = viewer.paging();
        ensure!(
            !is_paged || paging.is_some_and(|paging| paging.evictions > 0),
            "no page was evicted: {paging:?}"
        );
        let (table, names) = judge(&readings[WARM_UP - 1..]);
        let (frames, name) = (rounds as u64 * FRAMES_PER_ROUND, markdown::escaped(&device.adapter().name));
        markdown::print(&format!("## {frames} frames with {title}, on {name}\n\n{table}\n"))?;
        grown.extend(names.into_iter().map(|name| format!("{name}, with {title}")));
    }
    Ok(grown)
}

/// Room for a fraction of the paged volume.
fn tight_budgets() -> Budgets {
    let mut budgets = Budgets::default();
    (budgets.device, budgets.host) = (Some(160 << 10), Some(48 << 10));
    budgets
}

struct Files {
    paged: PathBuf,
    volume: PathBuf,
    graph: PathBuf,
    damaged: PathBuf,
    table: PathBuf,
}

impl Files {
    /// The volume is a grid of cubic segments, with id 0 among them.
    fn write(folder: &Path) -> Result<Self> {
        let [volume, graph, damaged, table] =
            ["cubes.npy", "cubes.mxg", "damaged.mxg", "names.csv"].map(|name| folder.join(name));
        let id = |at: u64| {
            let place = [at / EDGE.pow(2), at / EDGE % EDGE, at % EDGE];
            place.iter().fold(0, |id, index| id * (EDGE / CELL_EDGE) + index / CELL_EDGE) as u8
        };
        let labels: Vec<u8> = (0..EDGE.pow(3)).map(id).collect();
        data::write_npy(&mut MemoryVolume::new(Geometry::new([EDGE; 3]), SampleType::U8, &labels), &volume)?;
        data::graph(&volume, &BuildOptions::default())?.save(&graph)?;
        let bytes = fs::read(&graph)?;
        fs::write(&damaged, &bytes[..bytes.len() / 2])?;
        fs::write(&table, "id,name\n1,first\n2,second\n")?;
        let (paged, mut options) = (folder.join("paged.mxg"), PagedOptions::default());
        options.page_edge = 16;
        let mut copies = Mirrored::new(&MixtureGraph::open(&graph)?, [3 * EDGE; 3])?;
        PagedGraph::build(&mut copies, &paged, &options, &Progress::default())?;
        Ok(Self { paged, volume, graph, damaged, table })
    }

    fn open_each(&self, viewer: &mut Headless) -> Result<()> {
        for path in [&self.volume, &self.damaged, &self.graph, &self.table] {
            viewer.open(Source { path: path.clone(), options: String::new() });
            viewer.frame()?;
            let problems = viewer.take_problems();
            ensure!(problems.len() == usize::from(*path == self.damaged), "{}: {problems:?}", path.display());
        }
        Ok(())
    }
}

/// Recolours in every other busy frame, resizes in every fifth, and goes through the panels and the slices.
fn round(viewer: &mut Headless, reopened: Option<&Files>) -> Result<()> {
    let end = viewer.frames() + FRAMES_PER_ROUND;
    reopened.map(|files| files.open_each(viewer)).transpose()?;
    for step in 0..BUSY_FRAMES {
        viewer.orbit(std::f64::consts::TAU / f64::from(BUSY_FRAMES));
        if step % 2 == 0 {
            viewer.recolor(21, [step as u8, 200, 100]);
        }
        if step % 5 == 0 {
            viewer.size = [WINDOW[0] + step * 37 % 300, WINDOW[1] + step * 53 % 200];
        }
        if step % 15 == 1 {
            viewer.press(
                ["2", "3", "I", "4", "Ctrl+Z", "V", "5", "6", "V", "P", "1", "1"][step as usize / 15],
            )?;
        }
        viewer.frame()?;
    }
    viewer.size = WINDOW;
    // Pages take more frames to arrive.
    while viewer.frames() < end
        || viewer.paging().is_some() && !viewer.is_idle() && viewer.frames() < end + 4 * FRAMES_PER_ROUND
    {
        viewer.frame()?;
    }
    let problems = viewer.take_problems();
    ensure!(problems.is_empty(), "the viewer had problems: {problems:?}");
    ensure!(viewer.is_idle(), "the picture was not finished within its round");
    Ok(())
}

fn read(device: &Device) -> Reading {
    let usage = device.usage();
    let [bytes, reserved, allocations, objects] =
        [usage.bytes, usage.reserved_bytes, usage.allocations, usage.objects].map(|count| Some(count as i64));
    let [heap, blocks] = host_memory::rust_heap().map(Some);
    let (whole, resident) = (host_memory::whole_heap(), host_memory::resident());
    [bytes, reserved, allocations, objects, heap, blocks, whole, resident, host_memory::open_files()]
}

/// A table of the gauges, and the names of those that grew. The least of three readings at either end counts, since
/// memory that another thread has yet to free only ever adds.
fn judge(readings: &[Reading]) -> (String, Vec<&'static str>) {
    let mut grown = Vec::new();
    let row = |(index, (name, slack)): (usize, (&'static str, i64))| {
        let least = |readings: &[Reading]| readings.iter().filter_map(|reading| reading[index]).min();
        let (first, last) = (least(&readings[..3])?, least(&readings[readings.len() - 3..])?);
        let is_met = last - first <= slack;
        grown.extend((!is_met).then_some(name));
        let (growth, verdict) = (format!("{:+}", last - first), if is_met { "yes" } else { "NO" });
        Some([name.into(), first.to_string(), last.to_string(), growth, format!("≤ {slack}"), verdict.into()])
    };
    let rows = GAUGES.into_iter().enumerate().filter_map(row);
    (markdown::grid(["Figure", "At the start", "At the end", "Growth", "Target", "Met"], rows), grown)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gauge_that_cannot_be_read_is_named_and_fails_in_ci() {
        let note =
            |files, is_ci| note_on_missing([("heap", Some(1)), ("open files", files)].into_iter(), is_ci);
        assert_eq!(note(Some(3), true).unwrap(), "");
        assert!(note(None, false).unwrap().ends_with(": open files.\n"));
        assert!(note(None, true).unwrap_err().to_string().ends_with(": open files."));
    }

    #[test]
    fn one_block_per_round_is_a_leak_and_a_passing_peak_is_not() {
        let grown = |blocks: fn(i64) -> i64| {
            let reading =
                |round| GAUGES.map(|(name, _)| Some(if name.contains("blocks") { blocks(round) } else { 7 }));
            // A default run reads the gauges 15 times in each third.
            judge(&(0..=14).map(reading).collect::<Vec<_>>()).1
        };
        assert_eq!(grown(|round| 500 + round), ["Host: blocks on Rust's heap"]);
        assert_eq!(grown(|round| if round == 14 { 900 } else { 500 }), [""; 0]);
    }
}
