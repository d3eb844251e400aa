//! A plain ray caster over raw voxels, in doubles, that pictures are checked against.
//!
//! It shares only the types that describe a scene with the engine. It skips nothing, lights nothing, and averages
//! a coarse cell from its voxels by brute force. [`xvfb`] has the X server on which windows are checked.
//!
//! **This crate is internal to mixgraph and promises nothing:** any release may change it.

mod caster;
mod compare;
pub mod xvfb;

pub use caster::Caster;
pub use compare::{Difference, linear_from_srgb, srgb_from_linear};
