//! Finds all rows from the prefix-free parse of the text, which is made one piece at a time.

use std::collections::BTreeSet;
use std::ops::Range;

use netfreq_core::{Budget, Corpus, Monitor, Reservation, RowFilter, Shortage, Symbol, with_text};
use netfreq_files::Error;
use netfreq_parse::{Parse, Parser, Triggers};

use super::long_rows::LongRowWriter;
use crate::place::Place;
use crate::spelling::{Speller, spell_symbol};
use crate::text::{Piece, Text};

const CONSUMER: &str = "the parse";

/// The memory for a distinct symbol besides its spelling: in a tree, in a list, and in the allocator.
const BYTES_PER_SYMBOL: usize = 96;

/// Writes the rows, and returns the number of distinct symbols.
pub(super) fn search(
    text: &Text,
    filter: RowFilter,
    budget: &Budget,
    out: &mut LongRowWriter<'_>,
    monitor: &dyn Monitor,
) -> Result<usize, Error> {
    let alphabet = &SharedAlphabet::new(text, budget)?;
    if alphabet.spellings.len() <= u8::MAX.into() {
        write_rows(&parse::<u8>(text, alphabet, budget, monitor)?, alphabet, filter, out, monitor)
    } else {
        write_rows(&parse::<u32>(text, alphabet, budget, monitor)?, alphabet, filter, out, monitor)
    }
}

/// The symbols of all pieces, spelled and sorted. A symbol's code is its index plus 1.
struct SharedAlphabet {
    spellings: Vec<Vec<u8>>,
    _memory: Reservation,
}

impl SharedAlphabet {
    fn new(text: &Text, budget: &Budget) -> Result<Self, Error> {
        let (mut all, mut memory, mut size) = (BTreeSet::new(), budget.record(CONSUMER, 0), 0);
        if text.has_both_strands {
            all.extend(if text.is_rna { b"ACGU" } else { b"ACGT" }.map(|base| vec![base]));
        }
        for piece in text.pieces.iter().filter(|_| !text.has_both_strands) {
            let alphabet = text.alphabet(piece)?;
            for code in 1..=alphabet.len() {
                let mut spelling = Vec::new();
                spell_symbol(&alphabet, code, &mut spelling);
                let len = spelling.len();
                if all.insert(spelling) {
                    size += BYTES_PER_SYMBOL + len;
                }
            }
            // A quarter of the memory is left for the next piece.
            budget
                .check(CONSUMER, budget.room() / 4 + size - memory.bytes())
                .map_err(Shortage::into_error)?;
            memory.record(size);
        }
        Ok(Self { spellings: all.into_iter().collect(), _memory: memory })
    }

    /// The shared code for each code of a piece.
    fn codes_of<S: Symbol>(&self, piece: &Corpus, is_rna: bool) -> Vec<S> {
        let speller = Speller::of_bases(piece, is_rna);
        let code = |own| self.spellings.partition_point(|other| &other[..] <= speller.of_code(own));
        (0..=piece.alphabet().len()).map(|own| S::from_usize(code(own))).collect()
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
    let (positions, spellings) = (out.text.positions(), &alphabet.spellings);
    let found = parse.search(filter, out.text.has_both_strands, monitor)?;
    let (bytes, are_bytes) = (spellings.concat(), spellings.iter().all(|one| one.len() == 1));
    let spell = &|range: Range<usize>, out: &mut Vec<u8>| {
        for codes in parse.symbols(range) {
            let indices = codes.iter().map(|code| code.to_usize() - 1);
            if are_bytes {
                out.extend(indices.map(|index| bytes[index]));
            } else {
                indices.for_each(|index| out.extend_from_slice(&spellings[index]));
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
    let mut occurs = vec![false; spellings.len() + 1];
    parse.dictionary_symbols().iter().for_each(|code| occurs[code.to_usize()] = true);
    Ok(occurs[1..].iter().filter(|&&occurs| occurs).count())
}
