//! Where documents start, and what they are called.

use std::fmt;

use bytes::Bytes;

use crate::error::Error;
use crate::sections::{Section, check_layout, ensure, share, stored_str, view};

/// See [`Section::NameRuns`](crate::Section::NameRuns).
type NameRun = [u64; 3];

/// The name of a document: a source such as a path or a record id, and perhaps a line in it.
/// It displays as `source` or `source:line`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DocumentName<'a> {
    source: &'a str,
    line: u64,
}

impl<'a> DocumentName<'a> {
    /// A name without a line.
    pub fn new(source: &'a str) -> Self {
        Self { source, line: 0 }
    }

    /// A line of `source`, counted from 1. Consecutive lines of one source share their storage.
    pub fn at_line(source: &'a str, line: u64) -> Self {
        Self { source, line }
    }

    /// The name without its line.
    pub fn source(&self) -> &'a str {
        self.source
    }

    /// The line, counted from 1.
    pub fn line(&self) -> Option<u64> {
        (self.line != 0).then_some(self.line)
    }
}

impl fmt::Display for DocumentName<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.source)?;
        self.line().map_or(Ok(()), |line| write!(f, ":{line}"))
    }
}

/// The documents of a corpus, numbered from 0.
#[derive(Clone)]
pub struct Documents {
    pub(crate) starts: Bytes,
    pub(crate) runs: Bytes,
    pub(crate) names: Bytes,
    text_len: usize,
}

impl Documents {
    pub(crate) fn new(
        starts: Bytes,
        runs: Bytes,
        names: Bytes,
        text_len: usize,
    ) -> Result<Self, Error> {
        check_layout::<u64>(&starts)?;
        check_layout::<NameRun>(&runs)?;
        Ok(Self { starts, runs, names, text_len })
    }

    /// Those of a stored text of `text_len` positions, without that: see
    /// [`Corpus::from_sections`](crate::Corpus::from_sections).
    ///
    /// # Errors
    /// [`Error::Damaged`] if a section is misaligned or has an impossible size.
    pub fn from_sections<B: AsRef<[u8]> + Send + 'static>(
        text_len: usize,
        mut section: impl FnMut(Section) -> B,
    ) -> Result<Self, Error> {
        let sections = [Section::DocumentStarts, Section::NameRuns, Section::Names];
        let [starts, runs, names] = sections.map(|name| Bytes::from_owner(section(name)));
        Self::new(starts, runs, names, text_len)
    }

    fn starts(&self) -> &[u64] {
        view(&self.starts)
    }

    /// The number of documents, empty ones included.
    pub fn len(&self) -> usize {
        self.starts().len()
    }

    /// Whether there are no documents.
    pub fn is_empty(&self) -> bool {
        self.starts.is_empty()
    }

    /// The text positions of a document's symbols and gaps.
    ///
    /// # Panics
    /// If there is no such document.
    pub fn range(&self, document: usize) -> std::ops::Range<usize> {
        let starts = self.starts();
        let next = starts.get(document + 1).map_or(self.text_len, |&next| next as usize);
        let end = next.clamp(1, self.text_len) - 1;
        (starts[document] as usize).min(end)..end
    }

    /// The document that holds a text position, and the offset in it. Takes `O(log documents)`.
    pub fn locate(&self, position: usize) -> (usize, usize) {
        let starts = self.starts();
        let document = starts.partition_point(|&start| start <= position as u64).saturating_sub(1);
        let start = starts.get(document).map_or(0, |&start| start as usize);
        (document, position.saturating_sub(start))
    }

    /// The name of a document. It is empty if the document was given none.
    pub fn name(&self, document: usize) -> DocumentName<'_> {
        self.stored_name(document as u64).unwrap_or(DocumentName::new(""))
    }

    fn stored_name(&self, document: u64) -> Option<DocumentName<'_>> {
        let runs: &[NameRun] = view(&self.runs);
        let run = runs.partition_point(|&[first, ..]| first <= document).checked_sub(1)?;
        let [first, line, end] = runs[run];
        let start = if run == 0 { 0 } else { runs[run - 1][2] };
        let line = if line == 0 { 0 } else { line.checked_add(document.checked_sub(first)?)? };
        Some(DocumentName::at_line(stored_str(&self.names, start, end)?, line))
    }

    pub(crate) fn validate(&self, is_boundary: impl Fn(usize) -> bool) -> Result<(), Error> {
        let (starts, runs) = (self.starts(), view::<NameRun>(&self.runs));
        let follows_boundary = |&start: &u64| {
            (1..self.text_len as u64).contains(&start) && is_boundary(start as usize - 1)
        };
        let sound = starts.first().map_or(self.text_len == 1, |&first| first == 1)
            && starts.iter().all(follows_boundary)
            && starts.is_sorted_by(|a, b| a < b);
        ensure(sound, "the document table does not fit the text")?;
        let sound = runs.is_sorted_by(|a, b| a[0] < b[0])
            && runs.iter().all(|&[first, ..]| self.stored_name(first).is_some());
        ensure(sound, "the document names are unreadable")
    }
}

