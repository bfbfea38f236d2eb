//! What every command does first: sets up progress, opens its outputs and reads its inputs.

use std::error::Error as _;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, Once};

use netfreq::io::CorpusReader;
use netfreq::{Builder, LargeInput, NetFreq, Notice, Request, Shard, WordList};

use crate::args::{Lists, ReadArgs, RunArgs, SelectionArgs};
use crate::output::{Output, file_path};
use crate::progress::Progress;
use crate::{messages, signals};

pub struct Session {
    run: RunArgs,
    progress: Arc<Progress>,
    signal_handler: Once,
    is_shard: bool,
    /// The regular files that the outputs end up in.
    destinations: Mutex<Vec<PathBuf>>,
}

impl Session {
    pub fn new(run: &RunArgs) -> Self {
        let shows_progress = !run.quiet && io::stderr().is_terminal();
        let session = Self {
            run: run.clone(),
            progress: Progress::new(shows_progress, run.quiet),
            signal_handler: Once::new(),
            is_shard: false,
            destinations: Mutex::default(),
        };
        if shows_progress {
            session.handle_signals();
        }
        session
    }

    pub fn for_shard(mut self, shard: Option<Shard>) -> Self {
        self.is_shard = shard.is_some_and(|shard| shard.count() > 1);
        self
    }

    pub fn handle_signals(&self) {
        self.signal_handler.call_once(|| signals::tidy_up_on_interrupt(Arc::clone(&self.progress)));
    }

    /// Opens an output. That comes before reading, so that a wrong path costs no waiting.
    pub fn output(&self, path: Option<&Path>, inputs: &[PathBuf]) -> anyhow::Result<Output> {
        if file_path(path).is_some() {
            self.handle_signals();
        }
        let output = Output::open(path, inputs, &self.progress)?;
        self.destinations.lock().expect("nothing panics with it").extend(output.destination());
        Ok(output)
    }

    pub fn builder(&self) -> anyhow::Result<Builder> {
        if self.run.threads.is_none() {
            start_global_pool()?;
        }
        let builder = NetFreq::builder().threads(self.run.threads.map_or(0, usize::from));
        let builder = self
            .run
            .temp_dir
            .iter()
            .fold(builder, Builder::temp_dir)
            .monitor(self.progress.clone());
        Ok(self.run.memory.into_iter().fold(builder, Builder::memory_limit))
    }

    pub fn read(&self, inputs: &[PathBuf], options: &ReadArgs) -> anyhow::Result<NetFreq> {
        self.read_with(self.builder()?, inputs, options)
    }

    pub fn read_with(
        &self,
        builder: Builder,
        inputs: &[PathBuf],
        options: &ReadArgs,
    ) -> anyhow::Result<NetFreq> {
        self.announce(inputs, options)?;
        let netfreq = builder.options(options.to_options()?).read_paths(inputs)?;
        self.report(netfreq.notices());
        Ok(netfreq)
    }

    /// Reads a corpus that need not fit in memory.
    pub fn read_large(
        &self,
        inputs: &[PathBuf],
        options: &ReadArgs,
        request: Request,
    ) -> anyhow::Result<LargeInput> {
        self.announce(inputs, options)?;
        let input = self.builder()?.options(options.to_options()?).read_large(inputs, request)?;
        self.report(input.notices());
        Ok(input)
    }

    /// Reads the word lists, and says what the user should know of them and of the bounds.
    pub fn read_lists(
        &self,
        selection: &SelectionArgs,
        options: &ReadArgs,
    ) -> anyhow::Result<Lists> {
        if let Some((min, max)) =
            selection.min_len.zip(selection.max_len).filter(|(min, max)| min > max)
        {
            self.say(format_args!("--min-len {min} is over --max-len {max}, so no string is kept"));
        }
        let lists = selection.read_lists(&options.to_options()?)?;
        lists.iter().flatten().flat_map(WordList::notices).for_each(|notice| self.say(notice));
        Ok(lists)
    }

    /// What comes before reading.
    pub fn announce(&self, inputs: &[PathBuf], options: &ReadArgs) -> anyhow::Result<()> {
        refuse_second_stdin(inputs)?;
        self.check_outputs_among(inputs, options)?;
        if inputs.iter().any(|path| is_stdin(path)) && io::stdin().is_terminal() {
            self.progress.stop();
            self.say("reading the terminal: end the text with Ctrl-D, or name a file");
        }
        Ok(())
    }

    /// The next shard would read this one's output, and so have another corpus.
    fn check_outputs_among(&self, inputs: &[PathBuf], options: &ReadArgs) -> anyhow::Result<()> {
        let options = options.to_options()?;
        for file in self.destinations.lock().expect("nothing panics with it").iter() {
            let has_it = |input: &&PathBuf| CorpusReader::would_select(input, &options, file);
            let Some(folder) = inputs.iter().find(has_it) else { continue };
            let (name, folder) = (file.display(), folder.display());
            if self.is_shard {
                let problem =
                    format!("{name} would be read as part of {folder} by the other shards");
                return Err(messages::usage(problem + "; write somewhere else"));
            } else if !file.exists() {
                self.say(format_args!("{name} will be read as part of {folder} by later runs"));
            }
        }
        Ok(())
    }

    /// What comes after reading.
    pub fn report<'a>(&self, notices: impl IntoIterator<Item = &'a Notice>) {
        self.progress.clear();
        notices.into_iter().for_each(|notice| self.say(notice));
    }

    /// Prints a message that `--quiet` suppresses.
    pub fn say(&self, message: impl std::fmt::Display) {
        if !self.run.quiet {
            self.progress.clear();
            messages::print(message);
        }
    }

    pub fn progress(&self) -> &Progress {
        &self.progress
    }

    pub fn memory_limit(&self) -> Option<usize> {
        self.run.memory
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.progress.stop();
    }
}

/// Left to start on first use, the pool would panic if the system refused its threads.
fn start_global_pool() -> Result<(), netfreq::Error> {
    match rayon::ThreadPoolBuilder::new().build_global() {
        // An error without a source says that the pool runs already.
        Err(error) if error.source().is_some() => {
            Err(netfreq::Error::Threads(io::Error::other(error)))
        }
        _ => Ok(()),
    }
}

pub fn refuse_second_stdin(paths: &[PathBuf]) -> anyhow::Result<()> {
    match paths.iter().filter(|path| is_stdin(path)).count() {
        0 | 1 => Ok(()),
        _ => Err(messages::usage("standard input can be read only once")),
    }
}

pub fn is_stdin(path: &Path) -> bool {
    path == Path::new("-")
}
