//! `mixgraph build`

use std::{path::PathBuf, time::Instant};

use anyhow::{Context, Result};
use clap::Args;
use mixgraph_graph::NormalOptions;

use crate::{
    console::{self, bytes, grouped},
    encoding::Encoding,
    input::Input,
    output,
};

/// Build a volume's Mixture Graph and save it
#[derive(Args)]
#[command(after_help = "\
Examples:
  mixgraph build demo:cells -o cells.mxg
  mixgraph build cells.mxg --preset paper -o paper.mxg
  mixgraph build labels.h5 --dataset main --spacing 4,4,40 -o labels.mxg")]
pub struct Build {
    #[command(flatten)]
    input: Input,

    /// The file to write
    #[arg(short, long, value_name = "OUT.mxg")]
    output: PathBuf,

    /// Add the graph of surface normals, for --shading normals
    #[arg(long)]
    normals: bool,

    #[command(flatten)]
    encoding: Encoding,
}

impl Build {
    pub fn run(self) -> Result<()> {
        let (start, name) = (Instant::now(), self.output.display());
        output::check(&self.output, &["mxg"], &[self.input.files()])?;
        let mut graph = self.input.graph(self.encoding.options())?;
        if self.normals {
            console::with_progress(|progress| graph.build_normals(&NormalOptions::default(), progress))
                .with_context(|| self.input.name())?;
        }
        console::with_task("saving", || graph.save(&self.output))
            .with_context(|| output::cannot_write(&self.output))?;
        let size = self.output.metadata().with_context(|| name.to_string())?.len();
        console::note(format_args!(
            "wrote {name} in {:.1} s: {} segments, {} nodes, {}, {:.2} bits per voxel",
            start.elapsed().as_secs_f64(),
            grouped(graph.segments().len() as u64),
            grouped(graph.node_count().into()),
            bytes(size),
            8.0 * size as f64 / graph.geometry().voxel_count() as f64,
        ));
        Ok(())
    }
}
