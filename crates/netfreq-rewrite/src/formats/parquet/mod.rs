//! Cuts or annotates a Parquet file, one row group at a time.
//!
//! It works on Parquet's own columns rather than on Arrow arrays. So every physical and logical type
//! stays as it was, and a column that does not change is copied without being decoded.

mod chunk;
mod group;
mod rows;
mod schema;

use std::io::Write;

use netfreq_read::fault::Fault;
use netfreq_read::formats::parquet::{ParquetFile, guarded};
use netfreq_read::stream::Seekable;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;

use crate::refusal::Refusal;
use crate::rewriter::Rewriter;
use crate::task::Task;
use group::GroupWriter;
use schema::NewSchema;

pub(super) struct Parquet;

impl Rewriter for Parquet {
    fn write(&self, task: &Task<'_>, out: &mut (dyn Write + Send)) -> Result<(), Fault> {
        let file = &task.read_container(|source, stored, budget| {
            let stored = Seekable::new(stored, source, budget)?;
            // The new footer is as large again.
            ParquetFile::open(stored, budget, |name, bytes| Ok(budget.reserve(name, 2 * bytes)?))
        })?;
        let column = file
            .chosen_columns(task.original.as_input().is_member, task.setting.options)?
            .fields[0];
        let schema = &NewSchema::new(task, file.metadata.file_metadata(), column)?;
        let properties = WriterProperties::builder()
            .set_created_by("netfreq".to_owned())
            .set_key_value_metadata(schema.metadata.clone())
            .set_offset_index_disabled(true);
        let root = schema.descriptor.root_schema_ptr();
        let mut writer =
            guarded(|| SerializedFileWriter::new(out, root, properties.build().into()))?;
        let mut values = task.values();
        for group in 0..file.metadata.num_row_groups() {
            GroupWriter { task, file, schema, group, column }.write(&mut values, &mut writer)?;
        }
        guarded(|| writer.close())?;
        task.setting.monitor.advance(task.original.len);
        values.finish()
    }

    fn takes_several_fields(&self, _: &Task<'_>) -> bool {
        false
    }

    /// The schema is only checked when the file is written.
    fn check_annotation(&self, _: &Task<'_>, _: &str) -> Result<(), Refusal> {
        Ok(())
    }
}
