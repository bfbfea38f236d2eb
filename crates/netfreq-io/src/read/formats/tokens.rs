//! Little-endian token ids.

use netfreq_core::{DocumentName, Unit};

use crate::Error;
use crate::read::decompress::Codec;
use crate::read::sink::Sink;
use crate::read::source::Source;

/// Divides token ids into documents. Those that a separator ends are numbered like lines.
pub(in crate::read) struct TokenDocuments<'a> {
    name: &'a str,
    separator: Option<u32>,
    number: u64,
    in_document: bool,
}

impl<'a> TokenDocuments<'a> {
    pub(in crate::read) fn new(
        name: &'a str,
        separator: Option<u32>,
        sink: &mut Sink,
    ) -> Result<Self, netfreq_core::Error> {
        if separator.is_none() {
            sink.begin(DocumentName::new(name))?;
        }
        Ok(Self { name, separator, number: 0, in_document: false })
    }

    pub(in crate::read) fn push(
        &mut self,
        ids: impl IntoIterator<Item = u32>,
        sink: &mut Sink,
    ) -> Result<(), netfreq_core::Error> {
        let Some(separator) = self.separator else { return sink.builder.push_values(ids) };
        let mut ids = ids.into_iter().peekable();
        while ids.peek().is_some() {
            if !self.in_document {
                self.number += 1;
                sink.begin(DocumentName::at_line(self.name, self.number))?;
            }
            sink.builder.push_values(std::iter::from_fn(|| ids.next_if(|&id| id != separator)))?;
            self.in_document = ids.next().is_none();
        }
        Ok(())
    }
}

pub(in crate::read) fn read_tokens(
    source: &mut Source<'_>,
    unit: Unit,
    separator: Option<u32>,
    sink: &mut Sink,
) -> Result<(), Error> {
    check_head(source, sink)?;
    let width = if unit == Unit::U16 { 2 } else { 4 };
    let mut documents = TokenDocuments::new(source.name, separator, sink)?;
    // Every bufferful but the last holds whole ids.
    source.for_each(|bytes| {
        match unit {
            Unit::U16 => {
                let ids = bytes.as_chunks().0.iter().map(|&id| u16::from_le_bytes(id).into());
                documents.push(ids, sink)?;
            }
            _ => documents
                .push(bytes.as_chunks().0.iter().map(|&id| u32::from_le_bytes(id)), sink)?,
        }
        Ok(())
    })?;
    let len = source.offset();
    if !len.is_multiple_of(width) {
        return Err(source.malformed(format!(
            "its length of {len} bytes is not a multiple of {width}, the size of a {unit} token; \
             it is truncated, or needs another --unit"
        )));
    }
    Ok(())
}

/// Any bytes are valid ids, so a doubt is only a notice, unless the name confirms it.
fn check_head(source: &Source<'_>, sink: &mut Sink) -> Result<(), Error> {
    let head = &source.bytes()[..source.bytes().len().min(4096)];
    if head.starts_with(b"\x93NUMPY") && source.name.contains(".npy") {
        return Err(source.malformed(
            "this is a NumPy file, whose header is no tokens; write the array with tofile()",
        ));
    }
    if Codec::of_content(head).is_some() {
        let doubt = "looks compressed, but was read as it is: token files are unpacked only if \
                     their name ends in .gz, .zst, .xz or .bz2";
        sink.notices.add(source.name, doubt);
    } else if head.len() >= 8
        && head.iter().all(|c| c.is_ascii_graphic() || c.is_ascii_whitespace())
    {
        let doubt = "looks like text, but was read as binary ids; for decimal ids pass --unit word";
        sink.notices.add(source.name, doubt);
    }
    Ok(())
}
