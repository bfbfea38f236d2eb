//! Checks that no output would overwrite an input.

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::error::Error;
use crate::file_names::{is_stdin, sidecars_of};
use crate::glob::Glob;
use crate::identity::Identity;
use crate::walk::{Entry, walk, would_visit};

/// The files that a run reads, which it must not overwrite under any of their names.
#[derive(Clone, Debug, Default)]
pub struct ProtectedFiles {
    paths: Vec<PathBuf>,
    globs: Vec<Glob>,
    /// Sorted. The directories are walked only once an output turns out to exist already.
    identities: OnceLock<Vec<Identity>>,
}

impl ProtectedFiles {
    /// Protects the files that `paths` stand for under `globs`, and the indexes of token files.
    pub fn new<P: AsRef<Path>>(paths: impl IntoIterator<Item = P>, globs: &[Glob]) -> Self {
        let paths = paths.into_iter().map(|path| path.as_ref().to_owned()).collect();
        Self { paths, globs: globs.to_vec(), identities: OnceLock::new() }
    }

    /// Also protects the files that `paths` stand for.
    pub fn extend(&mut self, paths: &[PathBuf]) {
        self.paths.extend_from_slice(paths);
        self.identities.take();
    }

    /// Visits each file in no particular order. A path that does not exist is left for the reader
    /// to report.
    pub fn for_each_file(&self, mut visit: impl FnMut(PathBuf)) {
        for root in &self.paths {
            let _ = walk(root, &self.globs, |path, entry| {
                if let Entry::Input(_) = entry {
                    visit(path);
                }
            });
        }
    }

    /// Whether `path` leads to one of the files.
    pub fn contains(&self, path: &Path) -> bool {
        let Some(identity) = Identity::of_file(path) else { return false };
        self.identities.get_or_init(|| self.list_identities()).binary_search(&identity).is_ok()
    }

    fn list_identities(&self) -> Vec<Identity> {
        let mut identities = Vec::new();
        self.for_each_file(|path| {
            let file = if is_stdin(&path) { Path::new("/dev/stdin") } else { &path };
            identities.extend(Identity::of_file(file));
            identities
                .extend(sidecars_of(file).iter().filter_map(|other| Identity::of_file(other)));
        });
        identities.sort_unstable();
        identities
    }

    /// Refuses an `output` that is one of the files.
    ///
    /// # Errors
    /// [`Error::Options`] if it is.
    pub fn check(&self, output: &Path) -> Result<(), Error> {
        self.check_named(output, &output.to_string_lossy())
    }

    /// Refuses standard output if the shell has redirected it to one of the files.
    ///
    /// # Errors
    /// [`Error::Options`] if it has.
    pub fn check_stdout(&self) -> Result<(), Error> {
        // Listing a directory skips that file, so only inputs that were named can clash.
        let named = Self::new(self.paths.iter().filter(|path| !path.is_dir()), &[]);
        named.check_named(Path::new("/dev/stdout"), "standard output")
    }

    fn check_named(&self, output: &Path, name: &str) -> Result<(), Error> {
        if self.contains(output) {
            return Err(Error::Options(format!("{name} is also an input; write somewhere else")));
        }
        Ok(())
    }

    /// The input directory in which a later run would find `file`, a path without links.
    pub fn folder_with(&self, file: &Path) -> Option<&Path> {
        self.paths.iter().map(PathBuf::as_path).find(|root| would_visit(root, &self.globs, file))
    }
}
