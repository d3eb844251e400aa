//! The segments' measures: from two sweeps over the pages, or as the file holds them.

use std::ops::Range;

use mixgraph_volume::{Progress, SegmentId};
use rayon::prelude::*;

use super::{
    Page, PageKey, PagedGraph,
    codec::numbers,
    file::{ENTRY_BYTES, FIRST_PAGE, Writer},
    naming,
};
use crate::{
    GraphError, Measure, NodeId, SegmentMeasures,
    file::{Cursor, damaged, require},
    grid,
    measures::{Sums, Surface, Survey, TILE_LEVEL, Tiled},
    query::{Block, Finest, Unmixer, scan},
};

/// The segments whose measures are stored together.
const BLOCK: usize = 4096;
/// A sweep goes along z through columns of this many pages each way, and holds three layers of one.
const COLUMN: u64 = 16;

/// A box of decoded pages.
pub(crate) struct Layers {
    size: [u64; 3],
    /// A page has `2^this` bricks along each edge.
    brick_bits: u32,
    place: Block,
    pages: Vec<Page>,
}

impl Layers {
    #[inline]
    fn page(&self, position: [u64; 3]) -> &Page {
        let ([width, height, _], start) = (self.place.size(), self.place.start);
        &self.pages[(((position[2] - start[2]) * height + position[1] - start[1]) * width + position[0]
            - start[0]) as usize]
    }
}

impl Finest for Layers {
    fn size(&self) -> [u64; 3] {
        self.size
    }

    #[inline]
    fn brick(&self, brick: [u64; 3], mask: u64, mut visit: impl FnMut(NodeId, u64)) {
        let page = self.page(brick.map(|at| at >> self.brick_bits));
        scan::brick(page.voxels(), brick.map(|at| at & ((1 << self.brick_bits) - 1)), mask, |own, cells| {
            visit(page.source(own), cells)
        });
    }

    fn only_source(&self, block: &Block, margin: [usize; 3], _: u32) -> Option<NodeId> {
        let bricks = block.grown(margin).within(&Block::whole(self.size)).coarser(scan::BRICK_LEVELS);
        let (pages, mut only) = (bricks.coarser(self.brick_bits), None);
        for position in (0..pages.count()).map(|index| pages.cell(index)) {
            let (page, all) = (self.page(position), Block::below(position, self.brick_bits));
            let own = match page.sources.len() {
                1 => NodeId(0),
                _ => scan::only_node(page.voxels(), &all.within(&bricks).relative_to(all.start))?,
            };
            (*only.get_or_insert(page.source(own)) == page.source(own)).then_some(())?;
        }
        only
    }
}

pub(crate) struct Sweep<'a>(pub &'a PagedGraph, pub &'a Progress);

