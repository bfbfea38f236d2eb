//! How input is read.

use encoding_rs::Encoding;
use netfreq_core::Unit;

use super::cleanup::Cleanup;
use super::encoding;
use crate::Error;
use crate::named::named_enum;

named_enum! {
    /// How a file is divided into documents.
    InputFormat, "input format" {
        /// Plain text: see [`Docs`].
        Text = "text",
        /// One JSON object a line, one field of which is the document.
        Jsonl = "jsonl",
        /// Sequences, each after a `>` line.
        Fasta = "fasta",
        /// Sequences with qualities, which are not read.
        Fastq = "fastq",
        /// SGML in which the `<TEXT>` of each `<DOC>` is a document.
        Trec = "trec",
    }
}

named_enum! {
    /// What a document of plain text is.
    Docs, "kind of document" {
        /// The whole file or string.
        File = "file",
        /// Each line.
        Line = "line",
    }
}

named_enum! {
    /// Whether compressed files are unpacked.
    Compression, "compression" {
        /// gzip, zstd, xz and bzip2 are recognised by content, and in token files by extension.
        Auto = "auto",
        /// Bytes are taken as they are stored.
        None = "none",
    }
}

named_enum! {
    /// Which letters of a sequence are symbols.
    SequenceAlphabet, "alphabet" {
        /// A, C, G, T and U. Every other letter is a gap.
        Dna = "dna",
        /// All of them.
        Any = "any",
    }
}

named_enum! {
    /// A Unicode normalization form.
    Normalization, "normalization" {
        /// Canonical composition.
        Nfc = "nfc",
        /// Compatibility composition, which also folds ligatures, full-width forms and the like.
        Nfkc = "nfkc",
    }
}

/// How input is read. What is not set is detected, or has the command line's default.
///
/// ```
/// use netfreq_core::Unit;
/// use netfreq_io::{Docs, ReadOptions};
///
/// let typed = ReadOptions::new().unit(Unit::Word).docs(Docs::Line);
/// let named = ReadOptions::new().set("unit", "word")?.set("docs", "line")?;
/// assert_eq!(typed, named);
/// # Ok::<(), netfreq_io::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[must_use]
pub struct ReadOptions {
    pub(super) unit: Option<Unit>,
    pub(super) format: Option<InputFormat>,
    pub(super) docs: Option<Docs>,
    pub(super) field: Option<String>,
    pub(super) encoding: Option<&'static Encoding>,
    pub(super) compression: Option<Compression>,
    pub(super) alphabet: Option<SequenceAlphabet>,
    pub(super) separator: Option<u32>,
    pub(super) cleanup: Cleanup,
}

impl ReadOptions {
    /// Options with nothing set.
    pub fn new() -> Self {
        Self::default()
    }

    /// What one symbol is. The default is a character.
    pub fn unit(self, unit: Unit) -> Self {
        Self { unit: Some(unit), ..self }
    }

    /// The format of every file. By default it is detected for each.
    pub fn input_format(self, format: InputFormat) -> Self {
        Self { format: Some(format), ..self }
    }

    /// What a document of plain text is. The default is the file.
    pub fn docs(self, docs: Docs) -> Self {
        Self { docs: Some(docs), ..self }
    }

    /// The field of each JSON record that is the document. The default is `text`.
    pub fn field(self, field: impl Into<String>) -> Self {
        Self { field: Some(field.into()), ..self }
    }

    /// The encoding of files that have no byte-order mark. The default is UTF-8.
    ///
    /// # Errors
    /// [`Error::Options`] if `name` is no label of the WHATWG Encoding Standard.
    pub fn encoding(self, name: &str) -> Result<Self, Error> {
        Ok(Self { encoding: Some(encoding::named(name)?), ..self })
    }

    /// Whether compressed files are unpacked. By default they are.
    pub fn compression(self, compression: Compression) -> Self {
        Self { compression: Some(compression), ..self }
    }

    /// Which letters of a sequence are symbols. By default that is detected for each file.
    pub fn alphabet(self, alphabet: SequenceAlphabet) -> Self {
        Self { alphabet: Some(alphabet), ..self }
    }

    /// The token id that ends a document.
    pub fn separator(self, id: u32) -> Self {
        Self { separator: Some(id), ..self }
    }

    /// Normalizes documents and queries.
    pub fn normalize(mut self, form: Normalization) -> Self {
        self.cleanup.normalize = Some(form);
        self
    }

    /// Puts documents and queries in lower case.
    pub fn lowercase(mut self, yes: bool) -> Self {
        self.cleanup.lowercase = yes;
        self
    }

    /// Makes each run of whitespace one space.
    pub fn squeeze_space(mut self, yes: bool) -> Self {
        self.cleanup.squeeze_space = yes;
        self
    }

    /// Makes each punctuation character a gap, except an apostrophe or hyphen inside a word.
    pub fn break_at_punctuation(mut self, yes: bool) -> Self {
        self.cleanup.break_at_punctuation = yes;
        self
    }

