//! Many small writes to one buffer, as a single copy.

use mixgraph_vulkan::{Buffer, Commands, Device};

use crate::Result;

/// The writes must not overlap.
#[derive(Default)]
pub(crate) struct Uploads {
    bytes: Vec<u8>,
    /// Each write's offset in `bytes` and in the buffer, and its length.
    regions: Vec<[u64; 3]>,
}

impl Uploads {
    /// Writes `values` from the place `first` on.
    pub fn push<T: bytemuck::Pod>(&mut self, first: u32, values: &[T]) {
        self.regions.push(
            [self.bytes.len(), first as usize * size_of::<T>(), size_of_val(values)]
                .map(|bytes| bytes as u64),
        );
        self.bytes.extend_from_slice(bytemuck::cast_slice(values));
    }

    pub fn bytes(&self) -> usize {
        self.bytes.len()
    }

    pub fn record(self, device: &Device, commands: &mut Commands, name: &str, target: &Buffer) -> Result<()> {
        if !self.bytes.is_empty() {
            commands.pass(name)?.copy_regions(
                &Buffer::staging(device, name, &self.bytes)?,
                target,
                &self.regions,
            );
        }
        Ok(())
    }
}
