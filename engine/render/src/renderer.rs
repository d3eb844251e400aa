//! A graph on a device, with its current colours.

use glam::{DVec3, Vec3};
use mixgraph_graph::{MixtureGraph, NodeId};
use mixgraph_scene::{Color, Light};
use mixgraph_volume::Geometry;
use mixgraph_vulkan::{Commands, Device, PassTime};

use crate::{
    RenderError, Result, Target, Tuning,
    error::require,
    fit::{Reach, check_fit},
    levels::Levels,
    lighting,
    palette::{Entry, Palette},
    pipelines::Pipelines,
    skip_grid::SkipGrid,
};

/// Draws one volume.
// It records what it needs just before a picture and remembers having done so. So commands that it has recorded
// into must be submitted, and in that order.
pub struct Renderer {
    /// How the ray marcher works, from the next picture on.
    pub tuning: Tuning,
    pub(crate) device: Device,
    pub(crate) pipelines: Pipelines,
    pub(crate) geometry: Geometry,
    pub(crate) top_level: u32,
    pub(crate) levels: Levels,
    pub(crate) palette: Palette,
    pub(crate) coloring: Option<Coloring>,
    pub(crate) skip_grid: SkipGrid,
    /// Which sources were visible when the skip grid was made, and whether it was for rays that take samples.
    grid_made_for: (Vec<bool>, bool),
    /// The colours with every visible segment opaque, and whether that palette is up to date.
    opaque_palette: Option<(Palette, bool)>,
    pub(crate) normals: Option<Normals>,
    pub(crate) offscreen: Option<Target>,
    pub(crate) source_count: usize,
}

/// The colours that the palette was last made from.
pub(crate) struct Coloring {
    colors: Vec<Color>,
    highlighted: Vec<NodeId>,
    visibility: Vec<bool>,
    pub(crate) hides_some: bool,
    pub(crate) most_alpha: f32,
    has_translucent: bool,
}

impl Coloring {
    pub(crate) fn highlights_some(&self) -> bool {
        !self.highlighted.is_empty()
    }
}

pub(crate) struct Normals {
    pub(crate) palette: Palette,
    directions: Vec<Option<Vec3>>,
    lit_for: Option<([DVec3; 3], Light)>,
}

impl Renderer {
    /// Uploads `graph`, and its graph of normals if it has one.
    pub fn new(device: &Device, graph: &MixtureGraph) -> Result<Self> {
        Self::with_reach(device, graph, Reach::best(device.adapter(), graph))
    }

    /// The same, but with the shaders' way of reaching the graph chosen by the caller.
    #[doc(hidden)]
    pub fn with_reach(device: &Device, graph: &MixtureGraph, reach: Reach) -> Result<Self> {
        check_fit(device.adapter(), graph, reach)?;
        let normal_levels = graph.normals().map_or(&[][..], MixtureGraph::levels);
        let normals = graph.normals().map(|normals| {
            let directions =
                normals.segments().iter().map(|&code| mixgraph_graph::normal_direction(code)).collect();
            Palette::new(device, reach.palette_pass(), "light palette", normals).map(|palette| Normals {
                palette,
                directions,
                lit_for: None,
            })
        });
        Ok(Self {
            tuning: Tuning::default(),
            device: device.clone(),
            pipelines: Pipelines::new(device),
            geometry: graph.geometry().clone(),
            top_level: graph.levels().len() as u32 - 1,
            levels: Levels::upload(device, reach.levels(), graph.levels(), normal_levels)?,
            palette: Palette::new(device, reach.palette_pass(), "palette", graph)?,
            coloring: None,
            skip_grid: SkipGrid::new(device, graph.levels())?,
            grid_made_for: Default::default(),
            opaque_palette: None,
            normals: normals.transpose()?,
            offscreen: None,
            source_count: graph.segments().len(),
        })
    }

    /// Recolours and waits for it; returns the device's time for each pass. `colors` has one colour per segment, in
    /// the order of [`MixtureGraph::segments`].
    pub fn set_colors(&mut self, colors: &[Color]) -> Result<Vec<PassTime>> {
        let mut commands = Commands::new(&self.device, "recolour")?;
        self.record_colors(&mut commands, colors, &[])?;
        Ok(commands.finish()?)
    }

