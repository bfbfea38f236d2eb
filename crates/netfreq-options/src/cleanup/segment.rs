//! What rewritten text is cut into.

use std::ops::Range;

pub const HYPHENS: [char; 3] = ['-', '\u{2010}', '\u{2011}'];

/// A range of rewritten text.
pub enum Segment {
    /// Its ends also end a word.
    Text(Range<usize>),
    Gap(Range<usize>),
}
