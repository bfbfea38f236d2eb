//! *Spelling* encodes symbols as bytes that sort as the symbols do. Each piece of the text numbers
//! its symbols differently, so tasks exchange spelled text instead of codes.
//!
//! | unit | a symbol is spelled as |
//! | --- | --- |
//! | byte, char | itself, its UTF-8 |
//! | token ids | its two or four bytes, big-endian |
//! | word | each of its bytes plus 1, and then 0 |

#[cfg(test)]
mod tests;

use std::ops::Range;

use netfreq_core::{Alphabet, Corpus, CorpusBuilder, Error, Symbol, Unit, with_text};

/// Spells the symbols of one corpus.
pub(crate) struct Speller<'a> {
    corpus: &'a Corpus,
    /// The spellings of all codes. That of `code` is at `edges[code]..edges[code + 1]`.
    bytes: Vec<u8>,
    edges: Vec<usize>,
    /// A lookup table, if every code is spelled as one byte.
    single: Option<[u8; 256]>,
    /// The whole text spelled in advance, one byte for each position. It is usually empty.
    whole: Vec<u8>,
}

impl<'a> Speller<'a> {
    pub(crate) fn new(corpus: &'a Corpus) -> Self {
        Self::of_bases(corpus, false)
    }

    /// One that can only [`copy`](Self::copy). It has no table of words or ids, which may be millions.
    pub(crate) fn for_copying(corpus: &'a Corpus) -> Self {
        if matches!(corpus.unit(), Unit::Char | Unit::Byte) {
            return Self::new(corpus);
        }
        Self { corpus, bytes: Vec::new(), edges: Vec::new(), single: None, whole: Vec::new() }
    }

    /// With `is_rna`, T is spelled U, because a piece without any U uses T as the complement of A.
    pub(crate) fn of_bases(corpus: &'a Corpus, is_rna: bool) -> Self {
        let (alphabet, mut bytes, mut edges) = (corpus.alphabet(), Vec::new(), vec![0, 0]);
        for code in 1..=alphabet.len() {
            match alphabet.value(code) {
                Some(value) if is_rna && value == u32::from('T') => bytes.push(b'U'),
                _ => spell_symbol(alphabet, code, &mut bytes),
            }
            edges.push(bytes.len());
        }
        let is_single = bytes.len() == alphabet.len() && bytes.len() < 256;
        let single = is_single.then(|| {
            std::array::from_fn(|code| bytes.get(code.wrapping_sub(1)).map_or(0, |&byte| byte))
        });
        Self { corpus, bytes, edges, single, whole: Vec::new() }
    }

    /// Spells the whole text in advance if that is less work than spelling `symbols` one by one.
    pub(crate) fn expecting(mut self, symbols: usize) -> Self {
        let (len, mut whole) = (self.corpus.given_text_len(), Vec::new());
        if self.single.is_some() && symbols > len {
            self.push(0..len, &mut whole);
        }
        self.whole = whole;
        self
    }

    /// The memory of its tables.
    pub(crate) fn size_in_bytes(&self) -> usize {
        self.bytes.len() + size_of_val(&self.edges[..]) + self.whole.len()
    }

    /// The spelling of one code. That of a boundary is empty.
    #[inline]
    pub(crate) fn of_code(&self, code: usize) -> &[u8] {
        &self.bytes[self.edges[code]..self.edges[code + 1]]
    }

    /// Appends the symbols at some text positions.
    #[inline]
    pub(crate) fn push(&self, range: Range<usize>, out: &mut Vec<u8>) {
        match self.whole.get(range.clone()) {
            Some(spelled) => out.extend_from_slice(spelled),
            None => with_text!(self.corpus, |text| self.push_codes(&text.padded()[range], out)),
        }
    }

    #[inline]
    pub(crate) fn push_codes<S: Symbol>(&self, codes: &[S], out: &mut Vec<u8>) {
        if let Some(single) = &self.single {
            return out.extend(codes.iter().map(|code| single[code.to_usize() & 0xFF]));
        }
        for code in codes {
            match self.of_code(code.to_usize()) {
                &[byte] => out.push(byte),
                bytes => out.extend_from_slice(bytes),
            }
        }
    }

