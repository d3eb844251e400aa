//! What a graph computes on first use and then keeps.

use std::{fmt, sync::OnceLock};

use crate::{SegmentMeasures, measures::Survey, query::CountTables};

/// It is no part of a graph's value: a clone starts empty, and all are equal.
#[derive(Default)]
pub(crate) struct Cache {
    pub counts: OnceLock<CountTables>,
    pub measures: OnceLock<Vec<SegmentMeasures>>,
    pub survey: OnceLock<Survey>,
}

impl Clone for Cache {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl PartialEq for Cache {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl fmt::Debug for Cache {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Cache").finish_non_exhaustive()
    }
}
