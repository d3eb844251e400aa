//! Pictures that compute shaders write.

use std::sync::{Arc, atomic::AtomicBool};

use ash::vk;
use gpu_allocator::MemoryLocation;

use crate::{Device, Result, VulkanError, memory::Memory, object::Object};

pub(crate) const WHOLE_IMAGE: vk::ImageSubresourceRange = vk::ImageSubresourceRange {
    aspect_mask: vk::ImageAspectFlags::COLOR,
    base_mip_level: 0,
    level_count: 1,
    base_array_layer: 0,
    layer_count: 1,
};

/// What a pixel holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PixelFormat {
    /// Four normalised bytes.
    Rgba8,
    /// One unsigned word.
    R32U,
    /// Four half floats.
    Rgba16F,
    /// Four floats.
    Rgba32F,
}

/// A 2D image in the memory of a device. Clones share it.
// It is in the general layout from its first use on.
#[derive(Clone)]
pub struct Image(pub(crate) Arc<ImageParts>);

pub(crate) struct ImageParts {
    pub(crate) view: Object<vk::ImageView>,
    pub(crate) object: Object<vk::Image>,
    _memory: Memory,
    pub(crate) has_layout: AtomicBool,
    size: [u32; 2],
}

impl Image {
    /// Allocates an image of undefined content.
    #[doc(hidden)]
    pub fn new(device: &Device, name: &str, size: [u32; 2], format: PixelFormat) -> Result<Self> {
        use vk::ImageUsageFlags as Usage;
        let ([width, height], limit) = (size, device.adapter().max_image_edge);
        if size.iter().any(|edge| !(1..=limit).contains(edge)) {
            return Err(VulkanError::BeyondLimit(format!(
                "the device cannot hold a {name} of {width}x{height} pixels: each edge must be 1 to {limit}"
            )));
        }
        let format = match format {
            PixelFormat::Rgba8 => vk::Format::R8G8B8A8_UNORM,
            PixelFormat::R32U => vk::Format::R32_UINT,
            PixelFormat::Rgba16F => vk::Format::R16G16B16A16_SFLOAT,
            PixelFormat::Rgba32F => vk::Format::R32G32B32A32_SFLOAT,
        };
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(format)
            .extent(vk::Extent3D { width, height, depth: 1 })
            .mip_levels(1)
            .array_layers(1)
            .samples(vk::SampleCountFlags::TYPE_1)
            .usage(Usage::STORAGE | Usage::SAMPLED | Usage::TRANSFER_SRC | Usage::TRANSFER_DST);
        let raw = device.raw();
        // SAFETY: every device supports these formats with this usage, and the size was checked.
        // The image is bound once, to memory that meets its requirements, before it is viewed. Commands keep the
        // parts alive while they use them.
        unsafe {
            let object = Object::new(device, name, raw.create_image(&info, None)?);
            let requirements = raw.get_image_memory_requirements(object.raw);
            let memory = Memory::new(device, name, requirements, MemoryLocation::GpuOnly, false)?;
            raw.bind_image_memory(object.raw, memory.allocation.memory(), memory.allocation.offset())?;
            let info = vk::ImageViewCreateInfo::default()
                .image(object.raw)
                .view_type(vk::ImageViewType::TYPE_2D)
                .format(format)
                .subresource_range(WHOLE_IMAGE);
            let view = Object::new(device, name, raw.create_image_view(&info, None)?);
            Ok(Self(Arc::new(ImageParts {
                view,
                object,
                _memory: memory,
                has_layout: AtomicBool::new(false),
                size,
            })))
        }
    }

    /// Its width and height.
    pub fn size(&self) -> [u32; 2] {
        self.0.size
    }
}
