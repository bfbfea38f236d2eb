//! The second pass: checks the outputs of all files, and then writes them on several threads.

use std::ffi::OsStr;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use netfreq_core::{Budget, Monitor, Phase};
use netfreq_files::{Codec, Error, FileList, OutputFile, ProtectedFiles, index_beside};
use netfreq_options::ReadOptions;
use netfreq_read::context::Setting;
use netfreq_read::fault::Fault;
use netfreq_read::formats::head::JSONL_EXTENSIONS;
use rayon::prelude::*;

use crate::compress::compress;
use crate::cuts::Cuts;
use crate::destination::{Destination, OutputTable, index_for, is_one_file};
use crate::formats;
use crate::original::{Original, Originals};
use crate::refusal::Refusal;
use crate::rewriter::{Rewriter, Shape};
use crate::summary::{DedupSummary, Misnamed};
use crate::task::Task;

/// Another thread is used only if each can have this much memory.
const MEMORY_PER_THREAD: usize = 256 << 20;

/// Where deduplicated files are written.
#[allow(missing_debug_implementations, missing_docs)]
pub enum Target<'a> {
    /// A file for a single input, or a folder in which each input keeps its relative name.
    Path(&'a Path),
    /// A stream for a single input. Its errors carry `name`.
    Stream { name: &'a str, out: &'a mut (dyn Write + Send) },
}

/// Refuses an unsuitable `output` before the files in `list`, which `paths` stand for, are read.
/// `None` stands for a stream. What depends on their formats is only checked later.
pub fn check_target(
    paths: &[PathBuf],
    list: &FileList,
    options: &ReadOptions,
    output: Option<&Path>,
    protected: &ProtectedFiles,
) -> Result<(), Error> {
    let Some(output) = output else { return require_one_file(paths, options) };
    match Destination::new(paths, options, output)? {
        None => Ok(()),
        Some(Destination::File(path)) => {
            protected.check(&path).and_then(|()| OutputFile::start(&path).map(drop))
        }
        Some(folder) => {
            let input = |number: usize| (&*list.files[number].path, Shape::Records);
            check_outputs(list.files.len(), input, &folder, protected, None)
        }
    }
}

fn require_one_file(paths: &[PathBuf], options: &ReadOptions) -> Result<(), Error> {
    if is_one_file(paths, options) { Ok(()) } else { Err(Refusal::SeveralInputsForStream.into()) }
}

/// Checks that the outputs of `count` inputs replace neither a protected file nor each other.
/// If other processes write some of the files, `all_inputs` has theirs too.
fn check_outputs<'a>(
    count: usize,
    input: impl Fn(usize) -> (&'a Path, Shape),
    destination: &Destination,
    protected: &ProtectedFiles,
    all_inputs: Option<ProtectedFiles>,
) -> Result<(), Error> {
    // Each input has two numbers: an even one for its output, and an odd one for any index.
    let path_of = |number: usize| match input(number / 2) {
        (file, shape) if number.is_multiple_of(2) => Some(destination.of(file, shape)),
        (file, shape @ Shape::IdsWithIndex) => Some(index_beside(&destination.of(file, shape))),
        _ => None,
    };
    let table = OutputTable::new(2 * count, path_of);
    for number in 0..count {
        let (file, shape) = input(number);
        let output = destination.of(file, shape);
        let index = index_for(&output, shape)?;
        for output in index.into_iter().chain([output]) {
            protected.check(&output)?;
            if let Some(earlier) = table.find(&output).filter(|other| other / 2 < number) {
                let first = input(earlier / 2).0.to_owned();
                return Err(Refusal::SameOutput { first, second: file.to_owned(), output }.into());
            }
        }
    }
    let Some(all_inputs) = all_inputs else { return Ok(()) };
    // Whether a file of another process is converted is not known here, so both names are tried.
    let mut outcome = Ok(());
    all_inputs.for_each_file(|other| {
        for shape in [Shape::Records, Shape::ConvertedToJsonl] {
            let output = destination.of(&other, shape);
            if let Some((own, Shape::ConvertedToJsonl)) =
                table.find(&output).map(|number| input(number / 2))
                && own != other
                && (0..count).all(|number| input(number).0 != other)
            {
                let (first, second) = (other.clone(), own.to_owned());
                outcome = Err(Refusal::SameOutput { first, second, output }.into());
            }
        }
    });
    outcome
}

