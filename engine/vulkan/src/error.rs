//! What can go wrong with a device.

use std::env::consts::OS;

use ash::vk;

use crate::system::advice;

/// The result of anything that talks to Vulkan.
pub type Result<T> = std::result::Result<T, VulkanError>;

/// Why Vulkan could not do what was asked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum VulkanError {
    /// The system has no Vulkan loader.
    #[error("the Vulkan loader is missing ({0}). {advice}", advice = advice(OS))]
    NoLoader(String),
    /// The loader found no driver, or no driver found a device.
    #[error("no Vulkan driver offers a device. {}", advice(OS))]
    NoDriver,
    /// Every device lacks something; the text lists what.
    #[error("no Vulkan device can be used:\n{0}\n{advice}", advice = advice(OS))]
    NoUsableDevice(String),
    /// The device asked for is absent or unusable.
    #[error("{0}")]
    BadChoice(String),
    /// Validation was asked for, and its layer is absent.
    #[error(
        "the Vulkan validation layer is missing; it is part of the Vulkan SDK, and of Debian's vulkan-validationlayers"
    )]
    NoValidationLayer,
    /// An allocation failed. Other programs may hold the memory that seems to be free.
    #[error(
        "the device has no room for {name}: it needs {}, and mixgraph already uses {} of the device's {}",
        size(*bytes), size(*in_use), size(*capacity)
    )]
    #[non_exhaustive]
    OutOfMemory {
        /// What was to be allocated.
        name: String,
        /// Its size.
        bytes: u64,
        /// The bytes that were allocated through this [`Device`](crate::Device) before.
        in_use: u64,
        /// The bytes of the device's memory.
        capacity: u64,
    },
    /// One buffer or image is larger than the device allows, however much memory is free; the text gives both sizes.
    #[error("{0}")]
    BeyondLimit(String),
    /// The driver gave up on the device, or on its window. All its objects must be made again.
    #[error("the Vulkan device was lost")]
    DeviceLost,
    /// A window cannot be drawn to; the text says why.
    #[error("cannot draw to the window: {0}")]
    Window(String),
    /// Any other failure; the text has the driver's code.
    #[error("Vulkan failed: {0}")]
    Call(String),
}

impl VulkanError {
    /// The message without its advice on installing.
    pub(crate) fn cause(&self) -> String {
        self.to_string().trim_end_matches(advice(OS)).trim_end_matches(['.', ' ', '\n']).into()
    }
}

/// A size in MiB, or in KiB while that is small.
pub(crate) fn size(bytes: u64) -> String {
    match bytes >> 20 {
        0..10 => format!("{} KiB", bytes.div_ceil(1 << 10)),
        _ => format!("{} MiB", bytes.div_ceil(1 << 20)),
    }
}

#[doc(hidden)]
impl From<vk::Result> for VulkanError {
    fn from(code: vk::Result) -> Self {
        match code {
            vk::Result::ERROR_DEVICE_LOST | vk::Result::ERROR_SURFACE_LOST_KHR => Self::DeviceLost,
            vk::Result::ERROR_INCOMPATIBLE_DRIVER => Self::NoDriver,
            other => Self::Call(format!("{other} ({other:?})")),
        }
    }
}
