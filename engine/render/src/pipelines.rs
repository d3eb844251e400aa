//! Shader variants, compiled on first use.

use std::{collections::HashMap, sync::Arc};

use glam::UVec2;
use mixgraph_shaders::{Shader, shared::Variant};
use mixgraph_vulkan::{Device, Pipeline, Slot};

use crate::{RenderError, Result};

/// Half of the workgroups per row that every device allows.
const GROUPS_PER_ROW: u32 = 32_768;
const DEBUG_VARIABLE: &str = "MIXGRAPH_SHADER_DEBUG";

/// SPIR-V by shader.
pub(crate) type Modules = HashMap<Shader, Vec<u32>>;

pub(crate) struct Pipelines {
    device: Device,
    /// What stands in for the checked-in SPIR-V.
    reloaded: Arc<Modules>,
    compiled: HashMap<(Shader, Variant), Pipeline>,
}

impl Pipelines {
    pub(crate) fn new(device: &Device) -> Self {
        Self { device: device.clone(), reloaded: Arc::default(), compiled: HashMap::new() }
    }

    pub(crate) fn get(&mut self, shader: Shader, variant: Variant) -> Result<Pipeline> {
        if let Some(pipeline) = self.compiled.get(&(shader, variant)) {
            return Ok(pipeline.clone());
        }
        let spirv = match self.reloaded.get(&shader) {
            Some(spirv) => spirv.clone(),
            None if wants_debug_info() => with_debug_info(shader)
                .map_err(|cause| RenderError::Invalid(format!("{DEBUG_VARIABLE} is set, but {cause}")))?,
            None => shader.spirv(),
        };
        let pipeline =
            Pipeline::new(&self.device, shader.name(), &spirv, slots(shader), &variant.constants())?;
        self.compiled.insert((shader, variant), pipeline.clone());
        Ok(pipeline)
    }
}

#[cfg(feature = "shaderc")]
impl Pipelines {
    pub(crate) fn uses(&self, modules: &Arc<Modules>) -> bool {
        Arc::ptr_eq(&self.reloaded, modules)
    }

    pub(crate) fn replace_modules(&mut self, modules: Arc<Modules>) {
        self.reloaded = modules;
        self.compiled.clear();
    }
}

/// Whether shaders should carry their source, for debuggers.
pub(crate) fn wants_debug_info() -> bool {
    std::env::var_os(DEBUG_VARIABLE).is_some_and(|on| on == "1")
}

#[cfg(feature = "shaderc")]
fn with_debug_info(shader: Shader) -> std::result::Result<Vec<u32>, String> {
    mixgraph_shaders::compiler::compile(&mixgraph_shaders::sources::root().join("glsl"), shader, true)
        .map_err(|messages| format!("{} did not compile: {messages}", shader.name()))
}

#[cfg(not(feature = "shaderc"))]
fn with_debug_info(_: Shader) -> std::result::Result<Vec<u32>, String> {
    Err("this program was built without `--features shaderc`".into())
}

fn slots(shader: Shader) -> &'static [Slot] {
    use Slot::{Image, ReadTexels as Read, Storage, Uniform, WriteTexels as Write};
    match shader {
        Shader::Palette(_) => &[Read, Read, Write],
        Shader::Occupancy(_) => &[Uniform, Read, Read, Read, Read, Write],
        Shader::Neighbours | Shader::Distance => &[Read, Write],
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
