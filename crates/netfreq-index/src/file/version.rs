//! The versions of the format.

/// A file has the least version that describes it. Version 2 is version 1 with both strands.
pub(super) const VERSION: u32 = 2;
