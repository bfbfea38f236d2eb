//! Reads any number of inputs into one corpus.

use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use netfreq_core::{Corpus, DocumentName, Monitor, Phase, Unit, Unmonitored};

use super::formats::{Lines, TokenDocuments};
use super::sink::Sink;
use super::source::BUFFER_LEN;
use super::stream::{self, Found};
use super::walk::{self, STDIN};
use super::{Docs, InputFormat, Notice, ReadOptions, SequenceAlphabet};
use crate::{Error, available_memory};

/// Reads any number of inputs into one corpus.
///
/// The `read_` methods take stored data, which they decompress, decode and parse. The `add_`
/// methods take documents that are already in memory, and change nothing in them that the options
/// do not ask for. A failed call may have added part of its input.
pub struct CorpusReader<'a> {
    options: ReadOptions,
    monitor: &'a dyn Monitor,
    sink: Sink,
    buffer: Vec<u8>,
    /// What all inputs so far have in common. `None` before the first.
    format: Option<Option<InputFormat>>,
    alphabet: Option<Option<SequenceAlphabet>>,
    /// Stored bytes that have been read, and that are to be read in all.
    done: u64,
    total: Option<u64>,
}

impl<'a> CorpusReader<'a> {
    /// Starts an empty corpus, which may take three quarters of the [`available_memory`].
    ///
    /// # Errors
    /// [`Error::Options`] if options contradict each other.
    pub fn new(options: ReadOptions) -> Result<Self, Error> {
        options.validate()?;
        let mut sink = Sink::new(options.chosen_unit(), options.cleanup)?;
        sink.set_memory_limit(available_memory().map_or(usize::MAX, |bytes| bytes / 4 * 3));
        let (monitor, buffer) = (&Unmonitored, Vec::new());
        Ok(Self {
            options,
            monitor,
            sink,
            buffer,
            format: None,
            alphabet: None,
            done: 0,
            total: None,
        })
    }

    /// Refuses input that takes more than `bytes` of memory to read.
    #[must_use]
    pub fn memory_limit(mut self, bytes: usize) -> Self {
        self.sink.set_memory_limit(bytes);
        self
    }

    /// Leaves `bytes` of the memory limit to the caller.
    #[must_use]
    pub fn reserved(mut self, bytes: usize) -> Self {
        self.sink.set_reserved(bytes);
        self
    }

    /// Reports the bytes read to `monitor`, and stops when it says so.
    #[must_use]
    pub fn monitor(self, monitor: &'a dyn Monitor) -> Self {
        Self { monitor, ..self }
    }

    /// Reads files, directories (recursively, in sorted order, without hidden files) and `-` for
    /// standard input. A missing path is reported before anything is read.
    ///
    /// # Errors
    /// If a file cannot be read, is malformed, or does not fit in memory.
    pub fn read_paths<P: AsRef<Path>>(
        &mut self,
        paths: impl IntoIterator<Item = P>,
    ) -> Result<(), Error> {
        let mut files = Vec::new();
        for path in paths {
            walk::list(path.as_ref(), &mut files, &mut self.sink.notices)?;
        }
        let total: Option<u64> = files.iter().map(|&(_, size)| size).sum();
        self.monitor.begin(Phase::Reading, total);
        self.total = total.map(|total| self.done + total);
        let result = files.iter().try_for_each(|(path, _)| self.read_file(path));
        self.total = None;
        result
    }

    /// The files that [`read_paths`](Self::read_paths) reads for `path`, in order.
    ///
    /// # Errors
    /// [`Error::Io`] if the path is missing or a directory cannot be listed.
    pub fn files_of(path: impl AsRef<Path>) -> Result<Vec<PathBuf>, Error> {
        let mut files = Vec::new();
        walk::list(path.as_ref(), &mut files, &mut Default::default())?;
        Ok(files.into_iter().map(|(path, _)| path).collect())
    }

    fn read_file(&mut self, path: &Path) -> Result<(), Error> {
        if path == Path::new(STDIN) {
            return self.read_dyn(STDIN, &mut io::stdin().lock());
        }
        let name = path.to_string_lossy();
        self.read_dyn(&name, &mut File::open(path).map_err(|cause| Error::io(&name, cause))?)
    }

    /// Reads a stream as if it were a file called `name`.
    ///
    /// # Errors
    /// As [`read_paths`](Self::read_paths).
    pub fn read_stream(&mut self, name: &str, mut stream: impl Read) -> Result<(), Error> {
        self.read_dyn(name, &mut stream)
    }

    fn read_dyn(&mut self, name: &str, stream: &mut dyn Read) -> Result<(), Error> {
        self.buffer.resize(BUFFER_LEN, 0);
        let Self { options, monitor, buffer, sink, done, .. } = self;
        let mut counted = Counted { stream, monitor: *monitor, done };
        let found = stream::read(name, &mut counted, options, *monitor, buffer, sink);
        self.conclude(name, found)
    }

    /// Adds a string as one document, or with [`Docs::Line`] as one for each line. In a corpus of
    /// token ids it holds decimals.
    ///
    /// # Errors
    /// If it does not fit in memory, or holds something that is no token id of the unit.
    pub fn add_str(&mut self, name: &str, text: &str) -> Result<(), Error> {
        if self.options.chosen_unit() == Unit::Byte {
            return self.add_bytes(name, text.as_bytes());
        }
        self.add(name, |sink, by_line| {
            if !by_line {
                sink.begin(DocumentName::new(name))?;
                return sink.push(text);
            }
            text.lines().zip(1..).try_for_each(|(text, line)| {
                sink.begin(DocumentName::at_line(name, line))?;
                sink.push(text)
            })
        })
    }

