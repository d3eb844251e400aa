//! Reads files from web servers and buckets. `docs/large-volumes.md` says what users can rely on.
//!
//! `None` always means that the server said "not found". Every other failure is an error, and a refusal is
//! one of the kind [`PermissionDenied`](std::io::ErrorKind::PermissionDenied). No message holds a credential,
//! or text that a server chose freely.

mod bucket;
mod client;
mod credentials;
mod failure;
mod file;
mod listing;
mod parallel;
mod ranges;
mod response;
mod site;

pub use file::RemoteFile;
pub use listing::Listed;
pub use parallel::{PARALLEL_REQUESTS, in_parallel};
pub use ranges::Piece;
pub use response::Version;
pub use site::Site;

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Ignores poisoning: what this crate's mutexes guard is consistent even after a panic.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// An environment variable, unless it is empty.
fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.trim().is_empty())
}

fn is_turned_on(name: &str) -> bool {
    variable(name).is_some_and(|value| ["1", "yes", "true", "on"].contains(&value.to_lowercase().as_str()))
}
