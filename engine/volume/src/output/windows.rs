//! Replacing a file on Windows, where the programs that have it open have a say in that.

use std::{
    fs::{self, File},
    io::{self, ErrorKind},
    os::windows::fs::OpenOptionsExt,
    path::Path,
    thread::sleep,
    time::Duration,
};

use super::{folder_of, with_spare_name};

/// The right to delete or rename a file.
const DELETE: u32 = 0x1_0000;
const ERROR_SHARING_VIOLATION: i32 = 32;

/// Fails if `path` is no plain file's name, or if another program keeps that file from being replaced.
pub fn check(path: &Path) -> io::Result<()> {
    if path.file_name().is_some_and(|name| name.as_encoded_bytes().contains(&b':')) {
        return Err(io::Error::new(
            ErrorKind::InvalidFilename,
            "a file's name cannot have a colon on Windows",
        ));
    }
    match patiently(|| File::options().access_mode(DELETE).open(path)) {
        Err(error) if error.kind() == ErrorKind::ResourceBusy => Err(error),
        _ => Ok(()),
    }
}

/// Only NTFS replaces an open file in one step. Elsewhere that file is first moved aside, and vanishes when its last reader ends.
pub fn rename(draft: &Path, path: &Path) -> io::Result<()> {
    match patiently(|| fs::rename(draft, path)) {
        Err(error) if error.kind() == ErrorKind::PermissionDenied && path.is_file() => {}
        outcome => return outcome,
    }
    let ((), mut aside) = with_spare_name(folder_of(path), |name| patiently(|| fs::rename(path, name)))?;
    fs::rename(draft, path).inspect_err(|_| {
        // The earlier file must stay, if only under its spare name.
        aside.disable_cleanup(true);
        let _ = fs::rename(&aside, path);
    })
}

/// Virus scanners and indexers hold a new file for a moment, so a refusal counts only once it has lasted for two seconds.
fn patiently<T>(attempt: impl Fn() -> io::Result<T>) -> io::Result<T> {
    for _ in 0..20 {
        match attempt() {
            Err(error) if error.raw_os_error() == Some(ERROR_SHARING_VIOLATION) => {
                sleep(Duration::from_millis(100))
            }
            outcome => return outcome,
        }
    }
    Err(io::Error::new(
        ErrorKind::ResourceBusy,
        "another program has it open; close it there, or choose another name",
    ))
}
