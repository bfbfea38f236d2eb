//! The files that are written beside an output and describe it, such as the index of token ids.

use std::io::{BufWriter, Write};
use std::path::Path;

use netfreq_files::{OutputFile, ProtectedFiles};
use netfreq_read::fault::Fault;

use crate::named_output::NamedOutput;

/// Collects them, so that they appear together with the output.
pub(crate) struct Sidecars<'a> {
    pub(crate) protected: &'a ProtectedFiles,
    pub(crate) files: Vec<OutputFile>,
}

impl Sidecars<'_> {
    /// Adds the file `path`, with what `fill` writes.
    pub(crate) fn add(
        &mut self,
        path: &Path,
        fill: impl FnOnce(&mut dyn Write) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        self.protected.check(path)?;
        let (name, mut file) = (path.to_string_lossy(), OutputFile::start(path)?);
        let mut out = BufWriter::new(NamedOutput { name: &name, out: &mut file });
        fill(&mut out)?;
        out.flush()?;
        drop(out);
        self.files.push(file);
        Ok(())
    }
}
