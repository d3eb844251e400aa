//! `mixgraph segments`

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;
use mixgraph_formats::table::{Cell, csv_row};
use mixgraph_graph::{Graph, GraphError, Measure, Merged, SegmentMeasures, Segmentation};
use mixgraph_image::{Image, ImageError, Intensity};
use mixgraph_scene::{Catalog, Measured, Scene, Sources, TableSource};
use mixgraph_volume::Progress;

use crate::{
    columns::{self, Columns},
    console,
    image_flags::ImageFlags,
    input::Input,
    json::{json_members, json_row},
    scene_flags::set_merge,
};

/// List every segment with its size, place and shape
#[derive(Args)]
#[command(after_help = "\
Examples:
  mixgraph segments demo:fibres > fibres.csv
  mixgraph segments atlas.nii.gz --table labels.txt --json
  mixgraph segments nuclei.tif --image dapi.tif > nuclei.csv
  mixgraph segments supervoxels.mxg --merge agglomeration.csv > neurons.csv
  mixgraph segments annotation.nrrd --table ontology.json --totals")]
pub struct Segments {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub listing: Listing,
}

#[derive(Args)]
#[group(skip)]
pub struct Listing {
    /// A table of names and further columns; may be repeated
    #[arg(long, visible_alias = "colors", value_name = "FILE")]
    table: Vec<PathBuf>,
    /// Use this scene's tables, groups and image too
    #[arg(long, value_name = "FILE.toml")]
    scene: Option<PathBuf>,
    /// List groups in place of their segments, from a table with id,group
    #[arg(long, value_name = "FILE")]
    merge: Option<PathBuf>,
    /// List every region of the tables' hierarchy, with all that lies beneath it
    #[arg(long)]
    totals: bool,
    /// Keep only the segments that the scene neither hides nor cuts away
    #[arg(long)]
    visible: bool,
    /// Print JSON instead of CSV
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    image: ImageFlags,
}

/// What is known about each segment before its measures are read.
struct Known<'a> {
    graph: &'a Merged<'a>,
    catalog: Catalog,
    is_kept: Vec<bool>,
    /// It is empty without an image.
    intensities: Vec<Intensity>,
}

impl Listing {
    /// Prints the rows, unless there are `columns` to take them.
    pub fn run(&self, input: &Input, columns: Option<&mut Columns>) -> Result<()> {
        let mut scene = self.scene.as_deref().map(Scene::load_as_drawn).transpose()?.unwrap_or_default();
        scene.tables.extend(self.table.iter().map(TableSource::new));
        scene.rules.retain(|_| self.visible);
        set_merge(&mut scene, self.merge.as_deref());
        self.image.apply(&mut scene)?;
        let mut sources = console::with_task("reading the tables", || scene.read_tables())?;
        if self.totals {
            sources.tables.check_hierarchy()?;
        }
        let stored = input.checked_graph(None, |geometry| {
            if self.visible {
                scene.validate_for(geometry)?;
            }
            Ok(sources.open_image(&scene, geometry, &input.label_file())?)
        })?;
        let graph = &Merged::new(&*stored, sources.groups(&scene, &*stored));
        let mut catalog = sources.catalog(graph);
        sources.warnings(&*stored, &catalog).iter().for_each(console::warn);

        let measure = |image| console::with_progress(|progress| Image::intensities(image, graph, progress));
        let intensities = match catalog.image().map(measure).transpose() {
            Err(error @ ImageError::File { .. }) if sources.is_image_implied => {
                console::warn(Sources::without_implied_image(error));
                catalog = Catalog::with_tables(graph, &sources.tables);
                None
            }
            Err(error @ ImageError::Labels(_)) => return Err(error).context(input.name()),
            measured => measured?,
        };
        let mut is_kept = vec![true; graph.segments().len()];
        if self.visible {
            let colors = console::with_task("applying the scene", || scene.colors_for(graph, &catalog))?;
            is_kept = console::with_progress(|progress| scene.shown(graph, &colors, progress))
                .with_context(|| input.name())?;
        }
        let known = Known { graph, catalog, is_kept, intensities: intensities.unwrap_or_default() };
        let listed = if self.totals {
            self.list_regions(&known, &sources, columns)
        } else {
            self.list_segments(&known, &stored, columns)
        };
        listed.map_err(|error| if error.is::<GraphError>() { error.context(input.name()) } else { error })
    }

