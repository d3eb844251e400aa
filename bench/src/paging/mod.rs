//! The targets of paged files: their sizes, and the time and memory of whole commands.

pub mod huge;
pub mod process;
pub mod tiled;
mod zarr;

use std::{
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
};

use anyhow::{Result, ensure};
use flate2::{Compression, write::GzEncoder};
use mixgraph_formats::ReadOptions;
use mixgraph_graph::{BuildOptions, PagedGraph, PagedOptions};
use mixgraph_volume::Progress;

use self::process::Mixgraph;
use crate::{
    data,
    mirrored::Mirrored,
    report::{Report, rounded},
    samples::Samples,
};

/// The volumes in `data/real` that are not fractional, but for the smallest.
const REAL: [&str; 13] = [
    "allen-ccf-25um/annotation_25.nrrd",
    "fib25-ffn/sample-training2.npz",
    "fib25-supervoxels/groundtruth.h5",
    "flyem-png",
    "frog-tissues/frog_tissues.vti",
    "itksnap-vb-seg/vb-seg.mha",
    "openia-fibres/5_ROI_Segmented.mhd",
    "pinky40/pinky40.nrrd",
    "slicer-chest/Segmentation.seg.nrrd",
    "snemi-mini/train-labels.tif",
    "snemi-mini/train-fragments.tif",
    "totalsegmentator/example_seg.nii.gz",
    "waxholm-rat-v4/labels.nii.gz",
];
/// 32 copies of pinky40.
const LARGE: [u64; 3] = [2048, 2048, 1024];

