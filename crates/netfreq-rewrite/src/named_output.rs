//! Tells the errors of an output from those of the input that is copied to it.

use std::io::{self, Write};

use netfreq_files::Error;
use netfreq_read::fault::Fault;

/// An output whose errors carry its name.
pub(crate) struct NamedOutput<'a> {
    pub(crate) name: &'a str,
    pub(crate) out: &'a mut (dyn Write + Send),
}

impl NamedOutput<'_> {
    fn error(&self, cause: io::Error) -> io::Error {
        match cause.kind() {
            io::ErrorKind::Interrupted => cause,
            _ => Fault::Fatal(Error::io(self.name, cause)).into(),
        }
    }
}

impl Write for NamedOutput<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes).map_err(|cause| self.error(cause))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush().map_err(|cause| self.error(cause))
    }
}
