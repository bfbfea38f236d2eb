//! Reads into memory what fits there, and the rest into temporary files.

use std::io::Write;
use std::path::{Path, PathBuf};

use netfreq_core::Error::MemoryLimit;
use netfreq_core::Monitor;
use netfreq_external::{Spiller, Text, Workspace};
use netfreq_io::{DedupSummary, Notice, Originals, ReadOptions};

use super::on_disk::OnDisk;
use super::request::{Kind, Request};
use crate::builder::Builder;
use crate::dedup::{DedupOptions, refuse_index, write_without};
use crate::error::Error;
use crate::netfreq::NetFreq;
use crate::resources::{PROGRAM_MEMORY, Resources, reading_margin};
use crate::spans::SpanOptions;
use crate::stored::is_index;

/// Files that have been read for one [`Request`], and perhaps a reference for them.
///
/// They are in memory if they fit, and otherwise in temporary files. Those have no names, so they
/// cannot outlive the process. Either way gives the same results.
///
/// ```
/// use netfreq::{NetFreq, Request, RowFilter};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("text");
/// # std::fs::write(&path, "mississippi")?;
/// let request = Request::rows(RowFilter::default().max_len(3));
/// let input = NetFreq::builder().memory_limit(64 << 20).read_large([path], request)?;
/// assert!(input.in_memory().is_some());
/// assert_eq!(input.on_disk()?.stats()?.strings(), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct LargeInput {
    builder: Builder,
    request: Request,
    resources: Resources,
    workspace: Workspace,
    corpus: Side,
    reference: Option<Side>,
    originals: Option<Originals>,
}

/// The corpus or the reference.
#[derive(Debug)]
struct Side {
    /// It is empty if the text is on disk.
    netfreq: NetFreq,
    is_on_disk: bool,
}

impl Builder {
    /// Reads as [`read_paths`](Self::read_paths) does, but goes on in temporary files if the corpus
    /// does not fit in memory and `request` allows that.
    ///
    /// # Errors
    /// As [`read_paths`](Self::read_paths), and [`Error::File`] if those cannot be written.
    pub fn read_large<P: AsRef<Path>>(
        self,
        paths: impl IntoIterator<Item = P>,
        request: Request,
    ) -> Result<LargeInput, Error> {
        let paths = Vec::from_iter(paths.into_iter().map(|path| path.as_ref().to_owned()));
        let resources = self.resources()?;
        let memory =
            self.shrunk.unwrap_or(resources.reading_limit().saturating_sub(PROGRAM_MEMORY));
        let workspace = Workspace::private(&resources.temp_dir, memory, resources.threads());
        let reading = Reading {
            request: &request,
            resources: &resources,
            workspace: &workspace,
            is_reference: false,
        };
        let (corpus, originals) = reading.read(self.clone(), paths, Some(0))?;
        Ok(LargeInput {
            builder: self,
            request,
            resources,
            workspace,
            corpus,
            reference: None,
            originals,
        })
    }
}

#[derive(Clone, Copy)]
struct Reading<'a> {
    request: &'a Request,
    resources: &'a Resources,
    workspace: &'a Workspace,
    is_reference: bool,
}

