//! Cuts one input into pieces that can be parsed apart, and sends them into the pipeline.

use std::sync::Arc;

use netfreq_core::{Budget, Reservation};

use crate::context::Context;
use crate::fault::{Fault, LONG_RECORD};
use crate::pipeline::{Inlet, Parse, Piece};
use crate::records::Records;
use crate::stream::Source;

/// A format, and how far into an input it is.
///
/// One value [`skim`](Self::skim)s the whole input on the calling thread, which has to be quick.
/// A copy from before each piece then [`parse`](Self::parse)s it on any thread. The records must
/// not depend on how long the pieces are.
pub(crate) trait Syntax: Clone + Send + 'static {
    /// Moves past as many of `bytes` as can be parsed without what follows, and counts them.
    fn skim(&mut self, bytes: &[u8]) -> Result<usize, Fault>;

    /// Sees the last piece in place of `skim`, and may refuse the input as a whole.
    fn conclude(&mut self, _last: &[u8]) -> Result<(), Fault> {
        Ok(())
    }

    fn parse(self, piece: &[u8], is_last: bool, records: &mut Records<'_>) -> Result<(), Fault>;

    /// The line that it has reached, if it counts them.
    fn line(&self) -> Option<u64>;
}

/// The way into the pipeline for one input.
pub(crate) struct Feed<'a> {
    pub(crate) context: &'a Context<'a>,
    pub(crate) is_transcoded: bool,
    inlet: &'a mut dyn Inlet,
    input: Arc<str>,
    needs_checkpoint: bool,
    has_checkpoint: bool,
}

impl<'a> Feed<'a> {
    /// With `may_be_left_out`, the input can be taken back until its last piece has been sent.
    pub(crate) fn new(
        context: &'a Context<'a>,
        inlet: &'a mut dyn Inlet,
        may_be_left_out: bool,
    ) -> Self {
        let (input, needs_checkpoint) = (context.input.into(), may_be_left_out);
        Self {
            context,
            is_transcoded: false,
            inlet,
            input,
            needs_checkpoint,
            has_checkpoint: false,
        }
    }

    pub(crate) fn piece_len(&self) -> usize {
        self.inlet.piece_len()
    }

    pub(crate) fn spare_buffer(&mut self) -> Vec<u8> {
        self.inlet.spare_buffer()
    }

    /// Sets memory aside. If there is none, pieces that are on their way may free some.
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

    /// Sets memory aside for a piece, its unescaped text and its symbols. A piece is longer than
    /// usual only if it is a single record, which stands on `line`.
    pub(crate) fn reserve_for_piece(
        &mut self,
        len: usize,
        line: Option<u64>,
    ) -> Result<Reservation, Fault> {
        if len <= self.piece_len() {
            return self.reserve(Budget::INPUT, self.piece_memory(len));
        }
        self.reserve(LONG_RECORD, self.piece_memory(len)).map_err(|fault| fault.at_line(line))
    }

    fn piece_memory(&self, len: usize) -> usize {
        // Short records cost more than their text.
        len.saturating_add(len.min(self.piece_len())).saturating_mul(4)
    }

    /// Reads the rest of `source`.
    pub(crate) fn read(
        &mut self,
        source: &mut Source<'_>,
        mut syntax: impl Syntax,
    ) -> Result<(), Fault> {
        let (mut wanted, mut seen) = (self.piece_len(), 0);
        loop {
            let mut reservation = self.reserve_for_piece(wanted, syntax.line())?;
            let (at_start, offset) = (syntax.clone(), source.offset());
            let (bytes, is_last) = source.arrived(wanted, seen)?;
            let len = match is_last {
                true => syntax.conclude(bytes).map(|()| bytes.len()),
                false => syntax.skim(bytes),
            }?;
            seen = if len == 0 { bytes.len() } else { 0 };
            if len == 0 && !is_last {
                // In proportion, so that skimming a long record again and again stays linear.
                wanted += if seen == wanted { wanted.div_ceil(2) } else { 0 };
                continue;
            }
            reservation.record(self.piece_memory(len));
            let bytes = source.split_off(len, || self.spare_buffer());
            let parse = Box::new(move |piece: &[u8], records: &mut Records<'_>| {
                at_start.parse(piece, is_last, records)
            });
            self.send(bytes, offset, parse, reservation, is_last)?;
            if is_last {
                return Ok(());
            }
            wanted = self.piece_len();
        }
    }

    /// Sends the bytes from `offset` in the input.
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
            // The end of the input, where they are otherwise passed on, may never come.
            self.context.note_detected();
            self.inlet.add_notices(self.context.notices.take())?;
        }
        let (input, is_transcoded) = (self.input.clone(), self.is_transcoded);
        Ok(self.inlet.add_piece(Piece {
            input,
            offset,
            is_transcoded,
            bytes,
            parse,
            reservation,
        })?)
    }

    /// Takes back what has been sent of an input that has failed, if it may be left out.
    pub(crate) fn take_back(self) -> Result<(), Fault> {
        Ok(if self.has_checkpoint { self.inlet.roll_back() } else { Ok(()) }?)
    }
}
