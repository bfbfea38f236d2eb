//! From input to a [`NetFreq`].

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use netfreq_core::{Budget, Corpus, Monitor, Reservation, Unit};
use netfreq_files::FileList;
use netfreq_io::{CorpusReader, Input, Language, PhraseChoices, ReadOptions};

use crate::algorithm::QueryAlgorithm;
use crate::error::Error;
use crate::netfreq::NetFreq;
use crate::resources::Resources;
use crate::source::owned;
use crate::stored::{Stored, is_index};

/// Sets options, then reads some input into a [`NetFreq`].
///
/// Every method that reads fails with [`Error::Options`] if options contradict each other, and with
/// [`Error::File`] if the input is unreadable, is malformed or does not fit in memory.
#[derive(Clone, Default)]
#[must_use]
pub struct Builder {
    pub(crate) options: ReadOptions,
    threads: usize,
    memory_limit: Option<usize>,
    temp_dir: Option<PathBuf>,
    monitor: Option<Arc<dyn Monitor>>,
    query_algorithm: QueryAlgorithm,
    pub(crate) beside: Option<Beside>,
    pub(crate) phrase_choices: Option<PhraseChoices>,
    pub(crate) keeps_original: bool,
    /// The field whose value is the group of each record.
    pub(crate) group_field: Option<String>,
    /// What tests give the work on disk, in place of the memory limit.
    pub(crate) shrunk: Option<usize>,
}

/// A corpus that the one being read is to be compared with.
#[derive(Clone)]
pub(crate) struct Beside {
    pub(crate) options: ReadOptions,
    pub(crate) size: usize,
}

impl NetFreq {
    /// The characters of `text`, as one document.
    ///
    /// # Errors
    /// If it does not fit in memory.
    pub fn new(text: &str) -> Result<Self, Error> {
        Self::builder().read_documents([text])
    }

    /// The index that [`save_index`](Self::save_index) or `netfreq index` wrote.
    ///
    /// # Errors
    /// As [`Builder::open`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::builder().open(path)
    }

    /// The way to any other input, and to every option.
    pub fn builder() -> Builder {
        Builder::default()
    }
}

impl Builder {
    /// How input is read, and how it and queries are cleaned up. This replaces an earlier unit.
    pub fn options(self, options: ReadOptions) -> Self {
        Self { options, ..self }
    }

    /// What one symbol is. The default is a character.
    pub fn unit(self, unit: Unit) -> Self {
        Self { options: self.options.unit(unit), ..self }
    }

