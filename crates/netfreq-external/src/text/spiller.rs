//! Cuts a text into pieces while it is read.

use std::ops::Range;

use netfreq_core::{Corpus, CorpusBuilder, Monitor, Phase};
use netfreq_files::Error;

use super::piece::{Manifest, Piece, SECTIONS, shelf};
use crate::question::{LONGEST_PIECE, Question, Symbols};
use crate::spelling::Speller;
use crate::store::Outbox;
use crate::threads::alone;
use crate::workspace::Workspace;

const SAMPLES: usize = 64;
pub(crate) const SAMPLE_LEN: usize = 10;

/// Writes one share of a text to a workspace, in pieces.
///
/// The caller adds text to a corpus builder, and passes that to [`take_full_pieces`](Self::take_full_pieces)
/// now and then. Beside the builder goes the byte offset of each of its documents in their files.
pub struct Spiller<'a> {
    monitor: &'a dyn Monitor,
    workspace: Workspace,
    question: Question,
    symbols: Symbols,
    is_reference: bool,
    share: usize,
    /// `None` until it takes anything.
    outbox: Option<Outbox>,
    pieces: Vec<Piece>,
    slots: usize,
    /// What is known of the piece that is being built.
    next: Piece,
    /// The position and the documents at the last checkpoint.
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
            outbox: None,
            pieces: Vec::new(),
            slots: 0,
            next: Piece::default(),
            checkpoint: (0, 0),
        }
    }

    /// Makes it share `index` of the corpus or, if it `is_reference`, of the reference.
    #[must_use]
    pub fn share(self, index: usize, is_reference: bool) -> Self {
        Self { share: index, is_reference, ..self }
    }

    /// The memory that it needs beside a text that it takes over.
    pub fn size_in_bytes(&self) -> usize {
        self.workspace.sizes.memory.min(LONGEST_PIECE * self.bytes_a_position()) / 2
    }

    /// Whether it has taken the text.
    pub fn has_text(&self) -> bool {
        self.outbox.is_some()
    }

    /// Takes a whole text that is in memory.
    ///
    /// # Errors
    /// If the files cannot be written.
    pub fn take_corpus(&mut self, corpus: &Corpus, all_offsets: &[u64]) -> Result<(), Error> {
        self.monitor.begin(Phase::Writing, None);
        self.begin()?;
        let (mut builder, mut offsets) = (CorpusBuilder::new(self.symbols.unit)?, Vec::new());
        alone(|| self.split(corpus, all_offsets, &mut builder, &mut offsets))?;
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

    /// Forgets the text after the last checkpoint, and empties `builder`. It must have taken text.
    pub fn roll_back(
        &mut self,
        builder: &mut CorpusBuilder,
        offsets: &mut Vec<u64>,
    ) -> Result<(), Error> {
        self.flush(builder, offsets, true)?;
        let (position, documents) = self.checkpoint;
        self.pieces.truncate(self.pieces.partition_point(|piece| piece.own.start <= position));
        if let Some(last) = self.pieces.last_mut().filter(|last| last.documents.end > documents) {
            // Its symbols are counted again once it can be read.
            (last.own.end, last.documents.end, last.symbols) = (position, documents, usize::MAX);
        }
        self.next = Piece {
            start: position,
            own: position..position,
            documents: documents..documents,
            ..Piece::default()
        };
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

    /// Ends the share. [`Text`](crate::Text) gives back its `notices` and the `checksum` of its files.
    ///
    /// # Errors
    /// If the files cannot be written.
    pub fn finish(mut self, notices: Vec<String>, checksum: u64) -> Result<(), Error> {
        self.begin()?;
        let manifest = Manifest { pieces: self.pieces, checksum, notices };
        self.outbox.map_or(Ok(()), |outbox| outbox.finish(&manifest))
    }

    fn bytes_a_position(&self) -> usize {
        self.question.bytes_a_position(self.symbols.has_both_strands)
    }

    fn piece_len(&self) -> usize {
        self.question.piece_len(&self.workspace, self.symbols)
    }

    /// How many halves of a piece `builder` holds.
    fn halves(&self, builder: &CorpusBuilder) -> usize {
        let (positions, memory) = (builder.position(), self.workspace.sizes.memory);
        let size = builder.size_in_bytes() + builder.documents() * size_of::<u64>();
        // However large the builder's tables are, a piece must get past what it has copied.
        let size =
            if positions > 4 * self.question.reach().max(self.piece_len() / 64) { size } else { 0 };
        (2 * positions / self.piece_len())
            .max(2 * (positions * self.bytes_a_position() + 2 * size) / memory)
    }

    fn begin(&mut self) -> Result<(), Error> {
        if self.outbox.is_none() {
            self.monitor.moved_to_disk(&self.workspace.store.folder);
            self.outbox = Some(self.workspace.outbox(shelf(self.is_reference), self.share)?);
        }
        Ok(())
    }

    /// Stores what `builder` holds as one piece or more. Unless `is_last`, it is left with the
    /// beginning of the next.
    fn flush(
        &mut self,
        builder: &mut CorpusBuilder,
        offsets: &mut Vec<u64>,
        is_last: bool,
    ) -> Result<(), Error> {
        alone(|| {
            if self.halves(builder) > 2 {
                let whole =
                    std::mem::replace(builder, CorpusBuilder::new(self.symbols.unit)?).finish()?;
                self.split(&whole, &std::mem::take(offsets), builder, offsets)?;
                if !is_last {
                    return Ok(());
                }
            }
            self.store(builder, offsets, is_last)
        })
    }

    /// Adds a text that is too large for a piece to an empty `builder`.
    fn split(
        &mut self,
        whole: &Corpus,
        all_offsets: &[u64],
        builder: &mut CorpusBuilder,
        offsets: &mut Vec<u64>,
    ) -> Result<(), Error> {
        let (documents, speller, step) =
            (whole.documents(), Speller::new(whole), (self.piece_len() / 64).max(1));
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

    fn store(
        &mut self,
        builder: &mut CorpusBuilder,
        offsets: &mut Vec<u64>,
        is_last: bool,
    ) -> Result<(), Error> {
        let corpus = std::mem::replace(builder, CorpusBuilder::new(self.symbols.unit)?).finish()?;
        self.monitor.check_cancelled()?;
        let (documents, reach) = (corpus.documents(), self.question.reach());
        let Some(last) = documents.len().checked_sub(1) else { return Ok(()) };
        let Range { start: last_start, end } = documents.range(last);
        let own_end = if is_last { end } else { last_start.max(end.saturating_sub(reach)) };
        let piece = self.describe(&corpus, own_end)?;

        let outbox = self.outbox.as_mut().expect("it has begun");
        let blocks = SECTIONS.iter().map(|&section| corpus.section(section));
        blocks
            .chain([bytemuck::cast_slice(offsets)])
            .try_for_each(|block| outbox.put(piece.slot, block, 0))?;
        offsets.drain(..if is_last { offsets.len() } else { offsets.len().saturating_sub(1) });
        offsets.shrink_to_fit();

        let copied = last_start.max(own_end.saturating_sub(reach))..end;
        self.next = Piece {
            start: piece.start + copied.start - 1,
            own: piece.own.end..piece.own.end,
            documents: piece.documents.end - 1..piece.documents.end,
            continues: true,
            first_offset: copied.start - last_start
                + if last == 0 { piece.first_offset } else { 0 },
            ..Piece::default()
        };
        self.pieces.push(piece);
        self.slots += 1;
        if !is_last {
            builder.begin_document(documents.name(last))?;
            Speller::new(&corpus).copy(copied, builder)?;
        }
        Ok(())
    }

    /// The next piece, which owns the positions of `corpus` up to `own_end`.
    fn describe(&self, corpus: &Corpus, own_end: usize) -> Result<Piece, Error> {
        let Piece { start, ref own, ref documents, .. } = self.next;
        let (own, speller) =
            (own.start - start..own_end.max(own.start - start), Speller::new(corpus));
        let sample = |position: usize| {
            let mut spelled = Vec::new();
            speller.push(
                corpus.unbroken(position..own.end.min(position + SAMPLE_LEN)).next()?,
                &mut spelled,
            );
            Some(spelled).filter(|spelled| spelled.len() <= 64 * SAMPLE_LEN)
        };
        let has = |letter: u8| {
            [letter, letter | 0x20]
                .iter()
                .any(|&c| corpus.alphabet().code_of_value(c.into()).is_some())
        };
        if self.symbols.has_both_strands {
            self.check_bases(corpus)?;
        }
        let samples = own.clone().step_by(own.len() / SAMPLES + 1).filter_map(sample);
        Ok(Piece {
            slot: self.slots,
            text_len: corpus.text_len(),
            len: corpus.len(),
            own: start + own.start..start + own.end,
            symbols: count_symbols(corpus, own.clone(), self.symbols.has_both_strands),
            documents: documents.start..documents.start + corpus.documents().len(),
            first_end: start + corpus.documents().range(0).end,
            sigma: corpus.alphabet().len(),
            letters: [has(b'T'), has(b'U')],
            samples: if matches!(self.question, Question::Spans { .. }) {
                Vec::new()
            } else {
                samples.collect()
            },
            ..self.next.clone()
        })
    }

    fn check_bases(&self, corpus: &Corpus) -> Result<(), Error> {
        let letter = |code| corpus.alphabet().value(code).and_then(char::from_u32);
        let is_wrong = |code| letter(code).is_some_and(|c| !Corpus::BASES.contains(c));
        let mut codes = corpus.codes(0..corpus.text_len());
        let Some(position) =
            (1..=corpus.alphabet().len()).any(is_wrong).then(|| codes.position(is_wrong)).flatten()
        else {
            return Ok(());
        };
        let (document, offset) = corpus.documents().locate(position);
        let offset = offset + if document == 0 { self.next.first_offset } else { 0 };
        let name = corpus.documents().name(document);
        let problem = format!(
            "at {offset}, {:?} is no base of DNA or RNA, so there is no other strand",
            corpus.string(position..position + 1)
        );
        Err(Error::malformed(&name.to_string(), None, problem))
    }
}

/// With both strands, N is a gap.
pub(super) fn count_symbols(
    corpus: &Corpus,
    positions: Range<usize>,
    has_both_strands: bool,
) -> usize {
    let gaps = [b'N', b'n']
        .map(|letter| corpus.alphabet().code_of_value(letter.into()).filter(|_| has_both_strands));
    match gaps {
        [None, None] => corpus.unbroken(positions).map(|symbols| symbols.len()).sum(),
        _ => {
            corpus.codes(positions).filter(|&code| code != 0 && !gaps.contains(&Some(code))).count()
        }
    }
}

impl std::fmt::Debug for Spiller<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Spiller").field("question", &self.question).finish_non_exhaustive()
    }
}
