//! The Rust interface of each published crate.
//!
//! The tool does not follow a re-export into another crate, and reports such an item as missing.
//! So the release's crate is then compared with the crate that the item has moved to.

use std::collections::BTreeMap;
use std::process::Command;
use std::{fs, io};

use super::build::cargo_of;
use super::source::Release;
use crate::steps::{cargo, executable, in_target, repository, run};

/// It must be recent enough to read what the compiler's `rustdoc` writes.
const TOOL: &str = "cargo-semver-checks@0.51.0";

/// The lints that say that a whole item is gone.
const GONE: [&str; 5] = [
    "enum_missing",
    "function_missing",
    "pub_module_level_const_missing",
    "struct_missing",
    "trait_missing",
];

/// One line of the tool's report.
struct Breach {
    lint: String,
    text: String,
}

impl Breach {
    /// The name of the item, if all of it is gone. The text is like `struct a::B, previously in …`.
    fn lost_item(&self) -> Option<&str> {
        if !GONE.contains(&&*self.lint) {
            return None;
        }
        words(&self.text).take_while(|&word| word != "previously" && word != "in").last()
    }

    /// Leaves out the paths of files, which may have any word in them.
    fn mentions(&self, name: &str) -> bool {
        self.text.split(' ').filter(|part| !part.contains('/')).flat_map(words).any(|w| w == name)
    }
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

pub fn compare(release: &Release) -> io::Result<()> {
    let mut count = 0;
    for package in release.promised_crates()? {
        eprintln!("xtask: comparing {package}");
        let mut tool = tool()?;
        tool.args(["--package", &package, "--baseline-root"]).arg(&release.source);
        for Breach { lint, text } in follow_moves(release, &package, breaches(&mut tool)?)? {
            eprintln!("xtask: {package}: {lint}: {text}");
            count += 1;
        }
    }
    if count > 0 {
        return Err(io::Error::other(format!(
            "{count} changes break programs of {}",
            release.name
        )));
    }
    Ok(())
}

/// Replaces each breach of an item that is re-exported by those that it has in its new crate.
fn follow_moves(release: &Release, package: &str, found: Vec<Breach>) -> io::Result<Vec<Breach>> {
    let root = fs::read_to_string(repository().join("crates").join(package).join("src/lib.rs"))?;
    let (mut left, mut moved) = (Vec::new(), BTreeMap::<&str, Vec<String>>::new());
    for breach in found {
        if let Some(name) = breach.lost_item()
            && let Some(home) = home_of(name, &root)
        {
            moved.entry(home).or_default().push(name.to_owned());
        } else {
            left.push(breach);
        }
    }
    if moved.is_empty() {
        return Ok(left);
    }
    let (folder, library) = (release.scratch("api")?, package.replace('-', "_"));
    let (old, new) = (folder.join("old.json"), folder.join("new.json"));
    fs::write(&old, describe(cargo_of(release, "rustdoc")?, &library)?)?;
    for (home, names) in moved {
        eprintln!("xtask: {package} re-exports from {home}: {}", names.join(", "));
        // The tool pairs items by their paths, which begin with the name of the crate.
        let description = describe(cargo("rustdoc"), home)?;
        fs::write(&new, description.replace(&format!("\"{home}\""), &format!("\"{library}\"")))?;
        let mut tool = tool()?;
        tool.arg("--baseline-rustdoc").arg(&old).arg("--current-rustdoc").arg(&new);
        let is_of_moved = |breach: &Breach| names.iter().any(|name| breach.mentions(name));
        left.extend(breaches(&mut tool)?.into_iter().filter(is_of_moved));
    }
    Ok(left)
}

/// The library of the workspace from which the source of a crate's root re-exports `name`.
fn home_of<'a>(name: &str, root: &'a str) -> Option<&'a str> {
    for rest in root.split("\npub use ").skip(1) {
        let statement = rest.split(';').next()?;
        if let Some((library, items)) = statement.split_once("::")
            && library.starts_with("netfreq")
            && items.split(['{', ',', '}']).any(|item| item.trim() == name)
        {
            return Some(library);
        }
    }
    None
}

/// Has `cargo rustdoc` describe a library in JSON, with the options that the tool would give it.
fn describe(mut rustdoc: Command, library: &str) -> io::Result<String> {
    let (package, target) = (library.replace('_', "-"), in_target("releases/api")?);
    rustdoc.args(["--quiet", "--locked", "--lib", "--all-features", "--package", &package]);
    rustdoc.env("CARGO_TARGET_DIR", &target).env("RUSTC_BOOTSTRAP", "1");
    let options = "-- -Z unstable-options --output-format json --document-private-items \
        --document-hidden-items --cap-lints allow";
    run(&format!("describing {package}"), rustdoc.args(options.split(' ')))?;
    // Another version of the library writes to the same file, and must not find this one there.
    let path = target.join(format!("doc/{library}.json"));
    let description = fs::read_to_string(&path)?;
    fs::remove_file(path)?;
    Ok(description)
}

fn tool() -> io::Result<Command> {
    let mut command = cargo("semver-checks");
    if !cargo("semver-checks --version").output()?.status.success() {
        let tools = in_target("tools")?;
        let binary = executable(&tools.join("bin"), "cargo-semver-checks");
        let install = format!("install {TOOL} --quiet --locked --debug --root");
        run("installing cargo-semver-checks", cargo(&install).arg(&tools))?;
        command = Command::new(binary);
        command.arg("semver-checks").current_dir(repository());
    }
    // Whatever the version numbers say, nothing may break.
    command.args(["--release-type", "minor", "--color", "never"]);
    Ok(command)
}

/// Runs the tool. Its report has a heading for each lint, and then an indented line for each case.
fn breaches(tool: &mut Command) -> io::Result<Vec<Breach>> {
    let output = tool.output()?;
    let mut found = Vec::new();
    for section in String::from_utf8_lossy(&output.stdout).split("--- failure ").skip(1) {
        let (lint, cases) = (section.split(':').next(), section.split("Failed in:\n").nth(1));
        for line in cases.unwrap_or("").lines().take_while(|line| line.starts_with(' ')) {
            found.push(Breach { lint: lint.unwrap_or("").into(), text: line.trim().into() });
        }
    }
    if found.is_empty() && !output.status.success() {
        let messages = String::from_utf8_lossy(&output.stderr);
        return Err(io::Error::other(format!("cargo semver-checks failed:\n{messages}")));
    }
    Ok(found)
}
