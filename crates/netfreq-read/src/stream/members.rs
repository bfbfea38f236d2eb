//! Decompresses gzip, bzip2 or LZ4 with any number of members, and the zeros that tapes and disk images add.

use std::io::{self, BufRead, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use lz4_flex::frame::FrameDecoder;

use super::read_fn::read_fn;

/// A decoder of one member, which reads nothing after that.
pub(super) trait Member<R>: Read + Sized {
    fn begin(compressed: R) -> Self;

    fn end(self) -> R;

    /// Whether a complete stream has another member after this one, unless this one is empty.
    fn needs_another(&self) -> bool {
        false
    }
}

impl<R: BufRead> Member<R> for GzDecoder<R> {
    fn begin(compressed: R) -> Self {
        Self::new(compressed)
    }

    fn end(self) -> R {
        self.into_inner()
    }

    /// bgzip ends with an empty member.
    fn needs_another(&self) -> bool {
        self.header()
            .and_then(|header| header.extra())
            .is_some_and(|extra| extra.starts_with(b"BC\x02\0"))
    }
}

impl<R: BufRead> Member<R> for BzDecoder<R> {
    fn begin(compressed: R) -> Self {
        Self::new(compressed)
    }

    fn end(self) -> R {
        self.into_inner()
    }
}

impl<R: BufRead> Member<R> for FrameDecoder<R> {
    fn begin(compressed: R) -> Self {
        Self::new(compressed)
    }

    fn end(self) -> R {
        self.into_inner()
    }
}

/// The data of all members. It calls `on_missing_end` if the last one needs another.
pub(super) fn members<R: BufRead, M: Member<R>>(
    compressed: R,
    on_missing_end: impl Fn(),
) -> impl Read {
    let (mut current, mut has_data) = (Some(M::begin(compressed)), false);
    read_fn(move |out| {
        while let Some(member) = current.as_mut().filter(|_| !out.is_empty()) {
            if let len @ 1.. = member.read(out)? {
                has_data = true;
                return Ok(len);
            }
            let needs_another = std::mem::take(&mut has_data) && member.needs_another();
            let mut compressed = current.take().expect("it has just been read").end();
            if skip_padding(&mut compressed)? {
                current = Some(M::begin(compressed));
            } else if needs_another {
                on_missing_end();
            }
        }
        Ok(0)
    })
}

/// Moves past any zeros, and tells whether something follows them.
pub(super) fn skip_padding(compressed: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let rest = compressed.fill_buf()?;
        match rest.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!rest.is_empty()),
            zeros => compressed.consume(zeros),
        }
    }
}
