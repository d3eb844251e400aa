//! Compute pipelines.

use std::sync::Arc;

use ash::vk;

use crate::{Device, Result, object::Object};

/// The push constant space that every device offers, and that every pipeline declares.
pub(crate) const PUSH_BYTES: u32 = 128;

/// What a shader expects at a binding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    /// A uniform block.
    Uniform,
    /// A storage block.
    Storage,
    /// A `utextureBuffer`.
    ReadTexels,
    /// A `uimageBuffer`.
    WriteTexels,
    /// An `image2D`.
    Image,
}

impl Slot {
    pub(crate) const ALL: [Self; 5] =
        [Self::Uniform, Self::Storage, Self::ReadTexels, Self::WriteTexels, Self::Image];

    pub(crate) fn descriptor_type(self) -> vk::DescriptorType {
        match self {
            Self::Uniform => vk::DescriptorType::UNIFORM_BUFFER,
            Self::Storage => vk::DescriptorType::STORAGE_BUFFER,
            Self::ReadTexels => vk::DescriptorType::UNIFORM_TEXEL_BUFFER,
            Self::WriteTexels => vk::DescriptorType::STORAGE_TEXEL_BUFFER,
            Self::Image => vk::DescriptorType::STORAGE_IMAGE,
        }
    }
}

/// A compute shader, specialised and ready to dispatch.
#[derive(Clone)]
pub struct Pipeline(pub(crate) Arc<PipelineParts>);

pub(crate) struct PipelineParts {
    pub(crate) object: Object<vk::Pipeline>,
    pub(crate) layout: Object<vk::PipelineLayout>,
    pub(crate) set_layout: Object<vk::DescriptorSetLayout>,
    pub(crate) slots: Vec<Slot>,
}

impl Pipeline {
    /// Compiles `spirv`, whose binding `i` is `slots[i]` and whose specialization constant `i` is `constants[i]`.
    pub fn new(
        device: &Device,
        name: &str,
        spirv: &[u32],
        slots: &[Slot],
        constants: &[u32],
    ) -> Result<Self> {
        let stage = vk::ShaderStageFlags::COMPUTE;
        let bindings: Vec<_> = (0..)
            .zip(slots)
            .map(|(index, slot)| {
                vk::DescriptorSetLayoutBinding::default()
                    .binding(index)
                    .descriptor_type(slot.descriptor_type())
                    .descriptor_count(1)
                    .stage_flags(stage)
            })
            .collect();
        let entries: Vec<_> = (0..constants.len() as u32)
            .map(|index| vk::SpecializationMapEntry { constant_id: index, offset: 4 * index, size: 4 })
            .collect();
        let specialization =
            vk::SpecializationInfo::default().map_entries(&entries).data(bytemuck::cast_slice(constants));
        let push = [vk::PushConstantRange { stage_flags: stage, offset: 0, size: PUSH_BYTES }];
        let raw = device.raw();
        // SAFETY: each object is made from live ones and from locals that outlive the call. The module may go
        // once the pipeline exists, and commands keep the rest alive while they use them.
        unsafe {
            let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
            let set_layout = Object::new(device, name, raw.create_descriptor_set_layout(&info, None)?);
            let set_layouts = [set_layout.raw];
            let info =
                vk::PipelineLayoutCreateInfo::default().set_layouts(&set_layouts).push_constant_ranges(&push);
            let layout = Object::new(device, name, raw.create_pipeline_layout(&info, None)?);
            let info = vk::ShaderModuleCreateInfo::default().code(spirv);
            let module = Object::new(device, name, raw.create_shader_module(&info, None)?);
            let shader = vk::PipelineShaderStageCreateInfo::default()
                .stage(stage)
                .module(module.raw)
                .name(c"main")
                .specialization_info(&specialization);
            let info = vk::ComputePipelineCreateInfo::default().stage(shader).layout(layout.raw);
            let pipelines = raw
                .create_compute_pipelines(vk::PipelineCache::null(), &[info], None)
                .map_err(|(_, code)| code)?;
            let object = Object::new(device, name, pipelines[0]);
            Ok(Self(Arc::new(PipelineParts { object, layout, set_layout, slots: slots.to_vec() })))
        }
    }
}
