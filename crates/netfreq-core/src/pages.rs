//! Large arrays in their own memory mapping.

use std::fmt;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use bytemuck::Pod;
use memmap2::MmapMut;
use rayon::prelude::*;

use crate::error::Error;

const HUGE_PAGE: usize = 2 << 20;

/// A zeroed array in its own memory mapping, on huge pages where the system has them.
///
/// Random access to a large `Pages` misses the TLB far less than a `Vec` does. Memory is resident
/// only once touched, goes back to the system on drop, and a refusal is an error, not an abort.
pub struct Pages<T> {
    map: MmapMut,
    len: usize,
    element: PhantomData<T>,
}

impl<T: Pod> Pages<T> {
    /// Maps `len` zeroed elements.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if the system refuses.
    pub fn zeroed(len: usize) -> Result<Self, Error> {
        const { assert!(size_of::<T>() > 0 && align_of::<T>() <= 4096) };
        let bytes = Self::mapping_size(len)?;
        let map = MmapMut::map_anon(bytes).map_err(|_| Error::OutOfMemory(bytes))?;
        let pages = Self { map, len, element: PhantomData };
        pages.ask_for_huge_pages();
        Ok(pages)
    }

    /// Like [`zeroed`](Self::zeroed), but resident at once. The threads of the current `rayon` pool
    /// share the clearing, which those that write side by side would each do for every page.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if the system refuses.
    #[doc(hidden)]
    pub fn resident(len: usize) -> Result<Self, Error> {
        let mut pages = Self::zeroed(len)?;
        pages.map[..len * size_of::<T>()].par_chunks_mut(HUGE_PAGE).with_max_len(1).for_each(
            |huge_page| {
                huge_page.iter_mut().step_by(4096).for_each(|byte| *byte = std::hint::black_box(0));
            },
        );
        Ok(pages)
    }

    /// Changes the length and keeps the contents. Added elements hold any value.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if the system refuses.
    #[doc(hidden)]
    pub fn resize(&mut self, len: usize) -> Result<(), Error> {
        #[cfg(target_os = "linux")]
        {
            let bytes = Self::mapping_size(len)?;
            let may_move = memmap2::RemapOptions::new().may_move(true);
            // SAFETY: the mapping is anonymous, so all of the new length is backed, and
            // `&mut self` rules out a reference into the old address range.
            unsafe { self.map.remap(bytes, may_move) }.map_err(|_| Error::OutOfMemory(bytes))?;
            self.ask_for_huge_pages();
        }
        #[cfg(not(target_os = "linux"))]
        if len > self.len {
            let mut larger = Self::zeroed(len)?;
            larger[..self.len].copy_from_slice(self);
            *self = larger;
        }
        self.len = len;
        Ok(())
    }

    fn mapping_size(len: usize) -> Result<usize, Error> {
        let bytes = len.saturating_mul(size_of::<T>()).max(1);
        // Linux aligns a mapping to huge pages only when its length is a multiple of them.
        let granule = if bytes < HUGE_PAGE { 4096 } else { HUGE_PAGE };
        bytes.checked_next_multiple_of(granule).ok_or(Error::OutOfMemory(bytes))
    }

    fn ask_for_huge_pages(&self) {
        #[cfg(target_os = "linux")]
        if self.map.len() >= HUGE_PAGE {
            // Only a hint: a kernel without huge pages refuses it, and small pages work too.
            let _ = self.map.advise(memmap2::Advice::HugePage);
        }
    }
}

impl<T: Pod> Deref for Pages<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: the mapping is page-aligned and holds at least `len` elements, and any bytes are
        // a valid `T`. A checked cast would repeat these tests on every indexing.
        unsafe { std::slice::from_raw_parts(self.map.as_ptr().cast(), self.len) }
    }
}

impl<T: Pod> DerefMut for Pages<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: as in `deref`, and `&mut self` makes the access exclusive.
        unsafe { std::slice::from_raw_parts_mut(self.map.as_mut_ptr().cast(), self.len) }
    }
}

impl<T: Pod> AsRef<[T]> for Pages<T> {
    fn as_ref(&self) -> &[T] {
        self
    }
}

impl<T> fmt::Debug for Pages<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pages").field("len", &self.len).finish()
    }
}
