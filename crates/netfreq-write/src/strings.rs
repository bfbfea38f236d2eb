//! Writes a string of the corpus as a cell, using lookup tables of escaped symbols.

use std::io;
use std::ops::Range;

use netfreq_core::{Alphabet, Symbol, Unit};

use crate::buffer::Buffer;
use crate::escape::Style;
use crate::layout::{looks_like_formula, needs_quotes};

/// A table shows at most this many characters of a cell, whatever their width.
pub(crate) const MAX_SYMBOLS: usize = 240;

/// A buffer is handed to a [`Flush`] once it holds this many bytes.
pub(crate) const FULL: usize = 3 << 19;

/// Empties a full buffer, or fails.
pub(crate) type Flush<'a> = &'a mut dyn FnMut(&mut Buffer) -> io::Result<()>;

/// An escaped symbol and its joiner, with their total length in the last byte.
type Slot = [u8; 16];
const TOO_LONG: u8 = u8::MAX;
const MAX_SLOTS: usize = 1 << 20;

/// Marks a symbol that is not *plain*, which means written as one ASCII byte.
const NOT_PLAIN: u8 = 0x80;

/// Symbols that are translated at one time. A text's padding covers reading past its end.
pub(crate) const BLOCK: usize = 16;

/// Translates the block at `start` to ASCII. `None` unless its first `len` symbols are plain.
#[inline(always)]
pub(crate) fn translate<S: Symbol>(
    plain: &[u8; 256],
    padded: &[S],
    start: usize,
    len: usize,
) -> Option<[u8; BLOCK]> {
    let codes = &padded[start..start + BLOCK];
    let block: [u8; BLOCK] = std::array::from_fn(|i| plain[codes[i].to_usize() & 0xFF]);
    let flags = u128::from_le_bytes(block) & u128::from_le_bytes([NOT_PLAIN; BLOCK]);
    (flags.trailing_zeros() as usize >= 8 * len).then_some(block)
}

/// The escaped form of each symbol of one alphabet.
#[derive(Debug)]
pub(crate) struct Strings {
    pub(crate) alphabet: Alphabet,
    style: Style,
    /// The separator between symbols, such as the space between words.
    joiner: Option<u8>,
    brackets: Option<[u8; 2]>,
    slots: Vec<Slot>,
    /// For an alphabet of at most 255 symbols, the byte of each code or else `NOT_PLAIN`.
    plain: Option<[u8; 256]>,
}

impl Strings {
    pub(crate) fn new(alphabet: &Alphabet, style: Style) -> Self {
        let unit = alphabet.unit();
        let (joiner, brackets) = match (style, unit.is_token()) {
            (Style::Json, true) => (Some(b','), Some(*b"[]")),
            (_, is_token) => (
                (is_token || unit == Unit::Word).then_some(b' '),
                (style == Style::Json).then_some(*b"\"\""),
            ),
        };
        let alphabet = alphabet.clone();
        let mut strings =
            Self { alphabet, style, joiner, brackets, slots: Vec::new(), plain: None };
        // The table format is read by people, so its speed is not worth the lookup tables.
        if style != Style::Terminal {
            strings.fill_tables();
        }
        strings
    }

    /// The memory that the tables for `alphabet` take.
    pub(crate) fn size_for(alphabet: &Alphabet) -> usize {
        size_of::<Slot>() * MAX_SLOTS.min(alphabet.len() + 1)
    }

    /// The table of plain symbols and the brackets, if a plain string needs nothing else.
    pub(crate) fn plain(&self) -> Option<([u8; 256], Option<[u8; 2]>)> {
        self.plain.filter(|_| self.style != Style::Csv).map(|plain| (plain, self.brackets))
    }

    fn fill_tables(&mut self) {
        let mut escaped = Buffer::default();
        let slot_of = |code| {
            escaped.truncate(0);
            let mut slot = [TOO_LONG; size_of::<Slot>()];
            if self.with_raw(code, |raw| raw.len() < slot.len()) {
                self.with_raw(code, |raw| self.escape(raw, &mut escaped));
                escaped.extend(self.joiner);
                if escaped.len() < slot.len() {
                    slot[..escaped.len()].copy_from_slice(escaped.as_slice());
                    slot[15] = escaped.len() as u8;
                }
            }
            slot
        };
        self.slots = (0..MAX_SLOTS.min(self.alphabet.len() + 1)).map(slot_of).collect();
        self.plain = (self.joiner.is_none() && self.slots.len() <= 256).then(|| {
            std::array::from_fn(|code| match self.slots.get(code) {
                Some(&[byte, .., 1]) => byte,
                _ => NOT_PLAIN,
            })
        });
    }

