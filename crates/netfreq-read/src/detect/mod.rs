//! Detects an input's format and encoding from the options, its name and its first bytes.

mod lookalike;
pub(crate) mod signature;

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8};
use netfreq_core::Unit;
use netfreq_options::lines::count_lines;
use netfreq_options::message::Message;
use netfreq_options::{Charset, InputFormat, ReadOptions};

use crate::context::Context;
use crate::fault::Fault;
use crate::formats::csv::Header;
use crate::formats::head::{Head, JSON_EXTENSIONS, JSONL_EXTENSIONS, TABLE_EXTENSIONS};
use crate::formats::{self, json, megatron, tokens, wet};
use crate::stream::{HEAD_LEN, Source, encoding};

/// Whether the options ask for the bytes of each file as they are, even those of a container.
fn wants_stored_bytes(options: &ReadOptions) -> bool {
    options.chosen_unit() == Unit::Byte
        && options.field.is_empty()
        && options.input_format.is_none_or(|format| format == InputFormat::Text)
}

/// Detects an archive, a Parquet file or an Arrow file, unless the options ask for the raw bytes.
pub fn container(name: &str, bytes: &[u8], options: &ReadOptions) -> Option<InputFormat> {
    let is_allowed = |format: &InputFormat| {
        matches!(format, InputFormat::Tar | InputFormat::Zip)
            || options.forced_format().is_none_or(|forced| forced == *format)
    };
    if wants_stored_bytes(options) {
        return None;
    }
    any_container(name, bytes, options).filter(is_allowed)
}

fn any_container(name: &str, bytes: &[u8], options: &ReadOptions) -> Option<InputFormat> {
    let has = |at: usize, mark: &[u8]| bytes.get(at..).is_some_and(|rest| rest.starts_with(mark));
    // Old and empty tar archives have zeros in place of the magic number.
    let head = Head { name, bytes, is_whole_file: false };
    let is_named_tar = head.is_named(&["tar"])
        || name.ends_with(".tgz")
        || options.input_format == Some(InputFormat::Tar);
    // An Arrow stream begins with a marker, the length of its schema, and an offset into that.
    let is_arrow_stream = matches!(bytes, [255, 255, 255, 255, _, _, _, 0, 4..=64, 0, 0, 0, ..])
        && (!options.has_binary_ids() || head.is_named(&["arrow", "arrows"]));
    if has(0, b"PK\x03\x04") || has(0, b"PK\x05\x06") {
        Some(InputFormat::Zip)
    } else if has(257, b"ustar\0")
        || has(257, b"ustar  \0")
        || has_tar_checksum(bytes)
        || (is_named_tar && has(257, &[0; 8]))
    {
        Some(InputFormat::Tar)
    } else if has(0, signature::ARROW_FILE) || is_arrow_stream {
        Some(InputFormat::Arrow)
    } else {
        has(0, signature::PARQUET).then_some(InputFormat::Parquet)
    }
}

/// A header of the v7 format, and a volume label, can only be told by their checksum.
fn has_tar_checksum(bytes: &[u8]) -> bool {
    const FIELD: std::ops::Range<usize> = 148..156;
    let Some(header) = bytes.first_chunk::<512>() else { return false };
    let digits = str::from_utf8(&header[FIELD]).unwrap_or_default().trim_matches([' ', '\0']);
    let counted =
        header.iter().enumerate().map(|(at, &byte)| if FIELD.contains(&at) { b' ' } else { byte });
    header[511] == 0
        && u32::from_str_radix(digits, 8).is_ok_and(|stored| stored == counted.map(u32::from).sum())
}

/// If the options take a file's bytes as they are, and cutting those would damage it, says why.
pub fn damage_by_cutting(name: &str, bytes: &[u8], options: &ReadOptions) -> Option<Message> {
    if !wants_stored_bytes(options) {
        return None;
    }
    let damages =
        |what: &str| Message::new(format!("{what}, which cutting its bytes would damage"));
    let problem = match any_container(name, bytes, options) {
        Some(format @ (InputFormat::Tar | InputFormat::Zip)) => {
            let problem = damages(&format!("this is a {format} archive"));
            problem.pass("input-format", format.name(), "to read its members")
        }
        Some(InputFormat::Arrow) => damages("this is an Arrow file"),
        _ => damages(&signature::not_text(name, bytes, false)?.what),
    };
    let problem = problem.pass("field", "", "to name the column or field that holds the text");
    Some(problem.pass("glob", "", "to leave such files out of a folder"))
}

/// Refuses a file that clearly does not hold binary ids, and warns about a doubtful one.
pub(super) fn check_ids(head: &[u8], is_member: bool, context: &Context<'_>) -> Result<(), Fault> {
    let may_be_anything = !is_member || context.input.contains(".bin");
    let is_refused = |_: &Message| {
        !may_be_anything || head.starts_with(megatron::MAGIC) || signature::is_safetensors(head)
    };
    if let Some(problem) = signature::known_among_ids(context.input, head).filter(is_refused) {
        return Err(Fault::Unsupported(problem));
    } else if !may_be_anything && let Some(problem) = text_for_ids(head) {
        return Err(Fault::Unsupported(problem));
    }
    if !tokens::has_header(head)
        && let Some(warning) = lookalike::of_ids(head, context.options.chosen_unit())
    {
        context.notice(warning);
    }
    Ok(())
}

