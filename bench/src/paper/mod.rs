//! Each result of the Mixture Graph paper beside ours, as tables, JSON and an HTML page.

mod cache;
mod compare;
mod effort;
mod factorization;
mod findings;
mod html;
mod json;
mod palettes;
mod published;
mod ranges;
mod rendering;
mod section;
mod svg;
mod table;
#[cfg(test)]
mod tests;
mod volume;

use std::{env, fs, path::PathBuf};

use anyhow::{Context, Result};
use mixgraph_vulkan::{Device, DeviceOptions};

use self::{
    cache::{Cache, write_whole},
    effort::Effort,
    findings::{Chapter, Results},
    json::Json,
    published::Original,
    section::Section,
    volume::{Preset, Volume},
};
use crate::{markdown, studio::Setting};

#[derive(clap::Args)]
pub struct Arguments {
    /// Volumes or .mxg files to measure in place of the stand-ins
    volumes: Vec<PathBuf>,
    /// The paper's own Hippocampus, to be shown beside its figures
    #[arg(long, value_name = "PATH")]
    hippocampus: Option<PathBuf>,
    /// Its own Neocortex
    #[arg(long, value_name = "PATH")]
    neocortex: Option<PathBuf>,
    /// Its own Polymer
    #[arg(long, value_name = "PATH")]
    polymer: Option<PathBuf>,
    /// The stand-ins to measure [default: all, unless a path is given]
    #[arg(long, value_enum, value_delimiter = ',', value_name = "NAMES")]
    stand_ins: Vec<Original>,
    /// Run only these sections
    #[arg(long, value_enum, value_delimiter = ',')]
    parts: Vec<Section>,
    /// The folder for report.json and report.html
    #[arg(short, long, value_name = "FOLDER", default_value = "target/paper")]
    output: PathBuf,
    /// Where graphs and finished measurements are kept [default: cache in the output folder]
    #[arg(long, value_name = "FOLDER")]
    cache: Option<PathBuf>,
    /// Build and measure again whatever the cache holds
    #[arg(long)]
    fresh: bool,
    /// Only fill the cache with the graphs that are not timed, for which the machine need not be idle
    #[arg(long)]
    prepare: bool,
    /// Check that all works: stand-ins with an eighth of each edge, small pictures and few repetitions
    #[arg(long, conflicts_with_all = ["height", "budget", "min_runs"])]
    quick: bool,
    /// Measure nothing, and print two report.json files side by side
    #[arg(long, num_args = 2, value_names = ["FIRST", "SECOND"], exclusive = true)]
    compare: Vec<PathBuf>,
    #[command(flatten)]
    effort: Effort,
    #[command(flatten)]
    setting: Setting,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let text = match &arguments.compare[..] {
        [first, second, ..] => compare::markdown(&compare::read(first)?, &compare::read(second)?)?,
        _ => measure(arguments)?,
    };
    Ok(markdown::print(&text)?)
}

/// Writes the files after each section, so that an interrupted run leaves them too. Returns the tables.
fn measure(arguments: &Arguments) -> Result<String> {
    let Arguments { output, quick, parts, setting, .. } = arguments;
    let effort = if *quick { Effort { budget: Some(0.05), min_runs: 2 } } else { arguments.effort };
    let height = if *quick { 150 } else { setting.height };
    let setting = Setting { height, ..setting.clone() };
    let mut results = conditions(&setting, &effort)?;

    let program =
        fs::read(env::current_exe()?).context("reading this program, to tell its results from others")?;
    let folder = arguments.cache.clone().unwrap_or_else(|| output.join("cache"));
    let cache = Cache::new(folder, (program, &results.hardware, &results.settings), arguments.fresh)?;
    let volumes = volumes(arguments, &cache)?;
    if arguments.prepare {
        for volume in volumes {
            volume.graph(Preset::Default)?;
            volume.graph(Preset::PaperUndeferred)?;
            volume.paper_studio(&setting)?;
        }
        return Ok(String::new());
    }

    if volumes.iter().any(Volume::is_stand_in) {
        let note = "A stand-in is a synthetic volume, not the paper's data. At full size it has the original's \
                    dimensions, segment count and share of background; all else only resembles the original.";
        results.notes.push(note.into());
    }
    fs::create_dir_all(output).with_context(|| output.display().to_string())?;
    let [json, page] = ["report.json", "report.html"].map(|name| output.join(name));
    let save = |results: &Results| {
        write_whole(&json, &format!("{:#}\n", results.to_json()))?;
        write_whole(&page, &html::page(results)?)
    };
    results.notes.push("This run was not finished. The same command resumes it.".into());
    for (index, volume) in volumes.into_iter().enumerate() {
        let chosen = Section::ALL.into_iter().filter(|section| parts.is_empty() || parts.contains(section));
        for section in chosen.filter(|section| index == 0 || section.is_for_every_volume()) {
            let findings = section.measure(&volume, &setting, &effort)?;
            results.chapters.push(Chapter {
                section: section.title().into(),
                volume: volume.name.clone(),
                findings,
            });
            save(&results)?;
        }
    }
    results.notes.pop();
    save(&results)?;
    eprintln!("Wrote {} and {}", json.display(), page.display());
    Ok(table::markdown(&results)?)
}

