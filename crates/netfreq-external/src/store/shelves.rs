//! The parcels of all stages, by shelf and task.

use std::collections::HashMap;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use netfreq_files::Error;

use super::gauge::Gauge;
use super::parcel::{Block, Parcel};

/// What the parcels of one stage are filed under.
pub(crate) type Shelf = &'static str;

/// A private file that no task is writing to, with its length.
type IdleFile = (Arc<File>, u64);

#[derive(Debug)]
pub(crate) struct Store {
    pub(crate) folder: PathBuf,
    /// If so, a parcel is a file with a name, for other processes. Otherwise each shelf has a few
    /// files without one, which cannot outlive this process.
    pub(super) is_shared: bool,
    pub(super) parcels: Mutex<HashMap<(Shelf, usize), Arc<Parcel>>>,
    pub(super) idle: Mutex<HashMap<Shelf, Vec<IdleFile>>>,
    pub(crate) gauge: Arc<Gauge>,
}

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Store {
    pub(crate) fn new(folder: &Path, is_shared: bool) -> Self {
        let (parcels, idle, gauge) = Default::default();
        Self { folder: folder.to_owned(), is_shared, parcels, idle, gauge }
    }

    /// An empty private store in the same folder.
    pub(crate) fn scratch(&self) -> Self {
        let mut scratch = Self::new(&self.folder, false);
        scratch.gauge = self.gauge.clone();
        scratch
    }

    pub(crate) fn is_shared(&self) -> bool {
        self.is_shared
    }

    pub(super) fn path(&self, shelf: Shelf, task: usize) -> PathBuf {
        self.folder.join(format!("{shelf}-{task}"))
    }

    /// Whether a task has finished.
    pub(crate) fn has(&self, shelf: Shelf, task: usize) -> bool {
        lock(&self.parcels).contains_key(&(shelf, task))
            || (self.is_shared && self.path(shelf, task).exists())
    }

    pub(crate) fn parcel(&self, shelf: Shelf, task: usize) -> Result<Arc<Parcel>, Error> {
        if let Some(parcel) = lock(&self.parcels).get(&(shelf, task)) {
            return Ok(parcel.clone());
        }
        let parcel = Arc::new(Parcel::open(self.path(shelf, task))?);
        lock(&self.parcels).insert((shelf, task), parcel.clone());
        Ok(parcel)
    }

    /// The blocks that the first `tasks` of a shelf have for a destination, in order.
    pub(crate) fn blocks(
        &self,
        shelf: Shelf,
        tasks: usize,
        destination: usize,
    ) -> Result<Vec<Block>, Error> {
        let mut blocks = Vec::new();
        for task in 0..tasks {
            blocks.append(&mut self.parcel(shelf, task)?.blocks(destination)?);
        }
        Ok(blocks)
    }

    /// Frees the disk of a private shelf. A shared one stays, for a run that is resumed.
    pub(crate) fn discard(&self, shelf: Shelf) {
        let files = lock(&self.idle).remove(shelf).unwrap_or_default();
        self.gauge.free(files.iter().map(|&(_, len)| len).sum());
        lock(&self.parcels).retain(|key, _| key.0 != shelf);
    }

    pub(super) fn name(&self) -> String {
        format!("the temporary files in {}", self.folder.display())
    }

    pub(super) fn write_error(&self, cause: io::Error) -> Error {
        use io::ErrorKind::{FileTooLarge, QuotaExceeded, StorageFull};
        let cause = match cause.kind() {
            kind @ (StorageFull | QuotaExceeded | FileTooLarge) => {
                io::Error::new(kind, format!("{cause}: {}", self.gauge.need()))
            }
            _ => cause,
        };
        Error::io(self.name(), cause)
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        self.gauge.free(lock(&self.idle).values().flatten().map(|&(_, len)| len).sum());
    }
}
