//! What an archive hands out.

use std::io::Read;

use crate::fault::Fault;

pub(super) enum Member<'a> {
    File(&'a mut dyn Read),
    /// A link, a pipe or a device.
    Special,
    Unreadable(Fault),
}

/// Takes each member, with its path as it is stored.
pub(super) type Visit<'a> = &'a mut dyn FnMut(&str, Member<'_>) -> Result<(), Fault>;
