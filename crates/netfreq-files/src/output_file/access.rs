//! Gives a new file the same access rights as the file that it replaces.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;

/// Fails if the old file is not writable. A rename alone would only check the directory's rights.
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

/// Only root can change a file's owner, or set a group that the user is not in. A failure is
/// harmless if the owner had the same rights as the group, or the group the same as everyone.
#[cfg(unix)]
fn inherit_owners(new: &File, old: &Metadata) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};
    let _ = fchown(new, None, Some(old.gid()));
    let _ = fchown(new, Some(old.uid()), None);
    let now = new.metadata()?;
    let [owner, group, others] = [6, 3, 0].map(|shift| old.mode() >> shift & 6);
    if (now.uid() != old.uid() && owner != group) || (now.gid() != old.gid() && group != others) {
        return Err(io::Error::other(
            "a new file cannot get its owner and group; remove it first, or write somewhere else",
        ));
    }
    Ok(())
}

/// Copies the ACL. With an ACL, the mode's group bits are a mask, and alone would grant too much.
#[cfg(target_os = "linux")]
fn inherit_access_list(new: &File, path: &Path) -> io::Result<()> {
    use rustix::fs::{XattrFlags, fremovexattr, fsetxattr, getxattr};
    const NAME: &str = "system.posix_acl_access";
    let mut list = vec![0; 1 << 16];
    match getxattr(path, NAME, &mut list[..]) {
        Ok(len) => fsetxattr(new, NAME, &list[..len], XattrFlags::empty())?,
        // The new file may have inherited an ACL from its directory.
        Err(_) => drop(fremovexattr(new, NAME)),
    }
    Ok(())
}
