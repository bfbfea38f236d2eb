//! Detects a file's text encoding, and describes bytes that are invalid in it.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, ISO_2022_JP, UTF_8, UTF_16BE, UTF_16LE};
use netfreq_options::Charset;
use netfreq_options::message::Message;

use crate::notice::Notices;

/// How many bytes on each side of an invalid one are used to guess the encoding.
const SAMPLE: usize = 1 << 16;

/// The encoding of a file that begins with `head`, and the length of its byte-order mark.
/// [`Charset::Auto`] is returned unchanged if `head` does not settle it.
///
/// It fails for what looks like UTF-32 or unmarked UTF-16, even if that is also valid UTF-8.
pub(crate) fn choose(head: &[u8], asked: Option<Charset>) -> Result<(Charset, usize), Message> {
    let utf_32 = || {
        let problem = Message::new("this looks like UTF-32, which is not read");
        problem.fix("save it as UTF-8").pass("unit", "u32", "if it holds token ids")
    };
    if head.starts_with(b"\xFF\xFE\0\0") || head.starts_with(b"\0\0\xFE\xFF") {
        return Err(utf_32());
    } else if let Some((marked, mark_len)) = Encoding::for_bom(head) {
        return Ok((Charset::Named(marked), mark_len));
    } else if let Some(named @ Charset::Named(_)) = asked {
        return Ok((named, 0));
    }
    // ISO-2022-JP is all ASCII, and switches to kanji with this escape sequence.
    if asked.is_some() && head.is_ascii() && memchr::memmem::find(head, b"\x1B$B").is_some() {
        return Ok((Charset::Named(ISO_2022_JP), 0));
    }
    let start = &head[..head.len().min(4096)];
    if memchr::memchr(0, start).is_some() {
        if let Some(likely) = likely_utf16(start, false) {
            let what = format!("this looks like {} without a byte-order mark", likely.name());
            let refusal = Message::new(what).pass("encoding", &flag_value(likely), "");
            let refusal = refusal.pass("encoding", "utf-8", "if its NUL bytes are meant");
            return asked.map(|_| (Charset::Named(likely), 0)).ok_or(refusal);
        }
        let units = start.as_chunks::<4>().0.iter();
        if [u32::from_le_bytes, u32::from_be_bytes]
            .iter()
            .any(|read| reads_as_prose(units.clone().map(|&unit| read(unit)), false))
        {
            return Err(utf_32());
        }
    }
    Ok((asked.unwrap_or(Charset::Named(UTF_8)), 0))
}

/// The likeliest encoding of bytes that begin with a whole character. `None` if they look binary.
pub(crate) fn guess(sample: &[u8]) -> Option<&'static Encoding> {
    let sample = &sample[..sample.len().min(2 * SAMPLE)];
    if sample.contains(&0) {
        return likely_utf16(sample, true);
    } else if is_mostly_utf8(sample) {
        return Some(UTF_8);
    } else if let Some(utf16) = likely_utf16(sample, sample.len() > 32) {
        return Some(utf16);
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, false);
    Some(detector.guess(None, Utf8Detection::Allow))
}

/// In other encodings, few of the bytes over 127 happen to form characters of UTF-8.
fn is_mostly_utf8(sample: &[u8]) -> bool {
    let (mut valid, mut invalid) = (0, 0);
    for chunk in sample[..before_last_char(sample)].utf8_chunks() {
        valid += chunk.valid().bytes().filter(|&byte| byte >= 0xC0).count();
        invalid += usize::from(!chunk.invalid().is_empty());
    }
    valid > 0 && valid >= 2 * invalid
}

/// Whether a file that begins with `head` is not text in any encoding.
pub(crate) fn is_binary(head: &[u8]) -> bool {
    let start = &head[..head.len().min(4096)];
    let is_control = |&&byte: &&u8| byte < b' ' && !byte.is_ascii_whitespace();
    start.contains(&0)
        && 20 * start.iter().filter(is_control).count() > start.len()
        && str::from_utf8(&start[..before_last_char(start)]).is_err()
        && Encoding::for_bom(start).is_none()
        && guess(start).is_none()
}

