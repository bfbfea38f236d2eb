//! `cargo xtask check-release`: checks that what was written against a release, or stored by one,
//! works with this checkout.

mod amendments;
mod api;
mod build;
mod command;
mod package;
mod programs;
mod source;
mod suite;

use std::ffi::OsString;
use std::io;
use std::time::Instant;

use self::amendments::Amendment;
use self::source::Release;
use crate::python::Environment;

/// The commit of every release, the oldest first, and what is changed in its tests.
const RELEASES: &[(&str, &[Amendment])] = &[
    ("6a25fee436f7c3476aeffdd6d73fb282af013298", amendments::OF_6A25FEE),
    ("a59691071633585941aa09f0050ed2c17896778f", amendments::OF_A596910),
];

type Check = fn(&Release) -> io::Result<()>;

const CHECKS: [(&str, Check); 6] = [
    ("command", command::run_tests),
    ("indexes", command::open_indexes),
    ("python", package::run_tests),
    ("parts", package::resume_parts),
    ("programs", programs::run_on_release),
    ("api", api::compare),
];

/// Runs the checks with these `names`, or all.
pub fn check(names: &[OsString]) -> io::Result<()> {
    let known = CHECKS.map(|(name, _)| name);
    if let Some(name) = names.iter().find(|name| !known.iter().any(|known| name == known)) {
        return Err(io::Error::other(format!("{name:?} is no check: use {}", known.join(", "))));
    }
    let is_chosen = |name: &str| names.is_empty() || names.iter().any(|chosen| chosen == name);
    if is_chosen("python") || is_chosen("parts") {
        Environment::prepare()?.install_package()?;
    }
    for (index, (commit, amendments)) in RELEASES.iter().enumerate() {
        let release = Release::unpack(commit, index + 1, amendments)?;
        for (name, check) in CHECKS {
            if is_chosen(name) {
                let start = Instant::now();
                check(&release)?;
                let seconds = start.elapsed().as_secs();
                eprintln!("xtask: {}: {name}: passed in {seconds} s", release.name);
            }
        }
    }
    Ok(())
}
