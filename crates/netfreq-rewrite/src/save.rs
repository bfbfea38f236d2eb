//! The second pass: checks the outputs of all files, and then writes them on several threads.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use netfreq_core::{Budget, Monitor, Phase};
use netfreq_files::{Error, FileList, OutputFile, ProtectedFiles, resolve_links};
use netfreq_options::ReadOptions;
use netfreq_read::context::Setting;
use rayon::prelude::*;

use crate::cuts::Cuts;
use crate::destination::{Destination, OutputTable, check_index, is_one_file, is_parquet};
use crate::edits::Edits;
use crate::open_file::OpenFile;
use crate::original::{Original, Originals};
use crate::refusal::Refusal;
use crate::rewriter::Shape;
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
    // Links can make two names one file, but only if something is there already.
    let has_links = destination.path().exists();
    let resolved = |path: &Path| if has_links { resolve_links(path) } else { path.to_owned() };
    // Each input has two numbers: an even one for its output, and an odd one for any index.
    let path_of = |number: usize| match input(number / 2) {
        (file, shape) if number.is_multiple_of(2) => Some(destination.of(file, shape)),
        (file, shape @ Shape::IdsWithIndex(kind)) => {
            Some(kind.beside(&destination.of(file, shape)))
        }
        _ => None,
    };
    let table = OutputTable::new(2 * count, |number| Some(resolved(&path_of(number)?)));
    for number in 0..2 * count {
        let (Some(output), (file, shape)) = (path_of(number), input(number / 2)) else { continue };
        if number.is_multiple_of(2) {
            check_index(&output, shape)?;
        }
        protected.check(&output)?;
        let is_device = || output.exists() && !output.is_file();
        if let Some(earlier) =
            table.find(&resolved(&output)).filter(|&other| other < number && !is_device())
        {
            let first = input(earlier / 2).0.to_owned();
            return Err(Refusal::SameOutput { first, second: file.to_owned(), output }.into());
        }
    }
    let Some(all_inputs) = all_inputs else { return Ok(()) };
    // Whether a file of another process is converted is not known here, so both names are tried.
    let mut outcome = Ok(());
    all_inputs.for_each_file(|other| {
        for shape in [Shape::Records, Shape::ConvertedToJsonl] {
            let output = destination.of(&other, shape);
            if let Some((own, Shape::ConvertedToJsonl)) =
                table.find(&resolved(&output)).map(|number| input(number / 2))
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
        let implies_format =
            matches!(target, Target::Path(output) if is_parquet(output) && !output.is_dir());
        let cuts = &cuts
            .with_edits(Edits { keeps_format: implies_format, ..Edits::default() }.or(&cuts.edits));
        let misnamed = match target {
            Target::Path(output) => self.save(cuts, output, protected, setting)?,
            Target::Stream { name, out } => {
                require_one_file(&self.paths, &self.options)?;
                if let Some(file) = self.files.first() {
                    self.open(file, cuts, setting)?.checked()?.write_to_stream(name, out)?;
                }
                None
            }
        };
        Ok(cuts.summary(misnamed, self.options.spelling))
    }

    fn open<'a>(
        &'a self,
        file: &'a Original,
        cuts: &'a Cuts,
        setting: Setting<'a>,
    ) -> Result<OpenFile<'a>, Error> {
        OpenFile::new(Task::new(self, file, cuts, setting)?)
    }

    fn begin_writing(&self, monitor: &dyn Monitor) {
        monitor.begin(Phase::Writing, Some(self.files.iter().map(|file| file.len).sum()));
    }

    fn save(
        &self,
        cuts: &Cuts,
        output: &Path,
        protected: &ProtectedFiles,
        setting: Setting<'_>,
    ) -> Result<Option<Misnamed>, Error> {
        let Some(destination) = Destination::new(&self.paths, &self.options, output)? else {
            return self.count(cuts, setting).map(|()| None);
        };
        // Check every file first, so that a refusal leaves no output behind.
        let shapes = self.map_files(setting.budget, |file, budget| {
            Ok(self.open(file, cuts, Setting { budget, ..setting })?.checked()?.shape())
        })?;
        let input = |number: usize| (&*self.files[number].path, shapes[number]);
        let all_inputs =
            self.is_partial.then(|| ProtectedFiles::new(&self.paths, &self.options.glob));
        check_outputs(shapes.len(), input, &destination, protected, all_inputs)?;

        self.begin_writing(setting.monitor);
        if let Destination::File(_) = destination {
            let file = self.files.first().ok_or_else(|| Refusal::NothingRead(output.to_owned()))?;
            let file = self.open(file, cuts, setting)?;
            file.save(output, protected, OutputFile::commit)?;
            return Ok(file.misnamed(output).filter(|_| output.is_file()));
        }
        let create = |folder: &Path| {
            fs::create_dir_all(folder).map_err(|cause| Error::io(folder.display(), cause))
        };
        create(output)?;
        self.map_files(setting.budget, |original, budget| {
            let file = self.open(original, cuts, Setting { budget, ..setting })?;
            let path = destination.of(&original.path, file.shape());
            path.parent().map_or(Ok(()), create)?;
            file.save(&path, protected, OutputFile::commit_among_many)
        })?;
        Ok(None)
    }

    /// Goes through the files without writing them, because the summary depends on their text.
    fn count(&self, cuts: &Cuts, setting: Setting<'_>) -> Result<(), Error> {
        // An annotation changes no figure, and not every format could hold it.
        let unmarked = Cuts {
            edits: Edits { annotation: None, ..(*cuts.edits).clone() }.into(),
            ..cuts.clone()
        };
        self.begin_writing(setting.monitor);
        self.map_files(setting.budget, |file, budget| {
            self.open(file, &unmarked, Setting { budget, ..setting })?.count()
        })
        .map(drop)
    }

    /// Runs `work` for each file, on as many threads as `budget` can be split among. After a failure no
    /// more files are begun, and the error is that of the earliest file.
    fn map_files<T: Send>(
        &self,
        budget: &Budget,
        work: impl Fn(&Original, &Budget) -> Result<T, Error> + Sync,
    ) -> Result<Vec<T>, Error> {
        let threads = (budget.room() / MEMORY_PER_THREAD)
            .min(self.files.len())
            .clamp(1, self.threads.useful());
        if threads == 1 {
            return self.files.iter().map(|file| work(file, budget)).collect();
        }
        let next = AtomicUsize::new(0);
        let take_files = |_| {
            let (budget, mut done) = (&budget.split(threads), Vec::new());
            loop {
                let number = next.fetch_add(1, Relaxed);
                let Some(file) = self.files.get(number) else { return done };
                done.push((
                    number,
                    work(file, budget).inspect_err(|_| next.store(self.files.len(), Relaxed)),
                ));
            }
        };
        let mut done: Vec<_> = self
            .threads
            .install(|| (0..threads).into_par_iter().flat_map_iter(take_files).collect());
        done.sort_unstable_by_key(|&(number, _)| number);
        done.into_iter().map(|(_, outcome)| outcome).collect()
    }
}
