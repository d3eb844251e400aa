//! The viewer's frames, through its own pacing and without a window.

use std::{
    path::PathBuf,
    sync::Arc,
    time::{Duration, Instant},
};

use anyhow::Result;
use mixgraph_graph::BuildOptions;
use mixgraph_render::{
    Renderer,
    interactive::{Order, Painter, Pane},
};
use mixgraph_scene::{Color, View};

use crate::{
    data, keys,
    report::Report,
    samples::Samples,
    studio::{Look, Setting, Studio},
};

/// Frames for the pacing to settle, and frames that are timed, per pose.
const DRAG_FRAMES: [u32; 2] = [6, 6];
const TURNS_PER_FRAME: f64 = 0.002;
const RECOLORS: u32 = 20;

#[derive(clap::Args)]
pub struct Arguments {
    /// A volume or a .mxg file.
    #[arg(default_value_os_t = data::default_volume())]
    volume: PathBuf,
    #[command(flatten)]
    setting: Setting,
}

/// A painter, and what it was last told to draw.
struct Window {
    renderer: Renderer,
    painter: Painter,
    order: Order,
    size: [u32; 2],
}

impl Window {
    /// The seconds from a change until the device has drawn it.
    fn frame(&mut self, view: &View) -> Result<f64> {
        self.order.panes = vec![Some(Pane::new(view.clone(), self.size))];
        let start = Instant::now();
        // The first call may only start a compiler.
        let steps = self.painter.status().steps;
        while self.painter.status().steps == steps {
            self.painter.update(&mut self.renderer, &self.order, start)?;
            self.painter.wait(&mut self.renderer)?;
        }
        Ok(start.elapsed().as_secs_f64())
    }

