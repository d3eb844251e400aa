//! What decides how a graph is drawn. It needs no device.

use mixgraph_graph::{Layout, MixtureGraph, PagedGraph};
use mixgraph_shaders::shared::OPACITY_LEVEL;
use mixgraph_volume::Geometry;

#[derive(Clone)]
pub(crate) struct Facts {
    pub(crate) geometry: Geometry,
    /// Each level's cells along x, y and z.
    pub(crate) sizes: Vec<[u32; 3]>,
    pub(crate) source_count: usize,
    /// Whether they count as their groups.
    pub(crate) is_grouped: bool,
    /// Level 0 has bricks whose fields never straddle words.
    pub(crate) aligned_voxels: bool,
    /// The levels from [`OPACITY_LEVEL`] up exist and are flat.
    pub(crate) flat_above: bool,
    /// See [`Variant::page_bits`](mixgraph_shaders::shared::Variant::page_bits). It is 0 for a whole graph.
    pub(crate) page_bits: u32,
    pub(crate) has_normals: bool,
    pub(crate) has_skip_grids: bool,
    /// Whether each voxel is of one segment. Otherwise segments have neither surfaces of their own nor borders.
    pub(crate) has_labels: bool,
}

impl Facts {
    pub(crate) fn of_pages(graph: &PagedGraph) -> Self {
        Self {
            geometry: graph.geometry().clone(),
            sizes: graph.level_sizes(),
            source_count: graph.segments().len(),
            is_grouped: false,
            aligned_voxels: true,
            flat_above: true,
            page_bits: graph.pyramid().page_bits,
            has_normals: false,
            has_skip_grids: true,
            has_labels: true,
        }
    }

    pub(crate) fn is_paged(&self) -> bool {
        self.page_bits > 0
    }

    pub(crate) fn of(graph: &MixtureGraph, has_skip_grids: bool) -> Self {
        let levels = graph.levels();
        let coarse = levels.get(OPACITY_LEVEL as usize..).unwrap_or_default();
        Self {
            geometry: graph.geometry().clone(),
            sizes: levels.iter().map(|level| level.size).collect(),
            source_count: graph.segments().len(),
            is_grouped: false,
            aligned_voxels: levels[0].layout == Layout::Bricks && levels[0].aligned,
            flat_above: !coarse.is_empty() && coarse.iter().all(|level| level.layout == Layout::Flat),
            page_bits: 0,
            has_normals: graph.normals().is_some(),
            has_skip_grids,
            has_labels: !graph.info().fractional,
        }
    }
}
