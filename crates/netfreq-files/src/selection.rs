//! Applies glob patterns to choose the files to read in a directory or an archive.

use crate::glob::Glob;

/// The patterns that apply below one directory or archive.
#[derive(Clone, Copy, Debug)]
pub struct Selection<'a> {
    globs: &'a [Glob],
    /// The path of the directory or archive, as it was given.
    root: &'a str,
    /// Whether a file that no pattern matches is read.
    by_default: bool,
}

impl<'a> Selection<'a> {
    /// The selection that `globs` make below `root`.
    pub fn new(globs: &'a [Glob], root: &'a str) -> Self {
        let root = root.trim_start_matches("./").trim_end_matches('/');
        Self { globs, root, by_default: globs.iter().all(Glob::excludes) }
    }

    /// The selection inside an archive that a pattern has itself selected: every member is read
    /// unless a pattern excludes it.
    pub fn of_selected(self) -> Self {
        Self { by_default: true, ..self }
    }

    /// Whether to read a file, or look into a directory, at `path` below the root. As in ripgrep
    /// the last pattern that matches decides.
    pub(crate) fn admits(self, path: &str, is_directory: bool) -> bool {
        let name = path.rsplit('/').next().unwrap_or(path);
        // macOS keeps each file's attributes in that folder of a zip archive.
        if name.starts_with('.') || (is_directory && name == "__MACOSX") {
            return false;
        }
        let matches = |glob: &&Glob| {
            glob.matches(path, is_directory)
                || glob.matches(&format!("{}/{path}", self.root), is_directory)
        };
        let last_match = self.globs.iter().rfind(matches);
        last_match.map_or(is_directory || self.by_default, |glob| !glob.excludes())
    }

    /// The path of a member of an archive without any `.` and empty parts, if it is to be read.
    pub fn admit_member(self, stored: &str) -> Option<String> {
        let parts = stored.split(['/', '\\']).filter(|part| !matches!(*part, "" | "." | ".."));
        let path = parts.collect::<Vec<_>>().join("/");
        let mut directories = path.match_indices('/').map(|(end, _)| &path[..end]);
        (directories.all(|directory| self.admits(directory, true)) && self.admits(&path, false))
            .then_some(path)
    }
}
