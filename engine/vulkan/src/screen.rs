//! Draws a Dear ImGui interface, and the images in it, to a window.

use std::{rc::Rc, sync::Arc};

use ash::vk;
use imgui_rs_vulkan_renderer::{
    Options, Renderer, RendererError, vulkan::create_vulkan_descriptor_set_layout,
};
use raw_window_handle::{HasDisplayHandle, HasWindowHandle};

use crate::{
    Commands, Device, DeviceOptions, Image, PassTime, Result, VulkanError,
    barrier::Work,
    choice,
    device::lock,
    object::Object,
    surface::{Surface, window_error},
    swapchain::Swapchain,
};

const FRAMES_IN_FLIGHT: usize = 2;

#[doc(hidden)]
impl From<RendererError> for VulkanError {
    fn from(error: RendererError) -> Self {
        match error {
            RendererError::Vulkan(code) => code.into(),
            other => window_error(other),
        }
    }
}

/// What one frame in flight owns. Dropping `commands`, which comes first, waits for it.
struct Frame {
    commands: Commands,
    acquired: Object<vk::Semaphore>,
    descriptors: Object<vk::DescriptorPool>,
}

/// A window, and the device that draws to it. It follows the window's size by itself.
pub struct Screen {
    /// Whether frames wait for the display.
    pub vsync: bool,
    // Fields drop in order, and the first two wait for the work that uses the others.
    swapchain: Swapchain,
    frames: Vec<Frame>,
    interface: Renderer,
    pass: Object<vk::RenderPass>,
    sampler: Object<vk::Sampler>,
    set_layout: Object<vk::DescriptorSetLayout>,
    upload_pool: Object<vk::CommandPool>,
    times: Vec<PassTime>,
}

impl Screen {
    /// The most images in one frame.
    const MAX_IMAGES: usize = 256;

    /// Opens the best device that can draw to `window`, which has `size` pixels, and uploads the fonts of `context`.
    pub fn new<W>(
        window: Arc<W>,
        size: [u32; 2],
        options: &DeviceOptions,
        context: &mut imgui::Context,
    ) -> Result<Self>
    where
        W: HasDisplayHandle + HasWindowHandle + 'static,
    {
        let surface = Rc::new(Surface::new(window, options)?);
        choice::open_first(surface.adapters()?, options, |adapter, failures| {
            let device = Device::open(surface.instance.clone(), adapter, options, true, failures)?;
            Self::with(Swapchain::new(surface.clone(), device)?, size, context)
        })
    }

    fn with(mut swapchain: Swapchain, size: [u32; 2], context: &mut imgui::Context) -> Result<Self> {
        let device = &swapchain.device.clone();
        let (raw, pass) = (device.raw(), render_pass(device, swapchain.format)?);
        swapchain.fit(size, true, &pass)?;
        let sampler = vk::SamplerCreateInfo::default()
            .mag_filter(vk::Filter::LINEAR)
            .min_filter(vk::Filter::LINEAR)
            .address_mode_u(vk::SamplerAddressMode::CLAMP_TO_EDGE)
            .address_mode_v(vk::SamplerAddressMode::CLAMP_TO_EDGE);
        let pool = vk::CommandPoolCreateInfo::default().queue_family_index(device.adapter().queue_family);
        // SAFETY: the objects are new, and the order of the fields keeps them until their work is done.
        let (sampler, set_layout, upload_pool) = unsafe {
            (
                Object::new(device, "interface", raw.create_sampler(&sampler, None)?),
                Object::new(device, "interface", create_vulkan_descriptor_set_layout(raw)?),
                Object::new(device, "font upload", raw.create_command_pool(&pool, None)?),
            )
        };
        let interface = Renderer::with_default_allocator(
            &device.0.instance.raw,
            device.adapter().raw,
            raw.clone(),
            *lock(&device.0.queue),
            upload_pool.raw,
            pass.raw,
            context,
            Some(Options { in_flight_frames: FRAMES_IN_FLIGHT, ..Options::default() }),
        )?;
        // Indices have 16 bits; this lets a list of any length start them over.
        context.io_mut().backend_flags.insert(imgui::BackendFlags::RENDERER_HAS_VTX_OFFSET);
        let frames = (0..FRAMES_IN_FLIGHT).map(|_| Frame::new(device)).collect::<Result<_>>()?;
        Ok(Self {
            vsync: true,
            swapchain,
            frames,
            interface,
            pass,
            sampler,
            set_layout,
            upload_pool,
            times: Vec::new(),
        })
    }

