//! The graph in its current colours, and all that is derived from them.

use std::sync::Arc;

use glam::{UVec2, UVec3};
use mixgraph_graph::{MixtureGraph, PagedGraph};
use mixgraph_shaders::shared::{self, Frame};
use mixgraph_vulkan::{Adapter, Binding, Commands, Device};

use crate::{
    Budgets, Reach, RenderError, Result,
    coloring::{Coloring, Matter},
    facts::Facts,
    levels::Levels,
    opacity_grid,
    paging::{Pools, Residency},
    passes::{
        Deriver,
        masks::{self, Masks},
        opacities::Opacities,
        page_palette::PagePass,
        palette::{Nodes, Palette},
        skip_grid::{self, SkipGrid},
    },
    pipelines::Pipelines,
    plan::Plan,
    storage::Bindings,
};

/// The palettes, by [`home_of`].
const PALETTES: [&str; 4] = ["palette", "faint palette", "slice palette", "glass palette"];

fn home_of(matter: Matter) -> usize {
    match matter {
        Matter::All | Matter::Solid => 0,
        Matter::Faint => 1,
        Matter::Sliced => 2,
        Matter::Glass => 3,
    }
}

/// All of it is allocated at once, so that no recolour can run out of memory. Each part is computed when a
/// picture first needs it.
pub(crate) struct Colored {
    pub(crate) facts: Facts,
    pub(crate) levels: Levels,
    device: Device,
    form: Form,
    palettes: [Palette; PALETTES.len()],
    solid_grid: SkipGrid,
    faint_grid: SkipGrid,
    glass_grid: SkipGrid,
    masks: Masks,
    opacities: Opacities,
}

enum Form {
    Whole(Nodes),
    Paged(Box<Residency>),
}

