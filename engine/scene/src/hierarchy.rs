//! Regions that lie within each other, as in an atlas.

use std::{collections::HashMap, fmt, ops::Range};

use mixgraph_formats::table::Branch;
use mixgraph_graph::Unions;
use mixgraph_volume::SegmentId;
use unicode_normalization::UnicodeNormalization;

use crate::{SceneError, error::likeliest, pattern::Pattern};

/// How a rule names a region of a hierarchy.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RegionName {
    /// By its id.
    Id(SegmentId),
    /// By its name or its acronym. If none is spelled exactly so, this is a pattern as in
    /// [`Rule::names`](crate::Rule::names).
    Text(String),
}

impl fmt::Display for RegionName {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Id(id) => id.fmt(formatter),
            Self::Text(text) => text.fmt(formatter),
        }
    }
}

/// One region of a [`Hierarchy`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Region {
    /// Its id. The segment with this id, if there is one, is the part of it that lies in no smaller region.
    pub id: SegmentId,
    /// Its name, or empty.
    pub name: String,
    /// Its short name, or empty.
    pub acronym: String,
    /// The sRGB colour that a table gives it.
    pub color: Option<[u8; 3]>,
    /// Its parent's place among the regions.
    pub parent: Option<u32>,
    /// How many ancestors it has.
    pub depth: u32,
    /// Its own place among the regions, followed by those of all its descendants.
    pub span: Range<u32>,
}

/// The regions of a table, and which of a graph's segments lie in each.
#[derive(Clone, Debug, PartialEq)]
pub struct Hierarchy {
    regions: Vec<Region>,
    places: HashMap<SegmentId, u32>,
    /// The index of each segment whose id is a region's, in the order of the regions.
    members: Vec<u32>,
    /// Where each region's part of `members` starts, and at the end the length of `members`.
    starts: Vec<u32>,
}

impl Hierarchy {
    pub(crate) fn new(branches: impl Iterator<Item = Branch>, segments: &[SegmentId]) -> Self {
        let (mut regions, mut members, mut starts): (Vec<Region>, _, _) = (Vec::new(), Vec::new(), vec![0]);
        for (place, Branch { id, acronym, parent }) in (0..).zip(branches) {
            let depth = parent.map_or(0, |parent| regions[parent as usize].depth + 1);
            regions.push(Region {
                id,
                name: String::new(),
                acronym,
                color: None,
                parent,
                depth,
                span: place..place + 1,
            });
            members.extend(segments.binary_search(&id).map(|segment| segment as u32));
            starts.push(members.len() as u32);
        }
        for place in (0..regions.len()).rev() {
            if let (Some(parent), end) = (regions[place].parent, regions[place].span.end) {
                regions[parent as usize].span.end = regions[parent as usize].span.end.max(end);
            }
        }
        Self {
            places: regions.iter().map(|region| (region.id, region.span.start)).collect(),
            regions,
            members,
            starts,
        }
    }

    /// The error for work that needs a hierarchy where no table has one.
    pub(crate) fn missing() -> SceneError {
        let cause = "no table gives a hierarchy; add one that has a `parent` column, a path of ids, or nested `children`";
        SceneError::Invalid(cause.into())
    }

    /// Gives a region a name or a colour, if there is one with this id.
    pub(crate) fn describe(&mut self, id: SegmentId, name: &str, color: Option<[u8; 3]>) {
        if let Some(&place) = self.places.get(&id) {
            let region = &mut self.regions[place as usize];
            region.color = color.or(region.color);
            if !name.is_empty() {
                region.name = name.nfc().collect();
            }
        }
    }

    /// All regions. Each is followed by its descendants, and siblings keep the table's order. A region's
    /// index here is its *place*.
    pub fn regions(&self) -> &[Region] {
        &self.regions
    }

    /// The place of the region with an id.
    pub fn place_of(&self, id: SegmentId) -> Option<u32> {
        self.places.get(&id).copied()
    }

    /// What a region is called where people read it.
    #[doc(hidden)]
    pub fn title_of(&self, name: &RegionName) -> String {
        let region = match self.find(name).as_deref() {
            Ok(&[place]) => &self.regions[place as usize],
            _ => return name.to_string().trim_matches(['*', ' ']).into(),
        };
        [&region.name, &region.acronym]
            .into_iter()
            .find(|text| !text.is_empty())
            .map_or_else(|| format!("id {}", region.id), String::clone)
    }

