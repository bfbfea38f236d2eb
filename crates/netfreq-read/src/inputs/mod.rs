//! Opens files, streams and archive members one after another, and decides whether reading
//! continues when one of them fails.

#[cfg(feature = "archives")]
mod archive;
mod contents;
#[cfg(feature = "archives")]
mod member;
mod preload;
#[cfg(feature = "archives")]
mod tar;
pub mod token_files;
#[cfg(feature = "archives")]
mod zip;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use netfreq_files::{Codec, Error, InputFile, STDIN, open_regular};
use netfreq_options::InputFormat;
use netfreq_options::message::Message;

use crate::context::{Context, Detected, Setting};
use crate::detect;
use crate::fault::Fault;
use crate::feed::Feed;
use crate::formats::Found;
use crate::notice::Notices;
use crate::pipeline::{Inlet, Pipeline};
use crate::progress::Progress;
use crate::sink::Sink;
use crate::stream::{Live, Source, Stored, decompress};
pub use preload::Preloaded;
use preload::preload;

/// Where an input comes from.
#[derive(Clone, Copy, Default)]
struct Provenance<'a> {
    /// Whether it was found in a directory or an archive, rather than named by the user.
    is_member: bool,
    /// How many archives enclose it.
    #[cfg(feature = "archives")]
    depth: usize,
    path: Option<&'a Path>,
    /// Whether the input is read in order to be written again without its duplicates.
    will_be_cut: bool,
    /// The open file, if the input is a regular, uncompressed file.
    file: Option<&'a File>,
    codec: Option<Codec>,
    live: Option<&'a Live>,
}

/// Records which inputs in a file failed, so that a second reading gives the same documents.
#[derive(Clone, Debug, Default)]
pub struct Trail {
    /// How many inputs have been started, not counting archives themselves.
    begun: u64,
    /// The numbers of the inputs that failed. A second reading skips them.
    failed: Vec<u64>,
    pub is_left_out: bool,
}

/// A file that is read more than once.
#[derive(Clone, Copy)]
pub struct Reread<'a> {
    pub path: &'a Path,
    /// Whether it was found in a directory, rather than named by the user.
    pub is_member: bool,
    /// What happened in the first reading, or the default if this is the first.
    pub trail: &'a Trail,
}

/// The contents of a file that is read more than once.
pub enum Opened<'a> {
    /// The open file, and a stream of its bytes.
    File(&'a File, &'a mut dyn Read),
    Loaded(Box<Preloaded>),
    Failed(io::Error),
}

/// Parses a file a second time, into `sink`. `file` is the open file, and `stored` reads its bytes.
pub fn read_again(
    input: Reread<'_>,
    file: &File,
    stored: &mut dyn Read,
    sink: &mut impl Sink,
    setting: Setting<'_>,
) -> Result<(), Error> {
    let progress = &Progress::new(setting.monitor);
    Pipeline::run(sink, &mut Notices::default(), setting, None, |inlet| {
        Inputs::run(setting, inlet, progress, &mut drop, |inputs| {
            inputs.read_opened(input, Opened::File(file, stored)).map(drop)
        })
    })
}

/// Reads inputs one after the other, on the calling thread.
pub struct Inputs<'a> {
    setting: Setting<'a>,
    inlet: &'a mut dyn Inlet,
    progress: &'a Progress<'a>,
    on_found: &'a mut dyn FnMut(Found),
    has_read_any: bool,
    /// Why the first unsupported member was skipped.
    first_unsupported: Option<Error>,
    trail: Trail,
}

impl<'a> Inputs<'a> {
    /// Calls `read` to read some inputs. It is an error if all that it finds are unsupported
    /// members.
    pub(super) fn run(
        setting: Setting<'a>,
        inlet: &'a mut dyn Inlet,
        progress: &'a Progress<'a>,
        on_found: &'a mut dyn FnMut(Found),
        read: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let trail = Trail::default();
        let mut inputs = Self {
            setting,
            inlet,
            progress,
            on_found,
            has_read_any: false,
            first_unsupported: None,
            trail,
        };
        read(&mut inputs)?;
        inputs.first_unsupported.filter(|_| !inputs.has_read_any).map_or(Ok(()), Err)
    }

