//! The strings that `query` and `find` ask about.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::path::PathBuf;

use clap::{ArgMatches, Args, ValueHint};
use netfreq::Error;
use netfreq::io::unescape;
use netfreq_files::is_stdin;

use crate::messages::usage;

#[derive(Args)]
pub struct StringArgs {
    /// The string, unless -e or -f is given; then files, directories, - for standard input, or
    /// one index
    #[arg(value_name = "INPUT", required = true, value_hint = ValueHint::AnyPath)]
    positional: Vec<OsString>,
    /// A string to look up; may be repeated
    #[arg(short = 'e', long = "string", value_name = "STRING", allow_hyphen_values = true)]
    strings: Vec<OsString>,
    /// A file with one string on each line, or - for standard input
    #[arg(short, long = "file", value_name = "FILE")]
    pub files: Vec<PathBuf>,
    /// Read \\, \t, \n, \r and \xhh in the strings as escapes, as tsv writes them
    #[arg(long)]
    pub escaped: bool,
}

/// One `-e` or `-f`.
pub enum StringSource {
    Argument(Vec<u8>),
    File(PathBuf, Box<dyn Read>),
}

/// The bytes of a string on the command line.
pub fn argument_bytes(argument: &OsString, escaped: bool) -> Result<Vec<u8>, Error> {
    string_bytes(argument.as_encoded_bytes(), escaped)
}

/// The bytes that a string stands for, which has escapes if it is `escaped`.
pub fn string_bytes(bytes: &[u8], escaped: bool) -> Result<Vec<u8>, Error> {
    Ok(if escaped { unescape(bytes)?.into_owned() } else { bytes.to_vec() })
}

impl StringArgs {
    /// The string among the positional arguments, if there is one, and the rest of them.
    fn split_positional(&self) -> (&[OsString], &[OsString]) {
        self.positional.split_at(usize::from(self.strings.is_empty() && self.files.is_empty()))
    }

    /// The paths of the corpus.
    pub fn inputs(&self, command: &str) -> anyhow::Result<Vec<PathBuf>> {
        match self.split_positional().1 {
            [] => Err(usage(format!(
                "name the corpus after the string: netfreq {command} STRING INPUT..."
            ))),
            inputs => Ok(inputs.iter().map(PathBuf::from).collect()),
        }
    }

    /// The sources, in the order that they have in `matches`. A missing file shows before the corpus is read.
    pub fn open(&self, matches: &ArgMatches) -> Result<Vec<StringSource>, Error> {
        let mut sources = Vec::new();
        let places = |flag| matches.indices_of(flag).into_iter().flatten();
        let strings = self.strings.iter().zip(places("strings"));
        for (string, place) in strings.chain(self.split_positional().0.iter().zip([0])) {
            sources.push((place, StringSource::Argument(argument_bytes(string, self.escaped)?)));
        }
        for (path, place) in self.files.iter().zip(places("files")) {
            let stream: Box<dyn Read> = match is_stdin(path) {
                true => Box::new(io::stdin()),
                false => Box::new(
                    File::open(path).map_err(|e| netfreq::io::Error::io(path.display(), e))?,
                ),
            };
            sources.push((place, StringSource::File(path.clone(), stream)));
        }
        sources.sort_by_key(|&(place, _)| place);
        Ok(sources.into_iter().map(|(_, source)| source).collect())
    }
}