    /// Works on a pool of this many threads. With 0, the default, it is the current `rayon` pool.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Keeps the corpus and each run within `bytes`, of which 16 MiB are left to the program, or
    /// refuses. What the system has available is a limit in any case. Under a limit of less than about
    /// 64 MiB, the freed memory that glibc keeps may exceed it, unless `MALLOC_MMAP_THRESHOLD_` is set.
    pub fn memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: Some(bytes), ..self }
    }

    /// Where temporary files go. The default is the system's folder.
    pub fn temp_dir(self, folder: impl Into<PathBuf>) -> Self {
        Self { temp_dir: Some(folder.into()), ..self }
    }

    /// Reports the progress of reading and of all later work to `monitor`, which may cancel it.
    pub fn monitor(self, monitor: Arc<dyn Monitor>) -> Self {
        Self { monitor: Some(monitor), ..self }
    }

    /// For tests: forces work onto the disk, in so few `bytes` that a short input takes every path.
    #[doc(hidden)]
    pub fn shrunk(self, bytes: usize) -> Self {
        Self { shrunk: Some(bytes), ..self }
    }

    /// Forces the algorithm that answers queries.
    pub fn query_algorithm(self, query_algorithm: QueryAlgorithm) -> Self {
        Self { query_algorithm, ..self }
    }

    /// Has [`read_paths`](Self::read_paths) and [`read_documents`](Self::read_documents) look at
    /// their input first, and choose the options that are not set. An index keeps its own.
    pub fn for_phrases(self, choices: PhraseChoices) -> Self {
        Self { phrase_choices: Some(choices), ..self }
    }

    /// Also keeps the text as it is before clean-up, so that [`Request::find`](crate::Request::find) and
    /// pages quote that. It takes as much memory again as the text has bytes.
    pub fn keep_original(self, yes: bool) -> Self {
        Self { keeps_original: yes, ..self }
    }

    /// Also reads the groups that [`Request::group_by`](crate::Request::group_by) needs.
    #[doc(hidden)]
    pub fn group_field(self, field: Option<String>) -> Self {
        Self { group_field: field, ..self }
    }

    /// Reads a corpus that is to be compared with `other`. It gets the unit and the clean-up of
    /// that one, and shares the memory limit with it. An index may differ in any other option.
    pub fn beside(self, other: &NetFreq) -> Self {
        Self {
            beside: Some(Beside {
                options: other.options().clone(),
                size: other.corpus().size_in_bytes(),
            }),
            ..self
        }
    }

    /// Reads files, directories, archives and `-` for standard input, or opens one index.
    ///
    /// # Errors
    /// See [`Builder`] and [`open`](Self::open).
    pub fn read_paths<P: AsRef<Path>>(
        self,
        paths: impl IntoIterator<Item = P>,
    ) -> Result<NetFreq, Error> {
        let paths = owned(paths);
        match paths.iter().find(|path| is_index(path)) {
            Some(index) if paths.len() == 1 => self.open(index),
            Some(index) => Err(Error::Options(format!(
                "{} is an index, which must be the only input",
                index.display()
            ))),
            None => {
                let choices = self.choices();
                let read = self.read_with(|reader| match choices {
                    Some(choices) => reader.read_for_phrases(&paths, choices).map_err(Error::from),
                    None => reader.read_paths(&paths).map_err(Error::from),
                });
                Ok(read?.with_paths(paths))
            }
        }
    }

    /// Takes each string as a document, without a name. Line ends stay as they are, so positions
    /// are those in the strings unless a clean-up option is on.
    ///
    /// # Errors
    /// See [`Builder`].
    pub fn read_documents<D: AsRef<str>>(
        self,
        documents: impl IntoIterator<Item = D>,
    ) -> Result<NetFreq, Error> {
        if self.choices().is_none() {
            return self.read_strings(documents);
        }
        let documents = Vec::from_iter(documents);
        self.sample_documents(&documents)?.read_strings(documents)
    }

    fn read_strings<D: AsRef<str>>(
        self,
        documents: impl IntoIterator<Item = D>,
    ) -> Result<NetFreq, Error> {
        self.read_with(|reader| {
            Ok(documents.into_iter().try_for_each(|text| reader.add_str("", text.as_ref()))?)
        })
    }

    /// Takes each slice as a document. The unit is the byte, unless another was set.
    ///
    /// # Errors
    /// See [`Builder`].
    pub fn read_bytes<D: AsRef<[u8]>>(
        self,
        documents: impl IntoIterator<Item = D>,
    ) -> Result<NetFreq, Error> {
        self.or_unit(Unit::Byte).read_with(|reader| {
            Ok(documents.into_iter().try_for_each(|bytes| reader.add_bytes("", bytes.as_ref()))?)
        })
    }

    /// Takes each sequence of token ids as a document. The unit is `u32`, unless another was set.
    ///
    /// # Errors
    /// See [`Builder`].
    pub fn read_tokens<D: IntoIterator<Item: Into<u32>>>(
        self,
        documents: impl IntoIterator<Item = D>,
    ) -> Result<NetFreq, Error> {
        self.or_unit(Unit::U32).read_with(|reader| {
            let add = |ids: D| reader.add_tokens("", ids.into_iter().map(Into::into));
            Ok(documents.into_iter().try_for_each(add)?)
        })
    }

    fn or_unit(self, unit: Unit) -> Self {
        Self { options: self.options.or_unit(unit), ..self }
    }

    /// Has `read` add any mix of named streams, strings and paths, on the calling thread.
    ///
    /// # Errors
    /// What `read` returns, or see [`Builder`].
    pub fn read_with<E: From<Error>>(
        self,
        read: impl FnOnce(&mut CorpusReader<'_>) -> Result<(), E>,
    ) -> Result<NetFreq, E> {
        let resources = self.resources()?;
        let (mut reader, _margin) =
            self.reader(&resources, &self.budget(&resources), resources.monitor())?;
        read(&mut reader)?;
        Ok(self.assemble(reader.finish().map_err(Error::from)?, resources.clone()))
    }

    pub(crate) fn assemble(&self, input: Input, resources: Resources) -> NetFreq {
        let (options, notices) = (input.options().clone(), input.notices().to_vec());
        let extras = input.extras().clone();
        let mut netfreq =
            NetFreq::assemble(input.into_corpus(), options, resources, self.query_algorithm, None);
        netfreq.extras = extras;
        netfreq.with_notices(notices)
    }

    /// What is still to be chosen from a sample of the input.
    pub(crate) fn choices(&self) -> Option<PhraseChoices> {
        let choices = self.phrase_choices.or(PhraseChoices::left_by(&self.options));
        if self.beside.is_some() { choices?.for_reference() } else { choices }
    }

    fn reads_as_phrases(&self) -> bool {
        self.phrase_choices.is_some() || self.options.as_phrases
    }

    /// Keeps copies of documents from being read as empty, for a search that must see them.
    pub(crate) fn for_copies(self) -> Self {
        let choices =
            PhraseChoices::left_by(&self.options).filter(|choices| choices.are_for_phrases());
        Self { phrase_choices: choices.map(|choices| choices.unique_docs(false)), ..self }
    }

    /// Makes its choices for `documents`.
    #[doc(hidden)]
    pub fn sample_documents(self, documents: &[impl AsRef<str>]) -> Result<Self, Error> {
        let Some(choices) = self.choices() else { return Ok(self) };
        let options = choices.for_documents(self.read_options()?, documents)?;
        Ok(Self { options, phrase_choices: None, ..self })
    }

    /// Makes its choices for the files of `list`, to which it adds copies of the streams.
    pub(crate) fn sample_list(self, list: &mut FileList, budget: &Budget) -> Result<Self, Error> {
        let Some(choices) = self.choices() else { return Ok(self) };
        let resources = self.resources()?;
        let (mut reader, _margin) = self.reader(&resources, budget, resources.monitor())?;
        reader.choose_options(list, choices)?;
        Ok(Self { options: reader.setting().options.clone(), phrase_choices: None, ..self })
    }

    /// Makes its choices for files that are opened again later, and so must not be streams.
    #[doc(hidden)]
    pub fn sample_files(self, paths: &[PathBuf]) -> Result<Self, Error> {
        if self.choices().is_none() || paths.iter().all(|path| is_index(path)) {
            return Ok(self);
        }
        let budget = &self.budget(&self.resources()?);
        let mut list = FileList::new(paths, &self.options.glob, budget, 0)?;
        match list.total_size() {
            Some(_) => self.sample_list(&mut list, budget),
            None => Err(self.refuse_sampling()),
        }
    }

    pub(crate) fn refuse_sampling(&self) -> Error {
        let (name, value) =
            if self.options.as_phrases { ("as-phrases", "true") } else { ("language", "auto") };
        Error::Options(format!(
            "{} must look at the input first, which it cannot do with this stream; name a file, or set \
             the options yourself",
            self.options.spelling.of(name, Some(value))
        ))
    }

    /// A new budget for reading, in which a corpus that this one is compared with is counted.
    pub(crate) fn budget(&self, resources: &Resources) -> Budget {
        let other_size = self.beside.as_ref().map_or(0, |other| other.size);
        let budget = resources.budget(other_size);
        budget.record(Budget::INPUT, other_size).keep();
        budget
    }

    /// The options for reading, completed with those that follow from the other settings.
    pub(crate) fn read_options(&self) -> Result<ReadOptions, Error> {
        let options = match &self.beside {
            Some(other) => self.options.with_symbols_of(&other.options)?,
            None => self.options.clone(),
        };
        // A rule for words leaves no choice of the unit.
        let needs_words = self.reads_as_phrases() && options.words.is_some();
        Ok(if needs_words { options.or_unit(Unit::Word) } else { options })
    }

    /// A reader that reserves from `budget`, and the margin that it must leave unused.
    pub(crate) fn reader<'a>(
        &self,
        resources: &Resources,
        budget: &Budget,
        monitor: &'a dyn Monitor,
    ) -> Result<(CorpusReader<'a>, Reservation), Error> {
        let options = self.read_options()?;
        let mut reader = CorpusReader::new(options.clone())?
            .monitor(monitor)
            .temp_dir(&resources.temp_dir)
            .pool(resources.pool.clone())
            .budget(budget.clone())
            .keep_original(self.keeps_original)
            .group_by(self.group_field.clone());
        if let Some(bytes) = self.shrunk {
            reader = reader.piece_len(bytes / 50);
        }
        budget.check(Budget::INPUT, 1)?;
        let mut margin = resources.headroom(budget);
        if options.chosen_unit() == Unit::Word {
            // A vocabulary grows on one thread after another, and the allocator keeps the outgrown
            // tables of each.
            margin.record(margin.bytes() + (budget.room() / 6).min(32 << 20));
        }
        Ok((reader, margin))
    }

    /// Maps an index, in constant time. Queries get the options that it was built with.
    ///
    /// Lookups in its dictionary and its statistics need nothing more. Before anything else reads
    /// its text, that is checked once; [`NetFreq::verify`] checks the whole file.
    ///
    /// # Errors
    /// [`Error::Index`] if it is no index, is cut short or has a damaged header, and
    /// [`Error::Options`] if an option that was set contradicts it.
    pub fn open(self, path: impl AsRef<Path>) -> Result<NetFreq, Error> {
        let stored = Stored::open(path.as_ref())?;
        let options = stored.options()?;
        match &self.beside {
            Some(other) => other.options.check_comparable(&options),
            // An index keeps its own rules and choices, but any stop list can be used with it.
            None => without_language(&self.options).as_phrases(false).check_against(&options),
        }?;
        let corpus = stored.index().corpus().clone();
        let usual = options.language.or(self.reads_as_phrases().then_some(Language::AUTO));
        let mut netfreq = NetFreq::assemble(
            corpus,
            options,
            self.resources()?,
            self.query_algorithm,
            Some(stored),
        );
        netfreq.set_language(self.options.language.or(usual));
        Ok(netfreq.with_paths(vec![path.as_ref().to_owned()]))
    }

    /// Takes a corpus as it is. The options only tell how to clean up queries.
    ///
    /// # Errors
    /// [`Error::Threads`] if they cannot be started.
    pub fn build(self, corpus: Corpus) -> Result<NetFreq, Error> {
        let (resources, options) = (self.resources()?, self.options.unit(corpus.unit()));
        let options = options.both_strands(corpus.strands().is_some());
        Ok(NetFreq::assemble(corpus, options, resources, self.query_algorithm, None))
    }

    pub(crate) fn resources(&self) -> Result<Resources, Error> {
        let temp_dir = self.temp_dir.clone().unwrap_or_else(std::env::temp_dir);
        Resources::new(self.threads, self.memory_limit, temp_dir, self.monitor.clone())
    }
}

fn without_language(options: &ReadOptions) -> ReadOptions {
    let mut options = options.clone();
    options.language = None;
    options
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Builder").field("options", &self.options))
            .field("threads", &self.threads)
            .field("memory_limit", &self.memory_limit)
            .field("query_algorithm", &self.query_algorithm)
            .finish_non_exhaustive()
    }
}