    /// Allows all of these inputs to be skipped, because other processes read the rest.
    pub(super) fn allow_none(&mut self) {
        self.has_read_any = true;
    }

    /// The number of documents that have reached the sink.
    pub fn documents(&self) -> usize {
        self.inlet.documents()
    }

    pub(super) fn read_stream(&mut self, name: &str, stream: &mut dyn Read) -> Result<(), Error> {
        self.read_input(name, Provenance::default(), &mut self.progress.count(stream))
    }

    pub fn read_files(&mut self, files: Vec<InputFile>) -> Result<(), Error> {
        self.for_each_file(files, Self::read_file)
    }

    /// Calls `read` for each file in order, with its contents if those have been loaded ahead.
    pub fn for_each_file(
        &mut self,
        files: Vec<InputFile>,
        mut read: impl FnMut(&mut Self, InputFile, Option<Preloaded>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut files = files.into_iter();
        while !files.as_slice().is_empty() {
            let (loaded, _reservation) = preload(files.as_slice(), self.setting);
            for (loaded, file) in loaded.into_iter().zip(&mut files) {
                let end = self.progress.done() + file.known_size();
                read(self, file, loaded)?;
                // The stream's count misses bytes that were preloaded, read by seeking, or skipped.
                self.progress.advance(end.saturating_sub(self.progress.done()));
            }
        }
        Ok(())
    }

    /// Reads a file and waits until its documents are in the sink.
    pub fn read_opened(&mut self, input: Reread<'_>, opened: Opened<'_>) -> Result<Trail, Error> {
        let Reread { path, is_member, trail } = input;
        let name = path.to_string_lossy();
        let from =
            Provenance { is_member, path: Some(path), will_be_cut: true, ..Provenance::default() };
        self.trail = Trail { begun: 0, ..trail.clone() };
        match opened {
            Opened::Loaded(loaded) => self.read_loaded(&name, from, *loaded),
            Opened::File(file, stored) => {
                let from = Provenance { file: Some(file), ..from };
                self.read_input(&name, from, &mut self.progress.count(stored))
            }
            Opened::Failed(cause) => self.fail(Fault::Io(cause), &name, from),
        }?;
        self.inlet.drain().map(|()| std::mem::take(&mut self.trail))
    }

    fn read_file(&mut self, input: InputFile, loaded: Option<Preloaded>) -> Result<(), Error> {
        let InputFile { path, size, is_member, copy } = input;
        let name = path.to_string_lossy();
        let from = Provenance { is_member, path: Some(&path), ..Provenance::default() };
        if let Some(loaded) = loaded {
            return self.read_loaded(&name, from, loaded);
        } else if let Some(file) = &copy {
            let from = Provenance { file: Some(file), ..from };
            let mut stored = Stored::new(file, u64::MAX);
            return self.read_input(&name, from, &mut self.progress.count(&mut stored));
        } else if path == Path::new(STDIN) && self.inlet.is_immediate() {
            let live = Live::of_stdin().map_err(|cause| Error::io(STDIN, cause))?;
            return self.read_live(STDIN, Provenance::default(), &live);
        } else if path == Path::new(STDIN) {
            return self.read_stream(STDIN, &mut io::stdin().lock());
        }
        let open = |size: Option<u64>| {
            if size.is_some() { open_regular(&path) } else { File::open(&path) }
        };
        match size.and_then(|size| Ok((open(size)?, size))) {
            Ok((file, None)) if self.inlet.is_immediate() => {
                self.read_live(&name, from, &Live::new(file))
            }
            Ok((file, size)) => {
                let from = Provenance { file: size.map(|_| &file), ..from };
                self.read_input(&name, from, &mut self.progress.count(&mut &file))
            }
            Err(cause) => self.fail(Fault::Io(cause), &name, from),
        }
    }

    fn read_loaded(
        &mut self,
        name: &str,
        from: Provenance<'_>,
        loaded: Preloaded,
    ) -> Result<(), Error> {
        let Preloaded { bytes, codec, notices, .. } = loaded;
        let context = Context::new(self.setting, name);
        context.notices.replace(notices);
        let source = Source::of_bytes(bytes, self.setting.monitor);
        let outcome = self.read_decompressed(source, Provenance { codec, ..from }, &context);
        self.finish_input(outcome, from, &context)
    }

    /// Handles an input that could not even be opened.
    fn fail(&mut self, fault: Fault, name: &str, from: Provenance<'_>) -> Result<(), Error> {
        self.finish_input(Err(fault), from, &Context::new(self.setting, name))
    }

    fn read_live(&mut self, name: &str, from: Provenance<'_>, live: &Live) -> Result<(), Error> {
        let from = Provenance { live: Some(live), ..from };
        let mut stored = live.reader(self.setting.monitor);
        self.read_input(name, from, &mut self.progress.count(&mut stored))
    }

    fn read_input(
        &mut self,
        name: &str,
        from: Provenance<'_>,
        stored: &mut dyn Read,
    ) -> Result<(), Error> {
        let context = Context::new(self.setting, name);
        let decompressed =
            decompress(Source::new(stored, self.setting.monitor).paced_by(from.live), &context);
        let outcome = decompressed.and_then(|(source, codec)| {
            let file = from.file.filter(|_| codec.is_none());
            self.read_decompressed(source, Provenance { file, codec, ..from }, &context)
        });
        self.finish_input(outcome, from, &context)
    }

    fn read_decompressed<'c>(
        &mut self,
        mut source: Source<'c>,
        from: Provenance<'_>,
        context: &'c Context<'c>,
    ) -> Result<(), Fault> {
        let options = self.setting.options;
        let container = detect::container(context.input, source.head()?.0, options);
        context.detected.replace(Detected {
            format: container.filter(|_| container != options.input_format).map(InputFormat::name),
            compression: from.codec.map(Codec::name),
            ..Detected::default()
        });
        if let Some(format @ (InputFormat::Tar | InputFormat::Zip)) = container {
            self.read_archive(format, source, from, context)?;
        } else {
            self.trail.begun += 1;
            if self.trail.failed.binary_search(&self.trail.begun).is_ok() {
                return Ok(());
            }
            let mut feed = Feed::new(context, self.inlet, from.is_member || options.skips_errors());
            let found = if let Some(format) = container {
                contents::read_column(format, source, from.file, from.is_member, &mut feed)
                    .map(|()| Found::of(format))
            } else if options.has_binary_ids() {
                token_files::read(source, from.path, from.is_member, from.will_be_cut, &mut feed)
                    .map(|()| Found::of(InputFormat::Text))
            } else {
                contents::read_text(source, from.is_member, &mut feed)
            };
            if let Err(fault) = &found {
                self.trail.failed.push(self.trail.begun);
                if fault.is_skippable() {
                    feed.roll_back()?;
                }
            }
            let found = found?;
            self.has_read_any |= !found.is_empty;
            (self.on_found)(found);
        }
        context.note_detected();
        Ok(())
    }

