//! The segments' measures: from two sweeps over the pages, or as the file holds them.

use std::ops::Range;

use mixgraph_volume::{Progress, SegmentId};
use rayon::prelude::*;

use super::{
    PagedGraph,
    codec::numbers,
    file::{ENTRY_BYTES, Writer},
    naming,
    sweep::Sweep,
};
use crate::{
    GraphError, Measure, SegmentMeasures,
    file::{Cursor, require},
    grid,
    measures::{Sums, Surface, Survey},
};

/// The segments whose measures are stored together.
const BLOCK: usize = 4096;

impl PagedGraph {
    /// The measures of every segment, in the order of [`segments`](Self::segments). The first call reads or
    /// derives them, and they are then kept, at about 270 bytes each.
    pub fn measures(&self, progress: &Progress) -> Result<&[SegmentMeasures], GraphError> {
        if let Some(measures) = self.measures.get() {
            return Ok(measures);
        }
        let mut all = Vec::new();
        let bytes = (self.segments.len() * size_of::<SegmentMeasures>()) as u64;
        all.try_reserve_exact(self.segments.len()).map_err(|_| GraphError::OutOfMemory { bytes })?;
        match self.measure_index {
            Some(index) => self.read_blocks(index, progress, self.measures_of(), |block| {
                all.extend_from_slice(block);
                Ok::<_, GraphError>(())
            })?,
            None => self.survey(progress)?.measures(&self.segments, self.geometry(), &mut all),
        }
        Ok(self.measures.get_or_init(|| all))
    }

    /// Hands the [`measures`](Self::measures) to `visit`, a few thousand segments at a time. If the file
    /// holds them, they are never all in memory.
    pub fn for_each_measures<E: From<GraphError>>(
        &self,
        progress: &Progress,
        mut visit: impl FnMut(&[SegmentMeasures]) -> Result<(), E>,
    ) -> Result<(), E> {
        match self.measure_index.filter(|_| self.measures.get().is_none()) {
            Some(index) => self.read_blocks(index, progress, self.measures_of(), visit),
            None => visit(self.measures(progress)?),
        }
    }

    /// One measure of every segment.
    pub fn measure(&self, measure: Measure, progress: &Progress) -> Result<Vec<f64>, GraphError> {
        let mut values = Vec::with_capacity(self.segments.len());
        self.for_each_measures(progress, |block| {
            values.par_extend(block.par_iter().map(|measures| measures.get(measure)));
            Ok::<_, GraphError>(())
        })?;
        Ok(values)
    }

    /// Visits the sums and the surface of each source in turn.
    pub(crate) fn for_each_sum(
        &self,
        progress: &Progress,
        mut visit: impl FnMut(&Sums, Surface),
    ) -> Result<(), GraphError> {
        let Some(index) = self.measure_index else {
            return self.survey(progress).map(|survey| survey.for_each(visit));
        };
        self.read_blocks(
            index,
            progress,
            |_, sums, surface| (sums, surface),
            |block| {
                block.iter().for_each(|(sums, surface)| visit(sums, *surface));
                Ok(())
            },
        )
    }

    fn measures_of(&self) -> impl Fn(SegmentId, Sums, Surface) -> SegmentMeasures {
        |id, sums, surface| SegmentMeasures::new(id, (&sums, surface), self.geometry())
    }

    /// Whether the file holds the measures.
    pub fn has_measures(&self) -> bool {
        self.measure_index.is_some()
    }

    fn survey(&self, progress: &Progress) -> Result<Survey, GraphError> {
        progress.begin("measuring", 2 * grid::count(self.pyramid.grid(0)) as u64);
        Survey::of(&Sweep(self, progress), self.geometry(), self.segments.len())
    }

    fn read_blocks<T: Send, E: From<GraphError>>(
        &self,
        index: u64,
        progress: &Progress,
        convert: impl Fn(SegmentId, Sums, Surface) -> T + Sync,
        mut visit: impl FnMut(&[T]) -> Result<(), E>,
    ) -> Result<(), E> {
        let blocks = blocks(index, self.pyramid.block_count(), self.segments.len());
        progress.begin("reading the measures", blocks.len() as u64);
        for batch in blocks.chunks(self.parallel_reads().unwrap_or(2 * rayon::current_num_threads())) {
            self.blocks.fetch_ahead(batch.iter().map(|block| block.2))?;
            let read = |(sources, number, entry): &(Range<usize>, u64, u64)| {
                let ids = &self.segments[sources.clone()];
                naming(format_args!("the measures of segments {} to {}", ids[0], ids[ids.len() - 1]), || {
                    self.decode_measures(sources.clone(), &self.blocks.block_of(*number, *entry)?, &convert)
                })
            };
            batch
                .par_iter()
                .map(read)
                .collect::<Result<Vec<_>, _>>()?
                .iter()
                .try_for_each(|block| visit(block))?;
            progress.advance(batch.len() as u64).map_err(GraphError::from)?;
        }
        Ok(())
    }

    fn decode_measures<T>(
        &self,
        sources: Range<usize>,
        bytes: &[u8],
        convert: impl Fn(SegmentId, Sums, Surface) -> T,
    ) -> Result<Vec<T>, GraphError> {
        let (mut cursor, mut block) =
            (Cursor::new(bytes, "they are cut short"), Vec::with_capacity(sources.len()));
        for &id in &self.segments[sources] {
            let sums = numbers::take_sums(&mut cursor, self.geometry().size)?;
            let [area, length] = cursor.f64s()?;
            require(
                [area, length].iter().all(|value| value.is_finite() && *value >= 0.0),
                "an area or a length is impossible",
            )?;
            block.push(convert(id, sums, Surface { area, length }));
        }
        cursor.finish().map(|()| block)
    }
}

/// The sources of each block, with its number and the offset of its entry.
fn blocks(index: u64, first_number: u64, segments: usize) -> Vec<(Range<usize>, u64, u64)> {
    let block = |(block, start): (u64, usize)| {
        (
            start..segments.min(start + BLOCK),
            first_number + block,
            index.saturating_add(block * ENTRY_BYTES as u64),
        )
    };
    (0..).zip((0..segments).step_by(BLOCK)).map(block).collect()
}

/// Appends the measures of `segments` segments, and returns the offset of their index.
pub(super) fn write(
    writer: &mut Writer,
    first_number: u64,
    segments: usize,
    survey: &mut dyn Iterator<Item = Result<(Sums, Surface), GraphError>>,
) -> Result<u64, GraphError> {
    let (index, blocks) = (writer.end, blocks(writer.end, first_number, segments));
    writer.end += (blocks.len() * ENTRY_BYTES) as u64;
    for (sources, number, entry) in blocks {
        let mut bytes = Vec::new();
        for surveyed in survey.take(sources.len()) {
            let (sums, Surface { area, length }) = surveyed?;
            numbers::put_sums(&mut bytes, &sums);
            bytes.extend([area, length].into_iter().flat_map(f64::to_le_bytes));
        }
        writer.append_for(entry, &[(number, bytes)])?;
    }
    Ok(index)
}
