//! Reads any number of inputs into one corpus.

use std::fmt;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use netfreq_core::{
    Budget, CorpusBuilder, DocumentName, Monitor, Phase, Unit, Unmonitored, available_memory,
};
use netfreq_files::{Error, FileList, InputFile};
use netfreq_options::message::Message;
use netfreq_options::{InputFormat, ReadOptions};
use rayon::ThreadPool;

use crate::arrivals::{Immediate, Listener};
use crate::common::CommonFormat;
use crate::context::Setting;
use crate::fault::Fault;
use crate::feed::Syntax;
use crate::formats::Found;
use crate::formats::ids::{BLOCK, IdDocuments};
use crate::formats::text::PlainText;
use crate::groups::Groups;
use crate::input::{Extras, Input};
use crate::inputs::Inputs;
use crate::items::{ItemFile, choose_fields, options_for};
use crate::notice::Notices;
use crate::original_text::{OriginalText, WithOriginal};
use crate::phrases::{PhraseChoices, survey};
use crate::pipeline::{Inlet, Pipeline};
use crate::progress::Progress;
use crate::records::{Origin, Records};
use crate::repeated_ids::note_repeated_ids;
use crate::sink::{Part, Sink};
use crate::strands::with_both_strands;
use crate::stream::copy_stream;
use crate::threads::Threads;

