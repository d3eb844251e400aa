//! What a program can ask of a device that it opens.

use crate::Fetch;

/// How to open a [`Device`](crate::Device).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DeviceOptions {
    /// A device's index or part of its name. By default the fastest kind of device that opens is taken.
    pub choice: Option<String>,
    /// Whether to run the validation layer, with synchronization validation. Setting the environment variable
    /// `MIXGRAPH_VALIDATION` to 1 does the same.
    pub validation: bool,
    /// How shaders address packed voxels.
    pub fetch: Fetch,
    /// Has the compiler keep its statistics for each pipeline, and use no cache on disk.
    #[doc(hidden)]
    pub statistics: bool,
    /// Treats the device as having no more than this many bytes, so that running out of them can be tested.
    #[doc(hidden)]
    pub memory_limit: Option<u64>,
}

impl DeviceOptions {
    pub(crate) fn validates(&self) -> bool {
        self.validation || std::env::var_os("MIXGRAPH_VALIDATION").is_some_and(|on| on == "1")
    }
}