    /// Calls `visit` with a symbol's UTF-8, byte or digits.
    fn with_raw<T>(&self, code: usize, visit: impl FnOnce(&[u8]) -> T) -> T {
        let value = self.alphabet.value(code);
        match self.alphabet.unit() {
            Unit::Word => visit(self.alphabet.word(code).unwrap_or("\u{FFFD}").as_bytes()),
            Unit::Byte => visit(&[value.unwrap_or(0) as u8]),
            Unit::Char => {
                let c = value.and_then(char::from_u32).unwrap_or(char::REPLACEMENT_CHARACTER);
                visit(c.encode_utf8(&mut [0; 4]).as_bytes())
            }
            _ => visit(itoa::Buffer::new().format(value.unwrap_or(0)).as_bytes()),
        }
    }

    fn is_bytes(&self) -> bool {
        self.alphabet.unit() == Unit::Byte
    }

    fn escape(&self, raw: &[u8], out: &mut Buffer) {
        self.style.escape(raw, self.is_bytes(), out);
    }

    /// Appends the cell of the string at `range` of a padded text.
    #[inline(always)]
    pub(crate) fn push_cell<S: Symbol>(
        &self,
        padded: &[S],
        range: Range<usize>,
        out: &mut Buffer,
        flush: Flush<'_>,
    ) -> io::Result<()> {
        let brackets = match self.style {
            Style::Terminal => {
                self.push_shortened(&padded[range], out);
                return Ok(());
            }
            Style::Csv => self.open_csv(&padded[range.clone()], out),
            Style::Tsv | Style::Json => self.brackets.inspect(|&[open, _]| out.push(open)),
        };
        if !(size_of::<S>() == 1 && self.push_plain(padded, range.clone(), out)) {
            self.push_symbols(&padded[range], out, flush)?;
        }
        if let Some([_, close]) = brackets {
            out.push(close);
        }
        Ok(())
    }

    /// Appends the string if it is short and each symbol is one ASCII byte.
    #[inline(always)]
    fn push_plain<S: Symbol>(&self, padded: &[S], range: Range<usize>, out: &mut Buffer) -> bool {
        let Some(plain) = self.plain.as_ref().filter(|_| range.len() < 1 << 16) else {
            return false;
        };
        let (old_len, mut at) = (out.len(), range.start);
        loop {
            let len = BLOCK.min(range.end - at);
            let Some(block) = translate(plain, padded, at, len) else {
                out.truncate(old_len);
                return false;
            };
            out.push_block(&block, len);
            at += BLOCK;
            if at >= range.end {
                return true;
            }
        }
    }

    fn push_symbols<S: Symbol>(
        &self,
        codes: &[S],
        out: &mut Buffer,
        flush: Flush<'_>,
    ) -> io::Result<()> {
        for codes in codes.chunks(1 << 12) {
            if out.len() >= FULL {
                flush(out)?;
            }
            for code in codes {
                match self.slots.get(code.to_usize()) {
                    Some(slot) if slot[15] != TOO_LONG => out.push_block(slot, slot[15].into()),
                    _ => self.push_long_symbol(code.to_usize(), out, flush)?,
                }
            }
        }
        out.truncate(out.len() - usize::from(self.joiner.is_some() && !codes.is_empty()));
        Ok(())
    }

    fn push_long_symbol(&self, code: usize, out: &mut Buffer, flush: Flush<'_>) -> io::Result<()> {
        self.with_raw(code, |raw| {
            for piece in raw.chunks(1 << 12) {
                if out.len() >= FULL {
                    flush(out)?;
                }
                self.escape(piece, out);
            }
            out.extend(self.joiner);
            Ok(())
        })
    }

    /// Appends what goes before the string in CSV, and returns its quotes.
    fn open_csv<S: Symbol>(&self, codes: &[S], out: &mut Buffer) -> Option<[u8; 2]> {
        let is_bytes = self.is_bytes();
        let has_special = |raw: &[u8]| raw.iter().any(|&byte| needs_quotes(byte, is_bytes));
        let quoted = codes.iter().any(|code| match self.slots.get(code.to_usize()) {
            Some(&[byte, .., 1]) => needs_quotes(byte, is_bytes),
            _ => self.with_raw(code.to_usize(), has_special),
        });
        out.push_block(b"\"", quoted.into());
        let decides =
            |code: &S| self.with_raw(code.to_usize(), |raw| looks_like_formula(raw, is_bytes));
        out.push_block(b"'", codes.iter().find_map(decides).unwrap_or(false).into());
        quoted.then_some(*b"\"\"")
    }

    /// Appends as much of the string as a table could show, and a little more.
    fn push_shortened<S: Symbol>(&self, codes: &[S], out: &mut Buffer) {
        let mut raw = Vec::new();
        for code in codes {
            if raw.len() >= 4 * MAX_SYMBOLS {
                break;
            }
            raw.extend(self.joiner.filter(|_| !raw.is_empty()));
            self.with_raw(code.to_usize(), |symbol| {
                raw.extend(symbol.iter().take(4 * MAX_SYMBOLS))
            });
        }
        self.escape(&raw, out);
    }
}
