//! The physical devices: what each can do.

use std::ffi::CStr;

use ash::{khr, vk};

use crate::{Result, VulkanError, instance::Instance, module::MOST_STORAGE_IMAGES};

/// A device that the system offers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Adapter {
    /// Its place in the system's list.
    pub index: usize,
    /// Its name.
    pub name: String,
    /// `discrete GPU`, `integrated GPU`, `virtual GPU`, `CPU` or `other`.
    pub kind: &'static str,
    /// Its driver's name and version.
    pub driver: String,
    /// The Vulkan version that it supports.
    pub api_version: String,
    /// The size of its largest device-local heap.
    pub memory_bytes: u64,
    /// The memory that it can draw from. For an integrated GPU, that includes what it shares with the processor.
    #[doc(hidden)]
    pub usable_bytes: u64,
    /// The size of the largest single allocation.
    #[doc(hidden)]
    pub max_allocation: u64,
    /// The most elements that a texel buffer binding reaches.
    #[doc(hidden)]
    pub max_texels: u64,
    /// Whether shaders can read buffers by address.
    #[doc(hidden)]
    pub has_addresses: bool,
    /// Whether shaders have 64 bit integers.
    #[doc(hidden)]
    pub has_int64: bool,
    /// What it lacks. It is usable if this is empty.
    pub problems: Vec<String>,
    pub(crate) raw: vk::PhysicalDevice,
    pub(crate) queue_family: u32,
    pub(crate) timestamp_bits: u32,
    pub(crate) timestamp_period: f32,
    pub(crate) can_draw: bool,
    /// A bit for each memory type that an integrated GPU may use once its own heap is full.
    pub(crate) shared_memory_types: u32,
    /// Tells the device and the version of its driver's compiler from all others, in letters that suit a file's name.
    pub(crate) compiler: String,
    pub(crate) has_statistics: bool,
    pub(crate) max_image_edge: u32,
    pub(crate) is_portability: bool,
    /// Faster kinds of device come first.
    pub(crate) rank: usize,
}

impl Adapter {
    /// Whether it is software on the processor, such as lavapipe.
    pub fn is_cpu(&self) -> bool {
        self.kind == "CPU"
    }
}

/// Says whether a device's queue family can present to a window.
pub(crate) type Presents<'a> = &'a dyn Fn(vk::PhysicalDevice, u32) -> bool;

/// Lists every device, usable or not.
pub fn adapters() -> Result<Vec<Adapter>> {
    enumerate(&Instance::new(false, &[])?, None)
}

pub(crate) fn enumerate(instance: &Instance, window: Option<Presents<'_>>) -> Result<Vec<Adapter>> {
    // SAFETY: the instance is alive.
    let devices = match unsafe { instance.raw.enumerate_physical_devices() } {
        Err(vk::Result::ERROR_INITIALIZATION_FAILED) => Vec::new(),
        other => other?,
    };
    if devices.is_empty() {
        return Err(VulkanError::NoDriver);
    }
    Ok(devices
        .into_iter()
        .enumerate()
        .map(|(index, raw)| describe(&instance.raw, index, raw, window))
        .collect())
}

fn describe(
    instance: &ash::Instance,
    index: usize,
    raw: vk::PhysicalDevice,
    window: Option<Presents<'_>>,
) -> Adapter {
    // SAFETY: `raw` was enumerated from `instance`.
    let (properties, features, memory, families, extensions) = unsafe {
        (
            instance.get_physical_device_properties(raw),
            instance.get_physical_device_features(raw),
            instance.get_physical_device_memory_properties(raw),
            instance.get_physical_device_queue_family_properties(raw),
            instance.enumerate_device_extension_properties(raw),
        )
    };
    let version = properties.api_version;
    let mut driver = vk::PhysicalDeviceDriverProperties::default();
    let mut maintenance = vk::PhysicalDeviceMaintenance3Properties::default();
    // RenderDoc 1.24 withdraws addresses that it cannot replay only from this structure, and refuses them later.
    let mut addresses = vk::PhysicalDeviceVulkan12Features::default();
    if version >= vk::API_VERSION_1_2 {
        let mut properties =
            vk::PhysicalDeviceProperties2::default().push_next(&mut driver).push_next(&mut maintenance);
        let mut features = vk::PhysicalDeviceFeatures2::default().push_next(&mut addresses);
        // SAFETY: as above, and all the chained structures are part of Vulkan 1.2.
        unsafe {
            instance.get_physical_device_properties2(raw, &mut properties);
            instance.get_physical_device_features2(raw, &mut features);
        }
    }
    let offers =
        |name| extensions.iter().flatten().any(|extension| extension.extension_name_as_c_str() == Ok(name));
    let family = queue_family(&families, window.map(|presents| move |family| presents(raw, family)));
    let queue = if window.is_some() { "a queue that reaches this display" } else { "a compute queue" };
    // MoltenVK reports how many images Metal can both read and write. The shaders need only five of that kind.
    let has_images = properties.limits.max_per_stage_descriptor_storage_images >= MOST_STORAGE_IMAGES
        || driver.driver_id == vk::DriverId::MOLTENVK;
    let needs = [
        (version >= vk::API_VERSION_1_2, "Vulkan 1.2"),
        (has_images, "room for 16 storage images in a shader"),
        (extensions.is_ok(), "a driver that answers"),
        (family.is_some(), queue),
        (window.is_none() || offers(khr::swapchain::NAME), "window output (VK_KHR_swapchain)"),
    ];
    let (rank, kind) = match properties.device_type {
        vk::PhysicalDeviceType::DISCRETE_GPU => (0, "discrete GPU"),
        vk::PhysicalDeviceType::INTEGRATED_GPU => (1, "integrated GPU"),
        vk::PhysicalDeviceType::VIRTUAL_GPU => (2, "virtual GPU"),
        vk::PhysicalDeviceType::CPU => (4, "CPU"),
        _ => (3, "other"),
    };
    let text = |name: std::result::Result<&CStr, _>| name.unwrap_or_default().to_string_lossy().into_owned();
    let heaps = Heaps::of(&memory, properties.device_type == vk::PhysicalDeviceType::INTEGRATED_GPU);
    let cache_id = u128::from_be_bytes(properties.pipeline_cache_uuid);
    Adapter {
        index,
        name: text(properties.device_name_as_c_str()),
        kind,
        driver: format!("{} {}", text(driver.driver_name_as_c_str()), text(driver.driver_info_as_c_str())),
        api_version: format!("{}.{}", vk::api_version_major(version), vk::api_version_minor(version)),
        memory_bytes: heaps.local_bytes,
        usable_bytes: heaps.local_bytes + heaps.shared_bytes,
        max_texels: properties.limits.max_texel_buffer_elements.min(i32::MAX as u32).into(),
        has_addresses: addresses.buffer_device_address == vk::TRUE,
        has_int64: features.shader_int64 == vk::TRUE,
        problems: needs.iter().filter(|(met, _)| !met).map(|(_, need)| format!("lacks {need}")).collect(),
        raw,
        queue_family: family.unwrap_or(0) as u32,
        timestamp_bits: family.map_or(0, |family| families[family].timestamp_valid_bits),
        timestamp_period: properties.limits.timestamp_period,
        max_allocation: maintenance.max_memory_allocation_size,
        can_draw: family
            .is_some_and(|family| families[family].queue_flags.contains(vk::QueueFlags::GRAPHICS)),
        shared_memory_types: heaps.shared_types,
        compiler: format!("{:x}-{:x}-{cache_id:032x}", properties.vendor_id, properties.device_id),
        has_statistics: offers(khr::pipeline_executable_properties::NAME),
        max_image_edge: properties.limits.max_image_dimension2_d,
        is_portability: offers(khr::portability_subset::NAME),
        rank,
    }
}

