//! Searches names and columns of text, and remembers the results while rules change.

use std::{
    collections::HashMap,
    sync::{Arc, PoisonError},
};

use rayon::prelude::*;

use super::{Catalog, Texts};
use crate::pattern::Pattern;

/// How many indices the remembered text searches may hold in all.
const MATCH_BUDGET: usize = 1 << 24;

/// The segments that match, by column (none for names) and pattern.
#[derive(Debug, Default)]
pub(super) struct Matches {
    found: HashMap<(Option<usize>, String), Arc<Vec<u32>>>,
    indices: usize,
}

impl Catalog {
    /// The ascending indices of the segments whose text matches `pattern`.
    pub(crate) fn matching(&self, (column, texts): Texts<'_>, pattern: &str) -> Arc<Vec<u32>> {
        let lock = || self.matches.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (column, pattern.to_owned());
        if let Some(found) = lock().found.get(&key) {
            return Arc::clone(found);
        }
        let pattern = Pattern::new(pattern);
        let is_match = |text: &str| !text.is_empty() && pattern.matches(text);
        let found: Arc<Vec<u32>> = Arc::new(
            (0..texts.len() as u32)
                .into_par_iter()
                .filter(|&index| is_match(&texts[index as usize]))
                .collect(),
        );
        let mut matches = lock();
        if matches.indices > MATCH_BUDGET {
            *matches = Matches::default();
        }
        matches.indices += found.len() + 64;
        matches.found.insert(key, Arc::clone(&found));
        found
    }
}
