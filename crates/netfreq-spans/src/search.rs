//! The options of a search.

use std::fmt;
use std::str::FromStr;

use netfreq_core::{
    Corpus, Error, Locus, Monitor, Occurrences, Symbol, Text, Unmonitored, with_text,
};
use netfreq_kernel::{Chosen, Kernel, with_kernel};

use crate::engine::Job;
use crate::marks::Marks;
use crate::recode::recode;
use crate::solver::Rule;
use crate::sources::{SIZE_A_WINDOW, Sources};
use crate::spans::Spans;
use crate::tuning::Tuning;
use crate::view::View;

/// Which occurrence of a repeated window is no copy.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Keep {
    /// The first.
    #[default]
    First,
    /// None: the spans are the merged net occurrences of at least a window's length.
    None,
}

impl Keep {
    /// Every choice.
    pub const ALL: &[Self] = &[Self::First, Self::None];

    /// The name that [`FromStr`] reads.
    pub fn name(self) -> &'static str {
        match self {
            Self::First => "first",
            Self::None => "none",
        }
    }
}

impl FromStr for Keep {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let keep = Self::ALL.iter().find(|keep| keep.name() == name);
        keep.copied().ok_or(Error::InvalidArgument("what is kept must be `first` or `none`"))
    }
}

/// A search for spans, on as many threads as the current `rayon` pool has.
///
/// A window is a copy if it also starts at an earlier position, unless [`keep`](Self::keep) or
/// [`against`](Self::against) says otherwise. With both, it is a copy if either says so.
/// If the corpus has both strands, a window's reverse complement counts as the window.
#[derive(Clone, Copy)]
#[must_use]
pub struct SpanSearch<'a> {
    corpus: &'a Corpus,
    window: usize,
    keep: Option<Keep>,
    reference: Option<&'a Corpus>,
    memory_limit: usize,
    reserved: usize,
    monitor: &'a dyn Monitor,
    /// The seed with which tests choose the tuning and the kernel.
    #[cfg(any(test, fuzzing))]
    seed: Option<u64>,
}

/// Work on the texts of a search, whatever their symbols and the kernel are.
trait Task {
    type Output;

    fn run<S: Symbol, K: Kernel>(
        self,
        view: View<'_, S, K>,
        tuning: Tuning,
        spare: usize,
    ) -> Result<Self::Output, Error>;
}

struct MarkCopies<'a>(Rule, Marks<'a>, &'a dyn Monitor);

impl Task for MarkCopies<'_> {
    type Output = ();

    fn run<S: Symbol, K: Kernel>(
        self,
        view: View<'_, S, K>,
        tuning: Tuning,
        spare: usize,
    ) -> Result<(), Error> {
        let Self(rule, marks, monitor) = self;
        let view = if rule == Rule::EarlierOnEitherStrand { view.by_strand() } else { view };
        Job { view, rule, tuning, spare, marks, monitor }.run()
    }
}

/// The starts of some windows, and the position before which they are looked for.
struct FindSources<'a>(&'a [usize], usize, &'a dyn Monitor);

impl Task for FindSources<'_> {
    type Output = Vec<Option<usize>>;

    fn run<S: Symbol, K: Kernel>(
        self,
        view: View<'_, S, K>,
        tuning: Tuning,
        spare: usize,
    ) -> Result<Self::Output, Error> {
        let Self(starts, end, monitor) = self;
        let mut sources = Vec::with_capacity(starts.len());
        for starts in starts.chunks(spare / SIZE_A_WINDOW) {
            sources.append(&mut Sources::find(view, tuning, (starts, end), monitor)?);
        }
        Ok(sources)
    }
}

/// The least that a task is started with.
const LEAST_SPARE: usize = 4 << 20;

impl<'a> SpanSearch<'a> {
    /// A search with windows of `min_len` symbols.
    pub fn new(corpus: &'a Corpus, min_len: usize) -> Self {
        Self {
            corpus,
            window: min_len,
            keep: None,
            reference: None,
            memory_limit: usize::MAX,
            reserved: 0,
            monitor: &Unmonitored,
            #[cfg(any(test, fuzzing))]
            seed: None,
        }
    }

    /// Which occurrence of a window that repeats in the corpus is no copy.
    pub fn keep(self, keep: Keep) -> Self {
        Self { keep: Some(keep), ..self }
    }

    /// A window is a copy if it starts in `reference`. The shorter of the two texts is copied.
    pub fn against(self, reference: &'a Corpus) -> Self {
        Self { reference: Some(reference), ..self }
    }

