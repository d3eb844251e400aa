//! A scene's tables, which are read before the volume so that a mistake costs no build.

use std::{path::PathBuf, sync::Arc};

use mixgraph_formats::table::{Table, TableOptions};
use mixgraph_volume::SegmentId;

use crate::{Catalog, SceneError};

/// A table to read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TableSource {
    /// Its file. A scene file stores it relative to itself.
    pub path: PathBuf,
    /// How to read it.
    pub options: TableOptions,
    /// Added to each of its ids.
    pub id_offset: i64,
}

impl TableSource {
    /// The table at `path`, read as its content suggests.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), options: TableOptions::default(), id_offset: 0 }
    }

    /// The segment that an id in the table stands for.
    pub(crate) fn id(&self, listed: SegmentId) -> SegmentId {
        SegmentId(listed.0.saturating_add(self.id_offset.into()))
    }
}

/// Tables that have been read, and not yet joined to a graph's segments.
#[derive(Clone, Debug)]
pub struct Tables(pub(crate) Arc<[(Table, TableSource)]>);

impl Tables {
    /// Reads each of `sources`.
    pub fn read(sources: &[TableSource]) -> Result<Self, SceneError> {
        let read = |source: &TableSource| match Table::read(&source.path, &source.options) {
            Ok(table) => Ok((table, source.clone())),
            Err(cause) => Err(SceneError::file(&source.path, cause)),
        };
        sources.iter().map(read).collect::<Result<_, _>>().map(Self)
    }

    /// Refuses tables that give no hierarchy.
    pub fn check_hierarchy(&self) -> Result<(), SceneError> {
        Catalog::of_segments(&[], &[], self).hierarchy().map(drop)
    }
}
