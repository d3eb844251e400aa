//! The segments' measures, node by node. Sums are integers and a reach is a maximum, so they equal those of
//! one sweep over all.

use std::sync::OnceLock;

use mixgraph_volume::{Progress, SegmentId};
use rayon::prelude::*;

use super::{
    BuildPlan, PART_BITS,
    bundle::Bundle,
    part_name,
    tree::{RECORDS, Step, missing},
};
use crate::{
    GraphError,
    file::{Cursor, damaged},
    measures::{self, Ruler, Sums, Surface},
    paged::{
        Page, PageKey, Pyramid,
        codec::numbers,
        counts::places_in,
        sweep::{Sweep, VoxelPages},
        voxel_page,
    },
    query::Block,
};

/// The parts in and next to a leaf, each of which is opened when it is first needed.
pub(super) struct Parts<'a> {
    plan: &'a BuildPlan,
    first: [u64; 3],
    bundles: [OnceLock<Option<Bundle>>; 64],
}

impl Parts<'_> {
    pub fn page(&self, key: PageKey) -> Result<Vec<u8>, GraphError> {
        let Self { plan, first, bundles } = self;
        let [x, y, z] =
            [0, 1, 2].map(|axis| u64::from(key.position[axis] >> (PART_BITS - key.tier())) + 1 - first[axis]);
        let part = plan.part_of(key);
        let bundle = bundles[(16 * z + 4 * y + x) as usize].get_or_init(|| plan.shelf.open(&part_name(part)));
        let bytes = bundle.as_ref().and_then(|bundle| bundle.block(plan.pyramid.block_number(key)));
        bytes.ok_or_else(|| missing(format_args!("part {part}")))
    }
}

/// The voxels in and next to a leaf. Its sources are places in `ids`, and all other segments share the next one.
struct Leaf<'a> {
    parts: Parts<'a>,
    ids: &'a [SegmentId],
}

impl VoxelPages for Leaf<'_> {
    fn pyramid(&self) -> Pyramid {
        self.parts.plan.pyramid
    }

    fn read_voxels(&self, key: PageKey) -> Result<Page, GraphError> {
        let size = self.pyramid().cells(key).size;
        let (ids, run) = voxel_page::decode(size, &self.parts.page(key)?)?;
        let source = |id| self.ids.binary_search(id).unwrap_or(self.ids.len()) as u32;
        Page::of_voxels(ids.iter().map(source).collect(), size, &run)
    }
}

fn floats<const COUNT: usize>(bytes: &[u8], place: usize) -> [f64; COUNT] {
    let all = bytes.as_chunks().0;
    std::array::from_fn(|index| f64::from_le_bytes(all[place * COUNT + index]))
}

fn bytes_of<const COUNT: usize>(records: impl IndexedParallelIterator<Item = [f64; COUNT]>) -> Vec<u8> {
    records.map(|record| record.map(f64::to_le_bytes)).collect::<Vec<_>>().into_flattened().into_flattened()
}

