//! A window as Vulkan sees it.

use std::{any::Any, ffi::CStr, sync::Arc};

use ash::{khr, vk};
use raw_window_handle::{HasDisplayHandle, HasWindowHandle};

use crate::{Adapter, DeviceOptions, Result, VulkanError, adapter, instance::Instance};

/// Colours arrive encoded in sRGB, so the format must not encode them again.
const FORMATS: [vk::Format; 4] = [
    vk::Format::B8G8R8A8_UNORM,
    vk::Format::R8G8B8A8_UNORM,
    vk::Format::A2B10G10R10_UNORM_PACK32,
    vk::Format::A2R10G10B10_UNORM_PACK32,
];

pub(crate) fn window_error(cause: impl ToString) -> VulkanError {
    VulkanError::Window(cause.to_string())
}

pub(crate) struct Surface {
    pub(crate) raw: vk::SurfaceKHR,
    pub(crate) functions: khr::surface::Instance,
    pub(crate) instance: Arc<Instance>,
    _window: Arc<dyn Any>,
}

impl Surface {
    pub(crate) fn new<W>(window: Arc<W>, options: &DeviceOptions) -> Result<Self>
    where
        W: HasDisplayHandle + HasWindowHandle + 'static,
    {
        let display = window.display_handle().map_err(window_error)?.as_raw();
        let handle = window.window_handle().map_err(window_error)?.as_raw();
        let extensions: Vec<_> = ash_window::enumerate_required_extensions(display)?
            .iter()
            // SAFETY: these are ash's own constants, which end in a zero and are static.
            .map(|&name| unsafe { CStr::from_ptr(name) })
            .collect();
        let instance = Arc::new(Instance::new(options.validates(), &extensions)?);
        Ok(Self {
            // SAFETY: the handles are those of `window`, which is kept until the surface is destroyed.
            raw: unsafe {
                ash_window::create_surface(&instance.entry, &instance.raw, display, handle, None)?
            },
            functions: khr::surface::Instance::new(&instance.entry, &instance.raw),
            instance,
            _window: window,
        })
    }

    /// Lists every device, of which those that reach the window are usable. A second GPU may not, nor any GPU on a
    /// remote or virtual display.
    pub(crate) fn adapters(&self) -> Result<Vec<Adapter>> {
        let presents = |adapter, family| {
            // SAFETY: the adapter is of the surface's instance, and has the family.
            unsafe {
                self.functions.get_physical_device_surface_support(adapter, family, self.raw) == Ok(true)
            }
        };
        adapter::enumerate(&self.instance, Some(&presents))
    }

    /// The format in which a usable device draws to the window.
    pub(crate) fn format(&self, adapter: &Adapter) -> Result<vk::Format> {
        // SAFETY: the adapter supports the surface.
        let offered = unsafe { self.functions.get_physical_device_surface_formats(adapter.raw, self.raw)? };
        let color_space = vk::ColorSpaceKHR::SRGB_NONLINEAR;
        let format = FORMATS
            .into_iter()
            .find(|&format| offered.contains(&vk::SurfaceFormatKHR { format, color_space }));
        format.ok_or_else(|| window_error("the display offers no plain sRGB format"))
    }
}

impl Drop for Surface {
    fn drop(&mut self) {
        // SAFETY: a swapchain holds its surface, and so is gone; the window and the instance are still held.
        unsafe { self.functions.destroy_surface(self.raw, None) }
    }
}
