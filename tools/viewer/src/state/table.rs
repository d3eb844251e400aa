//! The order of the segment table's rows. It is worked out when it changes, so a frame pays only for the rows in
//! sight.

use std::{fmt::Write, sync::Arc};

use mixgraph_graph::Segmentation;
use mixgraph_scene::{Catalog, Color};
use rayon::prelude::*;

use super::document::Document;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum SortKey {
    #[default]
    Id,
    Name,
    Number(String),
}

#[derive(Default)]
pub struct SegmentTable {
    pub search: String,
    pub key: SortKey,
    pub descending: bool,
    /// Whether hidden segments are left out.
    pub is_shown_only: bool,
    /// The catalog, key and direction of `sorted`, and whether the key's values were there.
    sorted_for: Option<(Arc<Catalog>, SortKey, bool, bool)>,
    sorted: Vec<u32>,
    /// The search, and the colours if they count.
    found_for: Option<(String, Option<Arc<Vec<Color>>>)>,
    found: Vec<u32>,
}

impl SegmentTable {
    /// The indices of the segments whose id or name holds every word of the search, in order. Those without a
    /// value to sort by come last.
    pub fn rows(&mut self, document: &Document) -> &[u32] {
        let (catalog, is_measured) = (
            document.catalog(),
            matches!(&self.key, SortKey::Number(property) if document.numbers(property).is_some()),
        );
        let is_sorted = self.sorted_for.as_ref().is_some_and(|(old, key, descending, was_measured)| {
            Arc::ptr_eq(old, catalog)
                && (key, *descending, *was_measured) == (&self.key, self.descending, is_measured)
        });
        if !is_sorted {
            self.sorted = self.sort(document);
            self.sorted_for = Some((catalog.clone(), self.key.clone(), self.descending, is_measured));
            self.found_for = None;
        }
        let colors = self.is_shown_only.then(|| document.colors());
        if self.search.trim().is_empty() && colors.is_none() {
            return &self.sorted;
        }
        let is_same = |(search, old): &(String, Option<Arc<_>>)| {
            *search == self.search && old.as_ref().map(Arc::as_ptr) == colors.map(Arc::as_ptr)
        };
        if !self.found_for.as_ref().is_some_and(is_same) {
            let (ids, search) = (document.segments().segments(), self.search.to_lowercase());
            let words: Vec<&str> = search.split_whitespace().collect();
            let matching = |text: &mut String, &index: &u32| {
                if colors.is_some_and(|colors| colors[index as usize].alpha == 0.0) || words.is_empty() {
                    return colors.is_none_or(|colors| colors[index as usize].alpha > 0.0).then_some(index);
                }
                text.clear();
                text.extend(catalog.names()[index as usize].chars().flat_map(char::to_lowercase));
                let _ = write!(text, " {}", ids[index as usize]);
                words.iter().all(|word| text.contains(word)).then_some(index)
            };
            self.found = self.sorted.par_iter().map_init(String::new, matching).flatten_iter().collect();
            self.found_for = Some((self.search.clone(), colors.cloned()));
        }
        &self.found
    }

    fn sort(&self, document: &Document) -> Vec<u32> {
        let mut rows: Vec<u32> = (0..document.colors().len() as u32).collect();
        let directed = |order: std::cmp::Ordering| if self.descending { order.reverse() } else { order };
        match &self.key {
            SortKey::Id if self.descending => rows.reverse(),
            SortKey::Id => {}
            SortKey::Name => {
                let names: Vec<String> =
                    document.catalog().names().par_iter().map(|name| name.to_lowercase()).collect();
                rows.par_sort_by(|&first, &second| {
                    let [first, second] = [&names[first as usize], &names[second as usize]];
                    first.is_empty().cmp(&second.is_empty()).then(directed(first.cmp(second)))
                });
            }
            SortKey::Number(property) => {
                if let Some(values) = document.numbers(property) {
                    rows.par_sort_by(|&first, &second| {
                        let [first, second] = [values[first as usize], values[second as usize]];
                        first.is_nan().cmp(&second.is_nan()).then(directed(first.total_cmp(&second)))
                    });
                }
            }
        }
        rows
    }
}
