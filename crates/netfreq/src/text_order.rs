//! Writes ranges that come in text order, formatting them on all threads.

use std::io::Write;

use netfreq_core::{Batch, Monitor, Phase, Row};
use netfreq_io::{RowFormatter, Writer};
use rayon::prelude::*;

use crate::error::Error;
use crate::resources::Resources;

/// Batches that each thread formats between two turns of the writer.
const BATCHES_A_THREAD: usize = 4;

pub(crate) fn write_in_text_order<W: Write + Send>(
    mut rows: impl Iterator<Item = Row> + Send,
    formatter: &RowFormatter,
    writer: &mut Writer<W>,
    resources: &Resources,
    monitor: &dyn Monitor,
) -> Result<(), Error> {
    // Formatting has the memory that the engine gave back, which does not grow with threads.
    let at_once = (BATCHES_A_THREAD * resources.threads()).min(32);
    monitor.begin(Phase::Writing, Some(formatter.corpus().given_text_len() as u64));
    resources.install(|| {
        let (mut window, mut next, mut done) = (Vec::new(), Vec::new(), 0);
        loop {
            let (written, ()) = rayon::join(
                || write_window(&window, at_once, formatter, writer),
                || next.extend(rows.by_ref().take(at_once * Batch::MAX_ROWS)),
            );
            written.map_err(Error::Write)?;
            let Some(reached) = next.last().map(Row::start) else { return Ok(()) };
            monitor.check_cancelled()?;
            monitor.advance((reached - std::mem::replace(&mut done, reached)) as u64);
            std::mem::swap(&mut window, &mut next);
            next.clear();
        }
    })
}

fn write_window<W: Write>(
    rows: &[Row],
    at_once: usize,
    formatter: &RowFormatter,
    writer: &mut Writer<W>,
) -> std::io::Result<()> {
    let batches: Vec<Batch<'_>> = Batch::split(rows).collect();
    batches.chunks(at_once).try_for_each(|batches| {
        let formatted: Vec<_> = batches.par_iter().map(|b| formatter.format(b.rows())).collect();
        formatted.into_iter().try_for_each(|rows| formatter.write(rows, writer))
    })
}
