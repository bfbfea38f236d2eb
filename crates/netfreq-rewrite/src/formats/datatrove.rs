//! Writes the files that datatrove keeps beside a `.ds` file of token ids.
//!
//! `.ds.index` has the end of each document. The optional `.ds.loss` has one byte for each id, and the
//! optional `.ds.metadata` has three lines: the tokenizer, the number of ids, and that number rounded.

use std::fs;
use std::io::Write;
use std::ops::Range;
use std::path::Path;

use netfreq_files::{TokenIndex, with_suffix};
use netfreq_options::message::Message;
use netfreq_read::fault::Fault;
use netfreq_read::formats::tokens::TokenFile;
use netfreq_read::stream::Source;

use crate::editor::{Action, Editor};
use crate::sidecars::Sidecars;
use crate::task::Task;

/// Sorted ranges of bytes that are removed, each with whether it is dropped rather than cut.
type Removed<'a> = &'a [(Range<u64>, bool)];

pub(super) fn write_sidecars(
    task: &Task<'_>,
    file: &TokenFile,
    removed: Removed<'_>,
    output: &Path,
    sidecars: &mut Sidecars<'_>,
) -> Result<(), Fault> {
    let (input, width) = (&task.original.path, file.width());
    let old_len = file.end().unwrap_or(0) / width;
    let mut new_len = 0;
    sidecars.add(&TokenIndex::Datatrove.beside(output), |out| {
        new_len = write_index(file, old_len, removed, out)?;
        Ok(())
    })?;
    let loss = with_suffix(input, ".loss");
    if loss.is_file() {
        let loss = netfreq_files::open_regular(loss)?;
        if loss.metadata()?.len() != old_len {
            let problem = Message::new("its .ds.loss does not have one byte for each id");
            return Err(Fault::Misfit(problem.fix("fetch that again").fix("remove it")));
        }
        sidecars.add(&with_suffix(output, ".loss"), |out| {
            let source = Source::new(loss, task.setting.monitor);
            let mut editor = Editor::new(source, None, out, task.setting.budget);
            for (range, _) in removed {
                editor.advance(Some(range.start / width), Action::Keep)?;
                editor.advance(Some(range.end / width), Action::Cut)?;
            }
            editor.finish()
        })?;
    }
    if let Ok(old) = fs::read_to_string(with_suffix(input, ".metadata")) {
        let new = format!("{}\n{new_len}\n{}", old.lines().next().unwrap_or(""), rounded(new_len));
        sidecars
            .add(&with_suffix(output, ".metadata"), |out| Ok(out.write_all(new.as_bytes())?))?;
    }
    Ok(())
}

/// Returns the new number of ids. A document that is dropped entirely loses its entry.
fn write_index(
    file: &TokenFile,
    len: u64,
    mut removed: Removed<'_>,
    out: &mut dyn Write,
) -> Result<u64, Fault> {
    let (width, starts, mut new_end) = (file.width(), file.starts(), 0u64);
    for (&start, &end) in starts.iter().zip(starts.iter().skip(1).chain([&len])) {
        let own = removed.iter().take_while(|(range, _)| range.end <= end * width).count();
        let own = removed.split_off(..own).expect("they have been counted");
        let left = end
            - start
            - own.iter().map(|(range, _)| (range.end - range.start) / width).sum::<u64>();
        new_end += left;
        if left > 0 || !own.iter().any(|&(_, is_dropped)| is_dropped) {
            out.write_all(&new_end.to_le_bytes())?;
        }
    }
    Ok(new_end)
}

/// A number of tokens in three digits, such as `1.25 MT`.
fn rounded(count: u64) -> String {
    let digits = count.checked_ilog10().unwrap_or(0) as usize;
    let (value, decimals) = (count as f64 / 1000f64.powi(digits as i32 / 3), 2 - digits % 3);
    format!("{value:.decimals$} {}T", ["", "k", "M", "G", "T", "P", "E"][digits / 3])
}
