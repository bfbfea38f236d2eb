//! The programs that `cargo test` runs for each release, on the crates of that release.

use std::{fs, io};

use super::build::cargo_of;
use super::source::Release;
use crate::steps::{repository, run};

const PROGRAMS: &str = "crates/netfreq/tests/releases";

/// Makes a package of the release's programs alone, which depends on nothing of this checkout.
pub fn run_on_release(release: &Release) -> io::Result<()> {
    let (package, crates) = (release.scratch("programs")?, release.source.join("crates"));
    let mut manifest = "[workspace]\n[package]\nname = 'programs'\nedition = '2024'\n\
        [lib]\npath = 'lib.rs'\n[dependencies]\ntempfile = '3'\n"
        .to_owned();
    for name in release.promised_crates()? {
        let path = crates.join(&name);
        manifest += &format!("{name} = {{ path = {path:?}, default-features = false }}\n");
    }
    manifest += "[features]\n";
    let offered = fs::read_to_string(crates.join("netfreq/Cargo.toml"))?;
    for feature in ["archives", "glob", "parquet"] {
        if offered.contains(&format!("\n{feature} = ")) {
            manifest += &format!("{feature} = ['netfreq/{feature}']\n");
        }
    }
    fs::write(package.join("Cargo.toml"), manifest)?;
    fs::copy(release.source.join("Cargo.lock"), package.join("Cargo.lock"))?;

    // The name of a module cannot begin with a digit.
    let prefix = if release.name.starts_with(char::is_numeric) { "v" } else { "" };
    let folder = repository().join(PROGRAMS);
    let (support, programs) =
        (folder.join("support.rs"), folder.join(format!("{prefix}{}/mod.rs", release.name)));
    let root =
        format!("#[path = {support:?}] mod support;\n#[path = {programs:?}] mod programs;\n");
    fs::write(package.join("lib.rs"), root)?;
    let mut test = cargo_of(release, "test --quiet --lib --all-features")?;
    run("its programs, on its own crates", test.current_dir(package))
}
