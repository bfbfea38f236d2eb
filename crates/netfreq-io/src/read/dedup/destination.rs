//! Where the outputs go.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::fs;
use std::path::Component::Normal;
use std::path::{Path, PathBuf, is_separator};

use crate::error::Error;
use crate::read::inputs::token_files::{index_beside, index_of};
use crate::read::inputs::walk::STDIN;
use crate::read::options::ReadOptions;

/// Where the Megatron index of an output of ids goes, if it `has_index`.
pub(super) fn index_for(output: &Path, has_index: bool) -> Result<Option<PathBuf>, Error> {
    let (index, name) = (index_beside(output), output.display());
    let problem = if !has_index && index_of(output).is_some() {
        format!("{} would pass for the index of {name}; remove it", index.display())
    } else if has_index && (index == output || output.exists() && !output.is_file()) {
        format!("{name} can have no .idx beside it; name a file that ends in .bin")
    } else {
        return Ok(has_index.then_some(index));
    };
    Err(Error::Options(problem))
}

/// Whether the paths are one file, and not a directory or several.
pub(super) fn is_one_file(paths: &[PathBuf], options: &ReadOptions) -> bool {
    let is_index = |path: &PathBuf| {
        options.has_binary_ids()
            && paths.iter().take(2).any(|ids| index_of(ids).as_ref() == Some(path))
    };
    let mut others = paths.iter().filter(|path| paths.len() > 2 || !is_index(path));
    others.next().is_some_and(|only| !only.is_dir() || only == Path::new(STDIN))
        && others.next().is_none()
}

/// What `output` stands for.
pub(super) enum Destination {
    File(PathBuf),
    Folder(PathBuf, Names),
}

/// Tells the names of files below the deepest folder that has all the inputs.
pub(super) struct Names(HashMap<PathBuf, PathBuf>);

impl Destination {
    /// `None` for `/dev/null`, with which a run only counts.
    pub(super) fn new(
        paths: &[PathBuf],
        options: &ReadOptions,
        output: &Path,
    ) -> Result<Option<Self>, Error> {
        let is_folder = output.is_dir() || output.to_string_lossy().ends_with(is_separator);
        if output == Path::new("/dev/null") {
            return Ok(None);
        } else if is_one_file(paths, options) && !is_folder {
            return Ok(Some(Self::File(output.to_owned())));
        } else if output.exists() && !output.is_dir() {
            let output = output.display();
            return Err(Error::Options(format!(
                "{output} is a file, but several inputs need a folder"
            )));
        }
        Ok(Some(Self::Folder(output.to_owned(), Names::new(paths)?)))
    }

    /// Where one of the files that the paths stand for goes.
    pub(super) fn of(&self, file: &Path) -> PathBuf {
        match self {
            Self::File(path) => path.clone(),
            Self::Folder(folder, names) => folder.join(names.of(file)),
        }
    }
}

impl Names {
    fn new(paths: &[PathBuf]) -> Result<Self, Error> {
        let mut places = Vec::new();
        for path in paths {
            if path == Path::new(STDIN) {
                let problem = "standard input has no name in a folder; save it, or pass it alone";
                return Err(Error::Options(problem.to_owned()));
            }
            // The name of a file stays even if it is a link.
            let name = path.file_name().filter(|_| !path.is_dir());
            let folder = Path::new(".").join(name.and(path.parent()).unwrap_or(path));
            let folder =
                fs::canonicalize(folder).map_err(|cause| Error::io(path.display(), cause))?;
            places.push((folder, name));
        }
        let is_shared = |depth: &usize| {
            let mut parts = places.iter().map(|(folder, _)| folder.components().nth(*depth));
            parts.next().flatten().is_some_and(|first| parts.all(|part| part == Some(first)))
        };
        // The root is no part of a name, even where inputs are on several drives.
        let depth = (0..).take_while(is_shared).count();
        let name_of = |(folder, name): &(PathBuf, Option<&OsStr>)| {
            let below = folder.components().skip(depth).filter(|part| matches!(part, Normal(_)));
            below.map(|part| part.as_os_str()).chain(*name).collect()
        };
        Ok(Self(paths.iter().cloned().zip(places.iter().map(name_of)).collect()))
    }

    fn of(&self, file: &Path) -> PathBuf {
        let below = |given: &Path| {
            let (name, rest) = (self.0.get(given)?, file.strip_prefix(given).ok()?);
            Some(name.components().chain(rest.components()).collect())
        };
        file.ancestors().find_map(below).expect("each file was listed for one of the paths")
    }
}
