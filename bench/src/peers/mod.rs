//! Every speed target in one run, with the peers that they are measured against.

mod frames;
mod python;
mod vtk;

use std::{
    ffi::OsStr,
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use clap::{Args, FromArgMatches};
use mixgraph_graph::{BuildOptions, MixtureGraph};

use self::{
    frames::{Contest, Series},
    python::Python,
};
use crate::{
    build_process, data, palette,
    report::Report,
    samples::Samples,
    scale,
    studio::{Look, Setting, Studio},
};

const ENCODER: &str = include_str!("../../peers/encode_compressed_segmentation.py");

#[derive(Args)]
pub struct Arguments {
    /// The volume. The targets are those set for pinky40. Its spacing is ignored.
    #[arg(default_value_os_t = data::default_volume())]
    volume: PathBuf,
    /// Run only these parts
    #[arg(
        long,
        value_enum,
        value_delimiter = ',',
        default_value = "opaque,sparse,translucent,ghost,build,palette,scale"
    )]
    parts: Vec<Part>,
    /// Time the frames of only these series [default: all for pinky40, and all but dense for another volume]
    #[arg(long, value_enum, value_delimiter = ',')]
    series: Vec<Series>,
    #[command(flatten)]
    setting: Setting,
    #[command(flatten)]
    frames: frames::Options,
    /// How often each build is timed; the ten-times volume is built half as often
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..=1000))]
    runs: u32,
    /// A Python with the peers' packages, as bench/peers/setup makes it
    #[arg(long, default_value_os_t = Python::default_path())]
    python: PathBuf,
    /// Run no peer, and leave out the targets that need one
    #[arg(long)]
    alone: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    /// Frames against VTK and the reference ray caster, with all segments opaque
    Opaque,
    /// The same with every 50th segment visible
    Sparse,
    /// The same with all segments at alpha 0.02
    Translucent,
    /// The same with every 50th segment opaque, and the rest at alpha 0.003
    Ghost,
    /// Building against compressed-segmentation, and opening
    Build,
    /// The palette on the CPU and on the device
    Palette,
    /// Building and drawing ten times the voxels; the temporary folder must hold them uncompressed
    Scale,
}

impl Part {
    fn look(self) -> Option<Look> {
        match self {
            Self::Opaque => Some(Look::Opaque),
            Self::Sparse => Some(Look::Sparse),
            Self::Translucent => Some(Look::Translucent),
            Self::Ghost => Some(Look::Ghost),
            Self::Build | Self::Palette | Self::Scale => None,
        }
    }
}

/// The volume as an uncompressed `.npy` file, which has unit voxels, and the graph of that.
struct Subject {
    name: String,
    npy: PathBuf,
    graph: MixtureGraph,
    folder: tempfile::TempDir,
}

impl Subject {
    fn new(volume: &Path) -> Result<Self> {
        let (name, folder) = (data::name(volume), tempfile::tempdir()?);
        let npy = folder.path().join(&name).with_extension("npy");
        let mut source = data::open(volume)?;
        ensure!(!source.info().fractional, "the peers take only plain labels");
        data::write_npy(source.as_mut(), &npy)?;
        Ok(Self { name, graph: data::graph(&npy, &BuildOptions::default())?, npy, folder })
    }

