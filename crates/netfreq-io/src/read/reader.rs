//! Reads any number of inputs into one corpus.

use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;

use netfreq_core::{Corpus, CorpusBuilder, DocumentName, Monitor, Phase, Unit, Unmonitored};
use rayon::ThreadPool;

use super::arrivals::{Immediate, Listener};
use super::budget::Budget;
use super::common::Common;
use super::context::Setting;
use super::dedup::{Ledger, Originals};
use super::fault::{Fault, WHOLE_INPUT};
use super::feed::Syntax;
use super::formats::ids::{BLOCK, IdDocuments};
use super::formats::text::PlainText;
use super::inputs::{Found, Inputs, token_files, walk};
use super::notice::{Notice, Notices};
use super::options::{InputFormat, ReadOptions};
use super::overflow::Overflow;
use super::phrases::{PhraseChoices, survey};
use super::pipeline::{Inlet, Pipeline};
use super::progress::Progress;
use super::records::{Origin, Records};
use super::repeated_ids::note_repeated_ids;
use super::sink::Sink;
use super::strands::with_both_strands;
use super::threads::Threads;
use crate::error::Error;
use crate::memory::available_memory;

/// Reads any number of inputs into one corpus.
///
/// The `read_` methods take stored data, which they decompress, decode and parse, on the threads of
/// a `rayon` pool. The `add_` methods take documents that are already in memory, and change nothing
/// in them that the options do not ask for. A failed call may have added part of its input.
pub struct CorpusReader<'a> {
    options: ReadOptions,
    monitor: &'a dyn Monitor,
    threads: Threads,
    memory_limit: usize,
    reserved: usize,
    piece_len: Option<usize>,
    temp_dir: PathBuf,
    share: Option<(usize, usize)>,
    builder: CorpusBuilder,
    notices: Notices,
    common: Common,
    /// How many documents have come from memory.
    added: u64,
}

impl<'a> CorpusReader<'a> {
    /// Starts an empty corpus, which may take three quarters of the [`available_memory`].
    ///
    /// # Errors
    /// [`Error::Options`] if options contradict each other.
    pub fn new(options: ReadOptions) -> Result<Self, Error> {
        options.validate()?;
        Ok(Self {
            builder: CorpusBuilder::new(options.chosen_unit())?,
            options,
            monitor: &Unmonitored,
            threads: Threads::default(),
            memory_limit: available_memory().map_or(usize::MAX, |bytes| bytes / 4 * 3),
            reserved: 0,
            piece_len: None,
            temp_dir: std::env::temp_dir(),
            share: None,
            notices: Notices::default(),
            common: Common::default(),
            added: 0,
        })
    }

