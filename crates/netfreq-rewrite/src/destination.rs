//! Where the output of each input file goes.

use std::collections::HashMap;
use std::ffi::OsStr;
use std::fs;
use std::hash::{BuildHasher, RandomState};
use std::path::Component::Normal;
use std::path::{Path, PathBuf, is_separator};

use netfreq_files::{Error, TokenIndex, is_stdin, sidecars_of, with_suffix};
use netfreq_options::ReadOptions;

use crate::refusal::Refusal;
use crate::rewriter::Shape;

/// Fails if an output of token ids has no place for its index, or would get the index of another.
pub(crate) fn check_index(output: &Path, shape: Shape) -> Result<(), Refusal> {
    match shape {
        Shape::Ids => match TokenIndex::of(output) {
            Some((_, index)) => Err(Refusal::StaleIndex { index, output: output.to_owned() }),
            None => Ok(()),
        },
        Shape::IdsWithIndex(kind @ TokenIndex::Megatron)
            if kind.beside(output) == output || output.exists() && !output.is_file() =>
        {
            Err(Refusal::NoPlaceForIndex(output.to_owned()))
        }
        _ => Ok(()),
    }
}

/// Whether an output has the name of a Parquet file.
pub(crate) fn is_parquet(output: &Path) -> bool {
    output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("parquet"))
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
        options.has_binary_ids() && paths.iter().any(|ids| sidecars_of(ids).contains(path))
    };
    // A file of ids has at most three sidecars.
    let mut others = paths.iter().filter(|path| paths.len() > 4 || !is_index(path));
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

    pub(crate) fn path(&self) -> &Path {
        match self {
            Self::File(path) | Self::Folder(path, _) => path,
        }
    }

    /// Where an input file goes. In a folder, one that is converted gets `.jsonl` after its name.
    pub(crate) fn of(&self, file: &Path, shape: Shape) -> PathBuf {
        match self {
            Self::File(path) => path.clone(),
            Self::Folder(folder, names) if shape == Shape::ConvertedToJsonl => {
                with_suffix(&folder.join(names.of(file)), ".jsonl")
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