    fn scratch(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let wants = |part| arguments.parts.contains(&part);
    let looks: Vec<Look> = arguments.parts.iter().filter_map(|part| part.look()).collect();
    let needs_peers = !arguments.alone && (wants(Part::Build) || !looks.is_empty());
    let python = needs_peers.then(|| Python::find(&arguments.python)).transpose()?;
    if let Some(folder) = &arguments.frames.pictures {
        fs::create_dir_all(folder).with_context(|| format!("cannot make {}", folder.display()))?;
    }
    let subject = Subject::new(&arguments.volume)?;

    if !looks.is_empty() {
        let is_wanted = |series: &Series| match arguments.series.is_empty() {
            true => *series != Series::Dense || arguments.volume == data::pinky40(),
            false => arguments.series.contains(series),
        };
        let run = |subject: &Subject, all: &[Series]| {
            let mut contest = Contest::new(subject, &arguments.setting, python.as_ref(), &arguments.frames)?;
            all.iter().copied().filter(is_wanted).try_for_each(|series| contest.run(series, &looks))
        };
        run(&subject, &[Series::Default, Series::Unlit, Series::Inside])?;
        if is_wanted(&Series::Dense) {
            run(&Subject::new(&data::fib25_supervoxels())?, &[Series::Dense])?;
        }
    }
    if wants(Part::Build) {
        build_and_open(&subject, python.as_ref(), arguments.runs)?.print()?;
    }
    if wants(Part::Palette) {
        palette::run(&parse([subject.npy.as_ref()])?)?;
        device_palette(&subject, &arguments.setting)?.print()?;
    }
    if wants(Part::Scale) {
        eprintln!("building ten times the voxels");
        let (large, runs) = (subject.scratch("large.mxg"), (arguments.runs / 2).to_string());
        let words =
            [subject.npy.as_ref(), "--keep".as_ref(), large.as_ref(), "--runs".as_ref(), runs.as_ref()];
        scale::run(&parse(words)?)?;
        large_frames(&subject, &MixtureGraph::open(large)?, &arguments.setting)?.print()?;
    }
    Ok(())
}

/// The arguments of another benchmark, with its own defaults.
fn parse<A: Args + FromArgMatches, const N: usize>(words: [&OsStr; N]) -> Result<A> {
    let command = A::augment_args(clap::Command::new("peers").no_binary_name(true));
    Ok(A::from_arg_matches(&command.try_get_matches_from(words)?)?)
}

fn build_and_open(subject: &Subject, python: Option<&Python>, runs: u32) -> Result<Report> {
    eprintln!("building and opening");
    let (mxg, threads) = (subject.scratch("volume.mxg"), rayon::current_num_threads());
    let mut report = Report::new(format!("Building and opening {}, {threads} threads", subject.name));
    let build = build_process::measure(&subject.npy, &mxg, false, runs)?.seconds;
    let paged = build_process::measure_paged(&subject.npy, &subject.scratch("paged.mxg"), runs)?.seconds;
    report.note("Build from .npy, whole process", &paged);
    report.note("The same with --form whole", &build);
    if let Some(python) = python {
        let peer = python.times(ENCODER, &[subject.npy.as_ref(), runs.to_string().as_ref()])?;
        report.note(format!("compressed-segmentation {}, in memory", python.encoder_version), &peer);
        report.at_most("Build over compressed-segmentation", paged.median() / peer.median(), 1.25, "×");
        report.at_most("The same with --form whole", build.median() / peer.median(), 2.0, "×");
    }
    let opening = Samples::time(runs, || Ok(MixtureGraph::open(&mxg)?))?;
    report.note("Opening the whole graph", &opening);
    report.at_most("That over its build", opening.median() / build.median(), 0.25, "×");
    Ok(report)
}

fn device_palette(subject: &Subject, setting: &Setting) -> Result<Report> {
    const RUNS: u32 = 100;
    let mut studio = Studio::new(&subject.graph, &setting.whole())?;
    let colors = Look::Translucent.colors(&subject.graph);
    studio.renderer.set_colors(&colors)?;
    let device = Samples::time(RUNS, || Ok(studio.renderer.set_colors(&colors)?))?;
    let cpu = palette::time_on_cpu(&subject.graph, RUNS)?;

    let mut report = Report::new(format!("Palette of {} on {}", subject.name, studio.device.adapter().name));
    report.note("On the device, by the host's clock, upload included", &device);
    report.note("On the CPU", &cpu);
    report.at_most("Device over CPU", device.median() / cpu.median(), 3.0, "×");
    Ok(report)
}

fn large_frames(subject: &Subject, large: &MixtureGraph, setting: &Setting) -> Result<Report> {
    eprintln!("drawing ten times the voxels");
    let mut studios = [Studio::new(&subject.graph, setting)?, Studio::new(large, setting)?];
    let mut report =
        Report::new(format!("Frames of ten times {}: {}", subject.name, studios[0].description()));
    for look in Look::UNLIT {
        let mut medians = Vec::new();
        for (studio, name) in studios.iter_mut().zip(["the volume", "ten times the voxels"]) {
            studio.set_look(look)?;
            let (time, text) = studio.time_and_fetches(|_| ())?;
            report.note(format!("{look}: {name}"), text);
            medians.push(time.median());
        }
        report.at_most(format!("{look}: the large over the small"), medians[1] / medians[0], 2.0, "×");
    }
    Ok(report)
}
