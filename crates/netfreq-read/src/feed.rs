//! Splits one input into pieces that can be parsed independently, and sends them to the pipeline.

use std::sync::Arc;

use netfreq_core::{Budget, Reservation};
use netfreq_files::Error;

use crate::context::Context;
use crate::fault::{Fault, LONG_RECORD};
use crate::pipeline::{Inlet, Parse, Piece};
use crate::records::Records;
use crate::stream::Source;

/// The parser of a format, with its position in an input.
///
/// One value [`skim`](Self::skim)s the whole input on the calling thread to find where pieces may
/// end, so that has to be fast. For each piece, a clone taken at its start then runs
/// [`parse`](Self::parse) on any thread. The records must not depend on where the pieces end.
pub(crate) trait Syntax: Clone + Send + 'static {
    /// Advances over the longest prefix of `bytes` that can be parsed alone, and returns its
    /// length.
    fn skim(&mut self, bytes: &[u8]) -> Result<usize, Fault>;

    /// Called instead of `skim` for the last piece. It may refuse the input as a whole.
    fn check_last_piece(&mut self, _last: &[u8]) -> Result<(), Fault> {
        Ok(())
    }

    fn parse(self, piece: &[u8], is_last: bool, records: &mut Records<'_>) -> Result<(), Fault>;

    /// The current line, if the format has lines.
    fn line(&self) -> Option<u64>;
}

/// Sends the pieces of one input to the pipeline.
pub(crate) struct Feed<'a> {
    pub(crate) context: &'a Context<'a>,
    pub(crate) is_transcoded: bool,
    pub(crate) inlet: &'a mut dyn Inlet,
    input: Arc<str>,
    needs_checkpoint: bool,
    has_checkpoint: bool,
}

impl<'a> Feed<'a> {
    /// With `needs_checkpoint`, the input can be rolled back until its last piece has been sent.
    pub(crate) fn new(
        context: &'a Context<'a>,
        inlet: &'a mut dyn Inlet,
        needs_checkpoint: bool,
    ) -> Self {
        let input = context.input.into();
        Self {
            context,
            is_transcoded: false,
            inlet,
            input,
            needs_checkpoint,
            has_checkpoint: false,
        }
    }

    /// Reserves memory. If that fails, it waits for the queued pieces to free some and tries again.
    pub(crate) fn reserve(
        &mut self,
        consumer: &'static str,
        bytes: usize,
    ) -> Result<Reservation, Fault> {
        if let Ok(reservation) = self.context.budget.reserve(consumer, bytes) {
            return Ok(reservation);
        }
        self.inlet.drain()?;
        Ok(self.context.budget.reserve(consumer, bytes)?)
    }

    /// Reserves memory for a piece, its unescaped text and its symbols. A piece is only longer than
    /// usual if it is a single record, so an error then names `line`.
    pub(crate) fn reserve_for_piece(
        &mut self,
        len: usize,
        line: Option<u64>,
    ) -> Result<Reservation, Fault> {
        if len <= self.inlet.piece_len() {
            return self.reserve(Budget::INPUT, self.piece_memory(len));
        }
        self.reserve(LONG_RECORD, self.piece_memory(len)).map_err(|fault| fault.at_line(line))
    }

    fn piece_memory(&self, len: usize) -> usize {
        // Short records cost more than their text.
        len.saturating_add(len.min(self.inlet.piece_len())).saturating_mul(4)
    }

    /// Reads the rest of `source`.
    pub(crate) fn read(
        &mut self,
        source: &mut Source<'_>,
        mut syntax: impl Syntax,
    ) -> Result<(), Fault> {
        let (mut wanted, mut seen) = (self.inlet.piece_len(), 0);
        loop {
            let mut reservation = self.reserve_for_piece(wanted, syntax.line())?;
            let (at_start, offset) = (syntax.clone(), source.offset());
            let (bytes, is_last) = source.arrived(wanted, seen)?;
            if is_last {
                syntax.check_last_piece(bytes)?;
            }
            let len = if is_last { bytes.len() } else { syntax.skim(bytes)? };
            seen = if len == 0 { bytes.len() } else { 0 };
            if len == 0 && !is_last {
                // Grow geometrically, so that repeatedly skimming a long record takes linear time.
                wanted += if seen == wanted { wanted.div_ceil(2) } else { 0 };
                continue;
            }
            reservation.record(self.piece_memory(len));
            let bytes = source.split_off(len, || self.inlet.spare_buffer());
            let parse = Box::new(move |piece: &[u8], records: &mut Records<'_>| {
                at_start.parse(piece, is_last, records)
            });
            self.send(bytes, offset, parse, reservation, is_last)?;
            if is_last {
                return Ok(());
            }
            wanted = self.inlet.piece_len();
        }
    }

    /// Sends one piece, which starts at `offset` in the input.
    pub(crate) fn send(
        &mut self,
        bytes: Vec<u8>,
        offset: u64,
        parse: Parse,
        reservation: Reservation,
        is_last: bool,
    ) -> Result<(), Fault> {
        if std::mem::take(&mut self.needs_checkpoint) && !is_last {
            self.inlet.checkpoint()?;
            self.has_checkpoint = true;
        }
        if self.inlet.is_immediate() {
            // Notices are normally sent at the end of the input, but a live one may never end.
            self.context.note_detected();
            self.inlet.add_notices(self.context.notices.take())?;
        }
        let (input, is_transcoded) = (self.input.clone(), self.is_transcoded);
        let piece = Piece { input, offset, is_transcoded, bytes, parse, reservation };
        Ok(self.inlet.add_piece(piece)?)
    }

    /// Removes the pieces of a failed input from the sink, if there is a checkpoint before them.
    pub(crate) fn roll_back(self) -> Result<(), Error> {
        if self.has_checkpoint { self.inlet.roll_back() } else { Ok(()) }
    }
}
