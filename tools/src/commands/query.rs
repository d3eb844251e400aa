//! `mixgraph query`

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};
use clap::Args;
use glam::DVec2;
use mixgraph_formats::table::{Cell, csv_row, read_boxes};
use mixgraph_graph::{
    Graph, GraphError, Histogram, Merged, Region, RegionError, SegmentCount, Sphere, VoxelBox,
};
use mixgraph_scene::{Catalog, Hierarchy, MergeTable, TableSource, Tables};
use mixgraph_volume::{Progress, SegmentId, address::without_secrets};
use rayon::prelude::*;

use crate::{
    columns::{self, Columns},
    console,
    encoding::Encoding,
    input::Input,
    report::{json_members, json_rows},
};

/// How many regions are counted in parallel before their rows are written.
const BATCH: usize = 512;

/// How many clipped regions get a warning of their own.
const MAX_WARNINGS: usize = 5;

/// Count each segment's voxels in a region, exactly
#[derive(Args)]
#[command(after_help = "\
Examples:
  mixgraph query demo:cells --box 150:200,150:200,140:160
  mixgraph query demo:cells --sphere 76,66,60,7.5 --json
  mixgraph query labels.mxg --boxes boxes.txt --table names.csv
  mixgraph query annotation.nrrd --box 0:264,0:320,0:456 --table ontology.json --totals")]
pub struct Query {
    #[command(flatten)]
    pub input: Input,
    #[command(flatten)]
    pub counting: Counting,
}

#[derive(Args)]
#[group(skip)]
pub struct Counting {
    /// A half-open box of voxel indices from 0 [default: the whole volume]
    #[arg(long = "box", value_name = "x0:x1,y0:y1,z0:z1", allow_hyphen_values = true, group = "region")]
    voxel_box: Option<VoxelBox>,

    /// A file with one box per line, or a table of boxes
    #[arg(long, value_name = "FILE", group = "region")]
    boxes: Option<PathBuf>,

    /// The voxels whose centres lie in a sphere, given in world units
    #[arg(long, value_name = "X,Y,Z,RADIUS", allow_hyphen_values = true, group = "region")]
    sphere: Option<Sphere>,

    /// Give the paper's approximate count, and a sigma column
    #[arg(long)]
    estimate: bool,

    /// A table of segment names; may be repeated
    #[arg(long, visible_alias = "colors", value_name = "FILE")]
    table: Vec<PathBuf>,

    /// Count groups in place of their segments, from a table with id,group
    #[arg(long, value_name = "FILE")]
    merge: Option<PathBuf>,
    /// Count every region of the tables' hierarchy, with all that lies beneath it
    #[arg(long)]
    totals: bool,
    /// Print JSON instead of CSV
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    encoding: Encoding,
}

/// A region to count in.
struct Request {
    region: Region,
    name: String,
    /// Where it was written, for messages.
    origin: String,
}

impl Request {
    /// Refuses a box that misses a volume of this size.
    fn check(&self, size: [u64; 3]) -> Result<()> {
        if matches!(self.region, Region::Box(voxels) if voxels.clip(size).is_none()) {
            let outside =
                RegionError::Outside { region: self.region.to_string(), volume: VoxelBox::whole(size) };
            return Err(outside).context(self.origin.clone());
        }
        Ok(())
    }
}

