//! A graph on a device, with its current colours.

use std::sync::Arc;

use mixgraph_graph::{MixtureGraph, NodeId};
use mixgraph_scene::Color;
use mixgraph_vulkan::{Commands, Device, PassTime};

use crate::{
    Result, Target, Tuning,
    colored::Colored,
    coloring::{Coloring, Matter},
    error::no_colors,
    fit::{Reach, check_fit},
    passes::stored_light::StoredLight,
    pipelines::{Modules, Pipelines},
};

/// Draws one volume.
// It records what it needs just before a picture and remembers having done so. So commands that it has recorded
// into must be submitted, and in that order.
pub struct Renderer {
    /// How the ray marcher works, from the next picture on.
    pub tuning: Tuning,
    pub(crate) device: Device,
    pub(crate) pipelines: Pipelines,
    #[cfg(feature = "shaderc")]
    pub(crate) replacements: Arc<Modules>,
    pub(crate) colored: Colored,
    pub(crate) coloring: Option<Coloring>,
    /// Whether the last picture would have drawn faint matter as haze. The next one is likely to do the same.
    pub(crate) expects_haze: bool,
    pub(crate) stored_light: Option<StoredLight>,
    pub(crate) offscreen: Option<Target>,
}

impl Renderer {
    /// Uploads `graph`, and its graph of normals if it has one.
    pub fn new(device: &Device, graph: &MixtureGraph) -> Result<Self> {
        Self::with_reach(device, graph, Reach::best(device.adapter(), graph))
    }

    /// The same, but with the shaders' way of reaching the graph chosen by the caller.
    #[doc(hidden)]
    pub fn with_reach(device: &Device, graph: &MixtureGraph, reach: Reach) -> Result<Self> {
        Self::with_shaders(device, graph, reach, Arc::default())
    }

    pub(crate) fn with_shaders(
        device: &Device,
        graph: &MixtureGraph,
        reach: Reach,
        replacements: Arc<Modules>,
    ) -> Result<Self> {
        check_fit(device.adapter(), graph, reach)?;
        let mut pipelines = Pipelines::new(device, replacements.clone());
        let colored = Colored::upload(device, &mut pipelines, reach, graph)?;
        let stored_light =
            graph.normals().map(|normals| StoredLight::upload(device, &mut pipelines, reach, normals));
        Ok(Self {
            tuning: Tuning::default(),
            device: device.clone(),
            stored_light: stored_light.transpose()?,
            pipelines,
            #[cfg(feature = "shaderc")]
            replacements,
            colored,
            coloring: None,
            expects_haze: true,
            offscreen: None,
        })
    }

    /// Recolours and waits for it; returns the device's time for each pass. `colors` has one colour per segment, in
    /// the order of [`MixtureGraph::segments`].
    pub fn set_colors(&mut self, colors: &[Color]) -> Result<Vec<PassTime>> {
        let mut commands = Commands::new(&self.device, "recolour")?;
        let recorded = self.record_colors(&mut commands, colors, &[]);
        let times = commands.finish()?;
        recorded.map(|()| times)
    }

    /// Records a recolour. Pictures draw a line around the `highlighted` sources.
    #[doc(hidden)]
    pub fn record_colors(
        &mut self,
        commands: &mut Commands,
        colors: &[Color],
        highlighted: &[NodeId],
    ) -> Result<()> {
        let coloring =
            self.coloring.insert(Coloring::new(self.colored.facts.source_count, colors, highlighted)?);
        let parts = if self.expects_haze { [Matter::Solid, Matter::Faint] } else { [Matter::All; 2] };
        let parts = parts.map(|matter| coloring.simplest(matter));
        // Callers time and capture this pass, so it runs even for the same colours.
        parts.into_iter().for_each(|matter| self.colored.forget(matter));
        parts.into_iter().try_for_each(|matter| self.colored.update_palette(commands, coloring, matter))
    }

    /// Every node's premultiplied linear colour, as the device computes it.
    #[doc(hidden)]
    pub fn read_palette(&mut self) -> Result<Vec<[f32; 4]>> {
        let mut commands = Commands::new(&self.device, "palette")?;
        self.colored.update_palette(
            &mut commands,
            self.coloring.as_mut().ok_or_else(no_colors)?,
            Matter::All,
        )?;
        commands.finish()?;
        self.colored.download(Matter::All)
    }
}
