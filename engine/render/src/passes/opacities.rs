//! The pass that fills the grid of opacities, which light reads. It is redone only when an opacity changes.

use std::sync::Arc;

use mixgraph_shaders::{
    Program,
    shared::{GridPass, LINE_GROUP},
};
use mixgraph_vulkan::{Device, Words};

use super::{Deriver, MadeFrom, list_of};
use crate::{
    Result,
    levels::Levels,
    opacity_grid::{first_level, runs},
    storage::Storage,
};

pub(crate) struct Opacities {
    pub(crate) grid: Storage,
    alphas: MadeFrom<Arc<[u16]>>,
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
