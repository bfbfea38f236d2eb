//! A part of the result that one machine can compute alone.

use std::fmt;
use std::str::FromStr;

use netfreq_core::Error;

/// One of `count` consecutive parts of the rows, which take about the same work.
///
/// The cuts depend on the corpus and `count` alone, so shards may run anywhere, with any threads
/// and memory, and their rows joined in order are the whole result. It reads and displays as `I/N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    /// Shard `index`, counted from 0, of `count`.
    ///
    /// # Errors
    /// [`Error::InvalidArgument`] unless `index < count`.
    pub fn new(index: usize, count: usize) -> Result<Self, Error> {
        if index >= count {
            return Err(Error::InvalidArgument("shards count from 0, so I must be less than N"));
        }
        Ok(Self { index, count })
    }

    /// Which shard this is, from 0.
    pub fn index(self) -> usize {
        self.index
    }

    /// How many shards there are.
    pub fn count(self) -> usize {
        self.count
    }
}

/// The only shard of one: the whole result.
impl Default for Shard {
    fn default() -> Self {
        Self { index: 0, count: 1 }
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let numbers = text.split_once('/').and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
        let (index, count) =
            numbers.ok_or(Error::InvalidArgument("write a shard as I/N, such as 0/8"))?;
        Self::new(index, count)
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}
