//! Ranges of a file, also from a server that sends none, and the watch for a change between two of them.

use std::{
    collections::{HashMap, VecDeque},
    fs::File,
    io,
    sync::{Arc, Mutex},
};

use mixgraph_volume::Ranges;

use crate::{Site, Version, client::with_retries, failure::Failure, lock, response::Response};

/// How many files are kept in temporary copies, where a server sends no ranges.
const MOST_COPIES: usize = 64;
/// How much more than was asked for a server may send.
const MOST_SURPLUS: u64 = 64 << 20;

/// A range of a file. It is shorter than was asked for only where the file ends.
pub struct Piece {
    /// Its content.
    pub bytes: Vec<u8>,
    /// The length of the whole file.
    pub total: u64,
}

/// A range as its start and its length. Without a start, it is the file's last bytes.
#[derive(Clone, Copy)]
struct Asked(Option<u64>, u64);

impl Asked {
    /// Its start and length in a file of `total` bytes.
    fn within(self, total: u64) -> (u64, u64) {
        let first = self.0.unwrap_or(total.saturating_sub(self.1)).min(total);
        (first, self.1.min(total - first))
    }

    /// No request can ask for nothing.
    fn header(self) -> String {
        match self {
            Self(Some(start), length) => format!("bytes={start}-{}", start.saturating_add(length.max(1) - 1)),
            Self(None, length) => format!("bytes=-{}", length.max(1)),
        }
    }
}

/// What is known of one file.
#[derive(Default)]
struct Seen {
    /// Its version and length in the first answer.
    first: Option<(Version, u64)>,
    has_sent_range: bool,
    copy: Option<Arc<Mutex<File>>>,
}

impl Seen {
    /// `None` stands for a file that is not there.
    fn compare(&mut self, now: Option<(Version, u64)>) -> Result<(), Failure> {
        if self.first.is_none() {
            self.first = now;
        } else if self.first != now {
            return Err(Failure::for_good(
                "the file has changed on the server since it was opened; open it again",
            ));
        }
        Ok(())
    }
}

/// The files of a site whose ranges have been read.
#[derive(Default)]
pub(crate) struct Watched {
    files: Mutex<HashMap<String, Arc<Mutex<Seen>>>>,
    /// Those that have a copy, from the oldest.
    copied: Mutex<VecDeque<Arc<Mutex<Seen>>>>,
}

impl Site {
    /// `length` bytes from `start`, or the last `length` bytes if there is no start. It fails if the file has
    /// changed since the first call.
    pub fn range(&self, key: &str, start: Option<u64>, length: u64) -> io::Result<Option<Piece>> {
        let file = lock(&self.watched.files).entry(key.into()).or_default().clone();
        with_retries(|| self.try_range(key, &file, Asked(start, length)))
    }

    /// Whether [`range`](Self::range) has had to download a file whole.
    pub(crate) fn has_copy(&self, key: &str) -> bool {
        let file = lock(&self.watched.files).get(key).cloned();
        file.is_some_and(|file| lock(&file).copy.is_some())
    }

    /// The version that the file had at the first call of [`range`](Self::range).
    pub(crate) fn version(&self, key: &str) -> Option<Version> {
        let file = lock(&self.watched.files).get(key)?.clone();
        lock(&file).first.clone().map(|(version, _)| version)
    }

    fn try_range(&self, key: &str, file: &Arc<Mutex<Seen>>, asked: Asked) -> Result<Option<Piece>, Failure> {
        let seen = lock(file);
        if let Some(copy) = &seen.copy {
            return read_copy(copy, asked).map(Some);
        }
        if let Some(&(_, total)) = seen.first.as_ref().filter(|(_, total)| asked.within(*total).1 == 0) {
            return Ok(Some(Piece { bytes: Vec::new(), total }));
        }
        // Until the server has sent a range, other threads wait, so that the file is downloaded once if it never does.
        let held = Some(seen).filter(|seen| !seen.has_sent_range);
        let mut response = self.send(key, &[("range", &asked.header()), ("accept-encoding", "identity")])?;
        let mut seen = held.unwrap_or_else(|| lock(file));
        if response.status() == 206 && response.codings().is_empty() {
            let (first, total) = response.content_range().ok_or_else(wrong_range)?;
            seen.compare(Some((response.version(), total)))?;
            seen.has_sent_range = true;
            drop(seen);
            return cut(response, first, asked.within(total)).map(|bytes| Some(Piece { bytes, total }));
        }
        // A range of packed bytes is of no use, and one beyond their end may still be within the file.
        if [206, 416].contains(&response.status()) {
            response = self.send_for_whole(key)?;
        }
        if response.status() != 200 {
            return self.absence(response).and_then(|()| seen.compare(None)).map(|()| None);
        }
        let version = response.version();
        let known_length = seen.first.as_ref().map(|&(_, total)| total);
        seen.compare(known_length.map(|total| (version.clone(), total)))?;
        let mut copy = tempfile::tempfile().map_err(Failure::in_temporary_file)?;
        seen.compare(Some((version, response.copy_to(&mut copy, u64::MAX)?)))?;
        let copy = seen.copy.insert(Arc::new(Mutex::new(copy))).clone();
        drop(seen);

        let mut copied = lock(&self.watched.copied);
        copied.push_back(file.clone());
        if copied.len() > MOST_COPIES {
            copied.pop_front().into_iter().for_each(|oldest| lock(&oldest).copy = None);
        }
        drop(copied);
        read_copy(&copy, asked).map(Some)
    }
}

/// The wanted bytes of an answer that starts at `first`.
fn cut(response: Response, first: u64, (start, length): (u64, u64)) -> Result<Vec<u8>, Failure> {
    let skipped = start.checked_sub(first).ok_or_else(wrong_range)?;
    let mut bytes = response.into_bytes(length.saturating_add(MOST_SURPLUS))?;
    if (bytes.len() as u64) < skipped + length {
        return Err(Failure::passing("the answer was cut short"));
    }
    bytes.truncate((skipped + length) as usize);
    bytes.drain(..skipped as usize);
    Ok(bytes)
}

fn read_copy(copy: &Mutex<File>, asked: Asked) -> Result<Piece, Failure> {
    let total = copy.length().map_err(Failure::in_temporary_file)?;
    let (start, length) = asked.within(total);
    let mut bytes = vec![0; length as usize];
    copy.read_at(start, &mut bytes).map_err(Failure::in_temporary_file).map(|()| Piece { bytes, total })
}

fn wrong_range() -> Failure {
    Failure::for_good("the server sent another range than was asked for")
}
