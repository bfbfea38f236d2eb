//! Cuts a text into pieces while it is read.

use std::ops::Range;

use netfreq_core::{Corpus, CorpusBuilder, Monitor, Phase};
use netfreq_files::Error;

use super::piece::{Manifest, Piece, SECTIONS, UNCOUNTED, stage_name};
use crate::question::{LONGEST_PIECE, Question, Symbols};
use crate::spelling::Speller;
use crate::store::SpillWriter;
use crate::threads::in_own_pool;
use crate::workspace::Workspace;

/// The most samples that are taken from a piece, and the most symbols in each.
const SAMPLES: usize = 64;
pub(crate) const SAMPLE_LEN: usize = 10;

/// Writes one share of a text, which is a group of its input files, to a workspace in pieces.
///
/// The caller fills a builder, and regularly calls [`take_full_pieces`](Self::take_full_pieces).
/// The `offsets` that go with the builder are the byte offsets of its documents in their files.
pub struct Spiller<'a> {
    monitor: &'a dyn Monitor,
    workspace: Workspace,
    question: Question,
    symbols: Symbols,
    is_reference: bool,
    share: usize,
    /// `None` until the first text is taken.
    writer: Option<SpillWriter>,
    pieces: Vec<Piece>,
    /// The number of pieces written, including those that were rolled back.
    slots: usize,
    /// What is known so far of the piece that is being built.
    next: Piece,
    /// The text position and the number of documents at the last checkpoint.
    checkpoint: (usize, usize),
}

impl<'a> Spiller<'a> {
    /// Prepares to write share 0 of the corpus. The `question` must not exceed the workspace's limit.
    pub fn new(
        workspace: &Workspace,
        question: Question,
        symbols: Symbols,
        monitor: &'a dyn Monitor,
    ) -> Self {
        Self {
            monitor,
            workspace: workspace.clone(),
            question,
            symbols,
            is_reference: false,
            share: 0,
            writer: None,
            pieces: Vec::new(),
            slots: 0,
            next: Piece::default(),
            checkpoint: (0, 0),
        }
    }

    /// Writes share `index` instead, of the reference if `is_reference` and otherwise of the corpus.
    #[must_use]
    pub fn share(self, index: usize, is_reference: bool) -> Self {
        Self { share: index, is_reference, ..self }
    }

    /// The memory that it needs in addition to the text that it is given.
    pub fn size_in_bytes(&self) -> usize {
        self.workspace.sizes.memory.min(LONGEST_PIECE * self.bytes_per_position()) / 2
    }

    /// Whether it has begun to move the text to disk.
    pub fn has_text(&self) -> bool {
        self.writer.is_some()
    }

    /// Stores a whole text that is in memory.
    ///
    /// # Errors
    /// If the files cannot be written.
    pub fn take_corpus(&mut self, corpus: &Corpus, all_offsets: &[u64]) -> Result<(), Error> {
        self.monitor.begin(Phase::Writing, None);
        self.begin()?;
        let (mut builder, mut offsets) = (CorpusBuilder::new(self.symbols.unit)?, Vec::new());
        in_own_pool(|| self.split(corpus, all_offsets, &mut builder, &mut offsets))?;
        self.take_rest(&mut builder, &mut offsets)
    }

    /// Stores as many whole pieces as `builder` holds, and leaves the beginning of the next in it.
    pub fn take_full_pieces(
        &mut self,
        builder: &mut CorpusBuilder,
        offsets: &mut Vec<u64>,
    ) -> Result<(), Error> {
        self.begin()?;
        if self.halves(builder) >= 2 { self.flush(builder, offsets, false) } else { Ok(()) }
    }

    /// Remembers where the text ends now, between two documents.
    pub fn checkpoint(&mut self, builder: &CorpusBuilder) {
        self.checkpoint =
            (self.next.start + builder.position(), self.next.documents.start + builder.documents());
    }

    /// Discards the text after the last checkpoint, and empties `builder`. Requires `has_text`.
    pub fn roll_back(
        &mut self,
        builder: &mut CorpusBuilder,
        offsets: &mut Vec<u64>,
    ) -> Result<(), Error> {
        self.flush(builder, offsets, true)?;
        let (position, documents) = self.checkpoint;
        self.pieces.truncate(self.pieces.partition_point(|piece| piece.own.start <= position));
        if let Some(last) = self.pieces.last_mut().filter(|last| last.documents.end > documents) {
            (last.own.end, last.documents.end, last.symbols) = (position, documents, UNCOUNTED);
        }
        let (own, documents) = (position..position, documents..documents);
        self.next = Piece { start: position, own, documents, ..Piece::default() };
        Ok(())
    }

