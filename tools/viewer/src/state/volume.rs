//! An open volume, which never changes.

use std::{
    path::PathBuf,
    sync::{Arc, OnceLock},
};

use anyhow::Result;
use glam::DVec3;
use mixgraph_graph::{MixtureGraph, NormalOptions, SegmentMeasures};
use mixgraph_volume::{Geometry, Progress};

/// Where a volume comes from.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Source {
    /// A file, a folder, or a name such as `demo:cells`.
    pub path: PathBuf,
    /// Reading options as on the command line, such as `--dataset labels`.
    pub options: String,
}

impl Source {
    pub(crate) fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), options: String::new() }
    }

    pub(crate) fn name(&self) -> String {
        self.path.file_name().unwrap_or(self.path.as_os_str()).to_string_lossy().into_owned()
    }
}

/// Reads or builds the graph of a source, on a thread of its own. It also returns what the user should be told.
pub type Opener = fn(&Source, &Progress) -> Result<(MixtureGraph, Vec<String>)>;

pub struct Volume {
    pub source: Source,
    pub graph: MixtureGraph,
    is_measured: OnceLock<()>,
    /// The graph again, with normals that its file did not have.
    with_normals: OnceLock<MixtureGraph>,
}

impl Volume {
    pub fn new(source: Source, graph: MixtureGraph) -> Arc<Self> {
        Arc::new(Self { source, graph, is_measured: OnceLock::new(), with_normals: OnceLock::new() })
    }

    pub fn geometry(&self) -> &Geometry {
        self.graph.geometry()
    }

    /// Takes long on a large volume, so the first picture does not wait for it.
    pub fn measure(&self) {
        self.graph.measures();
        self.is_measured.get_or_init(|| ());
    }

    /// The measures, once they are there.
    pub fn measures(&self) -> Option<&[SegmentMeasures]> {
        self.is_measured.get().map(|()| self.graph.measures())
    }

    /// The graph to put on a device.
    pub fn drawable(&self, needs_normals: bool, progress: &Progress) -> Result<&MixtureGraph> {
        if !needs_normals || self.graph.normals().is_some() {
            return Ok(&self.graph);
        }
        if let Some(graph) = self.with_normals.get() {
            return Ok(graph);
        }
        let mut graph = self.graph.clone();
        graph.build_normals(&NormalOptions::default(), progress)?;
        Ok(self.with_normals.get_or_init(|| graph))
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