    /// The device.
    pub fn device(&self) -> &Device {
        &self.swapchain.device
    }

    /// The device's time for the latest frame that is known to have finished.
    pub fn times(&self) -> &[PassTime] {
        &self.times
    }

    /// Uploads the fonts of `context` again.
    pub fn update_fonts(&mut self, context: &mut imgui::Context) -> Result<()> {
        self.frames.iter_mut().try_for_each(|frame| frame.commands.wait().map(drop))?;
        let queue = lock(&self.swapchain.device.0.queue);
        Ok(self.interface.update_fonts_texture(*queue, self.upload_pool.raw, context)?)
    }

    /// Shows `data` over the colour `clear` in a window of `size` pixels. Texture `i` is `images[i]`, as all
    /// commands submitted so far leave it. Returns `false` if the window could not take the frame, or has changed
    /// meanwhile, so that another is due. `before_present` runs only if the frame is shown.
    ///
    /// # Panics
    /// If there are more than 256 images.
    pub fn show(
        &mut self,
        data: &imgui::DrawData,
        images: &[Image],
        size: [u32; 2],
        clear: [f32; 4],
        before_present: impl FnOnce(),
    ) -> Result<bool> {
        assert!(images.len() <= Self::MAX_IMAGES);
        if !self.swapchain.fit(size, self.vsync, &self.pass)? {
            return Ok(false);
        }
        let device = self.swapchain.device.clone();
        let (raw, frame) = (device.raw(), &mut self.frames[0]);
        self.times = frame.commands.wait()?;
        // SAFETY: there are backbuffers, and the commands that last waited for the semaphore have finished.
        let Some(index) = (unsafe { self.swapchain.acquire(frame.acquired.raw)? }) else { return Ok(false) };
        let backbuffer = &self.swapchain.backbuffers[index as usize];

        let mut pass = frame.commands.pass("interface")?;
        pass.begin(Work::SHOWING);
        *self.interface.textures() = imgui::Textures::new();
        let layouts = [self.set_layout.raw];
        let allocation = vk::DescriptorSetAllocateInfo::default()
            .descriptor_pool(frame.descriptors.raw)
            .set_layouts(&layouts);
        // SAFETY: the commands that used this pool's sets have finished.
        unsafe { raw.reset_descriptor_pool(frame.descriptors.raw, Default::default())? };
        for image in images {
            pass.image(image, Work::SHOWING);
            let infos = [vk::DescriptorImageInfo {
                sampler: self.sampler.raw,
                image_view: image.0.view.raw,
                image_layout: vk::ImageLayout::GENERAL,
            }];
            let write = vk::WriteDescriptorSet::default()
                .descriptor_type(vk::DescriptorType::COMBINED_IMAGE_SAMPLER)
                .image_info(&infos);
            // SAFETY: the pool has room, the set is new, and the pass keeps the image, in the general layout.
            let set = unsafe {
                let set = raw.allocate_descriptor_sets(&allocation)?[0];
                raw.update_descriptor_sets(&[write.dst_set(set)], &[]);
                set
            };
            self.interface.textures().insert(set);
        }
        let clear = [vk::ClearValue { color: vk::ClearColorValue { float32: clear } }];
        let begin = vk::RenderPassBeginInfo::default()
            .render_pass(self.pass.raw)
            .framebuffer(backbuffer.framebuffer.raw)
            .render_area(self.swapchain.extent.into())
            .clear_values(&clear);
        let commands = pass.commands.raw;
        // SAFETY: the buffer is recording, and the backbuffer is acquired. The vertex buffers that the interface
        // overwrites are those of this frame's last turn, which has finished.
        let recorded = unsafe {
            raw.cmd_begin_render_pass(commands, &begin, vk::SubpassContents::INLINE);
            let recorded = self.interface.cmd_draw(commands, data);
            raw.cmd_end_render_pass(commands);
            recorded
        };
        drop(pass);

        let (acquired, drawn) = ([frame.acquired.raw], [backbuffer.drawn.raw]);
        let stages = [vk::PipelineStageFlags::COLOR_ATTACHMENT_OUTPUT];
        let semaphores = vk::SubmitInfo::default()
            .wait_semaphores(&acquired)
            .wait_dst_stage_mask(&stages)
            .signal_semaphores(&drawn);
        frame.commands.submit_with(semaphores)?;
        self.frames.rotate_left(1);
        before_present();
        // SAFETY: the backbuffer was acquired, and its commands were just submitted.
        let suited = unsafe { self.swapchain.present(index)? };
        recorded?;
        Ok(suited)
    }
}

