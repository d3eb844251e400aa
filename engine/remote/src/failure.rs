//! Why a request has failed, and whether to try it again.

use std::{
    io::{self, ErrorKind},
    time::Duration,
};

/// The variable that sets for how many seconds a server may stay silent.
pub(crate) const TIMEOUT: &str = "MIXGRAPH_TIMEOUT";

/// Why one try has failed.
pub(crate) enum Failure {
    /// Another try may succeed, perhaps after a pause that the server has asked for.
    Passing(io::Error, Option<Duration>),
    Final(io::Error),
}

impl Failure {
    pub fn passing(cause: impl Into<String>) -> Self {
        Self::Passing(io::Error::other(cause.into()), None)
    }

    pub fn for_good(cause: impl Into<String>) -> Self {
        Self::Final(io::Error::other(cause.into()))
    }

    pub fn in_temporary_file(error: io::Error) -> Self {
        let variable = if cfg!(windows) { "TMP" } else { "TMPDIR" };
        Self::for_good(format!("cannot use a temporary file ({variable} says where): {error}"))
    }
}

impl From<ureq::Error> for Failure {
    /// Some of the library's own messages hold the address, and with it any token.
    fn from(error: ureq::Error) -> Self {
        use ureq::Error::*;
        match error {
            Timeout(_) => Self::Passing(
                io::Error::new(
                    ErrorKind::TimedOut,
                    format!("the request timed out ({TIMEOUT} sets the seconds)"),
                ),
                None,
            ),
            HostNotFound => Self::passing("the host's name is not known"),
            Io(error) if error.kind() == ErrorKind::UnexpectedEof => {
                Self::passing("the answer was cut short")
            }
            Io(error) if error.get_ref().is_some_and(|cause| cause.is::<rustls::Error>()) => {
                Self::for_good(format!("no secure connection could be made: {error}"))
            }
            Io(error) => Self::passing(format!("the transfer failed: {error}")),
            Rustls(error) => Self::for_good(format!("no secure connection could be made: {error}")),
            ConnectionFailed | ConnectProxyFailed(_) => Self::passing("no connection could be made"),
            Http(_) | BadUri(_) => Self::for_good("the address is not valid"),
            InvalidProxyUrl => Self::for_good("the proxy's address is not valid"),
            _ => Self::passing("the server's answer is not valid HTTP"),
        }
    }
}
