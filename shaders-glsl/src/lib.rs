//! The compute shaders of mixgraph.
//!
//! **This crate is internal to mixgraph and promises nothing:** any release may change it.
//!
//! The SPIR-V is checked in, so that installing needs no shader compiler. After editing `glsl/` or [`shared`],
//! run `cargo run --release -p mixgraph-shaders --example compile`; a test fails until then.

#[cfg(feature = "shaderc")]
pub mod compiler;
mod declare;
mod modules;
pub mod shared;
pub mod sources;

pub use modules::{Access, Build, Program, Shader};
