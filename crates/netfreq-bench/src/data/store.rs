//! The `datasets/` folder: prepares each data set once, as one plain file.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::fetch::package_file;
use super::manifest::{self, Entry, Origin};
use super::recipes::{mixed, write_squeezed};
use crate::files::{files_under, sha256_of, write_whole};
use crate::progress::{note, step};

pub struct Store {
    pub folder: PathBuf,
    pub seed: u64,
    /// The length of generated texts, if not the manifest's.
    pub generated_length: Option<usize>,
}

/// A data set on disk, with the hash of its content.
pub struct Prepared {
    pub path: PathBuf,
    pub sha256: String,
}

impl Store {
    /// The file of a data set, or the folder of one that the user supplies.
    pub fn path(&self, entry: &Entry) -> PathBuf {
        let (folder, name) = (self.folder.join(&entry.name), &entry.name);
        let extension = entry.kind.extension();
        match entry.origin {
            Origin::Supplied { .. } => folder,
            Origin::Generated { length, .. } => {
                let length = self.generated_length.unwrap_or(length);
                folder.join(format!("{name}-{length}-seed-{}.{extension}", self.seed))
            }
            _ => folder.join(format!("{name}.{extension}")),
        }
    }

    pub fn holds(&self, entry: &Entry) -> bool {
        let path = self.path(entry);
        // A folder that cannot be read is there all the same: its error must reach the user.
        path.exists() && !files_under(&path).is_ok_and(|files| files.is_empty())
    }

    /// Fetches, unpacks or generates a data set unless it is there, and checks its hash.
    pub fn prepare(&self, entry: &Entry) -> Result<Prepared> {
        let path = self.path(entry);
        // Generating is about as fast as hashing, and never leaves an older generator's text.
        if !self.holds(entry) || matches!(entry.origin, Origin::Generated { .. }) {
            self.make(entry, &path)?;
        }
        let sha256 = sha256_of(&path)?;
        if let Some(expected) = entry.sha256.as_ref().filter(|&expected| *expected != sha256) {
            let finding = format!("{} has SHA-256 {sha256}, not {expected}", path.display());
            if entry.is_pinned() {
                let downloads = self.downloads();
                bail!("{finding}: delete it and {}, and run again", downloads.display());
            }
            note(format_args!("warning: {finding}; figures may differ from the documented ones"));
        }
        Ok(Prepared { path, sha256 })
    }

    fn downloads(&self) -> PathBuf {
        self.folder.join("downloads")
    }

    fn make(&self, entry: &Entry, path: &Path) -> Result<()> {
        let write = |fill: &dyn Fn(&mut dyn Write) -> Result<()>| {
            step(format_args!("preparing {}", entry.name));
            write_whole(path, fill)
        };
        match &entry.origin {
            Origin::Supplied { .. } => {
                bail!("{} cannot be downloaded: put it under {}", entry.name, path.display())
            }
            Origin::Package(package) => {
                let file = package_file(package, &self.downloads())?;
                let max_bytes = package.max_bytes.unwrap_or(u64::MAX);
                write(&|out| package.recipe.prepare(&file, max_bytes, out)).with_context(|| {
                    format!("cannot unpack {} (delete it to fetch it again)", file.display())
                })
            }
            Origin::Joined(parts) | Origin::Mixed(parts) => {
                let read = |part: &String| {
                    Ok(fs::read_to_string(self.prepare(manifest::entry(part)?)?.path)?)
                };
                let texts = parts.iter().map(read).collect::<Result<Vec<_>>>()?;
                let text = if matches!(entry.origin, Origin::Mixed(_)) {
                    mixed(&texts)
                } else {
                    texts.concat()
                };
                write(&|out| Ok(write_squeezed(&text, out)?))
            }
            Origin::Generated { generator, length } => {
                let length = self.generated_length.unwrap_or(*length);
                write(&|out| Ok(generator.write(length, self.seed, out)?))
            }
        }
    }
}
