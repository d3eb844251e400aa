//! Many requests at once. They mostly wait, so they get more threads than there are cores.

use std::{
    panic::resume_unwind,
    sync::atomic::{AtomicU64, Ordering::Relaxed},
    thread,
};

/// How many requests one read has under way.
pub const PARALLEL_REQUESTS: usize = 32;

/// What `work` gives for each number below `count`, in order. No more work is started after a failure.
pub fn in_parallel<T: Send, E: Send>(
    count: u64,
    work: impl Fn(u64) -> Result<Option<T>, E> + Sync,
) -> Result<Vec<T>, E> {
    let next = AtomicU64::new(0);
    let take_turns = || {
        let mut done = Vec::new();
        loop {
            let number = next.fetch_add(1, Relaxed);
            if number >= count {
                return Ok(done);
            }
            let result = work(number).inspect_err(|_| next.store(count, Relaxed))?;
            done.extend(result.map(|result| (number, result)));
        }
    };
    let mut all = thread::scope(|scope| {
        // Where the system refuses a thread, the others do its share.
        let helpers: Vec<_> = (1..count.min(PARALLEL_REQUESTS as u64))
            .map_while(|_| thread::Builder::new().spawn_scoped(scope, take_turns).ok())
            .collect();
        let mut all = take_turns()?;
        for helper in helpers {
            all.extend(helper.join().unwrap_or_else(|panic| resume_unwind(panic))?);
        }
        Ok(all)
    })?;
    all.sort_unstable_by_key(|(number, _)| *number);
    Ok(all.into_iter().map(|(_, result)| result).collect())
}
