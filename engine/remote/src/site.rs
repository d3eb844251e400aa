//! The files of one server or bucket.

use std::io::{self, ErrorKind};

use mixgraph_volume::address::{Address, Scheme};
use percent_encoding::{AsciiSet, CONTROLS, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use ureq::Agent;

use crate::{
    Listed, Version,
    bucket::Bucket,
    client::{self, with_retries},
    failure::Failure,
    listing,
    ranges::Watched,
    response::Response,
};

/// The characters that are percent-encoded in a name: all but those that never have a meaning in an address.
const IN_NAME: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');
const IN_KEY: &AsciiSet = &IN_NAME.remove(b'/');
/// What a browser encodes in an address that was typed.
const TYPED: &AsciiSet = &CONTROLS.add(b' ').add(b'"').add(b'<').add(b'>').add(b'`').add(b'^').add(b'|');

const MOST_LIST_BYTES: u64 = 64 << 20;
/// The most entries that a bucket lists in one answer.
const LIST_PAGE: usize = 1000;

/// Files by key, which is a path from the root of the server or bucket. No key can name another host.
pub struct Site {
    address: Address,
    key: String,
    agent: Agent,
    bucket: Option<Bucket>,
    pub(crate) watched: Watched,
}

impl Site {
    /// The server or bucket of `address`.
    pub fn new(address: &Address) -> io::Result<Self> {
        let (agent, is_web) = (client::agent()?, matches!(address.scheme, Scheme::Http | Scheme::Https));
        let key = match is_web {
            true => percent_decode_str(&address.path).decode_utf8_lossy().into_owned(),
            false => address.path.clone(),
        };
        let bucket = (!is_web).then(|| Bucket::new(address, &agent)).transpose()?;
        Ok(Self { address: address.clone(), key, agent, bucket, watched: Watched::default() })
    }

    /// The key that the address names.
    pub fn key(&self) -> &str {
        &self.key
    }

    pub(crate) fn send(&self, key: &str, headers: &[(&str, &str)]) -> Result<Response, Failure> {
        let encode = utf8_percent_encode;
        if let Some(bucket) = &self.bucket {
            return bucket.get(&self.agent, &format!("/{}", encode(key, IN_KEY)), headers);
        }
        // The user's own part stays as it was written, since a signed address may cover it.
        let path = match key.strip_prefix(&self.key) {
            Some(rest) => format!("{}{}", encode(&self.address.path, TYPED), encode(rest, IN_KEY)),
            None => encode(key, IN_KEY).to_string(),
        };
        let Address { scheme, user, host, query, .. } = &self.address;
        client::get_following(
            &self.agent,
            &format!("{scheme}://{user}{host}/{path}{}", encode(query, TYPED)),
            headers,
        )
    }

    pub(crate) fn send_for_whole(&self, key: &str) -> Result<Response, Failure> {
        self.send(key, &[("accept-encoding", "gzip")])
    }

    pub(crate) fn absence(&self, response: Response) -> Result<(), Failure> {
        response.into_absence(&self.bucket.as_ref().map(Bucket::advice).unwrap_or_default())
    }

    /// A whole file, which must not be longer than `limit`.
    pub fn get(&self, key: &str, limit: u64) -> io::Result<Option<(Vec<u8>, Version)>> {
        with_retries(|| match self.send_for_whole(key)? {
            response if response.status() == 200 => {
                let version = response.version();
                Ok(Some((response.into_bytes(limit)?, version)))
            }
            response => self.absence(response).map(|()| None),
        })
    }

    /// Up to `most` of the things directly in a folder, or with `is_deep` of the files anywhere below it.
    /// `None` means that the server cannot list, or will not.
    pub fn list(&self, key: &str, is_deep: bool, most: usize) -> io::Result<Option<Vec<Listed>>> {
        let Some(bucket) = &self.bucket else { return Ok(None) };
        let prefix = if key.is_empty() { String::new() } else { format!("{key}/") };
        let (mut entries, mut next) = (Vec::new(), None::<String>);
        loop {
            let token = next
                .as_ref()
                .map(|token| format!("continuation-token={}&", utf8_percent_encode(token, IN_NAME)));
            let target = format!(
                "/?{}{}list-type=2&max-keys={}&prefix={}",
                token.unwrap_or_default(),
                if is_deep { "" } else { "delimiter=%2F&" },
                (most - entries.len()).min(LIST_PAGE),
                utf8_percent_encode(&prefix, IN_NAME)
            );
            let page = with_retries(|| match bucket.get(&self.agent, &target, &[])? {
                response if response.status() == 200 => {
                    Ok(listing::parse(&response.into_bytes(MOST_LIST_BYTES)?, &prefix))
                }
                response if [400, 405, 501].contains(&response.status()) => Ok(None),
                response => self.absence(response).map(|()| None),
            });
            let page = match page {
                Err(error) if error.kind() == ErrorKind::PermissionDenied => None,
                page => page?,
            };
            let Some(page) = page.filter(|page| page.next.is_none() || page.next != next) else {
                return Ok(None);
            };
            entries.extend(page.entries.into_iter().filter(|entry| !(is_deep && entry.is_folder)));
            next = page.next;
            if next.is_none() || entries.len() >= most {
                entries.truncate(most);
                return Ok(Some(entries));
            }
        }
    }
}