    /// Records a recolour. Pictures draw a line around the `highlighted` sources.
    #[doc(hidden)]
    pub fn record_colors(
        &mut self,
        commands: &mut Commands,
        colors: &[Color],
        highlighted: &[NodeId],
    ) -> Result<()> {
        let count = self.source_count;
        require(colors.len() == count, || {
            format!("{} colours were given for {count} segments", colors.len())
        })?;
        require(colors.iter().all(|color| (0.0..=1.0).contains(&color.alpha)), || {
            "a segment's alpha lies outside 0 to 1".into()
        })?;
        require(highlighted.iter().all(|node| (node.0 as usize) < count), || {
            "only sources can be highlighted".into()
        })?;

        let entries = source_entries(colors.iter().copied(), highlighted);
        self.palette.record(commands, &mut self.pipelines, &entries)?;
        let visibility: Vec<bool> = entries.iter().map(|entry| entry.is_visible()).collect();
        self.coloring = Some(Coloring {
            colors: colors.to_vec(),
            highlighted: highlighted.to_vec(),
            hides_some: visibility.contains(&false),
            most_alpha: colors.iter().map(|color| color.alpha).fold(0.0, f32::max),
            has_translucent: colors.iter().any(|color| color.alpha > 0.0 && color.alpha < 1.0),
            visibility,
        });
        if let Some((_, is_fresh)) = &mut self.opaque_palette {
            *is_fresh = false;
        }
        Ok(())
    }

    /// Every node's premultiplied linear colour, as the device holds it.
    #[doc(hidden)]
    pub fn read_palette(&self) -> Result<Vec<[f32; 4]>> {
        self.palette.download()
    }

    /// The palette that slices are drawn with.
    pub(crate) fn slice_palette(&self) -> &Palette {
        self.opaque_palette
            .as_ref()
            .filter(|(_, is_fresh)| *is_fresh)
            .map_or(&self.palette, |(palette, _)| palette)
    }

    pub(crate) fn update_slice_palette(&mut self, commands: &mut Commands) -> Result<()> {
        let Some(coloring) = self.coloring.as_ref().filter(|coloring| coloring.has_translucent) else {
            return Ok(());
        };
        let (palette, is_fresh) = match &mut self.opaque_palette {
            Some(existing) => existing,
            none => none.insert((self.palette.sibling("slice palette")?, false)),
        };
        if !*is_fresh {
            let colors = coloring.colors.iter().map(|color| color.with_alpha(color.alpha.ceil()));
            palette.record(commands, &mut self.pipelines, &source_entries(colors, &coloring.highlighted))?;
            *is_fresh = true;
        }
        Ok(())
    }

    pub(crate) fn update_skip_grid(&mut self, commands: &mut Commands, for_samples: bool) -> Result<()> {
        let (visibility, was_for_samples) = &self.grid_made_for;
        let is_stale =
            |coloring: &&Coloring| coloring.visibility != *visibility || for_samples != *was_for_samples;
        if let Some(coloring) = self.coloring.as_ref().filter(is_stale) {
            self.skip_grid.record(commands, &mut self.pipelines, &self.levels, &self.palette, for_samples)?;
            self.grid_made_for = (coloring.visibility.clone(), for_samples);
        }
        Ok(())
    }

    pub(crate) fn update_light_palette(
        &mut self,
        commands: &mut Commands,
        basis: [DVec3; 3],
        light: Light,
    ) -> Result<()> {
        let absent = || {
            RenderError::Invalid(
                "this graph has no normals to shade with; `build --normals` adds them".into(),
            )
        };
        let normals = self.normals.as_mut().ok_or_else(absent)?;
        if normals.lit_for != Some((basis, light)) {
            let axes = basis.map(|axis| axis.as_vec3());
            let entries: Vec<_> = normals
                .directions
                .iter()
                .map(|&normal| lighting::source_entry(normal, axes, &light))
                .collect();
            normals.palette.record(commands, &mut self.pipelines, &entries)?;
            normals.lit_for = Some((basis, light));
        }
        Ok(())
    }
}

fn source_entries(colors: impl Iterator<Item = Color>, highlighted: &[NodeId]) -> Vec<Entry> {
    let mut entries: Vec<_> = colors.map(|color| Entry::new(color.premultiplied())).collect();
    for node in highlighted {
        entries[node.0 as usize] = entries[node.0 as usize].highlighted();
    }
    entries
}
