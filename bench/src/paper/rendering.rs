//! Frames with the paper's steps and with ours, and a picture of each level.

use anyhow::Result;
use base64::{Engine, engine::general_purpose::STANDARD};
use mixgraph_graph::MixtureGraph;
use mixgraph_reference::Difference;
use mixgraph_render::{Picture, Stepping};
use mixgraph_scene::{Color, Lod};
use mixgraph_volume::{Progress, SegmentId};

use super::{
    effort::{Effort, median},
    findings::{Figure, Findings, Plot},
    published::SKIPPING_SPEED_UP,
    volume::{Preset, Volume},
};
use crate::studio::{Look, Setting, Studio};

/// The ways in which the paper's graph is drawn, each without and with skipping.
const STEPS: [(&str, Stepping); 2] = [("fixed steps", Stepping::Fixed), ("scaled steps", Stepping::Scaled)];
/// The paper shows no coarser one.
const COARSEST_PICTURED: u32 = 6;

/// A look's colours, with id 0 as a grey of this alpha.
fn colors(look: Look, graph: &MixtureGraph, background_alpha: f32) -> Vec<Color> {
    let mut colors = look.colors(graph);
    if let Some(background) = graph.source_of(SegmentId(0)) {
        colors[background.0 as usize] = Color::opaque([128; 3]).with_alpha(background_alpha);
    }
    colors
}

/// Draws a pose. The first is drawn twice, since a driver may compile its shader on first use.
fn draw(studio: &mut Studio<'_>, pose: usize) -> Result<Picture> {
    let view = studio.views().swap_remove(pose);
    if pose == 0 {
        studio.draw(&view)?;
    }
    studio.draw(&view)
}

pub fn frames(volume: &Volume<'_>, setting: &Setting, effort: &Effort) -> Result<Findings> {
    let (mut findings, mut studios) = (Findings::default(), None);
    for look in [Look::Opaque, Look::Sparse] {
        findings.append(volume.findings(&format!("frames, {look}"), || {
            let ((paper, note), ours) = match &mut studios {
                Some(studios) => studios,
                none => none.insert((
                    volume.paper_studio(setting)?,
                    Studio::new(volume.graph(Preset::Default)?, setting)?,
                )),
            };
            let mut findings = orbit([paper, ours], look, effort, volume.paper.is_some())?;
            findings.notes.extend(note.clone());
            Ok(findings)
        })?);
    }
    Ok(findings)
}

/// All paths draw the same poses, for as long as the slowest is within the budget.
fn orbit(
    mut studios: [&mut Studio<'_>; 2],
    look: Look,
    effort: &Effort,
    beside_paper: bool,
) -> Result<Findings> {
    for studio in &mut studios {
        studio.renderer.set_colors(&colors(look, studio.graph, 0.0))?;
    }
    let [paper, ours] = studios;
    let (mut times, mut changed) = (<[Vec<f64>; 5]>::default(), 0);
    for pose in 0..paper.views().len() {
        let slowest_ms = times.iter().map(|times| times.iter().sum()).fold(0.0, f64::max);
        if !effort.allows(pose, slowest_ms / 1e3) {
            break;
        }
        for (index, (_, stepping)) in STEPS.into_iter().enumerate() {
            let mut pixels = Vec::new();
            for skipping in [false, true] {
                (paper.renderer.tuning.stepping, paper.renderer.tuning.skipping) = (stepping, skipping);
                let picture = draw(paper, pose)?;
                times[2 * index + usize::from(skipping)].push(picture.stats.frame_ms);
                pixels.push(picture.rgba);
            }
            changed += Difference::between(&pixels[0], &pixels[1]).count_above(0);
        }
        times[4].push(draw(ours, pose)?.stats.frame_ms);
    }

    let [width, height] = ours.size;
    let (title, medians) = (format!("{width}×{height}, {look}"), times.each_ref().map(|times| median(times)));
    let paths = STEPS.iter().flat_map(|(steps, _)| [steps.to_string(), format!("{steps}, skipping")]);
    let paths: Vec<String> = paths.chain(["our fastest".into()]).collect();
    let mut findings = Findings::default();
    for (path, times) in paths.iter().zip(&times) {
        findings.add(Figure::times(format!("{title}: {path}"), times, "ms"));
    }
    for (index, (steps, _)) in STEPS.into_iter().enumerate() {
        let ratio = medians[2 * index] / medians[2 * index + 1];
        let figure = Figure::fact(format!("{title}: speed-up from skipping, {steps}"), ratio, "×");
        findings.add(figure.beside(beside_paper.then_some(SKIPPING_SPEED_UP)));
    }
    findings.add(Figure::fact(
        format!("{title}: our speed-up over fixed steps"),
        medians[0] / medians[4],
        "×",
    ));
    findings.add(Figure::fact(format!("{title}: pixels that skipping changes"), changed as f64, ""));
    findings.plots.push(Plot::bars(format!("Milliseconds at {title}"), paths).with("median", medians));
    Ok(findings)
}

/// As in the paper: unlit, with the background a translucent grey.
pub fn pictures(volume: &Volume<'_>, setting: &Setting) -> Result<Findings> {
    let graph = volume.graph(Preset::Default)?;
    let (mut studio, mut findings) = (Studio::new(graph, setting)?, Findings::default());
    let edges_across = 2.0 * studio.radius() / graph.geometry().spacing.min_element();
    studio.renderer.set_colors(&colors(Look::Opaque, graph, (2.0 / edges_across).min(0.1) as f32))?;
    let (mut view, size) =
        (studio.views().swap_remove(1), studio.size.map(|edge| (edge / 3).max(edge.min(150))));
    view.background = Color::opaque([255; 3]);
    for level in 0..=COARSEST_PICTURED.min(graph.levels().len() as u32 - 1) {
        view.lod = Lod::Fixed(level);
        let mut png = Vec::new();
        studio.renderer.render(&view, size, &Progress::default())?.write_png(&mut png)?;
        findings.pictures.push((format!("Level {level}"), STANDARD.encode(png)));
    }
    Ok(findings)
}
