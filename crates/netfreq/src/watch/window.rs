//! The latest symbols of a stream, in the online structure.

use netfreq_core::{Budget, CorpusBuilder, DocumentName, Error, Reservation, Unit};
use netfreq_online::OnlineNf;

use super::places::{Place, Places};
use super::tally::Tally;
use super::vocabulary::{Token, Vocabulary};

pub(super) const WINDOW: &str = "the window";

/// The memory of the words and the places is counted after every so many symbols.
const STEP: u64 = 1 << 8;

#[derive(Debug)]
pub(super) struct Window {
    pub(super) online: OnlineNf,
    pub(super) vocabulary: Vocabulary,
    pub(super) places: Places,
    pub(super) tally: Tally,
    /// The symbols that have been pushed.
    pub(super) at: u64,
    budget: Budget,
    /// For all but the online structure, which gets the room that is left.
    memory: Reservation,
    unit: Unit,
    capacity: usize,
}

impl Window {
    pub(super) fn new(unit: Unit, capacity: usize, budget: Budget) -> Result<Self, Error> {
        Ok(Self {
            online: OnlineNf::new()?,
            vocabulary: Vocabulary::new(unit),
            places: Places::default(),
            tally: Tally::default(),
            at: 0,
            memory: budget.record(WINDOW, 0),
            budget,
            unit,
            capacity,
        })
    }

    #[inline]
    pub(super) fn push(&mut self, token: Token<'_>) -> Result<(), Error> {
        if self.online.len() == self.capacity {
            self.drop_oldest();
        }
        if self.at.is_multiple_of(STEP) {
            self.memory.record(self.other_bytes());
            self.online.set_memory_limit(self.budget.room());
        }
        let code = self.vocabulary.acquire(token);
        if let Err(error) = self.online.push(code) {
            self.vocabulary.release(code);
            return Err(self.budget.restate(error));
        }
        self.places.add_symbol(self.online.positions().end - 1);
        self.at += 1;
        Ok(())
    }

    pub(super) fn push_gap(&mut self) {
        self.online.end_document();
        self.places.add_gap();
    }

    pub(super) fn begin_document(&mut self, name: DocumentName<'_>) {
        self.online.end_document();
        self.places.begin_document(name);
    }

    pub(super) fn end_document(&mut self) {
        self.online.end_document();
        self.places.end_document();
    }

    /// Returns whether there was one.
    #[inline]
    pub(super) fn drop_oldest(&mut self) -> bool {
        let Some(code) = self.online.drop_oldest() else { return false };
        self.vocabulary.release(code);
        match self.online.is_empty() {
            true => self.places.forget_all(),
            false => self.places.forget_before(self.online.positions().start),
        }
        true
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        self.online.size_in_bytes() + self.other_bytes()
    }

    fn other_bytes(&self) -> usize {
        self.vocabulary.size_in_bytes() + self.places.size_in_bytes() + self.tally.size_in_bytes()
    }

    /// A budget for work beside the window, in which all of that is counted.
    pub(super) fn budget(&self) -> Budget {
        let budget = self.budget.split(1);
        budget.record(WINDOW, self.size_in_bytes().saturating_sub(self.memory.bytes())).keep();
        budget
    }

    /// An empty corpus that may take the room of `budget`.
    pub(super) fn new_builder(&self, budget: &Budget) -> Result<CorpusBuilder, Error> {
        let mut builder = CorpusBuilder::new(self.unit)?;
        builder.set_memory_limit(budget.room());
        Ok(builder)
    }

    /// The documents that have symbols in the window, and where in the stream each copy begins.
    pub(super) fn copy(&self, budget: &Budget) -> Result<(CorpusBuilder, Vec<Place>), Error> {
        let (mut builder, mut starts) = (self.new_builder(budget)?, Vec::<Place>::new());
        let runs = self.online.codes().split(|&code| code > OnlineNf::MAX_SYMBOL);
        for (stretch, codes) in self.places.stretches().iter().zip(runs) {
            let mut place = stretch.place.clone();
            if starts.last().is_none_or(|start| start.document != place.document) {
                builder.begin_document(place.name())?;
                match starts.is_empty() {
                    true => {
                        place.offset += (self.online.positions().start - stretch.position) as usize
                    }
                    false => builder.push_gaps(std::mem::take(&mut place.offset))?,
                }
                starts.push(place);
            }
            self.vocabulary.push_to(&mut builder, codes)?;
            builder.push_gaps(stretch.gaps_after)?;
        }
        Ok((builder, starts))
    }
}
