//! Owned pieces of device memory, and owned handles.

use std::sync::atomic::Ordering::Relaxed;

use ash::vk;
use gpu_allocator::{
    MemoryLocation,
    vulkan::{Allocation, AllocationCreateDesc, AllocationScheme},
};

use crate::{Device, Result, VulkanError, device::lock};

/// An allocation that frees itself.
pub(crate) struct Memory {
    device: Device,
    pub(crate) allocation: Allocation,
}

impl Memory {
    pub(crate) fn new(
        device: &Device,
        name: &str,
        requirements: vk::MemoryRequirements,
        location: MemoryLocation,
        linear: bool,
    ) -> Result<Self> {
        let allocation_scheme = AllocationScheme::GpuAllocatorManaged;
        let allocation = lock(&device.0.allocator)
            .allocate(&AllocationCreateDesc { name, requirements, location, linear, allocation_scheme })
            .map_err(|_| VulkanError::OutOfMemory { name: name.into(), bytes: requirements.size })?;
        device.0.allocated_bytes.fetch_add(allocation.size(), Relaxed);
        Ok(Self { device: device.clone(), allocation })
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        self.device.0.allocated_bytes.fetch_sub(self.allocation.size(), Relaxed);
        // This fails only for an allocation of another allocator.
        let _ = lock(&self.device.0.allocator).free(std::mem::take(&mut self.allocation));
    }
}

/// A kind of handle that a device destroys.
pub(crate) trait Destroy: vk::Handle + Copy {
    /// # Safety
    /// The handle must be a live one of `device` that no pending work uses.
    unsafe fn destroy(self, device: &ash::Device);
}

macro_rules! destroyed_by {
    ($($handle:ident => $function:ident,)*) => {$(
        impl Destroy for vk::$handle {
            unsafe fn destroy(self, device: &ash::Device) {
                // SAFETY: passed on to the caller.
                unsafe { device.$function(self, None) }
            }
        }
    )*};
}

destroyed_by! {
    Buffer => destroy_buffer,
    BufferView => destroy_buffer_view,
    CommandPool => destroy_command_pool,
    DescriptorPool => destroy_descriptor_pool,
    DescriptorSetLayout => destroy_descriptor_set_layout,
    Fence => destroy_fence,
    Framebuffer => destroy_framebuffer,
    Image => destroy_image,
    ImageView => destroy_image_view,
    Pipeline => destroy_pipeline,
    PipelineLayout => destroy_pipeline_layout,
    QueryPool => destroy_query_pool,
    RenderPass => destroy_render_pass,
    Sampler => destroy_sampler,
    Semaphore => destroy_semaphore,
    ShaderModule => destroy_shader_module,
}

/// A named handle that destroys itself.
pub(crate) struct Object<T: Destroy> {
    pub(crate) raw: T,
    pub(crate) device: Device,
}

impl<T: Destroy> Object<T> {
    /// # Safety
    /// `raw` must be a new handle of `device`, and the result must outlive all work that uses it.
    pub(crate) unsafe fn new(device: &Device, name: &str, raw: T) -> Self {
        device.name(raw, name);
        Self { raw, device: device.clone() }
    }
}

impl<T: Destroy> Drop for Object<T> {
    fn drop(&mut self) {
        // SAFETY: promised by the caller of `new`.
        unsafe { self.raw.destroy(self.device.raw()) }
    }
}
