//! The items of a benchmark that are in training data.

use std::path::PathBuf;

use netfreq::io::{Column, OutputFile};
use netfreq::{Contamination, ContaminationOptions, Error, Source};
use netfreq_files::ProtectedFiles;
use pyo3::prelude::*;

use crate::columns::Layout;
use crate::corpus::Settings;
use crate::error::exception;
use crate::results::Table;
use crate::worker;

/// Python passes the paths and the strings, of which one list is empty.
#[derive(FromPyObject)]
struct Texts(Vec<PathBuf>, Vec<String>);

impl Texts {
    fn into_source(self) -> Source {
        if self.0.is_empty() { Source::documents(self.1) } else { Source::paths(self.0) }
    }
}

/// The dataclass `netfreq._contamination.Check`.
#[derive(FromPyObject)]
pub(crate) struct Check {
    benchmark: Texts,
    training: Texts,
    against_fields: Vec<String>,
    against_id_field: Option<String>,
    min_len: usize,
    min_share: f64,
    pairs: bool,
    casefold: bool,
    ignore_punctuation: bool,
    columns: Vec<String>,
    clean: Option<PathBuf>,
    html: Option<PathBuf>,
    part: Option<(usize, usize)>,
    settings: Settings,
    temp_dir: Option<PathBuf>,
}

impl Check {
    fn options(&self) -> ContaminationOptions {
        let mut options = ContaminationOptions::new()
            .min_len(self.min_len)
            .min_share(self.min_share)
            .pairs(self.pairs)
            .passages(self.html.is_some())
            .casefold(self.casefold)
            .ignore_punctuation(self.ignore_punctuation);
        if let Some(output) = &self.clean {
            options = options.clean(output);
        }
        if let Some((index, count)) = self.part {
            options = options.part(index, count);
        }
        options
    }
}

/// Returns the rows, the notices, and the number of symbols in the training data.
#[pyfunction]
pub(crate) fn contamination(py: Python<'_>, check: Check) -> PyResult<(Table, Vec<String>, usize)> {
    let (options, columns) = (check.options(), check.columns.clone());
    let [items_have_names, sources_have_names] =
        [&check.benchmark, &check.training].map(|texts| !texts.0.is_empty());
    let found = worker::run(py, check.settings.threads, move |stop| {
        let protected = ProtectedFiles::new(check.benchmark.0.iter().chain(&check.training.0), &[]);
        let page = check
            .html
            .map(|path| protected.check(&path).and_then(|()| OutputFile::start(&path)))
            .transpose()?;
        let mut source = check
            .benchmark
            .into_source()
            .against(check.training.into_source())
            .against_fields(check.against_fields);
        if let Some(field) = check.against_id_field {
            source = source.against_id_field(field);
        }
        let builder = check
            .settings
            .builder(stop.clone())?
            .temp_dir(check.temp_dir.unwrap_or_else(std::env::temp_dir));
        let found = builder.contamination(source, options)?;
        page.map_or(Ok(()), |file| save_page(&found, file))?;
        Ok(found)
    })?;
    let has_names =
        |column: Column| if column.is_of_source() { sources_have_names } else { items_have_names };
    let layout = Layout::new(found.benchmark().unit(), has_names, &columns)?;
    let batches =
        found.batches(&layout.columns).map_err(exception)?.map(|batch| layout.convert(batch));
    let table = Table::of_batches(layout.schema.clone(), batches.collect());
    let too_short = found.summaries().filter(|file| file.too_short() > 0).map(|file| {
        format!(
            "{}: {} of {} items are too short to judge",
            file.name(),
            file.too_short(),
            file.items()
        )
    });
    Ok((
        table,
        found.notices().iter().map(ToString::to_string).chain(too_short).collect(),
        found.training_len(),
    ))
}

fn save_page(found: &Contamination, mut file: OutputFile) -> Result<(), Error> {
    found.write_html(&mut file)?;
    Ok(file.commit()?)
}