#[derive(clap::Args)]
pub struct Arguments {
    /// Run only these parts
    #[arg(long, value_enum, value_delimiter = ',', default_value = "sizes,render,large")]
    parts: Vec<Part>,
    /// Keep the large volume, its file and its pictures in this folder
    #[arg(long)]
    keep: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Part {
    /// The file of each real volume against gzip
    Sizes,
    /// `render` of pinky40 from both forms of file
    Render,
    /// Building, querying and drawing 4.3 gigavoxels
    Large,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let temporary = tempfile::tempdir()?;
    let folder = arguments.keep.as_deref().unwrap_or(temporary.path());
    fs::create_dir_all(folder)?;
    for part in &arguments.parts {
        let report = match part {
            Part::Sizes => sizes(folder),
            Part::Render => render(&Mixgraph::find(folder)?),
            Part::Large => large(&Mixgraph::find(folder)?, folder),
        };
        report?.print()?;
    }
    Ok(())
}

fn sizes(folder: &Path) -> Result<Report> {
    let mut report = Report::new("Paged files of the real volumes, in bits per voxel");
    for name in REAL {
        let path = data::folder().join("real").join(name);
        let mut source = mixgraph_formats::open(&path, &ReadOptions::default())?;
        let graph = PagedGraph::build(
            &mut *source,
            folder.join("real.mxg"),
            &PagedOptions::default(),
            &Progress::default(),
        )?;
        let (npy, mut gzip) = (folder.join("real.npy"), GzEncoder::new(Vec::new(), Compression::best()));
        data::write_npy(&mut graph.voxels(), &npy)?;
        io::copy(&mut fs::File::open(&npy)?, &mut gzip)?;
        gzip.flush()?;
        let [ours, theirs] = [graph.file_bytes(), gzip.get_ref().len() as u64]
            .map(|bytes| 8.0 * bytes as f64 / graph.geometry().voxel_count() as f64);
        if graph.geometry().voxel_count() > 1_000_000 {
            report.check(name, rounded(ours), format!("< {}, by gzip -9", rounded(theirs)), ours < theirs);
        } else {
            report.note(
                format!("{name}, under a megavoxel"),
                format!("{}; gzip -9: {}", rounded(ours), rounded(theirs)),
            );
        }
        if path == data::pinky40() {
            report.at_most(name, ours, 0.25, "");
        }
    }
    Ok(report)
}

fn render(mixgraph: &Mixgraph) -> Result<Report> {
    const RUNS: usize = 5;
    let forms = ["whole", "paged"];
    let mut times = [const { Vec::new() }; 2];
    for form in forms {
        mixgraph.run_on(&data::pinky40().canonicalize()?, &format!("build --form {form} -o {form}.mxg"))?;
    }
    // The first run fills the cache of pipelines.
    for _ in 0..=RUNS {
        for (form, times) in forms.iter().zip(&mut times) {
            times.push(mixgraph.run(&format!("render {form}.mxg -o {form}.png"))?.seconds);
        }
    }
    let [whole, paged] = times.map(|times| Samples::new(times.into_iter().skip(1)));
    let mut report = Report::new("Drawing pinky40 with the default settings, whole process");
    report.note("From version 1", &whole);
    report.note("From version 2", &paged);
    report.at_most("Version 2 over version 1", paged.median() / whole.median(), 2.0, "×");
    Ok(report)
}

fn large(mixgraph: &Mixgraph, folder: &Path) -> Result<Report> {
    let copies = Mirrored::new(&data::graph(&data::pinky40(), &BuildOptions::default())?, LARGE)?;
    zarr::write(&copies, &folder.join("large.zarr"))?;
    let mut report = Report::new("32 mirrored copies of pinky40 in Zarr, 4.3 gigavoxels; whole processes");
    let build = mixgraph.run("build large.zarr -o large.mxg")?;
    report.note("Build", format!("{} s", rounded(build.seconds)));
    report.at_most("Its peak", build.peak_mebibytes, 1024.0, " MiB");

    let start = [975, 980, 470];
    let query = mixgraph
        .run(&format!("query large.mxg --box {}", start.map(|at| format!("{at}:{}", at + 100)).join(",")))?;
    let counts =
        query.output.lines().skip(1).map(|line| line.splitn(3, ',').take(2).collect::<Vec<_>>().join(","));
    let expected = copies.count(start, [100; 3]);
    ensure!(
        counts.eq(expected.iter().map(|(id, voxels)| format!("{id},{voxels}"))),
        "the query's counts are not the generator's"
    );
    report.note("A 100³ query, equal to the generator's", format!("{} s", rounded(query.seconds)));
    report.at_most("Its peak", query.peak_mebibytes, 200.0, " MiB");
    report.at_most("Its time over the build's", query.seconds / build.seconds, 0.005, "×");

    let render = "render large.mxg --size 800x600 --device-memory 256M --host-memory 256M";
    let overview = mixgraph.run(&format!("{render} -o overview.png --stats overview.json"))?;
    let stats: serde_json::Value = serde_json::from_slice(&fs::read(folder.join("overview.json"))?)?;
    report.note(
        "An 800×600 overview, both budgets at 256M",
        format!(
            "{} s, {} tiles, {} levels coarser",
            rounded(overview.seconds),
            stats["tiles"][0],
            stats["coarser_by"][0]
        ),
    );
    report.at_most("Its peak", overview.peak_mebibytes, 1024.0, " MiB");
    report.at_most("Its time over the build's", overview.seconds / build.seconds, 0.5, "×");

    // Inside the tissue, with most of it hidden, so that rays go far.
    let segments = PagedGraph::open(folder.join("large.mxg"))?.segments().to_vec();
    let shown: Vec<String> = segments.iter().skip(7).step_by(10).map(ToString::to_string).collect();
    fs::write(
        folder.join("close.toml"),
        format!("[[rule]]\nids = [{}]\ninvert = true\nopacity = 0\n", shown.join(", ")),
    )?;
    let close = mixgraph.run(&format!(
        "{render} -o close.png --lod 0 --scene close.toml --eye 1040,1100,560 --target 960,1000,500"
    ))?;
    report.note(
        "A close-up at level 0 from inside, every tenth segment shown",
        format!("{} s", rounded(close.seconds)),
    );
    report.at_most("Its peak", close.peak_mebibytes, 1024.0, " MiB");
    Ok(report)
}
