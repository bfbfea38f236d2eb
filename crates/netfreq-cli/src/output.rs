//! Where results go: standard output, or a file that appears whole.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use netfreq::{Error, Job};
use netfreq_files::{Identity, OutputFile, ProtectedFiles};

use crate::args::Style;
use crate::progress::Progress;
use crate::terminal::TerminalText;

const STDOUT: &str = "/dev/stdout";

pub struct Output {
    name: String,
    path: PathBuf,
    /// `None` for standard output.
    file: Option<OutputFile>,
    /// The bar, if it would be drawn among the results.
    shares_terminal_with: Option<Arc<Progress>>,
    /// On a terminal, all that is written passes through this.
    escaper: Option<TerminalText<io::Stdout>>,
}

/// The file that an `-o` option names, unless it stands for standard output.
pub fn file_path(option: Option<&Path>) -> Option<&Path> {
    option.filter(|&path| path != Path::new("-"))
}

pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let cause = match error.downcast_ref() {
        Some(netfreq::Error::File(netfreq::io::Error::Io { cause, .. })) => cause,
        _ => return false,
    };
    cause.kind() == io::ErrorKind::BrokenPipe
}

/// Nothing is lost or garbled in the null device, so it counts as having no identity.
fn identity(path: &Path) -> Option<Identity> {
    Identity::of(path)
        .filter(|identity| Some(identity) != Identity::of(Path::new("/dev/null")).as_ref())
}

impl Output {
    pub fn open(
        path: Option<&Path>,
        inputs: &ProtectedFiles,
        progress: &Arc<Progress>,
    ) -> Result<Self, Error> {
        if let Some(path) = file_path(path) {
            inputs.check(path)?;
            let (name, file) = (path.display().to_string(), Some(OutputFile::start(path)?));
            return Ok(Self {
                name,
                path: path.to_owned(),
                file,
                shares_terminal_with: None,
                escaper: None,
            });
        }
        inputs.check_stdout()?;
        Ok(Self {
            name: "standard output".to_owned(),
            path: STDOUT.into(),
            file: None,
            shares_terminal_with: io::stdout().is_terminal().then(|| Arc::clone(progress)),
            escaper: io::stdout().is_terminal().then(|| TerminalText::new(io::stdout())),
        })
    }

    pub fn is_terminal(&self) -> bool {
        self.shares_terminal_with.is_some()
    }

    /// The regular file that the results end up in, if any, as a path without links.
    pub fn destination(&self) -> Option<PathBuf> {
        let replaced = self.file.as_ref().and_then(OutputFile::destination).map(Path::to_owned);
        replaced.or_else(|| self.path.canonicalize().ok().filter(|path| path.is_file()))
    }

    /// Whether one would replace the other, or they would be mixed.
    pub fn collides_with(&self, other: &Self) -> bool {
        self.path == other.path
            || identity(&self.path).is_some_and(|own| identity(&other.path) == Some(own))
            || self.destination().is_some_and(|own| other.destination() == Some(own))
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

    /// Runs `job` and writes its results. Returns how many there were.
    pub fn write_results(self, job: Job, style: Style) -> anyhow::Result<u64> {
        self.fill(|out| {
            let writer = style.apply(job.writer(style.format, out));
            job.write(writer)
        })
    }

    /// Lets escape sequences through to a terminal. The caller must escape the user's text itself.
    pub fn with_colour(self) -> Self {
        Self { escaper: None, ..self }
    }

    /// On a terminal, escapes characters as JSON does.
    pub fn for_json(mut self, yes: bool) -> Self {
        self.escaper.iter_mut().for_each(|escaper| escaper.is_json = yes);
        self
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Some(progress) = &self.shares_terminal_with {
            progress.stop();
        }
        match (&mut self.file, &mut self.escaper) {
            (Some(file), _) => file.write(bytes),
            (None, Some(escaper)) => escaper.write(bytes),
            (None, None) => io::stdout().write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match &mut self.file {
            Some(file) => file.flush(),
            None => io::stdout().flush(),
        }
    }
}
