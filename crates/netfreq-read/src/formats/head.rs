//! The name and the first bytes of a file, from which its format is recognized.

use netfreq_files::Codec;
use netfreq_options::InputFormat;
use netfreq_options::lines::filled_lines;

use super::json;

/// The beginning of a file, in an encoding that extends ASCII.
#[derive(Clone, Copy)]
pub(crate) struct Head<'a> {
    pub(crate) name: &'a str,
    pub(crate) bytes: &'a [u8],
    pub(crate) is_whole_file: bool,
}

impl<'a> Head<'a> {
    /// Which kind of JSON this is, if any. The test is less strict if the extension says JSON.
    pub(crate) fn json(self) -> Option<InputFormat> {
        json::recognise(self.bytes, self.is_whole_file, self.is_named(JSON_EXTENSIONS))
    }

    /// Whether the name has one of `extensions`, ignoring a compression extension after it.
    pub(crate) fn is_named(self, extensions: &[&str]) -> bool {
        let mut parts = self.name.rsplit('.').skip(Codec::of_name(self.name).is_some().into());
        let extension = parts.next().filter(|_| parts.next().is_some()).unwrap_or_default();
        extensions.iter().any(|other| other.eq_ignore_ascii_case(extension))
    }

    pub(crate) fn start(self) -> &'a [u8] {
        self.bytes.trim_ascii_start()
    }

    pub(crate) fn first(self) -> Option<u8> {
        self.start().first().copied()
    }

    pub(crate) fn lines(self) -> impl Iterator<Item = &'a [u8]> {
        filled_lines(self.bytes)
    }

    pub(crate) fn after_comments(self) -> impl Iterator<Item = &'a [u8]> {
        self.lines().skip_while(|line| matches!(line[0], b'#' | b';'))
    }
}

pub(crate) const JSON_EXTENSIONS: &[&str] = &["json", "jsonl", "ndjson"];
pub const JSONL_EXTENSIONS: &[&str] = &["jsonl", "ndjson"];
pub(crate) const TABLE_EXTENSIONS: &[&str] = &["csv", "tsv"];
