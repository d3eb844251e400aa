//! Where each level lies in the grid of opacities; `opacities.glsl` gives the layout.

use glam::UVec3;
use mixgraph_graph::PackedLevel;
use mixgraph_shaders::shared::OPACITY_LEVEL;

/// A volume with very few levels has its top one in the grid.
pub(crate) fn first_level(count: usize) -> usize {
    (OPACITY_LEVEL as usize).min(count - 1)
}

/// A level's runs of eight cells, which take four words each.
pub(crate) fn runs([width, height, depth]: [u32; 3]) -> UVec3 {
    UVec3::new((width + 4).div_ceil(8), height, depth)
}

/// The words that the grid has for the levels before `end`.
pub(crate) fn words_before(levels: &[PackedLevel], end: usize) -> u64 {
    levels[..end]
        .iter()
        .skip(first_level(levels.len()))
        .map(|level| 4 * runs(level.size).as_u64vec3().element_product())
        .sum()
}

/// All its words. A load may reach past the last row.
pub(crate) fn words(levels: &[PackedLevel]) -> u64 {
    words_before(levels, levels.len()) + 2
}
