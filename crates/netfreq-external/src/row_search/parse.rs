//! Finds all rows from the prefix-free parse of the text, which is made one piece at a time.

use std::ops::Range;

use netfreq_core::{
    Alphabet, Budget, Corpus, Monitor, Reservation, RowFilter, Shortage, Symbol, with_text,
};
use netfreq_files::Error;
use netfreq_parse::{Parse, Parser, Triggers};

use super::long_rows::LongRowWriter;
use crate::place::Place;
use crate::spelling::{Speller, spell_symbol};
use crate::text::{Piece, Text};

const CONSUMER: &str = "the parse";

/// Writes the rows, and returns the number of distinct symbols.
pub(super) fn search(
    text: &Text,
    filter: RowFilter,
    budget: &Budget,
    out: &mut LongRowWriter<'_>,
    monitor: &dyn Monitor,
) -> Result<usize, Error> {
    let alphabet = &SharedAlphabet::new(text, budget)?;
    if alphabet.len() <= u8::MAX.into() {
        write_rows(&parse::<u8>(text, alphabet, budget, monitor)?, alphabet, filter, out, monitor)
    } else {
        write_rows(&parse::<u32>(text, alphabet, budget, monitor)?, alphabet, filter, out, monitor)
    }
}

/// The symbols of all pieces, spelled and sorted. A symbol's code is its index plus 1.
struct SharedAlphabet {
    /// All spellings in one block, as the allocator would keep the memory of many small ones.
    bytes: Vec<u8>,
    /// Where each spelling starts, and where the next would.
    edges: Vec<usize>,
    _memory: Reservation,
}

impl SharedAlphabet {
    fn new(text: &Text, budget: &Budget) -> Result<Self, Error> {
        let mut all = Self::with_room(0, 0, budget)?;
        if text.has_both_strands {
            let bases = if text.is_rna { b"ACGU" } else { b"ACGT" };
            bases.chunks(1).for_each(|base| all.push(base));
            return Ok(all);
        }
        for piece in &text.pieces {
            let size = text.size_of(piece)?;
            let _piece = budget.reserve(CONSUMER, size).map_err(Shortage::into_error)?;
            all = all.merged_with(&text.alphabet(piece)?, budget)?;
        }
        Ok(all)
    }

    fn with_room(symbols: usize, bytes: usize, budget: &Budget) -> Result<Self, Error> {
        let size = bytes + symbols * size_of::<usize>();
        let _memory = budget.reserve(CONSUMER, size).map_err(Shortage::into_error)?;
        let mut edges = Vec::with_capacity(symbols + 1);
        edges.push(0);
        Ok(Self { bytes: Vec::with_capacity(bytes), edges, _memory })
    }

    fn merged_with(self, other: &Alphabet, budget: &Budget) -> Result<Self, Error> {
        let spelling_of = |code| {
            let mut spelling = Vec::new();
            spell_symbol(other, code, &mut spelling);
            spelling
        };
        let others = (1..=other.len()).map(spelling_of);
        let bytes = self.bytes.len() + others.clone().map(|spelling| spelling.len()).sum::<usize>();
        let mut merged = Self::with_room(self.len() + other.len(), bytes, budget)?;
        let mut own = self.spellings().peekable();
        for spelling in others {
            while let Some(lesser) = own.next_if(|own| *own < &spelling[..]) {
                merged.push(lesser);
            }
            own.next_if(|own| *own == spelling);
            merged.push(&spelling);
        }
        own.for_each(|greater| merged.push(greater));
        Ok(merged)
    }

    fn push(&mut self, spelling: &[u8]) {
        self.bytes.extend_from_slice(spelling);
        self.edges.push(self.bytes.len());
    }

    fn len(&self) -> usize {
        self.edges.len() - 1
    }

    fn spelling(&self, index: usize) -> &[u8] {
        &self.bytes[self.edges[index]..self.edges[index + 1]]
    }

