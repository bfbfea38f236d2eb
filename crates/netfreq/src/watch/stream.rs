//! A stream that answers questions about its latest symbols.

use std::num::NonZeroUsize;

use netfreq_core::Error::InvalidSymbol;
use netfreq_core::Unit;
use netfreq_io::{Arrival, CorpusReader, InputFormat, ReadOptions};
use netfreq_online::OnlineNf;

use super::places::Place;
use super::query::for_each_token;
use super::vocabulary::Token;
use super::window::{WINDOW, Window};
use crate::algorithm::QueryAlgorithm;
use crate::builder::Builder;
use crate::encode::{Form, Query};
use crate::error::Error;
use crate::netfreq::NetFreq;
use crate::resources::Resources;

/// Symbols between two checks for cancellation.
const STEP: u64 = 1 << 14;

/// A text that grows at its end, and the net frequencies among its latest symbols.
///
/// A symbol takes amortised constant time to enter or leave, and about 70 bytes while it is in the
/// window. Gaps do not count as symbols. The start of the window is the edge of a document.
///
/// ```
/// use netfreq::{NetFreq, Selection, Unit};
///
/// let mut watch = NetFreq::builder().unit(Unit::Word).watch(8.try_into().ok())?;
/// for line in ["disk is full", "job done", "the disk is full"] {
///     watch.push_document(line)?;
/// }
/// // The first word has left the window.
/// assert_eq!(watch.net_frequency("disk is full")?, 0);
/// let report = watch.report(&Selection::top(10))?;
/// assert_eq!((report.at(), report.string(&report.rows()[0])), (9, "is full".to_owned()));
/// # Ok::<(), netfreq::Error>(())
/// ```
#[derive(Debug)]
pub struct Watch {
    pub(super) window: Window,
    /// With what has been detected.
    pub(super) options: ReadOptions,
    pub(super) builder: Builder,
    pub(super) resources: Resources,
    has_sequences: bool,
}

impl Builder {
    /// Starts an empty stream, which keeps its last `window` symbols, or else all.
    ///
    /// # Errors
    /// [`Error::Options`] if options contradict each other, or the window has 2³⁰ symbols or more.
    pub fn watch(self, window: Option<NonZeroUsize>) -> Result<Watch, Error> {
        if self.options.need_sample() {
            return Err(self.refuse_sampling());
        }
        let (resources, options) = (self.resources()?, self.read_options()?);
        let budget = self.budget(&resources);
        // This refuses wrong options and too small a limit.
        drop(self.reader(&resources, &budget, resources.monitor())?);
        resources.headroom(&budget).keep();
        if window.is_some_and(|window| window.get() > OnlineNf::MAX_LEN) {
            return Err(Error::Options(format!(
                "a window has at most {} symbols",
                OnlineNf::MAX_LEN
            )));
        }
        let capacity = window.map_or(usize::MAX, usize::from);
        Ok(Watch {
            window: Window::new(options.chosen_unit(), capacity, budget)?,
            has_sequences: false,
            options,
            builder: self,
            resources,
        })
    }
}

impl Watch {
    /// Appends text, bytes or token ids to the current document, and drops what is then too old.
    ///
    /// Each call has its own clean-up, and its end ends a word. With [`Docs::Line`](crate::Docs::Line)
    /// a line end ends the document, and so does a separator among ids.
    ///
    /// # Errors
    /// [`Error::File`] or [`Error::Options`] if it is not of the unit, and [`Error::Engine`] if an id
    /// is too large for that, memory does not suffice or it is cancelled. A part may have been added.
    pub fn push(&mut self, symbols: impl Query) -> Result<(), Error> {
        let (unit, form) = (self.options.chosen_unit(), symbols.form());
        match form {
            Form::ShortIds(ids) if unit.is_token() => {
                Ok(ids.iter().try_for_each(|&id| self.push_id(id.into()))?)
            }
            Form::Ids(ids) if unit.is_token() => {
                Ok(ids.iter().try_for_each(|&id| self.push_id(id))?)
            }
            _ => {
                let no_text = || Error::Options("token ids need the unit u16 or u32".to_owned());
                self.push_lines(form.bytes().ok_or_else(no_text)?)
            }
        }
    }

    fn push_lines(&mut self, text: &[u8]) -> Result<(), Error> {
        let (options, is_by_line) = (self.options.clone(), self.options.is_by_line());
        for line in text.split_inclusive(|&byte| is_by_line && byte == b'\n') {
            let ended = line.strip_suffix(b"\n").filter(|_| is_by_line);
            let has_crlf = options.chosen_unit() != Unit::Byte;
            let ended =
                ended.map(|line| line.strip_suffix(b"\r").filter(|_| has_crlf).unwrap_or(line));
            Arrival::of_text(ended.unwrap_or(line), &options, &mut |arrival| match arrival {
                Arrival::Value(id) if options.chosen_unit().is_token() => self.push_id(id),
                _ => self.check_cancelled().and_then(|()| self.take(arrival)),
            })?;
            ended.inspect(|_| self.end_document());
        }
        Ok(())
    }

