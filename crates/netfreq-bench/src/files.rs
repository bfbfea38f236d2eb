//! Writing a file whole, and hashing files.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use netfreq_io::CorpusReader;
use sha2::{Digest, Sha256};

use crate::progress::expect;

/// Writes `path` through a temporary file, so that it appears whole or not at all.
pub fn write_whole(path: &Path, fill: &dyn Fn(&mut dyn Write) -> Result<()>) -> Result<()> {
    let folder = path.parent().unwrap_or(Path::new("."));
    let cannot_write = || format!("cannot write {}", path.display());
    fs::create_dir_all(folder).with_context(cannot_write)?;
    // `File::create_new` gives the usual permissions, where the default is owner-only.
    let partial = (tempfile::Builder::new().make_in(folder, |path| File::create_new(path)))
        .with_context(cannot_write)?;
    let mut out = BufWriter::with_capacity(1 << 20, partial.as_file());
    fill(&mut out).with_context(cannot_write)?;
    out.flush().with_context(cannot_write)?;
    drop(out);
    partial.persist(path).with_context(cannot_write)?;
    Ok(())
}

/// The file at `path`, or the files below it in path order, without hidden ones.
pub fn files_under(path: &Path) -> Result<Vec<PathBuf>> {
    let files = CorpusReader::files_of(path)?;
    // A pipe could not be both hashed and read.
    if let Some(other) = files.iter().find(|file| !file.is_file()) {
        bail!("{} is no regular file: save it as one first", other.display());
    }
    Ok(files)
}

/// The bytes of the [`files_under`] a path.
pub fn stored_size(path: &Path) -> Result<usize> {
    files_under(path)?.iter().map(|file| Ok(file.metadata()?.len() as usize)).sum()
}

/// The SHA-256 of the [`files_under`] a path, joined.
pub fn sha256_of(path: &Path) -> Result<String> {
    let mut hash = StreamHash::default();
    expect("hashing", stored_size(path)? as f64 * 1e-9);
    for file in files_under(path)? {
        (File::open(&file).and_then(|mut content| hash.add(&mut content)))
            .with_context(|| format!("cannot read {}", file.display()))?;
    }
    Ok(hash.finish())
}

/// The SHA-256 of several streams, joined.
#[derive(Default)]
pub struct StreamHash(Sha256);

impl StreamHash {
    pub fn add(&mut self, stream: &mut dyn Read) -> io::Result<()> {
        let mut stream = BufReader::with_capacity(1 << 20, stream);
        loop {
            let block = stream.fill_buf()?;
            let len = block.len();
            if len == 0 {
                return Ok(());
            }
            self.0.update(block);
            stream.consume(len);
        }
    }

    pub fn finish(self) -> String {
        self.0.finalize().iter().map(|byte| format!("{byte:02x}")).collect()
    }
}
