//! Where results go: standard output, or a file that appears whole.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use netfreq::Error;
use netfreq::io::OutputFile;

use crate::progress::Progress;
use crate::terminal::TerminalText;

pub struct Output {
    name: String,
    /// `None` for standard output.
    file: Option<OutputFile>,
    /// The bar, if it would be drawn among the results.
    shares_terminal_with: Option<Arc<Progress>>,
}

/// The file that an `-o` option names, unless it stands for standard output.
pub fn file_path(option: Option<&Path>) -> Option<&Path> {
    option.filter(|&path| path != Path::new("-"))
}

impl Output {
    pub fn open(
        path: Option<&Path>,
        inputs: &[PathBuf],
        progress: &Arc<Progress>,
    ) -> Result<Self, Error> {
        Ok(match file_path(path) {
            Some(path) => Self {
                name: path.display().to_string(),
                file: Some(OutputFile::create(path, inputs)?),
                shares_terminal_with: None,
            },
            None => Self {
                name: "standard output".to_owned(),
                file: None,
                shares_terminal_with: io::stdout().is_terminal().then(|| Arc::clone(progress)),
            },
        })
    }

    pub fn is_terminal(&self) -> bool {
        self.shares_terminal_with.is_some()
    }

    pub fn is_file(&self) -> bool {
        self.file.is_some()
    }

    /// Has `write` fill the output, and completes it. A failure to write gets the output's name.
    pub fn fill<T>(
        mut self,
        write: impl FnOnce(&mut Self) -> Result<T, Error>,
    ) -> anyhow::Result<T> {
        let written =
            write(&mut self).and_then(|done| self.flush().map(|()| done).map_err(Error::Write));
        let done = written.map_err(|error| match error {
            Error::Write(cause) => netfreq::io::Error::io(&self.name, cause).into(),
            other => other,
        })?;
        self.file.map_or(Ok(()), OutputFile::commit).map_err(Error::from)?;
        Ok(done)
    }

    /// Itself for users' own bytes, which must not act on a terminal.
    pub fn as_text(&mut self) -> Box<dyn Write + Send + '_> {
        if self.is_terminal() { Box::new(TerminalText::new(self)) } else { Box::new(self) }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Some(progress) = &self.shares_terminal_with {
            progress.stop();
        }
        match &mut self.file {
            Some(file) => file.write(bytes),
            None => io::stdout().write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match &mut self.file {
            Some(file) => file.flush(),
            None => io::stdout().flush(),
        }
    }
}
