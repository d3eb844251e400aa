//! What can go wrong with an image.

use std::{
    fmt,
    path::{Path, PathBuf},
};

use mixgraph_graph::GraphError;
use mixgraph_volume::Cancelled;

/// Why an image cannot be opened or read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ImageError {
    /// Its file is at fault, or does not suit the labels.
    #[error("the image {}: {cause}", path.display())]
    File {
        /// The image's file, folder or address.
        path: PathBuf,
        /// What is wrong.
        cause: String,
    },
    /// The labels could not be read.
    #[error(transparent)]
    Labels(#[from] GraphError),
    /// The caller stopped the work.
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

impl ImageError {
    pub(crate) fn file(path: &Path, cause: impl fmt::Display) -> Self {
        Self::File { path: path.into(), cause: cause.to_string() }
    }
}
