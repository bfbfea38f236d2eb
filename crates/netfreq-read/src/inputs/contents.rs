//! One input that is no archive, from its unpacked bytes to the parser of its format.

use std::fs::File;
use std::io::BufRead;

use encoding_rs::UTF_8;
use netfreq_core::Unit;
use netfreq_options::message::Message;
use netfreq_options::{Charset, InputFormat};

use crate::context::Detected;
use crate::detect::{self, Textual};
use crate::fault::Fault;
use crate::feed::Feed;
use crate::formats::{self, Found};
use crate::stream::{Source, Transcoder};

pub(super) fn read_text<'a>(
    mut source: Source<'a>,
    is_member: bool,
    feed: &mut Feed<'a>,
) -> Result<Found, Fault> {
    use InputFormat::{Text, Trec};
    let (context, options) = (feed.context, feed.context.options);
    detect::wait_for_format(&mut source, options)?;
    let Textual { charset, mark_len, format, is_empty } =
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
    let found = formats::parse(format, &mut source, is_member, feed)?;
    Ok(Found { format: options.forced_format().unwrap_or(found.format), is_empty, ..found })
}

/// `file` is the input, if that is a plain file of its own.
#[cfg(feature = "parquet")]
pub(super) fn read_parquet(
    source: Source<'_>,
    file: Option<&File>,
    is_member: bool,
    feed: &mut Feed<'_>,
) -> Result<(), Fault> {
    let file = crate::stream::Seekable::new(file, source, feed.context.budget)?;
    crate::formats::parquet::read(file, is_member, feed)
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
