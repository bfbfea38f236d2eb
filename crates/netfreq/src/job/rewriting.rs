//! Runs a job for its spans, and writes its files again without them.

use std::io::Write;
use std::path::Path;

use netfreq_io::{DedupSummary, Error as FileError};
use netfreq_rewrite::Target;

use super::state::{Job, Setup};
use crate::error::Error;
use crate::request::Kind;

impl Job {
    /// Writes the files of a [`Request::dedup`](crate::Request::dedup) without their spans: one file to
    /// the file `output`, or any number to that folder under their relative names. Each appears whole
    /// or not at all, and none replaces an input or a reference.
    ///
    /// Plain text, JSONL, WET, Arrow and token files keep their format, encoding and compression. So do
    /// Parquet, CSV, TSV and JSON arrays with [`keep_format`](crate::DedupOptions::keep_format), or if
    /// `output` ends in `.parquet`. Other inputs become JSONL with the fields `doc` and `text`.
    ///
    /// # Errors
    /// [`Error::File`] if an input has changed or an output fails, [`Error::Options`] if the output
    /// does not suit the inputs, or see [`Job`].
    pub fn save(self, output: impl AsRef<Path>) -> Result<DedupSummary, Error> {
        self.rewrite(Target::Path(output.as_ref()))
    }

    /// Like [`save`](Self::save) for a single input, which is written to `out`.
    ///
    /// # Errors
    /// [`Error::Write`] if `out` fails, or as `save`.
    pub fn write_deduplicated(self, out: impl Write + Send) -> Result<DedupSummary, Error> {
        write_to_stream(out, |target| self.rewrite(target))
    }

    fn rewrite(mut self, target: Target<'_>) -> Result<DedupSummary, Error> {
        let (Kind::Dedup(duplicates), Some(originals)) =
            (self.setup.request.kind, self.originals.take())
        else {
            return Err(Error::Options(
                "only files that were read for dedup can be written again".to_owned(),
            ));
        };
        let edits = self.setup.request.edits.clone();
        edits.check(self.setup.options.chosen_unit())?;
        let in_memory = self.try_in_memory(|job| {
            let spans = duplicates.span_options(&job.references, job.setup.resources.monitor());
            job.corpus.cuts(spans, edits.clone(), job.offsets.clone(), &job.setup.budget)
        })?;
        let (cuts, _memory) = match in_memory {
            Some(cuts) => cuts,
            None => self.search_on_disk()?.into_cuts(edits, &self.setup.budget)?,
        };
        // Writing can use the memory of the references.
        self.references.clear();
        let Setup { protected, budget, resources, .. } = &self.setup;
        Ok(originals.write(&cuts, target, protected, budget, resources.monitor())?)
    }
}

/// Gives `write` a target for `out`, and reports the failures of that as [`Error::Write`].
pub(crate) fn write_to_stream(
    mut out: impl Write + Send,
    write: impl FnOnce(Target<'_>) -> Result<DedupSummary, Error>,
) -> Result<DedupSummary, Error> {
    const NAME: &str = "the writer";
    write(Target::Stream { name: NAME, out: &mut out }).map_err(|error| match error {
        Error::File(FileError::Io { name, cause, .. }) if name == NAME => Error::Write(cause),
        other => other,
    })
}