    /// Stores all that `builder` holds, unless no text has been taken so far.
    pub fn take_rest(
        &mut self,
        builder: &mut CorpusBuilder,
        offsets: &mut Vec<u64>,
    ) -> Result<(), Error> {
        if self.has_text() { self.flush(builder, offsets, true) } else { Ok(()) }
    }

    /// Ends the share. [`Text`](crate::Text) returns its `notices` and the `checksum` of its files.
    ///
    /// # Errors
    /// If the files cannot be written.
    pub fn finish(mut self, notices: Vec<String>, checksum: u64) -> Result<(), Error> {
        self.begin()?;
        let manifest = Manifest { pieces: self.pieces, checksum, notices };
        self.writer.expect("`begin` has created it").finish(&manifest)
    }

    fn bytes_per_position(&self) -> usize {
        self.question.bytes_per_position(self.symbols.has_both_strands)
    }

    fn margin(&self) -> usize {
        self.question.margin(&self.workspace, self.symbols)
    }

    fn piece_len(&self) -> usize {
        self.question.piece_len(&self.workspace, self.symbols)
    }

    /// How full `builder` is, in halves of a piece, by its positions or by its memory.
    fn halves(&self, builder: &CorpusBuilder) -> usize {
        let (positions, memory) = (builder.position(), self.workspace.sizes.memory);
        let size = builder.size_in_bytes() + builder.documents() * size_of::<u64>();
        // The size is ignored at first, so that even with large tables a piece outgrows its overlap.
        let size = if positions > 4 * self.margin().max(self.piece_len() / 64) { size } else { 0 };
        (2 * positions / self.piece_len())
            .max(2 * (positions * self.bytes_per_position() + 2 * size) / memory)
    }

    fn begin(&mut self) -> Result<(), Error> {
        if self.writer.is_none() {
            self.monitor.moved_to_disk(&self.workspace.store.folder);
            self.writer = Some(self.workspace.writer(stage_name(self.is_reference), self.share)?);
        }
        Ok(())
    }

    /// Stores what `builder` holds as one or more pieces. Unless `is_last`, the beginning of the next
    /// piece is left in `builder`.
    fn flush(
        &mut self,
        builder: &mut CorpusBuilder,
        offsets: &mut Vec<u64>,
        is_last: bool,
    ) -> Result<(), Error> {
        in_own_pool(|| {
            if self.halves(builder) > 2 {
                let whole = self.take_built(builder)?;
                self.split(&whole, &std::mem::take(offsets), builder, offsets)?;
                if !is_last {
                    return Ok(());
                }
            }
            self.store(builder, offsets, is_last)
        })
    }

    /// Finishes the corpus in `builder`, and leaves an empty builder in its place.
    fn take_built(&self, builder: &mut CorpusBuilder) -> Result<Corpus, Error> {
        Ok(std::mem::replace(builder, CorpusBuilder::new(self.symbols.unit)?).finish()?)
    }

    /// Copies a long text into the empty `builder`, and stores a piece whenever that is full.
    fn split(
        &mut self,
        whole: &Corpus,
        all_offsets: &[u64],
        builder: &mut CorpusBuilder,
        offsets: &mut Vec<u64>,
    ) -> Result<(), Error> {
        let (documents, speller, step) =
            (whole.documents(), Speller::for_copying(whole), (self.piece_len() / 64).max(1));
        for document in 0..documents.len() {
            builder.begin_document(documents.name(document))?;
            offsets.extend(all_offsets.get(document));
            let Range { start, end } = documents.range(document);
            for start in (start..=end).step_by(step) {
                speller.copy(start..end.min(start + step), builder)?;
                if self.halves(builder) >= 2 {
                    self.store(builder, offsets, false)?;
                }
            }
        }
        Ok(())
    }

