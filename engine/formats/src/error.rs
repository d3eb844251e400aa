//! Short ways to refuse a file.

use std::{fmt::Display, io, path::Path};

use mixgraph_volume::ReadError;

pub(crate) type Result<T> = std::result::Result<T, ReadError>;

/// A [`ReadError::Invalid`] with a formatted message.
macro_rules! invalid {
    ($($message:tt)*) => { mixgraph_volume::ReadError::Invalid(format!($($message)*)) };
}

/// Returns a [`ReadError::Invalid`].
macro_rules! bail {
    ($($message:tt)*) => { return Err($crate::error::invalid!($($message)*)) };
}

/// Returns a [`ReadError::Invalid`] unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($message:tt)*) => {{
        let holds: bool = $condition;
        if !holds {
            $crate::error::bail!($($message)*);
        }
    }};
}

pub(crate) use {bail, ensure, invalid};

/// Words a failed read or decompression: damage is the content's fault, the rest the system's.
pub(crate) fn damaged(error: io::Error) -> ReadError {
    if error.raw_os_error().is_some() {
        ReadError::Io(error)
    } else if error.kind() == io::ErrorKind::UnexpectedEof {
        invalid!("the data is truncated: it ends before all that the header promises")
    } else {
        invalid!("the data is damaged: {error}")
    }
}

/// Names the part of a volume, such as a chunk's file, in which an error arose.
pub(crate) fn within(part: impl Display, error: ReadError) -> ReadError {
    match error {
        ReadError::Io(error) => ReadError::Io(io::Error::new(error.kind(), format!("{part}: {error}"))),
        error => invalid!("{part}: {error}"),
    }
}

/// [`within`] for a file that the volume refers to.
pub(crate) fn in_file(path: &Path, error: impl Into<ReadError>) -> ReadError {
    within(path.file_name().unwrap_or(path.as_os_str()).display(), error.into())
}

/// Turns a panic into an error. The decoders of other crates are not all proof against damaged input.
pub(crate) fn without_panics<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let message =
            panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        bail!("the file is probably damaged: a decoder gave up ({})", message.unwrap_or("no reason given"))
    })
}
