//! Frames with the paper's steps, with ours and in the default look, and a picture of each level.

use anyhow::Result;
use base64::{Engine, engine::general_purpose::STANDARD};
use mixgraph_graph::MixtureGraph;
use mixgraph_reference::Difference;
use mixgraph_render::{Picture, Stepping};
use mixgraph_scene::{Color, Lod, Shading};
use mixgraph_volume::{Progress, SegmentId};

use super::{
    effort::{Effort, median},
    findings::{Figure, Findings, Plot},
    published::SKIPPING_SPEED_UP,
    volume::{Preset, Volume},
};
use crate::studio::{Look, Setting, Studio, default_look};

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

/// Sets a look's colours, after a frame on each of `paths` that has the driver compile its shader. Those frames have
/// nearly everything opaque, so that they take next to no time.
fn warm_up(studio: &mut Studio<'_>, look: Look, paths: &[(Stepping, bool)]) -> Result<()> {
    let (colors, mut opaque) = (colors(look, studio.graph, 0.0), Look::Opaque.colors(studio.graph));
    if let Some(last) = opaque.last_mut().filter(|_| colors.iter().any(|color| color.alpha == 0.0)) {
        // A renderer that has nothing to skip uses other shaders.
        last.alpha = 0.0;
    }
    studio.renderer.set_colors(&opaque)?;
    paths.iter().try_for_each(|&path| draw(studio, 0, path).map(drop))?;
    studio.renderer.set_colors(&colors)?;
    Ok(())
}

fn draw(studio: &mut Studio<'_>, pose: usize, path: (Stepping, bool)) -> Result<Picture> {
    (studio.renderer.tuning.stepping, studio.renderer.tuning.skipping) = path;
    studio.draw(&studio.views()[pose])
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
    [paper, ours]: [&mut Studio<'_>; 2],
    look: Look,
    effort: &Effort,
    beside_paper: bool,
) -> Result<Findings> {
    let (paths, fastest) =
        (STEPS.map(|(_, stepping)| [(stepping, false), (stepping, true)]), (Stepping::Adaptive, true));
    warm_up(paper, look, paths.as_flattened())?;
    warm_up(ours, look, &[fastest])?;
    let (mut times, mut changed, mut largest) = (<[Vec<f64>; 5]>::default(), [0; 2], [0; 2]);
    for pose in 0..paper.views().len() {
        let slowest_ms = times.iter().map(|times| times.iter().sum()).fold(0.0, f64::max);
        if !effort.allows(pose, slowest_ms / 1e3) {
            break;
        }
        for (index, [plain, skipping]) in paths.into_iter().enumerate() {
            let (plain, skipping) = (draw(paper, pose, plain)?, draw(paper, pose, skipping)?);
            times[2 * index].push(plain.stats.frame_ms);
            times[2 * index + 1].push(skipping.stats.frame_ms);
            let difference = Difference::between(&plain.rgba, &skipping.rgba);
            changed[index] += difference.count_above(0);
            largest[index] = difference.pixels.into_iter().fold(largest[index], u8::max);
        }
        times[4].push(draw(ours, pose, fastest)?.stats.frame_ms);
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
        let name = format!("{title}: pixels that skipping changes, {steps}");
        findings.add(Figure::fact(name, changed[index] as f64, ""));
        let name = format!("{title}: largest change from skipping, {steps}");
        findings.add(Figure::fact(name, f64::from(largest[index]), "of 255"));
    }
    findings.add(Figure::fact(
        format!("{title}: our speed-up over fixed steps"),
        medians[0] / medians[4],
        "×",
    ));
    findings.plots.push(Plot::bars(format!("Milliseconds at {title}"), paths).with("median", medians));
    findings.append(by_default(ours, look, times[0].len())?);
    Ok(findings)
}

/// The frames that users get, from the first `poses`: lit and filtered, in the colours that are set.
fn by_default(ours: &mut Studio<'_>, look: Look, poses: usize) -> Result<Findings> {
    let ([width, height], mut findings) = (ours.size, Findings::default());
    ours.renderer.tuning = Default::default();
    let mut views = ours.views();
    views.truncate(poses);
    for (name, samples) in
        [("default look, one sample", 1), ("default settings", Shading::default().usual_samples())]
    {
        for view in &mut views {
            default_look(view);
            view.samples = samples;
        }
        // This frame compiles the shaders.
        ours.draw(&views[0])?;
        let times: Vec<f64> =
            views.iter().map(|view| Ok(ours.draw(view)?.stats.frame_ms)).collect::<Result<_>>()?;
        findings.add(Figure::times(format!("{width}×{height}, {look}: our {name}"), &times, "ms"));
    }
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
