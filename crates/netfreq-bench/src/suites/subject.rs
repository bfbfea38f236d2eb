//! A file and its reading options: what a suite runs commands on.

use std::ffi::OsString;
use std::fs::File;
use std::io::Read;
use std::path::PathBuf;

use anyhow::{Result, ensure};

use crate::data::{Input, Kind, corpus};
use crate::files::files_under;

#[derive(Clone, Debug)]
pub struct Subject {
    /// The name of its data set.
    pub name: String,
    pub label: String,
    pub path: PathBuf,
    pub kind: Kind,
    pub options: Vec<OsString>,
}

impl Subject {
    pub fn of(input: &Input) -> Result<Self> {
        let mut files = files_under(&input.path)?;
        let is_plain = files.len() == 1 && input.format != Some("trec");
        ensure!(is_plain, "a suite needs one plain file, which {} is not", input.path.display());
        let kind = input.kind.unwrap_or(Kind::Text);
        let options: &[&str] = match kind {
            Kind::Text | Kind::Dna => &[],
            Kind::Lines => &["--docs", "line"],
            Kind::Bytes => &["--unit", "byte", "--compression", "none"],
        };
        Ok(Self {
            name: input.provenance.name.clone(),
            label: input.provenance.label(),
            path: files.remove(0),
            kind,
            options: options.iter().map(OsString::from).collect(),
        })
    }

    /// A text that a suite has made itself.
    pub fn text_at(label: &str, path: PathBuf) -> Self {
        let (name, label) = (label.to_owned(), label.to_owned());
        Self { name, label, path, kind: Kind::Text, options: Vec::new() }
    }

    /// The same file, read with `flag` set to `value`.
    pub fn with(&self, flag: &str, value: &str) -> Self {
        let mut subject = Self { label: format!("{} {flag} {value}", self.label), ..self.clone() };
        if let Some(at) = subject.options.iter().position(|option| option == flag) {
            subject.options.drain(at..at + 2);
        }
        subject.options.extend([flag.into(), value.into()]);
        subject
    }

    /// An index of this subject, which holds the reading options itself.
    pub fn indexed_at(&self, path: PathBuf) -> Self {
        Self { path, options: Vec::new(), ..self.clone() }
    }

    pub fn file_size(&self) -> Result<usize> {
        Ok(self.path.metadata()?.len().try_into()?)
    }

    /// The bytes of the symbols, the vocabulary and the document table.
    pub fn encoded_size(&self) -> Result<f64> {
        Ok(corpus::read(&self.path, corpus::options(self.kind))?.size_in_bytes() as f64)
    }

    /// Copies the first `len` bytes to `path`, less a character that they would cut in two.
    pub fn prefix_at(&self, len: usize, path: PathBuf) -> Result<Self> {
        let mut bytes = Vec::new();
        File::open(&self.path)?.take(len as u64).read_to_end(&mut bytes)?;
        if self.kind != Kind::Bytes {
            let cut_off = bytes.utf8_chunks().last().map_or(0, |chunk| chunk.invalid().len());
            bytes.truncate(bytes.len() - cut_off);
        }
        std::fs::write(&path, bytes)?;
        Ok(Self { path, ..self.clone() })
    }
}
