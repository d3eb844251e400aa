//! `mixgraph query`

mod rows;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use clap::Args;
use mixgraph_formats::table::read_boxes;
use mixgraph_graph::{Graph, GraphError, Merged, Region, RegionError, Sphere, VoxelBox};
use mixgraph_scene::{Catalog, MergeTable, TableSource, Tables};
use mixgraph_volume::{Progress, address::without_secrets};
use rayon::prelude::*;

use self::rows::Report;
use crate::{columns::Columns, console, encoding::Encoding, input::Input};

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
