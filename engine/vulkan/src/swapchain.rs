//! A window's surface, and the images that are shown on it.

use std::{any::Any, ffi::CStr, sync::Arc};

use ash::{khr, vk};
use raw_window_handle::{HasDisplayHandle, HasWindowHandle};

use crate::{Device, DeviceOptions, Result, VulkanError, device::lock, image::WHOLE_IMAGE, memory::Object};

/// How long to wait for an image before giving the caller its thread back.
const ACQUIRE_NANOSECONDS: u64 = 100_000_000;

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

/// One of the window's images. Fields drop in order.
pub(crate) struct Page {
    pub(crate) framebuffer: Object<vk::Framebuffer>,
    _view: Object<vk::ImageView>,
    /// Signalled by the commands that draw the image, and awaited by its presentation.
    pub(crate) drawn: Object<vk::Semaphore>,
}

pub(crate) struct Swapchain {
    pub(crate) pages: Vec<Page>,
    pub(crate) extent: vk::Extent2D,
    pub(crate) format: vk::Format,
    pub(crate) device: Device,
    raw: vk::SwapchainKHR,
    surface: vk::SurfaceKHR,
    swapchains: khr::swapchain::Device,
    surfaces: khr::surface::Instance,
    /// The size and vsync that the images were made for, unless they are out of date.
    made_for: Option<([u32; 2], bool)>,
    _window: Arc<dyn Any>,
}

impl Swapchain {
    /// Opens a device that can draw to `window`. There are no images until [`fit`](Self::fit).
    pub(crate) fn new<W>(window: Arc<W>, options: &DeviceOptions) -> Result<Self>
    where
        W: HasDisplayHandle + HasWindowHandle + 'static,
    {
        let display = window.display_handle().map_err(window_error)?.as_raw();
        let handle = window.window_handle().map_err(window_error)?.as_raw();
        let mut options = options.clone();
        options.surface_extensions = ash_window::enumerate_required_extensions(display)?
            .iter()
            // SAFETY: these are ash's own constants, which end in a zero and are static.
            .map(|&name| unsafe { CStr::from_ptr(name) })
            .collect();
        let device = Device::new(&options)?;
        let (instance, adapter) = (&device.0.instance, device.adapter());
        let mut swapchain = Self {
            pages: Vec::new(),
            extent: vk::Extent2D::default(),
            format: vk::Format::UNDEFINED,
            raw: vk::SwapchainKHR::null(),
            // SAFETY: the handles are those of `window`, which is kept until the surface is destroyed.
            surface: unsafe {
                ash_window::create_surface(&instance.entry, &instance.raw, display, handle, None)?
            },
            swapchains: khr::swapchain::Device::new(&instance.raw, device.raw()),
            surfaces: khr::surface::Instance::new(&instance.entry, &instance.raw),
            device: device.clone(),
            made_for: None,
            _window: window,
        };
        let (surfaces, surface) = (&swapchain.surfaces, swapchain.surface);
        // SAFETY: the adapter and the surface belong to one instance, and formats are asked only if they match.
        let offered = unsafe {
            if !surfaces.get_physical_device_surface_support(adapter.raw, adapter.queue_family, surface)? {
                return Err(window_error(format!(
                    "{} does not reach this display; try --device",
                    adapter.name
                )));
            }
            surfaces.get_physical_device_surface_formats(adapter.raw, surface)?
        };
        let color_space = vk::ColorSpaceKHR::SRGB_NONLINEAR;
        let format = FORMATS
            .into_iter()
            .find(|&format| offered.contains(&vk::SurfaceFormatKHR { format, color_space }));
        swapchain.format = format.ok_or_else(|| window_error("the display offers no plain sRGB format"))?;
        Ok(swapchain)
    }

