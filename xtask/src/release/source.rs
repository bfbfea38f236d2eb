//! The source of a release, under `target/releases`.

use std::path::PathBuf;
use std::process::Command;
use std::{fs, io};

use super::amendments::Amendment;
use crate::steps::{in_target, repository, run};

pub struct Release {
    pub name: &'static str,
    /// For all that is made of it.
    pub home: PathBuf,
    pub source: PathBuf,
}

impl Release {
    pub fn unpack(commit: &'static str, amendments: &[Amendment]) -> io::Result<Self> {
        let name = &commit[..7];
        let home = in_target("releases")?.join(name);
        let source = home.join("source");
        if !source.exists() {
            let (archive, draft) = (home.join("source.tar"), home.join("draft"));
            fs::create_dir_all(&draft)?;
            let mut git = Command::new("git");
            git.current_dir(repository()).args(["archive", commit, "--output"]).arg(&archive);
            run(&format!("unpacking {name} (it needs a clone with the whole history)"), &mut git)?;
            run("tar", Command::new("tar").arg("-xf").arg(&archive).arg("-C").arg(&draft))?;
            amendments.iter().try_for_each(|amendment| amendment.apply(&draft))?;
            fs::rename(draft, &source)?;
        }
        Ok(Self { name, home, source })
    }

    /// Has a command build this source, apart from the checkout's and as soon as it can.
    pub fn build_with(&self, command: &mut Command) {
        command.current_dir(&self.source).env("CARGO_TARGET_DIR", self.home.join("target"));
        command.env("CARGO_PROFILE_DEV_OPT_LEVEL", "0").env("CARGO_PROFILE_DEV_DEBUG", "false");
    }

    /// An empty folder.
    pub fn scratch(&self, name: &str) -> io::Result<PathBuf> {
        let folder = self.home.join(name);
        if folder.exists() {
            fs::remove_dir_all(&folder)?;
        }
        fs::create_dir(&folder).map(|()| folder)
    }
}
