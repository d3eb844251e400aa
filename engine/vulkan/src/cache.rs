//! Compiled pipelines, kept on disk between runs. A cache that cannot be read or written only costs time.

use std::{fs, path::PathBuf};

use ash::vk;
use mixgraph_volume::output;

use crate::{Adapter, Result};

/// Each release's shaders add to the file, so it starts afresh beyond this size.
const MOST_BYTES: usize = 64 << 20;

/// A device's pipeline cache, which is saved when it is dropped.
pub(crate) struct PipelineCache {
    pub(crate) raw: vk::PipelineCache,
    device: ash::Device,
    file: Option<PathBuf>,
    loaded_bytes: usize,
}

impl PipelineCache {
    /// Starts from the adapter's file in `folder`. Its name changes with the driver.
    ///
    /// # Safety
    /// `device` must be of `adapter`, and outlive the result.
    pub(crate) unsafe fn open(
        device: &ash::Device,
        adapter: &Adapter,
        folder: Option<PathBuf>,
    ) -> Result<Self> {
        let file = folder.map(|folder| folder.join(format!("pipelines-{}.bin", adapter.compiler)));
        let stored = file.as_ref().and_then(|file| fs::read(file).ok()).unwrap_or_default();
        let data = verified(&stored);
        let info = vk::PipelineCacheCreateInfo::default().initial_data(data);
        // SAFETY: the data is empty, or is what a driver handed out. Drivers ignore that of other devices.
        let raw = unsafe {
            device
                .create_pipeline_cache(&info, None)
                .or_else(|_| device.create_pipeline_cache(&Default::default(), None))?
        };
        Ok(Self { raw, device: device.clone(), file, loaded_bytes: data.len() })
    }
}

impl Drop for PipelineCache {
    fn drop(&mut self) {
        // SAFETY: the device is alive, as promised to `open`. Whoever compiles holds the device that owns this cache.
        let data = unsafe {
            let data = self.device.get_pipeline_cache_data(self.raw).unwrap_or_default();
            self.device.destroy_pipeline_cache(self.raw, None);
            data
        };
        if let Some(file) = self.file.as_ref().filter(|_| data.len() > self.loaded_bytes) {
            let _ = fs::create_dir_all(output::folder_of(file));
            let _ = output::replace(file, |writer| writer.write_all(&with_checksum(&data)));
        }
    }
}

/// Drivers trust a cache's content, and may crash on damage.
fn with_checksum(data: &[u8]) -> Vec<u8> {
    [&crc32fast::hash(data).to_le_bytes(), data].concat()
}

fn verified(stored: &[u8]) -> &[u8] {
    match stored.split_first_chunk() {
        Some((&sum, data))
            if data.len() <= MOST_BYTES && crc32fast::hash(data) == u32::from_le_bytes(sum) =>
        {
            data
        }
        _ => &[],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_damaged_or_cut_file_never_reaches_the_driver() {
        let stored = with_checksum(b"compiled code");
        assert_eq!(verified(&stored), b"compiled code");
        for place in 0..stored.len() {
            let mut damaged = stored.clone();
            damaged[place] ^= 4;
            assert!(verified(&damaged).is_empty() && verified(&stored[..place]).is_empty());
        }
    }
}
