//! A cache of the values that were used last. It holds a graph's pages, and an image's tiles.

use std::{collections::BTreeMap, hash::Hash, sync::Arc};

use hashbrown::HashMap;

/// Keeps values within a budget of bytes, and drops the least recently used first.
pub struct Lru<K, V> {
    budget: u64,
    bytes: u64,
    entries: HashMap<K, Entry<V>>,
    /// The keys by the time at which they were queued. A hit leaves this alone, which keeps it cheap: a key that has
    /// been used since is queued again when its turn comes.
    queue: BTreeMap<u64, K>,
    time: u64,
}

struct Entry<V> {
    value: Arc<V>,
    bytes: u64,
    last_use: u64,
}

impl<K: Copy + Eq + Hash, V> Lru<K, V> {
    /// An empty cache.
    pub fn new(budget: u64) -> Self {
        Self { budget, bytes: 0, entries: HashMap::new(), queue: BTreeMap::new(), time: 0 }
    }

    /// The bytes that its values take.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// The bytes that they may take.
    pub fn budget(&self) -> u64 {
        self.budget
    }

    /// Changes the budget, and drops what no longer fits.
    pub fn set_budget(&mut self, budget: u64) {
        self.budget = budget;
        self.make_room(0);
    }

    /// The value under `key`, which counts as a use.
    pub fn get(&mut self, key: K) -> Option<Arc<V>> {
        let entry = self.entries.get_mut(&key)?;
        self.time += 1;
        entry.last_use = self.time;
        Some(entry.value.clone())
    }

    /// Keeps a value that takes `bytes`, unless its key is there already or it exceeds the whole budget.
    pub fn insert(&mut self, key: K, value: &Arc<V>, bytes: u64) {
        if bytes <= self.budget && !self.entries.contains_key(&key) {
            self.make_room(bytes);
            self.time += 1;
            self.bytes += bytes;
            self.entries.insert(key, Entry { value: value.clone(), bytes, last_use: self.time });
            self.queue.insert(self.time, key);
        }
    }

    /// Drops values until `bytes` more would fit, or none is left.
    pub fn make_room(&mut self, bytes: u64) {
        while self.bytes + bytes > self.budget
            && let Some((queued, key)) = self.queue.pop_first()
        {
            let entry = &self.entries[&key];
            if entry.last_use > queued {
                self.queue.insert(entry.last_use, key);
            } else {
                self.bytes -= entry.bytes;
                self.entries.remove(&key);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_least_recently_used_goes_first_and_an_oversized_value_displaces_none() {
        let (mut cache, value) = (Lru::new(30), Arc::new(()));
        "abc".chars().for_each(|key| cache.insert(key, &value, 10));
        assert!(cache.get('a').is_some());
        cache.insert('d', &value, 10);
        cache.insert('e', &value, 31);
        let mut kept = |keys: &str| keys.chars().filter(|&key| cache.get(key).is_some()).collect::<String>();
        assert_eq!(kept("edcba"), "dca");
        cache.set_budget(19);
        assert!(cache.bytes() == 10 && cache.get('a').is_some());
    }
}
