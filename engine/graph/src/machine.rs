//! What depends on the processor or the operating system: faster instructions, and large allocations.

use bytemuck::Zeroable;

use crate::GraphError;

/// Runs `work` with 256 bit vectors and the bit-counting instructions where the processor has them. Only code that
/// is inlined into `work` gains, and the closure itself needs `#[inline(always)]`.
#[inline(always)]
pub(crate) fn accelerated<R>(work: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn with_avx2<R>(work: impl FnOnce() -> R) -> R {
            work()
        }
        use std::is_x86_feature_detected as has;
        if has!("avx2") && has!("bmi1") && has!("bmi2") && has!("lzcnt") && has!("popcnt") {
            // SAFETY: the processor has every feature that the function is compiled for.
            return unsafe { with_avx2(work) };
        }
    }
    work()
}

/// Starts to pull a value into the cache.
#[inline(always)]
pub(crate) fn prefetch<T>(value: &T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has the instruction, which is a hint and accesses nothing.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(
            std::ptr::from_ref(value).cast(),
        );
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = value;
}

/// Starts to pull each cache line of some words into the cache.
#[inline]
pub(crate) fn prefetch_all(words: &[u32]) {
    words.iter().step_by(16).chain(words.last()).for_each(prefetch);
}

/// A large array of zeros, or an error where `vec!` would abort.
pub(crate) fn zeroed<T: Zeroable>(count: usize) -> Result<Vec<T>, GraphError> {
    let refused = |()| GraphError::OutOfMemory { bytes: count as u64 * size_of::<T>() as u64 };
    let mut values = bytemuck::allocation::try_zeroed_vec(count).map_err(refused)?;
    prefer_huge_pages(&mut values);
    Ok(values)
}

/// Fails if the system would refuse this much memory.
pub fn check_available(bytes: u64) -> Result<(), GraphError> {
    let mut probe = Vec::<u8>::new();
    let granted = usize::try_from(bytes).is_ok_and(|bytes| probe.try_reserve_exact(bytes).is_ok());
    std::hint::black_box(probe);
    if granted { Ok(()) } else { Err(GraphError::OutOfMemory { bytes }) }
}

/// Huge pages take fewer faults to fill, and make random access cheaper.
#[cfg(target_os = "linux")]
fn prefer_huge_pages<T>(values: &mut [T]) {
    const HUGE_PAGE: usize = 2 << 20;
    let bytes = values.as_mut_ptr().cast::<u8>();
    let skipped = bytes.addr().next_multiple_of(HUGE_PAGE) - bytes.addr();
    let length = size_of_val(values).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if length > 0 {
        let start = bytes.wrapping_add(skipped).cast();
        // SAFETY: the range lies within `values`, and this advice leaves its content as it is. A kernel that
        // declines is no worse than one that was not asked.
        let _ = unsafe { rustix::mm::madvise(start, length, rustix::mm::Advice::LinuxHugepage) };
    }
}

#[cfg(not(target_os = "linux"))]
fn prefer_huge_pages<T>(_: &mut [T]) {}
