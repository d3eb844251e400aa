//! Shader variants, compiled on first use.

use std::collections::HashMap;

use glam::UVec2;
use mixgraph_shaders::{Shader, shared::Variant};
use mixgraph_vulkan::{Device, Pipeline, Slot};

use crate::Result;

/// Half of the workgroups per row that every device allows.
const GROUPS_PER_ROW: u32 = 32_768;

pub(crate) struct Pipelines {
    device: Device,
    compiled: HashMap<(Shader, Variant), Pipeline>,
}

impl Pipelines {
    pub(crate) fn new(device: &Device) -> Self {
        Self { device: device.clone(), compiled: HashMap::new() }
    }

    pub(crate) fn get(&mut self, shader: Shader, variant: Variant) -> Result<Pipeline> {
        if let Some(pipeline) = self.compiled.get(&(shader, variant)) {
            return Ok(pipeline.clone());
        }
        let pipeline =
            Pipeline::new(&self.device, shader.name(), &shader.spirv(), slots(shader), &variant.constants())?;
        self.compiled.insert((shader, variant), pipeline.clone());
        Ok(pipeline)
    }
}

fn slots(shader: Shader) -> &'static [Slot] {
    use Slot::{Image, ReadTexels as Read, Storage, Uniform, WriteTexels as Write};
    match shader {
        Shader::Palette(_) => &[Read, Read, Write],
        Shader::Occupancy(_) => &[Uniform, Read, Read, Read, Read, Write],
        Shader::Distance => &[Read, Write],
        Shader::March(_) => {
            &[Uniform, Read, Read, Read, Read, Read, Uniform, Image, Image, Image, Write, Storage]
        }
        Shader::Outline => &[Uniform, Image, Image],
    }
}

/// The workgroups that cover a list of `count` items; see `line_index` in the shaders.
pub(crate) fn line_groups(count: u32, group_size: u32) -> [u32; 2] {
    let groups = count.div_ceil(group_size);
    let rows = groups.div_ceil(GROUPS_PER_ROW).max(1);
    [groups.div_ceil(rows), rows]
}

/// A 64 bit number as shaders take it.
pub(crate) fn words_of(number: u64) -> UVec2 {
    UVec2::new(number as u32, (number >> 32) as u32)
}
