//! Builds mirrored copies of a volume on the fly, in a process of its own.

use std::path::PathBuf;

use anyhow::Result;
use mixgraph_graph::{BuildOptions, PagedGraph, PagedOptions};
use mixgraph_volume::Progress;

use crate::{data, mirrored::Mirrored};

#[derive(clap::Args)]
pub struct Arguments {
    original: PathBuf,
    output: PathBuf,
    #[arg(num_args = 3, required = true)]
    size: Vec<u64>,
}

pub fn run(Arguments { original, output, size }: &Arguments) -> Result<()> {
    let mut copies =
        Mirrored::new(&data::graph(original, &BuildOptions::default())?, [size[0], size[1], size[2]])?;
    let mut options = PagedOptions::default();
    let file = original.metadata()?;
    options.input_stamp = Some(format!("{original:?} {} {:?}", file.len(), file.modified()?));
    PagedGraph::build(&mut copies, output, &options, &Progress::default())?;
    Ok(())
}
