//! Declares every reading option. Each doc comment is also the option's text in `--help`.

mod charset;
mod check;
mod choices;
mod declare;
mod pattern;
mod spelling;

pub use charset::Charset;
use choices::InputFormat::{Arrow, Csv, Fasta, Fastq, Json, Jsonl, Parquet, Text, Tsv, Wet};
pub use choices::{
    Compression, Docs, InputFormat, Normalization, OnError, SequenceAlphabet, SoftMasked, Words,
};
pub use declare::OptionInfo;
use declare::{Kind, Stage, by_kind, read_options};
use netfreq_core::Unit;
use netfreq_files::{Error, Glob};
pub(crate) use pattern::Pattern;
pub use spelling::Spelling;

use crate::language::Language;

const TEXT: &[Unit] = &[Unit::Char, Unit::Word];
const TEXT_AND_BYTES: &[Unit] = &[Unit::Char, Unit::Word, Unit::Byte];
const LETTERS: &[Unit] = &[Unit::Char, Unit::Byte];

const SEQUENCES: &[InputFormat] = &[Fasta, Fastq];
const TABLES: &[InputFormat] = &[Jsonl, Json, Csv, Tsv, Parquet, Arrow];
const TEXT_AND_TABLES: &[InputFormat] = &[Text, Jsonl, Json, Csv, Tsv, Parquet, Arrow, Wet];