impl Frame {
    fn new(device: &Device) -> Result<Self> {
        let count = Screen::MAX_IMAGES as u32;
        let sizes = [vk::DescriptorPoolSize {
            ty: vk::DescriptorType::COMBINED_IMAGE_SAMPLER,
            descriptor_count: count,
        }];
        let pool = vk::DescriptorPoolCreateInfo::default().max_sets(count).pool_sizes(&sizes);
        let (raw, commands) = (device.raw(), Commands::new(device, "window")?);
        // SAFETY: the objects are new, and are dropped after the commands that use them.
        unsafe {
            Ok(Self {
                commands,
                acquired: Object::new(
                    device,
                    "window acquired",
                    raw.create_semaphore(&Default::default(), None)?,
                ),
                descriptors: Object::new(
                    device,
                    "interface images",
                    raw.create_descriptor_pool(&pool, None)?,
                ),
            })
        }
    }
}

/// Clears a backbuffer, draws to it, and leaves it ready to be shown.
fn render_pass(device: &Device, format: vk::Format) -> Result<Object<vk::RenderPass>> {
    let attachments = [vk::AttachmentDescription::default()
        .format(format)
        .samples(vk::SampleCountFlags::TYPE_1)
        .load_op(vk::AttachmentLoadOp::CLEAR)
        .stencil_load_op(vk::AttachmentLoadOp::DONT_CARE)
        .stencil_store_op(vk::AttachmentStoreOp::DONT_CARE)
        .final_layout(vk::ImageLayout::PRESENT_SRC_KHR)];
    let colors =
        [vk::AttachmentReference { attachment: 0, layout: vk::ImageLayout::COLOR_ATTACHMENT_OPTIMAL }];
    let subpasses = [vk::SubpassDescription::default().color_attachments(&colors)];
    let after_acquire = [vk::SubpassDependency::default()
        .src_subpass(vk::SUBPASS_EXTERNAL)
        .src_stage_mask(vk::PipelineStageFlags::COLOR_ATTACHMENT_OUTPUT)
        .dst_stage_mask(vk::PipelineStageFlags::COLOR_ATTACHMENT_OUTPUT)
        .dst_access_mask(vk::AccessFlags::COLOR_ATTACHMENT_READ | vk::AccessFlags::COLOR_ATTACHMENT_WRITE)];
    let info = vk::RenderPassCreateInfo::default()
        .attachments(&attachments)
        .subpasses(&subpasses)
        .dependencies(&after_acquire);
    // SAFETY: the pass is new, and `Screen` drops it after the work that uses it.
    Ok(unsafe { Object::new(device, "interface", device.raw().create_render_pass(&info, None)?) })
}
