//! Creates spill files, and finds them again by stage and task.

use std::collections::HashMap;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use netfreq_files::Error;
use tempfile::{Builder, TempPath};

use super::spill_file::{Block, Extent, Location, SpillFile};
use super::usage::DiskUsage;

/// The name of a stage. A shared file is called `{stage}-{task}`, and resumed runs rely on that.
pub(crate) type StageName = &'static str;

/// A file that a spill file can be appended to.
#[derive(Debug)]
pub(super) struct WritableFile {
    pub(super) file: Arc<File>,
    pub(super) len: u64,
    /// In a shared store, its name until it is complete.
    temp_path: Option<TempPath>,
}

#[derive(Debug)]
pub(crate) struct Store {
    pub(crate) folder: PathBuf,
    /// In a shared store each spill file has a name, so that other processes can open it. In a
    /// private one, a stage's tasks append to a few unnamed files, which vanish with the process.
    pub(crate) is_shared: bool,
    pub(crate) usage: Arc<DiskUsage>,
    /// What the names of its files begin with.
    prefix: String,
    finished: Mutex<HashMap<(StageName, usize), Arc<SpillFile>>>,
    /// The private files that no task is writing to.
    idle: Mutex<HashMap<StageName, Vec<WritableFile>>>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Waits up to 8 seconds for a file that another machine has written. NFS remembers that a file was missing,
/// but checks again when its folder is opened.
fn wait_for(path: &Path) {
    for doublings in 0..9 {
        if path.exists() || path.parent().is_some_and(|folder| folder.read_dir().is_err()) {
            return;
        }
        std::thread::sleep(Duration::from_millis(16 << doublings));
    }
}

impl Store {
    pub(crate) fn new(folder: &Path, is_shared: bool, usage: Arc<DiskUsage>) -> Self {
        let folder = folder.to_owned();
        let (prefix, finished, idle) = (String::new(), Mutex::default(), Mutex::default());
        Self { folder, is_shared, usage, prefix, finished, idle }
    }

    /// An empty store in the same folder, whose files are told apart by a `prefix`.
    pub(crate) fn beside(&self, prefix: String) -> Self {
        let mut store = Self::new(&self.folder, self.is_shared, self.usage.clone());
        store.prefix = prefix;
        store
    }

    fn path(&self, stage: StageName, task: usize) -> PathBuf {
        self.folder.join(format!("{}{stage}-{task}", self.prefix))
    }

    pub(super) fn writable_file(&self, stage: StageName) -> io::Result<WritableFile> {
        if self.is_shared {
            let named = Builder::new().prefix(".").suffix(".tmp").tempfile_in(&self.folder)?;
            let (file, path) = named.into_parts();
            return Ok(WritableFile { file: file.into(), len: 0, temp_path: Some(path) });
        } else if let Some(idle) = lock(&self.idle).get_mut(stage).and_then(Vec::pop) {
            return Ok(idle);
        }
        let file = tempfile::tempfile_in(&self.folder)?.into();
        Ok(WritableFile { file, len: 0, temp_path: None })
    }

    /// Makes a complete spill file visible to readers.
    pub(super) fn publish(
        &self,
        stage: StageName,
        task: usize,
        out: WritableFile,
        table: Extent,
        summary: Vec<u8>,
    ) -> Result<(), Error> {
        if let Some(temp_path) = out.temp_path {
            let rename = |()| Ok(temp_path.persist(self.path(stage, task))?);
            return out.file.sync_data().and_then(rename).map_err(|cause| self.write_error(cause));
        }
        let location = Location::Private(out.file.clone());
        let file = SpillFile { location, name: self.name(), end: out.len, table, summary };
        lock(&self.finished).insert((stage, task), file.into());
        lock(&self.idle).entry(stage).or_default().push(out);
        Ok(())
    }

    /// Whether a task has finished.
    pub(crate) fn has(&self, stage: StageName, task: usize) -> bool {
        lock(&self.finished).contains_key(&(stage, task))
            || (self.is_shared && self.path(stage, task).exists())
    }

    pub(crate) fn file(&self, stage: StageName, task: usize) -> Result<Arc<SpillFile>, Error> {
        if let Some(file) = lock(&self.finished).get(&(stage, task)) {
            return Ok(file.clone());
        }
        let path = self.path(stage, task);
        if self.is_shared {
            wait_for(&path);
        }
        let file = Arc::new(SpillFile::open(path)?);
        lock(&self.finished).insert((stage, task), file.clone());
        Ok(file)
    }

    /// The blocks that tasks `0..tasks` of a stage have written for a destination, in order.
    pub(crate) fn blocks(
        &self,
        stage: StageName,
        tasks: usize,
        destination: usize,
    ) -> Result<Vec<Block>, Error> {
        let mut blocks = Vec::new();
        for task in 0..tasks {
            blocks.append(&mut self.file(stage, task)?.blocks(destination)?);
        }
        Ok(blocks)
    }

    /// Deletes the private files of a stage. Shared files stay, so that a run can be resumed.
    pub(crate) fn discard(&self, stage: StageName) {
        let files = lock(&self.idle).remove(stage).unwrap_or_default();
        self.usage.free(files.iter().map(|file| file.len).sum());
        lock(&self.finished).retain(|key, _| key.0 != stage);
    }

    fn name(&self) -> String {
        format!("the temporary files in {}", self.folder.display())
    }

    pub(super) fn write_error(&self, cause: io::Error) -> Error {
        use io::ErrorKind::{FileTooLarge, QuotaExceeded, StorageFull};
        let cause = match cause.kind() {
            kind @ (StorageFull | QuotaExceeded | FileTooLarge) => {
                io::Error::new(kind, format!("{cause}: {}", self.usage.need()))
            }
            _ => cause,
        };
        Error::io(self.name(), cause)
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        self.usage.free(lock(&self.idle).values().flatten().map(|file| file.len).sum());
    }
}
