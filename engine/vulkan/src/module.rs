//! SPIR-V, and what it asks of the host.

use std::collections::HashSet;

use ash::vk;
use rspirv_reflect::{
    Reflection,
    rspirv::dr::{self, Operand},
    spirv::{Decoration, Op},
};

use crate::{Result, VulkanError};

/// The kinds of binding that a shader may have.
pub(crate) const DESCRIPTOR_TYPES: [vk::DescriptorType; 5] = [
    vk::DescriptorType::UNIFORM_BUFFER,
    vk::DescriptorType::STORAGE_BUFFER,
    vk::DescriptorType::UNIFORM_TEXEL_BUFFER,
    vk::DescriptorType::STORAGE_TEXEL_BUFFER,
    vk::DescriptorType::STORAGE_IMAGE,
];

/// The most storage images and storage texel buffers of one shader. Devices with room for fewer are not used.
pub(crate) const MOST_STORAGE_IMAGES: u32 = 16;

/// One binding, under its name in the GLSL.
#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub(crate) name: String,
    pub(crate) number: u32,
    pub(crate) kind: vk::DescriptorType,
}

/// A compute shader before it is specialised.
#[derive(Clone, Debug)]
pub struct Module {
    pub(crate) name: String,
    pub(crate) words: Vec<u32>,
    pub(crate) slots: Vec<Slot>,
    constant_ids: Vec<u32>,
}

/// The parser stumbles over line numbers, which debuggers need and reflection does not.
fn without_source(words: &[u32]) -> Vec<u32> {
    const SOURCE: [Op; 5] = [Op::Source, Op::SourceContinued, Op::Line, Op::NoLine, Op::ModuleProcessed];
    let (header, mut rest) = words.split_at(words.len().min(5));
    let mut kept = header.to_vec();
    while let Some(&first) = rest.first() {
        let (instruction, after) = rest.split_at((first as usize >> 16).clamp(1, rest.len()));
        if SOURCE.iter().all(|&op| op as u32 != first & 0xffff) {
            kept.extend(instruction);
        }
        rest = after;
    }
    kept
}

/// SPIR-V that was not optimised keeps the bindings that it does not use, and gives them all the number 0.
fn drop_unused_variables(module: &mut dr::Module) {
    let code = module.functions.iter().flat_map(dr::Function::all_inst_iter);
    let used: HashSet<_> =
        code.flat_map(|instruction| &instruction.operands).filter_map(Operand::id_ref_any).collect();
    module.types_global_values.retain(|global| {
        global.class.opcode != Op::Variable || global.result_id.is_some_and(|id| used.contains(&id))
    });
}

impl Module {
    /// Reads the bindings and specialization constants of SPIR-V that has kept its names.
    pub fn new(name: &str, words: Vec<u32>) -> Result<Self> {
        let unreadable = |error| VulkanError::Call(format!("cannot read the shader {name}: {error}"));
        let mut reflection =
            Reflection::new_from_spirv(bytemuck::cast_slice(&without_source(&words))).map_err(unreadable)?;
        drop_unused_variables(&mut reflection.0);
        let bindings = reflection.get_descriptor_sets().map_err(unreadable)?.into_values().flatten();
        let slots = bindings.map(|(number, binding)| Slot {
            name: binding.name,
            number,
            kind: vk::DescriptorType::from_raw(binding.ty.0 as i32),
        });
        let decorations = reflection.0.annotations.iter().filter(|note| note.class.opcode == Op::Decorate);
        let constant_ids = decorations.filter_map(|note| match note.operands[..] {
            [_, Operand::Decoration(Decoration::SpecId), Operand::LiteralBit32(id)] => Some(id),
            _ => None,
        });
        let slots: Vec<Slot> = slots.collect();
        let is_image = |slot: &&Slot| {
            [vk::DescriptorType::STORAGE_IMAGE, vk::DescriptorType::STORAGE_TEXEL_BUFFER].contains(&slot.kind)
        };
        if slots.iter().filter(is_image).count() > MOST_STORAGE_IMAGES as usize {
            return Err(VulkanError::Call(format!(
                "the shader {name} has more than {MOST_STORAGE_IMAGES} storage images"
            )));
        }
        Ok(Self { name: name.into(), slots, constant_ids: constant_ids.collect(), words })
    }

    /// `constants` with those that the shader does not have set to 0. Equal results make equal pipelines.
    pub fn own_constants(&self, constants: &[u32]) -> Vec<u32> {
        (0..)
            .zip(constants)
            .map(|(id, &value)| if self.constant_ids.contains(&id) { value } else { 0 })
            .collect()
    }
}
