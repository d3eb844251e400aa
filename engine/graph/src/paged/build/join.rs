//! Joins the parts into one file, and adds what spans them: the coarser counts, the list of segments and the measures.

use std::path::Path;

use mixgraph_volume::{Progress, SegmentId, output};
use rayon::prelude::*;

use super::BuildPlan;
use crate::{
    GraphError,
    file::tables,
    grid,
    paged::{
        COUNT_LEVEL, PageKey, PagedGraph, codec,
        codec::numbers,
        counts::Counts,
        file::{self, Blocks, FIRST_PAGE, Head, Writer},
    },
};

/// How many pages of the second level of counts are summed at a time. Each level above takes a quarter as many, since its
/// pages are larger.
const BATCH: usize = 64;

impl BuildPlan {
    /// Writes the file from the finished parts, which stay. An earlier file at `path` is replaced in one step, and stays intact
    /// on failure.
    pub fn join(&self, path: &Path, progress: &Progress) -> Result<(), GraphError> {
        output::replace_with(path, |file| {
            let mut writer =
                Writer::new(file.try_clone()?, FIRST_PAGE + self.pyramid.stored_before(u32::MAX));
            for (number, bytes) in
                [file::INFO, file::NAMES].into_iter().zip(tables::encode_description(&self.info)?)
            {
                writer.append(number, &bytes)?;
            }
            progress.begin("joining", self.part_count());
            for part in 0..self.part_count() {
                self.read_part(part)?.iter().try_for_each(|(number, bytes)| writer.append(*number, bytes))?;
                progress.advance(1)?;
            }
            let (segments, mut bytes) = (self.sum_levels(&mut writer, progress)?, Vec::new());
            numbers::put_ids(&mut bytes, &segments);
            writer.append(file::SEGMENTS, &bytes)?;

            let mut measures = 0;
            if self.has_measures {
                let blocks = Blocks::new(writer.file.clone(), writer.end);
                measures = PagedGraph::new(self.info.clone(), segments, self.pyramid, blocks, None)
                    .write_measures(&mut writer, progress)?;
            }
            let head = Head { page_edge: 1 << self.pyramid.page_bits, length: writer.end, measures };
            Ok(writer.write_at(0, &head.to_bytes())?)
        })
    }

    /// Appends each coarser level from the one below, and returns the ids of the last.
    fn sum_levels(&self, writer: &mut Writer, progress: &Progress) -> Result<Vec<SegmentId>, GraphError> {
        let (pyramid, root) = (self.pyramid, self.pyramid.root());
        let read = |blocks: &Blocks, key: PageKey| blocks.block(FIRST_PAGE + pyramid.number(key));
        progress.begin("counting", pyramid.stored_before(u32::MAX) - pyramid.stored_before(COUNT_LEVEL + 1));
        for level in COUNT_LEVEL + 1..=root {
            let (blocks, grid) = (Blocks::new(writer.file.clone(), writer.end), pyramid.grid(level));
            let sum = |index: usize| {
                let key = PageKey::new(level, grid::position(grid, index));
                let halve = |(octant, child): ([u32; 3], PageKey)| {
                    Ok((
                        octant,
                        codec::counts::decode(pyramid.cells(child), &read(&blocks, child)?)?.coarser(),
                    ))
                };
                let octants: Result<Vec<_>, GraphError> =
                    pyramid.children(key).collect::<Vec<_>>().into_par_iter().map(halve).collect();
                let counts = Counts::of_octants(&pyramid, key, &octants?)?;
                Ok((key, codec::counts::encode(&counts)))
            };
            let batch = (BATCH >> (2 * (level - COUNT_LEVEL - 1)).min(8)).max(2);
            for first in (0..grid::count(grid)).step_by(batch) {
                let indices = first..grid::count(grid).min(first + batch);
                for (key, bytes) in
                    indices.into_par_iter().map(sum).collect::<Result<Vec<_>, GraphError>>()?
                {
                    writer.append(FIRST_PAGE + pyramid.number(key), &bytes)?;
                    progress.advance(1)?;
                }
            }
        }
        let bytes = read(&Blocks::new(writer.file.clone(), writer.end), PageKey::new(root, [0; 3]))?;
        numbers::take_ids(&mut crate::file::Cursor::new(&bytes, "it is cut short"), u64::MAX)
    }
}
