//! A vector whose memory is reserved from a budget as it grows.

use std::ops::{Deref, DerefMut};

use netfreq_core::{Budget, Error, Reservation, Shortage};

/// The name under which the whole engine reserves memory.
pub(crate) const CONSUMER: &str = "the parse";

/// Memory is reserved in steps of this many bytes, as each step takes a lock.
const STEP: usize = 1 << 16;

/// Only its length is counted. Spare capacity is never touched, so it takes no memory.
#[derive(Debug)]
pub(crate) struct List<T> {
    items: Vec<T>,
    memory: Reservation,
}

pub(crate) fn reserve(budget: &Budget, bytes: usize) -> Result<Reservation, Error> {
    budget.reserve(CONSUMER, bytes).map_err(Shortage::into_error)
}

impl<T: Copy> List<T> {
    pub(crate) fn new(budget: &Budget) -> Self {
        Self { items: Vec::new(), memory: budget.record(CONSUMER, 0) }
    }

    pub(crate) fn filled(budget: &Budget, value: T, len: usize) -> Result<Self, Error> {
        let mut list = Self::new(budget);
        list.make_room(len)?;
        list.items.resize(len, value);
        Ok(list)
    }

    pub(crate) fn collect(budget: &Budget, items: impl Iterator<Item = T>) -> Result<Self, Error> {
        let mut list = Self::new(budget);
        items.into_iter().try_for_each(|item| list.push(item))?;
        Ok(list)
    }

    /// Joins the lists that several threads have made.
    pub(crate) fn concat(budget: &Budget, lists: Vec<Self>) -> Result<Self, Error> {
        let mut all = Self::new(budget);
        lists.into_iter().try_for_each(|list| all.extend(&list))?;
        Ok(all)
    }

    #[inline]
    pub(crate) fn push(&mut self, item: T) -> Result<(), Error> {
        self.make_room(1)?;
        self.items.push(item);
        Ok(())
    }

    pub(crate) fn extend(&mut self, items: &[T]) -> Result<(), Error> {
        self.make_room(items.len())?;
        self.items.extend_from_slice(items);
        Ok(())
    }

    pub(crate) fn retain(&mut self, keeps: impl FnMut(&T) -> bool) {
        self.items.retain(keeps);
    }

    pub(crate) fn remove_first(&mut self, count: usize) {
        self.items.drain(..count);
    }

    #[inline]
    fn make_room(&mut self, more: usize) -> Result<(), Error> {
        let bytes = (self.items.len() + more) * size_of::<T>();
        if bytes > self.memory.bytes() {
            self.memory.resize(bytes.next_multiple_of(STEP)).map_err(Shortage::into_error)?;
        }
        self.items.try_reserve(more).map_err(|_| Error::OutOfMemory(2 * bytes))
    }
}

impl<T> Deref for List<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> DerefMut for List<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

impl<T> AsRef<[T]> for List<T> {
    fn as_ref(&self) -> &[T] {
        self
    }
}
