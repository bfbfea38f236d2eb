//! Where the output of each input file goes.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::fs;
use std::hash::{BuildHasher, RandomState};
use std::path::Component::Normal;
use std::path::{Path, PathBuf, is_separator};

use netfreq_files::{Codec, Error, index_beside, index_of, is_stdin};
use netfreq_options::ReadOptions;

use crate::refusal::Refusal;
use crate::rewriter::Shape;

/// Where the Megatron index of an output goes, if it has one.
pub(crate) fn index_for(output: &Path, shape: Shape) -> Result<Option<PathBuf>, Refusal> {
    let index = index_beside(output);
    match shape {
        Shape::Ids if index_of(output).is_some() => {
            Err(Refusal::StaleIndex { index, output: output.to_owned() })
        }
        Shape::IdsWithIndex if index == output || output.exists() && !output.is_file() => {
            Err(Refusal::NoPlaceForIndex(output.to_owned()))
        }
        Shape::IdsWithIndex => Ok(Some(index)),
        _ => Ok(None),
    }
}

/// Finds which of many numbered outputs has a given path, without keeping the paths in memory.
pub(crate) struct OutputTable<F> {
    path_of: F,
    hasher: RandomState,
    /// The hash and the number of each output, sorted.
    entries: Vec<(u64, usize)>,
}

impl<F: Fn(usize) -> Option<PathBuf>> OutputTable<F> {
    pub(crate) fn new(count: usize, path_of: F) -> Self {
        let hasher = RandomState::new();
        let entry = |number| Some((hasher.hash_one(path_of(number)?.as_path()), number));
        let mut entries = Vec::from_iter((0..count).filter_map(entry));
        entries.sort_unstable();
        Self { path_of, hasher, entries }
    }

    /// The lowest number of an output that has `path`.
    pub(crate) fn find(&self, path: &Path) -> Option<usize> {
        let hash = self.hasher.hash_one(path);
        let later = &self.entries[self.entries.partition_point(|entry| entry.0 < hash)..];
        let mut numbers = later.iter().take_while(|entry| entry.0 == hash).map(|entry| entry.1);
        numbers.find(|&number| (self.path_of)(number).as_deref() == Some(path))
    }
}

/// Whether the paths are one file, and not a directory or several.
pub(crate) fn is_one_file(paths: &[PathBuf], options: &ReadOptions) -> bool {
    let is_index = |path: &PathBuf| {
        options.has_binary_ids()
            && paths.iter().take(2).any(|ids| index_of(ids).as_ref() == Some(path))
    };
    let mut others = paths.iter().filter(|path| paths.len() > 2 || !is_index(path));
    others.next().is_some_and(|only| !only.is_dir() || is_stdin(only)) && others.next().is_none()
}

/// The output path that the user gave, as either a file or a folder.
pub(crate) enum Destination {
    File(PathBuf),
    Folder(PathBuf, Names),
}

/// The name of each input path below the deepest folder that contains all of them.
pub(crate) struct Names(HashMap<PathBuf, PathBuf>);

impl Destination {
    /// Returns `None` for `/dev/null`, with which a run only counts.
    pub(crate) fn new(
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
            return Err(Refusal::SeveralInputsForFile(output.to_owned()).into());
        }
        Ok(Some(Self::Folder(output.to_owned(), Names::new(paths)?)))
    }

    /// Where an input file goes. In a folder, one that is converted gets `.jsonl` after its name.
    pub(crate) fn of(&self, file: &Path, shape: Shape) -> PathBuf {
        match self {
            Self::File(path) => path.clone(),
            Self::Folder(folder, names) if shape == Shape::ConvertedToJsonl => {
                let mut path = Codec::strip_extension(&folder.join(names.of(file)));
                path.as_mut_os_string().push(".jsonl");
                path
            }
            Self::Folder(folder, names) => folder.join(names.of(file)),
        }
    }
}

impl Names {
    fn new(paths: &[PathBuf]) -> Result<Self, Error> {
        let mut places = Vec::new();
        for path in paths {
            if is_stdin(path) {
                return Err(Refusal::StdinForFolder.into());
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
        // The root is never part of a name, even if the inputs are on several drives.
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
