//! What the host does differently for particular drivers. `lavapipe.glsl` has the shaders' side.

use crate::Adapter;

/// Each field is one workaround.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Workarounds {
    /// A driver on the CPU hands each of its threads one stretch of a dispatch, so the thread with the emptier part of
    /// the picture would idle. The picture's blocks are then always taken in a scattered order.
    pub scatters_blocks: bool,
    /// A driver on the CPU runs half as many 64 bit lanes at once, and multiplies them in several steps.
    pub(crate) prefers_32_bits: bool,
}

impl Adapter {
    /// Those that this device needs.
    #[doc(hidden)]
    pub fn workarounds(&self) -> Workarounds {
        Workarounds { scatters_blocks: self.is_cpu(), prefers_32_bits: self.is_cpu() }
    }
}
