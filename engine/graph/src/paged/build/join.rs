//! Writes the parts into one file, with what the tree has found: the coarser counts, the list of segments and
//! the measures.

use std::path::Path;

use mixgraph_volume::{Progress, output};

use super::{
    BuildPlan,
    tree::{IDS, Step},
};
use crate::{
    GraphError,
    file::{Cursor, tables},
    paged::{
        codec::numbers,
        file::{self, Head, Writer},
        measures,
    },
};

impl BuildPlan {
    /// Does all tasks of the join afresh, and then [writes](Self::write) the file.
    pub fn join(&self, path: &Path, progress: &Progress) -> Result<(), GraphError> {
        output::check(path)?;
        self.run_stages(false, progress)?;
        self.write(path, progress)
    }

    /// Writes the file from the finished parts and [tasks](Self::join_task), and leaves those in the folder.
    /// An earlier file at `path` is replaced in one step, and stays intact on failure.
    pub fn write(&self, path: &Path, progress: &Progress) -> Result<(), GraphError> {
        output::replace_with(path, |file| {
            let first_after_pages = self.pyramid.block_count();
            let (mut writer, [info, names]) =
                (Writer::new(file, first_after_pages), tables::encode_description(&self.info)?);
            writer.append(&[(file::INFO, info), (file::NAMES, names)])?;
            progress.begin("joining", self.part_count());
            for part in 0..self.part_count() {
                writer.append(&self.read_part(part)?)?;
                progress.advance(1)?;
            }
            for node in (self.leaf_level()..=self.pyramid.root()).flat_map(|level| self.nodes(level)) {
                writer.append(&self.read(Step::Sums, node, |bundle| bundle.blocks_below(IDS))?)?;
                progress.advance(0)?;
            }
            let ids = self.block(Step::Sums, self.root(), IDS)?;
            let segments = numbers::take(&mut Cursor::new(&ids, "it is cut short"))?;
            writer.append(&[(file::SEGMENTS, ids)])?;

            let measures = match self.has_measures {
                true => self.with_survey(|survey| {
                    measures::write(&mut writer, first_after_pages, segments, survey)
                })?,
                false => 0,
            };
            let head = Head { page_edge: 1 << self.pyramid.page_bits, length: writer.end, measures };
            Ok(writer.write_at(0, &head.to_bytes())?)
        })
    }
}
