//! Turns the records that a parser finds into symbols: it validates UTF-8, normalizes line ends and
//! applies the clean-up.

use encoding_rs::UTF_8;
use netfreq_core::{Budget, DocumentName};
use netfreq_options::ReadOptions;
use netfreq_options::cleanup::{Cleanup, Segment};
use netfreq_options::lines::{with_lf, without_final_line_ends};
use netfreq_options::message::Message;

use crate::fault::{Fault, LONG_RECORD};
use crate::notice::Notices;
use crate::sink::{Part, Record};
use crate::stream::encoding;

/// The piece of input that a parser is working on.
#[derive(Clone, Copy, Default)]
pub(crate) struct Origin<'a> {
    pub(crate) input: &'a str,
    pub(crate) piece: &'a [u8],
    /// Where the piece starts in the input.
    pub(crate) offset: u64,
    /// Whether a decoder produced the piece. Invalid bytes are then gaps that it has reported.
    pub(crate) is_transcoded: bool,
    /// The budget for the memory that clean-up needs.
    pub(crate) budget: Option<&'a Budget>,
}

/// Receives a parser's records, and pushes their symbols into a [`Part`].
pub(crate) struct Records<'a> {
    pub(crate) options: &'a ReadOptions,
    origin: Origin<'a>,
    /// Symbols that need no validation or clean-up may be pushed into it directly.
    pub(crate) part: &'a mut dyn Part,
    notices: &'a mut Notices,
    cleanup: Cleanup,
    /// See [`Part::is_verbatim`].
    pub(crate) is_verbatim: bool,
    /// Whether letters in lower case are gaps.
    pub(crate) is_masking: bool,
    /// The line that messages name.
    pub(crate) line: Option<u64>,
    /// Where the current record starts in the input.
    record_offset: u64,
    scratch: Vec<u8>,
}

impl<'a> Records<'a> {
    pub(crate) fn new(
        options: &'a ReadOptions,
        origin: Origin<'a>,
        part: &'a mut dyn Part,
        notices: &'a mut Notices,
    ) -> Self {
        let is_verbatim = part.is_verbatim();
        Self {
            options,
            origin,
            part,
            notices,
            cleanup: if is_verbatim { Cleanup::default() } else { Cleanup::new(options) },
            is_verbatim,
            is_masking: options.masks_lower_case() && !is_verbatim,
            line: None,
            record_offset: origin.offset,
            scratch: Vec::new(),
        }
    }

