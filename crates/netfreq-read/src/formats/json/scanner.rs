//! Validates JSON and finds the byte ranges of its values, without building a tree.
//!
//! It also accepts what Python writes: `NaN`, `Infinity`, and escapes of half a surrogate pair.

use std::borrow::Cow;
use std::ops::Range;

use memchr::{memchr, memchr2};

/// Deeper nesting is refused, as each level takes some stack.
pub(super) const MAX_DEPTH: usize = 500;

/// Why bytes are not JSON.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Invalid {
    /// The input ends inside a value.
    End,
    /// Something else was expected at this byte.
    Expected(&'static str, usize),
    TooDeep,
}

pub(super) struct Scanner<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) at: usize,
    depth: usize,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(bytes: &'a [u8], at: usize) -> Self {
        Self { bytes, at, depth: 0 }
    }

    /// Moves to the next byte that is not whitespace, and returns it.
    #[inline]
    pub(super) fn peek(&mut self) -> Result<u8, Invalid> {
        loop {
            match *self.bytes.get(self.at).ok_or(Invalid::End)? {
                b' ' | b'\t' | b'\n' | b'\r' => self.at += 1,
                byte => return Ok(byte),
            }
        }
    }

    #[inline]
    fn accept(&mut self, byte: u8) -> Result<bool, Invalid> {
        let is_there = self.peek()? == byte;
        self.at += usize::from(is_there);
        Ok(is_there)
    }

    #[inline]
    fn expect(&mut self, byte: u8, what: &'static str) -> Result<(), Invalid> {
        self.accept(byte)?.then_some(()).ok_or(Invalid::Expected(what, self.at))
    }

    /// Moves past a value, and returns where it is.
    pub(super) fn value(&mut self) -> Result<Range<usize>, Invalid> {
        let (first, start) = (self.peek()?, self.at);
        match first {
            b'"' => self.string().map(drop),
            b'{' => self.members(|scanner, _| scanner.value().map(drop)),
            b'[' => self.elements(|scanner| scanner.value().map(drop)),
            _ => self.word(),
        }?;
        Ok(start..self.at)
    }

    /// Moves past an object. `value` gets each key, still escaped, and must move past its value.
    pub(super) fn members(
        &mut self,
        mut value: impl FnMut(&mut Self, &'a [u8]) -> Result<(), Invalid>,
    ) -> Result<(), Invalid> {
        self.items(b'}', "`,` or `}`", |scanner| {
            let key = scanner.string()?;
            scanner.expect(b':', "`:`")?;
            value(scanner, key)
        })
    }

    /// Moves past an array. `element` is called at each element, and must move past it.
    pub(super) fn elements(
        &mut self,
        element: impl FnMut(&mut Self) -> Result<(), Invalid>,
    ) -> Result<(), Invalid> {
        self.items(b']', "`,` or `]`", element)
    }

    #[inline]
    fn items(
        &mut self,
        close: u8,
        after_item: &'static str,
        mut item: impl FnMut(&mut Self) -> Result<(), Invalid>,
    ) -> Result<(), Invalid> {
        if self.depth == MAX_DEPTH {
            return Err(Invalid::TooDeep);
        }
        (self.at, self.depth) = (self.at + 1, self.depth + 1);
        if !self.accept(close)? {
            item(self)?;
            while self.accept(b',')? {
                item(self)?;
            }
            self.expect(close, after_item)?;
        }
        self.depth -= 1;
        Ok(())
    }

    /// Moves past a string, and returns what is between its quotes.
    fn string(&mut self) -> Result<&'a [u8], Invalid> {
        self.expect(b'"', "a string")?;
        let start = self.at;
        loop {
            self.at += memchr2(b'"', b'\\', &self.bytes[self.at..]).ok_or(Invalid::End)?;
            self.at += match &self.bytes[self.at..] {
                [b'"', ..] => break,
                [_, b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't', ..] => 2,
                [_, b'u', digits @ ..] if code_unit(digits).is_some() => 6,
                [_] => return Err(Invalid::End),
                [_, b'u', digits @ ..] if digits.iter().all(u8::is_ascii_hexdigit) => {
                    return Err(Invalid::End);
                }
                _ => return Err(Invalid::Expected("an escape", self.at)),
            };
        }
        self.at += 1;
        Ok(&self.bytes[start..self.at - 1])
    }

    /// Moves past a number or a literal. One at the very end of the input may be incomplete.
    fn word(&mut self) -> Result<(), Invalid> {
        const LITERALS: [&[u8]; 6] =
            [b"true", b"false", b"null", b"NaN", b"Infinity", b"-Infinity"];
        let rest = &self.bytes[self.at..];
        let ends = |c: &u8| !(c.is_ascii_alphanumeric() || matches!(c, b'+' | b'-' | b'.'));
        let word = &rest[..rest.iter().position(ends).unwrap_or(rest.len())];
        let may_go_on = || {
            is_number(&[word, b"0"].concat())
                || LITERALS.iter().any(|whole| whole.starts_with(word))
        };
        let is_complete = is_number(word) || LITERALS.contains(&word);
        if word.len() == rest.len() && (is_complete || may_go_on()) {
            return Err(Invalid::End);
        } else if !is_complete {
            return Err(Invalid::Expected("a value", self.at));
        }
        self.at += word.len();
        Ok(())
    }
}

