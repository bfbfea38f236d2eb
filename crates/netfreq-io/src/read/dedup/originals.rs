//! The files that a corpus was read from, and the writing of all of them.

use std::collections::{HashMap, HashSet};
use std::ffi::OsStr;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use netfreq_core::{Monitor, Phase};
use rayon::prelude::*;

use super::cuts::Cuts;
use super::destination::{Destination, index_for, is_one_file};
use super::original::Original;
use super::rewrite::{Form, Rewrite};
use super::summary::{DedupSummary, Surprise};
use super::task::Task;
use crate::error::Error;
use crate::output_file::OutputFile;
use crate::read::budget::Budget;
use crate::read::context::Setting;
use crate::read::detect::JSONL_EXTENSIONS;
use crate::read::fault::Fault;
use crate::read::inputs::Inputs;
use crate::read::inputs::token_files::{drop_indexes_of_listed, index_beside};
use crate::read::inputs::walk::{Listed, selected_files};
use crate::read::options::ReadOptions;
use crate::read::protected::Protected;
use crate::read::stream::Codec;
use crate::read::threads::Threads;

/// What a thread should have to write a file.
const MEMORY_A_FILE: usize = 256 << 20;

/// The files that [`CorpusReader::read_originals`](crate::CorpusReader::read_originals) has read.
///
/// They can be written again with [`Cuts`]. Plain text, JSONL and token files keep their format,
/// their encoding, their compression, and every byte outside the cuts. Other formats become JSONL
/// with the fields `doc` and `text`.
///
/// Writing fails with [`Error::Malformed`] if an input has changed, with [`Error::Io`] if an output
/// fails, and with [`Error::Options`] if it would replace an input or cannot hold the result.
#[derive(Debug)]
#[doc(hidden)]
pub struct Originals {
    paths: Vec<PathBuf>,
    files: Vec<Original>,
    offsets: Vec<u64>,
    options: ReadOptions,
    threads: Threads,
    /// Whether other processes write the rest of the files that the paths stand for.
    is_share: bool,
}

impl Originals {
    pub(in crate::read) fn new(
        paths: Vec<PathBuf>,
        options: ReadOptions,
        threads: Threads,
        is_share: bool,
    ) -> Self {
        Self { paths, files: Vec::new(), offsets: Vec::new(), options, threads, is_share }
    }

    /// The first pass. `documents` counts those in the sink.
    pub(in crate::read) fn read(
        &mut self,
        mut listed: Vec<Listed>,
        inputs: &mut Inputs<'_>,
        documents: &AtomicUsize,
    ) -> Result<(), Error> {
        if self.options.has_binary_ids() {
            drop_indexes_of_listed(&mut listed);
        }
        for listed in listed {
            let first = documents.load(Relaxed);
            if let Some(mut file) = Original::read(listed, inputs)? {
                file.documents = first..documents.load(Relaxed);
                self.files.extend(
                    (!file.trail.is_left_out || !file.documents.is_empty()).then_some(file),
                );
            }
        }
        Ok(())
    }

    pub(in crate::read) fn with_offsets(self, offsets: Vec<u64>) -> Self {
        Self { offsets, ..self }
    }

    /// Refuses at once much of what would be refused after reading `paths`. Without an `output`
    /// it is standard output. It may replace none of `protected` either.
    ///
    /// # Errors
    /// See [`Originals`].
    pub fn check_output(
        (paths, protected): (&[PathBuf], &[PathBuf]),
        options: &ReadOptions,
        output: Option<&Path>,
    ) -> Result<(), Error> {
        let protected = Protected::new(paths.iter().chain(protected), options);
        let Some(output) = output else {
            return require_one_file(paths, options).and(protected.check(Path::new("/dev/stdout")));
        };
        match Destination::new(paths, options, output)? {
            None => Ok(()),
            Some(Destination::File(path)) => {
                protected.check(&path).and(OutputFile::start(&path).map(drop))
            }
            Some(folder) => {
                let mut files = paths.iter().flat_map(|path| selected_files(path, options));
                let mut taken = HashMap::new();
                files.try_for_each(|file| {
                    let path = folder.of(&file);
                    protected.check(&path)?;
                    let other = taken.insert(path.clone(), file.clone());
                    other.map_or(Ok(()), |other| Err(clash(&path, &other, &file)))
                })
            }
        }
    }

    /// Changes if the bytes of the files do, as far as their first reading went.
    pub fn checksum(&self) -> u64 {
        self.files.iter().fold(0, |sum: u64, file| sum.rotate_left(7) ^ u64::from(file.checksum))
    }

    /// The memory that they take.
    pub fn size_in_bytes(&self) -> usize {
        size_of_val(&self.offsets[..]) + 2 * size_of_val(&self.files[..])
    }