    /// The name of the file or member.
    pub(crate) fn input(&self) -> &'a str {
        self.origin.input
    }

    /// Begins a document, which is stored from `start` in the piece.
    #[inline]
    pub(crate) fn begin(&mut self, name: DocumentName<'_>, start: usize) -> Result<(), Fault> {
        let record = Record { name, offset: self.origin.offset + start as u64 };
        self.record_offset = record.offset;
        Ok(self.part.begin(record)?)
    }

    /// Begins the document `input:number`.
    #[inline]
    pub(crate) fn begin_numbered(&mut self, number: u64, start: usize) -> Result<(), Fault> {
        self.begin(DocumentName::at_line(self.input(), number), start)
    }

    /// Adds the whole text of a field or cell.
    pub(crate) fn push_field(&mut self, text: &[u8]) -> Result<(), Fault> {
        self.push_lines(text, true)
    }

    /// Adds text, normalizing line ends unless they are kept. It must not end between CR and LF.
    pub(crate) fn push_lines(&mut self, text: &[u8], ends_document: bool) -> Result<(), Fault> {
        if self.options.keeps_line_ends() || self.is_verbatim {
            return self.push_utf8(text);
        }
        let text = if ends_document { without_final_line_ends(text) } else { text };
        let mut scratch = std::mem::take(&mut self.scratch);
        let pushed = self.push_utf8(with_lf(text, &mut scratch));
        self.scratch = scratch;
        pushed
    }

    /// Adds text that is yet to be validated.
    #[inline]
    pub(crate) fn push_utf8(&mut self, text: &[u8]) -> Result<(), Fault> {
        match simdutf8::basic::from_utf8(text) {
            Ok(text) => self.push_str(text),
            Err(_) => self.push_invalid(text),
        }
    }

    #[cold]
    fn push_invalid(&mut self, text: &[u8]) -> Result<(), Fault> {
        let (origin, line) = (self.origin, self.line);
        let record = (self.record_offset - origin.offset) as usize;
        let describe = || {
            let valid = origin.piece[record..].utf8_chunks().next().map_or(0, |c| c.valid().len());
            encoding::invalid(UTF_8, origin.piece, record + valid, origin.offset).or_at(line)
        };
        if !self.options.skips_errors() {
            return Err(Fault::Damaged(encoding::with_remedies(describe())));
        }
        self.push_with_gaps(text, |records| {
            if !origin.is_transcoded {
                encoding::note_gap(records.notices, origin.input, describe);
            }
        })
    }

    /// Adds text with a gap for each invalid UTF-8 sequence, and calls `note` to report each one.
    pub(crate) fn push_with_gaps(
        &mut self,
        text: &[u8],
        note: impl Fn(&mut Self),
    ) -> Result<(), Fault> {
        for chunk in text.utf8_chunks() {
            self.push_str(chunk.valid())?;
            if !chunk.invalid().is_empty() {
                note(self);
                self.part.note_invalid();
                self.part.push_gap()?;
            }
        }
        Ok(())
    }

    /// Cleans up and adds text. Its clean-up must not depend on the text before or after it.
    #[inline]
    pub(crate) fn push_str(&mut self, text: &str) -> Result<(), Fault> {
        self.part.note_original(text);
        if self.is_masking {
            let unmasked = text.split(|c: char| c.is_ascii_lowercase());
            return self.push_masked(unmasked, |part, text| part.push_str(text));
        } else if self.cleanup.is_off() {
            return Ok(self.part.push_str(text)?);
        }
        let (cleanup, part) = (self.cleanup, &mut *self.part);
        for step in cleanup.steps(text) {
            let needed = cleanup.normalizing_bytes(step);
            let _reservation = match self.origin.budget {
                Some(budget) if needed > 0 => {
                    let reserved = budget.reserve(LONG_RECORD, needed);
                    Some(reserved.map_err(|shortage| Fault::from(shortage).at_line(self.line))?)
                }
                _ => None,
            };
            for (unbroken, gaps) in cleanup.breaks(step) {
                let cleaned = cleanup.rewrite(&step[unbroken]);
                cleanup.segment(&cleaned, |segment| match segment {
                    Segment::Text(range) if range.is_empty() => Ok(()),
                    Segment::Text(range) => part.push_str(&cleanup.spell(&cleaned[range])),
                    Segment::Gap(_) => part.push_gap(),
                })?;
                (0..gaps).try_for_each(|_| part.push_gap())?;
            }
        }
        Ok(())
    }

    pub(crate) fn push_bytes(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        if self.is_masking {
            let unmasked = bytes.split(u8::is_ascii_lowercase);
            return self.push_masked(unmasked, |part, bytes| part.push_bytes(bytes));
        }
        Ok(self.part.push_bytes(bytes)?)
    }

    /// Adds the `unmasked` stretches, with a gap for the masked letter between each two.
    fn push_masked<T>(
        &mut self,
        unmasked: impl Iterator<Item = T>,
        push: fn(&mut dyn Part, T) -> Result<(), netfreq_core::Error>,
    ) -> Result<(), Fault> {
        for (index, symbols) in unmasked.enumerate() {
            if index > 0 {
                self.part.push_gap()?;
            }
            push(self.part, symbols)?;
        }
        Ok(())
    }

    /// Adds a notice about the current line, grouped with others that have the same text.
    pub(crate) fn notice(&mut self, what: &str) {
        self.notices.add_of_kind(what, self.origin.input, || Message::new(what).or_at(self.line));
    }

    /// Notes that the current record has nothing in the field.
    pub(crate) fn notice_missing(&mut self) {
        self.notice("a null or missing value was read as an empty document");
    }

    /// Notes that the current record lacks an `id`, if the options ask for one.
    pub(crate) fn check_id(&mut self, id: Option<&str>) {
        if id.is_none() && self.options.id_field.is_some() {
            self.notice("a record without an id was named by its place");
        }
    }

    /// Fails with `problem`. With `--on-error skip`, notes instead that it was read as `outcome`.
    pub(crate) fn malformed(
        &mut self,
        outcome: &'static str,
        problem: impl FnOnce() -> Message,
    ) -> Result<(), Fault> {
        let problem = || problem().or_at(self.line);
        if !self.options.skips_errors() {
            return Err(Fault::Damaged(problem().pass("on-error", "skip", "")));
        }
        let describe = || problem().without_remedies().after(&format!("read as {outcome}: "));
        self.notices.add_of_kind(outcome, self.origin.input, describe);
        Ok(())
    }
}

/// The outcomes for [`Records::malformed`].
pub(crate) const EMPTY_DOCUMENT: &str = "an empty document";
pub(crate) const GAP: &str = "a gap";
pub(crate) const NOTHING: &str = "nothing";
