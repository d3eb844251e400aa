//! The physical devices: what each can do, and which to take.

use std::ffi::CStr;

use ash::{khr, vk};

use crate::{Result, VulkanError, instance::Instance};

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
    /// The most elements that a texel buffer binding reaches.
    #[doc(hidden)]
    pub max_texels: u64,
    /// Whether shaders can read buffers by address.
    #[doc(hidden)]
    pub has_addresses: bool,
    /// What it lacks. It is usable if this is empty.
    pub problems: Vec<String>,
    pub(crate) raw: vk::PhysicalDevice,
    pub(crate) queue_family: u32,
    pub(crate) timestamp_bits: u32,
    pub(crate) timestamp_period: f32,
    pub(crate) max_allocation: u64,
    pub(crate) max_image_edge: u32,
    pub(crate) is_portability: bool,
    rank: usize,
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
    devices.into_iter().enumerate().map(|(index, raw)| describe(&instance.raw, index, raw, window)).collect()
}

fn describe(
    instance: &ash::Instance,
    index: usize,
    raw: vk::PhysicalDevice,
    window: Option<Presents<'_>>,
) -> Result<Adapter> {
    // SAFETY: `raw` was enumerated from `instance`.
    let (properties, features, memory, families, extensions) = unsafe {
        (
            instance.get_physical_device_properties(raw),
            instance.get_physical_device_features(raw),
            instance.get_physical_device_memory_properties(raw),
            instance.get_physical_device_queue_family_properties(raw),
            instance.enumerate_device_extension_properties(raw)?,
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
    let offers = |name| extensions.iter().any(|extension| extension.extension_name_as_c_str() == Ok(name));
    let family = queue_family(&families, window.map(|presents| move |family| presents(raw, family)));
    let queue = if window.is_some() { "a queue that reaches this display" } else { "a compute queue" };
    let needs = [
        (version >= vk::API_VERSION_1_2, "Vulkan 1.2"),
        (features.shader_int64 == vk::TRUE, "64 bit integers in shaders (shaderInt64)"),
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
    let local_heaps = memory
        .memory_heaps_as_slice()
        .iter()
        .filter(|heap| heap.flags.contains(vk::MemoryHeapFlags::DEVICE_LOCAL));
    Ok(Adapter {
        index,
        name: text(properties.device_name_as_c_str()),
        kind,
        driver: format!("{} {}", text(driver.driver_name_as_c_str()), text(driver.driver_info_as_c_str())),
        api_version: format!("{}.{}", vk::api_version_major(version), vk::api_version_minor(version)),
        memory_bytes: local_heaps.map(|heap| heap.size).max().unwrap_or(0),
        max_texels: properties.limits.max_texel_buffer_elements.min(i32::MAX as u32).into(),
        has_addresses: addresses.buffer_device_address == vk::TRUE,
        problems: needs.iter().filter(|(met, _)| !met).map(|(_, need)| format!("lacks {need}")).collect(),
        raw,
        queue_family: family.unwrap_or(0) as u32,
        timestamp_bits: family.map_or(0, |family| families[family].timestamp_valid_bits),
        timestamp_period: properties.limits.timestamp_period,
        max_allocation: maintenance.max_memory_allocation_size,
        max_image_edge: properties.limits.max_image_dimension2_d,
        is_portability: offers(khr::portability_subset::NAME),
        rank,
    })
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

/// Takes the fastest kind of usable device among those that `choice` names by index or by part of their name.
pub(crate) fn choose(adapters: Vec<Adapter>, choice: Option<&str>) -> Result<Adapter> {
    let listing = |adapters: &mut dyn Iterator<Item = &Adapter>| {
        let line = |adapter: &Adapter| match adapter.problems.as_slice() {
            [] => format!("  {}: {}", adapter.index, adapter.name),
            problems => format!("  {}: {} {}", adapter.index, adapter.name, problems.join(", and ")),
        };
        adapters.map(line).collect::<Vec<_>>().join("\n")
    };
    let is_named = |adapter: &&Adapter| match choice.map(|text| (text, text.parse::<usize>())) {
        None => true,
        Some((_, Ok(index))) if index < 16 => adapter.index == index,
        Some((text, _)) => adapter.name.to_lowercase().contains(&text.to_lowercase()),
    };
    let usable = adapters.iter().filter(is_named).filter(|adapter| adapter.problems.is_empty());
    match (usable.min_by_key(|adapter| adapter.rank), choice) {
        (Some(adapter), _) => Ok(adapter.clone()),
        (None, None) => Err(VulkanError::NoUsableDevice(listing(&mut adapters.iter()))),
        (None, Some(text)) => Err(VulkanError::BadChoice(format!(
            "no usable Vulkan device matches {text:?}; the devices are:\n{}",
            listing(&mut adapters.iter())
        ))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn adapter(index: usize, name: &str, rank: usize, problems: &[&str]) -> Adapter {
        Adapter {
            index,
            name: name.into(),
            kind: "other",
            driver: String::new(),
            api_version: String::new(),
            memory_bytes: 0,
            max_texels: 0,
            has_addresses: false,
            problems: problems.iter().map(|problem| problem.to_string()).collect(),
            raw: vk::PhysicalDevice::null(),
            queue_family: 0,
            timestamp_bits: 0,
            timestamp_period: 1.0,
            max_allocation: 0,
            max_image_edge: 0,
            is_portability: false,
            rank,
        }
    }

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
    fn the_fastest_usable_device_is_taken_unless_one_is_named() {
        let all = vec![
            adapter(0, "Soft", 4, &[]),
            adapter(1, "Old card", 0, &["lacks Vulkan 1.2"]),
            adapter(2, "Chip 780", 1, &[]),
        ];
        let chosen = |choice| choose(all.clone(), choice).map(|adapter| adapter.index);
        assert_eq!(chosen(None).unwrap(), 2);
        assert_eq!(chosen(Some("0")).unwrap(), 0);
        assert_eq!(chosen(Some("SOFT")).unwrap(), 0);
        assert_eq!(chosen(Some("780")).unwrap(), 2);
        assert!(chosen(Some("1")).unwrap_err().to_string().contains("Old card lacks Vulkan 1.2"));
        let message = choose(vec![all[1].clone()], None).unwrap_err().to_string();
        assert!(message.contains("lacks Vulkan 1.2") && message.contains("mesa-vulkan-drivers"));
    }
}
