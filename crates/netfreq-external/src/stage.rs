//! One step of a job: a set of tasks that may run in any order, and in any process.

use netfreq_core::{Monitor, Phase};
use netfreq_files::Error;

use crate::store::StageName;

type Run<'a> = dyn Fn(usize, &dyn Monitor) -> Result<(), Error> + Sync + 'a;

/// Each task reads the spill files of earlier stages, and writes one under the stage's name.
pub(crate) struct Stage<'a> {
    pub(crate) name: StageName,
    pub(crate) tasks: usize,
    pub(crate) phase: Phase,
    pub(crate) run: Box<Run<'a>>,
    /// An earlier stage whose files are no longer needed once this one has finished.
    pub(crate) frees: Option<StageName>,
}

impl<'a> Stage<'a> {
    pub(crate) fn new(
        name: StageName,
        tasks: usize,
        phase: Phase,
        run: impl Fn(usize, &dyn Monitor) -> Result<(), Error> + Sync + 'a,
    ) -> Self {
        Self { name, tasks, phase, run: Box::new(run), frees: None }
    }
}
