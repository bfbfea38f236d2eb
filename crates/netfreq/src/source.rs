//! The text that a job works on.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::netfreq::NetFreq;

/// The corpus of a [`Job`](crate::Job), and perhaps a reference to compare it with.
#[derive(Clone, Debug)]
#[must_use]
pub struct Source {
    pub(crate) corpus: Origin,
    pub(crate) reference: Option<Origin>,
    pub(crate) reference_field: Option<String>,
}

#[derive(Clone, Debug)]
pub(crate) enum Origin {
    Paths(Vec<PathBuf>),
    Corpus(Arc<NetFreq>),
}

impl Source {
    /// Files, directories, archives and `-` for standard input, or one index.
    pub fn paths<P: AsRef<Path>>(paths: impl IntoIterator<Item = P>) -> Self {
        Self { corpus: Origin::Paths(owned(paths)), reference: None, reference_field: None }
    }

    /// A corpus that is in memory already. It stays there, so the job cannot move to disk.
    pub fn corpus(corpus: Arc<NetFreq>) -> Self {
        Self { corpus: Origin::Corpus(corpus), reference: None, reference_field: None }
    }

    /// Counts text as a duplicate if it occurs in the corpus of `reference`. Files are read with
    /// the same options as the corpus.
    pub fn against(self, reference: Self) -> Self {
        Self { reference: Some(reference.corpus), ..self }
    }

    /// Reads this field from the files of the reference. An empty name stands for plain text.
    pub fn against_field(self, field: impl Into<String>) -> Self {
        Self { reference_field: Some(field.into()), ..self }
    }
}

impl Origin {
    /// The paths that it is or was read from.
    pub(crate) fn paths(&self) -> &[PathBuf] {
        match self {
            Self::Paths(paths) => paths,
            Self::Corpus(corpus) => &corpus.paths,
        }
    }
}

pub(crate) fn owned<P: AsRef<Path>>(paths: impl IntoIterator<Item = P>) -> Vec<PathBuf> {
    paths.into_iter().map(|path| path.as_ref().to_owned()).collect()
}
