//! The INPUT argument and the reading options that all commands share.

pub mod background;
mod derived;
pub mod files;
mod paged;
mod stamp;

use std::{
    path::{Path, PathBuf},
    sync::{Arc, OnceLock},
};

use anyhow::{Context, Result, bail};
use clap::{Args, ValueHint};
use mixgraph_formats::{Axes, Contents, RawLayout, ReadOptions, Roi, Unit, VoxelSize, demo};
use mixgraph_graph::{BuildOptions, Graph, GraphError, MixtureGraph};
use mixgraph_image::LabelFile;
use mixgraph_volume::{Geometry, Progress, VolumeInfo, VolumeSource};

use self::files::InputFiles;
use crate::{
    console,
    memory::Memory,
    values::{index, positive},
};

/// A volume, and how to read it.
#[derive(Args)]
pub struct Input {
    /// A .mxg file, a label volume, or the synthetic demo:neurons, demo:fibres or demo:cells
    #[arg(value_name = "INPUT", value_hint = ValueHint::AnyPath)]
    pub path: PathBuf,

    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    pub memory: Memory,
    /// What its file holds, once that has been opened.
    #[arg(skip)]
    contents: OnceLock<Contents>,
    /// Whether a time point or a layer that no option names is the first, and no mistake.
    #[arg(skip)]
    takes_first: bool,
}

#[derive(Args)]
#[group(skip)]
struct Reading {
    /// The dataset, array or label set, where the file holds several
    #[arg(long, value_name = "NAME", help_heading = READING)]
    dataset: Option<String>,

    /// The channel or layer, from 0
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = index, help_heading = READING)]
    channel: Option<u64>,

    /// The time point, from 0
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = index, help_heading = READING)]
    time: Option<u64>,

    /// The level of a pyramid, from 0 [default: the finest]
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = index, help_heading = READING)]
    scale: Option<u64>,

    /// What the array's axes mean, such as xyz or czyx
    #[arg(long, value_name = "LETTERS", help_heading = READING)]
    axes: Option<Axes>,

    /// Voxel edge lengths, in place of the file's; they may have a unit, as in 4,4,40nm
    #[arg(long, value_name = "X,Y,Z", allow_hyphen_values = true, help_heading = READING)]
    spacing: Option<VoxelSize>,

    /// The unit of length, such as nm, um or mm, where the file gives none or a wrong one
    #[arg(long, value_name = "UNIT", help_heading = READING)]
    unit: Option<Unit>,

    /// Read headerless samples, such as 512x512x256:uint16
    #[arg(long, value_name = "XxYxZ:TYPE", allow_hyphen_values = true, help_heading = READING)]
    raw: Option<RawLayout>,

    /// Read only this half-open box of voxels
    #[arg(long, value_name = "x0:x1,y0:y1,z0:z1", allow_hyphen_values = true, help_heading = READING)]
    roi: Option<Roi>,

    /// Read a 4D probability map in which this value is a whole voxel; its shares are kept to 16 bits
    #[arg(long, value_name = "FULL_SCALE", allow_negative_numbers = true, value_parser = positive, help_heading = READING)]
    fractional: Option<f64>,
}

const READING: &str = "Reading options";

/// An input whose voxels have not been read yet, unless it is a whole graph.
pub enum Opened {
    Graph(Graph),
    Volume(Box<dyn VolumeSource>),
}

impl Opened {
    pub fn info(&self) -> &VolumeInfo {
        match self {
            Self::Graph(graph) => graph.info(),
            Self::Volume(volume) => volume.info(),
        }
    }
}

/// What the user is told while an input is read.
pub enum Remark {
    Note(String),
    Warning(String),
}

type Say<'a> = &'a mut dyn FnMut(Remark);

impl Input {
    /// The input's name, for messages.
    pub fn name(&self) -> String {
        self.path.display().to_string()
    }

    /// The files that it is made of.
    pub fn files(&self) -> InputFiles {
        InputFiles::of(&self.path)
    }

    /// How it was read, which places an image under it. It must have been opened.
    pub fn label_file(&self) -> LabelFile {
        let (mut file, contents) = (LabelFile::default(), self.contents.get().cloned().unwrap_or_default());
        (file.path, file.options, file.has_image) =
            (self.path.clone(), self.reading.options(), contents.has_image);
        file.whole_size = file.options.roi.as_ref().map(|_| contents.size);
        file
    }

