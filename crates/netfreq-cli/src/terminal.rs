//! Shows the user's text on a terminal.

use std::io::{self, Write};

use netfreq::io::escape_for_terminal;

/// Escapes what a terminal would act on, and refuses what is no text in UTF-8.
pub struct TerminalText<W> {
    out: W,
    /// The start of a character.
    pending: Vec<u8>,
    /// Whether the escapes must be those of JSON.
    pub is_json: bool,
}

impl<W> TerminalText<W> {
    pub fn new(out: W) -> Self {
        Self { out, pending: Vec::new(), is_json: false }
    }
}

impl<W: Write> Write for TerminalText<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.pending.extend_from_slice(bytes);
        let valid = match str::from_utf8(&self.pending) {
            Ok(text) => text.len(),
            Err(error) if error.error_len().is_none() => error.valid_up_to(),
            Err(_) => {
                return Err(io::Error::other("this is not for a terminal; name a file with -o"));
            }
        };
        let mut shown = String::new();
        for c in String::from_utf8_lossy(&self.pending[..valid]).replace("\r\n", "\n").chars() {
            match c {
                ' '..='~' | '\n' | '\t' => shown.push(c),
                _ => match escape_for_terminal(c.encode_utf8(&mut [0; 4])) {
                    escaped if self.is_json && escaped.starts_with('\\') => {
                        shown.extend(
                            c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")),
                        );
                    }
                    escaped => shown += &escaped,
                },
            }
        }
        self.pending.drain(..valid);
        self.out.write_all(shown.as_bytes()).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn controls_are_escaped_and_packed_data_is_refused() {
        let mut text = TerminalText::new(Vec::new());
        "é\\n\x1B[2J\u{202E}\n".bytes().for_each(|byte| text.write_all(&[byte]).unwrap());
        assert!(text.write_all(b"\x1F\x8B").is_err());
        assert_eq!(text.out, "é\\n\\x1b[2J\\u{202e}\n".as_bytes());
    }
}
