//! Passes one decompressed input that is not an archive to the parser for its format.

use std::io::BufRead;

use encoding_rs::UTF_8;
use netfreq_core::Unit;
use netfreq_options::message::Message;
use netfreq_options::{Charset, InputFormat};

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
            let live = source.live();
            let text = Transcoder::new(source, charset, allow_strays, context);
            source = Source::new(text, context.monitor).paced_by(live);
            feed.is_transcoded = true;
        }
    }
    let mut detected = context.detected.borrow_mut();
    detected.format = (options.forced_format().is_none() && format != Text).then(|| format.name());
    detected.is_empty = is_empty;
    let is_expected = is_as_stored || options.encoding.unwrap_or(Charset::Named(UTF_8)) == charset;
    detected.encoding = match charset {
        Charset::Named(encoding) if !is_expected => Some(encoding.name()),
        _ => None,
    };
    drop(detected);
    let found = formats::parse(format, &mut source, is_member, feed)?;
    Ok(Found { format: options.forced_format().unwrap_or(found.format), is_empty, ..found })
}

/// Reads one column of a Parquet or Arrow file.
#[cfg_attr(not(feature = "parquet"), expect(unused_variables))]
pub(super) fn read_column(
    format: InputFormat,
    source: Source<'_>,
    file: Option<&std::fs::File>,
    is_member: bool,
    feed: &mut Feed<'_>,
) -> Result<(), Fault> {
    #[cfg(feature = "parquet")]
    return match format {
        InputFormat::Arrow => formats::arrow::read(source, file, is_member, feed),
        _ => formats::parquet::read(source, file, is_member, feed),
    };
    #[cfg(not(feature = "parquet"))]
    Err(needs_feature("a Parquet or Arrow file", "parquet"))
}

#[cfg_attr(all(feature = "parquet", feature = "archives"), expect(dead_code))]
pub(super) fn needs_feature(kind: &str, feature: &str) -> Fault {
    let problem = format!("this is {kind}, which needs a build with the Cargo feature `{feature}`");
    let problem = Message::new(problem).fix("unpack or convert it");
    Fault::Misfit(problem.pass("unit", "byte", "to read it as it is"))
}
