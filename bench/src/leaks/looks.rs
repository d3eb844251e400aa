//! The host's heap over frames of each kind of shader. A driver may keep memory for every dispatch of just one kind.

use anyhow::Result;
use glam::DVec3;
use mixgraph_graph::{Graph, Regrouping};
use mixgraph_render::{Budgets, Device, Renderer, Showing, Stepping, Tuning};
use mixgraph_scene::{Axis, ClipPlane, Color, Filter, LabelStyle, Lod, Scene, Shading, Slice, Underlay};
use mixgraph_volume::{Progress, SegmentId};

use super::HEAP_SLACK;
use crate::{data, host_memory, markdown};

const FRAMES: usize = 30;

type Look = (&'static str, fn(&mut Scene, &mut Tuning, &mut [f32; 2]));

/// Each changes the default scene, the tuning or the segments' two alphas.
const LOOKS: [Look; 16] = [
    ("one sample", |scene, _, _| scene.samples = 1),
    ("local shading, cut", |scene, _, _| cut(scene)),
    ("full shading, cut", |scene, _, _| cut(scene_with(scene, Shading::Full, Filter::Linear))),
    ("normals, cut", |scene, _, _| cut(scene_with(scene, Shading::Normals, Filter::Nearest))),
    ("level 0", |scene, _, _| scene_with(scene, Shading::None, Filter::Nearest).lod = Lod::Fixed(0)),
    ("translucent", |scene, _, alpha| (scene.filter, *alpha) = (Filter::Nearest, [0.02; 2])),
    ("haze", |_, _, alpha| *alpha = [0.02; 2]),
    ("ghost", |_, _, alpha| *alpha = [1.0, 0.003]),
    ("a figure", |scene, _, alpha| {
        (scene.filter, scene.borders, scene.lod) = (Filter::Smooth, true, Lod::Fixed(0));
        (scene.samples, alpha[1]) = (1, Color::glass([0; 3]).alpha);
    }),
    ("traced", |scene, _, _| (scene.shading, scene.samples) = (Shading::Traced, 1)),
    ("a slice", |scene, _, alpha| {
        (scene.slice, *alpha) = (Some(Slice { axis: Axis::Z, index: 5 }), [0.5; 2])
    }),
    ("an image on a cut", |scene, _, _| cut(scene)),
    ("outlines of groups over an image", |scene, _, _| {
        (scene.slice, scene.image_look.labels) =
            (Some(Slice { axis: Axis::Z, index: 5 }), LabelStyle::Outline);
        scene.merging.changes.push(Regrouping::Join(vec![SegmentId(1), SegmentId(2)]));
    }),
    ("fixed steps", |_, tuning, _| (tuning.stepping, tuning.skipping) = (Stepping::Fixed, false)),
    ("levels shown", |_, tuning, _| tuning.showing = Showing::Level),
    ("steps shown", |_, tuning, _| (tuning.showing, tuning.counting) = (Showing::Steps, true)),
];

fn scene_with(scene: &mut Scene, shading: Shading, filter: Filter) -> &mut Scene {
    (scene.shading, scene.filter) = (shading, filter);
    scene
}

fn cut(scene: &mut Scene) {
    scene.clip.planes.push(ClipPlane { point: DVec3::splat(20.0), normal: DVec3::ONE });
}

/// Prints a table, and returns the looks under which the heap grew.
pub(super) fn grown(device: &Device, graph: &Graph, budgets: Budgets) -> Result<Vec<String>> {
    let mut renderer = Renderer::for_graph(device, graph, budgets)?;
    let (form, frames) = if let Graph::Paged(_) = graph { ("paged", FRAMES / 3) } else { ("whole", FRAMES) };
    let (mut rows, mut grown) = (Vec::new(), Vec::new());
    let folder = tempfile::tempdir()?;
    let image = data::blank_image(folder.path(), graph.geometry(), 1)?;
    for (name, change) in LOOKS {
        let (mut scene, mut alpha) = (Scene::default(), [1.0; 2]);
        (scene.size, scene.samples, renderer.tuning) = ([32, 24], 2, Tuning::default());
        change(&mut scene, &mut renderer.tuning, &mut alpha);
        if let Graph::Paged(_) = graph {
            // Pages have no normals, and are compiled for a few looks only, since that takes longer than all the frames.
            if !["local shading, cut", "level 0", "ghost", "a slice"].contains(&name) {
                continue;
            }
            // The pages behind a few pixels must fit together, also at level 0.
            (scene.size, scene.samples) = ([96, 72], 1);
        }
        let mut prepared = scene.prepare_for(&**graph)?;
        prepared.view.image = name.contains("image").then(|| Underlay::new(image.clone(), scene.image_look));
        renderer.set_groups(&prepared.groups)?;
        let mut heap_after_frames = || -> Result<Option<i64>> {
            for frame in 0..frames {
                // Hiding other segments each time has the skip grid redone.
                for (index, color) in prepared.colors.iter_mut().enumerate() {
                    color.alpha = if (index + frame) % 3 == 0 { 0.0 } else { alpha[index % 2] };
                }
                renderer.set_colors(&prepared.colors)?;
                renderer.render(&prepared.view, scene.size, &Progress::default())?;
            }
            Ok(host_memory::whole_heap())
        };
        let (Some(before), Some(after)) = (heap_after_frames()?, heap_after_frames()?) else {
            // `run` has said that this system does not tell.
            return Ok(Vec::new());
        };
        let is_met = after - before <= HEAP_SLACK;
        grown.extend((!is_met).then(|| format!("the whole heap, {form}, with {name}")));
        let verdict = if is_met { "yes" } else { "NO" };
        rows.push([name.into(), format!("{:+}", after - before), format!("≤ {HEAP_SLACK}"), verdict.into()]);
    }
    let table = markdown::grid(["Look", "Growth of the whole heap", "Target", "Met"], rows);
    markdown::print(&format!("## {frames} recolours and frames of each look, {form}\n\n{table}\n"))?;
    Ok(grown)
}
