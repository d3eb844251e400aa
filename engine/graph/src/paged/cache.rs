//! Keeps the pages that were used last, up to a number of bytes.

use std::{collections::BTreeMap, sync::Arc};

use hashbrown::HashMap;

use super::{Page, PageKey};

pub(super) struct Cache {
    budget: u64,
    bytes: u64,
    /// Each page with the time of its last use.
    pages: HashMap<PageKey, (Arc<Page>, u64)>,
    /// The pages by the time at which they were queued. One that has been used since is queued again instead of dropped.
    queue: BTreeMap<u64, PageKey>,
    time: u64,
}

impl Cache {
    pub fn new(budget: u64) -> Self {
        Self { budget, bytes: 0, pages: HashMap::new(), queue: BTreeMap::new(), time: 0 }
    }

    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    pub fn set_budget(&mut self, budget: u64) {
        self.budget = budget;
        self.trim();
    }

    pub fn get(&mut self, key: PageKey) -> Option<Arc<Page>> {
        let (page, used) = self.pages.get_mut(&key)?;
        self.time += 1;
        *used = self.time;
        Some(page.clone())
    }

    pub fn insert(&mut self, key: PageKey, page: &Arc<Page>) {
        if page.bytes() <= self.budget && !self.pages.contains_key(&key) {
            self.time += 1;
            self.bytes += page.bytes();
            self.pages.insert(key, (page.clone(), self.time));
            self.queue.insert(self.time, key);
            self.trim();
        }
    }

    fn trim(&mut self) {
        while self.bytes > self.budget
            && let Some((queued, key)) = self.queue.pop_first()
        {
            let (page, used) = &self.pages[&key];
            if *used > queued {
                self.queue.insert(*used, key);
            } else {
                self.bytes -= page.bytes();
                self.pages.remove(&key);
            }
        }
    }
}
