//! A page of exact counts, and how it is summed from finer ones.

use mixgraph_volume::SegmentId;

use super::pyramid::{Cells, PageKey, Pyramid};
use crate::{
    GraphError,
    build::{MixtureList, Part},
    grid::{self, OCTANTS},
    limits, machine,
};

/// How many voxels of each segment the cells of a page cover.
#[derive(Clone, Debug)]
pub(crate) struct Counts {
    pub place: Cells,
    /// Ascending. The parts' sources are places in this list.
    pub ids: Vec<SegmentId>,
    /// A mixture for each cell.
    pub cells: MixtureList,
}

impl Counts {
    pub fn uniform(place: Cells, id: SegmentId) -> Self {
        let mut cells = MixtureList::with_capacity(grid::count(place.size), 0);
        grid::positions(place.size)
            .for_each(|cell| cells.push([Part { source: 0, amount: place.voxels(cell) }]));
        Self { place, ids: vec![id], cells }
    }

    /// The same voxels, one level up.
    pub fn coarser(self) -> Self {
        let Cells { level, size, extent } = self.place;
        let place = Cells { level: level + 1, size: grid::blocks(size, 2), extent };
        let (mut cells, mut parts) = (MixtureList::default(), Vec::new());
        for cell in grid::positions(place.size) {
            parts.clear();
            for child in OCTANTS
                .map(|octant| grid::within(cell, 2, octant))
                .into_iter()
                .filter(|&child| grid::contains(size, child))
            {
                parts.extend_from_slice(self.cells.get(grid::index(size, child)));
            }
            Part::normalize(&mut parts);
            cells.push(parts.iter().copied());
        }
        Self { place, ids: self.ids, cells }
    }

    /// Puts a page together from its octants.
    pub fn of_octants(
        pyramid: &Pyramid,
        key: PageKey,
        octants: &[([u32; 3], Self)],
    ) -> Result<Self, GraphError> {
        let (place, edge) = (pyramid.cells(key), 1 << (pyramid.cell_bits(key.level.0) - 1));
        let parts: usize = octants.iter().map(|(_, counts)| counts.cells.part_count()).sum();
        limits::check(parts as u64, limits::MAX_PAGE_PARTS, limits::PARTS)?;
        machine::check_available((parts * size_of::<Part>()) as u64)?;
        let mut ids: Vec<SegmentId> = octants.iter().flat_map(|(_, counts)| &counts.ids).copied().collect();
        ids.sort();
        ids.dedup();
        limits::check(ids.len() as u64, limits::MAX_PAGED_SEGMENTS, "segments")?;
        let mut sources: [Option<(&Self, Vec<u32>)>; 8] = Default::default();
        for (octant, counts) in octants {
            sources[grid::index([2; 3], *octant)] =
                Some((counts, places_in(&ids, &counts.ids).expect("they were merged")));
        }
        let mut cells = MixtureList::with_capacity(grid::count(place.size), parts - grid::count(place.size));
        for cell in grid::positions(place.size) {
            let (counts, places) = sources[grid::index([2; 3], cell.map(|at| at / edge))]
                .as_ref()
                .expect("all octants are given");
            let own = counts.cells.get(grid::index(counts.place.size, cell.map(|at| at % edge)));
            cells.push(
                own.iter().map(|part| Part { source: places[part.source as usize], amount: part.amount }),
            );
        }
        Ok(Self { place, ids, cells })
    }
}

/// Where each of some ascending ids is in `all`, unless one is missing.
pub(crate) fn places_in(all: &[SegmentId], ids: &[SegmentId]) -> Option<Vec<u32>> {
    let mut first = 0;
    let place = |id: &SegmentId| {
        // A page's ids often lie close together, so the search gallops from the last.
        let mut reach = 1;
        while all.get(first + reach).is_some_and(|other| other < id) {
            reach *= 2;
        }
        first += all[first..all.len().min(first + reach + 1)].binary_search(id).ok()?;
        Some(first as u32)
    };
    ids.iter().map(place).collect()
}
