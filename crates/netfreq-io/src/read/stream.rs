//! One stream, from its stored bytes to its documents.

use std::borrow::Cow;
use std::io::Read;

use encoding_rs::{Encoding, UTF_8};
use netfreq_core::{Monitor, Unit};

use super::decode::decode;
use super::decompress::{Codec, MAGIC_LEN};
use super::detect::Head;
use super::formats::{self, Parser};
use super::notice::Notices;
use super::sink::Sink;
use super::source::Source;
use super::{Compression, Docs, InputFormat, ReadOptions, SequenceAlphabet, encoding, signature};
use crate::Error;

/// What a stream turned out to be.
pub(super) type Found = (InputFormat, Option<SequenceAlphabet>);

pub(super) fn read(
    name: &str,
    stored: &mut dyn Read,
    options: &ReadOptions,
    monitor: &dyn Monitor,
    buffer: &mut [u8],
    sink: &mut Sink,
) -> Result<Found, Error> {
    let mut magic = Vec::with_capacity(MAGIC_LEN);
    (stored.take(MAGIC_LEN as u64).read_to_end(&mut magic)).map_err(|e| Error::io(name, e))?;
    let codec = match options.compression {
        Some(Compression::None) => None,
        _ if options.chosen_unit().is_token() => Codec::of_name(name),
        _ => Codec::of_content(&magic),
    };
    // A terminal reports its end only once.
    let rest = stored.take(if magic.len() < MAGIC_LEN { 0 } else { u64::MAX });
    let stored = magic.as_slice().chain(rest);
    let window = codec.map_or(0, |codec| codec.window(sink.memory_limit()));
    let mut unpacked = match codec {
        Some(codec) => codec.decoder(stored, window),
        None => Box::new(stored),
    };
    sink.set_window(window);
    let mut source = Source::open(name, &mut unpacked, codec, monitor, buffer)?;
    let (found, mut details) = parse(&mut source, options, sink)?;
    sink.end()?;
    sink.set_window(0);
    details.extend(codec.map(|codec| format!("{}-compressed", codec.name())));
    if !details.is_empty() {
        sink.notices.add(name, &format!("detected {}", details.join(", ")));
    }
    Ok(found)
}

/// Also returns what was detected, for a notice.
fn parse(
    source: &mut Source<'_>,
    options: &ReadOptions,
    sink: &mut Sink,
) -> Result<(Found, Vec<String>), Error> {
    const PLAIN: Found = (InputFormat::Text, None);
    let (name, unit) = (source.name, options.chosen_unit());
    if unit.is_token() {
        formats::read_tokens(source, unit, options.separator, sink)?;
        return Ok((PLAIN, Vec::new()));
    }
    let (encoding, mark_len) = choose_encoding(source, options)?;
    let format = choose_format(source, encoding, mark_len, options, &mut sink.notices)?;
    let by_line = options.docs == Some(Docs::Line);
    if unit == Unit::Byte && format == InputFormat::Text {
        formats::read_bytes(source, by_line, sink)?;
        return Ok((PLAIN, Vec::new()));
    }
    let mut parser: Box<dyn Parser> = match format {
        InputFormat::Text => Box::new(formats::PlainText::new(name, by_line, sink)?),
        InputFormat::Jsonl => Box::new(formats::Jsonl::new(name, options.chosen_field(), unit)),
        InputFormat::Fasta => Box::new(formats::Fasta::new(name, options.alphabet)),
        InputFormat::Fastq => Box::new(formats::Fastq::new(name, options.alphabet)),
        InputFormat::Trec => Box::new(formats::Trec::new(name)),
    };
    source.advance(mark_len)?;
    let allow_strays = format == InputFormat::Trec && options.encoding.is_none();
    if decode(source, encoding, allow_strays, &mut |text| parser.push(text, sink))? > 0 {
        let event = "stray bytes that are not UTF-8 were read as windows-1252; pass --encoding if \
                     the file has another";
        sink.notices.add(name, event);
    }
    parser.finish(sink)?;

    let alphabet = parser.alphabet();
    let details = [
        (options.format.is_none() && format != InputFormat::Text).then(|| format.name()),
        alphabet.filter(|_| options.alphabet.is_none()).map(|alphabet| match alphabet {
            SequenceAlphabet::Dna => "nucleotides (letters other than ACGTU are gaps)",
            SequenceAlphabet::Any => "not nucleotides (no letter is a gap)",
        }),
        (encoding != options.encoding.unwrap_or(UTF_8)).then(|| encoding.name()),
    ];
    Ok(((format, alphabet), details.into_iter().flatten().map(str::to_owned).collect()))
}

fn choose_encoding(
    source: &Source<'_>,
    options: &ReadOptions,
) -> Result<(&'static Encoding, usize), Error> {
    let head = source.bytes();
    if options.chosen_unit() == Unit::Byte {
        return Ok(Encoding::for_bom(head).unwrap_or((UTF_8, 0)));
    }
    // Whoever insists on text gets it, if it is valid.
    let insists =
        options.format == Some(InputFormat::Text) && simdutf8::basic::from_utf8(head).is_ok();
    match signature::not_text(head) {
        Some(problem) if !insists => Err(problem),
        _ => encoding::choose(head, options.encoding),
    }
    .map_err(|problem| source.malformed(problem))
}

fn choose_format(
    source: &Source<'_>,
    encoding: &'static Encoding,
    mark_len: usize,
    options: &ReadOptions,
    notices: &mut Notices,
) -> Result<InputFormat, Error> {
    use InputFormat::{Fasta, Fastq, Jsonl, Text, Trec};
    let bytes = match &source.bytes()[mark_len..] {
        bytes if encoding == UTF_8 => Cow::Borrowed(bytes),
        bytes => encoding.decode_without_bom_handling(bytes).0.into_owned().into_bytes().into(),
    };
    let head = Head { name: source.name, bytes: &bytes, is_whole_file: source.at_end() };
    let format = match (options.format, bytes.trim_ascii_start().first()) {
        (Some(format), _) => format,
        (None, _) if options.field.is_some() => Jsonl,
        (None, Some(b'>')) if options.alphabet.is_some() => Fasta,
        (None, _) => head.format(),
    };
    if options.format.is_none() && format == Text && head.is_named_like_sequences() {
        notices.add(source.name, "read as plain text, as it does not begin with a `>` or `@` line");
    }
    let unit = options.chosen_unit();
    let could_be_jsonl = format == Jsonl || (options.format.is_none() && unit != Unit::Byte);
    if could_be_jsonl && let Some(problem) = head.json_problem() {
        return Err(source.malformed(problem));
    }
    let misfit = match format {
        Fasta | Fastq if unit == Unit::Word => "--unit word",
        Fasta | Fastq if !options.cleanup.is_off() => "clean-up",
        Fasta | Fastq | Trec if options.docs == Some(Docs::Line) => "--docs line",
        Text | Jsonl | Trec if options.alphabet.is_some() && !bytes.is_empty() => {
            return Err(source.malformed(format!(
                "this is {format}, and --alphabet is for FASTA and FASTQ; drop it, or pass \
                 --input-format"
            )));
        }
        _ => return Ok(format),
    };
    Err(source.malformed(format!(
        "this is {format}, to which {misfit} does not apply; drop that, or pass --input-format text"
    )))
}
