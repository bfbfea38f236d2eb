//! The first pass: the files that a corpus is read from, and how to tell if they change afterwards.

use std::fs::{self, File, Metadata};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;
use std::path::{Path, PathBuf};

use netfreq_core::{Reservation, Unit};
use netfreq_files::{Error, FileList, InputFile, open_regular, sidecars_of};
use netfreq_options::ReadOptions;
use netfreq_options::message::Message;
use netfreq_read::CorpusReader;
use netfreq_read::context::{Context, Setting};
use netfreq_read::detect::damage_by_cutting;
use netfreq_read::fault::Fault;
use netfreq_read::inputs::{Inputs, Opened, Preloaded, Reread, Trail};
use netfreq_read::sink::Sink;
use netfreq_read::stream::{Source, Stored, decompress};
use netfreq_read::threads::Threads;

use crate::refusal::Refusal;

/// The files that a corpus was read from, which can be written again without their spans.
#[derive(Debug)]
pub struct Originals {
    /// The paths as the user gave them, which decide the names of the outputs.
    pub(crate) paths: Vec<PathBuf>,
    pub(crate) files: Vec<Original>,
    pub(crate) options: ReadOptions,
    pub(crate) threads: Threads,
    #[cfg_attr(not(feature = "parquet"), expect(dead_code))]
    pub(crate) temp_dir: PathBuf,
    /// Whether other processes write the remaining files that the paths stand for.
    pub(crate) is_partial: bool,
    memory: Reservation,
}

/// One file that is read twice.
#[derive(Debug)]
pub(crate) struct Original {
    pub(crate) path: PathBuf,
    is_member: bool,
    pub(crate) len: u64,
    pub(crate) documents: Range<usize>,
    trail: Trail,
    /// The temporary copy of a stream.
    copy: Option<File>,
    /// A hash of the file's size and times.
    stamp: u64,
    /// A checksum of the bytes that were read in sequence. It reveals a change that the stamp misses.
    pub(crate) checksum: u32,
}

impl Originals {
    /// The memory that each file takes besides its entry in a [`FileList`].
    pub const BYTES_PER_FILE: usize = size_of::<Original>();

    /// Has `reader` read `list`, the files that `paths` stand for, into a sink that counts documents.
    pub fn read(
        reader: &mut CorpusReader<'_>,
        paths: &[PathBuf],
        mut list: FileList,
        sink: &mut impl Sink,
    ) -> Result<Self, Error> {
        let options = reader.setting().options.clone();
        options.check_for_cutting()?;
        reader.copy_streams(&mut list)?;
        if options.chosen_unit() == Unit::Byte {
            list.files.iter().try_for_each(|file| refuse_container(file, reader.setting()))?;
        }
        let mut files = Vec::with_capacity(list.files.len());
        reader.read_into(&mut list, sink, |inputs, listed| {
            inputs.for_each_file(listed, |inputs, file, loaded| {
                files.extend(Original::read(file, loaded, inputs)?);
                Ok(())
            })
        })?;
        let (threads, temp_dir) =
            (reader.setting().threads.clone(), reader.temp_folder().to_owned());
        let FileList { is_partial, memory, .. } = list;
        Ok(Self { paths: paths.to_vec(), files, options, threads, temp_dir, is_partial, memory })
    }

    /// A number that changes if the bytes that were read from the files do.
    pub fn checksum(&self) -> u64 {
        self.files.iter().fold(0, |sum: u64, file| sum.rotate_left(7) ^ u64::from(file.checksum))
    }

    /// The memory that the list of files takes.
    pub fn size_in_bytes(&self) -> usize {
        self.memory.bytes()
    }
}

