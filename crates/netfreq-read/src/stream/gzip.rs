//! Decompresses a gzip stream with any number of members.

use std::io::{self, BufRead, Read};

use flate2::bufread::GzDecoder;

/// Unlike `flate2::MultiGzDecoder`, this skips the zero padding that tapes and disk images add.
pub(super) struct GzipMembers<R, F> {
    /// `None` after the last.
    member: Option<GzDecoder<R>>,
    has_data: bool,
    on_missing_end: F,
}

impl<R: BufRead, F: Fn()> GzipMembers<R, F> {
    /// `on_missing_end` is called if a bgzip stream ends without its empty end block.
    pub(super) fn new(compressed: R, on_missing_end: F) -> Self {
        Self { member: Some(GzDecoder::new(compressed)), has_data: false, on_missing_end }
    }

    fn next_member(&mut self, ended: GzDecoder<R>) -> io::Result<()> {
        let extra = ended.header().and_then(|header| header.extra());
        let needs_another =
            self.has_data && extra.is_some_and(|extra| extra.starts_with(b"BC\x02\0"));
        let mut compressed = ended.into_inner();
        loop {
            let rest = compressed.fill_buf()?;
            match rest.iter().take_while(|&&byte| byte == 0).count() {
                0 if rest.is_empty() => {
                    if needs_another {
                        (self.on_missing_end)();
                    }
                    return Ok(());
                }
                0 => break,
                zeros => compressed.consume(zeros),
            }
        }
        (self.member, self.has_data) = (Some(GzDecoder::new(compressed)), false);
        Ok(())
    }
}

impl<R: BufRead, F: Fn()> Read for GzipMembers<R, F> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = self.member.as_mut().filter(|_| !out.is_empty()) {
            if let len @ 1.. = member.read(out)? {
                self.has_data = true;
                return Ok(len);
            }
            if let Some(ended) = self.member.take() {
                self.next_member(ended)?;
            }
        }
        Ok(0)
    }
}
