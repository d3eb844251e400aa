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
        truncated()
    } else if error.kind() == io::ErrorKind::OutOfMemory {
        invalid!("there is not enough memory to decode it")
    } else {
        invalid!("the data is damaged: {error}")
    }
}

pub(crate) fn truncated() -> ReadError {
    invalid!("the data is truncated: it ends before all that the header promises")
}

/// Refuses a type of sample, such as complex numbers, that neither labels nor an image can have.
pub(crate) fn unread_type(sample_type: impl Display) -> ReadError {
    invalid!("{sample_type} is not read: only integers and floats are")
}

pub(crate) fn cannot_write_temporary(error: io::Error) -> ReadError {
    let variable = if cfg!(windows) { "TMP" } else { "TMPDIR" };
    within(format_args!("cannot write a temporary file ({variable} says where)"), error.into())
}

/// Refuses a decoded chunk, strip or tile of the wrong length.
pub(crate) fn check_length(bytes: &[u8], needed: usize) -> Result<()> {
    let held = bytes.len();
    ensure!(held == needed, "the data is damaged or truncated: it holds {held} bytes in place of {needed}");
    Ok(())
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
