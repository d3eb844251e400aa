//! Checking an output file before long work starts, and writing it whole or not at all.

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, ensure};
use mixgraph_volume::{output, paths::has_extension};

use crate::input_files::InputFiles;

/// Refuses a `path` that cannot be written, that is a part of an input, or whose file is not of the kind that
/// `extensions` name. Returns the real path.
pub fn check(path: &Path, extensions: &[&str], inputs: &[InputFiles]) -> Result<PathBuf> {
    let attempt = || {
        let real = output::check(path)?;
        inputs.iter().try_for_each(|input| input.protect(&real))?;
        ensure!(
            has_extension(&real, extensions) || !real.metadata().is_ok_and(|earlier| earlier.len() > 0),
            "it exists, and only a file that ends in .{} is replaced",
            extensions.join(" or .")
        );
        Ok(real)
    };
    attempt().with_context(|| cannot_write(path))
}

/// Replaces `path` once the new file is whole.
pub fn write(path: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    output::replace(path, content).with_context(|| cannot_write(path))
}

/// The start of a message about `path`.
pub fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}
