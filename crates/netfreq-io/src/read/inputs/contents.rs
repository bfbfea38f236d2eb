//! One input that is no archive, from its unpacked bytes to the parser of its format.

use std::fs::File;
use std::io::BufRead;

use encoding_rs::UTF_8;
use netfreq_core::Unit;

use crate::read::context::Detected;
use crate::read::detect::{self, Textual};
use crate::read::fault::Fault;
use crate::read::feed::Feed;
use crate::read::formats::text::PlainText;
use crate::read::formats::{csv, fasta, fastq, json, trec};
use crate::read::message::Message;
use crate::read::options::{Charset, InputFormat, SequenceAlphabet};
use crate::read::stream::{Source, Transcoder};

/// What an input turned out to be.
#[derive(Clone, Copy, Debug)]
pub(in crate::read) struct Found {
    pub(in crate::read) format: InputFormat,
    pub(in crate::read) alphabet: Option<SequenceAlphabet>,
    /// An empty file says nothing about the others.
    pub(in crate::read) is_empty: bool,
}

impl Found {
    pub(in crate::read) fn of(format: InputFormat) -> Self {
        Self { format, alphabet: None, is_empty: false }
    }
}

pub(super) fn read_text<'a>(
    mut source: Source<'a>,
    is_member: bool,
    feed: &mut Feed<'a>,
) -> Result<Found, Fault> {
    use InputFormat::*;
    let (context, options) = (feed.context, feed.context.options);
    detect::wait_for_format(&mut source, options)?;
    let Textual { charset, mark_len, mut format, is_empty } =
        detect::textual(source.head()?, is_member, context)?;
    let is_as_stored = format == Text && options.chosen_unit() == Unit::Byte;
    if !is_as_stored {
        source.consume(mark_len);
        if charset != Charset::Named(UTF_8) || format == Trec {
            let allow_strays = format == Trec && options.encoding.is_none();
            let (live, text) =
                (source.live(), Transcoder::new(source, charset, allow_strays, context));
            source = Source::new(text, context.monitor).paced_by(live);
            feed.is_transcoded = true;
        }
    }
    context.detected.replace_with(|detected| Detected {
        format: (options.forced_format().is_none() && format != Text).then(|| format.name()),
        encoding: match charset {
            _ if is_as_stored || options.encoding.unwrap_or(Charset::Named(UTF_8)) == charset => {
                None
            }
            Charset::Named(encoding) => Some(encoding.name()),
            Charset::Auto => None,
        },
        is_empty,
        ..*detected
    });
    let (source, mut alphabet) = (&mut source, None);
    match format {
        Jsonl | Json => feed.read(source, json::Json::new(options, format, is_member))?,
        Csv | Tsv => format = csv::read(source, is_member, feed)?,
        Fasta => alphabet = Some(fasta::read(source, feed)?),
        Fastq => alphabet = Some(fastq::read(source, feed)?),
        Trec => feed.read(source, trec::Trec::new())?,
        Text | Parquet | Tar | Zip => feed.read(source, PlainText::new(options))?,
    }
    Ok(Found { format: options.forced_format().unwrap_or(format), alphabet, is_empty })
}

/// `file` is the input, if that is a plain file of its own.
#[cfg(feature = "parquet")]
pub(super) fn read_parquet(
    source: Source<'_>,
    file: Option<&File>,
    is_member: bool,
    feed: &mut Feed<'_>,
) -> Result<(), Fault> {
    let file = crate::read::stream::Seekable::new(file, source, feed.context.budget)?;
    crate::read::formats::parquet::read(file, is_member, feed)
}

#[cfg(not(feature = "parquet"))]
pub(super) fn read_parquet(
    _: Source<'_>,
    _: Option<&File>,
    _: bool,
    _: &mut Feed<'_>,
) -> Result<(), Fault> {
    Err(needs_feature("a Parquet file", "parquet"))
}

#[cfg_attr(all(feature = "parquet", feature = "archives"), expect(dead_code))]
pub(super) fn needs_feature(kind: &str, feature: &str) -> Fault {
    let problem = format!("this is {kind}, which needs a build with the Cargo feature `{feature}`");
    Fault::Misfit(Message::new(problem).fix("unpack or convert it").pass(
        "unit",
        "byte",
        "to read it as it is",
    ))
}
