//! Bytes that can be read anywhere, from any thread.

use std::{
    fs::File,
    io::{self, Read, Seek, SeekFrom},
    ops::Range,
    panic::RefUnwindSafe,
    sync::{Mutex, PoisonError},
};

/// A file on disk, in memory or on a server.
pub trait Ranges: Send + Sync + RefUnwindSafe {
    /// How many bytes it has.
    fn length(&self) -> io::Result<u64>;

    /// Fills `target`, or fails with `UnexpectedEof` if that would reach beyond the end.
    fn read_at(&self, offset: u64, target: &mut [u8]) -> io::Result<()>;

    /// If reads wait for a server, how many of them should be under way at once.
    fn parallel_reads(&self) -> Option<usize> {
        None
    }

    /// Says that these bytes will be read next, so that a server can be asked for all of them at once.
    fn fetch_ahead(&self, _ranges: &[Range<u64>]) -> io::Result<()> {
        Ok(())
    }
}

impl Ranges for Mutex<File> {
    fn length(&self) -> io::Result<u64> {
        Ok(self.lock().unwrap_or_else(PoisonError::into_inner).metadata()?.len())
    }

    fn read_at(&self, offset: u64, target: &mut [u8]) -> io::Result<()> {
        let mut file = self.lock().unwrap_or_else(PoisonError::into_inner);
        file.seek(SeekFrom::Start(offset))?;
        file.read_exact(target)
    }
}

impl Ranges for Vec<u8> {
    fn length(&self) -> io::Result<u64> {
        Ok(self.len() as u64)
    }

    fn read_at(&self, offset: u64, target: &mut [u8]) -> io::Result<()> {
        self.get(offset as usize..).unwrap_or_default().read_exact(target)
    }
}