    /// Writes one file to `out`, which errors call `name`. The corpus and the writing take at most
    /// `memory_limit` bytes.
    ///
    /// # Errors
    /// See [`Originals`].
    pub fn write(
        &self,
        cuts: &Cuts,
        (name, out): (&str, impl Write + Send),
        memory_limit: usize,
        monitor: &dyn Monitor,
    ) -> Result<DedupSummary, Error> {
        require_one_file(&self.paths, &self.options)?;
        let budget = &self.budget(cuts, memory_limit, 1)?;
        let Some(file) = self.files.first() else { return cuts.summary(None) };
        let rewrite = self.open(file, cuts, self.setting(budget, monitor))?;
        if let Form::Tokens(_, true) = rewrite.form {
            let file = file.path.display();
            return Err(Error::Options(format!(
                "{file} gets a new .idx too, so name an output file"
            )));
        }
        monitor.begin(Phase::Writing, Some(file.len()));
        rewrite.write(&mut Named(name, out)).map_err(|fault| self.error(file, fault))?;
        cuts.summary(None)
    }

    /// Writes one file to the file `output`, or any number to that folder under their names below
    /// the deepest folder that has them all. There, what has become JSONL gets `.jsonl` after its
    /// name. Each output appears whole or not at all, and replaces no input and none of `protected`.
    ///
    /// # Errors
    /// See [`Originals`].
    pub fn save(
        &self,
        cuts: &Cuts,
        (output, protected): (&Path, &[PathBuf]),
        memory_limit: usize,
        monitor: &dyn Monitor,
    ) -> Result<DedupSummary, Error> {
        let destination = Destination::new(&self.paths, &self.options, output)?;
        let budget = &self.budget(cuts, memory_limit, 1)?;
        let Some(destination) = destination else { return cuts.summary(None) };
        let protected = Protected::new(self.paths.iter().chain(protected), &self.options);
        let outputs = self.plan(cuts, &destination, &protected, self.setting(budget, monitor))?;
        monitor.begin(Phase::Writing, Some(self.files.iter().map(Original::len).sum()));
        if let Destination::File(_) = destination {
            let Some(file) = self.files.first() else {
                let problem =
                    format!("no input could be read, so {} is not written", output.display());
                return Err(Error::Options(problem));
            };
            let rewrite = self.open(file, cuts, self.setting(budget, monitor))?;
            self.save_one(file, &rewrite, output, false)?;
            return cuts.summary(surprise(&rewrite, output).filter(|_| output.is_file()));
        }
        fs::create_dir_all(output).map_err(|cause| Error::io(output.display(), cause))?;
        let threads =
            (budget.room() / MEMORY_A_FILE).min(outputs.len()).clamp(1, self.threads.useful());
        let next = AtomicUsize::new(0);
        let work = |_| -> Result<(), Error> {
            let budget = &self.budget(cuts, memory_limit, threads)?;
            loop {
                let index = next.fetch_add(1, Relaxed);
                let Some((file, path)) = self.files.get(index).zip(outputs.get(index)) else {
                    return Ok(());
                };
                let rewrite = self.open(file, cuts, self.setting(budget, monitor));
                (rewrite.and_then(|rewrite| self.save_one(file, &rewrite, path, true)))
                    .inspect_err(|_| next.store(outputs.len(), Relaxed))?;
            }
        };
        match threads {
            1 => work(0),
            _ => self.threads.install(|| (0..threads).into_par_iter().try_for_each(work)),
        }?;
        cuts.summary(None)
    }

    /// The output of each file. Whatever is refused is refused before anything is written.
    fn plan(
        &self,
        cuts: &Cuts,
        destination: &Destination,
        protected: &Protected,
        setting: Setting<'_>,
    ) -> Result<Vec<PathBuf>, Error> {
        if let Destination::File(path) = destination {
            protected.check(path)?;
        }
        let (mut outputs, mut taken) = (Vec::new(), HashMap::new());
        let rivals =
            if self.is_share { self.outputs_of_others(destination) } else { HashMap::new() };
        for file in &self.files {
            let (form, mut path) =
                (self.open(file, cuts, setting)?.form, destination.of(&file.path));
            if let (Form::Converted, Destination::Folder(..)) = (&form, destination) {
                path = as_jsonl(path);
                taken.extend(rivals.get(&path).map(|other| (path.clone(), other)));
            }
            let index = match form {
                Form::Tokens(_, has_index) => index_for(&path, has_index)?,
                _ => None,
            };
            for path in index.iter().chain([&path]) {
                protected.check(path)?;
                if let Some(other) = taken.insert(path.clone(), &file.path) {
                    return Err(clash(path, other, &file.path));
                }
            }
            outputs.push(path);
        }
        Ok(outputs)
    }

    /// Where the files of other shares may go, whether or not they become JSONL.
    fn outputs_of_others(&self, destination: &Destination) -> HashMap<PathBuf, PathBuf> {
        let own: HashSet<&PathBuf> = self.files.iter().map(|file| &file.path).collect();
        let files = self.paths.iter().flat_map(|path| selected_files(path, &self.options));
        let outputs = |file: PathBuf| {
            let path = destination.of(&file);
            [(as_jsonl(path.clone()), file.clone()), (path, file)]
        };
        files.filter(|file| !own.contains(file)).flat_map(outputs).collect()
    }