    /// The graph. A .mxg file is built anew only if there are `options`, or a reading option changes its voxels. Without
    /// options, a large volume gets a paged file in the cache folder.
    pub fn graph(&self, options: Option<BuildOptions>) -> Result<Graph> {
        self.checked_graph(options, |_| Ok(()))
    }

    /// Like [`graph`](Self::graph), if `check` accepts the volume's geometry before the build starts.
    pub fn checked_graph(
        &self,
        options: Option<BuildOptions>,
        check: impl FnOnce(&Geometry) -> Result<()>,
    ) -> Result<Graph> {
        let opened = self.open()?;
        with_late_warnings(|progress, say| self.build(opened, options, check, progress, say))
    }

    /// Like [`graph`](Self::graph), but whole at any size.
    pub fn whole_graph(&self, opened: Opened, options: Option<BuildOptions>) -> Result<Arc<MixtureGraph>> {
        let graph = match (options.is_none() && self.is_unchanged(&opened), opened) {
            (true, Opened::Graph(Graph::Whole(graph))) => return Ok(graph),
            (true, Opened::Graph(Graph::Paged(graph))) => {
                console::with_progress(|progress| graph.to_whole(progress))
            }
            (_, opened) => self.with_voxels(opened, |voxels, progress, _| {
                Ok(MixtureGraph::build(voxels, &options.unwrap_or_default(), progress))
            })?,
        };
        graph.map(Arc::new).with_context(|| self.name())
    }

    /// Hands the input's voxels to `consume`, whose progress is shown.
    pub fn with_voxels<T>(
        &self,
        opened: Opened,
        consume: impl FnOnce(&mut dyn VolumeSource, &Progress, Say) -> Result<T>,
    ) -> Result<T> {
        with_late_warnings(|progress, say| {
            self.read(opened, say, |voxels, say| consume(voxels, progress, say))
        })
    }

    /// Whether a copy of its file would hold the same graph.
    pub fn is_as_stored(&self, opened: &Opened) -> bool {
        self.is_unchanged(opened) && self.reading.unit.is_none()
    }

    /// Whether it is a graph already, and no reading option calls for building that anew.
    pub fn is_unchanged(&self, opened: &Opened) -> bool {
        matches!(opened, Opened::Graph(_)) && self.reading.roi.is_none() && self.reading.spacing.is_none()
    }

    /// Opens it, and shows the warnings about its file.
    pub fn open(&self) -> Result<Opened> {
        self.open_unnamed(&mut console::warn).with_context(|| self.name())
    }

    fn build(
        &self,
        opened: Opened,
        options: Option<BuildOptions>,
        check: impl FnOnce(&Geometry) -> Result<()>,
        progress: &Progress,
        say: Say,
    ) -> Result<Graph> {
        let in_memory = |voxels: &mut dyn VolumeSource| {
            let graph = MixtureGraph::build(voxels, &options.clone().unwrap_or_default(), progress);
            graph.map(Graph::from).with_context(|| self.name())
        };
        let graph = match (options.is_none() && self.is_unchanged(&opened), opened) {
            (true, Opened::Graph(graph)) => check(graph.geometry()).map(|()| graph),
            (_, opened) => self.read(opened, say, |voxels, say| {
                check(&voxels.info().geometry)?;
                if options.is_some() || !self.needs_pages(voxels.info()) {
                    return in_memory(voxels);
                }
                let cause = match self.cache_path().map(|path| self.cached(voxels, &path, progress, say)) {
                    None => "no cache folder can be written".into(),
                    Some(Err(error)) if paged::is_of_the_disk(&error) => format!("{error:#}"),
                    Some(graph) => return graph.map(Graph::from),
                };
                say(Remark::Warning(format!(
                    "{cause}, so the whole graph is built in memory; `mixgraph build` makes a file that needs less"
                )));
                // Some of the voxels may have been read already.
                let again = self.open_unnamed(&mut |_| ()).with_context(|| self.name())?;
                self.read(again, say, |voxels, _| in_memory(voxels))
            }),
        };
        graph.inspect(|graph| self.limit_cache(graph))
    }

    fn limit_cache(&self, graph: &Graph) {
        if let (Graph::Paged(graph), Some(bytes)) = (graph, self.memory.budgets().host) {
            graph.set_cache_bytes(bytes);
        }
    }

