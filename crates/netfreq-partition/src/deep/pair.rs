//! A question for a common prefix, and its answer.

/// The common prefix of a twin that matches the pivot for longer than all that are no twins.
pub(crate) const OUTLASTS: usize = usize::MAX;

/// Two different positions.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Pair {
    pub(crate) own: usize,
    pub(crate) pivot: usize,
    /// Twins may be copies of one another for any length, and it does not matter where they part
    /// once the others have.
    pub(crate) is_twin: bool,
    /// For the caller.
    pub(crate) member: u32,
    /// The answer.
    pub(crate) common: usize,
}
