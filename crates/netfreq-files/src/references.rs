//! Finds the index files that tools leave beside a reference genome.

use std::collections::HashSet;
use std::iter::successors;
use std::path::{Path, PathBuf};

use crate::file_names::Codec;

/// The extensions of FASTA files, and that of UCSC's 2bit files, which are read as FASTA.
pub const FASTA_EXTENSIONS: &[&str] =
    &["fa", "fasta", "fna", "faa", "ffn", "frn", "fas", "fsa", "2bit"];

/// Those of indexes that may have any name: of samtools, Bowtie, HISAT2 and minimap2.
const CERTAIN_EXTENSIONS: &str = "fai ebwt ebwtl bt2 bt2l ht2 ht2l mmi";

/// Those that other files have too: of bgzip, Picard, BWA, BWA-MEM2, pyfastx, UCSC and BLAST.
const LIKELY_EXTENSIONS: &str = "gzi dict amb ann bwt pac sa alt 0123 64 fxi sizes \
    ndb nhr nin njs nog nos not nsq ntf nto pdb phr pin pjs pog pos pot psq ptf pto";

/// The notice for such a file.
pub(crate) const SKIPPED: &str = "skipped, as it is an index of a FASTA file";

fn has_extension<'a>(path: &Path, mut known: impl Iterator<Item = &'a str>) -> bool {
    path.extension()
        .is_some_and(|extension| known.any(|known| extension.eq_ignore_ascii_case(known)))
}

fn is_fasta(path: &Path) -> bool {
    has_extension(&Codec::strip_extension(path), FASTA_EXTENSIONS.iter().copied())
}

/// The FASTA files among some paths.
pub(crate) struct References {
    folders: HashSet<PathBuf>,
    /// Their paths without extensions.
    stems: HashSet<PathBuf>,
}

impl References {
    pub(crate) fn among<'a>(paths: impl Iterator<Item = &'a Path>) -> Self {
        let fasta = paths.filter(|path| is_fasta(path));
        let stems: HashSet<PathBuf> =
            fasta.map(|path| Codec::strip_extension(path).with_extension("")).collect();
        Self {
            folders: stems.iter().filter_map(|stem| Some(stem.parent()?.to_owned())).collect(),
            stems,
        }
    }

    /// Whether `path` is an index of one of them.
    pub(crate) fn have_index(&self, path: &Path) -> bool {
        if !path.parent().is_some_and(|folder| self.folders.contains(folder)) {
            return false;
        }
        let mut stems = successors(Some(path.to_owned()), |path| {
            path.extension().map(|_| path.with_extension(""))
        });
        has_extension(path, CERTAIN_EXTENSIONS.split(' '))
            || has_extension(path, LIKELY_EXTENSIONS.split(' '))
                && stems.any(|stem| self.stems.contains(&stem))
    }
}

/// Whether a name alone shows that it is an index, as `genome.fa.fai` does.
pub fn is_fasta_index(path: &Path) -> bool {
    References::among([&*path.with_extension("")].into_iter()).have_index(path)
}