/// The offset of the last UTF-8 character, which may be incomplete.
pub fn before_last_char(bytes: &[u8]) -> usize {
    let lead = bytes.iter().rev().take(4).position(|&byte| byte & 0xC0 != 0x80);
    bytes.len() - lead.map_or(0, |back| back + 1)
}

/// The message for `bytes[bad]`, which is invalid in `tried`. `bytes` start at `offset` in the
/// input.
pub(crate) fn invalid(tried: &'static Encoding, bytes: &[u8], bad: usize, offset: u64) -> Message {
    // An ASCII control or space is never part of a longer character. UTF-16 needs an even offset.
    let near = bad.saturating_sub(SAMPLE);
    let start = match offset + near as u64 {
        0..=3 => 0,
        _ => near + bytes[near..bad].iter().position(|&byte| byte <= b' ').unwrap_or(0),
    };
    let start = bytes.len().min(start + (offset as usize ^ start) % 2);
    let place = format!("not valid {} at byte offset {}", tried.name(), offset + bad as u64);
    match guess(&bytes[start..]) {
        Some(likely) if likely != tried => {
            let what = format!("{place}, and it looks like {}", likely.name());
            Message::new(what).pass("encoding", &flag_value(likely), "")
        }
        Some(_) => Message::new(format!("{place}: it may be cut short or damaged")).fix("mend it"),
        None => (Message::new(format!("{place}, and it looks binary")).pass("unit", "u16", ""))
            .pass("unit", "u32", "for token ids"),
    }
}

/// Adds the remedies that apply to any invalid bytes.
pub(crate) fn with_remedies(invalid: Message) -> Message {
    invalid.pass("on-error", "skip", "to make such bytes gaps").pass("unit", "byte", "to keep them")
}

/// Notes that invalid bytes were read as a gap.
pub(crate) fn note_gap(notices: &mut Notices, input: &str, invalid: impl FnOnce() -> Message) {
    notices.add_of_kind("invalid bytes", input, || invalid().after("read as a gap: "));
}

fn flag_value(encoding: &'static Encoding) -> String {
    encoding.name().to_ascii_lowercase()
}

fn likely_utf16(bytes: &[u8], any_script: bool) -> Option<&'static Encoding> {
    let units = bytes.as_chunks::<2>().0.iter();
    let reads = |read: fn([u8; 2]) -> u16, any_script| {
        reads_as_prose(units.clone().map(|&unit| read(unit).into()), any_script)
    };
    // Byte-swapped ASCII looks like Chinese, so try both byte orders with the strict test first.
    [false, any_script].into_iter().find_map(|any_script| {
        (reads(u16::from_le_bytes, any_script).then_some(UTF_16LE))
            .or_else(|| reads(u16::from_be_bytes, any_script).then_some(UTF_16BE))
    })
}

/// Whether code units look like prose in alphabetic scripts, or with `any_script` also in Chinese
/// or Japanese. It needs several units, so that a short text with NULs is not misjudged.
fn reads_as_prose(units: impl Iterator<Item = u32>, any_script: bool) -> bool {
    let (mut all, mut likely, mut spaces, mut east_asian_marks) = (0, 0, 0, 0);
    for unit in units {
        all += 1;
        spaces += usize::from(matches!(unit, 0x20 | 0x0A | 0x0D));
        east_asian_marks += usize::from(matches!(unit, 0x3001 | 0x3002 | 0xFF0C));
        likely += usize::from(match unit {
            0x09 | 0x0A | 0x0D | 0x20..=0x7E | 0xA0..=0x6FF | 0x2010..=0x2026 => true,
            0x3000..=0x30FF | 0x4E00..=0x9FFF | 0xFF00..=0xFFEF => any_script,
            _ => false,
        });
    }
    // Two ASCII letters read as one Chinese character, so that alone proves nothing.
    let enough = if any_script {
        spaces + east_asian_marks > 0
    } else {
        all >= 32 || (all >= 8 && spaces > 0)
    };
    enough && 10 * likely >= if any_script { 9 } else { 7 } * all
}
