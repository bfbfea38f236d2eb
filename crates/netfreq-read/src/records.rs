//! From the records that a parser finds to symbols: validation, line ends and clean-up.

use netfreq_core::{Budget, DocumentName};
use netfreq_options::ReadOptions;
use netfreq_options::cleanup::{Cleanup, Segment};
use netfreq_options::lines::{with_lf, without_final_line_ends};
use netfreq_options::message::Message;

use crate::fault::{Fault, LONG_RECORD};
use crate::notice::Notices;
use crate::sink::{Part, Record};
use crate::stream::encoding;

/// The stored bytes that a parser is working on.
#[derive(Clone, Copy, Default)]
pub(crate) struct Origin<'a> {
    pub(crate) input: &'a str,
    pub(crate) piece: &'a [u8],
    /// Where the piece starts in the input.
    pub(crate) offset: u64,
    /// Whether bytes that are not UTF-8 are the gaps of a decoder, which has reported them.
    pub(crate) is_transcoded: bool,
    /// What limits the clean-up of its text.
    pub(crate) budget: Option<&'a Budget>,
}

/// What a parser hands its records to.
pub(crate) struct Records<'a> {
    pub(crate) options: &'a ReadOptions,
    origin: Origin<'a>,
    part: &'a mut dyn Part,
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
        let (is_verbatim, record_offset) = (part.is_verbatim(), origin.offset);
        let cleanup = if is_verbatim { Cleanup::default() } else { Cleanup::new(options) };
        let (is_masking, line, scratch) =
            (options.masks_lower_case() && !is_verbatim, None, Vec::new());
        Self {
            options,
            origin,
            part,
            notices,
            cleanup,
            is_verbatim,
            is_masking,
            line,
            record_offset,
            scratch,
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

    /// Adds the whole string of a field or cell, with the line ends that were asked for.
    pub(crate) fn push_field(&mut self, text: &[u8]) -> Result<(), Fault> {
        self.push_lines(text, true)
    }

    /// Adds text with the line ends that were asked for. It must not end between CR and LF.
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
            encoding::invalid_utf8(origin.piece, record + valid, origin.offset).or_at(line)
        };
        if !self.options.skips_errors() {
            return Err(Fault::Damaged(encoding::with_ways_out(describe())));
        }
        self.push_with_gaps(text, |records| {
            if !origin.is_transcoded {
                encoding::note_gap(records.notices, origin.input, describe);
            }
        })
    }

    /// Adds text with a gap for each sequence that is not UTF-8, and has `note` report each.
    pub(crate) fn push_with_gaps(
        &mut self,
        text: &[u8],
        note: impl Fn(&mut Self),
    ) -> Result<(), Fault> {
        for chunk in text.utf8_chunks() {
            self.push_str(chunk.valid())?;
            if !chunk.invalid().is_empty() {
                note(self);
                self.push_gap()?;
            }
        }
        Ok(())
    }

    /// Adds text whose clean-up does not depend on what surrounds it.
    #[inline]
    pub(crate) fn push_str(&mut self, text: &str) -> Result<(), Fault> {
        if self.is_masking {
            return self.push_masked(text.split(|c: char| c.is_ascii_lowercase()), |part, text| {
                part.push_str(text)
            });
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
        match self.is_masking {
            true => self.push_masked(bytes.split(u8::is_ascii_lowercase), |part, bytes| {
                part.push_bytes(bytes)
            }),
            false => Ok(self.part.push_bytes(bytes)?),
        }
    }

    /// Adds what stands between the masked letters, and a gap for each of those.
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

    pub(crate) fn push_letters(&mut self, letters: &[u8]) -> Result<(), Fault> {
        Ok(self.part.push_letters(letters)?)
    }

    pub(crate) fn push_ids(&mut self, ids: &[u64]) -> Result<(), Fault> {
        Ok(self.part.push_ids(ids)?)
    }

    pub(crate) fn push_gap(&mut self) -> Result<(), Fault> {
        Ok(self.part.push_gap()?)
    }

    /// Notes something about the current line that is always described in the same words.
    pub(crate) fn notice(&mut self, what: &str) {
        self.notices.add_of_kind(what, self.origin.input, || Message::new(what).or_at(self.line));
    }

    /// Notes that the current record has nothing in the field.
    pub(crate) fn notice_missing(&mut self) {
        self.notice("a null or missing value was read as an empty document");
    }

    /// Fails, or under `skip` notes that the `problem` was read as `outcome`, such as "a gap".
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

/// What [`Records::malformed`] can make of a problem.
pub(crate) const EMPTY_DOCUMENT: &str = "an empty document";
pub(crate) const GAP: &str = "a gap";
pub(crate) const NOTHING: &str = "nothing";
