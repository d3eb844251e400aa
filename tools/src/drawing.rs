//! Gets a volume and a scene onto a device, and draws pictures of them.

use std::{fmt::Display, sync::Arc, time::Instant};

use anyhow::{Context, Result};
use mixgraph_graph::{Graph, NormalOptions};
use mixgraph_image::Image;
use mixgraph_render::{Picture, RenderError, Renderer};
use mixgraph_scene::{Lod, Prepared, Scene, Shading, Sources, View};
use mixgraph_vulkan::{Device, DeviceOptions, VulkanError};

use crate::{console, input::Input, trace::Trace};

/// Opens a device, and says which better ones did not open.
pub fn open_device(options: &DeviceOptions) -> Result<Device, VulkanError> {
    let device = Device::new(options)?;
    for failure in device.failures() {
        console::warn(format_args!("{failure}, so {} draws instead", device.adapter().name));
    }
    Ok(device)
}

/// A volume on a device. Its colours have not been set yet.
pub struct Stage {
    pub renderer: Renderer,
    pub prepared: Prepared,
    /// The time that it took to read the pages of a small volume.
    pub load_ms: f64,
    name: String,
}

impl Stage {
    pub fn new(
        input: &Input,
        scene: &Scene,
        mut sources: Sources,
        device: &Device,
        trace: &mut Trace,
    ) -> Result<Self> {
        let (graph, budgets) = (
            trace.span("open or build the graph", || graph(input, scene, &mut sources))?,
            input.memory.budgets(),
        );
        let began_loading = matches!(graph, Graph::Paged(_)).then(Instant::now);
        let graph = trace.span("read the pages of a small volume", || {
            console::with_progress(|progress| budgets.best_form(device.adapter(), graph, progress))
        })?;
        let load_ms = began_loading.map_or(0.0, |start| start.elapsed().as_secs_f64() * 1e3);
        let prepare = || console::with_task("applying the scene", || scene.prepare_with(&*graph, &sources));
        let mut prepared = trace.span("apply the scene", prepare)?;
        prepared.warnings.iter().for_each(console::warn);
        warn_of_idle_settings(scene, &sources, &graph);

        let mut renderer = trace
            .span("upload", || Renderer::for_graph(device, &graph, budgets))
            .with_context(|| input.name())?;
        renderer.set_groups(&prepared.groups)?;
        if sources.is_image_implied
            && let Some(wanted) = renderer.sheet_reader().wanted(&prepared.view, scene.size)
            && let Err(error) =
                console::with_progress(|progress| renderer.sheet_reader().read(wanted, progress))
        {
            console::warn(Sources::without_implied_image(error));
            prepared.view.image = None;
        }
        Ok(Self { renderer, prepared, load_ms, name: input.name() })
    }

    /// `span` names the work in the trace.
    pub fn draw(&mut self, scene: &Scene, view: &View, span: &str, trace: &mut Trace) -> Result<Picture> {
        let picture = console::with_progress(|progress| {
            trace.span(span, || self.renderer.render(view, scene.size, progress))
        });
        let picture = picture.map_err(|error| match error {
            RenderError::Page(_) => anyhow::Error::new(error).context(self.name.clone()),
            other => other.into(),
        })?;
        trace.passes(picture.stats.preparation.iter().chain(&picture.stats.passes));
        Ok(picture)
    }
}

pub fn warn_if_coarser(picture: &Picture, name: impl Display) {
    if let levels @ 1.. = picture.stats.coarser_by {
        console::warn(format_args!(
            "{name} is {levels} level{} coarser than asked, since its pages do not fit; raise --device-memory and --host-memory",
            if levels > 1 { "s" } else { "" }
        ));
    }
}

fn warn_of_idle_settings(scene: &Scene, sources: &Sources, graph: &Graph) {
    if sources.image.is_none() && scene.image_look != Default::default() {
        console::warn("the window and the labels' style apply only over an image; add --image");
    }
    let is_flat_anywhere = scene.slice.is_some() || scene.clip != Default::default();
    let is_measured = sources.image.as_ref().is_some_and(Image::has_intensities);
    if sources.image.is_some() && !sources.is_image_implied && !is_flat_anywhere && !is_measured {
        console::warn(
            "the image shows only in a slice or where the volume is cut; add --slice, --clip or --clip-plane",
        );
    }
    let top_level = graph.level_count() - 1;
    if matches!(scene.lod, Lod::Fixed(level) if level > top_level) {
        console::warn(format_args!("the coarsest level is {top_level}, so that is drawn"));
    }
}

fn graph(input: &Input, scene: &Scene, sources: &mut Sources) -> Result<Graph> {
    let graph = input.checked_graph(None, |geometry| {
        scene.validate_for(geometry)?;
        Ok(sources.open_image(scene, geometry, &input.label_file())?)
    })?;
    let mut graph = match graph {
        _ if scene.shading != Shading::Normals || scene.slice.is_some() => return Ok(graph),
        Graph::Whole(graph) if graph.normals().is_some() => return Ok(Graph::Whole(graph)),
        Graph::Whole(graph) => Arc::unwrap_or_clone(graph),
        Graph::Paged(graph) => {
            console::with_progress(|progress| graph.to_whole(progress)).with_context(|| {
                format!("{}: --shading normals needs the whole graph in memory", input.name())
            })?
        }
    };
    console::note("estimating normals; `mixgraph build --normals` would keep them");
    console::with_progress(|progress| graph.build_normals(&NormalOptions::default(), progress))
        .with_context(|| input.name())?;
    Ok(graph.into())
}