impl<'a> Reading<'a> {
    /// Fails if such a text must stay in memory.
    fn spiller(self, options: &ReadOptions) -> Result<Spiller<'a>, Error> {
        let (needed, limit) =
            (PROGRAM_MEMORY + Workspace::LEAST_MEMORY, self.resources.reading_limit());
        if needed > limit {
            return Err(MemoryLimit { needed, limit }.into());
        }
        let question = self.request.question(options.chosen_unit())?;
        Ok(Spiller::new(self.workspace, question, options)?
            .share(0, self.is_reference)
            .monitor(self.resources.monitor()))
    }

    /// `held` is the memory of what has been read before, or `None` if that is on disk.
    fn read(
        self,
        builder: Builder,
        paths: Vec<PathBuf>,
        held: Option<usize>,
    ) -> Result<(Side, Option<Originals>), Error> {
        let is_for_cutting = self.request.is_for_cutting() && !self.is_reference;
        if is_for_cutting {
            refuse_index(&paths)?;
        } else if paths.iter().any(|path| is_index(path)) {
            return Ok((Side { netfreq: builder.read_paths(paths)?, is_on_disk: false }, None));
        }
        let (options, held) = (builder.read_options()?, held.filter(|_| builder.shrunk.is_none()));
        let mut spiller = self.spiller(&options).ok().map(|spiller| {
            let room = self.resources.reading_limit() - PROGRAM_MEMORY;
            let for_reading = (room / 6).min(256 << 20)
                + spiller.size_in_bytes()
                + reading_margin(options.chosen_unit(), room);
            let copies = if options.has("both-strands") { 3 } else { 1 };
            spiller
                .patience(held.map_or(0, |held| room.saturating_sub(held + for_reading) / copies))
        });
        let (monitor, mut originals) = (self.workspace.follow(self.resources.monitor()), None);
        let netfreq = builder.read_on(self.resources.clone(), &monitor, |reader| {
            match (is_for_cutting, spiller.as_mut()) {
                (true, overflow) => {
                    originals = Some(reader.read_originals_with(&paths, overflow.map(|o| o as _))?)
                }
                (false, Some(overflow)) => reader.read_paths_with(&paths, overflow)?,
                (false, None) => reader.read_paths(&paths)?,
            }
            Ok::<(), Error>(())
        })?;
        let spilled =
            spiller.filter(Spiller::has_text).map(|spiller| spiller.finish(Vec::new(), 0));
        let is_on_disk = spilled.transpose()?.is_some();
        Ok((Side { netfreq: netfreq.with_paths(paths), is_on_disk }, originals))
    }

    /// Frees the memory of a text, and gives its paths.
    fn spill(self, side: Side, options: &ReadOptions) -> Result<Vec<PathBuf>, Error> {
        let (Side { netfreq, is_on_disk }, monitor) = (side, self.resources.monitor());
        if !is_on_disk {
            let mut spiller = self.spiller(options)?;
            netfreq.require(spiller.size_in_bytes())?;
            netfreq.install(|| netfreq.check_corpus(monitor))?;
            spiller.take_corpus(netfreq.corpus())?;
            spiller.finish(Vec::new(), 0)?;
        }
        Ok(netfreq.paths)
    }
}