    /// Refuses input that takes more than `bytes` of memory to read.
    #[must_use]
    pub fn memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: bytes, ..self }
    }

    /// Leaves `bytes` of the memory limit to the caller.
    #[must_use]
    pub fn reserved(self, bytes: usize) -> Self {
        Self { reserved: bytes, ..self }
    }

    /// Reports the bytes read to `monitor`, and stops when it says so.
    #[must_use]
    pub fn monitor(self, monitor: &'a dyn Monitor) -> Self {
        Self { monitor, ..self }
    }

    /// Works on `pool`, and not on the current one. The calling thread counts as one of its own.
    #[must_use]
    #[doc(hidden)]
    pub fn pool(self, pool: Arc<ThreadPool>) -> Self {
        Self { threads: Threads(Some(pool)), ..self }
    }

    /// Where a stream is copied to if it must be read twice. The default is the system's folder.
    #[must_use]
    pub fn temp_dir(self, folder: impl Into<PathBuf>) -> Self {
        Self { temp_dir: folder.into(), ..self }
    }

    /// Of the files that paths stand for, reads only share `index` of `count` consecutive ones,
    /// which have about the same size.
    #[must_use]
    #[doc(hidden)]
    pub fn share(self, index: usize, count: usize) -> Self {
        Self { share: Some((index, count)), ..self }
    }

    /// Has tests and fuzzers cut input into pieces of about `bytes`.
    #[doc(hidden)]
    #[must_use]
    pub fn piece_len(self, bytes: usize) -> Self {
        Self { piece_len: Some(bytes.max(1)), ..self }
    }

    /// Reads files, directories (recursively, in sorted order, without hidden files), archives and
    /// `-` for standard input. A missing path is reported before anything is read.
    ///
    /// # Errors
    /// If a file cannot be read, is malformed, or does not fit in memory.
    pub fn read_paths<P: AsRef<Path>>(
        &mut self,
        paths: impl IntoIterator<Item = P>,
    ) -> Result<(), Error> {
        let (files, total) = self.list(paths)?;
        self.read(total, |inputs| inputs.read_files(files))
    }

    /// Like [`read_paths`](Self::read_paths) as a reader's only call, and remembers where each
    /// document is stored. Standard input and pipes are copied to temporary files.
    ///
    /// # Errors
    /// As `read_paths`. [`Error::Options`] if something has been read already.
    #[doc(hidden)]
    pub fn read_originals<P: AsRef<Path>>(
        &mut self,
        paths: impl IntoIterator<Item = P>,
    ) -> Result<Originals, Error> {
        self.read_originals_with(paths, None)
    }

    /// As [`read_paths`](Self::read_paths), as all that it reads. If `overflow` takes anything, it
    /// gets everything, and the corpus of [`finish`](Self::finish) is empty.
    ///
    /// # Errors
    /// As [`read_paths`](Self::read_paths), or what `overflow` returns.
    #[doc(hidden)]
    pub fn read_paths_with<P: AsRef<Path>>(
        &mut self,
        paths: impl IntoIterator<Item = P>,
        overflow: &mut dyn Overflow,
    ) -> Result<(), Error> {
        self.require_unused()?;
        let (files, total) = self.list(paths)?;
        self.read_into_ledger(Some(overflow), total, |inputs, _| inputs.read_files(files)).map(drop)
    }

    /// The same for [`read_originals`](Self::read_originals).
    ///
    /// # Errors
    /// As that, or what `overflow` returns.
    #[doc(hidden)]
    pub fn read_originals_with<P: AsRef<Path>>(
        &mut self,
        paths: impl IntoIterator<Item = P>,
        overflow: Option<&mut dyn Overflow>,
    ) -> Result<Originals, Error> {
        self.require_unused()?;
        self.options.check_for_cutting()?;
        let paths = Vec::from_iter(paths.into_iter().map(|path| path.as_ref().to_owned()));
        let (mut listed, total) = self.list(&paths)?;
        let (options, monitor) = (self.options.clone(), self.monitor);
        listed
            .iter_mut()
            .try_for_each(|file| file.copy_stream(&self.temp_dir, &options, monitor))?;
        let mut originals =
            Originals::new(paths, options, self.threads.clone(), self.share.is_some());
        let offsets = self.read_into_ledger(overflow, total, |inputs, documents| {
            originals.read(listed, inputs, documents)
        })?;
        self.reserved = self.reserved.saturating_add(size_of_val(&offsets[..]));
        Ok(originals.with_offsets(offsets))
    }

    /// Like [`read_paths`](Self::read_paths) as a reader's only call, after a look at the files
    /// from which `choices` complete the options. Standard input and pipes are copied to temporary
    /// files.
    ///
    /// # Errors
    /// As [`read_originals`](Self::read_originals).
    pub fn read_for_phrases<P: AsRef<Path>>(
        &mut self,
        paths: impl IntoIterator<Item = P>,
        choices: PhraseChoices,
    ) -> Result<(), Error> {
        self.require_unused()?;
        let (mut files, total) = self.list(paths)?;
        let Self { options, monitor, threads, .. } = &*self;
        files
            .iter_mut()
            .try_for_each(|file| file.copy_stream(&self.temp_dir, options, *monitor))?;
        let sample =
            survey(&files, Setting { options, monitor: *monitor, budget: &self.budget(), threads });
        self.options = choices.complete(options.clone(), &sample)?;
        self.options.validate()?;
        self.builder = CorpusBuilder::new(self.options.chosen_unit())?;
        self.read(total, |inputs| inputs.read_files(files))
    }

    /// Like [`read_paths`](Self::read_paths), but hands each symbol to `listener` on the calling
    /// thread, and keeps none. A pipe is read as its bytes arrive, and its format is detected from
    /// those of the first quarter of a second. Of an input that is left out, what came before the
    /// fault has been handed on.
    ///
    /// # Errors
    /// As `read_paths`, or what `listener` returns.
    #[doc(hidden)]
    pub fn follow_paths<P: AsRef<Path>>(
        &mut self,
        paths: impl IntoIterator<Item = P>,
        listener: &mut Listener<'_>,
    ) -> Result<(), Error> {
        let (files, _) = self.list(paths)?;
        let (budget, progress) = (&self.budget(), &Progress::new(self.monitor));
        let Self { options, threads, notices, common, .. } = self;
        let (setting, of_listing) =
            (Setting { options, monitor: self.monitor, budget, threads }, std::mem::take(notices));
        let piece_len = self.piece_len.unwrap_or(1 << 16);
        let inlet = &mut Immediate { setting, piece_len, notices, listener };
        inlet.add_notices(of_listing)?;
        Inputs::run(setting, inlet, progress, &mut |found| common.add(found), |inputs| {
            inputs.read_files(files)
        })
    }

    /// Returns where each document is stored. `read` also gets the count of the documents so far.
    fn read_into_ledger(
        &mut self,
        overflow: Option<&mut dyn Overflow>,
        total: Option<u64>,
        read: impl FnOnce(&mut Inputs<'_>, &AtomicUsize) -> Result<(), Error>,
    ) -> Result<Vec<u64>, Error> {
        let (documents, unit) = (AtomicUsize::new(0), self.builder.unit());
        let builder = std::mem::replace(&mut self.builder, CorpusBuilder::new(unit)?);
        let mut ledger = Ledger::new(builder, &documents, overflow);
        let read = self.read_into(Some(&mut ledger), total, |inputs| read(inputs, &documents));
        let offsets;
        (self.builder, offsets) = ledger.finish(read)?;
        Ok(offsets)
    }

    fn require_unused(&self) -> Result<(), Error> {
        let refusal = || Error::Options("this must be all that a reader reads".to_owned());
        self.common.is_empty().then_some(()).ok_or_else(refusal)
    }

    /// The files to read, and the bytes that they are stored in if that is known.
    fn list<P: AsRef<Path>>(
        &mut self,
        paths: impl IntoIterator<Item = P>,
    ) -> Result<(Vec<walk::Listed>, Option<u64>), Error> {
        let mut files = Vec::new();
        for path in paths {
            walk::list(path.as_ref(), &self.options.glob, &mut files, &mut self.notices)?;
        }
        if let Some(share) = self.share {
            if self.options.has_binary_ids() {
                token_files::drop_indexes_of_listed(&mut files);
            }
            walk::keep_share(&mut files, share);
        }
        let total = files.iter().map(|file| *file.size.as_ref().unwrap_or(&Some(0))).sum();
        self.monitor.begin(Phase::Reading, total);
        Ok((files, total))
    }

    /// The files that [`read_paths`](Self::read_paths) looks at for `path`, in order.
    ///
    /// # Errors
    /// [`Error::Io`] if the path is missing or a directory cannot be listed.
    pub fn files_of(path: impl AsRef<Path>) -> Result<Vec<PathBuf>, Error> {
        let mut files = Vec::new();
        walk::list(path.as_ref(), &[], &mut files, &mut Notices::default())?;
        let checked = |walk::Listed { path, size, .. }| match size {
            Ok(_) => Ok(path),
            Err(cause) => Err(Error::io(path.display(), cause)),
        };
        files.into_iter().map(checked).collect()
    }

    /// The same under the patterns of `options`, but what cannot be listed is no error.
    #[doc(hidden)]
    pub fn selected_files(path: impl AsRef<Path>, options: &ReadOptions) -> Vec<PathBuf> {
        walk::selected_files(path.as_ref(), options)
    }

    /// Whether those would include a new `file`, such as an
    /// [`OutputFile::destination`](crate::OutputFile::destination).
    #[doc(hidden)]
    pub fn would_select(path: impl AsRef<Path>, options: &ReadOptions, file: &Path) -> bool {
        walk::would_list(path.as_ref(), options, file)
    }

    /// Reads a stream as if it were a file called `name`.
    ///
    /// # Errors
    /// As [`read_paths`](Self::read_paths).
    pub fn read_stream(&mut self, name: &str, mut stream: impl Read) -> Result<(), Error> {
        self.read(None, |inputs| inputs.read_stream(name, &mut stream))
    }

    /// Has `read` read inputs that are stored in `total` bytes, if that is known.
    fn read(
        &mut self,
        total: Option<u64>,
        read: impl FnOnce(&mut Inputs<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.read_into(None::<&mut CorpusBuilder>, total, read)
    }

    /// The same into another `sink` than the corpus, if there is one.
    fn read_into(
        &mut self,
        sink: Option<&mut impl Sink>,
        total: Option<u64>,
        read: impl FnOnce(&mut Inputs<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (budget, progress) = (&self.budget(), &Progress::new(self.monitor));
        let Self { options, threads, builder, notices, common, share, .. } = self;
        let read = |inputs: &mut Inputs<'_>| {
            share.inspect(|_| inputs.allow_none());
            read(inputs)
        };
        let setting = Setting { options, monitor: self.monitor, budget, threads };
        let on_found = &mut |found| common.add(found);
        let feed = |inlet: &mut dyn Inlet| Inputs::run(setting, inlet, progress, on_found, read);
        let mut outcome = match sink {
            Some(sink) => Pipeline::run(sink, notices, setting, self.piece_len, feed),
            None => Pipeline::run(builder, notices, setting, self.piece_len, feed),
        };
        if let Err(Error::TooLarge { part: WHOLE_INPUT, needed, expected, .. }) = &mut outcome {
            let (done, size) = (progress.done(), needed.saturating_sub(self.reserved));
            // A decompressor reads ahead, which would distort an estimate from a small part.
            let is_telling = |&total: &u64| total > done && done >= 1 << 20;
            let scaled = |total| (size as f64 * total as f64 / done as f64) as usize;
            *expected =
                total.filter(is_telling).map(|total| scaled(total).saturating_add(self.reserved));
        }
        outcome
    }

    fn budget(&self) -> Budget {
        Budget::new(self.memory_limit, self.reserved)
    }

    /// Adds a string as one document, or with [`Docs::Line`](crate::Docs::Line) as one for each
    /// line. In a corpus of token ids it holds decimals.
    ///
    /// # Errors
    /// If it does not fit in memory, or holds something that is no token id of the unit.
    pub fn add_str(&mut self, name: &str, text: &str) -> Result<(), Error> {
        if self.options.chosen_unit() == Unit::Byte {
            return self.add_bytes(name, text.as_bytes());
        }
        self.add(name, |records| {
            if !records.options.is_by_line() {
                records.begin(DocumentName::new(name), 0)?;
                return records.push_str(text);
            }
            text.lines().zip(1..).try_for_each(|(text, line)| {
                records.begin_numbered(line, 0)?;
                records.push_str(text)
            })
        })
    }

    /// Like [`add_str`](Self::add_str). Unless the unit is the byte, `bytes` must be UTF-8.
    ///
    /// # Errors
    /// As `add_str`, or [`Error::Malformed`] if it is not and errors are not skipped.
    pub fn add_bytes(&mut self, name: &str, bytes: &[u8]) -> Result<(), Error> {
        if self.options.chosen_unit() == Unit::Byte {
            return self
                .add(name, |records| PlainText::new(records.options).parse(bytes, true, records));
        }
        match str::from_utf8(bytes) {
            Ok(text) => self.add_str(name, text),
            Err(_) if self.options.skips_errors() => self.add_invalid(name, bytes),
            Err(error) => {
                let skip = self.options.spelling.of("on-error", Some("skip"));
                let problem = format!("{error}; decode it, use the unit `byte`, or pass {skip}");
                Err(Error::malformed(name, None, problem))
            }
        }
    }

    fn add_invalid(&mut self, name: &str, bytes: &[u8]) -> Result<(), Error> {
        let place = format!("document {}", self.added);
        self.add(if name.is_empty() { &place } else { name }, |records| {
            let is_by_line = records.options.is_by_line();
            for (part, number) in
                bytes.split_inclusive(|&byte| is_by_line && byte == b'\n').zip(1..)
            {
                let line = part.strip_suffix(b"\r\n").or(part.strip_suffix(b"\n")).unwrap_or(part);
                records
                    .begin(DocumentName::at_line(name, if is_by_line { number } else { 0 }), 0)?;
                records.push_with_gaps(if is_by_line { line } else { part }, |records| {
                    records.notice("what is not valid Unicode was read as a gap");
                })?;
            }
            Ok(())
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
        let (unit, mut ids) = (self.options.chosen_unit(), ids.into_iter().map(u64::from).fuse());
        if !unit.is_token() {
            return Err(Error::Options("token ids need the unit u16 or u32".to_owned()));
        }
        self.add(name, |records| {
            let (mut documents, mut block) = (IdDocuments::default(), Vec::new());
            documents.begin(DocumentName::new(name), 0, records)?;
            loop {
                block.clear();
                block.extend(ids.by_ref().take(BLOCK));
                if let Some(id) =
                    block.iter().find(|&&id| unit == Unit::U16 && id > u16::MAX.into())
                {
                    return Err(netfreq_core::Error::InvalidSymbol(id.to_string(), unit).into());
                }
                documents.push(&block, (0, 0), records)?;
                if block.len() < BLOCK {
                    return Ok(());
                }
            }
        })
    }

    /// Adds an empty document for a value that is null or missing, with a notice about `place`.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn add_missing(&mut self, name: &str, place: &str) -> Result<(), Error> {
        self.add(place, |records| {
            records.notice_missing();
            records.begin(DocumentName::new(name), 0)
        })
    }

    fn add(
        &mut self,
        input: &str,
        add: impl FnOnce(&mut Records<'_>) -> Result<(), Fault>,
    ) -> Result<(), Error> {
        self.monitor.check_cancelled()?;
        self.common.add(Found::of(InputFormat::Text));
        self.added += 1;
        self.builder.set_memory_limit(self.memory_limit.saturating_sub(self.reserved));
        let budget = self.budget();
        let origin = Origin { input, budget: Some(&budget), ..Origin::default() };
        add(&mut Records::new(&self.options, origin, &mut self.builder, &mut self.notices))
            .map_err(|fault| budget.explain(fault).into_error(input, &self.options))
    }

    /// Finishes another corpus in place of its own, whose symbols have had their clean-up.
    ///
    /// # Errors
    /// As [`finish`](Self::finish).
    #[doc(hidden)]
    pub fn finish_instead(self, builder: CorpusBuilder) -> Result<Input, Error> {
        Self { builder, ..self }.finish()
    }

    /// Finishes the corpus.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn finish(self) -> Result<Input, Error> {
        let Self { options, threads, mut builder, mut notices, common, .. } = self;
        let room = self.memory_limit.saturating_sub(self.reserved);
        if options.unique_docs {
            // The allocator may have kept what the pieces took, and cannot use it for one table.
            builder.set_memory_limit(room - (room / 6).min(64 << 20));
            builder.empty_repeated_documents()?;
        }
        builder.set_memory_limit(room);
        let mut corpus = threads.install(|| builder.finish())?;
        if options.both_strands {
            let (has_sequences, memory) =
                (common.has_sequences(), (self.memory_limit, self.reserved));
            corpus =
                threads.install(|| with_both_strands(&corpus, has_sequences, &options, memory))?;
        }
        if common.has_sequences() && !options.qualify_names {
            let room = room.saturating_sub(corpus.size_in_bytes());
            threads.install(|| note_repeated_ids(corpus.documents(), room, &mut notices));
        }
        let notices = notices.spell(options.spelling);
        Ok(Input { corpus, options: common.complete(&options)?, notices })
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