    fn spellings(&self) -> impl Iterator<Item = &[u8]> {
        (0..self.len()).map(|index| self.spelling(index))
    }

    /// The shared code for each code of a piece.
    fn codes_of<S: Symbol>(&self, piece: &Corpus, is_rna: bool) -> Vec<S> {
        let speller = Speller::of_bases(piece, is_rna);
        let (mut shared, mut code) = (self.spellings().peekable(), 0);
        let code_of = |own| {
            while shared.next_if(|shared| *shared <= speller.of_code(own)).is_some() {
                code += 1;
            }
            S::from_usize(code)
        };
        (0..=piece.alphabet().len()).map(code_of).collect()
    }
}

/// Parses the text, and after it the reverse strand if there is one, as its mirror image.
fn parse<S: Symbol>(
    text: &Text,
    alphabet: &SharedAlphabet,
    budget: &Budget,
    monitor: &dyn Monitor,
) -> Result<Parse<S>, Error> {
    let mut parser = Parser::new(Triggers::for_text(text.symbols())?, budget);
    let push = |parser: &mut Parser<S>, piece: &Piece, is_reverse: bool| -> Result<(), Error> {
        let size = text.size_of(piece)? + Parser::<S>::part_len() * size_of::<S>();
        let _piece = budget.reserve(CONSUMER, size).map_err(Shortage::into_error)?;
        let (corpus, mut part) = (text.load(piece)?, Vec::new());
        let (codes, own) =
            (alphabet.codes_of::<S>(&corpus, text.is_rna), piece.local(piece.own.clone()));
        let own =
            corpus.strands().filter(|_| is_reverse).map_or(own.clone(), |both| both.mirror(own));
        with_text!(corpus, |local| {
            for symbols in local.symbols()[own].chunks(Parser::<S>::part_len()) {
                monitor.check_cancelled()?;
                part.clear();
                part.extend(symbols.iter().map(|symbol| codes[symbol.to_usize()]));
                parser.push(&part)?;
            }
        });
        Ok(())
    };
    text.pieces.iter().try_for_each(|piece| push(&mut parser, piece, false))?;
    parser.push(&[S::BOUNDARY])?;
    if text.has_both_strands {
        text.pieces.iter().rev().try_for_each(|piece| push(&mut parser, piece, true))?;
    }
    Ok(parser.finish()?)
}

fn write_rows<S: Symbol>(
    parse: &Parse<S>,
    alphabet: &SharedAlphabet,
    filter: RowFilter,
    out: &mut LongRowWriter<'_>,
    monitor: &dyn Monitor,
) -> Result<usize, Error> {
    let positions = out.text.positions();
    let found = parse.search(filter, out.text.has_both_strands, monitor)?;
    let are_bytes = alphabet.bytes.len() == alphabet.len();
    let spell = &|range: Range<usize>, out: &mut Vec<u8>| {
        for codes in parse.symbols(range) {
            let indices = codes.iter().map(|code| code.to_usize() - 1);
            if are_bytes {
                out.extend(indices.map(|index| alphabet.bytes[index]));
            } else {
                indices.for_each(|index| out.extend_from_slice(alphabet.spelling(index)));
            }
        }
    };
    if out.wants_occurrences() {
        for (range, _) in found.occurrences() {
            out.push_occurrence(range.clone(), positions.start + range.start, spell)?;
        }
    } else {
        for row in found.rows() {
            let is_reverse = row.start() > positions.len();
            let start =
                if is_reverse { 2 * positions.len() + 1 - row.range().end } else { row.start() };
            out.push_row(row, Place::new(positions.start + start, is_reverse), spell)?;
        }
    }
    // The alphabets of the pieces may have symbols of an input that was left out.
    let mut occurs = vec![false; alphabet.len() + 1];
    parse.dictionary_symbols().iter().for_each(|code| occurs[code.to_usize()] = true);
    Ok(occurs[1..].iter().filter(|&&occurs| occurs).count())
}
