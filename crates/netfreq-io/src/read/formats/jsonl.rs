//! One JSON object a line.

use std::borrow::Cow;
use std::fmt;

use netfreq_core::{DocumentName, Unit};
use serde::Deserialize;
use serde::de::{DeserializeSeed, Deserializer, IgnoredAny, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::{Parser, line_parts};
use crate::Error;
use crate::read::decode::LineEnds;
use crate::read::sink::{Sink, pieces};

pub(in crate::read) struct Jsonl<'a> {
    name: &'a str,
    field: &'a str,
    keeps_line_ends: bool,
    line: u64,
    /// The beginning of a line that goes on in the next piece.
    partial: String,
}

impl<'a> Jsonl<'a> {
    pub(in crate::read) fn new(name: &'a str, field: &'a str, unit: Unit) -> Self {
        Self { name, field, keeps_line_ends: unit == Unit::Byte, line: 0, partial: String::new() }
    }

    fn add_record(&self, record: &str, sink: &mut Sink) -> Result<(), Error> {
        // Files that were joined with `cat` keep their byte-order marks.
        let record = record.trim_start_matches('\u{FEFF}').trim_ascii();
        if record.is_empty() {
            return Ok(());
        }
        let mut json = serde_json::Deserializer::from_str(record);
        let found = Field(self.field).deserialize(&mut json);
        let Ok((Some(text), ())) = found.and_then(|text| Ok((text, json.end()?))) else {
            let problem = diagnose(record, self.field);
            return Err(Error::malformed(self.name, Some(self.line), problem));
        };
        if self.keeps_line_ends {
            return Ok(sink.push(&text)?);
        }
        let mut line_ends = LineEnds::default();
        let mut pieces = pieces(text.trim_end_matches(['\n', '\r']));
        Ok(pieces.try_for_each(|piece| sink.push(line_ends.convert(piece)))?)
    }
}

impl Parser for Jsonl<'_> {
    fn push(&mut self, text: &str, sink: &mut Sink) -> Result<(), Error> {
        for (part, ended) in line_parts(text) {
            if self.partial.is_empty() {
                self.line += 1;
                sink.begin(DocumentName::at_line(self.name, self.line))?;
                if ended {
                    self.add_record(part, sink)?;
                    continue;
                }
            }
            sink.account_for(self.partial.len() + part.len())?;
            self.partial.push_str(part);
            if ended {
                self.add_record(&self.partial, sink)?;
                self.partial.clear();
            }
        }
        Ok(())
    }

    fn finish(&mut self, sink: &mut Sink) -> Result<(), Error> {
        self.add_record(&self.partial, sink)
    }
}

/// A JSON string, borrowed unless it has escapes.
#[derive(Deserialize)]
struct JsonString<'a>(#[serde(borrow)] Cow<'a, str>);

/// Takes one string out of an object, and skips the rest without building it.
struct Field<'a>(&'a str);

impl<'de> DeserializeSeed<'de> for Field<'_> {
    type Value = Option<Cow<'de, str>>;

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<Self::Value, D::Error> {
        json.deserialize_map(self)
    }
}

impl<'de> Visitor<'de> for Field<'_> {
    type Value = Option<Cow<'de, str>>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<Self::Value, A::Error> {
        let mut found = None;
        while let Some(JsonString(key)) = object.next_key()? {
            if key != self.0 {
                object.next_value::<IgnoredAny>()?;
            } else if found.replace(object.next_value::<JsonString<'_>>()?.0).is_some() {
                return Ok(None);
            }
        }
        Ok(found)
    }
}

/// Why a record has no text in `field`, and what to do.
fn diagnose(record: &str, field: &str) -> String {
    const SHOWN: usize = 20;
    let kind = |json: &str| match json.as_bytes()[0] {
        b'{' => "an object",
        b'[' => "an array",
        b'"' => "a string",
        b'n' => "null",
        b't' | b'f' => "a boolean",
        _ => "a number",
    };
    let invalid = |error: serde_json::Error| {
        let reason = error.to_string().replace(" at line 1 column ", " at column ");
        format!("not valid JSON ({reason}); mend the record, or pass --input-format text")
    };
    if let Err(error) = serde_json::from_str::<IgnoredAny>(record) {
        return invalid(error);
    }
    if !record.starts_with('{') {
        return format!(
            "the record is {}, but JSONL has one object a line; convert the file, or pass \
             --input-format text",
            kind(record)
        );
    }
    let fields: std::collections::BTreeMap<String, &RawValue> = match serde_json::from_str(record) {
        Ok(fields) => fields,
        Err(error) => return invalid(error),
    };
    let problem = match fields.get(field).map(|value| value.get()) {
        None => format!("the record has no field {field:?}"),
        Some(value) if !value.starts_with('"') => {
            format!("the field {field:?} is {}, not a string", kind(value))
        }
        Some(value) => match serde_json::from_str::<JsonString<'_>>(value) {
            Ok(_) => format!("the record has the field {field:?} twice"),
            Err(_) => format!("the field {field:?} has a \\u escape that is half a surrogate pair"),
        },
    };
    let names: Vec<String> = fields.keys().take(SHOWN).map(|name| format!("{name:?}")).collect();
    let more = if fields.len() > SHOWN { ", ..." } else { "" };
    let names = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
    format!(
        "{problem} (its fields: {names}{more}); mend the record, or choose another with --field"
    )
}