    /// The seconds of each step from a camera at rest to the final picture.
    fn refine(&mut self) -> Result<Vec<f64>> {
        let mut steps = Vec::new();
        while !self.painter.status().is_complete {
            let start = Instant::now();
            self.painter.update(&mut self.renderer, &self.order, start)?;
            self.painter.refine(&mut self.renderer, start + Duration::from_secs(1))?;
            self.painter.wait(&mut self.renderer)?;
            steps.push(start.elapsed().as_secs_f64());
        }
        Ok(steps)
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let graph = data::graph(&arguments.volume, &BuildOptions::default())?;
    let mut studio = Studio::new(&graph, &arguments.setting.whole())?;
    let (renderer, order) = (Renderer::new(&studio.device, &graph)?, Order::new(&studio.device));
    let target_ms = order.target_ms;
    let mut window = Window { painter: Painter::new(&renderer)?, renderer, order, size: studio.size };
    let (name, setting) = (data::name(&arguments.volume), studio.description());
    let mut report =
        Report::new(format!("The viewer on {name}, default look, {target_ms} ms frame target: {setting}"));
    for look in Look::ALL.into_iter().chain([Look::Glass]) {
        studio.set_look(look)?;
        window.order.colors = Arc::new(look.colors(&graph));
        drag(&mut studio, &mut window, look, &mut report)?;
    }
    for (look, change) in [
        (Look::Opaque, Change::Colors),
        (Look::Sparse, Change::Opacities),
        (Look::Ghost, Change::Colors),
        (Look::Ghost, Change::Opacities),
        (Look::Glass, Change::Colors),
    ] {
        recolor(&mut studio, &mut window, (look, change), &mut report)?;
    }
    key_to_screen(&mut studio, target_ms, &mut report)?;
    report.print()?;
    Ok(())
}

fn drag(studio: &mut Studio<'_>, window: &mut Window, look: Look, report: &mut Report) -> Result<()> {
    let full = studio.time(|view| *view = View::new(view.camera))?;
    let mut frames = Vec::new();
    for pose in studio.views() {
        for frame in 0..DRAG_FRAMES[0] + DRAG_FRAMES[1] {
            let seconds =
                window.frame(&View::new(pose.camera.orbited(f64::from(frame) * TURNS_PER_FRAME)))?;
            frames.extend((frame >= DRAG_FRAMES[0]).then_some(seconds));
        }
    }
    let (frames, scale) =
        (Samples::new(frames), window.painter.pane_status(0).unwrap_or_default().draft_scale);
    report.note(format!("{look}: full-quality frame"), &full);
    report.note(format!("{look}: frame during a drag, at {:.0}% of the width", 100.0 * scale), &frames);
    report.at_most(format!("{look}: drag over full quality"), frames.median() / full.median(), 0.25, "×");
    let steps = window.refine()?;
    let (count, sum) = (steps.len(), steps.iter().sum::<f64>());
    report.note(format!("{look}: one of {count} refining steps, {sum:.1} s in all"), Samples::new(steps));
    Ok(())
}

/// What a recolour changes.
#[derive(Clone, Copy)]
enum Change {
    Colors,
    /// Also which segments are solid, and so all that is derived from a palette.
    Opacities,
}

/// Under Xvfb only the driver for the CPU can draw, so the figure is about that.
fn key_to_screen(studio: &mut Studio<'_>, target_ms: f64, report: &mut Report) -> Result<()> {
    const FIGURE: &str = "Key to screen while a ghosted close-up refines";
    if !studio.device.adapter().is_cpu() || !keys::is_possible() {
        report.note(FIGURE, "not measured: it needs Xvfb, xdotool and --device llvmpipe");
        return Ok(());
    }
    studio.is_inside = true;
    let times = keys::time(studio.graph, &Look::Ghost.colors(studio.graph), studio.views()[0].camera)?;
    report.note(FIGURE, format!("{times}, at most {:.0} ms", 1e3 * times.quantile(1.0)));
    report.at_most(
        "Key to screen, 95th percentile, in frame targets",
        1e3 * times.quantile(0.95) / target_ms,
        3.0,
        "",
    );
    Ok(())
}

/// A recolour, a palette pass alone and a frame alone take turns, so that all meet the same load and pacing.
fn recolor(
    studio: &mut Studio<'_>,
    window: &mut Window,
    (look, change): (Look, Change),
    report: &mut Report,
) -> Result<()> {
    let (camera, mut colors) = (studio.views()[0].camera, look.colors(studio.graph));
    let (mut recolors, mut palettes, mut frames, mut counts) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    window.order.colors = Arc::new(colors.clone());
    for round in 0..DRAG_FRAMES[0] + RECOLORS {
        let view = View::new(camera.orbited(f64::from(round + 1) * TURNS_PER_FRAME));
        let frame = window.frame(&view)?;
        match change {
            Change::Colors => colors.iter_mut().for_each(|Color { srgb, .. }| srgb.rotate_left(1)),
            Change::Opacities => colors.rotate_left(1),
        }
        let palette = Samples::time(1, || Ok(studio.renderer.set_colors(&colors)?))?.median();
        window.order.colors = Arc::new(colors.clone());
        let before = (window.painter.status().recolors, window.painter.status().steps);
        let recolor = window.frame(&view)?;
        if round >= DRAG_FRAMES[0] {
            counts.push((
                window.painter.status().recolors - before.0,
                window.painter.status().steps - before.1,
            ));
            recolors.push(recolor);
            palettes.push(palette);
            frames.push(frame);
        }
    }
    let [recolors, palettes, frames] = [recolors, palettes, frames].map(Samples::new);
    let (passes, drawn) = counts.iter().copied().max().unwrap_or_default();
    let is_met = counts.iter().all(|&count| count == (1, 1));
    let name = format!("{look}, new {}", if let Change::Colors = change { "colours" } else { "opacities" });
    report.check(
        format!("{name}: recolours and frames until it shows"),
        format!("{passes} and {drawn}"),
        "1 and 1",
        is_met,
    );
    report.note(format!("{name}: a recolour until it shows, with all that is derived"), &recolors);
    report.note(format!("{name}: its palettes alone"), &palettes);
    report.note(format!("{name}: a frame alone"), &frames);
    Ok(())
}
