//! Paths that are addresses on the web or in a bucket, such as `precomputed://gs://bucket/labels`.

use std::{borrow::Cow, fmt, path::Path};

use crate::ReadError;

/// The variable that lists the hosts to which a scene or a redirect may lead.
pub const ALLOWED_HOSTS: &str = "MIXGRAPH_ALLOWED_HOSTS";

/// How a host is asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Scheme {
    Http,
    Https,
    S3,
    Gs,
}

const SCHEMES: [(&str, Scheme); 4] =
    [("http", Scheme::Http), ("https", Scheme::Https), ("s3", Scheme::S3), ("gs", Scheme::Gs)];

impl fmt::Display for Scheme {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(SCHEMES.iter().find(|(_, scheme)| scheme == self).map_or("", |(name, _)| name))
    }
}

/// The format that an address names in Neuroglancer's way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum StoreKind {
    Precomputed,
    Zarr,
    N5,
}

/// The parts of an address. It has no `Debug`, since `user` and `query` may be secret.
#[derive(Clone)]
pub struct Address {
    /// The format, if it is named.
    pub kind: Option<StoreKind>,
    /// How the host is asked.
    pub scheme: Scheme,
    /// A name and a password with the `@` after them, or nothing.
    pub user: String,
    /// A host with any port, or a bucket.
    pub host: String,
    /// As it was written, without a slash at either end.
    pub path: String,
    /// With its `?`, or nothing.
    pub query: String,
}

/// The word before a leading `://`, and the rest. One letter would be a drive.
fn split_scheme(text: &str) -> Option<(&str, &str)> {
    let is_word = |word: &str| {
        word.len() > 1 && word.chars().all(|letter| letter.is_ascii_alphanumeric() || "+-".contains(letter))
    };
    text.split_once("://").filter(|(word, _)| is_word(word))
}

/// Whether `path` is meant as an address, even if it is no valid one.
pub fn is_address(path: &Path) -> bool {
    path.to_str().and_then(split_scheme).is_some()
}

/// The schemes with their `://`, any name and password with their `@`, and the rest.
fn split_user(text: &str) -> (&str, &str, &str) {
    let mut rest = text;
    while let Some((_, after)) = split_scheme(rest) {
        rest = after;
    }
    let first = rest.split(['/', '?', '#']).next().unwrap_or_default();
    // What follows a colon is a port, or else a password that holds a slash.
    let is_cut_short = !first.contains('@')
        && first
            .rsplit_once(':')
            .is_some_and(|(_, port)| port.parse::<u16>().is_err() && !port.ends_with(']'));
    let end = if is_cut_short { rest.find('@') } else { first.rfind('@') }.map_or(0, |at| at + 1);
    (&text[..text.len() - rest.len()], &rest[..end], &rest[end..])
}

/// `path` as messages and scenes have it: an address loses its password and its query, where tokens are.
pub fn without_secrets(path: &Path) -> Cow<'_, Path> {
    let Some(text) = path.to_str().filter(|_| is_address(path)) else { return path.into() };
    let (schemes, _, rest) = split_user(text);
    let is_bucket = ["s3://", "gs://"].iter().any(|scheme| schemes.to_lowercase().ends_with(scheme));
    let rest = if is_bucket { rest } else { rest.split(['?', '#']).next().unwrap_or_default() };
    Cow::Owned(format!("{schemes}{rest}").into())
}

/// Whether the user has listed a host or bucket in [`ALLOWED_HOSTS`], where `*.example.org` stands for all below that.
pub fn is_allowed(host: &str) -> bool {
    let (list, host) = (std::env::var(ALLOWED_HOSTS).unwrap_or_default().to_lowercase(), host.to_lowercase());
    let mut entries = list.split([',', ' ']).filter(|entry| !entry.is_empty());
    entries.any(|entry| entry == host || entry.strip_prefix('*').is_some_and(|ending| host.ends_with(ending)))
}

impl Address {
    /// `None` if `path` is a local one.
    pub fn of(path: &Path) -> Result<Option<Self>, ReadError> {
        let text = path.to_str().filter(|_| is_address(path));
        text.map(Self::parse).transpose().map_err(ReadError::Invalid)
    }

