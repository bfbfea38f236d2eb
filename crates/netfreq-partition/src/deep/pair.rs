//! A question for a common prefix, and its answer.

/// Two different positions.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Pair {
    pub(crate) own: usize,
    pub(crate) pivot: usize,
    /// A group has one pivot. Two groups may happen to have the same one.
    pub(crate) begins_group: bool,
    /// Twins may be copies of one another for any length, and it does not matter where they part
    /// once the others have.
    pub(crate) is_twin: bool,
    /// For the caller.
    pub(crate) member: u32,
    /// The answer.
    pub(crate) common: usize,
}
