//! Visits the voxels of pages tile by tile, with few pages in memory.

use mixgraph_volume::Progress;
use rayon::prelude::*;

use super::{Page, PageKey, PagedGraph, Pyramid};
use crate::{
    GraphError, NodeId,
    measures::{TILE_LEVEL, Tiled},
    query::{Block, Finest, Unmixer, scan},
};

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

/// Pages of voxels, in a file or in the parts of a build.
pub(crate) trait VoxelPages: Sync {
    fn pyramid(&self) -> Pyramid;

    fn read_voxels(&self, key: PageKey) -> Result<Page, GraphError>;

    /// Announces the pages that will be read next, so that they can be fetched ahead.
    fn expect(&self, _keys: &[PageKey]) -> Result<(), GraphError> {
        Ok(())
    }
}

impl VoxelPages for PagedGraph {
    fn pyramid(&self) -> Pyramid {
        self.pyramid
    }

    fn read_voxels(&self, key: PageKey) -> Result<Page, GraphError> {
        self.read_page(key)
    }

    fn expect(&self, keys: &[PageKey]) -> Result<(), GraphError> {
        self.fetch_ahead(keys.iter().copied())
    }
}

/// Pages of voxels as a volume of tiles. Each page that it visits is one unit of progress.
pub(crate) struct Sweep<'a>(pub &'a dyn VoxelPages, pub &'a Progress);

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
        let Self(pages, progress) = *self;
        let (pyramid, margin) = (pages.pyramid(), usize::from(has_margin));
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
            let mut layers =
                Layers { size: pyramid.size.map(u64::from), brick_bits, place, pages: Vec::new() };
            for layer in (wanted.start[2]..wanted.end[2]).map(layer) {
                let place = layer.grown([margin; 3]).within(&all);
                let passed = place.size()[0] * place.size()[1] * (place.start[2] - layers.place.start[2]);
                layers.pages.drain(..passed as usize);
                let new: Vec<_> =
                    (layers.pages.len() as u64..place.count()).map(|index| key(place.cell(index))).collect();
                pages.expect(&new)?;
                layers.pages.extend(new.into_par_iter().map(|key| pages.read_voxels(key)).collect::<Result<
                    Vec<_>,
                    _,
                >>(
                )?);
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
