//! Buffers, and views that shaders read them through.

use std::sync::{Arc, Mutex};

use ash::vk;
use gpu_allocator::MemoryLocation;

use crate::{Device, Result, VulkanError, device::lock, error::size, memory::Memory, object::Object};

/// Where a buffer lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Location {
    /// In the device's own memory.
    Device,
    /// Where the host writes and the device reads.
    Upload,
    /// Where the device writes and the host reads.
    Download,
}

/// Linear memory. On the device it serves as uniform, storage and texel buffer alike.
#[derive(Clone)]
pub struct Buffer(pub(crate) Arc<BufferParts>);

pub(crate) struct BufferParts {
    pub(crate) object: Object<vk::Buffer>,
    memory: Mutex<Memory>,
    pub(crate) name: String,
    bytes: u64,
    address: u64,
}

impl Buffer {
    /// Allocates `bytes` of undefined content, rounded up to a whole texel of any kind.
    pub fn new(device: &Device, name: &str, bytes: u64, location: Location) -> Result<Self> {
        use vk::BufferUsageFlags as Usage;
        let bytes = bytes.max(1).next_multiple_of(16);
        check_size(name, bytes, "allocation", device.adapter().max_allocation)?;
        let shaded = Usage::INDIRECT_BUFFER
            | Usage::UNIFORM_BUFFER
            | Usage::STORAGE_BUFFER
            | Usage::UNIFORM_TEXEL_BUFFER
            | Usage::STORAGE_TEXEL_BUFFER;
        let (mut usage, memory_location) = match location {
            Location::Device => (shaded | Usage::TRANSFER_SRC | Usage::TRANSFER_DST, MemoryLocation::GpuOnly),
            Location::Upload => (Usage::TRANSFER_SRC, MemoryLocation::CpuToGpu),
            Location::Download => (Usage::TRANSFER_DST, MemoryLocation::GpuToCpu),
        };
        let addressed = location == Location::Device && device.adapter().has_addresses;
        if addressed {
            usage |= Usage::SHADER_DEVICE_ADDRESS;
        }
        let raw = device.raw();
        let info = vk::BufferCreateInfo::default().size(bytes).usage(usage);
        // SAFETY: the buffer is new, and is bound once, to memory that meets its requirements, before its address
        // is taken. Commands keep the parts alive while they use them.
        unsafe {
            let object = Object::new(device, name, raw.create_buffer(&info, None)?);
            let requirements = raw.get_buffer_memory_requirements(object.raw);
            let memory = Memory::new(device, name, requirements, memory_location, true)?;
            raw.bind_buffer_memory(object.raw, memory.allocation.memory(), memory.allocation.offset())?;
            let info = vk::BufferDeviceAddressInfo::default().buffer(object.raw);
            let address = if addressed { raw.get_buffer_device_address(&info) } else { 0 };
            Ok(Self(Arc::new(BufferParts {
                object,
                memory: Mutex::new(memory),
                name: name.into(),
                bytes,
                address,
            })))
        }
    }

    /// A buffer that holds `data` for the device to copy from.
    pub fn staging(device: &Device, name: &str, data: &[u8]) -> Result<Self> {
        let buffer = Self::new(device, name, data.len() as u64, Location::Upload)?;
        buffer.mapped(|bytes| bytes[..data.len()].copy_from_slice(data));
        Ok(buffer)
    }

    /// Its size.
    pub fn bytes(&self) -> u64 {
        self.0.bytes
    }

    /// Its address for shaders, or 0 if the device has no addresses. A dispatch that uses the address must be
    /// given a [`Binding::Address`](crate::Binding::Address).
    pub fn address(&self) -> u64 {
        self.0.address
    }

    /// Lends the content of a host buffer, which no pending commands may be using.
    ///
    /// # Panics
    /// If the host cannot see the buffer's memory.
    pub fn mapped<T>(&self, access: impl FnOnce(&mut [u8]) -> T) -> T {
        let mut memory = lock(&self.0.memory);
        access(&mut memory.allocation.mapped_slice_mut().expect("a host buffer")[..self.0.bytes as usize])
    }

    /// A view of the whole buffer as unsigned texels.
    pub fn texels(&self, words: Words) -> Result<Texels> {
        let device = &self.0.object.device;
        let format = match words {
            Words::One => vk::Format::R32_UINT,
            Words::Two => vk::Format::R32G32_UINT,
            Words::TwoInHalves => vk::Format::R16G16B16A16_UINT,
            Words::Four => vk::Format::R32G32B32A32_UINT,
        };
        check_size(&self.0.name, self.bytes(), "binding", device.adapter().max_texels * words.bytes())?;
        let info = vk::BufferViewCreateInfo::default()
            .buffer(self.0.object.raw)
            .format(format)
            .range(vk::WHOLE_SIZE);
        // SAFETY: every device supports these formats for texel buffers, and the size was checked. The view holds
        // its buffer, and commands hold the view.
        let view =
            unsafe { Object::new(device, &self.0.name, device.raw().create_buffer_view(&info, None)?) };
        Ok(Texels(Arc::new((view, self.clone()))))
    }
}

fn check_size(name: &str, bytes: u64, unit: &str, limit: u64) -> Result<()> {
    if bytes <= limit {
        return Ok(());
    }
    let [bytes, limit] = [bytes, limit].map(size);
    Err(VulkanError::BeyondLimit(format!(
        "the device cannot hold {name}: it needs {bytes} in one {unit}, and {limit} are allowed"
    )))
}

/// How many 32 bit words a texel has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Words {
    /// `r32ui`
    One,
    /// Two, for reading only: Metal has no such storage format.
    Two,
    /// The same two as `rgba16ui`, for writing.
    TwoInHalves,
    /// `rgba32ui`
    Four,
}

impl Words {
    /// The size of such a texel.
    pub fn bytes(self) -> u64 {
        match self {
            Self::One => 4,
            Self::Two | Self::TwoInHalves => 8,
            Self::Four => 16,
        }
    }
}

/// A buffer as an array of unsigned texels.
#[derive(Clone)]
pub struct Texels(pub(crate) Arc<(Object<vk::BufferView>, Buffer)>);

impl Texels {
    /// Allocates `count` texels on the device.
    pub fn new(device: &Device, name: &str, count: u64, words: Words) -> Result<Self> {
        Buffer::new(device, name, count * words.bytes(), Location::Device)?.texels(words)
    }

    /// The memory behind the view.
    pub fn buffer(&self) -> &Buffer {
        &self.0.1
    }
}
