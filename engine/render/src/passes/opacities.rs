//! The grid of opacities that light reads; `opacities.glsl` gives the layout. It is redone only when an opacity changes.

use std::sync::Arc;

use glam::UVec3;
use mixgraph_graph::PackedLevel;
use mixgraph_shaders::{
    Program,
    shared::{GridPass, LINE_GROUP, OPACITY_LEVEL},
};
use mixgraph_vulkan::{Device, Words};

use super::{Deriver, MadeFrom, list_of};
use crate::{Result, levels::Levels, storage::Storage};

pub(crate) struct Opacities {
    pub(crate) grid: Storage,
    alphas: MadeFrom<Arc<[u16]>>,
}

/// A volume with very few levels has its top one in the grid.
fn first_level(count: usize) -> usize {
    (OPACITY_LEVEL as usize).min(count - 1)
}

/// A level's runs of eight cells, which take four words each.
fn runs([width, height, depth]: [u32; 3]) -> UVec3 {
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

impl Opacities {
    pub(crate) fn new(device: &Device, on_device: &Levels, words: u64) -> Result<Self> {
        let grid = Storage::new(device, on_device.access, "opacities", words, Words::One)?;
        Ok(Self { grid, alphas: MadeFrom::NOTHING })
    }

    pub(crate) fn update(&mut self, deriver: &mut Deriver<'_>, alphas: &Arc<[u16]>) -> Result<()> {
        self.alphas.update(alphas.clone(), || {
            let (sizes, access) = (&deriver.facts.sizes, deriver.levels.access);
            for (level, &size) in (0..).zip(sizes).skip(first_level(sizes.len())) {
                let (size, opacities) = (runs(size), self.grid.place(access, 0));
                deriver.pass(
                    &format!("opacities level {level}"),
                    Program::Opacity,
                    vec![("opacities", self.grid.binding())],
                    GridPass { size, number: level, opacities, ..GridPass::default() },
                    list_of(size.element_product().div_ceil(LINE_GROUP)),
                )?;
            }
            Ok(())
        })
    }
}
