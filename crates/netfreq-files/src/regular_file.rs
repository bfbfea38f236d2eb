//! Opens a path that was a regular file when it was listed.

use std::fs::File;
use std::io;
use std::path::Path;

/// Opens a file for reading. Unlike [`File::open`], it does not wait for a writer if a pipe has taken
/// the file's place.
///
/// # Errors
/// If it cannot be opened, or is no regular file.
pub fn open_regular(path: impl AsRef<Path>) -> io::Result<File> {
    let mut options = File::options();
    // The flag has no effect on reading a regular file.
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::custom_flags(
        &mut options,
        rustix::fs::OFlags::NONBLOCK.bits() as i32,
    );
    let file = options.read(true).open(path)?;
    if file.metadata()?.is_file() {
        Ok(file)
    } else {
        Err(io::Error::other("it is no longer a regular file"))
    }
}