impl BuildPlan {
    pub(super) fn parts_around(&self, node: PageKey) -> Parts<'_> {
        let first = self.pyramid.voxels(node).coarser(self.pyramid.page_bits + PART_BITS).start;
        Parts { plan: self, first, bundles: [const { OnceLock::new() }; 64] }
    }

    /// Where each segment of `node` is among those of a node above it.
    fn places(&self, node: PageKey, above: &[SegmentId]) -> Result<Vec<u32>, GraphError> {
        places_in(above, &self.ids(node)?).ok_or_else(|| damaged("the steps of the build do not agree"))
    }

    fn sums_in<'a>(&self, bytes: &'a [u8]) -> impl Iterator<Item = Result<Sums, GraphError>> + use<'a> {
        let (mut cursor, size) =
            (Cursor::new(bytes, "a step of the build is cut short"), self.info.geometry.size);
        std::iter::from_fn(move || {
            (!cursor.rest().is_empty()).then(|| {
                let mut sums = numbers::take_sums(&mut cursor, size)?;
                sums.expose(numbers::take(&mut cursor)?);
                Ok(sums)
            })
        })
    }

    /// The records of [`Step::Sums`].
    pub(super) fn sums(
        &self,
        node: PageKey,
        ids: &[SegmentId],
        progress: &Progress,
    ) -> Result<Vec<u8>, GraphError> {
        let totals = if self.is_leaf(node) {
            let (leaf, voxels): (_, Block) =
                (Leaf { parts: self.parts_around(node), ids }, self.pyramid.voxels(node));
            measures::sums_in(&Sweep(&leaf, progress), &self.info.geometry, &voxels, ids.len())?
        } else {
            let mut totals = vec![Sums::default(); ids.len()];
            for (_, child) in self.pyramid.children(node) {
                let bytes = self.block(Step::Sums, child, RECORDS)?;
                for (place, sums) in self.places(child, ids)?.into_iter().zip(self.sums_in(&bytes)) {
                    let (total, sums) = (&mut totals[place as usize], sums?);
                    total.add(&sums);
                    total.expose(sums.whole_exposure());
                }
            }
            totals
        };
        let mut bytes = Vec::new();
        for sums in totals {
            numbers::put_sums(&mut bytes, &sums);
            numbers::put(&mut bytes, sums.whole_exposure());
        }
        Ok(bytes)
    }

    /// The records of [`Step::Axes`].
    pub(super) fn axes(&self, node: PageKey) -> Result<Vec<u8>, GraphError> {
        if node == self.root() {
            let sums: Vec<Sums> =
                self.sums_in(&self.block(Step::Sums, node, RECORDS)?).collect::<Result<_, _>>()?;
            return Ok(bytes_of(sums.par_iter().map(|sums| Ruler::new(sums, &self.info.geometry).axis())));
        }
        let parent = node.above(node.level.0 + 1);
        let (places, axes) =
            (self.places(node, &self.ids(parent)?)?, self.block(Step::Axes, parent, RECORDS)?);
        Ok(bytes_of(places.into_par_iter().map(|place| floats::<6>(&axes, place as usize))))
    }

    /// The records of [`Step::Reach`].
    pub(super) fn reach(&self, node: PageKey, progress: &Progress) -> Result<Vec<u8>, GraphError> {
        let (ids, axes) = (&self.ids(node)?, self.block(Step::Axes, node, RECORDS)?);
        let rulers: Vec<Ruler> = (0..ids.len()).map(|place| Ruler::along(floats(&axes, place))).collect();
        if self.is_leaf(node) {
            let leaf = Leaf { parts: self.parts_around(node), ids };
            measures::extend_in(&Sweep(&leaf, progress), &self.pyramid.voxels(node), &rulers)?;
        } else {
            for (_, child) in self.pyramid.children(node) {
                let reach = self.block(Step::Reach, child, RECORDS)?;
                for (own, place) in self.places(child, ids)?.into_iter().enumerate() {
                    rulers[place as usize].extend(floats(&reach, own));
                }
            }
        }
        Ok(bytes_of(rulers.par_iter().map(Ruler::reach)))
    }

    /// Hands what the root has found of each segment to `write`.
    pub(super) fn with_survey<T>(
        &self,
        write: impl FnOnce(&mut dyn Iterator<Item = Result<(Sums, Surface), GraphError>>) -> Result<T, GraphError>,
    ) -> Result<T, GraphError> {
        let records = |step| self.block(step, self.root(), RECORDS);
        let (sums, axes, reach) = (records(Step::Sums)?, records(Step::Axes)?, records(Step::Reach)?);
        let area_unit = measures::area_unit(&self.info.geometry);
        write(&mut self.sums_in(&sums).enumerate().map(|(place, sums)| {
            let (sums, ruler) = (sums?, Ruler::along(floats(&axes, place)));
            ruler.extend(floats(&reach, place));
            let area = sums.exposure() * area_unit;
            Ok((sums, Surface { area, length: ruler.length() }))
        }))
    }
}