/// Reads any number of inputs into one corpus.
///
/// The `read_` methods take stored data, which they decompress, decode and parse, on the threads of
/// a `rayon` pool. The `add_` methods take documents that are already in memory, and change nothing
/// in them that the options do not ask for. A failed call may have added part of its input.
pub struct CorpusReader<'a> {
    options: ReadOptions,
    monitor: &'a dyn Monitor,
    threads: Threads,
    budget: Budget,
    piece_len: Option<usize>,
    temp_dir: PathBuf,
    corpus: WithOriginal,
    /// The field that the groups are read from, and the groups so far.
    groups: Option<(String, Groups)>,
    notices: Notices,
    common: CommonFormat,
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
            corpus: WithOriginal {
                builder: CorpusBuilder::new(options.chosen_unit())?,
                original: None,
            },
            groups: None,
            options,
            monitor: &Unmonitored,
            threads: Threads::default(),
            budget: Budget::new(available_memory().map_or(usize::MAX, |bytes| bytes / 4 * 3), 0),
            piece_len: None,
            temp_dir: std::env::temp_dir(),
            notices: Notices::default(),
            common: CommonFormat::default(),
            added: 0,
        })
    }

    /// Refuses input that takes more than `bytes` of memory to read.
    #[must_use]
    pub fn memory_limit(self, bytes: usize) -> Self {
        Self { budget: Budget::new(bytes, self.budget.used()), ..self }
    }

    /// Leaves `bytes` of the memory limit to the caller.
    #[must_use]
    pub fn reserved(self, bytes: usize) -> Self {
        Self { budget: Budget::new(self.budget.limit(), bytes), ..self }
    }

    /// Reports the bytes read to `monitor`, and stops when it says so.
    #[must_use]
    pub fn monitor(self, monitor: &'a dyn Monitor) -> Self {
        Self { monitor, ..self }
    }

    /// The directory for copies of streams that must be read twice. The default is the system's.
    #[must_use]
    pub fn temp_dir(self, folder: impl Into<PathBuf>) -> Self {
        Self { temp_dir: folder.into(), ..self }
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
        let mut list = self.list(paths)?;
        if let Some(choices) =
            PhraseChoices::left_by(&self.options).filter(|_| self.common.is_empty())
        {
            self.choose_options(&mut list, choices)?;
        }
        self.read_list(list)
    }

    /// Like [`read_paths`](Self::read_paths), but first samples the files and lets `choices`
    /// complete the options. It must be the only call that reads. Standard input and pipes are
    /// copied to temporary files.
    ///
    /// # Errors
    /// As `read_paths`. [`Error::Options`] if something has been read already.
    pub fn read_for_phrases<P: AsRef<Path>>(
        &mut self,
        paths: impl IntoIterator<Item = P>,
        choices: PhraseChoices,
    ) -> Result<(), Error> {
        if !self.common.is_empty() {
            let problem = "a reader that has read something cannot choose its options any more";
            return Err(Error::Options(problem.to_owned()));
        }
        let mut list = self.list(paths)?;
        self.choose_options(&mut list, choices)?;
        self.read_list(list)
    }

    /// The files that [`read_paths`](Self::read_paths) looks at for `path`, in order.
    ///
    /// # Errors
    /// [`Error::Io`] if the path is missing or a directory cannot be listed.
    pub fn files_of(path: impl AsRef<Path>) -> Result<Vec<PathBuf>, Error> {
        let list = FileList::new([path], &[], &Budget::new(usize::MAX, 0), 0)?;
        let checked = |InputFile { path, size, .. }| match size {
            Ok(_) => Ok(path),
            Err(cause) => Err(Error::io(path.display(), cause)),
        };
        list.files.into_iter().map(checked).collect()
    }

    /// Reads a stream as if it were a file called `name`.
    ///
    /// # Errors
    /// As [`read_paths`](Self::read_paths).
    pub fn read_stream(&mut self, name: &str, mut stream: impl Read) -> Result<(), Error> {
        self.run(None::<&mut CorpusBuilder>, None, |inputs| inputs.read_stream(name, &mut stream))
    }

    fn list<P: AsRef<Path>>(&self, paths: impl IntoIterator<Item = P>) -> Result<FileList, Error> {
        FileList::new(paths, &self.options.glob, &self.budget, 0)
    }

    /// Tells the monitor that reading starts, and returns the size of `list` in bytes if known.
    fn begin(&mut self, list: &mut FileList) -> Option<u64> {
        if self.options.has_binary_ids() {
            list.remove_token_indexes();
        }
        for skipped in list.skipped.drain(..) {
            self.notices.add(&skipped.path.to_string_lossy(), Message::new(skipped.reason));
        }
        let total = list.total_size();
        self.monitor.begin(Phase::Reading, total);
        total
    }

    /// Runs `read` on inputs of `total` bytes. They go to `sink`, or else to the reader's corpus.
    fn run(
        &mut self,
        sink: Option<&mut impl Sink>,
        total: Option<u64>,
        read: impl FnOnce(&mut Inputs<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Self { options, threads, budget, corpus, notices, common, .. } = self;
        let (used_before, progress) = (budget.used(), &Progress::new(self.monitor));
        let setting = Setting { options, monitor: self.monitor, budget, threads };
        let on_found = &mut |found| common.add(found);
        let feed = |inlet: &mut dyn Inlet| Inputs::run(setting, inlet, progress, on_found, read);
        let mut outcome = match sink {
            Some(sink) => Pipeline::run(sink, notices, setting, self.piece_len, feed),
            None => Pipeline::run(corpus, notices, setting, self.piece_len, feed),
        };
        // A decompressor reads ahead, which would distort an estimate from a small part.
        if let Err(Error::TooLarge { part: Budget::INPUT, needed, expected, .. }) = &mut outcome
            && let Some(total) = total
            && (1 << 20..total).contains(&progress.done())
        {
            let so_far = needed.saturating_sub(used_before) as f64;
            let in_all = so_far * total as f64 / progress.done() as f64;
            *expected = Some((in_all as usize).saturating_add(used_before));
        }
        outcome
    }

    /// Adds a string as one document, or with [`Docs::Line`](netfreq_options::Docs::Line) as one
    /// per line. For a corpus of token ids, the string holds decimal ids.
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
    /// As `add_str`, or [`Error::Malformed`] if it is not UTF-8 and errors are not skipped.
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
        let unit = self.options.chosen_unit();
        let mut ids = ids.into_iter().map(u64::from).fuse();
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
                documents.push(&block, 0, 0, records)?;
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
        self.corpus.set_memory_limit(self.budget.room());
        let origin = Origin { input, budget: Some(&self.budget), ..Origin::default() };
        add(&mut Records::new(&self.options, origin, &mut self.corpus, &mut self.notices))
            .map_err(|fault| fault.within(&self.budget).into_error(input, &self.options))
    }

    /// Finishes the corpus.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn finish(self) -> Result<Input, Error> {
        let Self { options, threads, budget, corpus, groups, mut notices, common, .. } = self;
        let WithOriginal { mut builder, original } = corpus;
        let extras = Extras {
            original: original.map(Arc::new),
            groups: groups.map(|(_, groups)| groups.into()),
        };
        let _extras = budget.record(Budget::INPUT, extras.size_in_bytes());
        let room = budget.room();
        if options.unique_docs {
            // Leave a margin: the allocator may keep the pieces' memory, in blocks too small to
            // reuse.
            builder.set_memory_limit(room - (room / 6).min(64 << 20));
            builder.empty_repeated_documents().map_err(|error| budget.restate(error))?;
        }
        builder.set_memory_limit(room);
        let mut corpus =
            threads.install(|| builder.finish()).map_err(|error| budget.restate(error))?;
        let has_sequences = common.has_sequences;
        if options.both_strands {
            corpus =
                threads.install(|| with_both_strands(&corpus, has_sequences, &options, &budget))?;
        }
        if has_sequences && !options.qualify_names {
            let room = room.saturating_sub(corpus.size_in_bytes());
            threads.install(|| note_repeated_ids(corpus.documents(), room, &mut notices));
        }
        let notices = notices.spell(options.spelling);
        Ok(Input { corpus, options: common.complete(&options)?, notices, extras })
    }
}