    fn save_one(
        &self,
        file: &Original,
        rewrite: &Rewrite<'_>,
        path: &Path,
        is_in_folder: bool,
    ) -> Result<(), Error> {
        let of_path = |cause| Error::io(path.display(), cause);
        if is_in_folder && rewrite.is_dropped()? {
            // That of an earlier run would pass for this one's.
            return if path.is_file() { fs::remove_file(path).map_err(of_path) } else { Ok(()) };
        } else if let Some(folder) = path.parent().filter(|_| is_in_folder) {
            fs::create_dir_all(folder).map_err(of_path)?;
        }
        let name = path.to_string_lossy();
        let mut out = Named(&name, OutputFile::start(path)?);
        let index = rewrite.write(&mut out).map_err(|fault| self.error(file, fault))?;
        let Some(index) = index else {
            return if is_in_folder { out.1.commit_among_many() } else { out.1.commit() };
        };
        let path = index_beside(path);
        let mut index_file = OutputFile::start(&path)?;
        index_file.write_all(&index).map_err(|cause| Error::io(path.display(), cause))?;
        out.1.commit_with(index_file)
    }

    fn open<'a>(
        &'a self,
        file: &'a Original,
        cuts: &'a Cuts,
        setting: Setting<'a>,
    ) -> Result<Rewrite<'a>, Error> {
        let (options, offsets) = (&self.options, &self.offsets[..]);
        let task = Task { cuts, options, documents: file.documents.clone(), offsets };
        let rewrite =
            Rewrite::open(file, task, setting).map_err(|fault| self.error(file, fault))?;
        let refusal = match (&rewrite.form, cuts.annotation.as_deref()) {
            (Form::Plain(textual), Some(_)) if textual.is_empty => return Ok(rewrite),
            (Form::Plain(_) | Form::Tokens(..), Some(_)) => {
                "is not JSONL, so it has no records to annotate; list its spans instead"
            }
            (Form::Converted, Some("doc" | "text")) => {
                "becomes JSONL with the fields doc and text; annotate under another name"
            }
            _ => return Ok(rewrite),
        };
        Err(Error::Options(format!("{} {refusal}", file.path.display())))
    }

    /// The share of one of so many `threads`.
    fn budget(&self, cuts: &Cuts, limit: usize, threads: usize) -> Result<Budget, Error> {
        if cuts.documents() != self.files.last().map_or(0, |file| file.documents.end) {
            return Err(Error::Options("the cuts are those of another corpus".to_owned()));
        }
        let taken = cuts.size_in_bytes() + self.size_in_bytes();
        Ok(Budget::new(limit, limit.max(taken) - limit.saturating_sub(taken) / threads))
    }

    fn setting<'a>(&'a self, budget: &'a Budget, monitor: &'a dyn Monitor) -> Setting<'a> {
        Setting { options: &self.options, monitor, budget, threads: &self.threads }
    }

    fn error(&self, file: &Original, fault: Fault) -> Error {
        fault.into_error(&file.path.to_string_lossy(), &self.options)
    }
}

fn clash(output: &Path, one: &Path, other: &Path) -> Error {
    let [output, one, other] = [output, one, other].map(Path::display);
    Error::Options(format!(
        "{one} and {other} would both be written to {output}; rename or leave out one"
    ))
}

fn as_jsonl(mut path: PathBuf) -> PathBuf {
    if Codec::of_name(&path.to_string_lossy()).is_some() {
        path.set_extension("");
    }
    path.as_mut_os_string().push(".jsonl");
    path
}

fn surprise(rewrite: &Rewrite<'_>, output: &Path) -> Option<Surprise> {
    let is_jsonl = |extension: &OsStr| JSONL_EXTENSIONS.iter().any(|&name| extension == name);
    if matches!(rewrite.form, Form::Converted) {
        return output
            .extension()
            .filter(|&extension| !is_jsonl(extension))
            .map(|_| Surprise::Jsonl);
    }
    let is_misnamed = Codec::of_name(&output.to_string_lossy()) != rewrite.codec;
    is_misnamed.then_some(Surprise::Packing(rewrite.codec))
}

fn require_one_file(paths: &[PathBuf], options: &ReadOptions) -> Result<(), Error> {
    let problem = "a directory or several inputs go to a folder; name one as the output";
    is_one_file(paths, options).then_some(()).ok_or_else(|| Error::Options(problem.to_owned()))
}

/// An output whose errors have its name, so that they do not pass for those of the input.
struct Named<'a, W>(&'a str, W);

impl<W> Named<'_, W> {
    fn error(&self, cause: io::Error) -> io::Error {
        match cause.kind() {
            io::ErrorKind::Interrupted => cause,
            _ => Fault::Fatal(Error::io(self.0, cause)).into(),
        }
    }
}

impl<W: Write> Write for Named<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.1.write(bytes).map_err(|cause| self.error(cause))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.1.flush().map_err(|cause| self.error(cause))
    }
}
