//! An open volume, which never changes.

use std::{
    path::PathBuf,
    sync::{Arc, OnceLock},
};

use anyhow::{Context, Result};
use glam::DVec3;
use mixgraph_formats::Steps;
use mixgraph_graph::{Graph, NormalOptions};
use mixgraph_image::LabelFile;
use mixgraph_render::Budgets;
use mixgraph_volume::{Geometry, Progress, address::without_secrets};

/// Where a volume comes from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Source {
    /// A file, a folder, an address, or a name such as `demo:cells`.
    pub path: PathBuf,
    /// Reading options as on the command line, such as `--dataset labels`.
    pub options: String,
}

impl Source {
    pub(crate) fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), options: String::new() }
    }

    /// The same with another value for an option such as `time`.
    pub(crate) fn with_option(&self, name: &str, value: u64) -> Self {
        let spaced = format!(" {}", self.options);
        let is_other =
            |option: &&str| option.split([' ', '=']).next() != Some(name) && !option.trim().is_empty();
        let others = spaced.split(" --").filter(is_other).map(|option| format!("--{} ", option.trim()));
        Self { path: self.path.clone(), options: others.chain([format!("--{name}={value}")]).collect() }
    }

    pub(crate) fn name(&self) -> String {
        let path = without_secrets(&self.path);
        path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
    }
}

/// Reads or builds the graph of a source, on a thread of its own.
pub type Opener = fn(&Source, Budgets, &Progress) -> Result<Opened>;

/// A graph, and what the user should be told about it.
pub struct Opened {
    /// The graph.
    pub graph: Graph,
    /// What was done.
    pub notes: Vec<String>,
    /// What may not be as the user expects.
    pub warnings: Vec<String>,
    /// How it was read.
    pub file: LabelFile,
    /// The time points and the layers of that file.
    pub steps: [Steps; 2],
}

impl Opened {
    /// With nothing to tell.
    pub fn new(graph: impl Into<Graph>) -> Self {
        Self {
            graph: graph.into(),
            notes: Vec::new(),
            warnings: Vec::new(),
            file: LabelFile::default(),
            steps: Default::default(),
        }
    }
}

pub struct Volume {
    pub source: Source,
    pub graph: Graph,
    pub file: LabelFile,
    /// The time points and the layers of that file.
    pub steps: [Steps; 2],
    /// The graph again, with normals that its file did not have.
    with_normals: OnceLock<Graph>,
}

impl Volume {
    pub fn new(source: Source, Opened { graph, file, steps, .. }: Opened) -> Arc<Self> {
        Arc::new(Self { source, graph, file, steps, with_normals: OnceLock::new() })
    }

    pub fn geometry(&self) -> &Geometry {
        self.graph.geometry()
    }

    /// The graph to put on a device.
    pub fn drawable(&self, needs_normals: bool, progress: &Progress) -> Result<&Graph> {
        let mut graph = match (&self.graph, self.with_normals.get()) {
            _ if !needs_normals => return Ok(&self.graph),
            (_, Some(graph)) => return Ok(graph),
            (Graph::Whole(graph), _) if graph.normals().is_some() => return Ok(&self.graph),
            (Graph::Whole(graph), _) => (**graph).clone(),
            (Graph::Paged(graph), _) => {
                graph.to_whole(progress).context("shading by normals needs the whole graph in memory")?
            }
        };
        graph.build_normals(&NormalOptions::default(), progress)?;
        Ok(self.with_normals.get_or_init(|| graph.into()))
    }

    pub fn world(&self, voxel: DVec3) -> DVec3 {
        self.geometry().world_from_voxel().transform_point3(voxel)
    }

    pub fn centre(&self) -> DVec3 {
        self.world(self.geometry().extent() / 2.0)
    }

    pub fn diagonal(&self) -> f64 {
        (self.geometry().extent() * self.geometry().spacing).length()
    }
}
