//! One member of an archive, as the tar and zip readers report it.

use std::io::Read;

use crate::fault::Fault;

pub(super) enum Member<'a> {
    File(&'a mut dyn Read),
    /// A link, a pipe or a device.
    Special,
    Unreadable(Fault),
}

/// A callback that gets each member with its path in the archive.
pub(super) type Visit<'a> = &'a mut dyn FnMut(&str, Member<'_>) -> Result<(), Fault>;
