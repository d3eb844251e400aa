//! Which of a graph's segments count as one.

use std::collections::HashMap;

use mixgraph_volume::{Geometry, Merge, SegmentId};
use rayon::prelude::*;

use crate::{Histogram, NodeId, SegmentCount};

/// An edit of existing groups, which it names by their ids. Ids that name no group are ignored.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Regrouping {
    /// Joins the groups into one, which takes the first id.
    Join(Vec<SegmentId>),
    /// Splits each group into its segments. If another group has taken a segment's id, the segment gets an
    /// unused one.
    Split(Vec<SegmentId>),
}

impl Regrouping {
    /// The groups that it changes.
    pub fn ids(&self) -> &[SegmentId] {
        let (Self::Join(ids) | Self::Split(ids)) = self;
        ids
    }
}

/// The group of each of a graph's segments. The default leaves every segment by itself.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Groups {
    /// Ascending.
    ids: Vec<SegmentId>,
    /// For each source, its group's place in `ids`.
    places: Vec<u32>,
    names: Vec<(SegmentId, String)>,
}

impl Groups {
    /// Groups the ascending `segments` of a graph as `merge` says, and then applies each of `changes`.
    pub fn new(segments: &[SegmentId], merge: &Merge, changes: &[Regrouping]) -> Self {
        let mut groups: Vec<SegmentId> = segments.par_iter().map(|&id| merge.group_of(id)).collect();
        if !changes.is_empty() {
            regroup(segments, &mut groups, changes);
        }
        if groups == segments && merge.names().is_empty() {
            return Self::default();
        }
        let ids = distinct(&groups);
        let place = |group: &SegmentId| ids.partition_point(|id| id < group) as u32;
        Self { places: groups.par_iter().map(place).collect(), ids, names: merge.names().to_vec() }
    }

    /// Whether every segment is by itself and keeps its id.
    pub fn is_trivial(&self) -> bool {
        self.places.is_empty()
    }

    /// The groups' ids, ascending. `segments` must be those that the groups were made from.
    pub fn ids<'a>(&'a self, segments: &'a [SegmentId]) -> &'a [SegmentId] {
        if self.is_trivial() { segments } else { &self.ids }
    }

    /// The place of a source's group among the [`ids`](Self::ids).
    #[inline]
    pub fn of(&self, source: NodeId) -> NodeId {
        self.places.get(source.0 as usize).map_or(source, |&place| NodeId(place))
    }

    /// [`of`](Self::of) for every source. The list is empty if the groups [are trivial](Self::is_trivial).
    #[doc(hidden)]
    pub fn places(&self) -> &[u32] {
        &self.places
    }

    /// Turns one value per group, such as its colour, into one per source.
    pub fn spread<T: Copy + Send + Sync>(&self, values: &[T]) -> Vec<T> {
        if self.is_trivial() {
            return values.to_vec();
        }
        self.places.par_iter().with_min_len(1 << 14).map(|&place| values[place as usize]).collect()
    }

    /// The sources that belong to `groups`, which are ascending places among the [`ids`](Self::ids).
    pub fn members(&self, groups: &[u32]) -> Vec<u32> {
        if self.is_trivial() || groups.is_empty() {
            return groups.to_vec();
        }
        let is_member = |&source: &u32| groups.binary_search(&self.places[source as usize]).is_ok();
        (0..self.places.len() as u32).into_par_iter().filter(is_member).collect()
    }

    /// A table that gives these groups. It leaves out each of the `segments` that is alone in a group with
    /// its own id.
    pub fn to_merge(&self, segments: &[SegmentId]) -> Merge {
        let mut sizes = vec![0_u8; self.ids.len()];
        for &place in &self.places {
            sizes[place as usize] = sizes[place as usize].saturating_add(1);
        }
        let listed = |(&id, &place): (&SegmentId, &u32)| {
            let group = self.ids[place as usize];
            (group != id || sizes[place as usize] > 1).then_some((id, group))
        };
        Merge::new(segments.iter().zip(&self.places).filter_map(listed).collect())
            .with_names(self.names.clone())
    }

    /// Turns a histogram of segments into one of groups. The members' sigmas are added, which gives an upper
    /// bound on the group's.
    pub fn sum(&self, mut histogram: Histogram, geometry: &Geometry) -> Histogram {
        if self.is_trivial() {
            return histogram;
        }
        for count in &mut histogram.counts {
            count.source = self.of(count.source);
            count.id = self.ids[count.source.0 as usize];
        }
        histogram.counts.sort_by_key(|count| count.source);
        let voxels = histogram.voxels as f64;
        histogram.counts.dedup_by(|next, sum| {
            let is_same = next.source == sum.source;
            if is_same {
                let total = sum.voxels + next.voxels;
                let volume = total * geometry.voxel_volume();
                *sum = SegmentCount {
                    voxels: total,
                    sigma: sum.sigma + next.sigma,
                    share: total / voxels,
                    volume,
                    ..*sum
                };
            }
            is_same
        });
        histogram
    }
}

fn distinct(ids: &[SegmentId]) -> Vec<SegmentId> {
    let mut ids = ids.to_vec();
    ids.par_sort_unstable();
    ids.dedup();
    ids.shrink_to_fit();
    ids
}

/// Changes the group of each source. It goes over all of them once, however many changes there are.
fn regroup(segments: &[SegmentId], groups: &mut [SegmentId], changes: &[Regrouping]) {
    let before = distinct(groups);
    let mut members: HashMap<SegmentId, Vec<usize>> =
        changes.iter().flat_map(Regrouping::ids).map(|&id| (id, Vec::new())).collect();
    for (source, group) in groups.iter().enumerate() {
        members.get_mut(group).into_iter().for_each(|members| members.push(source));
    }
    let mut unused = (1..).map(SegmentId).filter(|id| segments.binary_search(id).is_err());
    for change in changes {
        let taken: Vec<usize> =
            change.ids().iter().flat_map(|id| members.insert(*id, Vec::new()).unwrap_or_default()).collect();
        match change {
            Regrouping::Join(ids) => members.extend(ids.first().map(|&first| (first, taken))),
            Regrouping::Split(_) => {
                for source in taken {
                    let is_free = |id: &SegmentId| {
                        members.get(id).map_or(before.binary_search(id).is_err(), Vec::is_empty)
                    };
                    let id = Some(segments[source]).filter(is_free).or_else(|| unused.find(is_free));
                    members.insert(id.expect("ids do not run out"), vec![source]);
                }
            }
        }
    }
    for (id, sources) in members {
        sources.into_iter().for_each(|source| groups[source] = id);
    }
}
