//! Writes one input file to its output.

use std::ffi::OsStr;
use std::fs;
use std::io::{self, Write};
use std::path::Path;

use netfreq_core::Phase;
use netfreq_files::{Codec, Error, OutputFile, ProtectedFiles, TokenIndex};
use netfreq_options::InputFormat;
use netfreq_read::fault::Fault;
use netfreq_read::formats::head::JSONL_EXTENSIONS;

use crate::compress::compress;
use crate::destination::is_parquet;
use crate::formats::{self, Choice};
use crate::named_output::NamedOutput;
use crate::refusal::Refusal;
use crate::rewriter::Shape;
use crate::sidecars::Sidecars;
use crate::summary::Misnamed;
use crate::task::Task;

/// An input that has been opened again, with the rewriter for its format.
pub(crate) struct OpenFile<'a> {
    task: Task<'a>,
    choice: Choice,
}

impl<'a> OpenFile<'a> {
    pub(crate) fn new(task: Task<'a>) -> Result<Self, Error> {
        let choice = formats::choose(&task).map_err(|fault| task.error(fault))?;
        Ok(Self { task, choice })
    }

    /// Fails if its output cannot hold the annotation.
    pub(crate) fn checked(self) -> Result<Self, Error> {
        if let Some(field) = self.task.annotation() {
            self.choice.rewriter.check_annotation(&self.task, field)?;
        }
        let options = self.task.setting.options;
        if options.field.len() > 1 && !self.choice.rewriter.takes_several_fields(&self.task) {
            let (path, option) =
                (self.task.original.path.clone(), options.spelling.of("field", None));
            return Err(Refusal::SeveralFields { path, option }.into());
        }
        Ok(self)
    }

    pub(crate) fn shape(&self) -> Shape {
        self.choice.rewriter.shape()
    }

    /// Runs `work`, and fails if the input has changed, which also explains any other failure.
    fn while_unchanged(&self, work: impl FnOnce() -> Result<(), Fault>) -> Result<(), Error> {
        let (outcome, task) = (work(), &self.task);
        task.original.check_unchanged(&task.file).and(outcome).map_err(|fault| task.error(fault))
    }

    fn write(&self, name: &str, out: &mut (dyn Write + Send)) -> Result<(), Error> {
        let Self { task, choice } = self;
        // A change must show before a compressed stream gets its proper end.
        let fill = &mut |out: &mut (dyn Write + Send)| {
            choice.rewriter.write(task, out)?;
            task.original.check_unchanged(&task.file)
        };
        let out = &mut NamedOutput { name, out };
        self.while_unchanged(|| {
            compress(choice.codec, self.shape(), out, task.setting.budget, fill)
        })
    }

    /// Only adds its documents to the summary.
    pub(crate) fn count(&self) -> Result<(), Error> {
        self.while_unchanged(|| self.choice.rewriter.write(&self.task, &mut io::sink()))
    }

    pub(crate) fn write_to_stream(
        &self,
        name: &str,
        out: &mut (dyn Write + Send),
    ) -> Result<(), Error> {
        if self.shape() == Shape::IdsWithIndex(TokenIndex::Megatron) {
            return Err(Refusal::IndexForStream(self.task.original.path.clone()).into());
        }
        self.task.setting.monitor.begin(Phase::Writing, Some(self.task.original.len));
        self.write(name, out)
    }

    /// Writes the file `path` and its sidecars. `commit` puts a file without any in its place.
    pub(crate) fn save(
        &self,
        path: &Path,
        protected: &ProtectedFiles,
        commit: fn(OutputFile) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut output = OutputFile::start(path)?;
        self.write(&path.to_string_lossy(), &mut output)?;
        if output.destination().is_none() {
            return commit(output);
        } else if self.shape() == Shape::OneDocument && self.task.has_dropped_text() {
            // Delete an earlier run's output, so that it is not mistaken for this run's.
            let removed = if path.is_file() { fs::remove_file(path) } else { Ok(()) };
            return removed.map_err(|cause| Error::io(path.display(), cause));
        }
        let mut sidecars = Sidecars { protected, files: Vec::new() };
        self.while_unchanged(|| {
            self.choice.rewriter.write_sidecars(&self.task, path, &mut sidecars)
        })?;
        if sidecars.files.is_empty() { commit(output) } else { output.commit_with(sidecars.files) }
    }

    pub(crate) fn misnamed(&self, output: &Path) -> Option<Misnamed> {
        let Choice { codec, format, .. } = self.choice;
        if self.shape() == Shape::ConvertedToJsonl {
            let is_other =
                |extension: &OsStr| JSONL_EXTENSIONS.iter().all(|&name| extension != name);
            output.extension().is_some_and(is_other).then_some(Misnamed::Jsonl)
        } else if is_parquet(output) && format != InputFormat::Parquet {
            Some(Misnamed::Format(format))
        } else {
            (Codec::of_name(&output.to_string_lossy()) != codec)
                .then_some(Misnamed::Compression(codec))
        }
    }
}