    /// Stores `builder` as one piece. Unless `is_last`, the overlap with the next is put back.
    fn store(
        &mut self,
        builder: &mut CorpusBuilder,
        offsets: &mut Vec<u64>,
        is_last: bool,
    ) -> Result<(), Error> {
        let corpus = self.take_built(builder)?;
        self.monitor.check_cancelled()?;
        let (documents, margin) = (corpus.documents(), self.margin());
        let Some(last) = documents.len().checked_sub(1) else { return Ok(()) };
        let Range { start: last_start, end } = documents.range(last);
        let own_end = if is_last { end } else { last_start.max(end.saturating_sub(margin)) };
        let piece = self.describe(&corpus, own_end)?;

        let writer = self.writer.as_mut().expect("`begin` has created it");
        for section in SECTIONS {
            writer.put(piece.slot, corpus.section(section), 0)?;
        }
        writer.put(piece.slot, bytemuck::cast_slice(offsets), 0)?;
        offsets.drain(..if is_last { offsets.len() } else { offsets.len().saturating_sub(1) });
        offsets.shrink_to_fit();

        let copied = last_start.max(own_end.saturating_sub(margin))..end;
        self.next = Piece {
            start: piece.start + copied.start - 1,
            own: piece.own.end..piece.own.end,
            documents: piece.documents.end - 1..piece.documents.end,
            continues: true,
            first_offset: piece.whole_offset(last, copied.start - last_start),
            ..Piece::default()
        };
        self.pieces.push(piece);
        self.slots += 1;
        if !is_last {
            builder.begin_document(documents.name(last))?;
            Speller::for_copying(&corpus).copy(copied, builder)?;
        }
        Ok(())
    }

    /// Describes the next piece, which owns the positions of `corpus` up to `own_end`.
    fn describe(&self, corpus: &Corpus, own_end: usize) -> Result<Piece, Error> {
        let Piece { start, ref own, ref documents, .. } = self.next;
        let own = own.start - start..own_end.max(own.start - start);
        let has = |letter: char| corpus.alphabet().code_of_value(letter.into()).is_some();
        if self.symbols.has_both_strands {
            self.check_bases(corpus)?;
        }
        let is_for_spans = matches!(self.question, Question::Spans { .. });
        Ok(Piece {
            slot: self.slots,
            text_len: corpus.text_len(),
            len: corpus.len(),
            own: start + own.start..start + own.end,
            symbols: count_symbols(corpus, own.clone(), self.symbols.has_both_strands),
            documents: documents.start..documents.start + corpus.documents().len(),
            first_end: start + corpus.documents().range(0).end,
            sigma: corpus.alphabet().len(),
            has_t: has('T') || has('t'),
            has_u: has('U') || has('u'),
            samples: if is_for_spans { Vec::new() } else { samples(corpus, own) },
            ..self.next.clone()
        })
    }

    fn check_bases(&self, corpus: &Corpus) -> Result<(), Error> {
        let letter = |code| corpus.alphabet().value(code).and_then(char::from_u32);
        let is_wrong = |code| letter(code).is_some_and(|c| !Corpus::BASES.contains(c));
        if !(1..=corpus.alphabet().len()).any(is_wrong) {
            return Ok(());
        }
        let Some(at) = corpus.codes(0..corpus.text_len()).position(is_wrong) else { return Ok(()) };
        let (document, offset) = corpus.documents().locate(at);
        let (offset, symbol) =
            (self.next.whole_offset(document, offset), corpus.string(at..at + 1));
        let problem = format!(
            "at {offset}, {symbol:?} is no base of DNA or RNA, so there is no other strand"
        );
        Err(Error::malformed(&corpus.documents().name(document).to_string(), None, problem))
    }
}

/// Spells the first symbols of evenly spaced suffixes in `own`. Very long words are left out.
fn samples(corpus: &Corpus, own: Range<usize>) -> Vec<Vec<u8>> {
    let speller = Speller::new(corpus);
    let sample = |start: usize| {
        let symbols = corpus.unbroken(start..own.end.min(start + SAMPLE_LEN)).next()?;
        let mut spelled = Vec::new();
        speller.push(symbols, &mut spelled);
        (spelled.len() <= 64 * SAMPLE_LEN).then_some(spelled)
    };
    own.clone().step_by(own.len() / SAMPLES + 1).filter_map(sample).collect()
}

/// Counts the symbols at `positions`. Gaps do not count, and with both strands N is a gap.
pub(super) fn count_symbols(
    corpus: &Corpus,
    positions: Range<usize>,
    has_both_strands: bool,
) -> usize {
    let gaps = [b'N', b'n']
        .map(|letter| corpus.alphabet().code_of_value(letter.into()).filter(|_| has_both_strands));
    if gaps == [None, None] {
        return corpus.unbroken(positions).map(|symbols| symbols.len()).sum();
    }
    corpus.codes(positions).filter(|&code| code != 0 && !gaps.contains(&Some(code))).count()
}

impl std::fmt::Debug for Spiller<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Spiller").field("question", &self.question).finish_non_exhaustive()
    }
}
