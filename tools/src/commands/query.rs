//! `mixgraph query`

use std::{
    io::{self, Write},
    path::{Path, PathBuf},
};

use anyhow::{Context, Result};
use clap::Args;
use mixgraph_formats::table::read_boxes;
use mixgraph_graph::{Graph, GraphError, Histogram, Region, RegionError, SegmentCount, Sphere, VoxelBox};
use mixgraph_scene::{Catalog, TableSource, Tables};
use mixgraph_volume::Progress;
use rayon::prelude::*;

use crate::{
    console,
    encoding::Encoding,
    input::Input,
    report::{Cell, csv_row, json_members, json_rows},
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
  mixgraph query labels.mxg --boxes boxes.txt --table names.csv")]
pub struct Query {
    #[command(flatten)]
    input: Input,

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

impl Query {
    pub fn run(self) -> Result<()> {
        let listed = self.boxes.as_deref().map(listed_requests).transpose()?;
        let tables = Tables::read(&self.table.iter().map(TableSource::new).collect::<Vec<_>>())?;
        let request = |region| vec![Request { region, name: String::new(), origin: self.input.name() }];
        let given =
            listed.or(self.sphere.map(Region::from).or(self.voxel_box.map(Region::from)).map(request));
        let graph = self.input.checked_graph(self.encoding.options(), |geometry| {
            given.iter().flatten().try_for_each(|request| request.check(geometry.size))
        })?;
        let catalog = Catalog::with_tables(&*graph, tables);
        catalog.warnings().iter().for_each(console::warn);
        let requests = given.unwrap_or_else(|| request(VoxelBox::whole(graph.geometry().size).into()));

        let report = Report { query: &self, graph: &graph, catalog: &catalog, requests: &requests };
        let mut clipped = 0;
        for (batch, requests) in requests.chunks(BATCH).enumerate() {
            let regions: Vec<Region> = requests.iter().map(|request| request.region).collect();
            let count_in = |&region: &Region| match &graph {
                Graph::Whole(graph) if self.estimate => graph.estimate(region).map_err(GraphError::from),
                // The counts of pages are exact, so their estimate has no error.
                graph => graph.query(region, &Progress::default()),
            };
            let count = || regions.par_iter().map(count_in).collect::<Vec<_>>();
            let mut histograms = Vec::new();
            for (request, histogram) in requests.iter().zip(console::with_task("counting", count)) {
                let histogram = histogram.map_err(|error| {
                    let origin = if let GraphError::Region(_) = error {
                        request.origin.clone()
                    } else {
                        self.input.name()
                    };
                    anyhow::Error::new(error).context(origin)
                })?;
                clipped += usize::from(histogram.clipped);
                if histogram.clipped && clipped <= MAX_WARNINGS {
                    let (origin, region, bounds) = (&request.origin, request.region, histogram.bounds);
                    console::warn(format_args!(
                        "{origin}: the {region} reaches outside the volume, and is clipped to {bounds}"
                    ));
                }
                histograms.push(histogram);
            }
            console::print(|output| {
                (batch * BATCH..)
                    .zip(&histograms)
                    .try_for_each(|(index, histogram)| report.write(output, index, histogram))
            })?;
        }
        if clipped > MAX_WARNINGS {
            console::warn(format_args!("{clipped} boxes in all were clipped"));
        }
        Ok(())
    }
}

fn listed_requests(path: &Path) -> Result<Vec<Request>> {
    let (boxes, warning) = read_boxes(path).with_context(|| path.display().to_string())?;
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
    query: &'a Query,
    graph: &'a Graph,
    catalog: &'a Catalog,
    requests: &'a [Request],
}

impl Report<'_> {
    /// Writes one region's rows, with the start of the output before the first and its end after the last.
    fn write(&self, output: &mut dyn Write, index: usize, histogram: &Histogram) -> io::Result<()> {
        let (request, estimate) = (&self.requests[index], self.query.estimate);
        let titles = ["id", "voxels"]
            .into_iter()
            .chain(estimate.then_some("sigma"))
            .chain(["share", "volume", "name"]);
        let cells = |count: &SegmentCount| {
            let numbers =
                [Some(count.voxels), estimate.then_some(count.sigma), Some(count.share), Some(count.volume)];
            let name = Cell::Text(&self.catalog.names()[count.source.0 as usize]);
            [Cell::Id(count.id)]
                .into_iter()
                .chain(numbers.into_iter().flatten().map(Cell::Number))
                .chain([name])
        };
        if !self.query.json {
            let box_columns = if self.query.boxes.is_some() { 2 } else { 0 };
            if index == 0 {
                csv_row(
                    output,
                    titles.chain(["box", "box_name"].into_iter().take(box_columns)).map(Cell::Text),
                )?;
            }
            let box_cells =
                [Cell::Number(index as f64), Cell::Text(&request.name)].into_iter().take(box_columns);
            return histogram
                .counts
                .iter()
                .try_for_each(|count| csv_row(output, cells(count).chain(box_cells.clone())));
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
        json_rows(output, &titles.collect::<Vec<_>>(), histogram.counts.iter().map(cells))?;
        write!(output, "}}{}", if index + 1 == self.requests.len() { "\n]}\n" } else { "" })
    }
}
