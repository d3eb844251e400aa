//! What a server's answer means.

use std::{
    io::{self, ErrorKind, Read, Write},
    time::Duration,
};

use ureq::{Body, http};

use crate::{failure::Failure, listing};

/// A file's ETag, or else its time of modification. It changes with the content, if the server gives either.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Version {
    tag: Option<String>,
    modified: Option<String>,
}

impl Version {
    /// Whether the server gave either.
    pub fn is_known(&self) -> bool {
        *self != Self::default()
    }
}

pub(crate) struct Response(pub http::Response<Body>);

impl Response {
    pub fn status(&self) -> u16 {
        self.0.status().as_u16()
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        self.0.headers().get(name)?.to_str().ok().map(str::trim)
    }

    pub fn version(&self) -> Version {
        let tag = self.header("etag").map(|tag| tag.trim_start_matches("W/").to_owned());
        // Mirrors of one file agree on its tag, but may not on its time.
        Version { modified: self.header("last-modified").filter(|_| tag.is_none()).map(String::from), tag }
    }

    /// The first byte that it holds, and the length of the whole file.
    pub fn content_range(&self) -> Option<(u64, u64)> {
        let (range, total) = self.header("content-range")?.strip_prefix("bytes")?.split_once('/')?;
        Some((range.split('-').next()?.trim().parse().ok()?, total.parse().ok()?))
    }

    /// The codings of its body, in the order in which they were applied. Some writers to S3 leave
    /// `aws-chunked`, which is that of their upload.
    pub fn codings(&self) -> Vec<String> {
        let values = self.0.headers().get_all("content-encoding").iter();
        let names = values.flat_map(|value| value.to_str().unwrap_or("?").split(','));
        let names = names.map(|name| name.trim().to_lowercase());
        names.filter(|name| !["", "identity", "aws-chunked"].contains(&name.as_str())).collect()
    }

    /// Decodes its body into `target`, and returns its length, which must not exceed `limit`.
    pub fn copy_to(self, target: &mut dyn Write, limit: u64) -> Result<u64, Failure> {
        let codings = self.codings();
        let mut body: Box<dyn Read> = Box::new(self.0.into_body().into_reader());
        for coding in codings.iter().rev() {
            body = match coding.as_str() {
                _ if codings.len() > 4 => {
                    return Err(Failure::for_good("the answer is packed too many times"));
                }
                "gzip" | "x-gzip" => Box::new(flate2::read::MultiGzDecoder::new(body)),
                "deflate" => Box::new(flate2::read::ZlibDecoder::new(body)),
                "br" => Box::new(brotli_decompressor::Decompressor::new(body, 1 << 14)),
                "zstd" => Box::new(zstd::Decoder::new(body).map_err(Failure::Final)?),
                _ => {
                    return Err(Failure::for_good(
                        "the answer has a Content-Encoding that is not read: gzip, deflate, br and zstd are",
                    ));
                }
            };
        }
        let (mut buffer, mut length) = (vec![0; 1 << 16], 0);
        loop {
            let count = match body.read(&mut buffer) {
                Ok(0) => return Ok(length),
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                count => count.map_err(ureq::Error::from)?,
            };
            length += count as u64;
            if length > limit {
                return Err(Failure::for_good(format!(
                    "the answer is longer than the limit of {limit} bytes"
                )));
            }
            target.write_all(&buffer[..count]).map_err(Failure::in_temporary_file)?;
        }
    }

    pub fn into_bytes(self, limit: u64) -> Result<Vec<u8>, Failure> {
        let mut bytes = Vec::with_capacity(self.0.body().content_length().unwrap_or(0).min(1 << 24) as usize);
        self.copy_to(&mut bytes, limit).map(|_| bytes)
    }

    /// `Ok` if this answer, which has no content, says that there is no such file. `advice` goes with a refusal.
    pub fn into_absence(self, advice: &str) -> Result<(), Failure> {
        let (status, pause) =
            (self.0.status(), self.header("retry-after").and_then(|pause| pause.parse().ok()));
        // The rest of a bucket's answer may repeat a key or a token.
        let code = self.into_bytes(1 << 16).ok().and_then(|body| listing::error_code(&body));
        let detail = code.map(|code| format!(", {code}")).unwrap_or_default();
        let answer =
            format!("HTTP {} {}{detail}", status.as_u16(), status.canonical_reason().unwrap_or("status"));
        match status.as_u16() {
            404 if code == Some("NoSuchBucket") => Err(Failure::for_good("there is no such bucket")),
            404 => Ok(()),
            401 | 403 => Err(Failure::Final(io::Error::new(
                ErrorKind::PermissionDenied,
                format!("the server refused ({answer}){advice}"),
            ))),
            408 | 425 | 429 | 500 | 502..=504 => Err(Failure::Passing(
                io::Error::other(format!("the server answered {answer}")),
                pause.map(Duration::from_secs),
            )),
            _ => Err(Failure::for_good(format!("the server answered {answer}"))),
        }
    }
}
