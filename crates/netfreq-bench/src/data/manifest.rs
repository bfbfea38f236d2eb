//! `datasets/manifest.toml`, parsed.

use std::sync::LazyLock;

use anyhow::{Context, Result};
use serde::Deserialize;

use super::generate::Generator;
use super::recipes::Recipe;

/// One data set.
#[derive(Debug, Deserialize)]
pub struct Entry {
    pub name: String,
    pub kind: Kind,
    pub source: String,
    pub licence: String,
    pub credit: String,
    pub preparation: String,
    pub sha256: Option<String>,
    #[serde(flatten)]
    pub origin: Origin,
}

/// What a data set holds, which decides how it is read.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    Text,
    /// Text with one document a line.
    Lines,
    Dna,
    Bytes,
}

impl Kind {
    pub fn extension(self) -> &'static str {
        if self == Self::Dna { "fa" } else { "txt" }
    }
}

/// Where a data set comes from.
#[derive(Debug, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Origin {
    /// The user puts it in its folder, as it cannot be downloaded.
    Supplied {
        stand_in: String,
        format: String,
    },
    Package(Package),
    /// Other data sets, joined, with whitespace squeezed.
    Joined(Vec<String>),
    /// The same in small pieces, in turn, so that every part of it has the same mix.
    Mixed(Vec<String>),
    Generated {
        generator: Generator,
        length: usize,
    },
}

#[derive(Debug, Deserialize)]
pub struct Package {
    pub client: Client,
    pub name: String,
    /// Set where the client can ask for one version for good.
    pub version: Option<String>,
    pub recipe: Recipe,
    pub max_bytes: Option<u64>,
}

#[derive(Clone, Copy, Debug, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Client {
    Pip,
    AptGet,
}

impl Entry {
    /// Whether the content can never change, so that another hash means damage.
    pub fn is_pinned(&self) -> bool {
        matches!(&self.origin, Origin::Package(package) if package.version.is_some())
    }
}

pub fn entries() -> &'static [Entry] {
    #[derive(Deserialize)]
    struct Manifest {
        dataset: Vec<Entry>,
    }
    static MANIFEST: LazyLock<Manifest> = LazyLock::new(|| {
        toml::from_str(include_str!("../../../../datasets/manifest.toml"))
            .expect("the manifest is valid")
    });
    &MANIFEST.dataset
}

pub fn entry(name: &str) -> Result<&'static Entry> {
    (entries().iter().find(|entry| entry.name == name)).with_context(|| {
        format!("no data set is called {name:?}: `cargo xtask datasets` lists them")
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn references_resolve_and_pinned_versions_have_hashes() {
        for dataset in entries() {
            let others = match &dataset.origin {
                Origin::Supplied { stand_in, .. } => std::slice::from_ref(stand_in),
                Origin::Joined(parts) | Origin::Mixed(parts) => parts,
                _ => &[],
            };
            assert!(others.iter().all(|name| entry(name).unwrap().kind == dataset.kind));
            assert!(!dataset.is_pinned() || dataset.sha256.is_some(), "{}", dataset.name);
        }
    }
}
