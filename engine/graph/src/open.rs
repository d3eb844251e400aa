//! Opens a `.mxg` file of either version: 1 holds a whole graph, and 2 holds pages.

use std::{fs::File, io::Read, path::Path, sync::Arc};

use mixgraph_volume::{Progress, Ranges};

use crate::{GraphError, MixtureGraph, PagedGraph, Segmentation, file::MAGIC, machine, paged};

/// The magic and the version.
const VERSION_END: u64 = MAGIC.len() as u64 + 4;

/// A graph of either form. Clones share it.
#[derive(Clone, Debug)]
pub enum Graph {
    /// All of it is in memory.
    Whole(Arc<MixtureGraph>),
    /// Its pages are read as they are needed.
    Paged(Arc<PagedGraph>),
}

impl Graph {
    /// Opens a `.mxg` file in the form that it has.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, GraphError> {
        match version_of(path.as_ref())? {
            paged::VERSION => PagedGraph::open(path).map(Self::from),
            _ => MixtureGraph::open(path).map(Self::from),
        }
    }

    /// Like [`open`](Self::open), for a file on a server. A whole graph is downloaded, and a paged one is
    /// read as its pages are needed.
    #[doc(hidden)]
    pub fn read(file: Arc<dyn Ranges>) -> Result<Self, GraphError> {
        let mut bytes = vec![0; file.length()?.min(VERSION_END) as usize];
        file.read_at(0, &mut bytes)?;
        match version(&bytes) {
            paged::VERSION => return PagedGraph::read(file).map(Self::from),
            0 => {}
            _ => {
                machine::check_available(file.length()?.saturating_mul(3))?;
                bytes.resize(file.length()? as usize, 0);
                file.read_at(0, &mut bytes)?;
            }
        }
        MixtureGraph::from_bytes(&bytes).map(Self::from)
    }

    /// Sets the name of the unit of length. No number is converted.
    ///
    /// # Panics
    /// If it has been cloned.
    #[doc(hidden)]
    pub fn set_unit(&mut self, unit: &str) {
        let info = match self {
            Self::Whole(graph) => Arc::get_mut(graph).map(|graph| &mut graph.info),
            Self::Paged(graph) => Arc::get_mut(graph).map(|graph| &mut graph.info),
        };
        info.expect("the graph is not shared yet").geometry.unit = unit.into();
    }
}

impl From<MixtureGraph> for Graph {
    fn from(graph: MixtureGraph) -> Self {
        Self::Whole(Arc::new(graph))
    }
}

impl From<PagedGraph> for Graph {
    fn from(graph: PagedGraph) -> Self {
        Self::Paged(Arc::new(graph))
    }
}

impl std::ops::Deref for Graph {
    type Target = dyn Segmentation;

    fn deref(&self) -> &Self::Target {
        match self {
            Self::Whole(graph) => &**graph,
            Self::Paged(graph) => &**graph,
        }
    }
}

impl MixtureGraph {
    /// Reads a `.mxg` file. Every id, index and offset of the result is in range, so a device may read it unchecked.
    ///
    /// A paged file is [made whole](PagedGraph::to_whole), if that fits in memory.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, GraphError> {
        if version_of(path.as_ref())? == paged::VERSION {
            return PagedGraph::open(path)?.to_whole(&Progress::default());
        }
        let (mut file, mut bytes) = (File::open(path)?, Vec::new());
        (&mut file).take(MAGIC.len() as u64).read_to_end(&mut bytes)?;
        if bytes == MAGIC {
            file.read_to_end(&mut bytes)?;
        }
        Self::from_bytes(&bytes)
    }

    /// Like [`open`](Self::open), for a file's content.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, GraphError> {
        if version(bytes) == paged::VERSION {
            return PagedGraph::from_bytes(bytes.to_vec())?.to_whole(&Progress::default());
        }
        Self::decode_file(bytes)
    }
}

/// The version that a file's first bytes give, or 0 if it has none.
fn version(bytes: &[u8]) -> u32 {
    bytes.strip_prefix(&MAGIC).and_then(<[u8]>::first_chunk).map_or(0, |&version| u32::from_le_bytes(version))
}

/// The [`version`] of the file at `path`. A pipe gives 0, since its first bytes could not be read a second
/// time.
fn version_of(path: &Path) -> Result<u32, GraphError> {
    let mut bytes = Vec::new();
    if path.is_file() {
        File::open(path)?.take(VERSION_END).read_to_end(&mut bytes)?;
    }
    Ok(version(&bytes))
}
