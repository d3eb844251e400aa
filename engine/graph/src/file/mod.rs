//! The `.mxg` file, as `docs/internals/format.md` specifies it.

mod bricks;
mod bytes;
mod container;
mod records;
pub(crate) mod tables;

use std::path::Path;

use mixgraph_volume::output;
use rayon::prelude::*;

use self::container::{NORMALS, Section, Sections};
pub(crate) use self::{bytes::Cursor, container::MAGIC};
use crate::{GraphError, MixtureGraph, machine};

pub(crate) fn damaged(cause: impl Into<String>) -> GraphError {
    GraphError::Damaged(cause.into())
}

/// Refuses a file for `cause` unless `condition` holds.
pub(crate) fn require(condition: bool, cause: &str) -> Result<(), GraphError> {
    if condition { Ok(()) } else { Err(damaged(cause)) }
}

impl MixtureGraph {
    /// Decodes a file of version 1.
    pub(crate) fn decode_file(bytes: &[u8]) -> Result<Self, GraphError> {
        let all = container::split(bytes)?;
        let mut graphs =
            all.split(|section| section.tag == NORMALS).map(|part| Self::decode(Sections::new(part)));
        let mut graph = graphs.next().expect("a split has a first part")?;
        let normals = graphs.next().transpose()?;
        require(graphs.next().is_none(), "it has several graphs of normals")?;
        graph.set_normals(normals).map_err(|error| damaged(error.to_string()))?;
        Ok(graph)
    }

    /// Writes a `.mxg` file of version 1. An earlier file at `path` is replaced in one step, and stays intact
    /// on failure.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), GraphError> {
        let pieces = self.encode()?;
        Ok(output::replace(path.as_ref(), |file| pieces.iter().try_for_each(|piece| file.write_all(piece)))?)
    }

    /// The content of the file that [`save`](Self::save) writes.
    pub fn to_bytes(&self) -> Result<Vec<u8>, GraphError> {
        Ok(self.encode()?.concat())
    }

    fn encode(&self) -> Result<Vec<Vec<u8>>, GraphError> {
        let mut pieces = vec![container::header()];
        self.encode_sections(&mut pieces)?;
        if let Some(normals) = self.normals() {
            pieces.push(container::Sealer::default().seal(NORMALS, &[])?);
            normals.encode_sections(&mut pieces)?;
        }
        pieces.push(container::trailer()?);
        Ok(pieces)
    }

    fn encode_sections(&self, pieces: &mut Vec<Vec<u8>>) -> Result<(), GraphError> {
        pieces.extend(tables::encode(self)?);
        let (nodes, levels) = rayon::join(
            || records::encode(&self.nodes),
            || self.levels.par_iter().map(bricks::encode).collect::<Result<Vec<_>, _>>(),
        );
        pieces.extend(nodes?.into_iter().chain(levels?.into_iter().flatten()));
        Ok(())
    }

    fn decode(mut sections: Sections) -> Result<Self, GraphError> {
        let (mut graph, plan) = tables::decode(&mut sections)?;
        let node_sections = sections.take(records::TAG, records::section_count(&plan.stages))?;
        let level_sections =
            plan.levels.iter().map(|level| sections.take(bricks::TAG, bricks::section_count(level)));
        let level_sections: Vec<&[Section]> = level_sections.collect::<Result<_, _>>()?;
        sections.finish()?;
        // A small file can describe a huge level. One clear refusal is better than running out somewhere in the middle.
        let level_bytes = plan
            .levels
            .iter()
            .zip(&level_sections)
            .map(|(level, sections)| bricks::working_bytes(level, sections));
        machine::check_available(level_bytes.sum())?;

        let sources = graph.segments.len() as u32;
        let node_count = sources + plan.stages.iter().map(|&(count, _)| count).sum::<u32>();
        let voxel_nodes = if graph.info.fractional { node_count } else { sources };
        let decode_level = |(index, (level, sections))| {
            bricks::decode(level, sections, if index == 0 { voxel_nodes } else { node_count }, index == 0)
        };
        let (nodes, levels) = rayon::join(
            || records::decode(&mut graph, &plan.stages, node_sections),
            || {
                plan.levels
                    .par_iter()
                    .zip(level_sections)
                    .enumerate()
                    .map(decode_level)
                    .collect::<Result<_, _>>()
            },
        );
        nodes?;
        graph.levels = levels?;
        Ok(graph)
    }
}
