//! Coloured range listing.

use std::hash::Hash;
use std::iter::FusedIterator;
use std::ops::Range;

use foldhash::fast::RandomState;
use hashbrown::HashMap;
use netfreq_core::{Error, Pages, Position};

use crate::range_min::RangeMin;

/// A range this short is scanned: splitting it would read the same cache lines, several times.
const SHORT: usize = 64;

/// Lists the first index of each distinct colour in a range (Muthukrishnan, SODA 2002).
///
/// An index is the first of its colour when the previous one lies before the range, so the listing
/// is a series of minimum queries on the previous indices. It takes about 1.1 positions an element.
#[derive(Debug)]
pub struct ColourListing<P: Position> {
    /// One more than the previous index of the same colour, or 0.
    previous: RangeMin<P, Pages<P>>,
}

impl<P: Position> ColourListing<P> {
    /// Prepares a slice of colours.
    ///
    /// # Errors
    /// [`Error::TooLarge`] past [`Position::MAX_LEN`] elements, or [`Error::OutOfMemory`].
    pub fn new<C: Hash + Eq>(colours: &[C]) -> Result<Self, Error> {
        let mut last = HashMap::with_hasher(RandomState::default());
        Self::link(colours.iter(), |colour, link| last.insert(colour, link).unwrap_or_default())
    }

    /// Prepares colours numbered under `count`, with no hashing. Each `None` is a colour of its own.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    ///
    /// # Panics
    /// If a number is `count` or more.
    pub fn from_numbers(
        colours: impl ExactSizeIterator<Item = Option<usize>>,
        count: usize,
    ) -> Result<Self, Error> {
        let mut last = Pages::<P>::zeroed(count)?;
        Self::link(colours, |colour, link| {
            colour.map_or(P::default(), |number| std::mem::replace(&mut last[number], link))
        })
    }

    fn link<C>(
        colours: impl ExactSizeIterator<Item = C>,
        mut swap_last: impl FnMut(C, P) -> P,
    ) -> Result<Self, Error> {
        if colours.len() > P::MAX_LEN {
            return Err(Error::TooLarge("2^31 colours or more need 64-bit positions"));
        }
        let mut previous = Pages::zeroed(colours.len())?;
        for (index, (slot, colour)) in previous.iter_mut().zip(colours).enumerate() {
            *slot = swap_last(colour, P::from_usize(index + 1));
        }
        Ok(Self { previous: RangeMin::new(previous) })
    }

    /// The first index of each distinct colour in `range`, in no particular order.
    ///
    /// # Panics
    /// If the range ends out of bounds.
    #[inline]
    pub fn list(&self, range: Range<usize>) -> Firsts<'_, P> {
        assert!(range.end <= self.previous.values().len(), "{range:?} is out of bounds");
        Firsts {
            previous: &self.previous,
            bound: P::from_usize(range.start.min(range.end) + 1),
            current: range,
            waiting: [[P::default(); 2]; _],
            depth: 0,
        }
    }

    /// The memory that the structure takes.
    pub fn size_in_bytes(&self) -> usize {
        size_of_val(self.previous.values()) + self.previous.size_in_bytes()
    }
}

/// The iterator of [`ColourListing::list`].
#[derive(Clone, Debug)]
pub struct Firsts<'a, P: Position> {
    previous: &'a RangeMin<P, Pages<P>>,
    /// Links under this point before the range.
    bound: P,
    current: Range<usize>,
    /// The longer part of a split waits while the shorter is listed, so each waiting range halves
    /// the current one.
    waiting: [[P; 2]; usize::BITS as usize],
    depth: usize,
}

impl<P: Position> Firsts<'_, P> {
    #[inline]
    fn next_in_current(&mut self) -> Option<usize> {
        if self.current.len() <= SHORT {
            let links = self.previous.values();
            return self.current.find(|&index| links[index] < self.bound);
        }
        let index = self.previous.argmin_under(self.current.clone(), self.bound)?;
        let (left, right) = (self.current.start..index, index + 1..self.current.end);
        let (shorter, longer) =
            if left.len() < right.len() { (left, right) } else { (right, left) };
        self.waiting[self.depth] = [longer.start, longer.end].map(P::from_usize);
        self.depth += 1;
        self.current = shorter;
        Some(index)
    }
}

impl<P: Position> Iterator for Firsts<'_, P> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        loop {
            if let Some(index) = self.next_in_current() {
                return Some(index);
            }
            self.depth = self.depth.checked_sub(1)?;
            let [start, end] = self.waiting[self.depth];
            self.current = start.to_usize()..end.to_usize();
        }
    }
}

impl<P: Position> FusedIterator for Firsts<'_, P> {}