    fn parse(text: &str) -> Result<Self, String> {
        let kind_named = |word: &str| match word {
            "precomputed" | "neuroglancer-precomputed" => Some(StoreKind::Precomputed),
            "zarr" | "zarr2" | "zarr3" => Some(StoreKind::Zarr),
            "n5" => Some(StoreKind::N5),
            _ => None,
        };
        // Newer releases of Neuroglancer name the format last, as in `gs://bucket/labels/|zarr3:`.
        let last = text
            .trim()
            .rsplit_once('|')
            .and_then(|(rest, last)| Some((rest, kind_named(last.strip_suffix(':')?)?)));
        let (schemes, user, rest) = split_user(last.map_or(text.trim(), |(rest, _)| rest));
        let schemes = schemes.to_lowercase();
        let mut words = schemes.split_terminator("://").peekable();
        let kind = words
            .next_if(|word| kind_named(word).is_some())
            .and_then(kind_named)
            .or(last.map(|(_, kind)| kind));
        let scheme = words.next().and_then(|word| SCHEMES.iter().find(|(name, _)| *name == word));
        let Some(&(_, scheme)) = scheme.filter(|_| words.next().is_none()) else {
            return Err(format!(
                "{schemes} is not read: an address starts with https://, http://, s3:// or gs://, perhaps after \
                 precomputed://, zarr:// or n5://; give a local file by its path"
            ));
        };

        let is_web = matches!(scheme, Scheme::Http | Scheme::Https);
        let rest = if is_web { rest.split('#').next().unwrap_or_default() } else { rest };
        let (rest, query) = rest.split_at(rest.find('?').filter(|_| is_web).unwrap_or(rest.len()));
        let (host, path) = rest.split_once('/').unwrap_or((rest, ""));
        if !user.is_empty() && (!is_web || user.contains(['/', '?', '#'])) {
            return Err(match is_web {
                true => "the password in the address must be percent-encoded".into(),
                false => "a bucket's address takes no credentials; they come from the environment".into(),
            });
        }
        let marks = if is_web { "-._:[]" } else { "-._" };
        let is_valid = |letter: char| letter.is_ascii_alphanumeric() || marks.contains(letter);
        if host.trim_matches('.').is_empty() || !host.chars().all(is_valid) {
            return Err(format!("the address names no valid {}", if is_web { "host" } else { "bucket" }));
        }
        let [user, host, path, query] = [user, host, path.trim_matches('/'), query].map(String::from);
        Ok(Self { kind, scheme, user, host, path, query })
    }

    /// Whether both are on one server, or in one bucket.
    pub fn has_host_of(&self, other: &Self) -> bool {
        self.scheme == other.scheme && self.host.eq_ignore_ascii_case(&other.host)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn addresses_are_taken_apart_and_shown_without_secrets() {
        use {Scheme::*, StoreKind::*};
        for (text, kind, scheme, [user, host, path, query], shown) in [
            ("precomputed://gs://b/x/y/", Some(Precomputed), Gs, ["", "b", "x/y", ""], None),
            ("s3://b/why?#/|zarr3:", Some(Zarr), S3, ["", "b", "why?#", ""], None),
            ("HTTP://[::1]:80", None, Http, ["", "[::1]:80", "", ""], None),
            ("https://h/a@b/c%20d", None, Https, ["", "h", "a@b/c%20d", ""], None),
            (
                "n5://https://me:p@ss@h:1/a?t=x/y#z",
                Some(N5),
                Https,
                ["me:p@ss@", "h:1", "a", "?t=x/y"],
                Some("n5://https://h:1/a"),
            ),
        ] {
            let address = Address::of(text.as_ref()).unwrap().unwrap();
            assert_eq!((address.kind, address.scheme), (kind, scheme));
            assert_eq!([address.user, address.host, address.path, address.query], [user, host, path, query]);
            assert_eq!(without_secrets(text.as_ref()).to_str(), shown.or(Some(text)));
        }
        for local in ["labels.zarr", "C://labels", "demo:cells", "a/http://b"] {
            assert!(Address::of(local.as_ref()).unwrap().is_none());
        }
        for (text, cause) in [
            ("ftp://me:SECRET@h/a", "ftp:// is not read"),
            ("precomputed://file:///a", "precomputed://file:// is not read"),
            ("s3://key:SECRET/more@bucket/a", "no credentials"),
            ("https://me:SECRET/more@h/a", "percent-encoded"),
            ("gs://../a", "no valid bucket"),
            ("https:///a?SECRET", "no valid host"),
        ] {
            let error = Address::of(text.as_ref()).err().unwrap().to_string();
            let said = format!("{}: {error}", without_secrets(text.as_ref()).display());
            assert!(said.contains(cause) && !said.contains("SECRET"), "{said}");
        }
    }
}
