//! Frame times and picture checks of the renderer alone.

use std::path::PathBuf;

use anyhow::Result;
use glam::DVec3;
use mixgraph_graph::BuildOptions;
use mixgraph_reference::Difference;
use mixgraph_render::Stepping;
use mixgraph_scene::{Camera, Filter, Lod, Projection, Shading};

use crate::{
    data, figures,
    report::{Report, rounded},
    studio::{Look, Setting, Studio, default_look},
};

#[derive(clap::Args)]
pub struct Arguments {
    /// A volume or a .mxg file.
    #[arg(default_value_os_t = data::default_volume())]
    volume: PathBuf,
    #[command(flatten)]
    setting: Setting,
    /// Run only these parts
    #[arg(
        long,
        value_enum,
        value_delimiter = ',',
        default_value = "speed,skipping,pictures,shading,figures"
    )]
    parts: Vec<Part>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Part {
    /// Frames with each transfer function, unlit and in the default look
    Speed,
    /// Skipping against the paper's fixed steps, and that it changes no pixel
    Skipping,
    /// Pictures against the reference ray caster
    Pictures,
    /// The cost of the linear filter and of each kind of shading
    Shading,
    /// The cost of the smooth filter, borders, glass and traced light, and full shading against traced
    Figures,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let path = &arguments.volume;
    let graph = data::graph(path, &BuildOptions::default())?;
    let mut studio = Studio::new(&graph, &arguments.setting)?;
    let mut report = Report::new(format!("Frames of {}: {}", data::name(path), studio.description()));
    for part in &arguments.parts {
        match part {
            Part::Speed => speed(&mut studio, &mut report),
            Part::Skipping => skipping(&mut studio, &mut report),
            Part::Pictures => pictures(&mut studio, &data::source_indices(path, &graph)?, &mut report),
            Part::Shading => shading(&mut studio, &mut report),
            Part::Figures => figures::run(&mut studio, &mut report),
        }?;
    }
    Ok(report.print()?)
}

fn speed(studio: &mut Studio<'_>, report: &mut Report) -> Result<()> {
    for look in Look::ALL {
        studio.set_look(look)?;
        report.note(format!("Unlit, nearest, {look}"), studio.time_and_fetches(|_| ())?.1);
        report.note(format!("Default look, {look}"), studio.time_and_fetches(default_look)?.1);
    }
    Ok(())
}

fn skipping(studio: &mut Studio<'_>, report: &mut Report) -> Result<()> {
    studio.set_look(Look::Sparse)?;
    let mut times = Vec::new();
    for (name, stepping, skipping) in [
        ("fixed 0.5 voxel steps, no skipping", Stepping::Fixed, false),
        ("fixed 0.5 voxel steps, skipping", Stepping::Fixed, true),
        ("cell by cell, skipping", Stepping::Adaptive, true),
    ] {
        (studio.renderer.tuning.stepping, studio.renderer.tuning.skipping) = (stepping, skipping);
        let time = studio.time(|_| ())?;
        report.note(format!("{}, {name}", Look::Sparse), &time);
        times.push(time.median());
    }
    report.note("Speed-up from skipping alone (the paper: 3×)", format!("{}×", rounded(times[0] / times[1])));
    let speed_up = times[0] / times[2];
    report.check(
        "Speed-up of the default over fixed steps",
        format!("{}×", rounded(speed_up)),
        "≥ 8×",
        speed_up >= 8.0,
    );

    for (name, filter, shading) in
        [("unlit, nearest", Filter::Nearest, Shading::None), ("lit, linear", Filter::Linear, Shading::Local)]
    {
        let mut view = studio.views()[0].clone();
        (view.filter, view.shading) = (filter, shading);
        let mut draw = |skipping| {
            studio.renderer.tuning.skipping = skipping;
            studio.draw(&view)
        };
        let changed = Difference::between(&draw(false)?.rgba, &draw(true)?.rgba).count_above(0);
        report.check(format!("Pixels that skipping changes, {name}"), changed, 0, changed == 0);
    }
    Ok(())
}

fn pictures(studio: &mut Studio<'_>, labels: &[u32], report: &mut Report) -> Result<()> {
    for look in [Look::Opaque, Look::Sparse] {
        studio.set_look(look)?;
        let mut view = studio.views()[1].clone();
        (view.camera.projection, view.lod) =
            (Projection::Orthographic { height: 2.0 * studio.radius() }, Lod::Fixed(0));
        let difference =
            Difference::between(&studio.draw(&view)?.rgba, &studio.reference(labels, &view, studio.size, 1));
        let equal = 100.0 * (1.0 - difference.count_above(0) as f64 / difference.pixels.len() as f64);
        let figure = format!("Oblique orthographic pixels equal to the first visible voxel, {look}");
        report.check(figure, format!("{equal:.4}%"), "≥ 99.95%", equal >= 99.95);
    }

    // The picture is filled by a face that a clip box cuts across z, at four voxels per pixel.
    studio.set_look(Look::Opaque)?;
    let geometry = studio.graph.geometry();
    let (extent, world_from_voxel) = (geometry.extent(), geometry.world_from_voxel());
    let pixels = (extent.x.min(extent.y) / 4.0).max(1.0) as u32;
    let target = world_from_voxel.transform_point3(extent / 2.0);
    let mut view = studio.views()[0].clone();
    view.camera = Camera {
        eye: target + world_from_voxel.transform_vector3(DVec3::Z * extent.z),
        target,
        up: world_from_voxel.transform_vector3(DVec3::Y),
        projection: Projection::Orthographic { height: 4.0 * f64::from(pixels) * geometry.spacing.y },
    };
    view.clip.bounds = Some([DVec3::ZERO, extent.with_z((0.6 * extent.z).ceil())]);
    let expected = studio.reference(labels, &view, [pixels; 2], 16);
    for (filter, samples) in
        [(Filter::Nearest, 1), (Filter::Nearest, 4), (Filter::Nearest, 64), (Filter::Linear, 64)]
    {
        (view.filter, view.samples) = (filter, samples);
        let psnr = Difference::between(
            &studio.renderer.render(&view, [pixels; 2], &Default::default())?.rgba,
            &expected,
        )
        .psnr;
        let (figure, measured) = (
            format!("Cut face against 256 rays per pixel: {filter:?}, {samples} samples"),
            format!("{psnr:.1} dB"),
        );
        if samples == 64 {
            report.check(figure, measured, "≥ 38 dB", psnr >= 38.0)
        } else {
            report.note(figure, measured)
        }
    }
    Ok(())
}

fn shading(studio: &mut Studio<'_>, report: &mut Report) -> Result<()> {
    for look in [Look::Opaque, Look::Sparse] {
        studio.set_look(look)?;
        let mut medians = Vec::new();
        for shading in [Shading::None, Shading::Local, Shading::Full] {
            let time = studio.time(|view| (view.filter, view.shading) = (Filter::Linear, shading))?;
            report.note(format!("Linear, shading {shading:?}, {look}"), &time);
            medians.push(time.median());
        }
        report.at_most(format!("Full over local shading, {look}"), medians[2] / medians[1], 2.0, "×");
    }
    Ok(())
}
