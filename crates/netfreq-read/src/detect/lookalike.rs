//! Warns about files that can be read, but probably not in the way that the user wants, such as
//! HTML read as plain text.

use netfreq_core::Unit;
use netfreq_options::message::Message;

use crate::formats::csv::Header;
use crate::formats::head::{Head, TABLE_EXTENSIONS};
use crate::formats::is_named_like_sequences;
use crate::stream::codec_of_content;

/// The kind and text of a notice, if a file that is read as plain text looks structured.
pub(super) fn of_text(head: Head<'_>) -> Option<(&'static str, Message)> {
    const TO_FASTA: &str = "convert it to FASTA for its sequences";
    const EXTRACT: &str = "extract its text to leave out the markup";
    let [first, second] = [0, 1].map(|index| head.lines().nth(index).unwrap_or_default());
    let begins = |start: &str| {
        first.get(..start.len()).is_some_and(|s| s.eq_ignore_ascii_case(start.as_bytes()))
    };
    let has = |line: &[u8], part: &str| memchr::memmem::find(line, part.as_bytes()).is_some();
    let is_number = first.iter().all(u8::is_ascii_digit);
    let (kind, remedy) = if first.starts_with(b"LOCUS   ") {
        ("GenBank", TO_FASTA)
    } else if first.starts_with(b"ID   ") && (second == b"XX" || second.starts_with(b"AC   ")) {
        ("EMBL", TO_FASTA)
    } else if begins("##gff-version") || head.is_named(&["gff", "gff3", "gtf"]) {
        ("GFF", "name the FASTA file that it annotates")
    } else if first.starts_with(b"WEBVTT")
        || begins("[Script Info]")
        || (is_number && has(second, " --> "))
    {
        ("subtitles", "extract their text to leave out the times")
    } else if begins("<!doctype html")
        || begins("<html")
        || head.is_named(&["html", "htm", "xhtml"])
    {
        ("HTML", EXTRACT)
    } else if head.is_named(&["json"]) {
        let what = "read as plain text, as it does not begin with valid JSON records";
        return Some((what, Message::new(what).pass("input-format", "json", "to see why")));
    } else if is_named_like_sequences(head) {
        let what = "read as plain text, as it does not begin with a `>` or `@` line";
        return Some((what, Message::new(what)));
    } else {
        return of_table(head);
    };
    Some((kind, Message::new(format!("read as plain text, but it looks like {kind}")).fix(remedy)))
}

fn of_table(head: Head<'_>) -> Option<(&'static str, Message)> {
    let names = table_header(head)?.listed_names();
    let what = format!("read as plain text, but it looks like a table with the columns {names}");
    Some(("table", Message::new(what).pass("field", "", "to read one of them")))
}

/// The header, if the name or the first rows say that this is a table.
pub(super) fn table_header(head: Head<'_>) -> Option<Header> {
    let is_named = head.is_named(TABLE_EXTENSIONS);
    // Most files are prose, which the first lines rule out cheaply.
    let is_short_and_parted = |line: &[u8]| {
        let parts = || line.split(|c| b",;\t|".contains(c));
        parts().all(|part| part.len() <= 42 && !part.starts_with(b" ")) && parts().nth(1).is_some()
    };
    if !is_named && !head.lines().take(5).any(is_short_and_parted) {
        return None;
    }
    let (header, is_table) = Header::most_likely(head.bytes, head.is_whole_file, false)?;
    (is_named || is_table).then_some(header)
}

/// Whether a file that should hold binary ids looks like text.
pub(super) fn is_text(head: &[u8]) -> bool {
    let start = &head[..head.len().min(4096)];
    let is_plain = |c: char| !c.is_control() || c.is_ascii_whitespace();
    let text = start.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    start.len() >= 8 && text.len() + 3 >= start.len() && text.chars().all(is_plain)
}

/// A notice if a token file without a header looks wrong. It is no error, as any bytes are valid
/// ids.
pub(super) fn of_ids(head: &[u8], unit: Unit) -> Option<Message> {
    let ids = head[..head.len().min(4096)].as_chunks::<4>().0;
    // Even in the largest vocabularies, the upper 16 bits are zero for most ids and small for all.
    let zero_halves = ids.iter().filter(|id| id[2..] == [0, 0]).count();
    let is_wide = ids.iter().all(|id| id[2] < 4 && id[3] == 0)
        && ids.iter().any(|id| id[0] >= 4 || id[1] > 0);
    Some(if codec_of_content(head).is_some() {
        Message::new("looks compressed, but was read as it is")
            .fix("end its name in .gz, .zst, .xz, .bz2 or .lz4 to have it unpacked")
    } else if is_text(head) {
        Message::new("looks like text, but was read as binary ids")
            .pass("field", "", "for JSON or CSV")
            .pass("unit", "word", "for decimal ids")
    } else if ids.len() >= 8 && is_wide && ids.iter().skip(1).step_by(2).all(|&id| id == [0; 4]) {
        Message::new("the ids look 64 bits wide").fix("save them with numpy.save")
    } else if unit == Unit::U16 && ids.len() >= 4 && is_wide && 2 * zero_halves > ids.len() {
        Message::new("every other id is 0 or nearly, so they look 32 bits wide")
            .pass("unit", "u32", "")
    } else {
        return None;
    })
}