/// A device's largest heap of its own, and the largest that it shares with the processor at no loss of speed.
#[derive(Debug, PartialEq)]
struct Heaps {
    local_bytes: u64,
    shared_bytes: u64,
    shared_types: u32,
}

impl Heaps {
    fn of(memory: &vk::PhysicalDeviceMemoryProperties, is_integrated: bool) -> Self {
        let largest = |is_local: bool| {
            let heaps = (0..).zip(memory.memory_heaps_as_slice());
            let heaps =
                heaps.filter(|(_, heap)| heap.flags.contains(vk::MemoryHeapFlags::DEVICE_LOCAL) == is_local);
            heaps.map(|(index, heap)| (heap.size, index)).max()
        };
        let shared: Option<(u64, u32)> = largest(false).filter(|_| is_integrated);
        let types = (0..).zip(memory.memory_types_as_slice());
        let types = types.filter(|(_, kind)| shared.is_some_and(|(_, heap)| kind.heap_index == heap));
        Self {
            local_bytes: largest(true).map_or(0, |(bytes, _)| bytes),
            shared_bytes: shared.map_or(0, |(bytes, _)| bytes),
            shared_types: types.map(|(index, _)| 1 << index).sum(),
        }
    }
}

/// The family of the one queue. For a window it must also draw and present, and otherwise it prefers to draw.
fn queue_family(
    families: &[vk::QueueFamilyProperties],
    presents: Option<impl Fn(u32) -> bool>,
) -> Option<usize> {
    let having =
        |flags| (0..families.len()).filter(move |&index| families[index].queue_flags.contains(flags));
    let mut universal = having(vk::QueueFlags::COMPUTE | vk::QueueFlags::GRAPHICS);
    match presents {
        Some(presents) => universal.find(|&index| presents(index as u32)),
        None => universal.chain(having(vk::QueueFlags::COMPUTE)).next(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_window_gets_a_queue_that_reaches_it() {
        use vk::QueueFlags as Flags;
        let universal = Flags::COMPUTE | Flags::GRAPHICS;
        let families = [Flags::TRANSFER, Flags::COMPUTE, universal, universal]
            .map(|queue_flags| vk::QueueFamilyProperties { queue_flags, ..Default::default() });
        let offscreen = |count| queue_family(&families[..count], None::<fn(u32) -> bool>);
        assert_eq!([1, 2, 4].map(offscreen), [None, Some(1), Some(2)]);
        let presenting = |only| queue_family(&families, Some(|family| family == only));
        assert_eq!([1, 2, 3].map(presenting), [None, Some(2), Some(3)]);
    }

    #[test]
    fn only_an_integrated_gpu_counts_the_memory_that_it_shares() {
        let mut memory = vk::PhysicalDeviceMemoryProperties {
            memory_heap_count: 2,
            memory_type_count: 3,
            ..Default::default()
        };
        memory.memory_heaps[0] = vk::MemoryHeap { size: 512, flags: vk::MemoryHeapFlags::DEVICE_LOCAL };
        memory.memory_heaps[1].size = 8000;
        memory.memory_types[1].heap_index = 1;
        assert_eq!(
            Heaps::of(&memory, true),
            Heaps { local_bytes: 512, shared_bytes: 8000, shared_types: 0b010 }
        );
        assert_eq!(Heaps::of(&memory, false), Heaps { local_bytes: 512, shared_bytes: 0, shared_types: 0 });
    }
}
