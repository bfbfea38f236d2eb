//! Quotes an occurrence with the text around it: as it was written if that was kept, or else as the
//! corpus has it.

use std::collections::VecDeque;
use std::ops::Range;

use netfreq_core::Unit;
use netfreq_io::ReadOptions;
use netfreq_options::cleanup::Cleanup;
use netfreq_rewrite::{symbol_count, symbol_ranges};

use crate::netfreq::NetFreq;

pub(crate) struct Quoter<'a> {
    netfreq: &'a NetFreq,
    /// The characters on each side, or the bytes or token ids.
    context: usize,
    cursor: Option<Cursor<'a>>,
}

/// Goes through the original text of one document, and finds the bytes of each symbol.
struct Cursor<'a> {
    document: usize,
    /// The rest of the text in pieces, each with its offset. An empty piece is an invalid byte.
    pieces: Box<dyn Iterator<Item = (usize, &'a str)> + 'a>,
    /// The bytes of some consecutive symbols, and the offset of the first in the document.
    symbols: VecDeque<Range<usize>>,
    first: usize,
}

impl<'a> Quoter<'a> {
    pub(crate) fn new(netfreq: &'a NetFreq, context: usize) -> Self {
        Self { netfreq, context, cursor: None }
    }

    /// The text before some text positions, at them and after them. No call may start before the last.
    pub(crate) fn quote(&mut self, range: Range<usize>) -> [Vec<u8>; 3] {
        let (netfreq, options) = (self.netfreq, self.netfreq.options());
        let (document, offset) = netfreq.corpus().documents().locate(range.start);
        let text =
            netfreq.extras.original.as_ref().map_or(&[][..], |original| original.of(document));
        if text.is_empty() || !matches!(netfreq.corpus().unit(), Unit::Char | Unit::Word) {
            return self.quote_corpus(netfreq.corpus().documents().range(document), range);
        }
        self.cursor.take_if(|cursor| cursor.document != document);
        let cursor = self.cursor.get_or_insert_with(|| Cursor::new(document, text, options));
        let mut bytes = cursor
            .bytes_of(offset..offset + range.len(), options)
            .unwrap_or(text.len()..text.len());
        if options.join_lines && bytes.len() > 1 && text[bytes.end - 1] == b'\n' {
            // The line end was dropped together with the letter before it.
            bytes.end -= 1;
        }
        let (left, right) = (
            last_characters(&text[..bytes.start], self.context),
            first_characters(&text[bytes.end..], self.context),
        );
        [left, &text[bytes], right]
            .map(|part| String::from_utf8_lossy(part).into_owned().into_bytes())
    }

    fn quote_corpus(&self, document: Range<usize>, range: Range<usize>) -> [Vec<u8>; 3] {
        let left = document.start.max(range.start.saturating_sub(self.context))..range.start;
        let right = range.end..document.end.min(range.end.saturating_add(self.context));
        let [mut left, string, mut right] = [left, range, right].map(|part| self.spell(part));
        if self.netfreq.corpus().unit() == Unit::Word {
            left.extend((!left.is_empty()).then_some(b' '));
            right.splice(..0, (!right.is_empty()).then_some(b' '));
            return [
                last_characters(&left, self.context).to_vec(),
                string,
                first_characters(&right, self.context).to_vec(),
            ];
        }
        [left, string, right]
    }

    /// A gap is `N` in a sequence, and otherwise `|`.
    fn spell(&self, range: Range<usize>) -> Vec<u8> {
        let (corpus, mut bytes) = (self.netfreq.corpus(), Vec::new());
        let gap = if self.netfreq.options().has_sequences() { b'N' } else { b'|' };
        for code in corpus.codes(range) {
            if !bytes.is_empty() && !matches!(corpus.unit(), Unit::Char | Unit::Byte) {
                bytes.push(b' ');
            }
            match (corpus.unit(), corpus.alphabet().value(code)) {
                (Unit::Byte, Some(byte)) => bytes.push(byte as u8),
                (Unit::Char, Some(value)) => {
                    let character = char::from_u32(value).unwrap_or(char::REPLACEMENT_CHARACTER);
                    bytes.extend(character.encode_utf8(&mut [0; 4]).bytes());
                }
                (_, Some(id)) => bytes.extend(id.to_string().bytes()),
                (_, None) => {
                    bytes.extend(corpus.alphabet().word(code).map_or(&[gap][..], str::as_bytes))
                }
            }
        }
        bytes
    }
}

impl<'a> Cursor<'a> {
    fn new(document: usize, text: &'a [u8], options: &ReadOptions) -> Self {
        let (cleanup, mut offset) = (Cleanup::new(options), 0);
        let pieces = text.utf8_chunks().flat_map(move |chunk| {
            cleanup.steps(chunk.valid()).chain(chunk.invalid().iter().map(|_| ""))
        });
        let pieces = pieces.map(move |piece| {
            offset += piece.len().max(1);
            (offset - piece.len().max(1), piece)
        });
        Self { document, pieces: Box::new(pieces), symbols: VecDeque::new(), first: 0 }
    }

    /// The bytes of the symbols at `offsets` in the document.
    fn bytes_of(&mut self, offsets: Range<usize>, options: &ReadOptions) -> Option<Range<usize>> {
        loop {
            let passed = self.symbols.len().min(offsets.start - self.first);
            self.symbols.drain(..passed);
            self.first += passed;
            if self.first + self.symbols.len() >= offsets.end {
                return Some(self.symbols[0].start..self.symbols[offsets.len() - 1].end);
            }
            let (start, piece) = self.pieces.next()?;
            // A long piece is cheaper to count than to align, and is mostly passed over.
            let count = (self.symbols.is_empty() && piece.len() > 1 << 12)
                .then(|| symbol_count(piece, options));
            match count.filter(|count| self.first + count <= offsets.start) {
                Some(count) => self.first += count,
                None if piece.is_empty() => self.symbols.push_back(start..start + 1),
                None => self.symbols.extend(
                    symbol_ranges(piece, options)
                        .into_iter()
                        .map(|it| start + it.start..start + it.end),
                ),
            }
        }
    }
}

fn starts_character(byte: u8) -> bool {
    byte & 0xC0 != 0x80
}

fn first_characters(text: &[u8], count: usize) -> &[u8] {
    &text[..(0..text.len())
        .filter(|&at| starts_character(text[at]))
        .nth(count)
        .unwrap_or(text.len())]
}

fn last_characters(text: &[u8], count: usize) -> &[u8] {
    let starts = (0..text.len()).rev().filter(|&at| starts_character(text[at]));
    &text[starts.take(count).last().unwrap_or(text.len())..]
}
