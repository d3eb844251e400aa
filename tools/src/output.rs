//! Checking an output file before long work starts, and writing it whole or not at all.

use std::{
    fs::{self, File},
    io::{self, BufWriter, Read, Write},
    path::Path,
};

use anyhow::{Context, Result, ensure};

use crate::input::has_extension;

/// Refuses an `output` that cannot be written, or that is one of `inputs` or a part of one.
pub fn check(output: &Path, inputs: &[&Path]) -> Result<()> {
    refuse(output, inputs).with_context(|| format!("cannot write {}", output.display()))
}

/// Writes a temporary file beside `output`, and renames it once it is whole.
pub fn write(output: &Path, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let attempt = || -> io::Result<()> {
        let create = |path: &Path| File::create_new(path);
        let temporary = tempfile::Builder::new().prefix(".mixgraph-").make_in(folder_of(output), create)?;
        let mut writer = BufWriter::new(temporary);
        content(&mut writer)?;
        writer.into_inner()?.persist(output)?;
        Ok(())
    };
    attempt().with_context(|| format!("cannot write {}", output.display()))
}

fn folder_of(output: &Path) -> &Path {
    output.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn refuse(output: &Path, inputs: &[&Path]) -> Result<()> {
    let names_folder =
        output.file_name().is_none() || output.to_string_lossy().ends_with(std::path::is_separator);
    ensure!(!names_folder && !output.is_dir(), "it is a folder; give a file's name");
    let folder = folder_of(output);
    ensure!(folder.is_dir(), "there is no folder {}", folder.display());
    match fs::metadata(output) {
        Ok(existing) => {
            // Outputs are renamed into place, which would put a file where a device or a pipe was.
            ensure!(existing.is_file(), "it is not an ordinary file");
            let real = output.canonicalize()?;
            for input in inputs {
                ensure!(!belongs_to(&real, input), "that would overwrite the input {}", input.display());
            }
            ensure!(!existing.permissions().readonly(), "it is read-only");
        }
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => {}
        Err(error) => return Err(error.into()),
    }
    tempfile::tempfile_in(folder)?;
    Ok(())
}

/// Whether the existing file at the real path `file` is `input`, a slice or chunk in it, or its detached data.
fn belongs_to(file: &Path, input: &Path) -> bool {
    let Ok(real_input) = input.canonicalize() else { return false };
    let is_any =
        |path: &Path, extensions: &[&str]| extensions.iter().any(|extension| has_extension(path, extension));
    if real_input.is_dir() {
        return file.starts_with(real_input) && !is_any(file, &["mxg", "npy", "nrrd"]);
    }
    let mut header = Vec::new();
    if is_any(input, &["nhdr", "nrrd", "mhd", "mha"]) {
        // An unreadable input is reported when it is opened.
        let _ = File::open(input).and_then(|input| input.take(1 << 16).read_to_end(&mut header));
    }
    let folder = input.parent().unwrap_or(input);
    let names_file = |line: &str| {
        let value = line.split_once([':', '=']).map_or(line, |(_, value)| value);
        folder.join(value.trim()).canonicalize().is_ok_and(|named| named == file)
    };
    file == real_input || String::from_utf8_lossy(&header).lines().any(names_file)
}
