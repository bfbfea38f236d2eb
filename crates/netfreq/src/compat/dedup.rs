//! Deduplication of files that stay in memory.

use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use netfreq_files::{FileList, ProtectedFiles};
use netfreq_io::DedupSummary;
use netfreq_rewrite::{Originals, Target};

use super::errors::without_obstacle;
use crate::builder::Builder;
use crate::dedup::DedupOptions;
use crate::error::Error;
use crate::job::{Plan, Text, write_to_stream};
use crate::netfreq::NetFreq;
use crate::refusal::Obstacle;
use crate::request::Request;
use crate::source::Source;

/// Files in memory, which can be written again without their repeated spans. Unlike a
/// [`Job`](crate::Job), it cannot continue on disk.
///
/// ```
/// use netfreq::{NetFreq, SpanOptions, Unit};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("train.jsonl");
/// std::fs::write(&path, "{\"text\": \"to be or not\"}\n{\"id\": 1.0, \"text\": \"to be or so\"}\n")?;
/// let dedup = NetFreq::builder().unit(Unit::Word).dedup([&path])?;
/// let mut clean = Vec::new();
/// let summary = dedup.write(SpanOptions::new().min_len(3), &mut clean)?;
/// assert_eq!(clean, b"{\"text\": \"to be or not\"}\n{\"id\": 1.0, \"text\": \" so\"}\n");
/// assert_eq!(summary.covered(), 3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Dedup {
    netfreq: Arc<NetFreq>,
    offsets: Arc<Vec<u64>>,
    originals: Originals,
}

impl Builder {
    /// Reads files into memory, in order to write them again. [`plan`](Self::plan) does more.
    ///
    /// # Errors
    /// See [`Builder`]. An index is refused, as it does not have the original text.
    pub fn dedup<P: AsRef<Path>>(
        mut self,
        paths: impl IntoIterator<Item = P>,
    ) -> Result<Dedup, Error> {
        self.options = self.read_options()?;
        self.phrase_choices = None;
        let mut plan = Plan::new(self, Source::paths(paths), Request::dedup(None, None))
            .map_err(without_obstacle)?;
        plan.setup.disk = Err(Obstacle::CorpusInMemory);
        let job = plan.read()?;
        let (Text::InMemory { netfreq, offsets, .. }, Some(originals)) =
            (job.corpus, job.originals)
        else {
            unreachable!("files were read for dedup, with no way to the disk")
        };
        Ok(Dedup { netfreq, offsets, originals })
    }
}

impl Dedup {
    /// The corpus, with its notices.
    pub fn netfreq(&self) -> &NetFreq {
        &self.netfreq
    }

    /// Like [`Job::save`](crate::Job::save).
    ///
    /// # Errors
    /// As that, or as [`NetFreq::spans`].
    pub fn save<'a>(
        &'a self,
        options: impl Into<DedupOptions<'a>>,
        output: impl AsRef<Path>,
    ) -> Result<DedupSummary, Error> {
        self.rewrite(options.into(), Target::Path(output.as_ref()))
    }

    /// Like [`Job::write_deduplicated`](crate::Job::write_deduplicated).
    ///
    /// # Errors
    /// As that, or as [`NetFreq::spans`].
    pub fn write<'a>(
        &'a self,
        options: impl Into<DedupOptions<'a>>,
        out: impl Write + Send,
    ) -> Result<DedupSummary, Error> {
        write_to_stream(out, |target| self.rewrite(options.into(), target))
    }

    fn rewrite(
        &self,
        options: DedupOptions<'_>,
        target: Target<'_>,
    ) -> Result<DedupSummary, Error> {
        let (netfreq, spans) = (&self.netfreq, options.spans);
        let budget = &spans.budget(netfreq);
        let _files = budget.record(
            FileList::CONSUMER,
            self.originals.size_in_bytes() + size_of_val(&self.offsets[..]),
        );
        let (cuts, _spans) = netfreq.cuts(spans, options.edits(), self.offsets.clone(), budget)?;
        let paths = netfreq.paths.iter().chain(spans.references().flat_map(|other| &other.paths));
        let protected = ProtectedFiles::new(paths, &netfreq.options().glob);
        let monitor = spans.monitor.unwrap_or(netfreq.resources.monitor());
        Ok(self.originals.write(&cuts, target, &protected, budget, monitor)?)
    }
}
