//! Which encoding a file is in.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::Error;

/// The encoding with this label, or with a common other spelling of it.
pub(super) fn named(name: &str) -> Result<&'static Encoding, Error> {
    let dashed = name.to_ascii_lowercase().replace('_', "-");
    let alias = match &*dashed {
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "utf-8-sig" => "utf-8",
        "utf16" | "utf16le" | "utf-16-le" => "utf-16le",
        "utf16be" | "utf-16-be" => "utf-16be",
        "macroman" | "mac-roman" => "macintosh",
        other => other,
    };
    let find = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    find(name).or_else(|| find(alias)).or_else(|| find(&alias.replace('-', ""))).ok_or_else(|| {
        Error::Options(format!(
            "unknown encoding {name:?}: use a name such as utf-16le, windows-1252, gbk, big5 or \
             shift_jis"
        ))
    })
}

/// The encoding of a file that begins with `head`, and the length of its byte-order mark.
/// The error says why the file must not be taken for UTF-8, although it may be valid as that.
pub(super) fn choose(
    head: &[u8],
    asked: Option<&'static Encoding>,
) -> Result<(&'static Encoding, usize), String> {
    const UTF_32: &str = "this looks like UTF-32, which is not read; save it as UTF-8, or pass \
                          --unit u32 if it holds token ids";
    if head.starts_with(b"\xFF\xFE\0\0") || head.starts_with(b"\0\0\xFE\xFF") {
        return Err(UTF_32.to_owned());
    }
    if let Some(chosen) = Encoding::for_bom(head).or(asked.map(|asked| (asked, 0))) {
        return Ok(chosen);
    }
    let head = &head[..head.len().min(4096)];
    if memchr::memchr(0, head).is_some() {
        if let Some(likely) = likely_utf16(head, false) {
            return Err(format!(
                "this looks like {} without a byte-order mark; pass --encoding {}, or --encoding \
                 utf-8 if its NUL bytes are meant",
                likely.name(),
                flag_value(likely)
            ));
        }
        let units = head.as_chunks::<4>().0.iter();
        if [u32::from_le_bytes, u32::from_be_bytes]
            .iter()
            .any(|read| reads_as_prose(units.clone().map(|&unit| read(unit)), false))
        {
            return Err(UTF_32.to_owned());
        }
    }
    Ok((UTF_8, 0))
}

/// What to do about a file that is not valid in `tried`. `sample` surrounds the first bad byte,
/// and begins at an even offset.
pub(super) fn remedy(sample: &[u8], tried: &'static Encoding) -> String {
    const RAW: &str = "--unit byte to read the bytes as they are";
    let likely = likely_utf16(sample, sample.contains(&0) || sample.len() > 32).or_else(|| {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        // From the start of a line, so as not to begin inside a character.
        let first_line = memchr::memchr(b'\n', sample).filter(|&end| sample[..end].is_ascii());
        detector.feed(&sample[first_line.unwrap_or(0)..], false);
        (!sample.contains(&0)).then(|| detector.guess(None, Utf8Detection::Allow))
    });
    match likely {
        Some(likely) if likely != tried => format!(
            "it looks like {}: pass --encoding {}, or {RAW}",
            likely.name(),
            flag_value(likely)
        ),
        Some(_) => format!("it may be cut short or damaged: mend it, or pass {RAW}"),
        None => format!("it looks binary: pass --unit u16 or u32 for token ids, or {RAW}"),
    }
}

fn flag_value(encoding: &'static Encoding) -> String {
    encoding.name().to_ascii_lowercase()
}

fn likely_utf16(bytes: &[u8], any_script: bool) -> Option<&'static Encoding> {
    let units = bytes.as_chunks::<2>().0.iter();
    let reads = |read: fn([u8; 2]) -> u16, any_script| {
        reads_as_prose(units.clone().map(|&unit| read(unit).into()), any_script)
    };
    // Swapped ASCII reads as Chinese, so the narrow test goes first in both byte orders.
    [false, any_script].into_iter().find_map(|any_script| {
        (reads(u16::from_le_bytes, any_script).then_some(UTF_16LE))
            .or_else(|| reads(u16::from_be_bytes, any_script).then_some(UTF_16BE))
    })
}

/// Whether code units look like prose: mostly alphabetic scripts, or with `any_script` those and
/// Chinese and Japanese. It takes a few, so that a short text with NULs in it stays what it is.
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
    let enough = match any_script {
        true => spaces + east_asian_marks > 0,
        false => all >= 32 || (all >= 8 && spaces > 0),
    };
    enough && 10 * likely >= if any_script { 9 } else { 7 } * all
}