    fn read<T>(
        &self,
        opened: Opened,
        say: Say,
        consume: impl FnOnce(&mut dyn VolumeSource, Say) -> Result<T>,
    ) -> Result<T> {
        match opened {
            Opened::Volume(mut volume) => {
                let result = consume(&mut *volume, say)?;
                volume
                    .warnings()
                    .iter()
                    .for_each(|warning| say(Remark::Warning(format!("{}: {warning}", self.name()))));
                Ok(result)
            }
            Opened::Graph(graph) => {
                self.limit_cache(&graph);
                let voxels = derived::voxels(&graph, &self.reading.options());
                consume(&mut voxels.with_context(|| self.name())?, say)
            }
        }
    }

    /// Its errors leave out the input's name.
    fn open_unnamed(&self, warn: &mut dyn FnMut(String)) -> Result<Opened> {
        let options = self.reading.options();
        if let Some(name) = self.path.to_str().and_then(|path| path.strip_prefix("demo:")) {
            self.reading.refuse_file_options("a demo volume")?;
            let mut volume = demo::open(name)?;
            if options == ReadOptions::default() {
                return Ok(Opened::Volume(volume));
            }
            let build =
                |progress: &Progress| MixtureGraph::build(&mut *volume, &BuildOptions::default(), progress);
            return Ok(self.opened(console::with_progress(build)?.into()));
        }
        if self.path.is_file() && options.raw.is_none() {
            match console::with_task("opening", || Graph::open(&self.path)) {
                Err(GraphError::NotAGraph) if !has_extension(&self.path, &["mxg"]) => {}
                graph => {
                    let graph = graph?;
                    self.reading.refuse_file_options("a .mxg file")?;
                    return Ok(self.opened(graph));
                }
            }
        }
        let open = || mixgraph_formats::open_with_contents(&self.path, &options, self.takes_first);
        let (volume, contents) = console::with_task("opening", open)?;
        contents.warnings.iter().for_each(|warning| warn(format!("{}: {warning}", self.name())));
        self.contents.get_or_init(|| contents);
        Ok(Opened::Volume(volume))
    }

    /// A unit alone changes no number, so a graph takes it without being built anew.
    fn opened(&self, mut graph: Graph) -> Opened {
        if let (Some(unit), None) = (&self.reading.unit, &self.reading.spacing) {
            graph.set_unit(unit.symbol());
        }
        self.contents.get_or_init(|| Contents { size: graph.geometry().size, ..Contents::default() });
        Opened::Graph(graph)
    }
}

/// Shows the progress of `work` and its notes, and its warnings once the bar is gone.
fn with_late_warnings<T>(work: impl FnOnce(&Progress, Say) -> T) -> T {
    let mut warnings = Vec::new();
    let say = &mut |remark| match remark {
        Remark::Note(note) => console::note(note),
        Remark::Warning(warning) => warnings.push(warning),
    };
    let result = console::with_progress(|progress| work(progress, say));
    warnings.into_iter().for_each(console::warn);
    result
}

impl Reading {
    fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        (options.dataset, options.axes, options.roi) =
            (self.dataset.clone(), self.axes.clone(), self.roi.clone());
        (options.channel, options.time, options.scale) = (self.channel, self.time, self.scale);
        (options.raw, options.fractional) = (self.raw, self.fractional);
        options.unit = self.unit.clone().or_else(|| self.spacing.as_ref()?.unit.clone());
        options.spacing = self
            .spacing
            .as_ref()
            .map(|size| options.unit.as_ref().map_or(size.spacing, |unit| size.spacing_in(unit)));
        options
    }

    /// Refuses the options that choose within another program's file.
    fn refuse_file_options(&self, input: &str) -> Result<()> {
        let beyond_first = |index: Option<u64>| index.is_some_and(|index| index > 0);
        let given = [
            ("--dataset", self.dataset.is_some()),
            ("--channel", beyond_first(self.channel)),
            ("--time", beyond_first(self.time)),
            ("--scale", beyond_first(self.scale)),
            ("--axes", self.axes.is_some()),
            ("--raw", self.raw.is_some()),
            ("--fractional", self.fractional.is_some()),
        ];
        match given.iter().find(|(_, given)| *given) {
            Some((option, _)) => {
                bail!(
                    "{option} does not apply to {input}; of the reading options, --roi, --spacing and --unit do"
                )
            }
            None => Ok(()),
        }
    }
}

/// Whether `path` ends in one of these extensions, in any letter case.
pub fn has_extension(path: &Path, wanted: &[&str]) -> bool {
    path.extension()
        .is_some_and(|extension| wanted.iter().any(|wanted| extension.eq_ignore_ascii_case(wanted)))
}