/// Methods for the other netfreq crates.
#[doc(hidden)]
impl CorpusReader<'_> {
    /// Reserves its memory from `budget`, in place of a limit of its own.
    #[must_use]
    pub fn budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// Works on `pool`, if there is one, rather than on the current `rayon` pool.
    #[must_use]
    pub fn pool(self, pool: Option<Arc<ThreadPool>>) -> Self {
        Self { threads: Threads(pool), ..self }
    }

    /// Cuts input into pieces of about `bytes`, so that tests and fuzzers meet many cuts.
    #[must_use]
    pub fn piece_len(self, bytes: usize) -> Self {
        Self { piece_len: Some(bytes.max(1)), ..self }
    }

    /// Keeps the text as it is before clean-up too.
    #[must_use]
    pub fn keep_original(mut self, yes: bool) -> Self {
        self.corpus.original = yes.then(OriginalText::default);
        self
    }

    /// Reads files twice: first for the value of `field` in each record, which is its group.
    #[must_use]
    pub fn group_by(self, field: Option<String>) -> Self {
        Self { groups: field.map(|field| (field, Groups::default())), ..self }
    }

    pub fn setting(&self) -> Setting<'_> {
        let Self { options, budget, threads, .. } = self;
        Setting { options, monitor: self.monitor, budget, threads }
    }

    pub fn temp_folder(&self) -> &Path {
        &self.temp_dir
    }

    /// Copies standard input and pipes to temporary files, so that they can be read twice.
    pub fn copy_streams(&self, list: &mut FileList) -> Result<(), Error> {
        for stream in list
            .files
            .iter_mut()
            .filter(|file| matches!(file.size, Ok(None)) && file.copy.is_none())
        {
            stream.copy = Some(copy_stream(&stream.path, &self.temp_dir, self.setting())?);
        }
        Ok(())
    }

    /// Samples the files, and lets `choices` complete the options.
    pub fn choose_options(
        &mut self,
        list: &mut FileList,
        choices: PhraseChoices,
    ) -> Result<(), Error> {
        self.copy_streams(list)?;
        let sample = survey(&list.files, self.setting());
        self.options = choices.complete(self.options.clone(), &sample)?;
        self.options.validate()?;
        self.corpus.builder = CorpusBuilder::new(self.options.chosen_unit())?;
        Ok(())
    }

    /// Reads the files of a benchmark. Returns what was read, and the files.
    pub fn read_items(mut self, mut list: FileList) -> Result<(Input, Vec<ItemFile>), Error> {
        self.copy_streams(&mut list)?;
        let total = self.begin(&mut list);
        let (asked, fields) = (self.options.clone(), choose_fields(&list.files, self.setting()));
        let mut files = Vec::new();
        for (file, field) in list.files.into_iter().zip(fields) {
            let name = file.path.to_string_lossy().into_owned();
            self.options = options_for(&asked, field);
            self.run(None::<&mut CorpusBuilder>, total, |inputs| {
                inputs.allow_none();
                inputs.read_files(vec![file])
            })?;
            files.push(ItemFile { name, field, end: self.corpus.builder.documents() });
        }
        self.options = asked;
        Ok((self.finish()?, files))
    }

    /// Like [`read_paths`](Self::read_paths), for files that have been listed already.
    pub fn read_list(&mut self, mut list: FileList) -> Result<(), Error> {
        if let Some((field, mut groups)) = self.groups.take() {
            self.read_groups(&mut list, &field, &mut groups)?;
            self.groups = Some((field, groups));
        }
        let total = self.begin(&mut list);
        self.run(None::<&mut CorpusBuilder>, total, |inputs| inputs.read_files(list.files))
    }

    fn read_groups(
        &mut self,
        list: &mut FileList,
        field: &str,
        groups: &mut Groups,
    ) -> Result<(), Error> {
        self.copy_streams(list)?;
        // With a field, both readings refuse or skip what is no table.
        self.options.field = self.options.chosen_fields().map(str::to_owned).collect();
        let clone = |file: &InputFile| {
            file.try_clone().map_err(|cause| Error::io(file.path.display(), cause))
        };
        let files = list.files.iter().map(clone).collect::<Result<_, _>>()?;
        let for_groups = self.options.for_groups(field);
        // The second reading gives the same notices.
        let own =
            (std::mem::replace(&mut self.options, for_groups), std::mem::take(&mut self.notices));
        self.monitor.begin(Phase::Reading, list.total_size());
        let outcome = self.run(Some(groups), None, |inputs| inputs.read_files(files));
        (self.options, self.notices) = own;
        if let count @ 1.. = groups.unlabelled() {
            let problem =
                format!("{count} of the documents have no value in {field:?}, and are in no group");
            self.notices.add(&self.options.spelling.of("group-by", None), Message::new(problem));
        }
        outcome
    }

    /// Takes the files out of `list`, and calls `read` to read them into `sink` instead of the
    /// reader's own corpus.
    pub fn read_into(
        &mut self,
        list: &mut FileList,
        sink: &mut impl Sink,
        read: impl FnOnce(&mut Inputs<'_>, Vec<InputFile>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let total = self.begin(list);
        self.run(Some(sink), total, |inputs| {
            if list.is_partial {
                inputs.allow_none();
            }
            read(inputs, std::mem::take(&mut list.files))
        })
    }

    /// Like [`read_paths`](Self::read_paths), but sends each symbol to `listener` on the calling
    /// thread, and stores none. A pipe is read as its bytes arrive, and its format is detected from
    /// the first quarter of a second. If a faulty input is skipped, the listener has already
    /// received the symbols before the fault.
    pub fn follow_paths<P: AsRef<Path>>(
        &mut self,
        paths: impl IntoIterator<Item = P>,
        listener: &mut Listener<'_>,
    ) -> Result<(), Error> {
        let mut list = self.list(paths)?;
        self.begin(&mut list);
        let Self { options, budget, threads, notices, common, .. } = self;
        let setting = Setting { options, monitor: self.monitor, budget, threads };
        let of_listing = std::mem::take(notices);
        let piece_len = self.piece_len.unwrap_or(1 << 16);
        let inlet = &mut Immediate { setting, piece_len, notices, listener };
        inlet.add_notices(of_listing)?;
        let progress = &Progress::new(self.monitor);
        Inputs::run(setting, inlet, progress, &mut |found| common.add(found), |inputs| {
            inputs.read_files(list.files)
        })
    }

    /// Like [`finish`](Self::finish), for a corpus that was built in another sink.
    pub fn finish_instead(self, builder: CorpusBuilder) -> Result<Input, Error> {
        Self { corpus: WithOriginal { builder, original: None }, ..self }.finish()
    }
}

impl fmt::Debug for CorpusReader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CorpusReader").field("options", &self.options).finish_non_exhaustive()
    }
}