read_options! {
    /// How input is read. An option that is not set is detected, or has the command line's default.
    ///
    /// ```
    /// use netfreq_core::Unit;
    /// use netfreq_options::{Docs, ReadOptions};
    ///
    /// let typed = ReadOptions::new().unit(Unit::Word).docs(Docs::Line);
    /// let named = ReadOptions::new().set("unit", "word")?.set("docs", "line")?;
    /// assert_eq!(typed, named);
    /// # Ok::<(), netfreq_files::Error>(())
    /// ```
    #[derive(Clone, Debug, Default, PartialEq, Eq)]
    #[must_use]
    #[non_exhaustive]
    pub struct ReadOptions;

    // An index lists its options in this order, and its fingerprint depends on that.

    /// The unit of text that counts as one symbol.
    unit = "unit": choice(Unit) {
        short: Some('u'), value_name: Some("UNIT"), default: Some("char"), stage: Stage::Documents,
    }
    /// Read every file in this format. By default, each file's format is detected.
    input_format = "input-format": choice(InputFormat) { value_name: Some("FORMAT") }
    /// Treat each file or each line of plain text as one document.
    docs = "docs": choice(Docs) {
        value_name: Some("DOCS"), default: Some("file"), stage: Stage::Documents,
        units: TEXT_AND_BYTES, formats: TEXT_AND_TABLES,
    }
    /// The field or column that holds the documents, such as `body`, `doc.body` or
    /// `messages[].content`. With several, each field of a record is a document.
    field = "field": names() { value_name: Some("NAME"), default: Some("text"), formats: TABLES }
    /// The encoding of files without a byte-order mark, such as `gbk` or `windows-1252`. With
    /// `auto`, it is guessed for each file.
    encoding = "encoding": checked(Charset) {
        value_name: Some("NAME"), default: Some("UTF-8"), units: TEXT,
    }
    /// Whether to decompress gzip, zstd, xz, bzip2 and LZ4 input.
    compression = "compression": choice(Compression) {
        value_name: Some("COMPRESSION"), default: Some("auto"),
    }
    /// With `dna`, sequence letters other than A, C, G, T and U become gaps, which no string can
    /// span. By default, the alphabet is detected for each file.
    alphabet = "alphabet": choice(SequenceAlphabet) {
        value_name: Some("ALPHABET"), units: LETTERS, formats: SEQUENCES,
    }
    /// The token id that ends a document.
    separator = "separator": number(u32) {
        value_name: Some("ID"), stage: Stage::Documents, units: &[Unit::U16, Unit::U32],
    }
    /// Convert text to this Unicode normalization form.
    normalize = "normalize": choice(Normalization) {
        value_name: Some("FORM"), stage: Stage::Cleanup, units: TEXT,
    }
    /// Convert text to lower case.
    lowercase = "lowercase": switch() { stage: Stage::Cleanup, units: TEXT }
    /// Replace each run of whitespace with one space.
    squeeze_space = "squeeze-space": switch() { stage: Stage::Cleanup, units: TEXT }
    /// Turn punctuation into gaps, so that no string contains any. When the unit is `word`, an
    /// apostrophe or hyphen between letters is kept.
    break_at_punctuation = "break-at-punctuation": switch() { stage: Stage::Cleanup, units: TEXT }
    /// In directories and archives, read only the files that match this pattern. A leading `!`
    /// excludes the matches instead. May be repeated.
    glob = "glob": list(Glob) { value_name: Some("PATTERN") }
    /// What to do with damaged input. With `skip`, invalid bytes become a gap, a malformed record
    /// becomes an empty document, and an unreadable file is left out.
    on_error = "on-error": choice(OnError) {
        value_name: Some("ACTION"), default: Some("stop"), stage: Stage::Documents,
    }
    /// Keep carriage returns and trailing line ends, so that positions match the stored text.
    keep_line_ends = "keep-line-ends": switch() { units: TEXT_AND_BYTES, formats: TEXT_AND_TABLES }
    /// Name each sequence `path:id` instead of just `id`.
    qualify_names = "qualify-names": switch() { units: LETTERS, formats: SEQUENCES }
    /// How to split words. `space` splits at whitespace. `unicode` follows UAX #29, so `3.5`,
    /// `U.S.` and `don't` stay whole, and other punctuation becomes a gap.
    words = "words": choice(Words) {
        value_name: Some("RULE"), default: Some("space"), stage: Stage::Cleanup, units: &[Unit::Word],
    }
    /// Ignore case, using Unicode case folding. Unlike lower-casing, it does not depend on context.
    casefold = "casefold": switch() { stage: Stage::Cleanup, units: TEXT }
    /// Turn each match of this regular expression into a gap. It is matched against each line
    /// before other clean-up. May be repeated.
    break_at = "break-at": list(Pattern) { value_name: Some("REGEX"), stage: Stage::Cleanup, units: TEXT }
    /// Read a document as empty if it equals an earlier one after clean-up.
    unique_docs = "unique-docs": switch() { stage: Stage::Documents }
    /// Also count the reverse complement of every DNA or RNA sequence. Positions refer to the
    /// strand in the input.
    both_strands = "both-strands": switch() { stage: Stage::Documents, units: LETTERS }
    /// How to treat lower-case (soft-masked) bases. With `gap`, they become gaps.
    soft_masked = "soft-masked": choice(SoftMasked) {
        value_name: Some("ACTION"), default: Some("keep"), stage: Stage::Documents, units: LETTERS,
    }
    /// Name each document by this field or column of its record, instead of `path:line`.
    id_field = "id-field": text() { value_name: Some("NAME"), formats: TABLES }
    /// Read each punctuation mark and symbol as a space. Unlike a gap, that does not end a match.
    ignore_punctuation = "ignore-punctuation": switch() { stage: Stage::Cleanup, units: TEXT }
    /// Drop invisible characters, such as soft hyphens and direction marks. Zero-width spaces,
    /// joiners and non-joiners stay.
    ignore_invisible = "ignore-invisible": switch() { stage: Stage::Cleanup, units: TEXT }
    /// Do not break at punctuation inside a term, as in `covid-19`, `AT&T`, `St. Louis` and Chinese
    /// names with a middle dot.
    join_terms = "join-terms": switch() { stage: Stage::Cleanup, units: TEXT }
    /// Drop each line end that follows a letter of a script without spaces, to undo hard wrapping.
    join_lines = "join-lines": switch() { stage: Stage::Cleanup, units: TEXT }
    /// The language of the text, such as `en` or `zh`, or `auto` to detect it. Its stop words are
    /// used, and its rules for elision and case.
    language = "language": checked(Language) {
        value_name: Some("CODE"), default: Some("none"), stage: Stage::Cleanup, units: TEXT,
    }
    /// Read with the options that `phrases` would choose for the input.
    as_phrases = "as-phrases": switch() { stage: Stage::Documents }
}

