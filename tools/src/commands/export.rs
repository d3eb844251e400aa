//! `mixgraph export`

use std::path::PathBuf;

use anyhow::Result;
use clap::{
    Args,
    builder::{PathBufValueParser, TypedValueParser},
};
use mixgraph_formats::{ExportError, export};
use mixgraph_scene::{MergeTable, TableSource};
use mixgraph_volume::{MergedVolume, paths::has_extension};

use crate::{console, input::Input, input_files::InputFiles, output};

/// Write the original labels bit for bit, or their groups
#[derive(Args)]
#[command(after_help = "\
Examples:
  mixgraph export demo:cells -o cells.npy
  mixgraph export supervoxels.mxg --merge agglomeration.csv -o neurons.nrrd
  mixgraph export labels.mxg --roi 0:128,0:128,0:64 -o corner.nrrd")]
pub struct Export {
    #[command(flatten)]
    input: Input,

    /// A .npy file, indexed (z, y, x), or a .nrrd file, which keeps the geometry
    #[arg(short, long, value_name = "OUT", value_parser = PathBufValueParser::new().try_map(known_format))]
    output: PathBuf,
    /// Write each segment's group in place of its id, from a table with id,group
    #[arg(long, value_name = "FILE")]
    merge: Option<PathBuf>,
}

const FORMATS: [&str; 2] = ["npy", "nrrd"];

fn known_format(path: PathBuf) -> Result<PathBuf, ExportError> {
    if has_extension(&path, &FORMATS) { Ok(path) } else { Err(ExportError::UnknownFormat) }
}

impl Export {
    pub fn run(self) -> Result<()> {
        let inputs: Vec<_> =
            self.merge.as_deref().map(InputFiles::of).into_iter().chain([self.input.files()]).collect();
        output::check(&self.output, &FORMATS, &inputs)?;
        let table = MergeTable::read(self.merge.as_ref().map(TableSource::new).as_ref())?;
        let mut ids = Vec::new();
        self.input.with_voxels(self.input.open()?, |voxels, progress, _| {
            // Only the reader knows which entries of a folder it has picked.
            let read =
                voxels.data_files().iter().filter(|file| file.is_dir() || has_extension(file, &FORMATS));
            output::check(
                &self.output,
                &FORMATS,
                &read.map(|file| InputFiles::of(file)).collect::<Vec<_>>(),
            )?;
            let exported = match self.merge {
                Some(_) => {
                    let mut merged = MergedVolume::new(&table.merge, voxels);
                    export(&mut merged, &self.output, progress).inspect(|()| ids = merged.ids_read())
                }
                None => export(voxels, &self.output, progress),
            };
            exported.map_err(|error| {
                let file = match error {
                    ExportError::Write(_) => output::cannot_write(&self.output),
                    _ => self.input.name(),
                };
                anyhow::Error::new(error).context(file)
            })
        })?;
        table.warnings_for(&ids).iter().for_each(console::warn);
        console::note(format_args!("wrote {}", self.output.display()));
        Ok(())
    }
}