impl Originals {
    /// Writes the files without the spans of `cuts`. Each output appears whole or not at all.
    pub fn write(
        &self,
        cuts: &Cuts,
        target: Target<'_>,
        protected: &ProtectedFiles,
        budget: &Budget,
        monitor: &dyn Monitor,
    ) -> Result<DedupSummary, Error> {
        if cuts.size.documents != self.files.last().map_or(0, |file| file.documents.end) {
            return Err(Refusal::OtherDocuments.into());
        }
        let setting = Setting { options: &self.options, monitor, budget, threads: &self.threads };
        let misnamed = match target {
            Target::Path(output) => self.save(cuts, output, protected, setting)?,
            Target::Stream { name, out } => {
                require_one_file(&self.paths, &self.options)?;
                if let Some(file) = self.files.first() {
                    OpenFile::new(file, cuts, setting)?.write_to_stream(name, out)?;
                }
                None
            }
        };
        cuts.summary(misnamed)
    }

    fn save(
        &self,
        cuts: &Cuts,
        output: &Path,
        protected: &ProtectedFiles,
        setting: Setting<'_>,
    ) -> Result<Option<Misnamed>, Error> {
        let Some(destination) = Destination::new(&self.paths, &self.options, output)? else {
            return Ok(None);
        };
        // Check every file first, so that a refusal leaves no output behind.
        let shape_of = |file| Ok(OpenFile::new(file, cuts, setting)?.rewriter.shape());
        let shapes: Vec<Shape> = self.files.iter().map(shape_of).collect::<Result<_, Error>>()?;
        let input = |number: usize| (&*self.files[number].path, shapes[number]);
        let all_inputs =
            self.is_partial.then(|| ProtectedFiles::new(&self.paths, &self.options.glob));
        check_outputs(shapes.len(), input, &destination, protected, all_inputs)?;

        setting.monitor.begin(Phase::Writing, Some(self.files.iter().map(|file| file.len).sum()));
        if let Destination::File(_) = destination {
            let file = self.files.first().ok_or_else(|| Refusal::NothingRead(output.to_owned()))?;
            let file = OpenFile::new(file, cuts, setting)?;
            file.save(output, OutputFile::commit)?;
            return Ok(file.misnamed(output).filter(|_| output.is_file()));
        }
        fs::create_dir_all(output).map_err(|cause| Error::io(output.display(), cause))?;
        self.for_each_file(setting.budget, |file, budget| {
            let file = OpenFile::new(file, cuts, Setting { budget, ..setting })?;
            file.save_in_folder(&destination.of(&file.task.original.path, file.rewriter.shape()))
        })?;
        Ok(None)
    }

    /// Runs `work` for each file until one fails, on as many threads as `budget` can be split among.
    fn for_each_file(
        &self,
        budget: &Budget,
        work: impl Fn(&Original, &Budget) -> Result<(), Error> + Sync,
    ) -> Result<(), Error> {
        let threads = (budget.room() / MEMORY_PER_THREAD)
            .min(self.files.len())
            .clamp(1, self.threads.useful());
        let next = AtomicUsize::new(0);
        let take_files = |_| {
            let budget = &budget.split(threads);
            while let Some(file) = self.files.get(next.fetch_add(1, Relaxed)) {
                work(file, budget).inspect_err(|_| next.store(self.files.len(), Relaxed))?;
            }
            Ok(())
        };
        match threads {
            1 => take_files(0),
            _ => self.threads.install(|| (0..threads).into_par_iter().try_for_each(take_files)),
        }
    }
}

/// An input that has been opened again, with the rewriter for its format.
struct OpenFile<'a> {
    task: Task<'a>,
    rewriter: Box<dyn Rewriter>,
    codec: Option<Codec>,
}

