//! Finds the data for a name: the real thing, a public stand-in, or generated text.

use std::path::{Path, PathBuf};

use anyhow::Result;
use serde::Serialize;

use super::fetch::Unavailable;
use super::manifest::{self, Entry, Kind, Origin};
use super::store::Store;
use crate::files::sha256_of;
use crate::progress::note;

/// What a result was measured on.
#[derive(Clone, Debug, Serialize)]
pub struct Provenance {
    pub name: String,
    /// The data sets that were asked for and that this one replaces.
    pub stands_in_for: Vec<String>,
    pub synthetic: bool,
    /// Set when only a prefix was used, such as "first 2,000,000 symbols".
    pub cut: Option<String>,
    /// Of the whole file, or of all files in path order.
    pub sha256: String,
    pub source: String,
    pub licence: String,
    pub credit: String,
}

impl Provenance {
    /// The name that every table and plot shows. It owns up to each difference from the real data.
    pub fn label(&self) -> String {
        let mut remarks = Vec::new();
        if self.synthetic && !self.name.starts_with("synthetic") {
            remarks.push("synthetic".to_owned());
        }
        if !self.stands_in_for.is_empty() {
            remarks.push(format!("stand-in for {}", self.stands_in_for.join(", ")));
        }
        remarks.extend(self.cut.clone());
        if remarks.is_empty() {
            self.name.clone()
        } else {
            format!("{} ({})", self.name, remarks.join("; "))
        }
    }
}

/// Data that is ready to be read.
#[derive(Clone, Debug)]
pub struct Input {
    pub provenance: Provenance,
    pub path: PathBuf,
    /// Unknown for a file that the user names.
    pub kind: Option<Kind>,
    /// The input format, where the manifest fixes it.
    pub format: Option<&'static str>,
}

impl Input {
    pub fn of_file(path: &Path) -> Result<Self> {
        let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
        let provenance = Provenance {
            // The prefix keeps a file that is called `nyt` from passing for that data set.
            name: format!("file {name}"),
            stands_in_for: Vec::new(),
            synthetic: false,
            cut: None,
            sha256: sha256_of(path)?,
            source: "Given with --file".to_owned(),
            licence: "Unknown".to_owned(),
            credit: "Unknown".to_owned(),
        };
        Ok(Self { provenance, path: path.to_owned(), kind: None, format: None })
    }

    fn of_entry(store: &Store, entry: &'static Entry) -> Result<Self> {
        let prepared = store.prepare(entry)?;
        let provenance = Provenance {
            name: entry.name.clone(),
            stands_in_for: Vec::new(),
            synthetic: matches!(entry.origin, Origin::Generated { .. }),
            cut: None,
            sha256: prepared.sha256,
            source: entry.source.clone(),
            licence: entry.licence.clone(),
            credit: entry.credit.clone(),
        };
        let format = match &entry.origin {
            Origin::Supplied { format, .. } => Some(format.as_str()),
            _ => None,
        };
        Ok(Self { provenance, path: prepared.path, kind: Some(entry.kind), format })
    }
}

/// The data for `names`. A stand-in that serves several of them appears once.
///
/// With `synthetic`, generated text replaces everything that is not generated already.
pub fn resolve(store: &Store, names: &[&str], synthetic: bool) -> Result<Vec<Input>> {
    let mut found: Vec<(&Entry, Vec<String>)> = Vec::new();
    for name in names {
        let wanted = manifest::entry(name)?;
        let entry = match &wanted.origin {
            Origin::Generated { .. } => wanted,
            _ if synthetic => generated_like(wanted)?,
            Origin::Supplied { stand_in, .. } if !store.holds(wanted) => manifest::entry(stand_in)?,
            _ => wanted,
        };
        merge(&mut found, entry, (entry.name != *name).then(|| wanted.name.clone()));
    }
    let mut inputs: Vec<Input> = Vec::new();
    for (entry, mut replaced) in found {
        let input = match Input::of_entry(store, entry) {
            Ok(input) => input,
            Err(error) => {
                let reason = error.downcast::<Unavailable>()?.reason;
                note(format_args!("cannot fetch {} ({reason}): using synthetic text", entry.name));
                replaced.extend(names.contains(&&*entry.name).then(|| entry.name.clone()));
                Input::of_entry(store, generated_like(entry)?)?
            }
        };
        announce(store, &input.provenance.name, &replaced)?;
        let known = inputs.iter().position(|other| other.path == input.path);
        let index = known.unwrap_or_else(|| {
            inputs.push(input);
            inputs.len() - 1
        });
        inputs[index].provenance.stands_in_for.extend(replaced);
    }
    Ok(inputs)
}

fn merge<'a>(found: &mut Vec<(&'a Entry, Vec<String>)>, entry: &'a Entry, name: Option<String>) {
    match found.iter_mut().find(|(other, _)| other.name == entry.name) {
        Some((_, names)) => {
            let new_name = name.filter(|name| !names.contains(name));
            names.extend(new_name);
        }
        None => found.push((entry, name.into_iter().collect())),
    }
}

fn generated_like(entry: &Entry) -> Result<&'static Entry> {
    manifest::entry(if entry.kind == Kind::Dna { "synthetic-dna" } else { "synthetic-news" })
}

/// Says in one line what stands in, and how to supply the real thing.
fn announce(store: &Store, stand_in: &str, replaced: &[String]) -> Result<()> {
    for name in replaced {
        let entry = manifest::entry(name)?;
        if let (Origin::Supplied { format, .. }, false) = (&entry.origin, store.holds(entry)) {
            note(format_args!(
                "{stand_in} stands in for {name}; to use the real one, put it ({format}) under {}",
                store.path(entry).display()
            ));
        }
    }
    Ok(())
}
