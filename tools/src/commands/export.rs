//! `mixgraph export`

use std::path::PathBuf;

use anyhow::Result;
use clap::{
    Args,
    builder::{PathBufValueParser, TypedValueParser},
};
use mixgraph_formats::{ExportError, export};

use crate::{
    console,
    input::{Input, has_extension},
    output,
};

/// Write the original labels, bit for bit
#[derive(Args)]
#[command(after_help = "\
Examples:
  mixgraph export demo:cells -o cells.npy
  mixgraph export labels.mxg --roi 0:128,0:128,0:64 -o corner.nrrd")]
pub struct Export {
    #[command(flatten)]
    input: Input,

    /// A .npy file, indexed (z, y, x), or a .nrrd file, which keeps the geometry
    #[arg(short, long, value_name = "OUT", value_parser = PathBufValueParser::new().try_map(known_format))]
    output: PathBuf,
}

const FORMATS: [&str; 2] = ["npy", "nrrd"];

fn known_format(path: PathBuf) -> Result<PathBuf, ExportError> {
    if has_extension(&path, &FORMATS) { Ok(path) } else { Err(ExportError::UnknownFormat) }
}

impl Export {
    pub fn run(self) -> Result<()> {
        output::check(&self.output, &FORMATS, &[self.input.files()])?;
        self.input.with_voxels(self.input.open()?, |voxels, progress, _| {
            export(voxels, &self.output, progress).map_err(|error| {
                let file = match error {
                    ExportError::Write(_) => output::cannot_write(&self.output),
                    _ => self.input.name(),
                };
                anyhow::Error::new(error).context(file)
            })
        })?;
        console::note(format_args!("wrote {}", self.output.display()));
        Ok(())
    }
}
