//! Writes an output file atomically, through a temporary file and a rename.

mod access;
mod target;
mod unnamed;

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

use self::target::{Target, folder};
use crate::error::Error;
use crate::protected::ProtectedFiles;

/// This process's named temporary files, which have to be removed on Ctrl-C.
static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file that appears whole or not at all.
///
/// It is written next to its destination, and [`commit`](Self::commit) syncs and renames it. Until
/// then an existing file is untouched, and dropping this value removes what was written. On Linux
/// the new file has no name before the commit, if the file system allows that, so even a killed
/// process leaves nothing behind. It gets the owner, group and permissions of the existing file,
/// which must be writable.
///
/// A device, a pipe or an open file such as `/dev/stdout` is written directly. Writes are not
/// buffered.
#[derive(Debug)]
pub struct OutputFile {
    file: File,
    path: PathBuf,
    /// The file to replace: `path` with links resolved. `None` for a device or a pipe.
    destination: Option<PathBuf>,
    temporary: Option<TempPath>,
}

impl OutputFile {
    /// Starts a file at `path`, which must not be one of `inputs` or a file in those directories.
    ///
    /// # Errors
    /// [`Error::Options`] if it is an input, and [`Error::Io`] if it cannot be written.
    pub fn create<P: AsRef<Path>>(
        path: impl AsRef<Path>,
        inputs: impl IntoIterator<Item = P>,
    ) -> Result<Self, Error> {
        ProtectedFiles::new(inputs, &[]).check(path.as_ref())?;
        Self::start(path.as_ref())
    }

    /// Starts a file at `path`. The caller has checked that it is not an input.
    #[doc(hidden)]
    pub fn start(path: &Path) -> Result<Self, Error> {
        Self::open(path, true).map_err(|cause| Error::io(path.display(), cause))
    }

    fn open(path: &Path, try_unnamed: bool) -> io::Result<Self> {
        let destination = match Target::of(path)? {
            Target::Replaceable(destination) => destination,
            Target::Direct(file) => {
                let path = path.to_owned();
                return Ok(Self { file, path, destination: None, temporary: None });
            }
        };
        let old = fs::metadata(&destination).ok();
        if let Some(old) = &old {
            access::require_writable(&destination, old)?;
        }
        let unnamed = if try_unnamed { unnamed::create(folder(&destination)) } else { None };
        let (file, temporary) = match unnamed {
            Some(file) => (file, None),
            None => {
                let mut unfinished = unfinished();
                let (file, name) = create_beside(&destination, |name| File::create_new(name))?;
                unfinished.push(name.to_path_buf());
                (file, Some(name))
            }
        };
        let output =
            Self { file, path: path.to_owned(), destination: Some(destination), temporary };
        if let Some(old) = &old {
            access::inherit(&output.file, path, old)?;
        }
        Ok(output)
    }

    /// Where the file will appear, as a path without links. `None` if it is written directly.
    pub fn destination(&self) -> Option<&Path> {
        self.destination.as_deref()
    }

    /// Puts the file in its place.
    ///
    /// # Errors
    /// [`Error::Io`] if that fails, which leaves an old file as it was.
    pub fn commit(self) -> Result<(), Error> {
        let destination = self.destination.clone();
        self.commit_among_many()?;
        // Makes the rename itself durable. Not every system can sync a directory.
        let _ = destination.map(|path| File::open(folder(&path))?.sync_all());
        Ok(())
    }

    /// Like [`commit`](Self::commit) without syncing the directory. That takes half the time, but a
    /// power cut may bring the old file back.
    #[doc(hidden)]
    pub fn commit_among_many(mut self) -> Result<(), Error> {
        self.replace().map_err(|cause| Error::io(self.path.display(), cause))
    }

    /// Commits this file together with some that describe it, such as its index. The old ones are
    /// removed first, so an interruption never leaves them beside the new file.
    #[doc(hidden)]
    pub fn commit_with(self, sidecars: Vec<Self>) -> Result<(), Error> {
        for file in sidecars.iter().chain([&self]).filter(|file| file.destination.is_some()) {
            file.file.sync_all().map_err(|cause| Error::io(file.path.display(), cause))?;
        }
        for sidecar in &sidecars {
            let _ = sidecar.destination.as_deref().map(fs::remove_file);
        }
        self.commit()?;
        sidecars.into_iter().try_for_each(Self::commit)
    }

    fn replace(&mut self) -> io::Result<()> {
        let Some(destination) = &self.destination else { return Ok(()) };
        self.file.sync_all()?;
        let mut unfinished = unfinished();
        let temporary = match self.temporary.take() {
            Some(temporary) => temporary,
            None => create_beside(destination, |name| unnamed::link(&self.file, name))?.1,
        };
        unfinished.retain(|name| *name != *temporary);
        temporary.persist(destination).map_err(|failure| failure.error)
    }

    /// Removes the temporary files of all `OutputFile`s in the process, and calls `exit` before
    /// another can be created. This is for the thread that handles Ctrl-C.
    pub fn abandon_all<T>(exit: impl FnOnce() -> T) -> T {
        let mut unfinished = unfinished();
        for name in unfinished.drain(..) {
            let _ = fs::remove_file(name);
        }
        exit()
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Drop for OutputFile {
    fn drop(&mut self) {
        if let Some(temporary) = self.temporary.take() {
            let mut unfinished = unfinished();
            unfinished.retain(|name| *name != *temporary);
            drop(temporary);
        }
    }
}

/// Calls `make` with an unused name in the directory of `destination`. The name is hidden, so that
/// a run that reads the directory skips it.
fn create_beside<T>(
    destination: &Path,
    make: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<(T, TempPath)> {
    let made = tempfile::Builder::new().prefix(".netfreq-").make_in(folder(destination), make)?;
    Ok(made.into_parts())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_old_file_stays_until_the_commit_and_nothing_is_left_behind() {
        for try_unnamed in [true, false] {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("out");
            let state =
                || (fs::read_to_string(&path).unwrap(), folder.path().read_dir().unwrap().count());
            let start = || {
                let mut output = OutputFile::open(&path, try_unnamed).unwrap();
                output.write_all(b"new").unwrap();
                output
            };
            fs::write(&path, "old").unwrap();
            drop(start());
            assert_eq!(state(), ("old".into(), 1));
            let abandoned = start();
            assert_eq!(OutputFile::abandon_all(state), ("old".into(), 1));
            drop(abandoned);
            start().commit().unwrap();
            assert_eq!(state(), ("new".into(), 1));
        }
    }
}
