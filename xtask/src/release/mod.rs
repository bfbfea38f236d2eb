//! `cargo xtask check-release`: checks that what was written against a release, or stored by one,
//! works with this checkout.

mod amendments;
mod api;
mod command;
mod package;
mod source;

use std::ffi::OsString;
use std::io;

use self::amendments::Amendment;
use self::source::Release;

/// The commit of every release, and what is changed in its tests.
const RELEASES: &[(&str, &[Amendment])] =
    &[("6a25fee436f7c3476aeffdd6d73fb282af013298", amendments::OF_6A25FEE)];

type Check = fn(&Release) -> io::Result<()>;

const CHECKS: [(&str, Check); 5] = [
    ("command", command::run_tests),
    ("indexes", command::open_indexes),
    ("python", package::run_tests),
    ("parts", package::resume_parts),
    ("api", api::compare),
];

/// Runs the checks with these `names`, or all.
pub fn check(names: &[OsString]) -> io::Result<()> {
    let known = CHECKS.map(|(name, _)| name);
    if let Some(name) = names.iter().find(|name| !known.iter().any(|known| name == known)) {
        return Err(io::Error::other(format!("{name:?} is no check: use {}", known.join(", "))));
    }
    for (commit, amendments) in RELEASES {
        let release = Release::unpack(commit, amendments)?;
        for (name, check) in CHECKS {
            if names.is_empty() || names.iter().any(|chosen| chosen == name) {
                check(&release)?;
                eprintln!("xtask: {}: {name}: passed", release.name);
            }
        }
    }
    Ok(())
}
