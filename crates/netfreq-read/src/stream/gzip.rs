//! All members of a gzip stream.

use std::io::{self, BufRead, Read};

use flate2::bufread::GzDecoder;

/// Unlike `flate2`'s own, this passes over the zeros with which tapes and disk images pad a file.
pub(super) struct GzipMembers<R, F> {
    /// `None` after the last.
    member: Option<GzDecoder<R>>,
    has_data: bool,
    on_cut: F,
}

impl<R: BufRead, F: Fn()> GzipMembers<R, F> {
    /// `on_cut` is called if the last member is one of bgzip, but not its empty end block.
    pub(super) fn new(packed: R, on_cut: F) -> Self {
        Self { member: Some(GzDecoder::new(packed)), has_data: false, on_cut }
    }

    fn next_member(&mut self, ended: GzDecoder<R>) -> io::Result<()> {
        let extra = ended.header().and_then(|header| header.extra());
        let needs_another =
            self.has_data && extra.is_some_and(|extra| extra.starts_with(b"BC\x02\0"));
        let mut packed = ended.into_inner();
        loop {
            let rest = packed.fill_buf()?;
            match rest.iter().take_while(|&&byte| byte == 0).count() {
                0 if rest.is_empty() => {
                    if needs_another {
                        (self.on_cut)();
                    }
                    return Ok(());
                }
                0 => break,
                zeros => packed.consume(zeros),
            }
        }
        (self.member, self.has_data) = (Some(GzDecoder::new(packed)), false);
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
            self.member.take().map_or(Ok(()), |ended| self.next_member(ended))?;
        }
        Ok(0)
    }
}