impl Counting {
    /// Prints the rows, unless there are `columns` to take them.
    pub fn run(&self, input: &Input, mut columns: Option<&mut Columns>) -> Result<()> {
        let listed = self.boxes.as_deref().map(listed_requests).transpose()?;
        let tables = Tables::read(&self.table.iter().map(TableSource::new).collect::<Vec<_>>())?;
        if self.totals {
            tables.check_hierarchy()?;
        }
        let merge = console::with_task("reading the tables", || {
            MergeTable::read(self.merge.as_ref().map(TableSource::new).as_ref())
        })?;
        let request = |region| vec![Request { region, name: String::new(), origin: input.name() }];
        let given =
            listed.or(self.sphere.map(Region::from).or(self.voxel_box.map(Region::from)).map(request));
        let graph = input.checked_graph(self.encoding.options(), |geometry| {
            given.iter().flatten().try_for_each(|request| request.check(geometry.size))
        })?;
        let merged = Merged::new(&*graph, merge.groups(graph.segments(), &[]));
        let catalog = Catalog::with_tables(&merged, &tables);
        merge.warnings_for(graph.segments()).iter().chain(catalog.warnings()).for_each(console::warn);
        let hierarchy = self.totals.then(|| catalog.hierarchy()).transpose()?;
        let requests = given.unwrap_or_else(|| request(VoxelBox::whole(graph.geometry().size).into()));

        let report = Report { query: self, graph: &graph, catalog: &catalog, hierarchy, requests: &requests };
        let mut clipped = 0;
        for (batch, requests) in requests.chunks(BATCH).enumerate() {
            let regions: Vec<Region> = requests.iter().map(|request| request.region).collect();
            let count_in = |&region: &Region, progress: &Progress| match &graph {
                Graph::Whole(graph) if self.estimate => graph.estimate(region).map_err(GraphError::from),
                // The counts of pages are exact, so their estimate has no error.
                graph => graph.query(region, progress),
            };
            let count = |progress: &Progress| {
                progress.begin("counting", 0);
                regions.par_iter().map(|region| count_in(region, progress)).collect::<Vec<_>>()
            };
            let mut histograms = Vec::new();
            for (request, histogram) in requests.iter().zip(console::with_progress(count)) {
                let histogram = histogram.map_err(|error| {
                    let origin =
                        if let GraphError::Region(_) = error { request.origin.clone() } else { input.name() };
                    anyhow::Error::new(error).context(origin)
                })?;
                clipped += usize::from(histogram.clipped);
                if histogram.clipped && clipped <= MAX_WARNINGS {
                    let (origin, region, bounds) = (&request.origin, request.region, histogram.bounds);
                    console::warn(format_args!(
                        "{origin}: the {region} reaches outside the volume, and is clipped to {bounds}"
                    ));
                }
                histograms.push(merged.groups().sum(histogram, graph.geometry()));
            }
            let mut numbered = (batch * BATCH..).zip(&histograms);
            match &mut columns {
                Some(columns) => {
                    numbered.for_each(|(index, histogram)| report.collect(columns, index, histogram))
                }
                None => console::print(|output| {
                    numbered.try_for_each(|(index, histogram)| report.write(output, index, histogram))
                })?,
            }
        }
        if clipped > MAX_WARNINGS {
            console::warn(format_args!("{clipped} boxes in all were clipped"));
        }
        Ok(())
    }
}

fn listed_requests(path: &Path) -> Result<Vec<Request>> {
    let (boxes, warning) = read_boxes(path).with_context(|| without_secrets(path).display().to_string())?;
    warning.inspect(|warning| console::warn(format_args!("{}: {warning}", path.display())));
    let requests = boxes.into_iter().map(|listed| {
        let voxels = VoxelBox::new(
            listed.ranges.clone().map(|range| range.start),
            listed.ranges.map(|range| range.end),
        )?;
        Ok(Request {
            region: voxels.into(),
            name: listed.name,
            origin: format!("{}: line {}", path.display(), listed.line),
        })
    });
    requests.collect()
}

struct Report<'a> {
    query: &'a Counting,
    graph: &'a Graph,
    catalog: &'a Catalog,
    /// If its regions are listed.
    hierarchy: Option<&'a Hierarchy>,
    requests: &'a [Request],
}

struct Row<'a> {
    id: SegmentId,
    voxels: f64,
    sigma: f64,
    name: &'a str,
    parent: Option<SegmentId>,
}

