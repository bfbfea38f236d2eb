//! That no output is one of the inputs.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::inputs::identity::Identity;
use super::inputs::token_files::index_of;
use super::inputs::walk::{STDIN, selected_files};
use super::options::ReadOptions;
use crate::error::Error;
use crate::output_file::OutputFile;

/// The files that must not be replaced.
pub(super) struct Protected(HashSet<Identity>);

impl Protected {
    /// Those that `paths` stand for, and their Megatron indexes.
    pub(super) fn new(paths: impl Iterator<Item: AsRef<Path>>, options: &ReadOptions) -> Self {
        let files = paths.flat_map(|path| selected_files(path.as_ref(), options));
        let files = files.flat_map(|file| index_of(&file).into_iter().chain([file]));
        let identity = |file: PathBuf| {
            Identity::of(if file == Path::new(STDIN) { Path::new("/dev/stdin") } else { &file })
        };
        Self(files.filter_map(identity).collect())
    }

    pub(super) fn check(&self, output: &Path) -> Result<(), Error> {
        match Identity::of(output).filter(|identity| self.0.contains(identity)) {
            Some(_) => Err(Error::Options(format!(
                "{} is also an input; write somewhere else",
                output.display()
            ))),
            None => Ok(()),
        }
    }
}

impl OutputFile {
    /// Starts a file at `path`, which must be none of the files that `inputs` stand for.
    ///
    /// # Errors
    /// [`Error::Options`] if it is one, and [`Error::Io`] if it cannot be written.
    pub fn create<P: AsRef<Path>>(
        path: impl AsRef<Path>,
        inputs: impl IntoIterator<Item = P>,
    ) -> Result<Self, Error> {
        let path = path.as_ref();
        if path.is_file() {
            Protected::new(inputs.into_iter(), &ReadOptions::new()).check(path)?;
        }
        Self::start(path)
    }
}
