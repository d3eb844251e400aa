//! The logical device, its one queue and its allocator.

use std::{
    ffi::CString,
    sync::{Arc, Mutex, MutexGuard, PoisonError, atomic::AtomicU64},
};

use ash::{ext, khr, vk};
use gpu_allocator::{
    AllocationSizes,
    vulkan::{Allocator, AllocatorCreateDesc},
};
use mixgraph_volume::folders;

use crate::{
    Adapter, DeviceOptions, Fetch, Result, ValidationLog, VulkanError, adapter, cache::PipelineCache, choice,
    instance::Instance,
};

/// An open device. Clones share it, and it closes with the last of them and of the things made on it.
#[derive(Clone)]
pub struct Device(pub(crate) Arc<Shared>);

/// Fields drop in order: the allocator and the cache before the device, and the device before the instance.
pub(crate) struct Shared {
    pub(crate) allocator: Mutex<Allocator>,
    pub(crate) allocated_bytes: AtomicU64,
    pub(crate) memory_limit: Option<u64>,
    pub(crate) objects: AtomicU64,
    pub(crate) queue: Mutex<vk::Queue>,
    pub(crate) debug_utils: Option<ext::debug_utils::Device>,
    pub(crate) cache: PipelineCache,
    pub(crate) keeps_statistics: bool,
    fetch: Fetch,
    failures: Vec<String>,
    adapter: Adapter,
    raw: Owned,
    pub(crate) instance: Arc<Instance>,
}

struct Owned(ash::Device);

impl Drop for Owned {
    fn drop(&mut self) {
        // SAFETY: every object of the device holds a `Device`, so all are gone, and their work has been awaited.
        unsafe { self.0.destroy_device(None) }
    }
}

impl Device {
    /// Opens a device. If the best one fails to open, the next is tried; see [`failures`](Self::failures).
    pub fn new(options: &DeviceOptions) -> Result<Self> {
        let instance = Arc::new(Instance::new(options.validates(), &[])?);
        choice::open_first(adapter::enumerate(&instance, None)?, options, |adapter, failures| {
            Self::open(instance.clone(), adapter, options, false, failures)
        })
    }

    pub(crate) fn open(
        instance: Arc<Instance>,
        mut adapter: Adapter,
        options: &DeviceOptions,
        for_window: bool,
        failures: &[String],
    ) -> Result<Self> {
        adapter.usable_bytes = adapter.usable_bytes.min(options.memory_limit.unwrap_or(u64::MAX));
        let (fetch, keeps_statistics) =
            (options.fetch.on(&adapter), options.statistics && adapter.has_statistics);

        let queues = [vk::DeviceQueueCreateInfo::default()
            .queue_family_index(adapter.queue_family)
            .queue_priorities(&[1.0])];
        let features = vk::PhysicalDeviceFeatures::default().shader_int64(fetch == Fetch::Bits64);
        let mut statistics = vk::PhysicalDevicePipelineExecutablePropertiesFeaturesKHR::default()
            .pipeline_executable_info(true);
        let mut addresses =
            vk::PhysicalDeviceBufferDeviceAddressFeatures::default().buffer_device_address(true);
        let mut extensions = Vec::new();
        extensions.extend(for_window.then_some(khr::swapchain::NAME.as_ptr()));
        extensions.extend(adapter.is_portability.then_some(khr::portability_subset::NAME.as_ptr()));
        extensions.extend(keeps_statistics.then_some(khr::pipeline_executable_properties::NAME.as_ptr()));
        let mut info = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_features(&features)
            .enabled_extension_names(&extensions);
        // Wherever RenderDoc finds this structure, it also asks for addresses that it can replay.
        if adapter.has_addresses {
            info = info.push_next(&mut addresses);
        }
        if keeps_statistics {
            info = info.push_next(&mut statistics);
        }
        // SAFETY: the adapter belongs to the instance and offers everything in `info`, whose pointers are locals.
        let raw = Owned(unsafe { instance.raw.create_device(adapter.raw, &info, None)? });
        // SAFETY: one queue of this family was just asked for.
        let queue = unsafe { raw.0.get_device_queue(adapter.queue_family, 0) };
        let allocator = Allocator::new(&AllocatorCreateDesc {
            instance: instance.raw.clone(),
            device: raw.0.clone(),
            physical_device: adapter.raw,
            debug_settings: Default::default(),
            buffer_device_address: adapter.has_addresses,
            allocation_sizes: AllocationSizes::new(64 << 20, 32 << 20),
        })
        .map_err(|error| VulkanError::Call(error.to_string()))?;
        let folder = folders::cache().filter(|_| !options.statistics);
        // SAFETY: the device is the adapter's, and `Shared` drops the cache before it.
        let cache = unsafe { PipelineCache::open(&raw.0, &adapter, folder)? };
        let device = Self(Arc::new(Shared {
            allocator: Mutex::new(allocator),
            allocated_bytes: AtomicU64::new(0),
            memory_limit: options.memory_limit,
            objects: AtomicU64::new(0),
            queue: Mutex::new(queue),
            debug_utils: instance
                .has_debug_utils
                .then(|| ext::debug_utils::Device::new(&instance.raw, &raw.0)),
            cache,
            keeps_statistics,
            fetch,
            failures: failures.to_vec(),
            adapter,
            raw,
            instance,
        }));
        device.name(queue, "queue");
        Ok(device)
    }

    /// What the device is and can do.
    pub fn adapter(&self) -> &Adapter {
        &self.0.adapter
    }

    /// How its shaders address packed voxels. It is never [`Fetch::Auto`].
    pub fn fetch(&self) -> Fetch {
        self.0.fetch
    }

    /// A line for each device that was tried before this one, with its name and why it did not open.
    pub fn failures(&self) -> &[String] {
        &self.0.failures
    }

    /// The validation layer's messages. There are none unless validation is on.
    #[doc(hidden)]
    pub fn validation_log(&self) -> ValidationLog {
        self.0.instance.log.clone()
    }

    /// Whether both are clones of one device.
    #[doc(hidden)]
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub(crate) fn raw(&self) -> &ash::Device {
        &self.0.raw.0
    }

    /// Names an object that nobody else is using yet, for debuggers and validation messages.
    pub(crate) fn name(&self, object: impl vk::Handle, name: &str) {
        if let Some(debug_utils) = &self.0.debug_utils {
            let name = c_string(name);
            let info = vk::DebugUtilsObjectNameInfoEXT::default().object_handle(object).object_name(&name);
            // SAFETY: callers pass a live object of this device. A name that fails to stick harms nothing.
            let _ = unsafe { debug_utils.set_debug_utils_object_name(&info) };
        }
    }
}

pub(crate) fn c_string(name: &str) -> CString {
    CString::new(name).unwrap_or_default()
}

pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