impl Original {
    /// Reads a file for the first time. Returns `None` if all of it is left out.
    fn read(
        listed: InputFile,
        loaded: Option<Preloaded>,
        inputs: &mut Inputs<'_>,
    ) -> Result<Option<Self>, Error> {
        let InputFile { path, size, is_member, copy } = listed;
        let input = Reread { path: &path, is_member, trail: &Trail::default() };
        let first_document = inputs.documents();
        let (len, stamp, trail, checksum);
        if let Some(loaded) = loaded {
            (len, stamp, checksum) =
                (loaded.metadata.len(), stamp_of(&loaded.metadata, &path), loaded.checksum);
            trail = inputs.read_opened(input, Opened::Loaded(loaded.into()))?;
        } else {
            let opened = size.and_then(|_| open(&path, copy.as_ref()));
            let (metadata, file) = match opened.and_then(|file| Ok((file.metadata()?, file))) {
                Ok(opened) => opened,
                Err(cause) => {
                    return inputs.read_opened(input, Opened::Failed(cause)).map(|_| None);
                }
            };
            (len, stamp) = (metadata.len(), stamp_of(&metadata, &path));
            let mut stored = Stored::new(&file, len);
            trail = inputs.read_opened(input, Opened::File(&file, &mut stored))?;
            checksum = stored.crc().sum();
        }
        let documents = first_document..inputs.documents();
        let is_read = !trail.is_left_out || !documents.is_empty();
        Ok(is_read.then_some(Self {
            path,
            is_member,
            len,
            documents,
            trail,
            copy,
            stamp,
            checksum,
        }))
    }

    pub(crate) fn as_input(&self) -> Reread<'_> {
        Reread { path: &self.path, is_member: self.is_member, trail: &self.trail }
    }

    pub(crate) fn open(&self) -> Result<File, Fault> {
        let file = open(&self.path, self.copy.as_ref())?;
        self.check_unchanged(&file)?;
        Ok(file)
    }

    /// Fails if the open `file` is no longer the one that was read.
    pub(crate) fn check_unchanged(&self, file: &File) -> Result<(), Fault> {
        if stamp_of(&file.metadata()?, &self.path) != self.stamp {
            return Err(changed());
        }
        Ok(())
    }
}

/// Fails if the stored bytes of a container would be cut. Other faults are left to the reader.
fn refuse_container(listed: &InputFile, setting: Setting<'_>) -> Result<(), Refusal> {
    let name = listed.path.to_string_lossy();
    let damage = || {
        let (file, context) = (listed.open().ok()?, Context::new(setting, &name));
        let stored = Source::new(Stored::new(&file, u64::MAX), setting.monitor);
        damage_by_cutting(
            &name,
            decompress(stored, &context).ok()?.0.peek(1024).ok()?,
            setting.options,
        )
    };
    match listed.size.as_ref().ok().and_then(|_| damage()) {
        Some(problem) => Err(Refusal::Container {
            path: listed.path.clone(),
            problem: problem.spell(setting.options.spelling),
        }),
        None => Ok(()),
    }
}

fn open(path: &Path, copy: Option<&File>) -> std::io::Result<File> {
    copy.map_or_else(|| open_regular(path), File::try_clone)
}

/// A hash of the size and the times of a file, and of those of any index beside it.
fn stamp_of(file: &Metadata, path: &Path) -> u64 {
    let sidecars =
        Vec::from_iter(sidecars_of(path).iter().filter_map(|other| fs::metadata(other).ok()));
    let mut hasher = DefaultHasher::new();
    for metadata in [file].into_iter().chain(&sidecars) {
        (metadata.len(), metadata.modified().ok()).hash(&mut hasher);
        #[cfg(unix)]
        {
            // Unlike the time of modification, no program can set these back.
            use std::os::unix::fs::MetadataExt;
            (metadata.ino(), metadata.ctime(), metadata.ctime_nsec()).hash(&mut hasher);
        }
    }
    hasher.finish()
}

/// The error for an input that differs from what the first pass read.
pub(crate) fn changed() -> Fault {
    let problem = Message::new("the file has changed since it was read");
    Fault::Misfit(problem.fix("run again once nothing writes to it"))
}
