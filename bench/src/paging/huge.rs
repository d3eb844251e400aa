//! 275 gigavoxels of mirrored pinky40: built on the fly, opened in the viewer, drawn from afar and close up, and queried.

use std::{
    env,
    fs::File,
    path::{Path, PathBuf},
    process::Command,
    sync::Arc,
    time::Instant,
};

use anyhow::{Context, Result, ensure};
use glam::{DVec3, U64Vec3, UVec2};
use mixgraph_graph::{BuildOptions, Graph, PagedGraph, VoxelBox};
use mixgraph_render::{Budgets, Device, DeviceOptions, Renderer, pick_in};
use mixgraph_scene::Scene;
use mixgraph_viewer::{Headless, Opened, Source};
use mixgraph_volume::Progress;

use super::{LARGE, process};
use crate::{
    data,
    mirrored::Mirrored,
    report::{Report, rounded},
};

const HUGE: [u64; 3] = [8192, 8192, 4096];
const PICTURE: [u32; 2] = [800, 600];

#[derive(clap::Args)]
pub struct Arguments {
    /// The file, of about 7 GB, with twice that free beside it. It is built unless it exists, and a stopped build resumes.
    /// Pictures are written next to it
    file: PathBuf,
}

pub fn run(Arguments { file }: &Arguments) -> Result<()> {
    let mut report =
        Report::new("2,048 mirrored copies of pinky40: a tiled volume, and no real tissue of that size");
    let build_seconds = (!file.exists()).then(|| build(file, &mut report)).transpose()?.flatten();
    let (device, mut budgets) = (Device::new(&DeviceOptions::default())?, Budgets::default());
    budgets.device = Some(3 << 29);

    let start = Instant::now();
    let mut viewer = Headless::new(
        device.clone(),
        |source, _, _| Ok(Opened::new(Graph::open(&source.path)?)),
        [1280, 800],
    );
    viewer.set_budgets(budgets);
    viewer.open(Source { path: file.clone(), options: String::new() });
    while !viewer.has_picture() {
        viewer.frame()?;
        let problems = viewer.take_problems();
        ensure!(problems.is_empty(), "the viewer had problems: {problems:?}");
    }
    let seconds = start.elapsed().as_secs_f64();
    drop(viewer);
    report.note(
        "The viewer's first picture, with its pages and all measures loaded",
        format!("{} s", rounded(seconds)),
    );
    build_seconds.inspect(|build| report.at_most("That over the build's time", seconds / build, 0.01, "×"));

    let graph = Arc::new(PagedGraph::open(file)?);
    report.note(
        "Segments; bits per voxel",
        format!(
            "{}; {}",
            graph.segments().len(),
            rounded(8.0 * graph.file_bytes() as f64 / graph.geometry().voxel_count() as f64)
        ),
    );
    fly(&graph, Renderer::paged(&device, &graph, budgets)?, file, &mut report)?;

    let (corner, size, start) = ([3990, 5000, 1950], [300; 3], Instant::now());
    let histogram = graph.query(
        VoxelBox::new(corner.map(|at| at as i64), corner.map(|at| at as i64 + 300))?,
        &Progress::default(),
    )?;
    report.note(
        "A 300³ query, equal to the generator's",
        format!("{} s", rounded(start.elapsed().as_secs_f64())),
    );
    let expected =
        Mirrored::new(&data::graph(&data::pinky40(), &BuildOptions::default())?, HUGE)?.count(corner, size);
    ensure!(
        histogram.counts.iter().map(|count| (count.id, count.voxels)).eq(expected),
        "the query's counts are not the generator's"
    );
    Ok(report.print()?)
}

/// Returns the build's seconds, unless it resumed.
fn build(file: &Path, report: &mut Report) -> Result<Option<f64>> {
    let resumes = mixgraph_graph::BuildPlan::folder_for(file).exists();
    let tiled = |output: &Path, size: [u64; 3]| {
        process::run(
            Command::new(env::current_exe()?)
                .arg("tiled")
                .args([&data::pinky40(), output])
                .args(size.map(|edge| edge.to_string())),
        )
    };
    let (large, huge) = (tiled(&tempfile::tempdir()?.path().join("large.mxg"), LARGE)?, tiled(file, HUGE)?);
    for (name, run) in [("4.3 gigavoxels", &large), ("275 gigavoxels", &huge)] {
        report.note(
            format!("Build of {name}"),
            format!("{} s; {} s of the processors", rounded(run.seconds), rounded(run.processor_seconds)),
        );
    }
    report.at_most("Its peak, the generator's 300 MiB included", huge.peak_mebibytes, 4096.0, " MiB");
    match resumes {
        true => report.note("Time for each voxel", "unknown, since the build resumed"),
        false => report.at_most(
            "Time for each voxel, over that at 4.3 gigavoxels",
            huge.seconds / large.seconds / 64.0,
            1.3,
            "×",
        ),
    }
    Ok((!resumes).then_some(huge.seconds))
}

/// Draws all segments, and then one near the centre alone from ever nearer.
fn fly(graph: &Arc<PagedGraph>, mut renderer: Renderer, file: &Path, report: &mut Report) -> Result<()> {
    let mut scene = Scene::default();
    (scene.size, scene.samples) = (PICTURE, 1);
    let mut prepared = scene.prepare_for(&**graph)?;
    let voxel = HUGE.map(|edge| edge as u32 / 2 + 250);
    let mut target =
        graph.geometry().world_from_voxel().transform_point3(U64Vec3::from(voxel.map(u64::from)).as_dvec3());
    let (source, back) =
        (graph.source_at(voxel)?, (prepared.view.camera.eye - prepared.view.camera.target).normalize());
    for (name, distance) in
        [("overview", None), ("isolated", Some(3000.0)), ("near", Some(400.0)), ("voxels", Some(40.0))]
    {
        if let Some(distance) = distance {
            (0..)
                .zip(&mut prepared.colors)
                .for_each(|(index, color)| color.alpha = f32::from(index == source.0));
            let edge = DVec3::min_element(graph.geometry().spacing);
            (prepared.view.camera.eye, prepared.view.camera.target) =
                (target + back * distance * edge, target);
            // The next picture heads for the surface.
            let centre = UVec2::from(PICTURE).as_dvec2() / 2.0;
            let hit =
                pick_in(&Graph::Paged(graph.clone()), &prepared.colors, &prepared.view, PICTURE, centre)?;
            target = hit.context("the segment is not where it was looked for")?.point;
        }
        let start = Instant::now();
        renderer.set_colors(&prepared.colors)?;
        let recolour = start.elapsed().as_secs_f64();
        let picture = renderer.render(&prepared.view, PICTURE, &Progress::default())?;
        let path = file.with_extension(format!("{name}.png"));
        File::create(&path)
            .and_then(|file| picture.write_png(file))
            .with_context(|| path.display().to_string())?;
        let [recolour, loading, drawing] =
            [recolour, picture.stats.load_ms / 1e3, picture.stats.frame_ms / 1e3].map(rounded);
        report.note(
            format!("Picture: {name}"),
            format!("recolour {recolour} s, loading {loading} s, drawing {drawing} s"),
        );
    }
    Ok(())
}
