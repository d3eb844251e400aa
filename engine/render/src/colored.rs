//! The graph in its current colours, and all that is derived from them.

use glam::UVec2;
use mixgraph_graph::MixtureGraph;
use mixgraph_shaders::shared::{self, Frame};
use mixgraph_vulkan::{Adapter, Binding, Commands, Device};

use crate::{
    Reach, Result,
    coloring::{Coloring, Matter},
    facts::Facts,
    levels::Levels,
    passes::{
        Deriver,
        masks::{self, Masks},
        opacities::{self, Opacities},
        palette::{Nodes, Palette},
        skip_grid::{self, SkipGrid},
    },
    pipelines::Pipelines,
    plan::Plan,
    storage::Bindings,
};

/// The palettes, by [`home_of`].
const PALETTES: [&str; 3] = ["palette", "faint palette", "slice palette"];

fn home_of(matter: Matter) -> usize {
    match matter {
        Matter::All | Matter::Solid => 0,
        Matter::Faint => 1,
        Matter::Opaque => 2,
    }
}

/// All of it is allocated at once, so that no recolour can run out of memory. Each part is computed when a
/// picture first needs it.
pub(crate) struct Colored {
    pub(crate) facts: Facts,
    pub(crate) levels: Levels,
    nodes: Nodes,
    palettes: [Palette; PALETTES.len()],
    solid_grid: SkipGrid,
    faint_grid: SkipGrid,
    masks: Masks,
    opacities: Opacities,
}

/// The device memory that it takes beside the packed graph.
pub(crate) fn bytes(adapter: &Adapter, graph: &MixtureGraph) -> u64 {
    let cells = skip_grid::cells(skip_grid::size(adapter, graph.levels()));
    let (palettes, skip_grids) = (PALETTES.len() as u64 * 8 * u64::from(graph.node_count()), 2 * 8 * cells);
    palettes + skip_grids + masks::bytes(cells) + 4 * opacities::words(graph.levels())
}

impl Colored {
    pub(crate) fn upload(
        device: &Device,
        pipelines: &mut Pipelines,
        reach: Reach,
        graph: &MixtureGraph,
    ) -> Result<Self> {
        let levels = Levels::upload(device, reach.levels(), "labels", graph.levels())?;
        let nodes = Nodes::upload(device, pipelines, reach.palette_pass(), "palette", graph)?;
        let [first, second, third] = PALETTES.map(|name| Palette::new(&nodes, name));
        let size = skip_grid::size(device.adapter(), graph.levels());
        Ok(Self {
            facts: Facts::of(graph, size.is_some()),
            palettes: [first?, second?, third?],
            solid_grid: SkipGrid::new(device, size, "skip grid")?,
            faint_grid: SkipGrid::new(device, size, "faint skip grid")?,
            masks: Masks::new(device, skip_grid::cells(size))?,
            opacities: Opacities::new(device, &levels, graph.levels())?,
            levels,
            nodes,
        })
    }

    /// Has the palette of `matter` computed again, whatever its colours.
    pub(crate) fn forget(&mut self, matter: Matter) {
        self.palettes[home_of(matter)].forget();
    }

    pub(crate) fn update_palette(
        &mut self,
        commands: &mut Commands,
        coloring: &mut Coloring,
        matter: Matter,
    ) -> Result<()> {
        self.palettes[home_of(matter)].update(commands, &self.nodes, &coloring.sources(matter).entries)
    }

    /// Records whatever the plan's passes read that is out of date.
    pub(crate) fn update(
        &mut self,
        commands: &mut Commands,
        pipelines: &mut Pipelines,
        coloring: &mut Coloring,
        plan: &Plan,
    ) -> Result<()> {
        let variant = plan.variant;
        self.update_palette(commands, coloring, plan.traced)?;
        if variant.hazy {
            self.update_palette(commands, coloring, plan.haze)?;
        }
        let palette = |matter| &self.palettes[home_of(matter)].entries;
        let mut deriver = Deriver {
            commands,
            pipelines,
            facts: &self.facts,
            levels: &self.levels,
            palette: palette(plan.traced),
        };
        let solid = coloring.sources(plan.traced);
        if variant.skipping {
            self.solid_grid.update(
                &mut deriver,
                &solid.visibility,
                variant.stepping != shared::STEP_CELLS,
            )?;
        }
        if variant.masked {
            self.masks.update(&mut deriver, &self.solid_grid, &solid.visibility)?;
        }
        if plan.reads_opacities() {
            self.opacities.update(&mut deriver, &solid.alphas)?;
        }
        if variant.skipping_haze {
            deriver.palette = palette(plan.haze);
            self.faint_grid.update(&mut deriver, &coloring.sources(plan.haze).visibility, true)?;
        }
        Ok(())
    }

    /// `frame` with the places of what the plan's passes read.
    pub(crate) fn located(&self, plan: &Plan, frame: Frame) -> Frame {
        let place = |matter| -> UVec2 { self.palettes[home_of(matter)].entries.place(self.levels.access, 0) };
        Frame {
            palette: place(plan.traced),
            faint_palette: place(plan.haze),
            opacities: self.opacities.grid.place(self.levels.access, 0),
            mask_count: self.masks.room,
            ..frame
        }
    }

    /// What the pixels' rays and their light read.
    pub(crate) fn solid(&self, plan: &Plan) -> Bindings<'_> {
        self.bindings(plan.traced, &self.solid_grid)
    }

    /// What haze reads.
    pub(crate) fn faint(&self, plan: &Plan) -> Bindings<'_> {
        self.bindings(plan.haze, &self.faint_grid)
    }

    fn bindings<'a>(&'a self, matter: Matter, grid: &'a SkipGrid) -> Bindings<'a> {
        let derived =
            vec![("skip_grid", Binding::Texels(&grid.entries)), ("opacities", self.opacities.grid.binding())];
        [self.levels.bindings(&self.palettes[home_of(matter)].entries), derived, self.masks.bindings()]
            .concat()
    }

    /// Every node's value in the palette of `matter`.
    pub(crate) fn download(&self, matter: Matter) -> Result<Vec<[f32; 4]>> {
        self.palettes[home_of(matter)].download(&self.nodes)
    }
}
