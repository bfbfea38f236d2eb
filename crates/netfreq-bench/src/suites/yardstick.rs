//! The yardstick: a process that reads a file and only sorts its suffixes.
//!
//! It calls `libsais` itself and keeps text and array on huge pages, so that no cost of this
//! project's own crates makes it easier to beat.

use std::fs::File;
use std::hint::black_box;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use libsais::{OutputElement, SuffixArrayConstruction};
use netfreq_core::Pages;

pub fn run(path: &Path, fasta: bool, threads: u16) -> Result<()> {
    let mut file = File::open(path).with_context(|| format!("cannot read {}", path.display()))?;
    let mut bytes = Pages::<u8>::zeroed(file.metadata()?.len().try_into()?)?;
    file.read_exact(&mut bytes)?;
    let len = if fasta { keep_letters(&mut bytes) } else { bytes.len() };
    if i32::try_from(len).is_ok() {
        sort::<i32>(&bytes[..len], threads)
    } else {
        sort::<i64>(&bytes[..len], threads)
    }
}

/// Moves the sequence lines of a FASTA file to the front, and returns their total length.
fn keep_letters(fasta: &mut [u8]) -> usize {
    let (mut kept, mut start) = (0, 0);
    while start < fasta.len() {
        let end = memchr::memchr(b'\n', &fasta[start..]).map_or(fasta.len(), |len| start + len);
        if fasta[start] != b'>' {
            let len = fasta[start..end].trim_ascii_end().len();
            fasta.copy_within(start..start + len, kept);
            kept += len;
        }
        start = end + 1;
    }
    kept
}

fn sort<O: OutputElement + bytemuck::Pod>(text: &[u8], threads: u16) -> Result<()> {
    let mut suffixes = Pages::<O>::zeroed(text.len())?;
    let construction = SuffixArrayConstruction::for_text(text).in_borrowed_buffer(&mut suffixes);
    // Other systems' compilers may lack OpenMP.
    #[cfg(target_os = "linux")]
    let construction = construction.multi_threaded(libsais::ThreadCount::fixed(threads));
    #[cfg(not(target_os = "linux"))]
    let (construction, _) = (construction.single_threaded(), threads);
    black_box(construction.run().map_err(|error| anyhow!("libsais failed: {error:?}"))?);
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_sequence_letters_are_kept() {
        let mut fasta = b">a\nACG\r\nTN\n\n>b x\nGG".to_vec();
        let len = super::keep_letters(&mut fasta);
        assert_eq!(&fasta[..len], b"ACGTNGG");
    }
}
