//! `mixgraph build`

use std::{fs::File, io, path::PathBuf, sync::Arc, time::Instant};

use anyhow::{Context, Result, bail};
use clap::{Args, ValueEnum};
use mixgraph_graph::{Graph, NormalOptions};

use crate::{
    console::{self, bytes, grouped},
    encoding::Encoding,
    input::{Input, Opened},
    output,
};

/// Build a volume's Mixture Graph and save it
#[derive(Args)]
#[command(after_help = "\
Examples:
  mixgraph build demo:cells -o cells.mxg
  mixgraph build cells.mxg --preset paper -o paper.mxg
  mixgraph build labels.h5 --dataset main --spacing 4,4,40 -o labels.mxg

A build that was stopped goes on from its finished parts when the same command is run again.")]
pub struct Build {
    #[command(flatten)]
    input: Input,
    /// The file to write
    #[arg(short, long, value_name = "OUT.mxg")]
    output: PathBuf,
    /// How the file holds the graph [default: paged, but whole with --normals, an encoding option or a fractional volume; a .mxg
    /// input that is only copied keeps its form]
    #[arg(long)]
    form: Option<Form>,
    /// Add the graph of surface normals, for --shading normals
    #[arg(long)]
    normals: bool,
    #[command(flatten)]
    encoding: Encoding,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Form {
    /// Small, of any size, and read page by page (format version 2)
    Paged,
    /// As in the paper, and always read whole (format version 1)
    Whole,
}

impl Build {
    pub fn run(self) -> Result<()> {
        let (start, name) = (Instant::now(), self.output.display());
        let needs_whole = self.normals || self.encoding.options().is_some();
        if needs_whole && self.form == Some(Form::Paged) {
            let cause =
                "--form paged cannot be used with --normals or an encoding option, which need --form whole\n";
            clap::Error::raw(clap::error::ErrorKind::ArgumentConflict, cause).exit();
        }
        output::check(&self.output, &["mxg"], &[self.input.files()])?;
        let opened = self.input.open()?;
        let is_whole = matches!(opened, Opened::Graph(Graph::Whole(_))) && self.input.is_unchanged(&opened);
        let graph = match self.form.unwrap_or(if needs_whole || is_whole || opened.info().fractional {
            Form::Whole
        } else {
            Form::Paged
        }) {
            Form::Whole => self.write_whole(opened)?,
            Form::Paged => self.write_paged(opened)?,
        };

        let size = self.output.metadata().with_context(|| name.to_string())?.len();
        let parts = match &graph {
            Graph::Whole(graph) => format!("{} nodes", grouped(graph.node_count().into())),
            Graph::Paged(graph) => format!("{} pages", grouped(graph.page_count())),
        };
        console::note(format_args!(
            "wrote {name} in {:.1} s: {} segments, {parts}, {}, {:.2} bits per voxel",
            start.elapsed().as_secs_f64(),
            grouped(graph.segments().len() as u64),
            bytes(size),
            8.0 * size as f64 / graph.geometry().voxel_count() as f64,
        ));
        Ok(())
    }

    fn write_whole(&self, opened: Opened) -> Result<Graph> {
        let mut graph = Arc::unwrap_or_clone(self.input.whole_graph(opened, self.encoding.options())?);
        if self.normals {
            console::with_progress(|progress| graph.build_normals(&NormalOptions::default(), progress))
                .with_context(|| self.input.name())?;
        }
        console::with_task("saving", || graph.save(&self.output))
            .with_context(|| output::cannot_write(&self.output))?;
        Ok(graph.into())
    }

    fn write_paged(&self, opened: Opened) -> Result<Graph> {
        match &opened {
            _ if opened.info().fractional => {
                bail!("{}: a fractional volume cannot be paged; use --form whole", self.input.name())
            }
            Opened::Graph(graph @ Graph::Paged(_)) if self.input.is_as_stored(&opened) => {
                let mut original = File::open(&self.input.path).with_context(|| self.input.name())?;
                console::with_task("copying", || {
                    output::write(&self.output, |file| io::copy(&mut original, file).map(drop))
                })?;
                return Ok(graph.clone());
            }
            Opened::Graph(Graph::Whole(graph)) if graph.normals().is_some() => {
                console::warn("a paged file has no graph of normals, so that is left out");
            }
            _ => {}
        }
        self.input.with_voxels(opened, |voxels, progress, say| {
            Ok(self.input.build_pages(voxels, &self.output, progress, say)?.into())
        })
    }
}
