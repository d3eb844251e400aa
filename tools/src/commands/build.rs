//! `mixgraph build`

use std::{
    path::{Path, PathBuf},
    sync::Arc,
    time::Instant,
};

use anyhow::{Context, Result, bail};
use clap::{Args, ValueEnum};
use mixgraph_graph::{Graph, NormalOptions};
use mixgraph_volume::{Progress, Ranges, ReadError};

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
    pub input: Input,
    #[command(flatten)]
    pub saving: Saving,
}

#[derive(Args, Default)]
#[group(skip)]
pub struct Saving {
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

impl Saving {
    /// With the default settings.
    pub fn to(output: &Path) -> Self {
        Self { output: output.into(), ..Self::default() }
    }

    pub fn run(&self, input: &Input) -> Result<()> {
        let start = Instant::now();
        let needs_whole = self.normals || self.encoding.options().is_some();
        if needs_whole && self.form == Some(Form::Paged) {
            let cause =
                "--form paged cannot be used with --normals or an encoding option, which need --form whole\n";
            return Err(clap::Error::raw(clap::error::ErrorKind::ArgumentConflict, cause).into());
        }
        output::check(&self.output, &["mxg"], &[input.files()])?;
        let opened = input.open()?;
        let is_whole = matches!(opened, Opened::Graph(Graph::Whole(_)))
            && input.is_unchanged(&opened)
            && input.demo().is_none();
        let graph = match self.form.unwrap_or(if needs_whole || is_whole || opened.info().fractional {
            Form::Whole
        } else {
            Form::Paged
        }) {
            Form::Whole => self.write_whole(input, opened)?,
            Form::Paged => self.write_paged(input, opened)?,
        };
        report(&graph, &self.output, start)
    }

    fn write_whole(&self, input: &Input, opened: Opened) -> Result<Graph> {
        let mut graph = Arc::unwrap_or_clone(input.whole_graph(opened, self.encoding.options())?);
        if self.normals {
            console::with_progress(|progress| graph.build_normals(&NormalOptions::default(), progress))
                .with_context(|| input.name())?;
        }
        console::with_task("saving", || graph.save(&self.output))
            .with_context(|| output::cannot_write(&self.output))?;
        Ok(graph.into())
    }

    fn write_paged(&self, input: &Input, opened: Opened) -> Result<Graph> {
        match &opened {
            _ if opened.info().fractional => {
                bail!("{}: a fractional volume cannot be paged; use --form whole", input.name())
            }
            Opened::Graph(graph @ Graph::Paged(paged)) if input.is_as_stored(&opened) => {
                console::with_progress(|progress| copy(paged.file(), input, &self.output, progress))?;
                return Ok(graph.clone());
            }
            Opened::Graph(Graph::Whole(graph)) if graph.normals().is_some() => {
                console::warn("a paged file has no graph of normals, so that is left out");
            }
            _ => {}
        }
        input.with_voxels(opened, |voxels, progress, say| {
            Ok(input.build_pages(voxels, &self.output, progress, say)?.into())
        })
    }
}

/// Says what a build that began at `start` has written.
pub fn report(graph: &Graph, path: &Path, start: Instant) -> Result<()> {
    let name = path.display();
    let size = path.metadata().with_context(|| name.to_string())?.len();
    let parts = match graph {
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

fn copy(original: &dyn Ranges, input: &Input, path: &Path, progress: &Progress) -> Result<()> {
    const PIECE: u64 = 16 << 20;
    let (length, mut piece) = (original.length().with_context(|| input.name())?, Vec::new());
    progress.begin("copying", length);
    let copied = mixgraph_volume::output::replace(path, |file| {
        for start in (0..length).step_by(PIECE as usize) {
            piece.resize(PIECE.min(length - start) as usize, 0);
            let all = start..start + piece.len() as u64;
            original
                .fetch_ahead(&[all])
                .and_then(|()| original.read_at(start, &mut piece))
                .map_err(ReadError::Io)?;
            file.write_all(&piece)?;
            progress.advance(piece.len() as u64)?;
        }
        Ok(())
    });
    copied.map_err(|error| input.blame(error, path))
}
