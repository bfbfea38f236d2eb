//! A table as CSV. Each row carries its data, seed and machine, so that files can be joined.

use anyhow::Result;

use super::environment::Environment;
use super::table::{Cell, Table};
use crate::data::Provenance;
use crate::text::printable;

pub fn csv(table: &Table, data: &[Provenance], environment: &Environment) -> Result<Vec<u8>> {
    let joined =
        |part: fn(&Provenance) -> String| data.iter().map(part).collect::<Vec<_>>().join("; ");
    let context = [
        ("data", joined(Provenance::label)),
        ("data_sha256", joined(|data| data.sha256.clone())),
        ("seed", environment.seed.to_string()),
        ("machine", environment.machine.clone()),
        ("versions", environment.versions.clone()),
    ];
    let mut sheet = csv::Writer::from_writer(Vec::new());
    let names = table.columns.iter().map(|column| column.name.as_str());
    sheet.write_record(names.chain(context.iter().map(|(name, _)| *name)).map(inert))?;
    for row in &table.rows {
        let cells = row.iter().map(|cell| match cell {
            Cell::Number { value, .. } => value.to_string(),
            _ => inert(cell.shown()),
        });
        sheet.write_record(cells.chain(context.iter().map(|(_, value)| inert(value))))?;
    }
    Ok(sheet.into_inner()?)
}

/// Keeps a spreadsheet from reading `text` as a formula.
fn inert(text: &str) -> String {
    let text = printable(text);
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text }
}
