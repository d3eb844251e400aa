//! Copies between the host and a buffer, each with commands of its own.

use crate::{Buffer, Commands, Location, Result};

/// The most bytes that one submission of an upload copies.
const UPLOAD_CHUNK: usize = 16 << 20;

impl Buffer {
    /// Copies `data` to `offset` through a bounded staging buffer, and waits for it.
    pub fn upload(&self, offset: u64, data: &[u8]) -> Result<()> {
        let device = &self.0.object.device;
        let mut commands = Commands::new(device, "upload")?;
        for (index, chunk) in data.chunks(UPLOAD_CHUNK).enumerate() {
            let staging = Buffer::staging(device, "upload staging", chunk)?;
            let at = offset + (index * UPLOAD_CHUNK) as u64;
            commands.pass(&format!("upload {}", self.0.name))?.copy(&staging, self, at, chunk.len() as u64);
            commands.finish()?;
        }
        Ok(())
    }

    /// Copies the content to the host, and waits for it.
    pub fn download(&self) -> Result<Vec<u8>> {
        let device = &self.0.object.device;
        let host = Buffer::new(device, "download staging", self.bytes(), Location::Download)?;
        let mut commands = Commands::new(device, "download")?;
        commands.pass(&format!("download {}", self.0.name))?.copy(self, &host, 0, self.bytes());
        commands.finish()?;
        Ok(host.mapped(|bytes| bytes.to_vec()))
    }
}
