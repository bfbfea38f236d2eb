//! Which of a release's tests need to run. This checkout's own run covers those that it still has.

use std::path::Path;
use std::{fs, io};

use super::source::Release;
use crate::steps::repository;

/// A folder of test files. The other paths are relative to the repository, and may be folders.
pub struct Suite {
    pub folder: &'static str,
    pub is_test: fn(&str) -> bool,
    /// What every test depends on, besides the files of `folder` that are no tests.
    pub shared: &'static [&'static str],
    /// Each test file that imports or reads something else, and what that is.
    pub reads: &'static [(&'static str, &'static str)],
}

impl Suite {
    /// The names of the test files that differ from today's, or depend on something that does.
    pub fn changed(&self, release: &Release) -> io::Result<Vec<String>> {
        let is_kept = |path: &str| is_kept(&release.source.join(path), &repository().join(path));
        let (mut tests, mut has_same_helpers) =
            (Vec::new(), self.shared.iter().all(|p| is_kept(p)));
        for entry in release.source.join(self.folder).read_dir()? {
            let name = entry?.file_name().to_string_lossy().into_owned();
            if (self.is_test)(&name) {
                tests.push(name);
            } else if !NO_HELPERS.contains(&&*name) {
                has_same_helpers &= is_kept(&format!("{}/{name}", self.folder));
            }
        }
        let count = tests.len();
        tests.retain(|name| {
            let mut inputs = self.reads.iter().filter(|(test, _)| test == name);
            !(has_same_helpers
                && is_kept(&format!("{}/{name}", self.folder))
                && inputs.all(|(_, path)| is_kept(path)))
        });
        tests.sort();
        let same = count - tests.len();
        eprintln!("xtask: {same} of its {count} test files are today's, and are not run again");
        Ok(tests)
    }
}

/// No test depends on these.
const NO_HELPERS: [&str; 2] = ["__pycache__", "stored_parts.py"];

/// Whether every file at or under `old` has the same bytes at or under `new`.
fn is_kept(old: &Path, new: &Path) -> bool {
    if let Ok(entries) = old.read_dir() {
        return entries.flatten().all(|entry| is_kept(&entry.path(), &new.join(entry.file_name())));
    }
    fs::read(old).ok() == fs::read(new).ok()
}