fn volumes<'a>(arguments: &Arguments, cache: &'a Cache) -> Result<Vec<Volume<'a>>> {
    let originals = [&arguments.hippocampus, &arguments.neocortex, &arguments.polymer];
    let originals = originals
        .into_iter()
        .zip(Original::ALL)
        .filter_map(|(path, name)| Some((path.as_ref()?, Some(name))));
    let paths = originals.chain(arguments.volumes.iter().map(|path| (path, None)));
    let mut volumes =
        paths.map(|(path, name)| Volume::file(path, name, cache)).collect::<Result<Vec<_>>>()?;
    let all = volumes.is_empty() && arguments.stand_ins.is_empty();
    for original in if all { &Original::ALL[..] } else { &arguments.stand_ins } {
        volumes.push(Volume::stand_in(*original, if arguments.quick { 8 } else { 1 }, cache));
    }
    // Reports are compared by the volumes' names.
    for index in 1..volumes.len() {
        if volumes[..index].iter().any(|earlier| earlier.name == volumes[index].name) {
            volumes[index].name += &format!(" (volume {})", index + 1);
        }
    }
    Ok(volumes)
}

/// A report that has no chapters yet.
fn conditions(setting: &Setting, effort: &Effort) -> Result<Results> {
    let mut options = DeviceOptions::default();
    (options.choice, options.fetch) = (setting.device.clone(), setting.fetch);
    let device = Device::new(&options)?;
    let adapter = device.adapter();
    let processors = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let processor =
        processors.lines().find_map(|line| Some(line.strip_prefix("model name")?.split_once(':')?.1));
    let hardware = [
        ("Device", format!("{} ({})", adapter.name, adapter.kind)),
        ("Driver", format!("{}, Vulkan {}", adapter.driver, adapter.api_version)),
        ("Processor", processor.unwrap_or(env::consts::ARCH).trim().to_owned()),
        ("Threads", rayon::current_num_threads().to_string()),
    ];
    let repetitions = effort.budget.map_or("all".into(), |seconds| {
        format!("as many as fit in {seconds} s per measurement, and at least {}", effort.min_runs)
    });
    let settings = [
        ("Version", format!("mixgraph {}", env!("CARGO_PKG_VERSION"))),
        (
            "Frames",
            format!("{}×{}, an orbit of {} poses", setting.height * 4 / 3, setting.height, setting.poses),
        ),
        ("Repetitions", repetitions),
        ("Fetch", format!("{} bit{}", device.fetch(), if setting.paged { ", paged" } else { "" })),
    ];
    let mut notes = vec![
        "The paper is Al-Thelaya, Agus and Schneider, \"The Mixture Graph\", IEEE TVCG (Vis 2020)."
            .to_owned(),
        format!(
            "Counts, sizes, errors and ratios compare across hardware. Times do not: the paper's are from {}. Ours \
             are medians of the stated runs, unless called a mean.",
            published::HARDWARE
        ),
    ];
    if adapter.is_cpu() {
        notes.push("This device is software running on the processor. None of its times is a GPU's.".into());
    }
    let named = |(name, value): (&str, String)| (name.to_owned(), value);
    Ok(Results {
        hardware: hardware.map(named).into(),
        settings: settings.map(named).into(),
        notes,
        chapters: Vec::new(),
    })
}
