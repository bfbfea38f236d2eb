//! Files and strings without their repeated spans.

use std::io::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};

use netfreq_core::{Corpus, Monitor, Unit};
use netfreq_io::{Cuts, Cutter, DedupSummary, Originals};

use crate::builder::Builder;
use crate::error::Error;
use crate::netfreq::NetFreq;
use crate::resources::{PROGRAM_MEMORY, require};
use crate::spans::SpanOptions;
use crate::stored::is_index;

/// What errors of the caller's writer are called until they are told from the others.
const WRITER: &str = "the writer";

/// Which spans go, and how. [`SpanOptions`] convert to these, and every method takes either.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct DedupOptions<'a> {
    spans: SpanOptions<'a>,
    annotation: Option<&'a str>,
    drop_above: Option<f64>,
}

impl<'a> From<SpanOptions<'a>> for DedupOptions<'a> {
    fn from(spans: SpanOptions<'a>) -> Self {
        Self { spans, ..Self::default() }
    }
}

impl<'a> DedupOptions<'a> {
    /// Cuts nothing, and adds the ranges to each JSONL record as this field, in characters of its
    /// stored string.
    pub fn annotate(self, field: &'a str) -> Self {
        Self { annotation: Some(field), ..self }
    }

    /// Leaves out the documents in which spans cover more than this share of the symbols.
    pub fn drop_above(self, share: f64) -> Self {
        Self { drop_above: Some(share), ..self }
    }

    pub(crate) fn with_spans(self, spans: SpanOptions<'a>) -> Self {
        Self { spans, ..self }
    }

    pub(crate) fn apply(self, cuts: Cuts) -> Result<Cuts, Error> {
        let cuts = self.annotation.into_iter().fold(cuts, Cuts::annotate);
        Ok(self.drop_above.into_iter().try_fold(cuts, Cuts::drop_above)?)
    }

    /// A wrong share should cost no search.
    pub(crate) fn check(self) -> Result<(), Error> {
        let empty = Corpus::from_documents(Unit::Char, [""; 0])?;
        self.apply(Cuts::new(&empty, Vec::new())?).map(drop)
    }

    /// The cuts, and the memory limit that is left for the corpus and the writing.
    pub(crate) fn cuts(
        self,
        netfreq: &'a NetFreq,
        reserved: usize,
    ) -> Result<(Cuts, usize), Error> {
        let corpus = netfreq.corpus();
        self.check()?;
        let spans = netfreq.spans_beside(self.spans, reserved)?;
        let reference = self.spans.reference.map_or(0, |other| other.corpus().size_in_bytes());
        let limit = self.spans.memory_limit(netfreq, reserved);
        let count = spans.iter().count();
        let listed = spans.found.size_in_bytes() + count * size_of::<Range<usize>>();
        require(limit, corpus, reference + reserved + listed)?;
        let mut ranges = Vec::with_capacity(count);
        ranges.extend(spans.iter());
        Ok((self.apply(Cuts::new(corpus, ranges)?)?, limit - reference - PROGRAM_MEMORY))
    }
}

/// Files that have been read, and can be written again without their repeated spans.
///
/// Plain text, JSONL and token files keep their format, their encoding, their compression and every
/// byte outside the cuts. Other formats become JSONL with the fields `doc` and `text`.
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
    netfreq: NetFreq,
    originals: Originals,
}

impl Builder {
    /// Reads files, directories, archives and `-` for standard input, in order to write them again.
    ///
    /// # Errors
    /// See [`Builder`]. An index is refused, as it does not have the original text.
    pub fn dedup<P: AsRef<Path>>(self, paths: impl IntoIterator<Item = P>) -> Result<Dedup, Error> {
        let paths: Vec<PathBuf> = paths.into_iter().map(|path| path.as_ref().to_owned()).collect();
        refuse_index(&paths)?;
        let mut originals = None;
        let netfreq = self.read_with(|reader| {
            originals = Some(reader.read_originals(&paths)?);
            Ok::<(), Error>(())
        })?;
        Ok(Dedup { netfreq, originals: originals.expect("they have been read") })
    }
}

