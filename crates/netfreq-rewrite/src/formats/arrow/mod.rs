//! Cuts or annotates an Arrow stream or file, one record batch at a time.

mod batch;
mod ipc;
mod saved_dataset;

use std::io::Write;
use std::path::Path;

pub(super) use batch::BatchEditor;
pub(super) use ipc::schema_message;
use netfreq_read::fault::Fault;
use netfreq_read::formats::arrow::{BATCH, Batches};

use crate::refusal::Refusal;
use crate::rewriter::Rewriter;
use crate::sidecars::Sidecars;
use crate::task::Task;
use ipc::IpcWriter;

pub(super) struct Arrow;

impl Rewriter for Arrow {
    fn write(&self, task: &Task<'_>, out: &mut (dyn Write + Send)) -> Result<(), Fault> {
        task.read_container(|source, file, budget| {
            let mut batches = Batches::open(source, file, budget)?;
            let editor = BatchEditor::new(task, &batches.schema)?;
            let mut writer = IpcWriter::new(editor.new_schema()?, batches.footer.take(), out)?;
            let mut values = task.values();
            while let Some(batch) = batches.next_batch(None)? {
                task.setting.monitor.check_cancelled()?;
                // The rows are copied when they are cut, when they are chosen, and when they are encoded.
                let _copies = budget.reserve(BATCH, 3 * batches.batch_len)?;
                writer.write(&editor.edit(&batch, &mut values)?, batches.codec)?;
            }
            writer.finish()?;
            task.setting.monitor.advance(task.original.len);
            values.finish()
        })
    }

    /// The schema is only checked when the file is written.
    fn check_annotation(&self, _: &Task<'_>, _: &str) -> Result<(), Refusal> {
        Ok(())
    }

    fn takes_several_fields(&self, _: &Task<'_>) -> bool {
        false
    }

    fn write_sidecars(
        &self,
        task: &Task<'_>,
        output: &Path,
        sidecars: &mut Sidecars<'_>,
    ) -> Result<(), Fault> {
        saved_dataset::write_sidecars(task, output, sidecars)
    }
}
