//! File name conventions: `-` for standard input, compression extensions, and Megatron indexes.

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
}

impl Codec {
    /// The compression that the extension of `name` stands for.
    pub fn of_name(name: &str) -> Option<Self> {
        match &*name.rsplit_once('.')?.1.to_ascii_lowercase() {
            "gz" | "bgz" | "tgz" => Some(Self::Gzip),
            "zst" | "zstd" => Some(Self::Zstd),
            "xz" => Some(Self::Xz),
            "bz2" => Some(Self::Bzip2),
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
        }
    }
}

/// Where Megatron would keep the index of a file of token ids.
pub fn index_beside(ids: &Path) -> PathBuf {
    Codec::strip_extension(ids).with_extension("idx")
}

/// The Megatron index of a `.bin` file of token ids, if one exists.
pub fn index_of(ids: &Path) -> Option<PathBuf> {
    let is_bin = Codec::strip_extension(ids).extension() == Some("bin".as_ref());
    is_bin.then(|| index_beside(ids)).filter(|index| index.is_file())
}