impl Dedup {
    /// The corpus, with its notices.
    pub fn netfreq(&self) -> &NetFreq {
        &self.netfreq
    }

    /// Writes one file to the file `output`, or any number to that folder under their relative
    /// names. Each appears whole or not at all, and none replaces an input or a reference.
    ///
    /// # Errors
    /// [`Error::File`] if an input has changed or an output fails, [`Error::Options`] if the output
    /// does not suit the inputs, or as [`NetFreq::spans`].
    pub fn save<'a>(
        &'a self,
        options: impl Into<DedupOptions<'a>>,
        output: impl AsRef<Path>,
    ) -> Result<DedupSummary, Error> {
        let options = options.into();
        let (cuts, limit) = options.cuts(&self.netfreq, self.originals.size_in_bytes())?;
        let protected = options.spans.reference.map_or(&[][..], |other| &other.paths);
        Ok(self.originals.save(
            &cuts,
            (output.as_ref(), protected),
            limit,
            self.monitor(options),
        )?)
    }

    /// Writes one file to `out`.
    ///
    /// # Errors
    /// [`Error::Write`] if the writer fails, or as [`save`](Self::save).
    pub fn write<'a>(
        &'a self,
        options: impl Into<DedupOptions<'a>>,
        out: impl Write + Send,
    ) -> Result<DedupSummary, Error> {
        let options = options.into();
        let (cuts, limit) = options.cuts(&self.netfreq, self.originals.size_in_bytes())?;
        write_without(&self.originals, &cuts, out, limit, self.monitor(options))
    }

    fn monitor<'a>(&'a self, options: DedupOptions<'a>) -> &'a dyn Monitor {
        options.spans.monitor.unwrap_or(self.netfreq.resources.monitor())
    }
}

impl NetFreq {
    /// Finds the spans of a corpus of documents from memory, and returns what cuts those documents.
    ///
    /// ```
    /// use netfreq::{NetFreq, ReadOptions, SpanOptions};
    ///
    /// let documents = ["Le Café est fermé.", "Oh, le café est fermé!"];
    /// let options = ReadOptions::new().lowercase(true);
    /// let netfreq = NetFreq::builder().options(options).read_documents(documents)?;
    /// let mut cutter = netfreq.dedup(SpanOptions::new().min_len(10))?;
    /// assert_eq!(cutter.cut_str(documents[0])?.unwrap(), documents[0]);
    /// assert_eq!(cutter.cut_str(documents[1])?.unwrap(), "Oh, !");
    /// # Ok::<(), netfreq::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Options`] for an annotation, which needs records, or as [`spans`](Self::spans).
    pub fn dedup<'a>(&'a self, options: impl Into<DedupOptions<'a>>) -> Result<Cutter, Error> {
        let options = options.into();
        if options.annotation.is_some() {
            return Err(Error::Options(
                "only records can be annotated; list the spans instead".into(),
            ));
        }
        self.options().check_for_cutting()?;
        Ok(Cutter::new(options.cuts(self, 0)?.0, self.options()))
    }
}

pub(crate) fn refuse_index(paths: &[PathBuf]) -> Result<(), Error> {
    let Some(index) = paths.iter().find(|path| is_index(path)) else { return Ok(()) };
    Err(Error::Options(format!(
        "{} is an index, which cannot be read in pieces or written again; name the files that it was built from",
        index.display()
    )))
}

pub(crate) fn write_without(
    originals: &Originals,
    cuts: &Cuts,
    out: impl Write + Send,
    limit: usize,
    monitor: &dyn Monitor,
) -> Result<DedupSummary, Error> {
    originals.write(cuts, (WRITER, out), limit, monitor).map_err(|error| match error {
        netfreq_io::Error::Io { name, cause, .. } if name == WRITER => Error::Write(cause),
        error => error.into(),
    })
}