    fn push_id(&mut self, id: u32) -> Result<(), netfreq_core::Error> {
        self.check_cancelled()?;
        match self.options.chosen_unit() {
            _ if self.options.separator == Some(id) => {
                self.end_document();
                Ok(())
            }
            unit @ Unit::U16 if id > u16::MAX.into() => Err(InvalidSymbol(id.to_string(), unit)),
            _ => self.window.push(Token::Value(id)),
        }
    }

    fn check_cancelled(&self) -> Result<(), netfreq_core::Error> {
        let is_due = self.window.at.is_multiple_of(STEP);
        if is_due { self.resources.monitor().check_cancelled() } else { Ok(()) }
    }

    #[inline]
    pub(super) fn take(&mut self, arrival: Arrival<'_>) -> Result<(), netfreq_core::Error> {
        match arrival {
            Arrival::Value(value) => self.window.push(Token::Value(value))?,
            Arrival::Word(word) => self.window.push(Token::Word(word))?,
            Arrival::Letter(letter) => {
                if !std::mem::replace(&mut self.has_sequences, true) {
                    // Queries are then put in upper case too.
                    self.options = self.options.clone().input_format(InputFormat::Fasta);
                }
                self.window.push(Token::Value(letter.into()))?;
            }
            Arrival::Gap => self.window.push_gap(),
            Arrival::Document(name) => self.window.begin_document(name),
            _ => {}
        }
        Ok(())
    }

    /// Ends the current document. No string goes across.
    pub fn end_document(&mut self) {
        self.window.end_document();
    }

    /// [`push`](Self::push), and the end of the document unless a line end or separator was that.
    ///
    /// # Errors
    /// As `push`.
    pub fn push_document(&mut self, symbols: impl Query) -> Result<(), Error> {
        let documents = self.window.places.documents();
        self.push(symbols)?;
        let has_ended =
            !self.window.places.is_in_document() && self.window.places.documents() > documents;
        if !has_ended {
            self.end_document();
        }
        Ok(())
    }

    /// Drops so many of the oldest symbols, and returns how many there were.
    pub fn drop_oldest(&mut self, count: usize) -> usize {
        (0..count).take_while(|_| self.window.drop_oldest()).count()
    }

    /// The symbols that have been read so far.
    pub fn at(&self) -> u64 {
        self.window.at
    }

    /// The symbols in the window.
    pub fn len(&self) -> usize {
        self.window.online.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// How it reads text, and cleans up queries.
    pub fn options(&self) -> &ReadOptions {
        &self.options
    }

    /// Whether the online structure has the answers. It knows one strand and keeps every document.
    pub(super) fn is_online(&self) -> bool {
        !self.options.both_strands && !self.options.unique_docs
    }

    /// The net frequency of a string in the window, after the clean-up that the text had. It takes
    /// time in proportion to its length, but a [`snapshot`](Self::snapshot) with the options
    /// `both_strands` and `unique_docs`.
    ///
    /// # Errors
    /// As [`NetFreq::net_frequency`].
    pub fn net_frequency(&self, query: impl Query) -> Result<usize, Error> {
        match self.is_online() {
            true => Ok(self.window.online.net_frequency(&self.codes_of(query.form())?)),
            false => self.snapshot()?.net_frequency(query),
        }
    }

    /// The same for how often it occurs, which takes a further step for each occurrence.
    ///
    /// # Errors
    /// As [`NetFreq::net_frequency`].
    pub fn frequency(&self, query: impl Query) -> Result<usize, Error> {
        match self.is_online() {
            true => Ok(self.window.online.frequency(&self.codes_of(query.form())?)),
            false => self.snapshot()?.frequency(query),
        }
    }

    /// Empty if the query cannot occur.
    fn codes_of(&self, query: Form<'_>) -> Result<Vec<u32>, Error> {
        let mut codes = Vec::new();
        for_each_token(query, &self.options, |token| {
            codes.push(self.window.vocabulary.find(token))
        })?;
        Ok(codes.into_iter().collect::<Option<_>>().unwrap_or_default())
    }

    /// A copy of the window as a corpus, for any other question. It has the documents that have
    /// symbols there, and the first begins where the window does.
    ///
    /// # Errors
    /// [`Error::Engine`] if memory does not suffice, and [`Error::File`] if both strands are asked
    /// for of what is no DNA or RNA.
    pub fn snapshot(&self) -> Result<NetFreq, Error> {
        self.snapshot_with_starts().map(|(netfreq, _)| netfreq)
    }

    /// Also where in the stream each document begins.
    pub(super) fn snapshot_with_starts(&self) -> Result<(NetFreq, Vec<Place>), Error> {
        let budget = self.window.budget();
        let (builder, starts) = self.window.copy(&budget).map_err(|error| budget.restate(error))?;
        let _starts = budget.record(WINDOW, size_of_val(&starts[..]));
        let reader = CorpusReader::new(self.builder.read_options()?)?.budget(budget);
        let corpus = self.resources.install(|| reader.finish_instead(builder))?.into_corpus();
        let mut netfreq = NetFreq::assemble(
            corpus,
            self.options.clone(),
            self.resources.clone(),
            QueryAlgorithm::default(),
            None,
        );
        // What the system has left is less by that already.
        netfreq.held_beside = self
            .resources
            .memory_limit
            .map_or(0, |_| self.window.size_in_bytes() + size_of_val(&starts[..]));
        Ok((netfreq, starts))
    }
}
