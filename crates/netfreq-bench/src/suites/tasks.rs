//! The process that the suite `partitions` measures.

use std::path::{Path, PathBuf};

use anyhow::Result;
use netfreq::io::{Column, Format};
use netfreq::{NetFreq, Request, RowFilter, Unit};

use crate::files::StreamHash;

const MEMORY: usize = 256 << 20;

/// Prints a hash of the spans, or of the rows.
pub fn run(count: usize, input: PathBuf, folder: &Path, max_len: Option<usize>) -> Result<()> {
    let request = match max_len {
        Some(max_len) => Request::rows(RowFilter::default().max_len(max_len)),
        None => Request::spans(None, None, Column::SPAN),
    };
    let options = netfreq::ReadOptions::new().unit(Unit::Byte).set("compression", "none")?;
    let builder = NetFreq::builder().options(options).threads(1).memory_limit(MEMORY);
    let run = builder.shared_run((vec![input], count), request, folder, count)?;
    for stage in 0.. {
        let Some(tasks) = run.open_tasks(stage)? else { break };
        tasks.into_iter().try_for_each(|task| run.run_task(stage, task))?;
    }
    let (mut hash, layout) = (
        StreamHash::default(),
        (Format::Jsonl, if max_len.is_some() { Column::ROW } else { Column::SPAN }),
    );
    for index in 0..count {
        let part = run.part(index)?;
        let mut writer = part.writer(layout, Vec::new())?;
        part.write(None, layout, &mut writer)?;
        hash.add(&mut &writer.finish()?[..])?;
    }
    println!("{}", hash.finish());
    Ok(())
}
