//! A scene's groups of segments.

use std::collections::HashSet;

use mixgraph_formats::table::read_merge;
use mixgraph_graph::{Groups, Regrouping};
use mixgraph_volume::{Merge, SegmentId};

use crate::{SceneError, TableSource};

/// Which segments count as one. Tables and rules then treat each group as a segment with the group's id.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Merging {
    /// A table with the columns `id` and `group`. Its offset is added to the ids, and not to the groups.
    pub table: Option<TableSource>,
    /// Joins and splits, which are applied in order after the table.
    pub changes: Vec<Regrouping>,
}

/// The table of a [`Merging`], read.
#[derive(Clone, Debug, Default)]
pub struct MergeTable {
    /// Its rows.
    pub merge: Merge,
    /// What the user should be told.
    pub warnings: Vec<String>,
    name: String,
}

impl MergeTable {
    /// Without a source, it is empty.
    pub fn read(source: Option<&TableSource>) -> Result<Self, SceneError> {
        let Some(source) = source else { return Ok(Self::default()) };
        let (mut merge, warnings) = read_merge(&source.path, &source.options)
            .map_err(|cause| SceneError::file(&source.path, cause))?;
        if source.id_offset != 0 {
            let pairs = merge.pairs().iter().map(|&(id, group)| (source.id(id), group));
            merge = Merge::new(pairs.collect()).with_names(merge.names().to_vec());
        }
        let name = source.path.display().to_string();
        Ok(Self {
            merge,
            warnings: warnings.iter().map(|warning| format!("{name}: {warning}")).collect(),
            name,
        })
    }

    /// The groups of a graph's `segments` after `changes`.
    pub fn groups(&self, segments: &[SegmentId], changes: &[Regrouping]) -> Groups {
        Groups::new(segments, &self.merge, changes)
    }

    /// Its warnings, and one more if it seems not to suit a volume with these `segments`.
    pub fn warnings_for(&self, segments: &[SegmentId]) -> Vec<String> {
        let (mut unlisted, mut groups, mut pairs) = (HashSet::new(), Vec::new(), self.merge.pairs());
        if pairs.is_empty() {
            return self.warnings.clone();
        }
        for &id in segments {
            while pairs.first().is_some_and(|pair| pair.0 < id) {
                pairs = &pairs[1..];
            }
            match pairs.first().filter(|pair| pair.0 == id) {
                Some(&(_, group)) => groups.push(group),
                None => _ = unlisted.insert(id),
            }
        }
        let joined = groups.iter().filter(|group| group.0 != 0 && unlisted.contains(group)).min();
        let warning = match joined {
            _ if groups.is_empty() => Some("none of its ids is in the volume".into()),
            Some(id) => Some(format!(
                "a segment that it does not list is part of the group that has its id, such as {id}"
            )),
            None => None,
        };
        self.warnings
            .iter()
            .cloned()
            .chain(warning.map(|warning: String| format!("{}: {warning}", self.name)))
            .collect()
    }
}
