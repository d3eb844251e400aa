//! The images that are shown in a window.

use std::rc::Rc;

use ash::{khr, vk};

use crate::{Device, Result, device::lock, image::WHOLE_IMAGE, object::Object, surface::Surface};

/// How long to wait for an image before giving the caller its thread back.
const ACQUIRE_NANOSECONDS: u64 = 100_000_000;
/// A driver that calls this many swapchains in a row suboptimal has no better one, and the last is kept.
const MOST_SUBOPTIMAL: u32 = 3;

/// One of the window's images. Fields drop in order.
pub(crate) struct Backbuffer {
    pub(crate) framebuffer: Object<vk::Framebuffer>,
    _view: Object<vk::ImageView>,
    /// Signalled by the commands that draw the image, and awaited by its presentation.
    pub(crate) drawn: Object<vk::Semaphore>,
}

pub(crate) struct Swapchain {
    pub(crate) backbuffers: Vec<Backbuffer>,
    pub(crate) extent: vk::Extent2D,
    pub(crate) format: vk::Format,
    raw: vk::SwapchainKHR,
    surface: Rc<Surface>,
    pub(crate) device: Device,
    swapchains: khr::swapchain::Device,
    /// The size and vsync that the images were made for, unless they are out of date.
    made_for: Option<([u32; 2], bool)>,
    /// The presentations since the last optimal one.
    suboptimal: u32,
}

impl Swapchain {
    /// For a device that reaches `surface`. There are no images until [`fit`](Self::fit).
    pub(crate) fn new(surface: Rc<Surface>, device: Device) -> Result<Self> {
        let format = surface.format(device.adapter())?;
        Ok(Self {
            backbuffers: Vec::new(),
            extent: vk::Extent2D::default(),
            format,
            raw: vk::SwapchainKHR::null(),
            surface,
            swapchains: khr::swapchain::Device::new(&device.0.instance.raw, device.raw()),
            device,
            made_for: None,
            suboptimal: 0,
        })
    }

    /// Makes the images anew if they do not suit. Returns whether there are any: a minimised window has none.
    pub(crate) fn fit(&mut self, size: [u32; 2], vsync: bool, pass: &Object<vk::RenderPass>) -> Result<bool> {
        if self.made_for == Some((size, vsync)) {
            return Ok(true);
        }
        let (adapter, Surface { raw: surface, functions, .. }) = (self.device.adapter().raw, &*self.surface);
        // SAFETY: the adapter supports the surface.
        let (limits, modes) = unsafe {
            (
                functions.get_physical_device_surface_capabilities(adapter, *surface)?,
                functions.get_physical_device_surface_present_modes(adapter, *surface)?,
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
            .surface(*surface)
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
        self.release_backbuffers()?;
        // SAFETY: `info` keeps to the surface's limits, and nothing uses the old swapchain any more. It is retired
        // whether or not the new one is made.
        let images = unsafe {
            let new = self.swapchains.create_swapchain(&info, None);
            self.swapchains.destroy_swapchain(std::mem::take(&mut self.raw), None);
            self.raw = new?;
            self.swapchains.get_swapchain_images(self.raw)?
        };
        self.extent = extent;
        self.backbuffers =
            images.into_iter().map(|image| self.backbuffer(image, pass)).collect::<Result<_>>()?;
        self.made_for = Some((size, vsync));
        Ok(true)
    }

    fn backbuffer(&self, image: vk::Image, pass: &Object<vk::RenderPass>) -> Result<Backbuffer> {
        let (device, raw) = (&self.device, self.device.raw());
        let info = vk::ImageViewCreateInfo::default()
            .image(image)
            .view_type(vk::ImageViewType::TYPE_2D)
            .format(self.format)
            .subresource_range(WHOLE_IMAGE);
        // SAFETY: the objects are new and match the image, and `release_backbuffers` waits for the work that uses them.
        unsafe {
            let view = Object::new(device, "window", raw.create_image_view(&info, None)?);
            let views = [view.raw];
            let info = vk::FramebufferCreateInfo::default()
                .render_pass(pass.raw)
                .attachments(&views)
                .width(self.extent.width)
                .height(self.extent.height)
                .layers(1);
            Ok(Backbuffer {
                framebuffer: Object::new(device, "window", raw.create_framebuffer(&info, None)?),
                drawn: Object::new(device, "window drawn", raw.create_semaphore(&Default::default(), None)?),
                _view: view,
            })
        }
    }

    /// The index of the backbuffer to draw next, or `None` if there is none just now.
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

    /// Shows a backbuffer, and returns whether it suited the window.
    ///
    /// # Safety
    /// The backbuffer must have been acquired, and the commands that signal its `drawn` submitted.
    pub(crate) unsafe fn present(&mut self, index: u32) -> Result<bool> {
        let (drawn, swapchains, indices) =
            ([self.backbuffers[index as usize].drawn.raw], [self.raw], [index]);
        let info = vk::PresentInfoKHR::default()
            .wait_semaphores(&drawn)
            .swapchains(&swapchains)
            .image_indices(&indices);
        // SAFETY: the caller's promises, and the queue is locked.
        let outcome = unsafe { self.swapchains.queue_present(*lock(&self.device.0.queue), &info) };
        self.suboptimal = if outcome == Ok(true) { self.suboptimal.saturating_add(1) } else { 0 };
        match outcome {
            Ok(false) => Ok(true),
            Ok(true) if self.suboptimal >= MOST_SUBOPTIMAL => Ok(true),
            Ok(true) | Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => {
                self.made_for = None;
                Ok(false)
            }
            Err(error) => Err(error.into()),
        }
    }

    /// Presentation has no fence, so only an idle queue says that the backbuffers are free.
    fn release_backbuffers(&mut self) -> Result<()> {
        // SAFETY: the queue is locked.
        let idle = unsafe { self.device.raw().queue_wait_idle(*lock(&self.device.0.queue)) };
        self.made_for = None;
        self.backbuffers.clear();
        Ok(idle?)
    }
}

impl Drop for Swapchain {
    fn drop(&mut self) {
        // Waiting fails when the device is lost, and then it uses nothing any more.
        let _ = self.release_backbuffers();
        // SAFETY: the queue is idle, and the surface and the device are still held.
        unsafe { self.swapchains.destroy_swapchain(self.raw, None) }
    }
}