    fn list_segments(
        &self,
        Known { graph, catalog, is_kept, intensities }: &Known,
        stored: &Graph,
        columns: Option<&mut Columns>,
    ) -> Result<()> {
        let (mut report, mut next) = (Report::new(self, graph, catalog.titles(), columns), 0);
        let mut write = |block: &[SegmentMeasures]| {
            let rows = (next..).zip(block).filter(|(index, _)| is_kept[*index]);
            next += block.len();
            report.write(rows.map(|(index, measures)| {
                catalog.cells(
                    index,
                    Measured { id: measures.id, measures: Some(measures), intensity: intensities.get(index) },
                )
            }))
        };
        match stored {
            // Stored measures come a few thousand at a time, so that millions take no memory.
            Graph::Paged(paged) if paged.has_measures() && graph.groups().is_trivial() => {
                paged.for_each_measures(&console::unshown().progress, write)?;
            }
            _ => write(console::with_progress(|progress| {
                progress.begin("measuring", 0);
                graph.measures(progress)
            })?)?,
        }
        report.finish()
    }

    fn list_regions(
        &self,
        Known { graph, catalog, is_kept, intensities }: &Known,
        sources: &Sources,
        columns: Option<&mut Columns>,
    ) -> Result<()> {
        let (hierarchy, segments) = (catalog.hierarchy()?, graph.segments());
        let (ids, unions) = hierarchy.unions(segments, |segment| is_kept[segment]);
        let measures = console::with_progress(|progress| {
            progress.begin("measuring", 0);
            unions.measure(*graph, &ids, progress)
        })?;
        let own_voxels = graph.measure(Measure::Voxels, &Progress::default())?;
        let kept = intensities.iter().enumerate().filter(|(segment, _)| is_kept[*segment]);
        let totals = hierarchy
            .totals(kept.map(|(segment, intensity)| (segments[segment], *intensity)), Intensity::add);

        let mut sorted = ids.clone();
        sorted.sort_unstable();
        let mut regions = Catalog::of_segments(&sorted, &graph.info().labels, &sources.tables);
        if let Some(image) = catalog.image() {
            regions = regions.with_image(image.clone());
        }
        const MORE: [&str; 2] = ["parent_region", "own_voxels"];
        let renamed =
            |title: String| if MORE.contains(&title.as_str()) { format!("table.{title}") } else { title };
        let mut report = Report::new(
            self,
            graph,
            regions.titles().into_iter().map(renamed).chain(MORE.map(String::from)).collect(),
            columns,
        );
        let rows = ids
            .iter()
            .zip(&measures)
            .enumerate()
            .filter(|(_, (_, measures))| measures.is_some() || !self.visible);
        report.write(rows.map(|(place, (&id, measures))| {
            let segment = segments.binary_search(&id).ok().filter(|&segment| is_kept[segment]);
            let intensity =
                catalog.image().and_then(|_| totals.get(place).or_else(|| intensities.get(segment?)));
            let parent = hierarchy.regions().get(place).and_then(|region| region.parent);
            let more = [
                parent.map_or(Cell::Number(f64::NAN), |parent| Cell::Id(ids[parent as usize])),
                Cell::Number(segment.map_or(0.0, |segment| own_voxels[segment])),
            ];
            regions
                .cells(
                    sorted.partition_point(|&other| other < id),
                    Measured { id, measures: measures.as_ref(), intensity },
                )
                .chain(more)
        }))?;
        report.finish()
    }
}

/// The output, which starts with its first rows, so that an error before them prints nothing.
struct Report<'c> {
    /// What takes the rows in place of standard output.
    columns: Option<&'c mut Columns>,
    titles: Vec<String>,
    /// That of JSON.
    unit: Option<String>,
    rows: Option<usize>,
}

impl<'c> Report<'c> {
    fn new(
        command: &Listing,
        graph: &Merged,
        titles: Vec<String>,
        mut columns: Option<&'c mut Columns>,
    ) -> Self {
        if let Some(columns) = &mut columns {
            **columns = columns::with_titles(titles.iter().map(String::as_str));
        }
        let is_json = command.json && columns.is_none();
        Self { columns, titles, unit: is_json.then(|| graph.geometry().unit.clone()), rows: None }
    }

    fn write<'a, Row: Iterator<Item = Cell<'a>>>(
        &mut self,
        mut rows: impl Iterator<Item = Row>,
    ) -> Result<()> {
        if let Some(columns) = &mut self.columns {
            rows.for_each(|row| columns::add_row(columns, row));
            return Ok(());
        }
        let titles: Vec<&str> = self.titles.iter().map(String::as_str).collect();
        console::print(|output| {
            match (&self.unit, self.rows) {
                (_, Some(_)) => {}
                (None, None) => csv_row(output, titles.iter().copied().map(Cell::Text))?,
                (Some(unit), None) => {
                    write!(output, "{{")?;
                    json_members(output, [("unit", Cell::Text(unit))])?;
                    write!(output, ", \"segments\": [")?;
                }
            }
            let written = self.rows.get_or_insert(0);
            rows.try_for_each(|row| {
                *written += 1;
                if self.unit.is_some() {
                    json_row(output, &titles, *written - 1, row)
                } else {
                    csv_row(output, row)
                }
            })
        })
    }

    fn finish(self) -> Result<()> {
        console::print(|output| if self.unit.is_some() { writeln!(output, "\n]}}") } else { Ok(()) })
    }
}