impl fmt::Debug for Documents {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Documents").field("len", &self.len()).finish()
    }
}

/// [`Documents`] while they are being added.
#[derive(Debug, Default)]
pub(crate) struct DocumentList {
    starts: Vec<u64>,
    runs: Vec<NameRun>,
    names: Vec<u8>,
    last_name_start: usize,
}

impl DocumentList {
    pub(crate) fn is_empty(&self) -> bool {
        self.starts.is_empty()
    }

    pub(crate) fn size_in_bytes(&self) -> usize {
        size_of_val(&self.starts[..]) + size_of_val(&self.runs[..]) + self.names.len()
    }

    pub(crate) fn len(&self) -> usize {
        self.starts.len()
    }

    pub(crate) fn starts_mut(&mut self) -> &mut [u64] {
        &mut self.starts
    }

    /// Whether nothing but its edge stands before the first document.
    pub(crate) fn begins_the_text(&self) -> bool {
        self.starts.first() == Some(&1)
    }

    pub(crate) fn push(&mut self, start: usize, name: DocumentName<'_>) -> Result<(), Error> {
        self.name_from(self.starts.len() as u64, name.source.as_bytes(), name.line)?;
        try_extend(&mut self.starts, &[start as u64])
    }

    /// Adds the documents of `other`, whose text begins at `offset`.
    pub(crate) fn append(&mut self, other: &Self, offset: usize) -> Result<(), Error> {
        let (before, mut name_start) = (self.starts.len(), 0);
        for &[first, line, end] in &other.runs {
            let source =
                &other.names[std::mem::replace(&mut name_start, end) as usize..end as usize];
            self.name_from(before as u64 + first, source, line)?;
        }
        try_extend(&mut self.starts, &other.starts)?;
        self.starts[before..].iter_mut().for_each(|start| *start += offset as u64);
        Ok(())
    }

    /// Keeps the first `len` documents.
    pub(crate) fn truncate(&mut self, len: usize) {
        self.starts.truncate(len);
        self.runs.truncate(self.runs.partition_point(|&[first, ..]| first < len as u64));
        let mut name_ends = self.runs.iter().rev().map(|&[.., end]| end as usize);
        self.names.truncate(name_ends.next().unwrap_or(0));
        self.last_name_start = name_ends.next().unwrap_or(0);
    }

    /// Begins a run of names at `document`, unless the last run goes on with it.
    #[inline]
    fn name_from(&mut self, document: u64, source: &[u8], first_line: u64) -> Result<(), Error> {
        let continues_run = self.runs.last().is_some_and(|&[first, line, _]| {
            let expected = if line == 0 { 0 } else { line.wrapping_add(document - first) };
            let last = &self.names[self.last_name_start..];
            // With AVX-512, `memcmp` is very slow on the dangling pointer of an empty slice.
            let are_unnamed = source.is_empty() && last.is_empty();
            first_line == expected && (are_unnamed || source == last)
        });
        if !continues_run {
            self.last_name_start = self.names.len();
            try_extend(&mut self.names, source)?;
            try_extend(&mut self.runs, &[[document, first_line, self.names.len() as u64]])?;
        }
        Ok(())
    }

    pub(crate) fn finish(self, text_len: usize) -> Result<Documents, Error> {
        Documents::new(share(self.starts), share(self.runs), share(self.names), text_len)
    }
}

/// Appends to a vector that the input can make arbitrarily large.
#[inline]
pub(crate) fn try_extend<T: Copy>(vector: &mut Vec<T>, more: &[T]) -> Result<(), Error> {
    let refused = Error::OutOfMemory(2 * size_of_val(&vector[..]) + size_of_val(more));
    vector.try_reserve(more.len()).map_err(|_| refused)?;
    vector.extend_from_slice(more);
    Ok(())
}
