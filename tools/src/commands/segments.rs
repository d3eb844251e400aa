//! `mixgraph segments`

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;
use mixgraph_formats::table::Values;
use mixgraph_graph::{Graph, GraphError, Measure, SegmentMeasures};
use mixgraph_scene::{Catalog, Scene, TableSource, Tables};
use mixgraph_volume::Progress;

use crate::{
    console,
    input::Input,
    report::{Cell, csv_row, json_members, json_row},
};

/// List every segment with its size, place and shape
#[derive(Args)]
#[command(after_help = "\
Examples:
  mixgraph segments demo:fibres > fibres.csv
  mixgraph segments atlas.nii.gz --table labels.txt --json")]
pub struct Segments {
    #[command(flatten)]
    input: Input,

    /// A table of names and further columns; may be repeated
    #[arg(long, visible_alias = "colors", value_name = "FILE")]
    table: Vec<PathBuf>,

    /// Use this scene's tables too
    #[arg(long, value_name = "FILE.toml")]
    scene: Option<PathBuf>,

    /// Print JSON instead of CSV
    #[arg(long)]
    json: bool,
}

impl Segments {
    pub fn run(self) -> Result<()> {
        let mut tables = self.scene.as_deref().map(Scene::load).transpose()?.unwrap_or_default().tables;
        tables.extend(self.table.iter().map(TableSource::new));
        let tables = Tables::read(&tables)?;
        let graph = self.input.graph(None)?;
        let catalog = Catalog::with_tables(&*graph, tables);
        catalog.warnings().iter().for_each(console::warn);

        let column_titles: Vec<String> = catalog.columns().iter().map(Catalog::property_name).collect();
        let measure_titles = Measure::ALL.iter().map(|measure| measure.name());
        let titles: Vec<&str> = ["id"]
            .into_iter()
            .chain(measure_titles)
            .chain(["name"])
            .chain(column_titles.iter().map(String::as_str))
            .collect();
        let row = |index: usize, measures: SegmentMeasures| {
            let id = measures.id;
            let numbers = Measure::ALL.iter().map(move |&measure| Cell::Number(measures.get(measure)));
            let columns = catalog.columns().iter().map(move |column| match &column.values {
                Values::Numbers(numbers) => Cell::Number(numbers[index]),
                Values::Texts(texts) => Cell::Text(&texts[index]),
            });
            [Cell::Id(id)]
                .into_iter()
                .chain(numbers)
                .chain([Cell::Text(&catalog.names()[index])])
                .chain(columns)
        };
        let mut written = 0;
        let mut write = |block: &[SegmentMeasures]| {
            console::print(|output| {
                if written == 0 && self.json {
                    write!(output, "{{")?;
                    json_members(output, [("unit", Cell::Text(&graph.geometry().unit))])?;
                    write!(output, ", \"segments\": [")?;
                } else if written == 0 {
                    csv_row(output, titles.iter().copied().map(Cell::Text))?;
                }
                for measures in block {
                    let row = row(written, measures.clone());
                    if self.json { json_row(output, &titles, written, row) } else { csv_row(output, row) }?;
                    written += 1;
                }
                if self.json && written == graph.segments().len() {
                    writeln!(output, "\n]}}")
                } else {
                    Ok(())
                }
            })
        };
        match &graph {
            // Stored measures come a few thousand at a time, so that millions take no memory.
            Graph::Paged(graph) if graph.has_measures() => {
                graph.for_each_measures(&Progress::default(), write).map_err(|error| {
                    if error.is::<GraphError>() { error.context(self.input.name()) } else { error }
                })
            }
            graph => write(
                console::with_task("measuring", || graph.measures(&Progress::default()))
                    .with_context(|| self.input.name())?,
            ),
        }
    }
}
