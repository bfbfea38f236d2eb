//! Who may use a file: a new one must not differ in that from the one that it replaces.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

/// Fails if the file could not be written in place. A rename would only ask its folder.
pub(super) fn require_writable(path: &Path, old: &Metadata) -> io::Result<()> {
    if old.permissions().readonly() {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    #[cfg(unix)]
    {
        use rustix::fs::{Access, AtFlags, CWD};
        // Some sandboxes cannot answer at all.
        match rustix::fs::accessat(CWD, path, Access::WRITE_OK, AtFlags::EACCESS) {
            Ok(()) | Err(rustix::io::Errno::NOSYS) => {}
            Err(refusal) => return Err(refusal.into()),
        }
    }
    let _ = path;
    Ok(())
}

/// Gives `new` the owner, the group and the permissions of the `old` file at `path`.
pub(super) fn inherit(new: &File, path: &Path, old: &Metadata) -> io::Result<()> {
    #[cfg(unix)]
    inherit_owners(new, old)?;
    #[cfg(target_os = "linux")]
    inherit_access_list(new, path)?;
    let _ = path;
    new.set_permissions(old.permissions())
}

/// Only root can give a file away, or to a group that it is not in. That is no loss where the owner
/// had the rights of the group, or the group those of everyone.
#[cfg(unix)]
fn inherit_owners(new: &File, old: &Metadata) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};
    let _ = fchown(new, None, Some(old.gid()));
    let _ = fchown(new, Some(old.uid()), None);
    let (now, [owner, group, others]) = (new.metadata()?, [6, 3, 0].map(|by| old.mode() >> by & 6));
    if (now.uid() != old.uid() && owner != group) || (now.gid() != old.gid() && group != others) {
        return Err(io::Error::other(
            "a new file cannot get its owner and group; remove it first, or write somewhere else",
        ));
    }
    Ok(())
}

/// With a list, the group's bits of the mode are only a bound, and alone would grant too much.
#[cfg(target_os = "linux")]
fn inherit_access_list(new: &File, path: &Path) -> io::Result<()> {
    use rustix::fs::{XattrFlags, fremovexattr, fsetxattr, getxattr};
    const NAME: &str = "system.posix_acl_access";
    let mut list = vec![0; 1 << 16];
    match getxattr(path, NAME, &mut list[..]) {
        Ok(len) => fsetxattr(new, NAME, &list[..len], XattrFlags::empty())?,
        // The new file may have one from its folder.
        Err(_) => drop(fremovexattr(new, NAME)),
    }
    Ok(())
}