impl ReadOptions {
    /// Options with nothing set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads each of these fields of a record as a document, in this order. Like
    /// [`field`](Self::field), it replaces any earlier ones.
    pub fn fields<S: Into<String>>(self, names: impl IntoIterator<Item = S>) -> Self {
        Self { field: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Sets all `pairs` of a name and a value, such as those of [`pairs`](Self::pairs). Unlike a
    /// second call of [`set`](Self::set), a second pair for `field` adds one.
    ///
    /// # Errors
    /// As `set`.
    pub fn set_all<N: AsRef<str>, V: AsRef<str>>(
        mut self,
        pairs: impl IntoIterator<Item = (N, V)>,
    ) -> Result<Self, Error> {
        let mut fields = Vec::new();
        for (name, value) in pairs {
            match name.as_ref() {
                "field" => fields.push(value.as_ref().to_owned()),
                name => self = self.set(name, value.as_ref())?,
            }
        }
        Ok(if fields.is_empty() { self } else { self.fields(fields) })
    }

    /// The unit that is set, or the default.
    pub fn chosen_unit(&self) -> Unit {
        self.unit.unwrap_or_default()
    }
}

#[doc(hidden)]
impl ReadOptions {
    /// Makes errors and notices write options with `spell` instead of as flags. It gets the
    /// option's name and optionally a value, as [`set`](Self::set) takes them.
    pub fn spelling(self, spell: fn(&str, Option<&str>) -> String) -> Self {
        Self { spelling: Spelling { spell, ..self.spelling }, ..self }
    }

    /// Sets the unit, unless one is set already.
    pub fn or_unit(self, unit: Unit) -> Self {
        Self { unit: self.unit.or(Some(unit)), ..self }
    }

    /// The options for the `--against` inputs of a corpus that is read with these. Any `fields`
    /// replace those of the corpus, and an empty name stands for none.
    pub fn for_reference(&self, fields: &[String], id_field: Option<&str>) -> Self {
        let mut options = Self { id_field: id_field.map(str::to_owned), ..self.clone() };
        options.spelling.is_for_reference = true;
        if !fields.is_empty() {
            options = options.fields(fields.iter().filter(|name| !name.is_empty()));
        }
        options
    }

    /// The options with which each document's name is its value in `field`, and nothing else.
    pub fn for_groups(&self, field: &str) -> Self {
        let mut options = Self { names_are_groups: true, ..self.clone() }.id_field(field);
        options.spelling.is_for_groups = true;
        options
    }

    /// Whether the input must be sampled before it is read, to complete these options.
    pub fn need_sample(&self) -> bool {
        self.as_phrases || self.language == Some(Language::AUTO)
    }

    /// The language that is set, or the default. Sequences have none.
    pub fn chosen_language(&self) -> Language {
        self.language.filter(|_| !self.has_sequences()).unwrap_or(Language::NONE)
    }

    /// The fields that are set, or the default.
    pub fn chosen_fields(&self) -> impl Iterator<Item = &str> {
        self.field.iter().map(String::as_str).chain(self.field.is_empty().then_some("text"))
    }

    /// The first of those.
    pub fn chosen_field(&self) -> &str {
        self.field.first().map_or("text", String::as_str)
    }

    /// The format that was set, unless it is an archive format, whose members are still detected.
    pub fn forced_format(&self) -> Option<InputFormat> {
        self.input_format.filter(|format| !matches!(format, InputFormat::Tar | InputFormat::Zip))
    }

    /// Whether the symbols are known to be bases or residues.
    pub fn has_sequences(&self) -> bool {
        self.both_strands || self.input_format.is_some_and(|format| SEQUENCES.contains(&format))
    }

    pub fn skips_errors(&self) -> bool {
        self.on_error == Some(OnError::Skip)
    }

    pub fn masks_lower_case(&self) -> bool {
        self.soft_masked == Some(SoftMasked::Gap)
    }

    pub fn is_by_line(&self) -> bool {
        self.docs == Some(Docs::Line)
    }

    pub fn keeps_line_ends(&self) -> bool {
        self.keep_line_ends || self.chosen_unit() == Unit::Byte
    }

    /// Whether token ids come from binary files, and not from a field.
    pub fn has_binary_ids(&self) -> bool {
        self.chosen_unit().is_token() && self.field.is_empty() && self.forced_format().is_none()
    }
}
