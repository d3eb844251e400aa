//! A thin owner of Vulkan objects for compute work: a [`Device`], its [`Buffer`]s and [`Image`]s,
//! [`Pipeline`]s, and [`Commands`] made of named passes.
//!
//! **This crate is internal to mixgraph and promises nothing:** any release may change it. The exceptions are the
//! items that `mixgraph-render` re-exports, less their hidden parts; use them through that crate.
//!
//! Objects are cheap handles that free themselves with their last clone. Recorded commands hold a clone of all
//! that they use, so anything may be dropped while the device still works with it. Shaders are trusted to stay
//! inside their buffers.

mod adapter;
mod barrier;
mod buffer;
mod cache;
mod capture;
mod choice;
mod commands;
mod device;
mod error;
mod fetch;
mod image;
mod instance;
mod memory;
mod module;
mod object;
mod options;
mod pass;
mod pipeline;
#[cfg(feature = "window")]
mod screen;
#[cfg(feature = "window")]
mod surface;
#[cfg(feature = "window")]
mod swapchain;
mod system;
mod timer;
mod transfer;
mod workarounds;

pub use adapter::{Adapter, adapters};
pub use buffer::{Buffer, Location, Texels, Words};
pub use capture::{Capture, CaptureError};
pub use commands::{Commands, Completion};
pub use device::Device;
pub use error::{Result, VulkanError};
pub use fetch::Fetch;
pub use image::{Image, PixelFormat};
pub use instance::ValidationLog;
pub use memory::Usage;
pub use module::Module;
pub use options::DeviceOptions;
pub use pass::{Binding, Groups, Pass};
pub use pipeline::Pipeline;
#[cfg(feature = "window")]
pub use screen::Screen;
pub use timer::PassTime;
pub use workarounds::Workarounds;