impl<'a> OpenFile<'a> {
    fn new(original: &'a Original, cuts: &'a Cuts, setting: Setting<'a>) -> Result<Self, Error> {
        let error =
            |fault: Fault| fault.into_error(&original.path.to_string_lossy(), setting.options);
        let task = Task { original, file: original.open().map_err(error)?, cuts, setting };
        let (rewriter, codec) = formats::choose(&task).map_err(error)?;
        if let Some(field) = task.annotation() {
            rewriter.check_annotation(&task, field)?;
        }
        Ok(Self { task, rewriter, codec })
    }

    /// Returns the contents of the new index, if the format has one.
    fn write(&self, name: &str, out: &mut (dyn Write + Send)) -> Result<Option<Vec<u8>>, Error> {
        let Self { task, rewriter, codec } = self;
        let check_unchanged = || task.original.check_unchanged(&task.file);
        let mut index = None;
        let mut fill = |out: &mut (dyn Write + Send)| {
            rewriter.write(task, out)?;
            index = rewriter.new_index(task)?;
            check_unchanged()
        };
        compress(*codec, &mut NamedOutput { name, out }, task.setting.budget, &mut fill)
            // If the input has changed, that explains any other failure.
            .or_else(|fault| check_unchanged().and(Err(fault)))
            .map_err(|fault| task.error(fault))?;
        Ok(index)
    }

    fn write_to_stream(&self, name: &str, out: &mut (dyn Write + Send)) -> Result<(), Error> {
        if self.rewriter.shape() == Shape::IdsWithIndex {
            return Err(Refusal::IndexForStream(self.task.original.path.clone()).into());
        }
        self.task.setting.monitor.begin(Phase::Writing, Some(self.task.original.len));
        self.write(name, out).map(drop)
    }

    fn save(&self, path: &Path, commit: fn(OutputFile) -> Result<(), Error>) -> Result<(), Error> {
        let mut output = OutputFile::start(path)?;
        let Some(index) = self.write(&path.to_string_lossy(), &mut output)? else {
            return commit(output);
        };
        let path = index_beside(path);
        let mut index_file = OutputFile::start(&path)?;
        index_file.write_all(&index).map_err(|cause| Error::io(path.display(), cause))?;
        output.commit_with(index_file)
    }

    fn save_in_folder(&self, path: &Path) -> Result<(), Error> {
        let error = |cause| Error::io(path.display(), cause);
        if self.rewriter.shape() == Shape::OneDocument
            && self.task.cuts.drops_all(self.task.documents())?
        {
            // Delete an earlier run's output, so that it is not mistaken for this run's.
            return if path.is_file() { fs::remove_file(path).map_err(error) } else { Ok(()) };
        }
        if let Some(folder) = path.parent() {
            fs::create_dir_all(folder).map_err(error)?;
        }
        self.save(path, OutputFile::commit_among_many)
    }

    fn misnamed(&self, output: &Path) -> Option<Misnamed> {
        if self.rewriter.shape() == Shape::ConvertedToJsonl {
            let is_other =
                |extension: &OsStr| JSONL_EXTENSIONS.iter().all(|&name| extension != name);
            return output.extension().is_some_and(is_other).then_some(Misnamed::Jsonl);
        }
        let is_misnamed = Codec::of_name(&output.to_string_lossy()) != self.codec;
        is_misnamed.then_some(Misnamed::Compression(self.codec))
    }
}

/// An output whose errors carry its name, so that they are not taken for errors of the input.
struct NamedOutput<'a> {
    name: &'a str,
    out: &'a mut (dyn Write + Send),
}

impl NamedOutput<'_> {
    fn error(&self, cause: io::Error) -> io::Error {
        match cause.kind() {
            io::ErrorKind::Interrupted => cause,
            _ => Fault::Fatal(Error::io(self.name, cause)).into(),
        }
    }
}

impl Write for NamedOutput<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes).map_err(|cause| self.error(cause))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush().map_err(|cause| self.error(cause))
    }
}
