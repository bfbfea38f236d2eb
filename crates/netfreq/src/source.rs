//! The text that a job works on.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::netfreq::NetFreq;
use crate::stored::is_index;

/// The corpus of a [`Job`](crate::Job), and any references to compare it with.
#[derive(Clone, Debug)]
#[must_use]
pub struct Source {
    pub(crate) corpus: Origin,
    pub(crate) references: Vec<Origin>,
    pub(crate) reference_fields: Vec<String>,
    pub(crate) reference_id_field: Option<String>,
}

#[derive(Clone, Debug)]
pub(crate) enum Origin {
    Paths(Vec<PathBuf>),
    Corpus(Arc<NetFreq>),
    Documents(Arc<[String]>),
}

impl Source {
    /// Files, directories, archives and `-` for standard input, or one index.
    pub fn paths<P: AsRef<Path>>(paths: impl IntoIterator<Item = P>) -> Self {
        Self::of(Origin::Paths(owned(paths)))
    }

    /// A corpus that is in memory already. It stays there, so the job cannot move to disk.
    pub fn corpus(corpus: Arc<NetFreq>) -> Self {
        Self::of(Origin::Corpus(corpus))
    }

    /// Strings, each of which is a document. Like a corpus, they stay in memory.
    pub fn documents<D: Into<String>>(documents: impl IntoIterator<Item = D>) -> Self {
        Self::of(Origin::Documents(documents.into_iter().map(Into::into).collect()))
    }

    fn of(corpus: Origin) -> Self {
        Self {
            corpus,
            references: Vec::new(),
            reference_fields: Vec::new(),
            reference_id_field: None,
        }
    }

    /// Counts text as a duplicate if it occurs in the corpus of `reference`, or in that of an earlier
    /// call. Files are read with the same options as the corpus, and any of them may be an index.
    pub fn against(mut self, reference: Self) -> Self {
        match reference.corpus {
            Origin::Paths(paths) => {
                self.references.extend(separate_indexes(paths).into_iter().map(Origin::Paths))
            }
            corpus => self.references.push(corpus),
        }
        self
    }

    /// Reads this field from the files of the reference. An empty name stands for plain text.
    pub fn against_field(self, field: impl Into<String>) -> Self {
        self.against_fields([field])
    }

    /// Like [`against_field`](Self::against_field), with a document for each of these fields.
    pub fn against_fields<S: Into<String>>(self, fields: impl IntoIterator<Item = S>) -> Self {
        Self { reference_fields: fields.into_iter().map(Into::into).collect(), ..self }
    }

    /// Names the documents in the files of the reference by this field of their records.
    pub fn against_id_field(self, field: impl Into<String>) -> Self {
        Self { reference_id_field: Some(field.into()), ..self }
    }
}

impl Origin {
    /// The paths that it is or was read from.
    pub(crate) fn paths(&self) -> &[PathBuf] {
        match self {
            Self::Paths(paths) => paths,
            Self::Corpus(corpus) => &corpus.paths,
            Self::Documents(_) => &[],
        }
    }
}

/// Each index among `paths` alone, and then all other paths together.
fn separate_indexes(paths: Vec<PathBuf>) -> Vec<Vec<PathBuf>> {
    let (indexes, files): (Vec<_>, Vec<_>) = paths.into_iter().partition(|path| is_index(path));
    let has_files = !files.is_empty() || indexes.is_empty();
    indexes.into_iter().map(|index| vec![index]).chain(has_files.then_some(files)).collect()
}

pub(crate) fn owned<P: AsRef<Path>>(paths: impl IntoIterator<Item = P>) -> Vec<PathBuf> {
    paths.into_iter().map(|path| path.as_ref().to_owned()).collect()
}
