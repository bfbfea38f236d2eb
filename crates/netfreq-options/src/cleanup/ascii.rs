//! Skips over ASCII quickly, so that the Unicode tables are consulted only for the rest of a text.

use std::borrow::Cow;

/// Replaces each run of non-ASCII characters for which `change` has a replacement. It gets the ASCII
/// character before the run too, with which a mark may combine. Most text has few such runs.
pub(super) fn replace_non_ascii(
    text: Cow<'_, str>,
    change: impl Fn(&str) -> Option<String>,
) -> Cow<'_, str> {
    let (mut changed, mut copied, mut searched) = (String::new(), 0, 0);
    while let Some(first) = find_byte(&text.as_bytes()[searched..], |byte| !byte.is_ascii()) {
        let first = searched + first;
        let len = find_byte(&text.as_bytes()[first..], |byte| byte.is_ascii());
        let run = first.saturating_sub(1)..len.map_or(text.len(), |len| first + len);
        searched = run.end;
        if let Some(replacement) = change(&text[run.clone()]) {
            changed.reserve(text.len() - copied);
            changed.extend([&text[copied..run.start], &replacement]);
            copied = run.end;
        }
    }
    if copied == 0 { text } else { (changed + &text[copied..]).into() }
}

/// The position of the first byte that passes `test`. Whole blocks are tested at once, which vectorises.
#[inline]
pub(super) fn find_byte(bytes: &[u8], test: impl Fn(u8) -> bool) -> Option<usize> {
    const BLOCK: usize = 32;
    let has_none = |block: &&[u8; BLOCK]| !block.iter().fold(false, |any, &byte| any | test(byte));
    let start = BLOCK * bytes.as_chunks().0.iter().take_while(has_none).count();
    bytes[start..].iter().position(|&byte| test(byte)).map(|at| start + at)
}

/// The same as `u8::is_ascii_alphanumeric`, but without branches, so that it vectorises.
#[inline]
pub(super) fn is_ascii_alphanumeric(byte: u8) -> bool {
    ((byte | 0x20).wrapping_sub(b'a') < 26) | (byte.wrapping_sub(b'0') < 10)
}
