//! Handles that destroy themselves.

use std::sync::atomic::Ordering::Relaxed;

use ash::vk;

use crate::Device;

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
        device.0.objects.fetch_add(1, Relaxed);
        Self { raw, device: device.clone() }
    }
}

impl<T: Destroy> Drop for Object<T> {
    fn drop(&mut self) {
        self.device.0.objects.fetch_sub(1, Relaxed);
        // SAFETY: promised by the caller of `new`.
        unsafe { self.raw.destroy(self.device.raw()) }
    }
}