fn is_number(word: &[u8]) -> bool {
    fn after_digits(bytes: &[u8]) -> Option<&[u8]> {
        let digits = bytes.iter().take_while(|c| c.is_ascii_digit()).count();
        (digits > 0).then(|| &bytes[digits..])
    }
    let unsigned = word.strip_prefix(b"-").unwrap_or(word);
    let rest = unsigned.strip_prefix(b"0").or_else(|| after_digits(unsigned));
    let rest = rest.and_then(|rest| rest.strip_prefix(b".").map_or(Some(rest), after_digits));
    match rest {
        Some([b'e' | b'E', b'+' | b'-', digits @ ..] | [b'e' | b'E', digits @ ..]) => {
            after_digits(digits).is_some_and(<[u8]>::is_empty)
        }
        rest => rest.is_some_and(<[u8]>::is_empty),
    }
}

#[inline]
fn code_unit(digits: &[u8]) -> Option<u32> {
    let add = |sum: u32, &digit: &u8| Some(sum << 4 | char::from(digit).to_digit(16)?);
    digits.first_chunk::<4>()?.iter().try_fold(0, add)
}

/// Decodes the escape at the start of `stored`, which must be valid JSON. Returns the character
/// (`None` for half a surrogate pair) and the escape's length.
#[inline]
pub fn read_escape(stored: &[u8]) -> (Option<char>, usize) {
    let (kind, rest) = (stored[1], &stored[2..]);
    if kind != b'u' {
        let controls = [(b'n', b'\n'), (b't', b'\t'), (b'r', b'\r'), (b'b', 8), (b'f', 12)];
        let byte = controls.iter().find(|pair| pair.0 == kind).map_or(kind, |pair| pair.1);
        return (Some(byte.into()), 2);
    }
    let value = code_unit(rest).expect("it has been scanned");
    match (value, rest[4..].strip_prefix(b"\\u").and_then(code_unit)) {
        (0xD800..0xDC00, Some(low @ 0xDC00..0xE000)) => {
            (char::from_u32(0x10000 + ((value & 0x3FF) << 10 | low & 0x3FF)), 12)
        }
        _ => (char::from_u32(value), 6),
    }
}

/// Whether `record`, which must be valid JSON, is an object with this key.
pub fn has_key(record: &[u8], wanted: &str) -> bool {
    let mut is_there = false;
    let _ = Scanner::new(record, 0).members(|scanner, key| {
        is_there |= *unescaped(key) == *wanted.as_bytes();
        scanner.value().map(drop)
    });
    is_there
}

/// The range of each element of `list`, which must be a valid JSON array.
pub fn elements_of(list: &[u8]) -> Vec<Range<usize>> {
    let mut elements = Vec::new();
    let _ = Scanner::new(list, 0).elements(|scanner| scanner.value().map(|at| elements.push(at)));
    elements
}

/// Each array in the valid `record` that at most `depth` others enclose, with its index in each of
/// those. They are in the order of their ends.
pub fn lists_in(record: &[u8], depth: usize) -> Vec<(Vec<usize>, Range<usize>)> {
    fn visit(
        scanner: &mut Scanner<'_>,
        place: &[usize],
        depth: usize,
        lists: &mut Vec<(Vec<usize>, Range<usize>)>,
    ) -> Result<(), Invalid> {
        let (first, start) = (scanner.peek()?, scanner.at);
        let mut index = 0;
        match first {
            b'{' => scanner.members(|scanner, _| visit(scanner, place, depth, lists)),
            b'[' if place.len() < depth => scanner.elements(|scanner| {
                index += 1;
                visit(scanner, &[place, &[index - 1]].concat(), depth, lists)
            }),
            _ => scanner.value().map(drop),
        }?;
        if first == b'[' {
            lists.push((place.to_vec(), start..scanner.at));
        }
        Ok(())
    }
    let mut lists = Vec::new();
    let _ = visit(&mut Scanner::new(record, 0), &[], depth, &mut lists);
    lists
}

/// Appends the unescaped text of a valid JSON string. It stops at half a surrogate pair, and then
/// returns the rest of the string.
pub(super) fn unescape<'a>(mut stored: &'a [u8], text: &mut Vec<u8>) -> Option<&'a [u8]> {
    while let Some(at) = memchr(b'\\', stored) {
        text.extend_from_slice(&stored[..at]);
        let (c, len) = read_escape(&stored[at..]);
        stored = &stored[at + len..];
        match c {
            Some(c) if c.is_ascii() => text.push(c as u8),
            Some(c) => text.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
            None => return Some(stored),
        }
    }
    text.extend_from_slice(stored);
    None
}

/// The text of a string, with 0xFF for half a surrogate pair.
pub fn unescaped(stored: &[u8]) -> Cow<'_, [u8]> {
    if !stored.contains(&b'\\') {
        return stored.into();
    }
    let (mut text, mut rest) = (Vec::new(), stored);
    while let Some(after) = unescape(rest, &mut text) {
        text.push(0xFF);
        rest = after;
    }
    text.into()
}
