//! How much of the host's memory this process holds.

use std::{
    alloc::{GlobalAlloc, Layout, System},
    fs,
    sync::atomic::{AtomicBool, AtomicI64, Ordering::Relaxed},
};

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// Counting makes threads contend, so timed benchmarks go without it.
static IS_COUNTING: AtomicBool = AtomicBool::new(false);
static BYTES: AtomicI64 = AtomicI64::new(0);
static BLOCKS: AtomicI64 = AtomicI64::new(0);

struct Counting;

fn count(bytes: i64, blocks: i64) {
    if IS_COUNTING.load(Relaxed) {
        BYTES.fetch_add(bytes, Relaxed);
        BLOCKS.fetch_add(blocks, Relaxed);
    }
}

fn count_new(block: *mut u8, bytes: i64, blocks: i64) -> *mut u8 {
    if !block.is_null() {
        count(bytes, blocks);
    }
    block
}

// SAFETY: every call goes unchanged to the system's allocator, and counting neither allocates nor unwinds.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on.
        count_new(unsafe { System.alloc(layout) }, layout.size() as i64, 1)
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as in `alloc`.
        count_new(unsafe { System.alloc_zeroed(layout) }, layout.size() as i64, 1)
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as in `alloc`.
        count_new(unsafe { System.realloc(block, layout, size) }, size as i64 - layout.size() as i64, 0)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as i64), -1);
        // SAFETY: as in `alloc`.
        unsafe { System.dealloc(block, layout) }
    }
}

pub fn start_counting() {
    IS_COUNTING.store(true, Relaxed);
}

/// The bytes and blocks that Rust code has allocated since [`start_counting`], less those that it has freed.
pub fn rust_heap() -> [i64; 2] {
    [&BYTES, &BLOCKS].map(|counter| counter.load(Relaxed))
}

/// The bytes in use through `malloc`, where glibc tells: also those of ImGui and the driver. It wraps at 4 GiB.
pub fn whole_heap() -> Option<i64> {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        // SAFETY: it takes nothing, and locks what it reads. Its successor would need glibc 2.33.
        let heap = unsafe { libc::mallinfo() };
        Some(i64::from(heap.uordblks as u32) + i64::from(heap.hblkhd as u32))
    }
    #[cfg(not(all(target_os = "linux", target_env = "gnu")))]
    None
}

/// The resident bytes on Linux, mapped files included, once free memory has gone back to the system.
pub fn resident() -> Option<i64> {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it releases only pages that are free.
    unsafe {
        libc::malloc_trim(0);
    }
    status("VmRSS:").map(|kibibytes| kibibytes << 10)
}

/// The most MiB that have been resident, on Linux.
pub fn peak_mebibytes() -> Option<f64> {
    status("VmHWM:").map(|kibibytes| kibibytes as f64 / 1024.0)
}

/// The number of open files, on Linux.
pub fn open_files() -> Option<i64> {
    Some(fs::read_dir("/proc/self/fd").ok()?.count() as i64)
}

fn status(key: &str) -> Option<i64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    status.lines().find_map(|line| line.strip_prefix(key)?.split_whitespace().next())?.parse().ok()
}
