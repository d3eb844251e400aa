//! A store on a web server or in a bucket.
//!
//! Readers look for metadata in many places, and pass over what they cannot read. A time-out must not pass
//! for an absent file, though, so the first failure of such a look is kept, and fails the opening.

use std::{
    collections::{BTreeMap, HashMap},
    hash::{DefaultHasher, Hash, Hasher},
    io::{self, ErrorKind},
    sync::{Arc, Mutex, OnceLock, PoisonError},
};

use mixgraph_remote::{Listed, Site, Version};
use mixgraph_volume::address::Address;

use super::{Entry, Location, MAX_READ_BYTES, Span, Storage, check_limit};
use crate::{
    error::{Result, within},
    format::MARKERS,
    readers::MAX_HEADER_BYTES,
};

/// A name that no store has.
const NO_SUCH_FILE: &str = "mixgraph-no-such-file";
/// The most files whose versions go into a stamp: a hundred requests.
const MOST_STAMPED: usize = 100_000;
/// One request lists this many.
const SAMPLE: usize = 1000;

type Metadata = Option<(Arc<[u8]>, Version)>;

pub(crate) struct Remote {
    site: Site,
    /// The key of the folder that was asked for.
    opened: String,
    metadata: Mutex<HashMap<String, Metadata>>,
    /// The key and the cause.
    failure: OnceLock<(String, ErrorKind, String)>,
    /// Whether the server refuses what it does not have, as S3 does where it may not list.
    hides_absence: OnceLock<bool>,
}

fn is_metadata(key: &str) -> bool {
    let name = key.rsplit('/').next();
    name == Some(".zmetadata") || MARKERS.iter().any(|(marker, _)| name == Some(marker))
}

impl Remote {
    /// The storage of `address`, and the folder that this names. Naming a store's metadata opens its folder.
    pub fn at(address: &Address) -> Result<(Arc<Self>, Location)> {
        let site = Site::new(address)?;
        let opened = match site.key() {
            key if is_metadata(key) => key.rsplit_once('/').unwrap_or_default().0.to_owned(),
            key => key.to_owned(),
        };
        let (metadata, failure, hides_absence) = Default::default();
        let remote = Arc::new(Self { site, opened: opened.clone(), metadata, failure, hides_absence });
        Ok((remote.clone(), Location { storage: remote, key: opened }))
    }

    /// Fails if any metadata or list that was looked for could not be fetched.
    pub fn check(&self) -> Result<()> {
        let Some((key, kind, cause)) = self.failure.get() else { return Ok(()) };
        let name = self.below_opened(key).unwrap_or(key);
        Err(within(
            if name.is_empty() { "its list of files" } else { name },
            io::Error::new(*kind, cause.clone()).into(),
        ))
    }

    /// Whether a refusal has been taken to mean that there is no such metadata.
    pub fn has_hidden_absence(&self) -> bool {
        self.hides_absence.get() == Some(&true)
    }

    /// What the server says to a request for a file that it does not have.
    pub fn refusal(&self) -> Option<io::Error> {
        let key = format!("{}/{NO_SUCH_FILE}", self.opened);
        let error = self.site.get(key.trim_start_matches('/'), MAX_HEADER_BYTES).err();
        error.filter(|error| error.kind() == ErrorKind::PermissionDenied)
    }

    fn below_opened<'a>(&self, key: &'a str) -> Option<&'a str> {
        let rest = key.strip_prefix(&self.opened)?;
        if rest.is_empty() || self.opened.is_empty() { Some(rest) } else { rest.strip_prefix('/') }
    }

    /// After one failure no more looks are tried, since each could wait as long.
    fn look<T>(&self, key: &str, fetch: impl FnOnce() -> io::Result<Option<T>>) -> Result<Option<T>> {
        self.check()?;
        match fetch() {
            // A user's rights may well end at the folder that they have named.
            Err(error)
                if error.kind() == ErrorKind::PermissionDenied
                    && (self.below_opened(key).is_none()
                        || *self.hides_absence.get_or_init(|| self.refusal().is_some())) =>
            {
                Ok(None)
            }
            Err(error) => {
                self.failure.get_or_init(|| (key.into(), error.kind(), error.to_string()));
                Err(error.into())
            }
            Ok(found) => Ok(found),
        }
    }

    fn metadata(&self, key: &str) -> Result<Option<Arc<[u8]>>> {
        let mut known = self.metadata.lock().unwrap_or_else(PoisonError::into_inner);
        if !known.contains_key(key) {
            let file = self.look(key, || self.site.get(key, MAX_HEADER_BYTES))?;
            known.insert(key.into(), file.map(|(bytes, version)| (bytes.into(), version)));
        }
        Ok(known[key].as_ref().map(|(bytes, _)| bytes.clone()))
    }

    fn listed(&self, key: &str, is_deep: bool, most: usize) -> Result<Option<Vec<Listed>>> {
        self.look(key, || self.site.list(key, is_deep, most))
    }

    /// A hash of the metadata that has been read and, if they can be listed, of all files below the key
    /// `folder`. The second value says whether they could.
    pub fn stamp(&self, folder: &str) -> Result<(u64, bool)> {
        let files = self.listed(folder, true, MOST_STAMPED + 1)?.filter(|files| files.len() <= MOST_STAMPED);
        let (known, mut hasher) =
            (self.metadata.lock().unwrap_or_else(PoisonError::into_inner), DefaultHasher::new());
        (known.iter().collect::<BTreeMap<_, _>>(), &files).hash(&mut hasher);
        Ok((hasher.finish(), files.is_some()))
    }
}

impl Storage for Remote {
    fn get(&self, key: &str, limit: u64) -> Result<Option<Vec<u8>>> {
        if is_metadata(key) {
            return Ok(self.metadata(key)?.map(|bytes| bytes.to_vec()));
        }
        Ok(self.site.get(key, limit)?.map(|(bytes, _)| bytes))
    }

    fn range(&self, key: &str, span: Span) -> Result<Option<Vec<u8>>> {
        if is_metadata(key) {
            let Some(bytes) = self.metadata(key)? else { return Ok(None) };
            let (start, length) = span.within(bytes.len() as u64)?;
            return Ok(Some(bytes[start as usize..][..length as usize].to_vec()));
        }
        let piece = match span {
            Span::Last(0) => self.look(key, || self.site.range(key, Some(0), 0))?,
            Span::Last(length) => {
                check_limit(length, MAX_READ_BYTES)?;
                self.site.range(key, None, length)?
            }
            Span::At { start, length } => {
                check_limit(length, MAX_READ_BYTES)?;
                self.site.range(key, Some(start), length)?
            }
        };
        piece.map(|piece| span.within(piece.total).map(|_| piece.bytes)).transpose()
    }

    fn list(&self, key: &str, most: usize) -> Result<Option<Vec<Entry>>> {
        let entry = |Listed { name, is_folder, .. }| Entry { name, is_folder };
        Ok(self.listed(key, false, most)?.map(|all| all.into_iter().map(entry).collect()))
    }

    fn some_files(&self, key: &str) -> Result<Option<Vec<String>>> {
        Ok(self.listed(key, true, SAMPLE)?.map(|all| all.into_iter().map(|file| file.name).collect()))
    }

    fn is_remote(&self) -> bool {
        true
    }
}