/// The error message for a token file that turns out to be text.
pub fn text_for_ids(head: &[u8]) -> Option<Message> {
    let problem =
        || Message::new("this is text, not binary ids").pass("field", "", "for JSON or CSV");
    lookalike::is_text(head).then(problem)
}

/// If a live stream starts like a record format, waits until its first record is complete.
pub(super) fn wait_for_format(source: &mut Source<'_>, options: &ReadOptions) -> Result<(), Fault> {
    let mut seen = 0;
    while source.live().is_some() {
        let (head, is_whole) = source.arrived(HEAD_LEN, seen)?;
        let lines = match (head.trim_ascii_start().first(), options.forced_format()) {
            (_, Some(InputFormat::Text)) => 0,
            (Some(b'@'), _) => 4,
            (Some(b'>' | b'<'), _) => 2,
            (Some(b'{') | None, _) | (_, Some(_)) => 1,
            _ => (!options.field.is_empty()).into(),
        };
        if is_whole
            || head.len() == HEAD_LEN
            || count_lines(json::after_empty_records(head)) >= lines
        {
            break;
        }
        seen = head.len();
    }
    Ok(())
}

/// The encoding and format of a text input.
pub struct Textual {
    pub charset: Charset,
    /// The length of its byte-order mark.
    pub mark_len: usize,
    pub format: InputFormat,
    /// Whether it holds nothing but line ends, so that its format cannot be detected.
    pub is_empty: bool,
}

/// Detects the encoding and format from `head`, the result of [`Source::head`].
pub fn textual(
    head: (&[u8], bool),
    is_member: bool,
    context: &Context<'_>,
) -> Result<Textual, Fault> {
    let (bytes, is_whole_file) = head;
    let (charset, mark_len) = choose_charset(context.input, bytes, is_member, context.options)?;
    let bytes = decoded(bytes, charset, mark_len);
    let head = Head { name: context.input, bytes: &bytes, is_whole_file };
    let is_empty = is_whole_file && bytes.iter().all(|byte| matches!(byte, b'\n' | b'\r'));
    let options = context.options;
    let format = choose_format(head, is_member, options)?;
    // A record's length counts its stored bytes, and the standard prescribes UTF-8.
    let charset = if format == InputFormat::Wet { Charset::Named(UTF_8) } else { charset };
    let is_prose = format == InputFormat::Text && options.forced_format().is_none();
    if is_prose
        && !is_empty
        && (options.chosen_unit() != Unit::Byte || formats::is_named_like_sequences(head))
        && let Some((kind, warning)) = lookalike::of_text(head)
    {
        context.notices.borrow_mut().add_of_kind(kind, context.input, || warning);
    }
    if !is_empty {
        check_options_apply(format, options).map_err(Fault::Misfit)?;
    }
    Ok(Textual { charset, mark_len, format, is_empty })
}

/// Decodes the first bytes of a file to UTF-8, guessing the encoding if necessary.
fn decoded(bytes: &[u8], charset: Charset, mark_len: usize) -> Cow<'_, [u8]> {
    let likely = match charset {
        Charset::Named(encoding) => Some(encoding),
        Charset::Auto => (!bytes.is_ascii()).then(|| encoding::guess(bytes)).flatten(),
    };
    match (&bytes[mark_len..], likely) {
        (bytes, Some(encoding)) if encoding != UTF_8 => {
            encoding.decode_without_bom_handling(bytes).0.into_owned().into_bytes().into()
        }
        (bytes, _) => Cow::Borrowed(bytes),
    }
}

/// The column names, if a file that would be read as plain text looks like a table.
pub(super) fn columns(source: &mut Source<'_>, context: &Context<'_>) -> Option<Vec<String>> {
    let (bytes, is_whole_file) = source.head().ok()?;
    let Textual { charset, mark_len, format, .. } =
        textual((bytes, is_whole_file), false, context).ok()?;
    let head =
        Head { name: context.input, bytes: &decoded(bytes, charset, mark_len), is_whole_file };
    let header = (format == InputFormat::Text).then(|| lookalike::table_header(head))??;
    let names = header.names.iter().map(|name| name.trim().to_owned());
    Some(names.filter(|name| !name.is_empty()).collect())
}

