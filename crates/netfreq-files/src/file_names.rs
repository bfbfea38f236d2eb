//! File name conventions: `-` for standard input, compression extensions, and the indexes of token files.

use std::path::{Path, PathBuf};

/// The path that stands for standard input.
pub const STDIN: &str = "-";

/// Whether `path` stands for standard input.
pub fn is_stdin(path: &Path) -> bool {
    path == Path::new(STDIN)
}

/// A compression format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Codec {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
    Lz4,
}

impl Codec {
    /// The compression that the extension of `name` stands for.
    pub fn of_name(name: &str) -> Option<Self> {
        match &*name.rsplit_once('.')?.1.to_ascii_lowercase() {
            "gz" | "bgz" | "tgz" => Some(Self::Gzip),
            "zst" | "zstd" => Some(Self::Zstd),
            "xz" => Some(Self::Xz),
            "bz2" => Some(Self::Bzip2),
            "lz4" => Some(Self::Lz4),
            _ => None,
        }
    }

    /// `path` without its extension, if that stands for a compression.
    pub fn strip_extension(path: &Path) -> PathBuf {
        let is_compressed = Self::of_name(&path.to_string_lossy()).is_some();
        if is_compressed { path.with_extension("") } else { path.to_owned() }
    }

    /// The codec's name in messages.
    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Zstd => "zstd",
            Self::Xz => "xz",
            Self::Bzip2 => "bzip2",
            Self::Lz4 => "lz4",
        }
    }
}

/// The kinds of index that give the documents of a file of token ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenIndex {
    /// `name.idx` beside `name.bin`.
    Megatron,
    /// `name.ds.index` beside `name.ds`.
    Datatrove,
}

impl TokenIndex {
    /// The kind and the path of the index of the file `ids`, if one exists.
    pub fn of(ids: &Path) -> Option<(Self, PathBuf)> {
        let kind = match Codec::strip_extension(ids).extension()?.to_str()? {
            "bin" => Self::Megatron,
            "ds" => Self::Datatrove,
            _ => return None,
        };
        Some((kind, kind.beside(ids))).filter(|(_, index)| index.is_file())
    }

    /// Where an index of this kind is kept for the file `ids`.
    pub fn beside(self, ids: &Path) -> PathBuf {
        match self {
            Self::Megatron => Codec::strip_extension(ids).with_extension("idx"),
            Self::Datatrove => with_suffix(ids, ".index"),
        }
    }
}

/// `path` without any extension of a compression, and with `suffix` after its name.
pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut path = Codec::strip_extension(path);
    path.as_mut_os_string().push(suffix);
    path
}

/// The files that describe a file of token ids: its index, and datatrove's loss mask and totals.
pub fn sidecars_of(ids: &Path) -> Vec<PathBuf> {
    match TokenIndex::of(ids) {
        None => Vec::new(),
        Some((TokenIndex::Megatron, index)) => vec![index],
        Some((TokenIndex::Datatrove, index)) => {
            vec![index, with_suffix(ids, ".loss"), with_suffix(ids, ".metadata")]
        }
    }
}