    /// Keeps the corpora, the search and what is [`reserved`](Self::reserved) within `bytes`.
    pub fn memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: bytes, ..self }
    }

    /// Leaves `bytes` of the memory limit to the caller.
    pub fn reserved(self, bytes: usize) -> Self {
        Self { reserved: bytes, ..self }
    }

    /// Reports progress to `monitor`, which may cancel the search.
    pub fn monitor(self, monitor: &'a dyn Monitor) -> Self {
        Self { monitor, ..self }
    }

    /// Shrinks every internal size and hash, so that a short input reaches every path. The seed
    /// also chooses among the kernels.
    #[cfg(any(test, fuzzing))]
    #[doc(hidden)]
    pub fn shrunk(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Finds the spans.
    ///
    /// # Errors
    /// [`Error::InvalidArgument`] for an empty window, a reference of another unit or a wrong
    /// `NETFREQ_KERNEL`; [`Error::MemoryLimit`], [`Error::OutOfMemory`] or [`Error::Cancelled`].
    ///
    /// # Panics
    /// Perhaps, if a corpus would fail [`Corpus::validate`].
    pub fn spans(&self) -> Result<Spans, Error> {
        self.spans_against(self.reference.as_slice())
    }

    /// The same with any number of `references`, in place of that of [`against`](Self::against).
    #[doc(hidden)]
    pub fn spans_against(&self, references: &[&Corpus]) -> Result<Spans, Error> {
        let alike = |unit: netfreq_core::Unit| {
            unit == self.corpus.unit() || (unit.is_token() && self.corpus.unit().is_token())
        };
        if self.window == 0 {
            return Err(Error::InvalidArgument("a window needs at least one symbol"));
        } else if references.iter().any(|reference| !alike(reference.unit())) {
            return Err(Error::InvalidArgument("a corpus and its reference must have one unit"));
        }
        let taken = Spans::size_for(self.corpus.text_len());
        self.spare(taken)?;
        let mut spans = Spans::none(self.corpus.text_len(), self.window)?;
        let copies = Marks::new(&mut spans.copies);
        if self.window <= self.corpus.len() {
            for &reference in references {
                self.run(
                    Some(reference),
                    taken,
                    MarkCopies(Rule::InReference, copies, self.monitor),
                )?;
            }
            if let Some(strands) = self.corpus.strands().filter(|_| !references.is_empty()) {
                copies.fold(strands, self.window);
            }
            if let Some(rule) = self.own_rule(!references.is_empty()) {
                self.run(None, taken, MarkCopies(rule, copies, self.monitor))?;
            }
        }
        // Boundaries part the strands, so no word of marks has windows of both.
        spans.copies[self.corpus.given_text_len().div_ceil(64)..].fill(0);
        Ok(spans)
    }

    /// The runs of consecutive windows that start in each of the `references`. They may overlap.
    #[doc(hidden)]
    pub fn spans_in_every(&self, references: &[&Corpus]) -> Result<Spans, Error> {
        let (first, others) =
            references.split_first().ok_or(Error::InvalidArgument("there is no reference"))?;
        let mut shared = self.spans_against(&[first])?;
        for reference in others {
            let more = self
                .reserved(self.reserved + shared.size_in_bytes())
                .spans_against(&[reference])?;
            shared
                .copies
                .iter_mut()
                .zip(&more.copies[..])
                .for_each(|(shared, more)| *shared &= more);
        }
        shared.is_merged = false;
        Ok(shared)
    }

    /// The spans of [`Keep::None`] without a search, from the net occurrences of at least a
    /// window's length. For short windows, an engine finds those sooner.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`] if the system refuses.
    #[doc(hidden)]
    pub fn spans_of(&self, occurrences: &Occurrences) -> Result<Spans, Error> {
        let mut spans = Spans::none(self.corpus.text_len(), self.window)?;
        let copies = Marks::new(&mut spans.copies);
        for occurrence in occurrences.iter() {
            copies.set(occurrence.start..(occurrence.end + 1).saturating_sub(self.window));
        }
        Ok(spans)
    }

    /// For each of the `spans` that this search has found, the first other place of its first window.
    /// The reference counts as coming before the corpus. It takes another pass.
    ///
    /// # Errors
    /// As [`spans`](Self::spans).
    ///
    /// # Panics
    /// Perhaps, if another search has found them.
    pub fn sources(&self, spans: &Spans) -> Result<Vec<Locus<'a>>, Error> {
        self.sources_against(spans, self.reference.as_slice())
    }

    /// The same for the spans of [`spans_against`](Self::spans_against).
    #[doc(hidden)]
    pub fn sources_against(
        &self,
        spans: &Spans,
        references: &[&'a Corpus],
    ) -> Result<Vec<Locus<'a>>, Error> {
        let lists = size_of::<[usize; 8]>() + 3 * size_of::<Locus<'_>>();
        let taken = spans.size_in_bytes() + spans.iter().count() * lists;
        self.spare(taken)?;
        let starts = Vec::from_iter(spans.iter().map(|span| span.start));
        let mut sources = vec![None; starts.len()];
        for searched in references.iter().copied().map(Some).chain([None]) {
            let open = starts.iter().zip(&sources).filter(|(_, source)| source.is_none());
            let found =
                self.sources_in(searched, &Vec::from_iter(open.map(|(&start, _)| start)), taken)?;
            sources
                .iter_mut()
                .filter(|source| source.is_none())
                .zip(found)
                .for_each(|(source, new)| *source = new);
        }
        Ok(sources.into_iter().map(|source| source.expect("a copy has a source")).collect())
    }

    /// The source of each window in the reference or, without one, in the corpus.
    fn sources_in(
        &self,
        reference: Option<&'a Corpus>,
        starts: &[usize],
        taken: usize,
    ) -> Result<Vec<Option<Locus<'a>>>, Error> {
        if starts.is_empty() {
            return Ok(Vec::new());
        }
        let mut windows = starts.to_vec();
        if let Some(strands) = self.corpus.strands() {
            windows.extend(starts.iter().map(|&at| strands.mirror(at..at + self.window).start));
        }
        let searched = reference.unwrap_or(self.corpus);
        let end = searched.given_text_len();
        let places = self.run(reference, taken, FindSources(&windows, end, self.monitor))?;
        let source = |(index, &start): (usize, &usize)| {
            let on = |is_reverse: bool| {
                let position = (*places.get(index + usize::from(is_reverse) * starts.len())?)?;
                Some(Locus::new(searched, position, is_reverse))
            };
            // A palindrome is its own source only if it has no other.
            let order =
                |at: &Locus<'_>| (reference.is_none() && at.position() == start, at.position());
            [false, true].into_iter().filter_map(on).min_by_key(order)
        };
        Ok(starts.iter().enumerate().map(source).collect())
    }

    fn own_rule(&self, has_references: bool) -> Option<Rule> {
        match (self.keep, has_references) {
            (None, true) => None,
            (Some(Keep::None), _) => Some(Rule::Anywhere),
            _ if self.corpus.strands().is_some() => Some(Rule::EarlierOnEitherStrand),
            _ => Some(Rule::Earlier),
        }
    }

    /// What is left of the limit once the search has `taken` some.
    fn spare(&self, taken: usize) -> Result<usize, Error> {
        let corpora = self.corpus.size_in_bytes() + self.reference.map_or(0, Corpus::size_in_bytes);
        let (fixed, limit) = ((corpora + taken).saturating_add(self.reserved), self.memory_limit);
        let spare = limit.checked_sub(fixed).filter(|&spare| spare >= LEAST_SPARE);
        spare.ok_or(Error::MemoryLimit { needed: fixed.saturating_add(LEAST_SPARE), limit })
    }

    fn run<T: Task>(
        &self,
        reference: Option<&Corpus>,
        taken: usize,
        task: T,
    ) -> Result<T::Output, Error> {
        let is_longer = |reference: &&Corpus| reference.text_len() > self.corpus.text_len();
        let longer = reference.filter(is_longer).unwrap_or(self.corpus);
        with_text!(longer, |text| self.run_in_codes_of((longer, text), reference, taken, task))
    }

    fn run_in_codes_of<S: Symbol, T: Task>(
        &self,
        (longer, text): (&Corpus, Text<'_, S>),
        reference: Option<&Corpus>,
        taken: usize,
        task: T,
    ) -> Result<T::Output, Error> {
        let is_own = std::ptr::eq(longer, self.corpus);
        let shorter = reference.map(|reference| if is_own { reference } else { self.corpus });
        let recoded_len = shorter.map_or(0, |other| other.text_len() + other.alphabet().len());
        let spare = self.spare(taken + recoded_len * size_of::<S>())?;
        let recoded = shorter.map(|shorter| recode::<S>(shorter, longer)).transpose()?;
        let (recoded, kept) = (recoded.as_deref().unwrap_or(&[]), text.padded());
        let given_len = reference.map_or(0, |other| other.given_text_len() + Text::<S>::PADDING);
        let (reference, corpus) = if is_own { (recoded, kept) } else { (kept, recoded) };
        let reference = &reference[..given_len];

        let len = reference.len() + corpus.len();
        let (tuning, kernel) =
            (Tuning::new(self.window, len, text.sigma(), spare), Chosen::current()?);
        #[cfg(any(test, fuzzing))]
        let (tuning, kernel) = self.seed.map_or((tuning, kernel), |seed| {
            let kernel = Chosen::available().cycle().nth(seed as usize % 12).unwrap_or(kernel);
            (Tuning::tiny(self.window, len, seed), kernel)
        });
        let outcome = with_kernel!(kernel, |kernel| task.run(
            View { reference, corpus, kernel },
            tuning,
            spare
        ));
        outcome.map_err(|error| match error {
            Error::MemoryLimit { needed, .. } => {
                let limit = self.memory_limit;
                Error::MemoryLimit { needed: (limit - spare).saturating_add(needed), limit }
            }
            other => other,
        })
    }
}

impl fmt::Debug for SpanSearch<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("SpanSearch").field("corpus", self.corpus))
            .field("window", &self.window)
            .field("keep", &self.keep)
            .field("reference", &self.reference)
            .finish_non_exhaustive()
    }
}
