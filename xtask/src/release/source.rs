//! The source of a release, under `target/releases`.

use std::path::PathBuf;
use std::process::Command;
use std::{fs, io};

use super::amendments::Amendment;
use crate::steps::{emptied, in_target, repository, run};

pub struct Release {
    pub name: &'static str,
    /// The first release is 1. A later one can store all that an earlier one can.
    pub number: usize,
    /// For all that is made of it.
    pub home: PathBuf,
    pub source: PathBuf,
}

impl Release {
    /// Keeps a source that is there already, if it has these very amendments.
    pub fn unpack(
        commit: &'static str,
        number: usize,
        amendments: &[Amendment],
    ) -> io::Result<Self> {
        let name = &commit[..7];
        let home = in_target("releases")?.join(name);
        let source = home.join("source");
        let (record, wanted) = (source.join("amended.txt"), format!("{amendments:#?}"));
        if fs::read_to_string(&record).ok().as_ref() != Some(&wanted) {
            emptied(source.clone())?;
            let archive = home.join("source.tar");
            let mut git = Command::new("git");
            git.current_dir(repository()).args(["archive", commit, "--output"]).arg(&archive);
            run(&format!("unpacking {name} (it needs a clone with the whole history)"), &mut git)?;
            // With the commit's times, cargo would miss that a file has lost its amendment.
            run("tar", Command::new("tar").arg("-xmf").arg(&archive).arg("-C").arg(&source))?;
            for amendment in amendments {
                amendment.apply(&source)?;
            }
            // This comes last, so that a source that is half done is unpacked again.
            fs::write(record, wanted)?;
        }
        Ok(Self { name, number, home, source })
    }

    /// An empty folder.
    pub fn scratch(&self, name: &str) -> io::Result<PathBuf> {
        emptied(self.home.join(name))
    }

    /// The names of the libraries that it publishes, without the internal ones.
    pub fn promised_crates(&self) -> io::Result<Vec<String>> {
        const INTERNAL: [&str; 3] = ["netfreq-external", "netfreq-kernel", "netfreq-parse"];
        let mut names = Vec::new();
        for folder in self.source.join("crates").read_dir()? {
            let folder = folder?;
            let name = folder.file_name().to_string_lossy().into_owned();
            let manifest = fs::read_to_string(folder.path().join("Cargo.toml"))?;
            let is_library = folder.path().join("src/lib.rs").exists();
            if is_library && !manifest.contains("publish = false") && !INTERNAL.contains(&&*name) {
                names.push(name);
            }
        }
        names.sort();
        Ok(names)
    }
}