/// The device memory that it takes beside the packed graph.
pub(crate) fn bytes(adapter: &Adapter, graph: &MixtureGraph) -> u64 {
    let cells = skip_grid::cells(skip_grid::size(adapter, graph.levels()));
    let (palettes, skip_grids) = (PALETTES.len() as u64 * 8 * u64::from(graph.node_count()), 4 * 4 * cells);
    palettes + skip_grids + masks::bytes(cells) + 4 * opacity_grid::words(graph.levels())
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
        let [first, second, third, fourth] =
            PALETTES.map(|name| Palette::new(device, reach.palette_pass(), graph.node_count(), name));
        let size = skip_grid::size(device.adapter(), graph.levels());
        let [solid_grid, faint_grid, glass_grid] = SkipGrid::all(device, size, skip_grid::cells(size))?;
        Ok(Self {
            facts: Facts::of(graph, size.is_some()),
            device: device.clone(),
            palettes: [first?, second?, third?, fourth?],
            solid_grid,
            faint_grid,
            glass_grid,
            masks: Masks::new(device, skip_grid::cells(size))?,
            opacities: Opacities::new(device, &levels, opacity_grid::words(graph.levels()))?,
            levels,
            form: Form::Whole(nodes),
        })
    }

    /// Makes room for pages. They have neither masks nor a grid of opacities.
    pub(crate) fn for_pages(device: &Device, graph: &Arc<PagedGraph>, budgets: Budgets) -> Result<Self> {
        let (facts, pools) = (Facts::of_pages(graph), Pools::new(device.adapter(), budgets, graph));
        let (residency, levels) = Residency::new(device, graph, budgets, pools)?;
        let [first, second, third, fourth] =
            PALETTES.map(|name| Palette::new(device, pools.access, pools.entries, name));
        let size = UVec3::splat(1 << (facts.page_bits - shared::GRID_LEVEL));
        let [solid_grid, faint_grid, glass_grid] =
            SkipGrid::all(device, Some(size), u64::from(pools.words / 8))?;
        Ok(Self {
            facts,
            device: device.clone(),
            palettes: [first?, second?, third?, fourth?],
            solid_grid,
            faint_grid,
            glass_grid,
            masks: Masks::new(device, 1)?,
            opacities: Opacities::new(device, &levels, 1)?,
            levels,
            form: Form::Paged(Box::new(residency)),
        })
    }

    pub(crate) fn pages(&self) -> Option<&Residency> {
        if let Form::Paged(pages) = &self.form { Some(pages) } else { None }
    }

    pub(crate) fn pages_mut(&mut self) -> Option<&mut Residency> {
        if let Form::Paged(pages) = &mut self.form { Some(pages) } else { None }
    }

    /// Has the palette of `matter` computed again, whatever its colours.
    pub(crate) fn forget(&mut self, matter: Matter) {
        self.palettes[home_of(matter)].forget();
    }

    pub(crate) fn update_palette(
        &mut self,
        commands: &mut Commands,
        pipelines: &mut Pipelines,
        coloring: &mut Coloring,
        matter: Matter,
    ) -> Result<()> {
        let (palette, sources) = (&mut self.palettes[home_of(matter)], &coloring.sources(matter).entries);
        match &self.form {
            Form::Whole(nodes) => palette.update(commands, nodes, sources),
            Form::Paged(pages) => {
                let pass = PagePass { device: &self.device, commands, pipelines, levels: &self.levels };
                palette.update_pages(pass, &pages.store, sources)
            }
        }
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
        self.pages_mut().map_or(Ok(()), |pages| pages.flush(commands))?;
        self.update_palette(commands, pipelines, coloring, plan.traced)?;
        if variant.hazy {
            self.update_palette(commands, pipelines, coloring, plan.haze)?;
        }
        if let Some((_, matter)) = plan.cuts {
            self.update_palette(commands, pipelines, coloring, matter)?;
        }
        if variant.glassy {
            self.update_palette(commands, pipelines, coloring, Matter::Glass)?;
        }
        let palette = |matter| &self.palettes[home_of(matter)].entries;
        let pages = if let Form::Paged(pages) = &self.form { Some(&**pages) } else { None };
        let mut deriver = Deriver {
            device: &self.device,
            commands,
            pipelines,
            facts: &self.facts,
            levels: &self.levels,
            palette: palette(plan.traced),
        };
        let (solid, takes_samples) = (coloring.sources(plan.traced), variant.stepping != shared::STEP_CELLS);
        if variant.skipping {
            self.solid_grid.update(&mut deriver, pages, &solid.visibility, takes_samples)?;
        }
        if variant.masked {
            self.masks.update(&mut deriver, &self.solid_grid, &solid.visibility)?;
        }
        if plan.reads_opacities() {
            self.opacities.update(&mut deriver, &solid.alphas)?;
        }
        if plan.glaze.is_some_and(|glaze| glaze.skipping) {
            deriver.palette = palette(Matter::Glass);
            self.glass_grid.update(
                &mut deriver,
                pages,
                &coloring.sources(Matter::Glass).visibility,
                takes_samples,
            )?;
        }
        if variant.skipping_haze {
            deriver.palette = palette(plan.haze);
            self.faint_grid.update(&mut deriver, pages, &coloring.sources(plan.haze).visibility, true)?;
        }
        Ok(())
    }

    /// `frame` with the places of what the plan's passes read.
    pub(crate) fn located(&self, plan: &Plan, frame: Frame) -> Frame {
        let place = |matter| -> UVec2 { self.palettes[home_of(matter)].entries.place(self.levels.access, 0) };
        Frame {
            palette: place(plan.traced),
            faint_palette: place(plan.haze),
            glass_palette: place(Matter::Glass),
            sliced_palette: place(plan.cuts.map_or(plan.traced, |(_, matter)| matter)),
            opacities: self.opacities.grid.place(self.levels.access, 0),
            pages: self.levels.pages().place(self.levels.access, 0),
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

    /// What the labels on a cut read.
    pub(crate) fn sliced(&self, matter: Matter) -> Bindings<'_> {
        self.bindings(matter, &self.solid_grid)
    }

    /// What the shell of glass reads.
    pub(crate) fn glass(&self) -> Bindings<'_> {
        self.bindings(Matter::Glass, &self.glass_grid)
    }

    fn bindings<'a>(&'a self, matter: Matter, grid: &'a SkipGrid) -> Bindings<'a> {
        let derived =
            vec![("skip_grid", Binding::Texels(&grid.entries)), ("opacities", self.opacities.grid.binding())];
        [self.levels.bindings(&self.palettes[home_of(matter)].entries), derived, self.masks.bindings()]
            .concat()
    }

    /// Every node's value in the palette of `matter`.
    pub(crate) fn download(&self, matter: Matter) -> Result<Vec<[f32; 4]>> {
        let Form::Whole(nodes) = &self.form else {
            return Err(RenderError::Invalid("a paged graph has no single palette".into()));
        };
        self.palettes[home_of(matter)].download(nodes)
    }
}
