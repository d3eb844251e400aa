//! Threads that read, decode and factor pages.

use std::{
    collections::{HashSet, VecDeque},
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError},
    thread,
    time::Duration,
};

use mixgraph_graph::{DrawnPage, PageKey, PagedGraph};

/// A page, or why it could not be read.
pub(super) type Arrival = (PageKey, Result<DrawnPage, String>);

#[derive(Default)]
struct State {
    /// The next page is the last.
    queue: Vec<PageKey>,
    /// The pages that have left the queue and have not been taken yet.
    under_way: HashSet<PageKey>,
    arrivals: VecDeque<Arrival>,
    arrived_bytes: u64,
    is_dropped: bool,
}

#[derive(Default)]
struct Shared {
    state: Mutex<State>,
    has_work: Condvar,
    has_arrivals: Condvar,
}

impl Shared {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Dropping it does not wait: each thread ends after the page that it is at.
pub(super) struct Loader(Arc<Shared>);

fn bytes_of((_, page): &Arrival) -> u64 {
    page.as_ref().map_or(0, |page| 4 * page.words.len() as u64 + page.blends.bytes())
}

impl Loader {
    /// The threads rest while pages of `most_bytes` wait to be taken.
    pub fn new(graph: &Arc<PagedGraph>, most_bytes: u64) -> Self {
        let shared = Arc::<Shared>::default();
        for _ in 0..rayon::current_num_threads().max(graph.parallel_reads().unwrap_or(0)) {
            let (shared, graph) = (shared.clone(), graph.clone());
            thread::spawn(move || work(&shared, &graph, most_bytes));
        }
        Self(shared)
    }

    /// Replaces the queue. The first of `keys` is the most urgent.
    pub fn ask_for(&self, mut keys: Vec<PageKey>) {
        let mut state = self.0.lock();
        keys.retain(|key| !state.under_way.contains(key));
        keys.reverse();
        state.queue = keys;
        self.0.has_work.notify_all();
    }

    pub fn take(&self) -> Option<Arrival> {
        let mut state = self.0.lock();
        let arrival = state.arrivals.pop_front()?;
        state.under_way.remove(&arrival.0);
        state.arrived_bytes -= bytes_of(&arrival);
        self.0.has_work.notify_all();
        Some(arrival)
    }

    /// Returns when all that was asked for has arrived, or at the latest after `patience`.
    pub fn wait(&self, patience: Duration) {
        let is_at_work =
            |state: &mut State| !state.queue.is_empty() || state.under_way.len() > state.arrivals.len();
        drop(self.0.has_arrivals.wait_timeout_while(self.0.lock(), patience, is_at_work));
    }
}

impl Drop for Loader {
    fn drop(&mut self) {
        self.0.lock().is_dropped = true;
        self.0.has_work.notify_all();
    }
}

fn work(shared: &Shared, graph: &PagedGraph, most_bytes: u64) {
    loop {
        let rests = |state: &mut State| {
            !state.is_dropped && (state.queue.is_empty() || state.arrived_bytes > most_bytes)
        };
        let mut state =
            shared.has_work.wait_while(shared.lock(), rests).unwrap_or_else(PoisonError::into_inner);
        let Some(key) = state.queue.pop().filter(|_| !state.is_dropped) else { return };
        state.under_way.insert(key);
        drop(state);

        // Whoever waits for this page must hear of it, whatever happens.
        let page = match catch_unwind(AssertUnwindSafe(|| graph.drawn_page(key))) {
            Ok(page) => page.map_err(|error| error.to_string()),
            Err(_) => Err(format!("an internal error stopped the reading of {key}")),
        };
        let (arrival, mut state) = ((key, page), shared.lock());
        state.arrived_bytes += bytes_of(&arrival);
        state.arrivals.push_back(arrival);
        shared.has_arrivals.notify_all();
    }
}