    /// Sets an option by the name of its flag, without the dashes. A switch is `true` or `false`.
    ///
    /// # Errors
    /// [`Error::Options`] for an unknown name or value.
    pub fn set(self, name: &str, value: &str) -> Result<Self, Error> {
        let invalid = || Error::Options(format!("{value:?} is no value of --{name}"));
        let switch = || value.parse::<bool>().map_err(|_| invalid());
        Ok(match name {
            "unit" => self.unit(value.parse().map_err(|e| Error::Options(format!("{e}")))?),
            "input-format" => self.input_format(value.parse()?),
            "docs" => self.docs(value.parse()?),
            "field" => self.field(value),
            "encoding" => self.encoding(value)?,
            "compression" => self.compression(value.parse()?),
            "alphabet" => self.alphabet(value.parse()?),
            "separator" => self.separator(value.parse().map_err(|_| invalid())?),
            "normalize" => self.normalize(value.parse()?),
            "lowercase" => self.lowercase(switch()?),
            "squeeze-space" => self.squeeze_space(switch()?),
            "break-at-punctuation" => self.break_at_punctuation(switch()?),
            _ => return Err(Error::Options(format!("unknown reading option {name:?}"))),
        })
    }

    /// The options that are set, as [`set`](Self::set) takes them.
    pub fn pairs(&self) -> Vec<(String, String)> {
        fn shown(value: Option<impl ToString>) -> Option<String> {
            value.map(|value| value.to_string())
        }
        let switch = |on: bool| shown(on.then_some(true));
        let all = [
            ("unit", shown(self.unit)),
            ("input-format", shown(self.format)),
            ("docs", shown(self.docs)),
            ("field", self.field.clone()),
            ("encoding", shown(self.encoding.map(Encoding::name))),
            ("compression", shown(self.compression)),
            ("alphabet", shown(self.alphabet)),
            ("separator", shown(self.separator)),
            ("normalize", shown(self.cleanup.normalize)),
            ("lowercase", switch(self.cleanup.lowercase)),
            ("squeeze-space", switch(self.cleanup.squeeze_space)),
            ("break-at-punctuation", switch(self.cleanup.break_at_punctuation)),
        ];
        all.into_iter().filter_map(|(name, value)| Some((name.to_owned(), value?))).collect()
    }

    /// Checks that every option set here holds for a corpus that was read with `used`.
    ///
    /// # Errors
    /// [`Error::Options`], naming the first that does not.
    pub fn check_against(&self, used: &Self) -> Result<(), Error> {
        let used = Self {
            unit: Some(used.chosen_unit()),
            docs: used.docs.or(Some(Docs::File)),
            field: Some(used.chosen_field().to_owned()),
            encoding: used.encoding.or(Some(encoding_rs::UTF_8)),
            compression: used.compression.or(Some(Compression::Auto)),
            ..used.clone()
        }
        .pairs();
        let Some((name, value)) = self.pairs().into_iter().find(|pair| !used.contains(pair)) else {
            return Ok(());
        };
        let stored = (used.iter().find(|(other, _)| *other == name))
            .map_or("without it".to_owned(), |(_, value)| format!("with --{name} {value}"));
        let value = if value == "true" { String::new() } else { format!(" {value}") };
        Err(Error::Options(format!(
            "--{name}{value} contradicts the index, which was built {stored}; drop the flag, or \
             build the index again"
        )))
    }

    pub(super) fn chosen_unit(&self) -> Unit {
        self.unit.unwrap_or_default()
    }

    pub(super) fn chosen_field(&self) -> &str {
        self.field.as_deref().unwrap_or("text")
    }

    /// Unsets what only spells out a default, so that equal readings have equal options.
    pub(super) fn drop_defaults(&mut self) {
        self.docs.take_if(|docs| *docs == Docs::File);
        self.field.take_if(|field| field == "text");
        self.encoding.take_if(|encoding| *encoding == encoding_rs::UTF_8);
        self.compression.take_if(|compression| *compression == Compression::Auto);
    }

    /// Refuses an option that could have no effect.
    pub(super) fn validate(&self) -> Result<(), Error> {
        use InputFormat::{Fasta, Fastq, Jsonl, Text};
        let unit = self.chosen_unit();
        for (name, value) in self.pairs() {
            let (fits_unit, formats) = match &*name {
                "unit" | "compression" => continue,
                "separator" => (unit.is_token(), InputFormat::ALL),
                "docs" if value == "file" => continue,
                "docs" => (!unit.is_token(), &[Text, Jsonl][..]),
                "input-format" => (!unit.is_token(), InputFormat::ALL),
                "field" => (!unit.is_token(), &[Jsonl][..]),
                "alphabet" => (matches!(unit, Unit::Char | Unit::Byte), &[Fasta, Fastq][..]),
                _ => (matches!(unit, Unit::Char | Unit::Word), InputFormat::ALL),
            };
            let other = match self.format {
                _ if !fits_unit => format!("--unit {unit}"),
                Some(format) if !formats.contains(&format) => format!("--input-format {format}"),
                _ => continue,
            };
            return Err(Error::Options(format!("--{name} does not go with {other}; drop one")));
        }
        if unit == Unit::U16 && self.separator.is_some_and(|id| id > u16::MAX.into()) {
            return Err(Error::Options("--separator is over 65535, the largest u16".to_owned()));
        }
        Ok(())
    }
}