impl<'a> Report<'a> {
    /// The regions of the hierarchy if they are listed, and then the segments that are none.
    fn rows(&self, histogram: &Histogram) -> Vec<Row<'a>> {
        let mut rows = Vec::new();
        if let Some(hierarchy) = self.hierarchy {
            let counts =
                histogram.counts.iter().map(|count| (count.id, DVec2::new(count.voxels, count.sigma)));
            let (regions, totals) =
                (hierarchy.regions(), hierarchy.totals(counts, |total, count| *total += count));
            rows.extend(regions.iter().zip(totals).map(|(region, DVec2 { x: voxels, y: sigma })| Row {
                id: region.id,
                voxels,
                sigma,
                name: &region.name,
                parent: region.parent.map(|parent| regions[parent as usize].id),
            }));
        }
        let others = histogram
            .counts
            .iter()
            .filter(|count| self.hierarchy.is_none_or(|all| all.place_of(count.id).is_none()));
        rows.extend(others.map(|&SegmentCount { id, source, voxels, sigma, .. }| Row {
            id,
            voxels,
            sigma,
            name: &self.catalog.names()[source.0 as usize],
            parent: None,
        }));
        rows
    }

    /// With `has_box`, those that tell the regions of a list apart too.
    fn titles(&self, has_box: bool) -> impl Iterator<Item = &'static str> {
        ["id", "voxels"]
            .into_iter()
            .chain(self.query.estimate.then_some("sigma"))
            .chain(["share", "volume", "name"])
            .chain(self.hierarchy.map(|_| "parent_region"))
            .chain(["box", "box_name"].into_iter().filter(move |_| has_box))
    }

    /// The cells of one region's rows, under the [`titles`](Self::titles).
    fn cells(
        &self,
        index: usize,
        histogram: &Histogram,
        has_box: bool,
    ) -> impl Iterator<Item = impl Iterator<Item = Cell<'a>>> {
        let box_cells = [Cell::Number(index as f64), Cell::Text(&self.requests[index].name)];
        self.rows(histogram).into_iter().map(move |Row { id, voxels, sigma, name, parent }| {
            let (share, volume) =
                (voxels / histogram.voxels as f64, voxels * self.graph.geometry().voxel_volume());
            let numbers = [Some(voxels), self.query.estimate.then_some(sigma), Some(share), Some(volume)];
            let parent = self.hierarchy.map(|_| parent.map_or(Cell::Number(f64::NAN), Cell::Id));
            [Cell::Id(id)]
                .into_iter()
                .chain(numbers.into_iter().flatten().map(Cell::Number))
                .chain([Cell::Text(name)])
                .chain(parent)
                .chain(box_cells.into_iter().filter(move |_| has_box))
        })
    }

    fn collect(&self, columns: &mut Columns, index: usize, histogram: &Histogram) {
        let has_box = self.query.boxes.is_some();
        if index == 0 {
            *columns = columns::with_titles(self.titles(has_box));
        }
        self.cells(index, histogram, has_box).for_each(|row| columns::add_row(columns, row));
    }

    /// Writes one region's rows, with the start of the output before the first and its end after the last.
    fn write(&self, output: &mut dyn Write, index: usize, histogram: &Histogram) -> io::Result<()> {
        let (request, estimate) = (&self.requests[index], self.query.estimate);
        if !self.query.json {
            let has_box = self.query.boxes.is_some();
            if index == 0 {
                csv_row(output, self.titles(has_box).map(Cell::Text))?;
            }
            return self.cells(index, histogram, has_box).try_for_each(|row| csv_row(output, row));
        }

        if index == 0 {
            write!(output, "{{")?;
            json_members(output, [("unit", Cell::Text(&self.graph.geometry().unit))])?;
            write!(output, ", \"exact\": {}, \"regions\": [", !estimate)?;
        }
        let (region, bounds) = (request.region.to_string(), histogram.bounds.to_string());
        write!(output, "{}\n{{", if index == 0 { "" } else { "," })?;
        let texts = [
            ("region", Cell::Text(&region)),
            ("name", Cell::Text(&request.name)),
            ("bounds", Cell::Text(&bounds)),
        ];
        json_members(output, texts)?;
        write!(
            output,
            ", \"clipped\": {}, \"voxels\": {}, \"segments\": ",
            histogram.clipped, histogram.voxels
        )?;
        json_rows(output, &self.titles(false).collect::<Vec<_>>(), self.cells(index, histogram, false))?;
        write!(output, "}}{}", if index + 1 == self.requests.len() { "\n]}\n" } else { "" })
    }
}
