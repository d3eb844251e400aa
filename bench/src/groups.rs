//! What groups and an image's intensities cost, on a paged volume.

use std::{fs::File, io::BufWriter, path::PathBuf};

use anyhow::Result;
use mixgraph_formats::table::{TableOptions, read_merge, write_merge};
use mixgraph_graph::{BuildOptions, Groups, Merged, Segmentation, VoxelBox};
use mixgraph_image::{Image, ImageSource, LabelFile};
use mixgraph_volume::{Merge, Progress, SegmentId};

use crate::{data, report::Report, samples::Samples};

/// Ids of 18 digits, as connectomics has them, make up the rest of the table.
const LONG_ID: i128 = 864_691_135_000_000_000;

#[derive(clap::Args)]
pub struct Arguments {
    /// A volume or a .mxg file.
    #[arg(default_value_os_t = data::default_volume())]
    volume: PathBuf,
    /// The rows of the table of groups.
    #[arg(long, default_value_t = 5_000_000)]
    rows: usize,
    /// How often each time is measured.
    #[arg(long, default_value_t = 3)]
    runs: u32,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let graph = data::paged(&data::graph(&arguments.volume, &BuildOptions::default())?)?;
    let (folder, progress, runs) = (tempfile::tempdir()?, Progress::default(), arguments.runs.max(1));
    let (table, segments) = (folder.path().join("groups.csv"), graph.segments());
    let ids = segments.iter().copied().filter(|id| id.0 != 0).chain((LONG_ID..).map(SegmentId));
    let pairs = ids.zip(0..).map(|(id, row)| (id, SegmentId(LONG_ID - 1 - row / 10))).take(arguments.rows);
    write_merge(&Merge::new(pairs.collect()), &mut BufWriter::new(File::create(&table)?))?;

    let (name, threads) = (data::name(&arguments.volume), rayon::current_num_threads());
    let mut report = Report::new(format!("Groups of ten segments of {name}, paged, {threads} threads"));
    let read = || Ok(read_merge(&table, &TableOptions::default())?.0);
    report.note(format!("Reading a table of {} rows", arguments.rows), Samples::time(runs, read)?);
    let merge = read()?;
    let merged = || Merged::new(&graph, Groups::new(segments, &merge, &[]));
    report.note("Finding the groups", Samples::time(runs, || Ok(merged()))?);

    let (groups, size) = (merged(), graph.geometry().size);
    let inner = VoxelBox::new(size.map(|edge| edge as i64 / 5), size.map(|edge| edge as i64 * 4 / 5 + 1))?;
    for (what, counted) in [("segments", &graph as &dyn Segmentation), ("groups", &groups)] {
        counted.query(inner.into(), &progress)?;
        let times = Samples::time(runs, || Ok(counted.query(inner.into(), &progress)?))?;
        report.note(format!("Counting the {what} in a box of 60% of each edge"), times);
    }
    graph.measures(&progress)?;
    let times = Samples::time(runs, || Ok(merged().measures(&progress)?.len()))?;
    report.note("Areas and lengths of all groups", times);

    let mut source = ImageSource::new(folder.path().join("image.raw"));
    let (mut bytes, [x, y, z]) = (vec![0; graph.geometry().voxel_count() as usize], size);
    fastrand::Rng::with_seed(1).fill(&mut bytes);
    std::fs::write(folder.path().join("image.raw"), bytes)?;
    source.options.raw = format!("{x}x{y}x{z}:uint8").parse().ok();
    let intensities =
        || Ok(Image::open(&source, graph.geometry(), &LabelFile::default())?.intensities(&graph, &progress)?);
    report.note(
        "Intensities of all segments, in a raw file of random bytes",
        Samples::time(runs, intensities)?,
    );
    Ok(report.print()?)
}