    /// The segments in the region at `place` and beneath it, as indices into the graph's segments.
    pub fn segments_in(&self, place: u32) -> &[u32] {
        let Range { start, end } = self.regions[place as usize].span;
        &self.members[self.starts[start as usize] as usize..self.starts[end as usize] as usize]
    }

    /// For each region, the sum of the values that it and all beneath it have. Values of ids that are no
    /// region are left out.
    pub fn totals<T: Clone + Default>(
        &self,
        values: impl IntoIterator<Item = (SegmentId, T)>,
        add: impl Fn(&mut T, &T),
    ) -> Vec<T> {
        let mut totals = vec![T::default(); self.regions.len()];
        for (id, value) in values {
            self.place_of(id).into_iter().for_each(|place| add(&mut totals[place as usize], &value));
        }
        for (place, region) in self.regions.iter().enumerate().rev() {
            let (before, own) = totals.split_at_mut(place);
            region.parent.into_iter().for_each(|parent| add(&mut before[parent as usize], &own[0]));
        }
        totals
    }

    /// The ascending places of the segments in any of some regions.
    pub(crate) fn within(&self, names: &[RegionName]) -> Result<Vec<u32>, SceneError> {
        let mut places = names.iter().map(|name| self.find(name)).collect::<Result<Vec<_>, _>>()?.concat();
        places.sort_unstable();
        places.dedup_by(|next, outer| self.regions[*outer as usize].span.contains(next));
        let mut segments: Vec<u32> =
            places.into_iter().flat_map(|place| self.segments_in(place)).copied().collect();
        segments.sort_unstable();
        Ok(segments)
    }

    fn find(&self, name: &RegionName) -> Result<Vec<u32>, SceneError> {
        let unknown =
            |advice: String| SceneError::Invalid(format!("`{name}` is no region of the hierarchy{advice}"));
        let text = match name {
            RegionName::Id(id) => {
                return self.place_of(*id).map(|place| vec![place]).ok_or_else(|| unknown(String::new()));
            }
            RegionName::Text(text) => text,
        };
        let matching = |is_match: &dyn Fn(&str) -> bool| {
            let found = self.regions.iter().filter(|region| {
                [&region.name, &region.acronym].iter().any(|own| !own.is_empty() && is_match(own))
            });
            Some(found.map(|region| region.span.start).collect::<Vec<_>>()).filter(|found| !found.is_empty())
        };
        // Acronyms may differ in their letter case alone, as Allen's `CM` and `cm` do.
        let (pattern, by_id) = (Pattern::new(text), || Some(vec![self.place_of(text.trim().parse().ok()?)?]));
        matching(&|own| own == text)
            .or_else(|| matching(&|own| pattern.matches(own)))
            .or_else(by_id)
            .ok_or_else(|| {
                let known = self
                    .regions
                    .iter()
                    .flat_map(|region| [&region.name, &region.acronym])
                    .map(String::as_str);
                unknown(
                    likeliest(text, &known.collect::<Vec<_>>())
                        .map(|best| format!("; did you mean `{best}`?"))
                        .unwrap_or_default(),
                )
            })
    }

    /// The sets to measure, with their ids: first the regions, and then one set for each of the `segments`
    /// that is no region. A segment for which `counts` is false is left out of every set.
    #[doc(hidden)]
    pub fn unions(&self, segments: &[SegmentId], counts: impl Fn(usize) -> bool) -> (Vec<SegmentId>, Unions) {
        let mut ids: Vec<SegmentId> = self.regions.iter().map(|region| region.id).collect();
        let mut smallest = Vec::with_capacity(segments.len());
        for (segment, &id) in segments.iter().enumerate() {
            let place = self.place_of(id).unwrap_or_else(|| {
                ids.push(id);
                ids.len() as u32 - 1
            });
            smallest.push(if counts(segment) { place } else { Unions::NONE });
        }
        let parent =
            |place: usize| self.regions.get(place).and_then(|region| region.parent).unwrap_or(Unions::NONE);
        let parents = (0..ids.len()).map(parent).collect();
        (ids, Unions::new(smallest, parents))
    }
}
