//! A graph on a device, with its current colours.

use std::sync::Arc;

use mixgraph_graph::{Graph, Groups, MixtureGraph, NodeId, PagedGraph};
use mixgraph_scene::Color;
use mixgraph_volume::Progress;
use mixgraph_vulkan::{Commands, Device, PassTime, Texels, Words};

use crate::{
    Budgets, Paging, Result, Tuning,
    colored::Colored,
    coloring::{Coloring, Matter},
    error::{no_colors, require},
    fit::{check_axes, check_fit},
    passes::stored_light::StoredLight,
    pipelines::{Modules, Pipelines},
    sheets::SheetReader,
    storage::Reach,
    target::Target,
};

/// Draws one volume.
// It records what it needs just before a picture and remembers having done so. So commands that it has recorded
// into must be submitted, and in that order.
pub struct Renderer {
    /// How the ray marcher works, from the next picture on.
    pub tuning: Tuning,
    pub(crate) device: Device,
    pub(crate) pipelines: Pipelines,
    pub(crate) colored: Colored,
    pub(crate) coloring: Option<Coloring>,
    /// It is replaced with the colours or the groups, so that a painter can tell whether these are still its own.
    pub(crate) stamp: Arc<()>,
    /// How often palettes and skip grids have been brought up to date for a picture.
    pub(crate) preparations: u64,
    /// Whether the last picture would have drawn faint matter as haze. The next one is likely to do the same.
    pub(crate) expects_haze: bool,
    /// Whether the last tile had to wait for pages. The next one is likely to wait too.
    pub(crate) expects_loading: bool,
    pub(crate) stored_light: Option<StoredLight>,
    pub(crate) offscreen: Option<Target>,
    pub(crate) sheet_reader: SheetReader,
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
        let mut pipelines = Pipelines::new(device, replacements);
        let colored = Colored::upload(device, &mut pipelines, reach, graph)?;
        let stored_light =
            graph.normals().map(|normals| StoredLight::upload(device, &mut pipelines, reach, normals));
        Ok(Self {
            stored_light: stored_light.transpose()?,
            ..Self::of(device, pipelines, colored, sheet_reader(device, graph, Budgets::default()))
        })
    }

    /// Draws a graph of any size. Pages are read in the background as pictures need them, and evicted within `budgets`.
    /// This sets the size of the graph's [cache](PagedGraph::set_cache_bytes) too.
    pub fn paged(device: &Device, graph: &Arc<PagedGraph>, budgets: Budgets) -> Result<Self> {
        Self::paged_with_shaders(device, graph, budgets, Arc::default())
    }

    /// As [`new`](Self::new) or [`paged`](Self::paged), whichever the graph calls for.
    pub fn for_graph(device: &Device, graph: &Graph, budgets: Budgets) -> Result<Self> {
        match graph {
            Graph::Whole(graph) => {
                Ok(Self { sheet_reader: sheet_reader(device, graph, budgets), ..Self::new(device, graph)? })
            }
            Graph::Paged(graph) => Self::paged(device, graph, budgets),
        }
    }

    pub(crate) fn paged_with_shaders(
        device: &Device,
        graph: &Arc<PagedGraph>,
        budgets: Budgets,
        replacements: Arc<Modules>,
    ) -> Result<Self> {
        check_axes(graph.geometry())?;
        if graph.level_sizes().len() as u32 <= graph.pyramid().root() {
            // It is a few voxels wide, and lacks the levels that light and skipping take from pages.
            let whole = graph.to_whole(&Progress::default())?;
            return Self::with_shaders(device, &whole, Reach::best(device.adapter(), &whole), replacements);
        }
        Ok(Self::of(
            device,
            Pipelines::new(device, replacements),
            Colored::for_pages(device, graph, budgets)?,
            // The graph's cache has a quarter of the budget, which it then shares.
            SheetReader::new(device, graph.geometry(), budgets.host_bytes() / 8, Some(graph.clone())),
        ))
    }

    fn of(device: &Device, pipelines: Pipelines, colored: Colored, sheet_reader: SheetReader) -> Self {
        Self {
            tuning: Tuning::default(),
            device: device.clone(),
            stored_light: None,
            pipelines,
            coloring: None,
            stamp: Arc::default(),
            preparations: 0,
            expects_haze: true,
            expects_loading: colored.pages().is_some(),
            colored,
            offscreen: None,
            sheet_reader,
        }
    }

    /// How the loading of pages stands, if the graph is paged.
    pub fn paging(&self) -> Option<Paging> {
        self.colored.pages().map(|pages| pages.state())
    }

    /// Says that the pictures from now on show something else, so that the pages of earlier ones may be evicted.
    pub(crate) fn next_view(&mut self) {
        self.colored.pages_mut().into_iter().for_each(|pages| pages.next_epoch());
    }

    /// Asks for the pages that rays have missed and uploads those that have come, or with `wait` all of them. All that was
    /// recorded must have been submitted. Returns why some will not come.
    pub(crate) fn exchange_pages(&mut self, wait: bool) -> Result<Vec<String>> {
        let Some(pages) = self.colored.pages_mut() else { return Ok(Vec::new()) };
        if wait { pages.settle(&Progress::default()).map(drop) } else { pages.pump() }?;
        Ok(std::mem::take(&mut pages.problems))
    }

    /// Draws the members of each group as one segment from now on, with no border, outline or crease between them. Colours stay one
    /// per segment of the graph; [`Groups::spread`] makes these from those of the groups.
    pub fn set_groups(&mut self, groups: &Groups) -> Result<()> {
        let (places, count) = (groups.places(), self.colored.facts.source_count);
        require(groups.is_trivial() || places.len() == count, || {
            "these groups are those of another graph".into()
        })?;
        let numbers: Vec<u32> = [0].into_iter().chain(places.iter().map(|place| place + 1)).collect();
        let texels = Texels::new(&self.device, "groups", numbers.len() as u64, Words::One)?;
        texels.buffer().upload(0, bytemuck::cast_slice(&numbers))?;
        (self.colored.levels.groups, self.colored.facts.is_grouped) = (texels, !groups.is_trivial());
        self.stamp = Arc::default();
        Ok(())
    }

    /// What reads the image for its pictures. With it the command finds out whether an image can be read before it draws.
    #[doc(hidden)]
    pub fn sheet_reader(&self) -> &SheetReader {
        &self.sheet_reader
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
    pub(crate) fn record_colors(
        &mut self,
        commands: &mut Commands,
        colors: &[Color],
        highlighted: &[NodeId],
    ) -> Result<()> {
        self.stamp = Arc::default();
        let coloring =
            self.coloring.insert(Coloring::new(self.colored.facts.source_count, colors, highlighted)?);
        if let Some(pages) = self.colored.pages_mut() {
            let visible = if coloring.has_glass { Matter::Sliced } else { Matter::All };
            pages.recolor(commands, &coloring.sources(visible).visibility)?;
        }
        let parts = if self.expects_haze { [Matter::Solid, Matter::Faint] } else { [Matter::All; 2] };
        let parts = parts.map(|matter| coloring.simplest(matter));
        // Callers time and capture this pass, so it runs even for the same colours.
        parts.into_iter().for_each(|matter| self.colored.forget(matter));
        parts.into_iter().try_for_each(|matter| {
            self.colored.update_palette(commands, &mut self.pipelines, coloring, matter)
        })
    }

    /// Every node's premultiplied linear colour, as the device computes it.
    #[doc(hidden)]
    pub fn read_palette(&mut self) -> Result<Vec<[f32; 4]>> {
        let mut commands = Commands::new(&self.device, "palette")?;
        self.colored.update_palette(
            &mut commands,
            &mut self.pipelines,
            self.coloring.as_mut().ok_or_else(no_colors)?,
            Matter::All,
        )?;
        commands.finish()?;
        self.colored.download(Matter::All)
    }
}

/// An image gets half of what a whole graph leaves of the budget.
fn sheet_reader(device: &Device, graph: &MixtureGraph, budgets: Budgets) -> SheetReader {
    let host = budgets.host_bytes();
    SheetReader::new(
        device,
        graph.geometry(),
        (host.saturating_sub(graph.resident_bytes()) / 2).max(host / 8),
        None,
    )
}
