//! The XML in which buckets list their files and name their errors.

use quick_xml::{Reader, escape::unescape, events::Event};

/// The codes that a message may repeat.
const ERROR_CODES: [&str; 12] = [
    "AccessDenied",
    "AuthorizationHeaderMalformed",
    "ExpiredToken",
    "InvalidAccessKeyId",
    "InvalidObjectState",
    "InvalidToken",
    "NoSuchBucket",
    "PermanentRedirect",
    "RequestTimeTooSkewed",
    "SignatureDoesNotMatch",
    "SlowDown",
    "UserProjectMissing",
];

/// A file or folder in a bucket.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Listed {
    /// Its path from the folder that was listed.
    pub name: String,
    /// Whether it is a folder.
    pub is_folder: bool,
    /// A text that changes with a file's content.
    pub stamp: String,
}

/// One answer to a request for a list.
#[derive(Default)]
pub(crate) struct Page {
    pub entries: Vec<Listed>,
    /// What to ask for the next one with.
    pub next: Option<String>,
}

pub(crate) fn error_code(body: &[u8]) -> Option<&'static str> {
    let body = String::from_utf8_lossy(body);
    ERROR_CODES.into_iter().find(|code| body.contains(&format!("<Code>{code}</Code>")))
}

/// `None` unless `body` is a whole list, with a way to any further page.
pub(crate) fn parse(body: &[u8], prefix: &str) -> Option<Page> {
    let text = str::from_utf8(body).ok()?;
    let (mut reader, mut page, mut entry) = (Reader::from_str(text), Page::default(), Listed::default());
    let (mut content_start, mut is_truncated) = (0, false);
    loop {
        let before = reader.buffer_position() as usize;
        let element = match reader.read_event().ok()? {
            Event::Start(_) => {
                content_start = reader.buffer_position() as usize;
                continue;
            }
            Event::End(element) => element,
            Event::Eof => return None,
            _ => continue,
        };
        let content = || unescape(text.get(content_start..before)?).ok().map(String::from);
        let name = element.local_name();
        match AsRef::<[u8]>::as_ref(&name.as_ref()) {
            b"Key" | b"Prefix" => entry.name = content()?,
            b"ETag" | b"Size" | b"LastModified" => entry.stamp += &content()?,
            b"IsTruncated" => is_truncated = content()? == "true",
            b"NextContinuationToken" => page.next = content().filter(|token| !token.is_empty()),
            b"Contents" | b"CommonPrefixes" => {
                let Listed { name, stamp, .. } = std::mem::take(&mut entry);
                let below = name.strip_prefix(prefix)?;
                let (name, is_folder) = (below.trim_end_matches('/').to_owned(), below.ends_with('/'));
                page.entries.extend((!name.is_empty()).then_some(Listed { name, is_folder, stamp }));
            }
            b"ListBucketResult" => return (is_truncated == page.next.is_some()).then_some(page),
            _ => {}
        }
    }
}
