//! Why a graph could not be built, opened or saved.

use mixgraph_volume::{Cancelled, ReadError};

use crate::RegionError;

/// The message names the cause; callers add the file's name.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum GraphError {
    /// The volume could not be read.
    #[error(transparent)]
    Read(#[from] ReadError),
    /// The operating system refused.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The caller stopped the work.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    /// An option is out of range, or a source broke its contract.
    #[error("{0}")]
    Invalid(String),
    /// The volume is beyond a limit on its size, segments or nodes.
    #[error("the volume exceeds the limit of {limit} {what}")]
    Limit {
        /// What is counted.
        what: &'static str,
        /// How many are allowed.
        limit: u64,
    },
    /// The memory for a level or the nodes was refused.
    #[error("not enough memory for {bytes} bytes of the graph")]
    OutOfMemory {
        /// The size of the request.
        bytes: u64,
    },
    /// The file does not start as a graph file does.
    #[error("not a .mxg file")]
    NotAGraph,
    /// The file is cut short, fails a checksum, or has impossible content.
    #[error("damaged .mxg file: {0}")]
    Damaged(String),
    /// The file was written by a later release.
    #[error("this .mxg file uses {0}, which this release cannot read: upgrade mixgraph")]
    TooNew(String),
    /// A region holds no voxel.
    #[error(transparent)]
    Region(#[from] RegionError),
}

impl GraphError {
    /// Turns an invalid value into damage, for a value that came from a file and not from the caller.
    pub(crate) fn into_damage(self) -> Self {
        match self {
            Self::Invalid(cause) => Self::Damaged(cause),
            other => other,
        }
    }
}
