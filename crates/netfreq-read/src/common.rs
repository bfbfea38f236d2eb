//! What all inputs have in common, which a corpus keeps as if it had been asked for.

use netfreq_files::Error;
use netfreq_options::{InputFormat, ReadOptions, SequenceAlphabet};

use crate::formats::Found;

#[derive(Debug, Default)]
pub(crate) struct Common {
    /// `None` before the first input that is not empty.
    all: Option<(Option<InputFormat>, Option<SequenceAlphabet>)>,
    first_empty: Option<Found>,
    has_sequences: bool,
    has_tables: bool,
}

impl Common {
    pub(crate) fn add(&mut self, found: Found) {
        let Found { format, alphabet, is_empty } = found;
        self.has_sequences |= alphabet.is_some();
        self.has_tables |= matches!(format, InputFormat::Csv | InputFormat::Tsv);
        self.all = match self.all {
            all if is_empty => {
                self.first_empty.get_or_insert(found);
                all
            }
            None => Some((Some(format), alphabet)),
            Some((common, common_alphabet)) => {
                // Queries must be upper-cased for a mix of FASTA and FASTQ as well.
                let is_sequences = matches!(common, Some(InputFormat::Fasta | InputFormat::Fastq));
                let is_alike = common == Some(format) || (is_sequences && alphabet.is_some());
                Some((
                    common.filter(|_| is_alike),
                    common_alphabet.filter(|_| common_alphabet == alphabet),
                ))
            }
        };
    }

    /// Whether there has been no input.
    pub(crate) fn is_empty(&self) -> bool {
        self.all.is_none() && self.first_empty.is_none()
    }

    pub(crate) fn has_sequences(&self) -> bool {
        self.has_sequences
    }

    /// The options that were `asked` for, with what was detected.
    pub(crate) fn complete(&self, asked: &ReadOptions) -> Result<ReadOptions, Error> {
        let of_empty = self.first_empty.map(|found| (Some(found.format), found.alphabet));
        let (format, alphabet) = self.all.or(of_empty).unwrap_or_default();
        let mut options = asked.without_defaults()?.unit(asked.chosen_unit());
        options.input_format =
            format.filter(|&format| format != InputFormat::Text || !asked.chosen_unit().is_token());
        options.alphabet = options.alphabet.or(alphabet);
        if self.has_tables {
            // Without it they would have been plain text.
            options.field.clone_from(&asked.field);
        }
        Ok(options)
    }
}
