//! Prints and saves each result as it comes, so that a run that is stopped keeps what it has.

use std::path::PathBuf;

use anyhow::{Context, Result};

use super::contents::{Report, Section};
use super::environment::Environment;
use super::markdown::markdown;
use super::plot::Plot;
use super::save::{save, slug};
use super::table::Table;
use crate::progress::{note, print};

pub struct Journal {
    report: Report,
    parent: PathBuf,
    has_own_folder: bool,
    /// Where it has been saved, if it has.
    folder: Option<PathBuf>,
}

impl Journal {
    /// It is saved in `parent`, or with `has_own_folder` in a new folder there.
    pub fn new(parent: PathBuf, has_own_folder: bool, seed: u64) -> Result<Self> {
        (std::fs::create_dir_all(&parent).and_then(|()| tempfile::tempfile_in(&parent)))
            .with_context(|| {
                format!("cannot write in {}: choose another --out", parent.display())
            })?;
        let report = Report { environment: Environment::detect(seed), sections: Vec::new() };
        Ok(Self { report, parent, has_own_folder, folder: None })
    }

    /// Begins a section, which may have its results already.
    pub fn begin(&mut self, mut section: Section) -> Result<()> {
        let (tables, plots) =
            (std::mem::take(&mut section.tables), std::mem::take(&mut section.plots));
        self.report.sections.push(section);
        if tables.is_empty() { Ok(()) } else { self.add(tables, plots) }
    }

    /// Adds to the latest section.
    pub fn add(
        &mut self,
        tables: impl IntoIterator<Item = Table>,
        plots: impl IntoIterator<Item = Plot>,
    ) -> Result<()> {
        let section = self.report.sections.last_mut().expect("a section has begun");
        let (known, mut shown) = (section.tables.len(), String::new());
        section.tables.extend(tables);
        section.plots.extend(plots);
        shown
            .extend(section.tables[known..].iter().filter(|table| !table.is_plotted).map(markdown));
        self.save()?;
        Ok(print(shown.as_bytes())?)
    }

    /// Puts the tables of the latest section in the order of these ids, before any others.
    pub fn arrange(&mut self, ids: &[&str]) {
        let tables = &mut self.report.sections.last_mut().expect("a section has begun").tables;
        tables.sort_by_key(|table| ids.iter().position(|id| *id == table.id).unwrap_or(ids.len()));
    }

    /// What was finished before a failure is checked and sound, and may have taken hours.
    pub fn finish(mut self, has_succeeded: bool) -> Result<()> {
        self.report.environment.finished = has_succeeded;
        self.report.sections.retain(|section| !section.tables.is_empty());
        if self.folder.is_some() {
            let folder = self.save()?;
            note(format_args!("report: {}", folder.join("report.html").display()));
        }
        Ok(())
    }

    fn save(&mut self) -> Result<PathBuf> {
        let folder = if self.has_own_folder {
            self.parent.join(self.own_name())
        } else {
            self.parent.clone()
        };
        match self.folder.replace(folder.clone()) {
            Some(old) if old == folder => {}
            old => {
                old.map_or(Ok(()), |old| std::fs::rename(old, &folder))
                    .with_context(|| format!("cannot write {}", folder.display()))?;
                note(format_args!("finished tables are kept in {}", folder.display()));
            }
        }
        save(&self.report, &folder).map(|()| folder)
    }

    /// It says when the run began, and what it has measured on so far.
    fn own_name(&self) -> String {
        let measured = self.report.sections.iter().filter(|section| !section.data.is_empty());
        let titles: Vec<_> = measured.map(|section| &*section.title).collect();
        let what = if titles.is_empty() { "words".to_owned() } else { slug(&titles.join(" ")) };
        format!("{}-{what}", self.report.environment.started.replace(['-', ':'], ""))
    }
}