impl LargeInput {
    fn reading(&self, is_reference: bool) -> Reading<'_> {
        Reading {
            request: &self.request,
            resources: &self.resources,
            workspace: &self.workspace,
            is_reference,
        }
    }

    /// Reads a reference for spans, as [`Builder::beside`] would with `options`.
    ///
    /// # Errors
    /// As [`Builder::read_large`].
    pub fn against<P: AsRef<Path>>(
        self,
        paths: impl IntoIterator<Item = P>,
        options: ReadOptions,
    ) -> Result<Self, Error> {
        let (corpus, paths) =
            (&self.corpus, Vec::from_iter(paths.into_iter().map(|path| path.as_ref().to_owned())));
        let builder = self.builder.clone().options(options).beside(&corpus.netfreq);
        let held = corpus.netfreq.corpus().size_in_bytes()
            + self.originals.as_ref().map_or(0, Originals::size_in_bytes);
        let (reference, _) =
            self.reading(true).read(builder, paths, (!corpus.is_on_disk).then_some(held))?;
        Ok(Self { reference: Some(reference), ..self })
    }

    /// What was noted in reading the corpus, and then the reference.
    pub fn notices(&self) -> impl Iterator<Item = &Notice> {
        [&self.corpus].into_iter().chain(&self.reference).flat_map(|side| side.netfreq.notices())
    }

    /// The options that the corpus was read with, and what was detected.
    pub fn options(&self) -> &ReadOptions {
        self.corpus.netfreq.options()
    }

    /// The corpus and its reference, if both are in memory. A search of them may still be refused.
    pub fn in_memory(&self) -> Option<(&NetFreq, Option<&NetFreq>)> {
        let is_on_disk =
            self.corpus.is_on_disk || self.reference.as_ref().is_some_and(|side| side.is_on_disk);
        (!is_on_disk)
            .then(|| (&self.corpus.netfreq, self.reference.as_ref().map(|side| &side.netfreq)))
    }

    /// What `work` makes of the corpus and its reference in memory. `None` if they are not there, or
    /// if it is refused for memory and [`on_disk`](Self::on_disk) may succeed.
    ///
    /// # Errors
    /// Any other error of `work`.
    pub fn try_in_memory<T>(
        &self,
        work: impl FnOnce(&NetFreq, Option<&NetFreq>) -> Result<T, Error>,
    ) -> Result<Option<T>, Error> {
        match self.in_memory().map(|(corpus, reference)| work(corpus, reference)) {
            Some(Err(Error::Engine(MemoryLimit { .. })))
                if self.reading(false).spiller(self.options()).is_ok() =>
            {
                Ok(None)
            }
            outcome => outcome.transpose(),
        }
    }

    /// Answers the request through temporary files. What is in memory is moved there first.
    ///
    /// # Errors
    /// [`Error::Options`] if the request needs the corpus in memory, [`Error::File`] if the files
    /// cannot be written or are damaged, or as [`Search`](crate::Search).
    pub fn on_disk(self) -> Result<OnDisk, Error> {
        self.with_originals_on_disk().map(|(on_disk, ..)| on_disk)
    }

    /// Also gives the originals, and the paths of the reference.
    fn with_originals_on_disk(self) -> Result<(OnDisk, Option<Originals>, Vec<PathBuf>), Error> {
        let Self { request, resources, workspace, corpus, reference, originals, .. } = self;
        let (options, shares) = (corpus.netfreq.options().clone(), reference.iter().len());
        let reading = Reading {
            request: &request,
            resources: &resources,
            workspace: &workspace,
            is_reference: false,
        };
        reading.spill(corpus, &options)?;
        let reference =
            reference.map(|side| Reading { is_reference: true, ..reading }.spill(side, &options));
        let protected = reference.transpose()?.unwrap_or_default();
        let on_disk = OnDisk::new(
            Text::open(&workspace, &options, 1, shares)?,
            &request,
            options,
            resources,
        )?;
        on_disk.job.run(on_disk.resources.monitor())?;
        Ok((on_disk, originals, protected))
    }

    /// As [`Dedup::save`](crate::Dedup::save), for a [`Request::dedup`]. That has said which windows
    /// are copies, so `edits` only annotates or drops.
    ///
    /// # Errors
    /// As that, or as [`on_disk`](Self::on_disk).
    pub fn save(
        self,
        edits: DedupOptions<'_>,
        output: impl AsRef<Path>,
    ) -> Result<DedupSummary, Error> {
        self.cut(edits, |originals, cuts, protected, limit, monitor| {
            Ok(originals.save(cuts, (output.as_ref(), protected), limit, monitor)?)
        })
    }

    /// The same for [`Dedup::write`](crate::Dedup::write).
    ///
    /// # Errors
    /// As that, or as [`on_disk`](Self::on_disk).
    pub fn write(
        self,
        edits: DedupOptions<'_>,
        out: impl Write + Send,
    ) -> Result<DedupSummary, Error> {
        self.cut(edits, |originals, cuts, _, limit, monitor| {
            write_without(originals, cuts, out, limit, monitor)
        })
    }

    fn cut(
        self,
        edits: DedupOptions<'_>,
        write: impl FnOnce(
            &Originals,
            &netfreq_io::Cuts,
            &[PathBuf],
            usize,
            &dyn Monitor,
        ) -> Result<DedupSummary, Error>,
    ) -> Result<DedupSummary, Error> {
        let (Kind::Spans { min_len, keep, .. }, Some(originals)) =
            (self.request.kind, &self.originals)
        else {
            return Err(Error::Options("these files were not read for cutting".to_owned()));
        };
        edits.check()?;
        let found = self.try_in_memory(|corpus, reference| {
            let spans = min_len.into_iter().fold(SpanOptions::new(), SpanOptions::min_len);
            let spans = reference
                .into_iter()
                .fold(keep.into_iter().fold(spans, SpanOptions::keep), SpanOptions::against);
            edits.with_spans(spans).cuts(corpus, originals.size_in_bytes())
        })?;
        if let Some((cuts, limit)) = found {
            let protected = self.reference.as_ref().map_or(&[][..], |side| &side.netfreq.paths);
            return write(originals, &cuts, protected, limit, self.resources.monitor());
        }
        let limit = self.resources.reading_limit() - PROGRAM_MEMORY;
        let (on_disk, originals, protected) = self.with_originals_on_disk()?;
        let cuts = edits.apply(on_disk.job.cuts(0))?;
        write(&originals.expect("as above"), &cuts, &protected, limit, on_disk.resources.monitor())
    }
}
