//! Reads files and pipes into a window, and reports as it goes.

use std::num::NonZeroU64;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use netfreq_core::Error::Cancelled;
use netfreq_io::{Arrival, Notice};

use super::report::Report;
use super::selection::Selection;
use super::stream::Watch;
use crate::error::Error;
use crate::stored::is_index;

/// What [`Watch::follow`] has to tell.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Update {
    /// The top rows of the window.
    Report(Report),
    /// Something was detected, replaced or skipped. It comes with the first event of its kind, and
    /// again at the end if there were more.
    Notice(Notice),
}

impl Watch {
    /// Reads files, directories, archives and `-` for standard input, and a pipe as its bytes arrive.
    /// `sink` gets a report whenever [`at`](Self::at) is a multiple of `every`, and one at the end
    /// unless it has just had that. [`ControlFlow::Break`] ends it early, with `Ok`.
    ///
    /// # Errors
    /// See [`Builder`](crate::Builder) and [`report`](Self::report). What was read before stays.
    pub fn follow<P: AsRef<Path>>(
        &mut self,
        paths: impl IntoIterator<Item = P>,
        every: NonZeroU64,
        selection: &Selection,
        mut sink: impl FnMut(Update) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let paths = Vec::<PathBuf>::from_iter(paths.into_iter().map(|path| path.as_ref().into()));
        if let Some(index) = paths.iter().find(|path| is_index(path)) {
            let index = index.display();
            return Err(Error::Options(format!(
                "{index} is an index, and no stream; name its text"
            )));
        }
        let resources = self.resources.clone();
        let budget = &self.builder.budget(&resources);
        let (mut reader, _margin) = self.builder.reader(&resources, budget, resources.monitor())?;
        let (mut shown, mut reported, mut early_end) = (Vec::new(), None, None);
        let mut due = (self.window.at + 1).next_multiple_of(every.get());
        let read = reader.follow_paths(&paths, &mut |arrival| {
            self.take(arrival)?;
            let update = match arrival {
                Arrival::Notice(notice) => {
                    shown.push(notice.clone());
                    Ok(Update::Notice(notice.clone()))
                }
                _ if self.window.at == due => {
                    (reported, due) = (Some(due), due.saturating_add(every.get()));
                    self.report(selection).map(Update::Report)
                }
                _ => return Ok(()),
            };
            match update.map(&mut sink) {
                Ok(ControlFlow::Continue(())) => return Ok(()),
                end => early_end = Some(end.map(drop)),
            }
            Err(Cancelled)
        });
        if let Some(end) = early_end {
            return end;
        }
        read?;
        if self.window.places.is_in_document() {
            self.end_document();
        }
        let last =
            (reported != Some(self.window.at)).then(|| self.report(selection)).transpose()?;
        let input = reader.finish()?;
        let counted = input.notices().iter().filter(|notice| !shown.contains(notice)).cloned();
        let _ = last
            .into_iter()
            .map(Update::Report)
            .chain(counted.map(Update::Notice))
            .try_for_each(sink);
        Ok(())
    }
}
