//! The rows of the tree of regions.

use std::{collections::HashSet, sync::Arc};

use mixgraph_graph::Segmentation;
use mixgraph_scene::{Catalog, Color, Hierarchy, Region};
use mixgraph_volume::SegmentId;

use super::document::Document;

/// What a region has, with all beneath it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sums {
    pub segments: u32,
    pub shown: u32,
    pub selected: u32,
    /// It is 0 until the segments have been measured.
    pub volume: f64,
    /// The colour of one segment, and whether all have it.
    pub color: Option<([u8; 3], bool)>,
}

impl Sums {
    fn add(&mut self, other: &Self) {
        (self.segments, self.shown) = (self.segments + other.segments, self.shown + other.shown);
        (self.selected, self.volume) = (self.selected + other.selected, self.volume + other.volume);
        self.color = match (self.color, other.color) {
            (Some((own, is_even)), Some(other)) => Some((own, is_even && other == (own, true))),
            (own, other) => own.or(other),
        };
    }
}

/// The catalog, the colours and the selection, and whether there were measures.
type Basis = (Arc<Catalog>, Arc<Vec<Color>>, Arc<Vec<u32>>, bool);

/// Its sums and rows are worked out only when they change, so a frame pays only for the rows in sight.
#[derive(Default)]
pub struct RegionTree {
    /// The regions that are unfolded. At first, those are the roots and their children.
    open: Option<HashSet<SegmentId>>,
    basis: Option<Basis>,
    sums: Vec<Sums>,
    /// The search that `rows` are for.
    listed_for: Option<String>,
    rows: Vec<u32>,
}

impl RegionTree {
    /// Brings it up to date. Regions without a voxel are left out. A search lists the regions whose name, acronym or id has all its words,
    /// and their ancestors.
    pub fn update(&mut self, document: &Document, hierarchy: &Hierarchy, search: &str) {
        let (measures, regions) = (document.measures(), hierarchy.regions());
        let is_same = |(catalog, colors, selection, was_measured): &Basis| {
            Arc::ptr_eq(catalog, document.catalog())
                && Arc::ptr_eq(colors, document.colors())
                && Arc::ptr_eq(selection, document.selection())
                && *was_measured == measures.is_some()
        };
        if !self.basis.as_ref().is_some_and(is_same) {
            let own = |id: SegmentId| {
                let index = document.segments().source_of(id)?.0;
                let (color, volume) = (
                    document.colors()[index as usize],
                    measures.map_or(0.0, |all| all[index as usize].volume),
                );
                let (shown, selected) =
                    (u32::from(color.alpha > 0.0), u32::from(document.is_selected(index)));
                Some((id, Sums { segments: 1, shown, selected, volume, color: Some((color.srgb, true)) }))
            };
            self.sums = hierarchy.totals(regions.iter().filter_map(|region| own(region.id)), Sums::add);
            self.basis = Some((
                document.catalog().clone(),
                document.colors().clone(),
                document.selection().clone(),
                measures.is_some(),
            ));
            self.listed_for = None;
        }
        if self.listed_for.as_deref() == Some(search) {
            return;
        }
        let open = self.open.get_or_insert_with(|| {
            regions.iter().filter(|region| region.depth < 2).map(|region| region.id).collect()
        });
        let (lower, mut place) = (search.to_lowercase(), 0);
        let is_found = |region: &Region| {
            let text = format!("{} {} {}", region.name, region.acronym, region.id).to_lowercase();
            (
                region.id,
                self.sums[region.span.start as usize].segments > 0
                    && lower.split_whitespace().all(|word| text.contains(word)),
            )
        };
        let found = (!search.trim().is_empty())
            .then(|| hierarchy.totals(regions.iter().map(is_found), |any, found| *any |= found));
        self.rows.clear();
        while let Some(region) = regions.get(place) {
            let is_listed = found.as_ref().map_or(self.sums[place].segments > 0, |found| found[place]);
            self.rows.extend(is_listed.then_some(place as u32));
            place = if is_listed && (found.is_some() || open.contains(&region.id)) {
                place + 1
            } else {
                region.span.end as usize
            };
        }
        self.listed_for = Some(search.into());
    }

    /// The places of the regions that are listed.
    pub fn rows(&self) -> &[u32] {
        &self.rows
    }

    pub fn sums(&self, place: u32) -> Sums {
        self.sums[place as usize]
    }

    pub fn is_open(&self, region: SegmentId) -> bool {
        self.open.as_ref().is_some_and(|open| open.contains(&region))
    }

    pub fn toggle(&mut self, region: SegmentId) {
        let open = self.open.get_or_insert_default();
        if !open.remove(&region) {
            open.insert(region);
        }
        self.listed_for = None;
    }

    /// Unfolds the ancestors of a region.
    pub fn reveal(&mut self, hierarchy: &Hierarchy, place: u32) {
        let parent = |&place: &u32| hierarchy.regions()[place as usize].parent;
        let ancestors =
            std::iter::successors(parent(&place), parent).map(|place| hierarchy.regions()[place as usize].id);
        self.open.get_or_insert_default().extend(ancestors);
        self.listed_for = None;
    }
}