    /// Appends a range of one document, including its gaps, to another corpus.
    pub(crate) fn copy(
        &self,
        range: Range<usize>,
        builder: &mut CorpusBuilder,
    ) -> Result<(), Error> {
        const STEP: usize = 1 << 12;
        let (corpus, mut spelled, mut end) = (self.corpus, Vec::new(), range.start);
        for symbols in corpus.unbroken(range.clone()) {
            builder.push_gaps(symbols.start - end)?;
            end = symbols.end;
            if corpus.unit().is_token() {
                // The other corpus may have ids of another width.
                let ids = corpus.codes(symbols).filter_map(|code| corpus.alphabet().value(code));
                builder.push_values(ids)?;
                continue;
            }
            for start in symbols.step_by(STEP) {
                spelled.clear();
                let part = start..end.min(start + STEP);
                if corpus.unit() == Unit::Word {
                    corpus
                        .codes(part)
                        .for_each(|code| spell_symbol(corpus.alphabet(), code, &mut spelled));
                } else {
                    self.push(part, &mut spelled);
                }
                push_spelled(&spelled, builder)?;
            }
        }
        builder.push_gaps(range.end - end)
    }
}

/// Appends the spelling of one code of `alphabet`.
pub(crate) fn spell_symbol(alphabet: &Alphabet, code: usize, out: &mut Vec<u8>) {
    let value = alphabet.value(code).unwrap_or(0);
    match alphabet.unit() {
        Unit::Word => {
            let word = alphabet.word(code).unwrap_or("");
            out.extend(word.bytes().map(|byte| byte + 1).chain([0]));
        }
        Unit::Char => {
            let letter = char::from_u32(value).unwrap_or_default();
            out.extend(letter.encode_utf8(&mut [0; 4]).bytes());
        }
        unit => out.extend(&value.to_be_bytes()[4 - width(unit)..]),
    }
}

/// Spells a string, split as by [`CorpusBuilder::push_str`]. Returns `None` for an invalid token id.
pub(crate) fn spell(unit: Unit, string: &str) -> Option<Vec<u8>> {
    let corpus = Corpus::from_documents(unit, [string]).ok()?;
    let mut spelled = Vec::new();
    Speller::new(&corpus).push(corpus.documents().range(0), &mut spelled);
    Some(spelled)
}

fn width(unit: Unit) -> usize {
    match unit {
        Unit::U16 => 2,
        Unit::U32 => 4,
        _ => 1,
    }
}

/// Adds spelled symbols to a corpus of their unit.
pub(crate) fn push_spelled(spelled: &[u8], builder: &mut CorpusBuilder) -> Result<(), Error> {
    let as_text =
        |bytes| str::from_utf8(bytes).map_err(|_| Error::Damaged("spelled text is not UTF-8"));
    match builder.unit() {
        Unit::Byte => builder.push_bytes(spelled),
        Unit::Char => builder.push_str(as_text(spelled)?),
        Unit::Word => {
            let words =
                Vec::from_iter(spelled.iter().map(|byte| byte.checked_sub(1).unwrap_or(b' ')));
            builder.push_str(as_text(&words)?)
        }
        unit => {
            let id = |bytes: &[u8]| bytes.iter().fold(0, |id, &byte| id << 8 | u32::from(byte));
            builder.push_values(spelled.chunks(width(unit)).map(id))
        }
    }
}

fn is_continuation(byte: u8) -> bool {
    byte & 0xC0 == 0x80
}

/// Rounds a length in bytes down to the end of a symbol.
#[inline(always)]
pub(crate) fn whole_symbols(unit: Unit, spelled: &[u8], len: usize) -> usize {
    match unit {
        Unit::Byte => len,
        Unit::Char => (0..=len)
            .rfind(|&at| !spelled.get(at).is_some_and(|&byte| is_continuation(byte)))
            .unwrap_or(0),
        Unit::Word => spelled[..len].iter().rposition(|&byte| byte == 0).map_or(0, |end| end + 1),
        unit => len - len % width(unit),
    }
}

#[inline]
pub(crate) fn count_symbols(unit: Unit, spelled: &[u8]) -> usize {
    match unit {
        Unit::Byte => spelled.len(),
        Unit::Char => spelled.iter().filter(|&&byte| !is_continuation(byte)).count(),
        Unit::Word => spelled.iter().filter(|&&byte| byte == 0).count(),
        unit => spelled.len() / width(unit),
    }
}

/// The first `count` symbols, or all if there are fewer.
pub(crate) fn first_symbols(unit: Unit, mut spelled: &[u8], count: usize) -> &[u8] {
    while count_symbols(unit, spelled) > count {
        spelled = &spelled[..whole_symbols(unit, spelled, spelled.len() - 1)];
    }
    spelled
}

/// The length in bytes of the longest common prefix.
#[inline(always)]
pub(crate) fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let mut len = 0;
    for (a, b) in a.as_chunks().0.iter().zip(b.as_chunks().0) {
        match u64::from_le_bytes(*a) ^ u64::from_le_bytes(*b) {
            0 => len += 8,
            difference => return len + difference.trailing_zeros() as usize / 8,
        }
    }
    len + a[len..].iter().zip(&b[len..]).take_while(|(a, b)| a == b).count()
}
