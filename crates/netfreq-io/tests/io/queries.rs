use std::io::{self, Read};

use netfreq_core::Unit;
use netfreq_io::QueryLines;

use super::*;

/// Gives one byte at a time, like a slow pipe.
struct Trickle<'a>(&'a [u8]);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

fn lines(stream: impl Read, unit: Unit) -> Result<Vec<String>, Error> {
    let (mut queries, mut lines) = (QueryLines::new("q", stream, unit, 1 << 21), Vec::new());
    while let Some(block) = queries.next_block()? {
        for part in block.split() {
            assert_eq!(part.first_line(), lines.len() as u64 + 1);
            lines.extend(part.lines().map(|line| String::from_utf8_lossy(line).into_owned()));
        }
    }
    Ok(lines)
}

#[test]
fn queries_are_the_same_however_they_are_saved_or_arrive() {
    let utf16: Vec<u8> =
        "\u{FEFF}é \r\n\r\nb\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for saved in ["é \n\nb".as_bytes(), "\u{FEFF}é \r\n\rb\r".as_bytes(), &utf16] {
        assert_eq!(lines(saved, Unit::Char).unwrap(), ["é ", "", "b"]);
        assert_eq!(lines(Trickle(saved), Unit::Char).unwrap(), ["é ", "", "b"]);
    }
    assert_eq!(lines(&b"a\r\nb\n"[..], Unit::Byte).unwrap(), ["a\r", "b"]);
    assert!(lines(&b""[..], Unit::Char).unwrap().is_empty());
    assert_eq!(lines("query\n".repeat(400_000).as_bytes(), Unit::Char).unwrap().len(), 400_000);
}

#[test]
fn an_endless_line_is_refused() {
    assert!(lines(io::repeat(b'a'), Unit::Char).unwrap_err().to_string().starts_with("q:1:"));
}
