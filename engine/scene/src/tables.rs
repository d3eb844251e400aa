//! A scene's tables, which are read before the volume so that a mistake costs no build.

use std::{path::PathBuf, sync::Arc};

use mixgraph_formats::table::{Branch, Table, TableOptions};
use mixgraph_volume::{SegmentId, SegmentLabel};

use crate::{Hierarchy, SceneError};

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
        self.hierarchy(&[], &[]).ok_or_else(Hierarchy::missing)?.map(drop)
    }

    /// The hierarchy of the last table that has one, over the ascending `ids`. Its regions take their names
    /// and colours from the volume's `labels`, and then from each table.
    pub(crate) fn hierarchy(
        &self,
        ids: &[SegmentId],
        labels: &[SegmentLabel],
    ) -> Option<Result<Hierarchy, SceneError>> {
        let (branches, source) =
            self.0.iter().rev().find_map(|(table, source)| Some((table.branches.as_ref()?, source)))?;
        let offset = |branch: &Branch| Branch { id: source.id(branch.id), ..branch.clone() };
        let mut hierarchy = match branches {
            Ok(branches) => Hierarchy::new(branches.iter().map(offset), ids),
            Err(cause) => return Some(Err(SceneError::file(&source.path, cause))),
        };
        labels.iter().for_each(|label| hierarchy.describe(label.id, &label.name, label.color));
        for (table, source) in &*self.0 {
            table.rows.iter().for_each(|row| hierarchy.describe(source.id(row.id), &row.name, row.color));
        }
        Some(Ok(hierarchy))
    }
}
