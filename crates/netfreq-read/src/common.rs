//! Tracks the format and alphabet that all inputs share. The corpus records them in its options as
//! if the user had set them.

use netfreq_files::Error;
use netfreq_options::{InputFormat, ReadOptions, SequenceAlphabet};

use crate::formats::Found;

#[derive(Debug, Default)]
pub(crate) struct CommonFormat {
    /// `None` until an input that is not empty has been read.
    all: Option<Shared>,
    first_empty: Option<Shared>,
    pub(crate) has_sequences: bool,
    has_tables: bool,
}
/// A field is `None` if the inputs differ in it.
#[derive(Clone, Copy, Debug, Default)]
struct Shared {
    format: Option<InputFormat>,
    alphabet: Option<SequenceAlphabet>,
}

impl CommonFormat {
    pub(crate) fn add(&mut self, found: Found) {
        let Found { format, alphabet, is_empty } = found;
        self.has_sequences |= alphabet.is_some();
        self.has_tables |= matches!(format, InputFormat::Csv | InputFormat::Tsv);
        let this = Shared { format: Some(format), alphabet };
        if is_empty {
            self.first_empty.get_or_insert(this);
            return;
        }
        let all = self.all.get_or_insert(this);
        // Queries must be upper-cased for a mix of FASTA and FASTQ as well.
        let is_sequences = matches!(all.format, Some(InputFormat::Fasta | InputFormat::Fastq));
        all.format.take_if(|shared| *shared != format && !(is_sequences && alphabet.is_some()));
        all.alphabet.take_if(|shared| Some(*shared) != alphabet);
    }

    /// Whether there has been no input.
    pub(crate) fn is_empty(&self) -> bool {
        self.all.is_none() && self.first_empty.is_none()
    }

    /// The options that were `asked` for, with what was detected.
    pub(crate) fn complete(&self, asked: &ReadOptions) -> Result<ReadOptions, Error> {
        let Shared { format, alphabet } = self.all.or(self.first_empty).unwrap_or_default();
        let mut options = asked.without_defaults()?.unit(asked.chosen_unit());
        options.input_format =
            format.filter(|&format| format != InputFormat::Text || !asked.chosen_unit().is_token());
        options.alphabet = options.alphabet.or(alphabet);
        if self.has_tables {
            // Keep even the default field, because without one a table is read as plain text.
            options.field.clone_from(&asked.field);
        }
        Ok(options)
    }
}
