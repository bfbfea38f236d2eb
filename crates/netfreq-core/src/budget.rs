//! One memory limit, shared by everything that grows during a run.
//!
//! Code that is about to allocate memory in proportion to its input first makes a [`Reservation`]
//! under the name of a *consumer*, such as "the list of input files". The reservation is returned
//! to the [`Budget`] when it is dropped. If it does not fit, the [`Shortage`] names the consumer
//! that takes the most, which is the true cause even if a small request was the one to fail.
//!
//! The budget only counts; it does not allocate. Stacks, small buffers and the program itself are
//! covered by [`Budget::PROGRAM`]. Results that are handed to the caller are not counted. The search
//! engines divide their memory themselves, so they are given whatever [`Budget::room`] is left.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::error::Error;

/// A memory limit and the reservations made from it. Clones share them, across threads too.
#[derive(Clone, Debug)]
pub struct Budget {
    limit: usize,
    usage: Arc<Mutex<Usage>>,
}

#[derive(Clone, Debug)]
struct Usage {
    /// Memory that belongs to no consumer, and so is never named as a cause.
    fixed: usize,
    consumers: Vec<Consumer>,
}

#[derive(Clone, Copy, Debug)]
struct Consumer {
    name: &'static str,
    bytes: usize,
    peak: usize,
}

/// Memory that one consumer has set aside. Dropping it frees the memory for others.
#[derive(Debug)]
#[must_use]
pub struct Reservation {
    budget: Budget,
    consumer: &'static str,
    bytes: usize,
}

/// Why a reservation was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shortage {
    /// The consumer whose request failed.
    pub requester: &'static str,
    /// The consumer that would have had the most memory.
    pub cause: &'static str,
    /// The limit at which the request would have succeeded, in bytes.
    pub needed: usize,
    /// The limit, in bytes.
    pub limit: usize,
}

impl Budget {
    /// The part of a process's limit that goes to the program, its stacks and its small buffers.
    pub const PROGRAM: usize = 16 << 20;

    /// The consumer that stands for a corpus, and for the text on its way into one.
    pub const INPUT: &str = "the input";

    /// A limit of which `fixed` bytes are already spent.
    pub fn new(limit: usize, fixed: usize) -> Self {
        Self { limit, usage: Arc::new(Mutex::new(Usage { fixed, consumers: Vec::new() })) }
    }

    /// The limit of a whole process.
    pub fn of_process(limit: usize) -> Self {
        Self::new(limit, Self::PROGRAM)
    }

    /// The limit, in bytes.
    pub fn limit(&self) -> usize {
        self.limit
    }

    /// The bytes that are spent or reserved.
    pub fn used(&self) -> usize {
        self.usage().total()
    }

    /// The bytes that can still be reserved.
    pub fn room(&self) -> usize {
        self.limit.saturating_sub(self.used())
    }

    /// Sets `bytes` aside for `consumer`, or fails if they do not fit.
    pub fn reserve(&self, consumer: &'static str, bytes: usize) -> Result<Reservation, Shortage> {
        let mut reservation = self.record(consumer, 0);
        reservation.resize(bytes)?;
        Ok(reservation)
    }

    /// Counts `bytes` whether they fit or not. This is for memory that is already in use, or that a
    /// later reservation or an engine will check together with its own.
    pub fn record(&self, consumer: &'static str, bytes: usize) -> Reservation {
        let mut reservation = Reservation { budget: self.clone(), consumer, bytes: 0 };
        reservation.record(bytes);
        reservation
    }

    /// Fails if `bytes` more would not fit, and reserves nothing.
    pub fn check(&self, consumer: &'static str, bytes: usize) -> Result<(), Shortage> {
        let needed = self.used().saturating_add(bytes);
        if needed <= self.limit {
            return Ok(());
        }
        Err(self.shortage(consumer, bytes))
    }

    /// What to report if `consumer` could not get `bytes` more.
    pub fn shortage(&self, consumer: &'static str, bytes: usize) -> Shortage {
        self.usage().shortage(consumer, bytes, self.limit)
    }

    /// A separate budget with one of `parts` equal shares of the room, for one of as many threads.
    pub fn split(&self, parts: usize) -> Self {
        let room = self.room();
        let mut usage = self.usage().clone();
        usage.fixed += room - room / parts;
        Self { limit: self.limit, usage: Arc::new(Mutex::new(usage)) }
    }

