//! What the programs of all releases share. It may use only what the first one has.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use netfreq::io::{Column, Format, RowFormatter, Writer};
use netfreq::{Monitor, NetFreq, Row};
use tempfile::TempDir;

pub type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

/// The paper's example. Its rows are `ast`, `rst`, `st` and `sta`.
pub const PAPER: &str = "rstkstcastarstast";

/// Compiles only if each type has all of the traits.
macro_rules! implement {
    ($($Type:ty),+ => $($bounds:tt)+) => {{
        fn has_traits<T: $($bounds)+>() {}
        $(has_traits::<$Type>();)+
    }};
}

/// Checks the traits of an enum of choices, and that each value has its name and is in a list.
macro_rules! assert_names {
    ($Type:ident::$LIST:ident: $($Value:ident = $name:literal),+) => {{
        use std::{fmt::Debug, hash::Hash};
        $crate::support::implement!($Type => $crate::support::Plain + Copy + Debug + Eq + Hash);
        $(
            assert_eq!(($Type::$Value.name(), $Type::$Value.to_string()), ($name, $name.into()));
            assert_eq!($name.parse::<$Type>().ok(), Some($Type::$Value));
            assert!($Type::$LIST.contains(&$Type::$Value));
        )+
        assert!("nonsense".parse::<$Type>().is_err());
    }};
}

/// Checks the variant of an error, whose wording is not promised.
macro_rules! assert_refused {
    ($result:expr, $error:pat $(if $guard:expr)?) => {
        match $result {
            Err($error) $(if $guard)? => {}
            other => panic!("expected {}, got {:?}", stringify!($error), other.map(drop)),
        }
    };
}

pub(crate) use {assert_names, assert_refused, implement};

/// The traits that the compiler gives to plain data.
pub trait Plain: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe {}
impl<T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe> Plain for T {}

/// A temporary folder.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn root(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.root().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        fs::write(self.path(name), contents).unwrap();
        self.path(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }
}

/// A monitor that cancels all work.
pub struct Cancel;

impl Monitor for Cancel {
    fn is_cancelled(&self) -> bool {
        true
    }
}

/// A writer that takes nothing.
pub struct Full;

impl Write for Full {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        Err(io::ErrorKind::StorageFull.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn strings(netfreq: &NetFreq, rows: &[Row]) -> Vec<String> {
    rows.iter().map(|row| netfreq.string(row)).collect()
}

pub fn finish(writer: Writer<Vec<u8>>) -> String {
    String::from_utf8(writer.finish().unwrap()).unwrap()
}

/// What `write` puts out as CSV, without the header and with a space for each line end.
pub fn written<E: std::fmt::Debug>(
    netfreq: &NetFreq,
    columns: &[Column],
    write: impl FnOnce(&RowFormatter, &mut Writer<Vec<u8>>) -> Result<(), E>,
) -> String {
    let formatter = RowFormatter::new(netfreq.corpus(), Format::Csv, columns);
    let mut writer = formatter.writer(Vec::new()).header(false);
    write(&formatter, &mut writer).unwrap();
    Vec::from_iter(finish(writer).lines()).join(" ")
}
