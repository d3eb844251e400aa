//! Owned pieces of device memory, and their sum.

use std::sync::atomic::Ordering::Relaxed;

use ash::vk;
use gpu_allocator::{
    MemoryLocation,
    vulkan::{Allocation, AllocationCreateDesc, AllocationScheme},
};

use crate::{Device, Result, VulkanError, device::lock};

/// What is alive on a device, apart from a window's images and the buffers of its interface.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Usage {
    /// The memory of all buffers and images.
    pub bytes: u64,
    /// The blocks that the driver has handed out, of which `bytes` are a part.
    pub reserved_bytes: u64,
    /// How many buffers and images have memory.
    pub allocations: u64,
    /// How many handles of any kind there are.
    pub objects: u64,
}

impl Device {
    /// The memory of all live buffers and images.
    #[doc(hidden)]
    pub fn allocated_bytes(&self) -> u64 {
        self.0.allocated_bytes.load(Relaxed)
    }

    /// Takes stock.
    #[doc(hidden)]
    pub fn usage(&self) -> Usage {
        let report = lock(&self.0.allocator).generate_report();
        Usage {
            // The allocator's own sum includes the padding between allocations, which depends on their order.
            bytes: self.allocated_bytes(),
            reserved_bytes: report.total_reserved_bytes,
            allocations: report.allocations.len() as u64,
            objects: self.0.objects.load(Relaxed),
        }
    }

    pub(crate) fn no_room(&self, name: &str, bytes: u64) -> VulkanError {
        let (in_use, capacity) = (self.allocated_bytes(), self.adapter().usable_bytes);
        VulkanError::OutOfMemory { name: name.into(), bytes, in_use, capacity }
    }
}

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
        let mut allocator = lock(&device.0.allocator);
        if device.0.memory_limit.is_some_and(|limit| device.allocated_bytes() + requirements.size > limit) {
            return Err(device.no_room(name, requirements.size));
        }
        let mut allocate = |requirements, location| {
            allocator.allocate(&AllocationCreateDesc {
                name,
                requirements,
                location,
                linear,
                allocation_scheme,
            })
        };
        let mut allocation = allocate(requirements, location);
        let memory_type_bits = requirements.memory_type_bits & device.adapter().shared_memory_types;
        if allocation.is_err() && location == MemoryLocation::GpuOnly && memory_type_bits != 0 {
            allocation = allocate(
                vk::MemoryRequirements { memory_type_bits, ..requirements },
                MemoryLocation::Unknown,
            );
        }
        let allocation = allocation.map_err(|_| device.no_room(name, requirements.size))?;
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