    /// Like [`add_str`](Self::add_str). Unless the unit is the byte, `bytes` must be UTF-8.
    ///
    /// # Errors
    /// As `add_str`, or [`Error::Malformed`] if it is not.
    pub fn add_bytes(&mut self, name: &str, bytes: &[u8]) -> Result<(), Error> {
        if self.options.chosen_unit() != Unit::Byte {
            let text = str::from_utf8(bytes).map_err(|error| {
                Error::malformed(name, None, format!("{error}; decode it, or use the unit `byte`"))
            })?;
            return self.add_str(name, text);
        }
        self.add(name, |sink, by_line| {
            if !by_line {
                sink.begin(DocumentName::new(name))?;
                return sink.builder.push_bytes(bytes);
            }
            Lines::new(name).push(bytes, sink, |sink, line| sink.builder.push_bytes(&bytes[line]))
        })
    }

    /// Adds token ids as one document, or as several if there is a separator.
    ///
    /// # Errors
    /// If the unit is not `u16` or `u32`, an id is too large for it, or memory runs out.
    pub fn add_tokens(
        &mut self,
        name: &str,
        ids: impl IntoIterator<Item = u32>,
    ) -> Result<(), Error> {
        if !self.options.chosen_unit().is_token() {
            return Err(Error::Options("token ids need the unit u16 or u32".to_owned()));
        }
        let separator = self.options.separator;
        self.add(name, |sink, _| TokenDocuments::new(name, separator, sink)?.push(ids, sink))
    }

    fn add(
        &mut self,
        name: &str,
        add: impl FnOnce(&mut Sink, bool) -> Result<(), netfreq_core::Error>,
    ) -> Result<(), Error> {
        self.monitor.check_cancelled()?;
        let added = add(&mut self.sink, self.options.docs == Some(Docs::Line));
        let added = added.and_then(|()| self.sink.end());
        self.conclude(name, added.map(|()| (InputFormat::Text, None)).map_err(Error::from))
    }

    /// Notes what an input was, or says more about why it did not fit.
    fn conclude(&mut self, name: &str, found: Result<Found, Error>) -> Result<(), Error> {
        let (format, alphabet) = found.map_err(|error| match error {
            Error::Corpus(netfreq_core::Error::MemoryLimit { needed, .. }) => {
                let scaled = |total| (needed as f64 * total as f64 / self.done as f64) as usize;
                let overhead = self.sink.overhead();
                // A decompressor reads ahead, which would distort an estimate from a small part.
                let is_telling = |&total: &u64| total > self.done && self.done >= 1 << 20;
                let expected = self.total.filter(is_telling).map(scaled);
                Error::TooLarge {
                    name: name.to_owned(),
                    needed: needed.saturating_add(overhead),
                    expected: expected.map(|bytes| bytes.saturating_add(overhead)),
                    limit: self.sink.memory_limit(),
                }
            }
            other => other,
        })?;
        self.format = Some(match (self.format, format) {
            (None, _) => Some(format),
            // Queries must be upper-cased for a mix of these two as well.
            (Some(Some(InputFormat::Fasta | InputFormat::Fastq)), _) if alphabet.is_some() => {
                self.format.flatten()
            }
            (Some(common), _) => common.filter(|&common| common == format),
        });
        self.alphabet = Some(alphabet.filter(|_| self.alphabet.is_none_or(|old| old == alphabet)));
        Ok(())
    }

    /// Finishes the corpus, on the threads of the current `rayon` pool.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn finish(self) -> Result<Input, Error> {
        let Self { mut options, sink, format, alphabet, .. } = self;
        options.unit = Some(options.chosen_unit());
        options.format = format.flatten().filter(|_| !options.chosen_unit().is_token());
        options.alphabet = options.alphabet.or(alphabet.flatten());
        options.drop_defaults();
        let (corpus, notices) = sink.finish()?;
        Ok(Input { corpus, options, notices: notices.0 })
    }
}

impl fmt::Debug for CorpusReader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CorpusReader").field("options", &self.options).finish_non_exhaustive()
    }
}

/// A corpus, and how it was read.
#[derive(Clone, Debug)]
pub struct Input {
    corpus: Corpus,
    options: ReadOptions,
    notices: Vec<Notice>,
}

impl Input {
    /// The corpus.
    pub fn corpus(&self) -> &Corpus {
        &self.corpus
    }

    /// The corpus alone.
    pub fn into_corpus(self) -> Corpus {
        self.corpus
    }

    /// The options that were set, and the format and alphabet if all inputs had the same.
    pub fn options(&self) -> &ReadOptions {
        &self.options
    }

    /// What was detected, replaced or skipped.
    pub fn notices(&self) -> &[Notice] {
        &self.notices
    }
}

/// Counts the stored bytes, as only their total is known beforehand.
struct Counted<'a> {
    stream: &'a mut dyn Read,
    monitor: &'a dyn Monitor,
    done: &'a mut u64,
}

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = self.stream.read(buffer)?;
        *self.done += read as u64;
        self.monitor.advance(read as u64);
        Ok(read)
    }
}
