//! The INPUT argument and the reading options that all commands share.

pub mod background;
mod derived;
mod held;
mod opening;
mod paged;
mod reading;
mod stamp;

use std::{
    borrow::Cow,
    path::{Path, PathBuf},
    sync::{Arc, OnceLock},
};

use anyhow::{Context, Result};
use clap::{Args, ValueHint};
use mixgraph_formats::{Contents, ForeignArray};
use mixgraph_graph::{BuildOptions, Graph, MixtureGraph};
use mixgraph_image::LabelFile;
use mixgraph_remote::Version;
use mixgraph_volume::{Geometry, Progress, VolumeInfo, VolumeSource, address::without_secrets};

use self::reading::Reading;
pub use self::{held::Origin, paged::parts_stay};
use crate::{
    console::{self, Remark},
    input_files::InputFiles,
    memory::Memory,
};

/// A volume, and how to read it.
#[derive(Args, Default)]
pub struct Input {
    /// A .mxg file or a label volume, by its path or its address, or the synthetic demo:neurons, demo:fibres, demo:cells or demo:atlas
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
    /// What holds the voxels, if no file does.
    #[arg(skip)]
    array: Option<Arc<dyn ForeignArray>>,
    /// Set once it has turned out to be a graph.
    #[arg(skip)]
    is_graph: OnceLock<()>,
    /// That of a .mxg file on a server.
    #[arg(skip)]
    remote_version: OnceLock<Version>,
    /// Room for its graph, if it is asked more than once.
    #[arg(skip)]
    kept: Option<OnceLock<Graph>>,
    /// Whether the user has had the warnings about its file already.
    #[arg(skip)]
    is_told: bool,
}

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

type Say<'a> = &'a mut dyn FnMut(Remark);

impl Input {
    /// The input's name, for messages.
    pub fn name(&self) -> String {
        self.shown_path().display().to_string()
    }

    fn shown_path(&self) -> Cow<'_, Path> {
        without_secrets(&self.path)
    }

    /// The files that it is made of.
    pub fn files(&self) -> InputFiles {
        InputFiles::of(if self.array.is_some() { Path::new("") } else { &self.path })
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
        match self.kept().filter(|_| options.is_none()) {
            Some(graph) => check(graph.geometry()).map(|()| graph.clone()),
            None => self.graph_of(self.open()?, options, check),
        }
    }

    fn graph_of(
        &self,
        opened: Opened,
        options: Option<BuildOptions>,
        check: impl FnOnce(&Geometry) -> Result<()>,
    ) -> Result<Graph> {
        let room = self.kept.as_ref().filter(|_| options.is_none());
        let graph = with_late_warnings(|progress, say| self.build(opened, options, check, progress, say))?;
        Ok(room.map_or(&graph, |room| room.get_or_init(|| graph.clone())).clone())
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

    /// Whether it has been opened, and has turned out to be a graph that a build would only copy.
    pub fn is_stored_graph(&self) -> bool {
        self.is_graph.get().is_some() && self.keeps_its_voxels()
    }

    /// Whether it is a graph already, and no reading option calls for building that anew.
    pub fn is_unchanged(&self, opened: &Opened) -> bool {
        matches!(opened, Opened::Graph(_)) && self.keeps_its_voxels()
    }

    fn keeps_its_voxels(&self) -> bool {
        self.reading.roi.is_none() && self.reading.spacing.is_none()
    }

    /// Opens it, and shows the warnings about its file.
    pub fn open(&self) -> Result<Opened> {
        let is_told = self.is_told || self.contents.get().is_some();
        let opened = with_late_warnings(|progress, say| {
            self.open_unnamed(progress, &mut |warning| {
                if !is_told {
                    say(Remark::Warning(warning));
                }
            })
        });
        opened.with_context(|| self.name())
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
                let again = self.open_unnamed(progress, &mut |_| ()).with_context(|| self.name())?;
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