    /// Restates the refusal of code that was limited to a part of this budget, so that its figures
    /// are those of the whole.
    pub fn restate(&self, error: Error) -> Error {
        let Error::MemoryLimit { needed, limit } = error else { return error };
        let others = self.limit.saturating_sub(limit);
        let needed = needed.saturating_add(others).max(self.limit.saturating_add(1));
        Error::MemoryLimit { needed, limit: self.limit }
    }

    /// The consumer that has had the most memory at any one time.
    pub fn largest_consumer(&self) -> Option<&'static str> {
        let usage = self.usage();
        usage.consumers.iter().max_by_key(|consumer| consumer.peak).map(|consumer| consumer.name)
    }

    fn usage(&self) -> MutexGuard<'_, Usage> {
        self.usage.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Usage {
    fn total(&self) -> usize {
        self.consumers.iter().fold(self.fixed, |sum, consumer| sum.saturating_add(consumer.bytes))
    }

    fn consumer(&mut self, name: &'static str) -> &mut Consumer {
        let index = self.consumers.iter().position(|consumer| consumer.name == name);
        let index = index.unwrap_or_else(|| {
            self.consumers.push(Consumer { name, bytes: 0, peak: 0 });
            self.consumers.len() - 1
        });
        &mut self.consumers[index]
    }

    fn replace(&mut self, name: &'static str, old_bytes: usize, new_bytes: usize) {
        let consumer = self.consumer(name);
        consumer.bytes = consumer.bytes.saturating_sub(old_bytes).saturating_add(new_bytes);
        consumer.peak = consumer.peak.max(consumer.bytes);
    }

    fn shortage(&mut self, requester: &'static str, more: usize, limit: usize) -> Shortage {
        let consumer = self.consumer(requester);
        let wanted = consumer.bytes.saturating_add(more);
        consumer.peak = consumer.peak.max(wanted);
        let cause = match self.consumers.iter().max_by_key(|consumer| consumer.bytes) {
            Some(largest) if largest.bytes > wanted => largest.name,
            _ => requester,
        };
        Shortage { requester, cause, needed: self.total().saturating_add(more), limit }
    }
}

impl Reservation {
    /// Its size.
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Grows or shrinks it to `bytes`. Shrinking never fails.
    pub fn resize(&mut self, bytes: usize) -> Result<(), Shortage> {
        let mut usage = self.budget.usage();
        let more = bytes.saturating_sub(self.bytes);
        if more > 0 && usage.total().saturating_add(more) > self.budget.limit {
            return Err(usage.shortage(self.consumer, more, self.budget.limit));
        }
        usage.replace(self.consumer, self.bytes, bytes);
        self.bytes = bytes;
        Ok(())
    }

    /// Leaves the memory counted for as long as the budget lives.
    pub fn keep(mut self) {
        self.bytes = 0;
    }

    /// Sets its size whether that fits or not, as [`Budget::record`] does.
    pub fn record(&mut self, bytes: usize) {
        self.budget.usage().replace(self.consumer, self.bytes, bytes);
        self.bytes = bytes;
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.record(0);
    }
}

impl Shortage {
    /// The error for it. A `From` would break type inference in programs that use `?` on [`Error`].
    pub fn into_error(self) -> Error {
        Error::MemoryLimit { needed: self.needed, limit: self.limit }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shortage_names_the_largest_consumer_and_the_limit_that_would_do() {
        let budget = Budget::new(100, 40);
        let list = budget.reserve("list", 50).unwrap();
        let shortage = budget.reserve("record", 20).unwrap_err();
        assert_eq!(
            shortage,
            Shortage { requester: "record", cause: "list", needed: 110, limit: 100 }
        );
        assert_eq!(budget.reserve("record", 70).unwrap_err().cause, "record");
        drop(list);
        assert_eq!((budget.room(), budget.largest_consumer()), (60, Some("record")));
    }

    #[test]
    fn an_overdrawn_reservation_can_shrink_but_not_grow() {
        let budget = Budget::new(100, 0);
        let mut text = budget.record("text", 150);
        assert!(text.resize(151).is_err() && text.resize(120).is_ok());
        assert_eq!(budget.check("more", 0).unwrap_err().needed, 120);
    }

    #[test]
    fn a_part_reports_the_figures_of_the_whole() {
        let budget = Budget::new(100, 40);
        assert_eq!(budget.split(3).room(), 20);
        let of_part = Error::MemoryLimit { needed: 75, limit: 60 };
        assert_eq!(budget.restate(of_part), Error::MemoryLimit { needed: 115, limit: 100 });
    }
}
