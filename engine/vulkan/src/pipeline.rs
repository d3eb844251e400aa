//! Compute pipelines.

use std::sync::Arc;

use ash::{khr, vk};

use crate::{Device, Module, Result, module::Slot, object::Object};

/// The push constant space that every device offers, and that every pipeline declares.
pub(crate) const PUSH_BYTES: u32 = 128;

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
    /// Compiles `module`, whose specialization constant `i` is `constants[i]`. Any thread may do so.
    pub fn new(device: &Device, module: &Module, constants: &[u32]) -> Result<Self> {
        let (name, stage) = (&module.name, vk::ShaderStageFlags::COMPUTE);
        let binding = |slot: &Slot| {
            vk::DescriptorSetLayoutBinding::default()
                .binding(slot.number)
                .descriptor_type(slot.kind)
                .descriptor_count(1)
                .stage_flags(stage)
        };
        let bindings: Vec<_> = module.slots.iter().map(binding).collect();
        let entries: Vec<_> = (0..constants.len() as u32)
            .map(|index| vk::SpecializationMapEntry { constant_id: index, offset: 4 * index, size: 4 })
            .collect();
        let specialization =
            vk::SpecializationInfo::default().map_entries(&entries).data(bytemuck::cast_slice(constants));
        let push = [vk::PushConstantRange { stage_flags: stage, offset: 0, size: PUSH_BYTES }];
        let flags = match device.0.keeps_statistics {
            true => vk::PipelineCreateFlags::CAPTURE_STATISTICS_KHR,
            false => vk::PipelineCreateFlags::empty(),
        };
        let raw = device.raw();
        // SAFETY: each object is made from live ones and from locals that outlive the call. The module may go
        // once the pipeline exists, and commands keep the rest alive while they use them. The cache locks itself.
        unsafe {
            let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
            let set_layout = Object::new(device, name, raw.create_descriptor_set_layout(&info, None)?);
            let set_layouts = [set_layout.raw];
            let info =
                vk::PipelineLayoutCreateInfo::default().set_layouts(&set_layouts).push_constant_ranges(&push);
            let layout = Object::new(device, name, raw.create_pipeline_layout(&info, None)?);
            let info = vk::ShaderModuleCreateInfo::default().code(&module.words);
            let code = Object::new(device, name, raw.create_shader_module(&info, None)?);
            let shader = vk::PipelineShaderStageCreateInfo::default()
                .stage(stage)
                .module(code.raw)
                .name(c"main")
                .specialization_info(&specialization);
            let info = vk::ComputePipelineCreateInfo::default().flags(flags).stage(shader).layout(layout.raw);
            let pipelines =
                raw.create_compute_pipelines(device.0.cache.raw, &[info], None).map_err(|(_, code)| code)?;
            let object = Object::new(device, name, pipelines[0]);
            Ok(Self(Arc::new(PipelineParts { object, layout, set_layout, slots: module.slots.clone() })))
        }
    }

    /// The counts that the driver's compiler gives for it, by name. There are none unless the device was opened with
    /// [`DeviceOptions::statistics`](crate::DeviceOptions::statistics), and its driver offers them.
    pub fn statistics(&self) -> Result<Vec<(String, u64)>> {
        let Object { raw, device } = &self.0.object;
        if !device.0.keeps_statistics {
            return Ok(Vec::new());
        }
        let functions =
            khr::pipeline_executable_properties::Device::new(&device.0.instance.raw, device.raw());
        let info = vk::PipelineExecutableInfoKHR::default().pipeline(*raw);
        // SAFETY: the extension is enabled, and the pipeline was made with its statistics and has one executable.
        let statistics = unsafe { functions.get_pipeline_executable_statistics(&info)? };
        let count = |statistic: &vk::PipelineExecutableStatisticKHR<'_>| {
            let name = statistic.name_as_c_str().unwrap_or_default().to_string_lossy().into_owned();
            // SAFETY: the format says that the union holds this field.
            (name, unsafe { statistic.value.u64 })
        };
        let counts =
            statistics.iter().filter(|one| one.format == vk::PipelineExecutableStatisticFormatKHR::UINT64);
        Ok(counts.map(count).collect())
    }
}