    /// Makes the images anew if they do not suit. Returns whether there are any: a minimised window has none.
    pub(crate) fn fit(&mut self, size: [u32; 2], vsync: bool, pass: &Object<vk::RenderPass>) -> Result<bool> {
        if self.made_for == Some((size, vsync)) {
            return Ok(true);
        }
        let adapter = self.device.adapter().raw;
        // SAFETY: the adapter supports the surface.
        let (limits, modes) = unsafe {
            (
                self.surfaces.get_physical_device_surface_capabilities(adapter, self.surface)?,
                self.surfaces.get_physical_device_surface_present_modes(adapter, self.surface)?,
            )
        };
        let (least, most) = (limits.min_image_extent, limits.max_image_extent);
        let extent = match limits.current_extent.width {
            u32::MAX => vk::Extent2D {
                width: size[0].max(least.width).min(most.width),
                height: size[1].max(least.height).min(most.height),
            },
            _ => limits.current_extent,
        };
        if extent.width == 0 || extent.height == 0 {
            return Ok(false);
        }
        let unsynchronized = [vk::PresentModeKHR::IMMEDIATE, vk::PresentModeKHR::MAILBOX];
        let mode = unsynchronized.into_iter().find(|mode| !vsync && modes.contains(mode));
        let most_images = if limits.max_image_count == 0 { u32::MAX } else { limits.max_image_count };
        // The lowest bit is "opaque", where that is offered.
        let alpha = 1 << limits.supported_composite_alpha.as_raw().trailing_zeros();
        let info = vk::SwapchainCreateInfoKHR::default()
            .surface(self.surface)
            .min_image_count(limits.min_image_count.max(3).min(most_images))
            .image_format(self.format)
            .image_color_space(vk::ColorSpaceKHR::SRGB_NONLINEAR)
            .image_extent(extent)
            .image_array_layers(1)
            .image_usage(vk::ImageUsageFlags::COLOR_ATTACHMENT)
            .pre_transform(limits.current_transform)
            .composite_alpha(vk::CompositeAlphaFlagsKHR::from_raw(alpha))
            .present_mode(mode.unwrap_or(vk::PresentModeKHR::FIFO))
            .clipped(true)
            .old_swapchain(self.raw);
        self.release_pages()?;
        // SAFETY: `info` keeps to the surface's limits, and nothing uses the old swapchain any more. It is retired
        // whether or not the new one is made.
        let images = unsafe {
            let new = self.swapchains.create_swapchain(&info, None);
            self.swapchains.destroy_swapchain(std::mem::take(&mut self.raw), None);
            self.raw = new?;
            self.swapchains.get_swapchain_images(self.raw)?
        };
        self.extent = extent;
        self.pages = images.into_iter().map(|image| self.page(image, pass)).collect::<Result<_>>()?;
        self.made_for = Some((size, vsync));
        Ok(true)
    }

    fn page(&self, image: vk::Image, pass: &Object<vk::RenderPass>) -> Result<Page> {
        let (device, raw) = (&self.device, self.device.raw());
        let info = vk::ImageViewCreateInfo::default()
            .image(image)
            .view_type(vk::ImageViewType::TYPE_2D)
            .format(self.format)
            .subresource_range(WHOLE_IMAGE);
        // SAFETY: the objects are new and match the image, and `release_pages` waits for the work that uses them.
        unsafe {
            let view = Object::new(device, "window", raw.create_image_view(&info, None)?);
            let views = [view.raw];
            let info = vk::FramebufferCreateInfo::default()
                .render_pass(pass.raw)
                .attachments(&views)
                .width(self.extent.width)
                .height(self.extent.height)
                .layers(1);
            Ok(Page {
                framebuffer: Object::new(device, "window", raw.create_framebuffer(&info, None)?),
                drawn: Object::new(device, "window drawn", raw.create_semaphore(&Default::default(), None)?),
                _view: view,
            })
        }
    }

    /// The index of the page to draw next, or `None` if there is none just now.
    ///
    /// # Safety
    /// [`fit`](Self::fit) must have returned `true`, and `ready` must be unsignalled with no work pending.
    pub(crate) unsafe fn acquire(&mut self, ready: vk::Semaphore) -> Result<Option<u32>> {
        // SAFETY: the caller's promises.
        match unsafe {
            self.swapchains.acquire_next_image(self.raw, ACQUIRE_NANOSECONDS, ready, vk::Fence::null())
        } {
            Ok((index, _)) => Ok(Some(index)),
            Err(vk::Result::TIMEOUT | vk::Result::NOT_READY) => Ok(None),
            Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => {
                self.made_for = None;
                Ok(None)
            }
            Err(error) => Err(error.into()),
        }
    }

    /// Shows a page, and returns whether it suited the window.
    ///
    /// # Safety
    /// The page must have been acquired, and the commands that signal its `drawn` submitted.
    pub(crate) unsafe fn present(&mut self, index: u32) -> Result<bool> {
        let (drawn, swapchains, indices) = ([self.pages[index as usize].drawn.raw], [self.raw], [index]);
        let info = vk::PresentInfoKHR::default()
            .wait_semaphores(&drawn)
            .swapchains(&swapchains)
            .image_indices(&indices);
        // SAFETY: the caller's promises, and the queue is locked.
        match unsafe { self.swapchains.queue_present(*lock(&self.device.0.queue), &info) } {
            Ok(false) => Ok(true),
            Ok(true) | Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => {
                self.made_for = None;
                Ok(false)
            }
            Err(error) => Err(error.into()),
        }
    }

    /// Presentation has no fence, so only an idle queue says that the pages are free.
    fn release_pages(&mut self) -> Result<()> {
        // SAFETY: the queue is locked.
        let idle = unsafe { self.device.raw().queue_wait_idle(*lock(&self.device.0.queue)) };
        self.made_for = None;
        self.pages.clear();
        Ok(idle?)
    }
}

impl Drop for Swapchain {
    fn drop(&mut self) {
        // Waiting fails when the device is lost, and then it uses nothing any more.
        let _ = self.release_pages();
        // SAFETY: the queue is idle, and the window and the instance are still held.
        unsafe {
            self.swapchains.destroy_swapchain(self.raw, None);
            self.surfaces.destroy_surface(self.surface, None);
        }
    }
}
