//! Nested sets of segments, such as groups and the regions of an atlas.

use std::iter::successors;

/// Sets of segments, each of which may lie within another.
#[derive(Clone, Debug)]
pub struct Unions {
    /// For each segment, the smallest set that holds it.
    pub(crate) smallest: Vec<u32>,
    /// For each set, the smallest other one that holds it.
    pub(crate) parents: Vec<u32>,
}

impl Unions {
    /// Stands for no set.
    pub const NONE: u32 = u32::MAX;

    /// From the smallest set of each segment, and the parent of each set.
    ///
    /// # Panics
    /// If a set does not come after its parent, or a segment's set does not exist.
    pub fn new(smallest: Vec<u32>, parents: Vec<u32>) -> Self {
        assert!((0..).zip(&parents).all(|(set, &parent)| parent < set || parent == Self::NONE));
        assert!(smallest.iter().all(|&set| (set as usize) < parents.len() || set == Self::NONE));
        Self { smallest, parents }
    }

    pub(crate) fn flat(smallest: Vec<u32>, sets: usize) -> Self {
        Self { smallest, parents: vec![Self::NONE; sets] }
    }

    /// A set and all that hold it, from the smallest.
    #[inline]
    pub(super) fn around(&self, set: u32) -> impl Iterator<Item = usize> {
        let checked = |set: u32| (set != Self::NONE).then_some(set as usize);
        successors(checked(set), move |&set| checked(self.parents[set]))
    }

    /// A copy with only the sets in `kept`, which is ascending. `smallest` replaces the smallest set of each
    /// segment.
    pub(crate) fn only(&self, kept: &[usize], mut smallest: Vec<u32>) -> Self {
        let (mut nearest, mut parents) = (Vec::with_capacity(self.parents.len()), Vec::new());
        let of = |nearest: &[u32], set: u32| nearest.get(set as usize).copied().unwrap_or(Self::NONE);
        for (set, &parent) in self.parents.iter().enumerate() {
            let above = of(&nearest, parent);
            let is_kept = kept.get(parents.len()) == Some(&set);
            nearest.push(if is_kept { parents.len() as u32 } else { above });
            parents.extend(is_kept.then_some(above));
        }
        smallest.iter_mut().for_each(|set| *set = of(&nearest, *set));
        Self { smallest, parents }
    }
}