    /// Sends an input's notices if it was read. If it failed, either skips it or returns the error.
    fn finish_input(
        &mut self,
        outcome: Result<(), Fault>,
        from: Provenance<'_>,
        context: &Context<'_>,
    ) -> Result<(), Error> {
        let (name, options) = (context.input, self.setting.options);
        let mut notices = Notices::default();
        self.trail.is_left_out = outcome.is_err();
        match outcome {
            Ok(()) => notices = context.notices.take(),
            Err(Fault::Unsupported(problem)) if from.is_member => {
                let kind = problem.what.split(['(', '"']).next().unwrap_or_default();
                notices.add_of_kind(kind, name, || {
                    problem.clone().without_remedies().after("skipped: ")
                });
                self.first_unsupported
                    .get_or_insert_with(|| Fault::Unsupported(problem).into_error(name, options));
            }
            Err(fault) if fault.is_skippable() && options.skips_errors() => {
                notices
                    .add_of_kind("left out", name, || Message::new(format!("left out: {fault}")));
            }
            Err(fault) => return Err(fault.into_error_with_skip_hint(name, options)),
        }
        if notices.is_empty() { Ok(()) } else { self.inlet.add_notices(notices) }
    }

    #[cfg(not(feature = "archives"))]
    fn read_archive(
        &mut self,
        format: InputFormat,
        _: Source<'_>,
        _: Provenance<'_>,
        _: &Context<'_>,
    ) -> Result<(), Fault> {
        Err(contents::needs_feature(&format!("a {format} archive"), "archives"))
    }
}
