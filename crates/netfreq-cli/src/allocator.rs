//! Keeps the allocator from holding on to freed memory under a small `--memory`.

/// glibc learns from the largest block that was freed, and from then on keeps blocks of that size in
/// each thread's heap. Under `--memory 32M`, those took 7 MiB that no budget could know of. This has
/// it return every block to the system that is large beside `limit`.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub fn return_large_blocks(limit: usize) {
    /// glibc's own threshold never rises past this.
    const GREATEST: usize = 32 << 20;
    let threshold = (limit / 128).max(128 << 10);
    if threshold < GREATEST {
        // SAFETY: `mallopt` takes no pointer, locks the allocator, and ignores a value that it rejects.
        unsafe {
            libc::mallopt(libc::M_MMAP_THRESHOLD, threshold as libc::c_int);
            libc::mallopt(libc::M_TRIM_THRESHOLD, 2 * threshold as libc::c_int);
        }
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn return_large_blocks(_: usize) {}
