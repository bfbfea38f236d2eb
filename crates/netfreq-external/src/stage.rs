//! Tasks that may run in any order, and anywhere.

use netfreq_core::{Monitor, Phase};
use netfreq_files::Error;

use crate::store::Shelf;

type Run<'a> = dyn Fn(usize, &dyn Monitor) -> Result<(), Error> + Sync + 'a;

/// Each task reads the parcels of earlier stages, and writes its own to the stage's shelf.
pub(crate) struct Stage<'a> {
    pub(crate) shelf: Shelf,
    pub(crate) tasks: usize,
    pub(crate) phase: Phase,
    pub(crate) run: Box<Run<'a>>,
    /// A shelf that no later stage reads.
    pub(crate) ends: Option<Shelf>,
}

impl<'a> Stage<'a> {
    pub(crate) fn new(
        shelf: Shelf,
        tasks: usize,
        phase: Phase,
        run: impl Fn(usize, &dyn Monitor) -> Result<(), Error> + Sync + 'a,
    ) -> Self {
        Self { shelf, tasks, phase, run: Box::new(run), ends: None }
    }

    pub(crate) fn ending(self, shelf: Shelf) -> Self {
        Self { ends: Some(shelf), ..self }
    }
}
