//! One GET request, with its time-out, redirects and retries.

use std::{
    io::{self, ErrorKind},
    sync::Arc,
    thread::sleep,
    time::Duration,
};

use mixgraph_volume::address::{ALLOWED_HOSTS, is_allowed};
use ureq::{
    Agent,
    http::{Request, Uri},
    tls::{RootCerts, TlsConfig},
};

use crate::{
    PARALLEL_REQUESTS,
    failure::{Failure, TIMEOUT},
    response::Response,
    variable,
};

const DEFAULT_TIMEOUT: Duration = Duration::from_secs(20);
/// The pauses between the tries of one request, in seconds. A time-out counts as two tries.
const PAUSES: [f64; 4] = [0.1, 0.4, 1.5, 4.0];
const LONGEST_ASKED_PAUSE: Duration = Duration::from_secs(15);
const MOST_REDIRECTS: usize = 8;

pub(crate) fn agent() -> io::Result<Agent> {
    let parse = |text: String| {
        let seconds = text.trim().parse().ok().filter(|seconds| (0.001..1e6).contains(seconds));
        seconds.ok_or_else(|| io::Error::other(format!("{TIMEOUT} must be a positive number of seconds")))
    };
    let timeout =
        Some(variable(TIMEOUT).map(parse).transpose()?.map_or(DEFAULT_TIMEOUT, Duration::from_secs_f64));
    // The provider that rustls prefers needs CMake or NASM on some systems, and takes minutes to compile.
    #[allow(deprecated)]
    let tls = TlsConfig::builder()
        .root_certs(RootCerts::PlatformVerifier)
        .unversioned_rustls_crypto_provider(Arc::new(rustls::crypto::ring::default_provider()));
    let config = Agent::config_builder()
        .user_agent(concat!("mixgraph/", env!("CARGO_PKG_VERSION")))
        .tls_config(tls.build())
        .http_status_as_error(false)
        .max_redirects(0)
        .max_idle_connections(2 * PARALLEL_REQUESTS)
        .max_idle_connections_per_host(2 * PARALLEL_REQUESTS)
        .timeout_resolve(timeout)
        .timeout_connect(timeout)
        .timeout_recv_response(timeout)
        .timeout_per_read(timeout)
        .timeout_per_write(timeout);
    Ok(config.build().into())
}

/// Repeats `attempt` while its failures may pass, a few times at the most.
pub(crate) fn with_retries<T>(mut attempt: impl FnMut() -> Result<T, Failure>) -> io::Result<T> {
    let (mut next_pause, mut tries) = (0, 0);
    loop {
        tries += 1;
        let (error, asked) = match attempt() {
            Ok(result) => return Ok(result),
            Err(Failure::Final(error)) => return Err(error),
            Err(Failure::Passing(error, asked)) => (error, asked),
        };
        let Some(seconds) = PAUSES.get(next_pause) else {
            return Err(io::Error::new(error.kind(), format!("{error}, in each of {tries} tries")));
        };
        next_pause += if error.kind() == ErrorKind::TimedOut { 2 } else { 1 };
        // Requests that have failed together should not come back together.
        let pause = Duration::from_secs_f64(seconds * (0.5 + fastrand::f64() / 2.0));
        sleep(pause.max(asked.unwrap_or_default().min(LONGEST_ASKED_PAUSE)));
    }
}

pub(crate) fn request(url: &str, headers: &[(&str, &str)]) -> Result<Request<()>, Failure> {
    let request =
        headers.iter().fold(Request::get(url), |request, &(name, value)| request.header(name, value));
    Ok(request.body(()).map_err(ureq::Error::from)?)
}

/// Follows redirects on the same host, and to those that the user has allowed. A password goes to no other host.
pub(crate) fn get_following(agent: &Agent, url: &str, headers: &[(&str, &str)]) -> Result<Response, Failure> {
    let mut url = url.to_owned();
    for _ in 0..=MOST_REDIRECTS {
        let request = request(&url, headers)?;
        let from = request.uri().clone();
        let response = Response(agent.run(request)?);
        match response.header("location").filter(|_| [301, 302, 303, 307, 308].contains(&response.status())) {
            Some(location) => url = redirected(&from, location)?,
            None => return Ok(response),
        }
    }
    Err(Failure::for_good("the server redirects in a circle"))
}

fn redirected(from: &Uri, location: &str) -> Result<String, Failure> {
    let (scheme, authority) =
        (from.scheme_str().unwrap_or_default(), from.authority().map_or("", |all| all.as_str()));
    let target = match location {
        _ if location.starts_with("//") => format!("{scheme}:{location}"),
        _ if location.starts_with('/') => format!("{scheme}://{authority}{location}"),
        _ if location.split(['/', '?']).next().is_some_and(|first| first.contains(':')) => {
            location.to_owned()
        }
        _ => {
            format!("{scheme}://{authority}{}/{location}", from.path().rsplit_once('/').unwrap_or_default().0)
        }
    };
    let to = target.parse::<Uri>().ok().filter(|to| matches!(to.scheme_str(), Some("http" | "https")));
    let to =
        to.ok_or_else(|| Failure::for_good("the server redirects to something that is no web address"))?;
    if scheme == "https" && to.scheme_str() == Some("http") {
        return Err(Failure::for_good("the server redirects from https to http"));
    }
    let host_of = |uri: &Uri| {
        let port = uri.port_u16().filter(|port| ![80, 443].contains(port));
        uri.host().unwrap_or_default().to_lowercase()
            + &port.map(|port| format!(":{port}")).unwrap_or_default()
    };
    match host_of(&to) {
        host if host == host_of(from) || is_allowed(&host) => Ok(target),
        host => Err(Failure::for_good(format!(
            "the server redirects to another host, {host}; if you trust that, add it to {ALLOWED_HOSTS}"
        ))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_redirect_stays_on_its_host_and_on_https() {
        let from: Uri = "https://me:word@data.example/a/b?token=1".parse().unwrap();
        for (location, expected) in [
            ("c", Some("https://me:word@data.example/a/c")),
            ("/c?at=http://x", Some("https://me:word@data.example/c?at=http://x")),
            ("https://DATA.example:443/c", Some("https://DATA.example:443/c")),
            ("http://data.example/c", None),
            ("//other.example/c", None),
            ("https://data.example:8443/c", None),
            ("https://data.example@other.example/c", None),
            ("file:///labels.mxg", None),
        ] {
            assert_eq!(redirected(&from, location).ok().as_deref(), expected, "{location}");
        }
    }
}