fn choose_charset(
    name: &str,
    head: &[u8],
    is_member: bool,
    options: &ReadOptions,
) -> Result<(Charset, usize), Fault> {
    let is_plain =
        options.field.is_empty() && options.forced_format().is_none_or(|f| f == InputFormat::Text);
    if options.chosen_unit() == Unit::Byte && is_plain {
        let (encoding, mark_len) = Encoding::for_bom(head).unwrap_or((UTF_8, 0));
        return Ok((Charset::Named(encoding), mark_len));
    }
    // `--input-format text` overrides a signature, provided that the bytes are valid UTF-8.
    let insists =
        options.input_format == Some(InputFormat::Text) && simdutf8::basic::from_utf8(head).is_ok();
    let may_be_binary = is_member
        && !matches!(options.encoding, Some(Charset::Named(e)) if !e.is_ascii_compatible());
    match signature::not_text(name, head, may_be_binary) {
        Some(problem) if !insists => {
            Err(Fault::Unsupported(problem.pass("unit", "byte", "to read it as it is")))
        }
        _ => encoding::choose(head, options.encoding).map_err(Fault::Damaged),
    }
}

fn choose_format(
    head: Head<'_>,
    is_member: bool,
    options: &ReadOptions,
) -> Result<InputFormat, Fault> {
    use InputFormat::{Arrow, Fasta, Json, Jsonl, Parquet, Text, Wet};
    Ok(match options.forced_format() {
        Some(format @ (Parquet | Arrow)) => {
            let kind = if format == Parquet { "a Parquet" } else { "an Arrow" };
            let problem = Message::new(format!("this is not {kind} file"));
            return Err(Fault::Unsupported(problem.drop("input-format", format.name())));
        }
        Some(Jsonl | Json) => head.json().unwrap_or(nearest_json(head)),
        Some(format) => format,
        None if wet::recognise(head.bytes) => Wet,
        None if !options.field.is_empty() => {
            format_with_field(head, options.chosen_field(), is_member)?
        }
        None if options.alphabet.is_some()
            && head.after_comments().next().is_some_and(|line| line[0] == b'>') =>
        {
            Fasta
        }
        None => match formats::recognise(head) {
            Json if options.chosen_unit() == Unit::Byte && !head.is_named(JSONL_EXTENSIONS) => Text,
            Text if options.detects_tables && is_table_with(head, options.chosen_field()) => {
                InputFormat::Csv
            }
            format => format,
        },
    })
}

/// Chooses between JSON and a table for a file that should have `field`.
fn format_with_field(head: Head<'_>, field: &str, is_member: bool) -> Result<InputFormat, Fault> {
    let json = head.json();
    let begins_as_json = match head.first() {
        Some(b'{' | b'[') => !is_member || json.is_some(),
        first => first.is_none(),
    };
    let must_be_table = || !is_member && !head.lines().take(5).any(|line| line[0] == b'{');
    let names_field = || {
        // A line of a README in the same directory may happen to contain the field's name.
        Header::with_column(field, head.bytes, head.is_whole_file, false)
            .is_some_and(|header| !is_member || (header.names.len() > 1 && header.is_regular))
    };
    if head.is_named(TABLE_EXTENSIONS) && json.is_none() {
        Ok(InputFormat::Csv)
    } else if head.is_named(JSON_EXTENSIONS) || begins_as_json {
        Ok(json.unwrap_or(nearest_json(head)))
    } else if must_be_table() || names_field() || lookalike::table_header(head).is_some() {
        Ok(InputFormat::Csv)
    } else if is_member {
        let problem = Message::new("this is neither JSON, a table nor Parquet");
        Err(Fault::Unsupported(problem.drop("field", "")))
    } else {
        Ok(InputFormat::Jsonl)
    }
}

fn is_table_with(head: Head<'_>, column: &str) -> bool {
    Header::with_column(column, head.bytes, head.is_whole_file, false).is_some_and(|header| {
        head.is_named(TABLE_EXTENSIONS) || (header.names.len() > 1 && header.is_regular)
    })
}

/// The JSON format to try for a file that should be JSON but was not recognized as such.
fn nearest_json(head: Head<'_>) -> InputFormat {
    if head.first() == Some(b'[') { InputFormat::Json } else { InputFormat::Jsonl }
}

/// Refuses options that do not apply to the detected format.
fn check_options_apply(format: InputFormat, options: &ReadOptions) -> Result<(), Message> {
    let is_sequences = matches!(format, InputFormat::Fasta | InputFormat::Fastq);
    let other = if is_sequences || format == InputFormat::Trec { "text" } else { "fasta" };
    let refuse = |option, value| {
        let problem = Message::new(format!("this is {format}")).drop(option, value);
        Err(problem.pass("input-format", other, ""))
    };
    if is_sequences && options.chosen_unit() == Unit::Word {
        refuse("unit", "word")
    } else if let Some(cleanup) = is_sequences.then(|| options.first_cleanup()).flatten() {
        refuse(cleanup, "")
    } else if (is_sequences || format == InputFormat::Trec) && options.is_by_line() {
        refuse("docs", "line")
    } else if !is_sequences && options.alphabet.is_some() {
        refuse("alphabet", "")
    } else if format == InputFormat::Wet
        && (options.chosen_fields().any(|field| field != "text")
            || options.chosen_unit().is_token())
    {
        Err(Message::new("this is WET, whose records hold nothing but text").drop("field", ""))
    } else {
        Ok(())
    }
}