impl Tiled for Sweep<'_> {
    type Voxels = Layers;
    type Error = GraphError;

    fn unmixer(&self) -> Unmixer<'_> {
        Unmixer::of_plain_labels()
    }

    fn for_each_tile<S>(
        &self,
        region: &Block,
        has_margin: bool,
        start: impl Fn() -> S + Sync + Send,
        visit: impl Fn(&mut S, &Layers, &Block) + Sync + Send,
    ) -> Result<(), GraphError> {
        let Self(graph, progress) = *self;
        let (pyramid, margin) = (graph.pyramid, usize::from(has_margin));
        let all = Block::whole(pyramid.grid(0).map(u64::from));
        let key = |position: [u64; 3]| PageKey::new(0, position.map(|at| at as u32));
        let wanted = region.coarser(pyramid.page_bits);
        let columns = Block::whole([wanted.size()[0].div_ceil(COLUMN), wanted.size()[1].div_ceil(COLUMN), 1]);
        for [x, y, _] in (0..columns.count()).map(|index| columns.cell(index)) {
            let [x, y] = [wanted.start[0] + x * COLUMN, wanted.start[1] + y * COLUMN];
            let layer =
                |z: u64| Block { start: [x, y, z], end: [x + COLUMN, y + COLUMN, z + 1] }.within(&wanted);
            let brick_bits = pyramid.page_bits - scan::BRICK_LEVELS;
            let place = layer(wanted.start[2]).grown([margin; 3]);
            let mut layers = Layers { size: graph.geometry().size, brick_bits, place, pages: Vec::new() };
            for layer in (wanted.start[2]..wanted.end[2]).map(layer) {
                let place = layer.grown([margin; 3]).within(&all);
                let passed = place.size()[0] * place.size()[1] * (place.start[2] - layers.place.start[2]);
                layers.pages.drain(..passed as usize);
                let new = (layers.pages.len() as u64..place.count())
                    .into_par_iter()
                    .map(|index| graph.read_page(key(place.cell(index))));
                layers.pages.extend(new.collect::<Result<Vec<_>, _>>()?);
                layers.place = place;
                (0..layer.count()).into_par_iter().for_each_init(&start, |state, index| {
                    let page = pyramid.voxels(key(layer.cell(index)));
                    page.coarser(TILE_LEVEL).for_each(|tile| {
                        visit(state, &layers, &Block::below(tile, TILE_LEVEL).within(&page))
                    });
                });
                progress.advance(layer.count())?;
            }
        }
        Ok(())
    }
}

impl PagedGraph {
    /// The measures of every segment, in the order of [`segments`](Self::segments). The first call reads or derives them, and
    /// they are then kept, at about 270 bytes each.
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

    /// Hands the same to `visit`, a few thousand at a time. Those that the file holds are not kept.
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
            let survey = self.survey(progress)?;
            (0..self.segments.len())
                .map(|source| survey.get(source))
                .for_each(|(sums, surface)| visit(sums, surface));
            return Ok(());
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

    /// The sources of each block, with its number and the offset of its entry.
    fn measure_blocks(&self, index: u64) -> Vec<(Range<usize>, u64, u64)> {
        let (count, first) = (self.segments.len(), FIRST_PAGE + self.page_count());
        let block = |(block, start): (u64, usize)| {
            (start..count.min(start + BLOCK), first + block, index.saturating_add(block * ENTRY_BYTES as u64))
        };
        (0..).zip((0..count).step_by(BLOCK)).map(block).collect()
    }

    /// Returns the offset of their index.
    pub(super) fn write_measures(&self, writer: &mut Writer, progress: &Progress) -> Result<u64, GraphError> {
        let (survey, index) = (self.survey(progress)?, writer.end);
        let blocks = self.measure_blocks(index);
        writer.end += (blocks.len() * ENTRY_BYTES) as u64;
        for (sources, number, entry) in blocks {
            let mut bytes = Vec::new();
            for source in sources {
                let (sums, Surface { area, length }) = survey.get(source);
                sums.to_numbers().into_iter().for_each(|number| numbers::put(&mut bytes, number));
                bytes.extend([area, length].into_iter().flat_map(f64::to_le_bytes));
            }
            writer.append_for(number, entry, &bytes)?;
        }
        Ok(index)
    }

    fn read_blocks<T: Send, E: From<GraphError>>(
        &self,
        index: u64,
        progress: &Progress,
        convert: impl Fn(SegmentId, Sums, Surface) -> T + Sync,
        mut visit: impl FnMut(&[T]) -> Result<(), E>,
    ) -> Result<(), E> {
        let blocks = self.measure_blocks(index);
        progress.begin("reading the measures", blocks.len() as u64);
        for batch in blocks.chunks(2 * rayon::current_num_threads()) {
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
            let mut fields = [0; _];
            for field in &mut fields {
                *field = numbers::take(&mut cursor)?;
            }
            let sums = Sums::from_numbers(fields, self.geometry().size)
                .ok_or_else(|| damaged("a sum is impossible"))?;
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
