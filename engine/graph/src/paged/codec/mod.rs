//! The bytes of pages. `docs/internals/format.md` specifies them.

pub(super) mod counts;
pub(super) mod numbers;
mod range;
pub(super) mod voxels;
