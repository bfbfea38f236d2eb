//! What every command does first: resolves its flags, opens its outputs and reads its inputs.

use std::error::Error as _;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Once};

use netfreq::{Builder, Job, NetFreq, Notice, Plan, ReadOptions, Shard, Source, WordList};
use netfreq_files::{ProtectedFiles, is_stdin};

use crate::args::{FormatArgs, ReadArgs, Reference, RunArgs, SelectionArgs};
use crate::output::{Output, file_path};
use crate::progress::Progress;
use crate::{allocator, messages, signals};

pub struct Session {
    pub run: RunArgs,
    pub options: ReadOptions,
    pub progress: Arc<Progress>,
    /// The paths of the corpus.
    inputs: Vec<PathBuf>,
    /// Those, and every other path that is read.
    protected: ProtectedFiles,
    /// Whether the corpus or the reference is read from standard input.
    reads_stdin: bool,
    is_shard: bool,
    signal_handler: Once,
    prompt: Once,
}

/// The word lists that the user has named.
pub struct WordLists {
    pub stop_words: Option<WordList>,
    pub excluded: Option<WordList>,
}

impl Session {
    /// A session for a command that reads no corpus.
    pub fn without_inputs(run: &RunArgs) -> Self {
        let shows_progress = !run.quiet && io::stderr().is_terminal();
        let session = Self {
            run: run.clone(),
            options: ReadOptions::new(),
            progress: Progress::new(shows_progress, run.quiet),
            inputs: Vec::new(),
            protected: ProtectedFiles::default(),
            reads_stdin: false,
            is_shard: false,
            signal_handler: Once::new(),
            prompt: Once::new(),
        };
        if shows_progress {
            session.handle_signals();
        }
        session
    }

    /// A session for the corpus in `inputs`. No output may replace that, or the `other_inputs`.
    pub fn new(
        inputs: &[PathBuf],
        other_inputs: &[PathBuf],
        read: &ReadArgs,
        run: &RunArgs,
    ) -> anyhow::Result<Self> {
        let all = [inputs, other_inputs].concat();
        if all.iter().filter(|path| is_stdin(path)).count() > 1 {
            return Err(messages::usage("standard input can be read only once"));
        }
        let mut session = Self::without_inputs(run);
        session.options = read.to_options()?;
        session.inputs = inputs.to_vec();
        session.protected = ProtectedFiles::new(all, &session.options.glob);
        session.reads_stdin = inputs.iter().any(|path| is_stdin(path));
        Ok(session)
    }

    pub fn for_shard(mut self, shard: Option<Shard>) -> Self {
        self.is_shard = shard.is_some_and(|shard| shard.count() > 1);
        self
    }

    pub fn handle_signals(&self) {
        self.signal_handler.call_once(|| signals::tidy_up_on_interrupt(Arc::clone(&self.progress)));
    }

    /// Opens an output. That comes before reading, so that a wrong path is reported at once.
    pub fn output(&self, path: Option<&Path>) -> anyhow::Result<Output> {
        if file_path(path).is_some() {
            self.handle_signals();
        }
        let output = Output::open(path, &self.protected, &self.progress)?;
        if let Some(file) = output.destination()
            && let Some(folder) = self.protected.folder_with(&file)
        {
            let (name, folder) = (file.display(), folder.display());
            if self.is_shard {
                let problem =
                    format!("{name} would be read as part of {folder} by the other shards");
                return Err(messages::usage(problem + "; write somewhere else"));
            } else if !file.exists() {
                self.say(format_args!("{name} will be read as part of {folder} by later runs"));
            }
        }
        Ok(output)
    }

    /// Opens the output that `format` names.
    pub fn results(&self, format: &FormatArgs) -> anyhow::Result<Output> {
        Ok(self.output(format.output.as_deref())?.for_json(format.is_json()))
    }

    /// A builder with the reading options, the threads and the memory that the flags ask for.
    pub fn builder(&self) -> anyhow::Result<Builder> {
        let mut builder =
            NetFreq::builder().options(self.options.clone()).monitor(self.progress.clone());
        match self.run.threads {
            Some(threads) => builder = builder.threads(threads.into()),
            None => start_global_pool()?,
        }
        if let Some(folder) = &self.run.temp_dir {
            builder = builder.temp_dir(folder);
        }
        if let Some(bytes) = self.run.memory {
            allocator::return_large_blocks(bytes);
            builder = builder.memory_limit(bytes);
        }
        Ok(builder)
    }

    /// The corpus, for a plan.
    pub fn source(&self) -> Source {
        Source::paths(&self.inputs)
    }

    /// The corpus with the files of `--against`, if there are any.
    pub fn source_against(&mut self, reference: Reference<'_>) -> Source {
        let Reference { paths: against, fields, id_field, are_separate } = reference;
        if against.is_empty() {
            return self.source();
        }
        self.reads_stdin |= against.iter().any(|path| is_stdin(path));
        let reference = ProtectedFiles::new(against, &self.options.glob);
        let mut in_both: Option<PathBuf> = None;
        ProtectedFiles::new(&self.inputs, &self.options.glob).for_each_file(|file| {
            if in_both.as_ref().is_none_or(|first| file < *first) && reference.contains(&file) {
                in_both = Some(file);
            }
        });
        if let Some(file) = in_both {
            self.say(format_args!(
                "{} is also read by --against, so it is a copy of itself",
                file.display()
            ));
        }
        let mut source = self.source().against_fields(fields);
        for paths in against.chunks(if are_separate { 1 } else { against.len() }) {
            source = source.against(Source::paths(paths));
        }
        match id_field {
            Some(field) => source.against_id_field(field),
            None => source,
        }
    }

    /// Reads the text of a job, and prints the notices about it.
    pub fn read(&self, plan: Plan) -> anyhow::Result<Job> {
        self.prompt_for_stdin();
        let job = plan.read()?;
        self.report(job.notices());
        Ok(job)
    }

    /// Reads the corpus into memory, for a command that is no job, and prints the notices about it.
    pub fn read_corpus(&self, builder: Builder) -> anyhow::Result<NetFreq> {
        self.prompt_for_stdin();
        let netfreq = builder.read_paths(&self.inputs)?;
        self.report(netfreq.notices());
        Ok(netfreq)
    }

    /// Reads the word lists, and says what the user should know about the selection.
    pub fn read_lists(&self, selection: &SelectionArgs) -> anyhow::Result<WordLists> {
        if let (Some(min), Some(max)) = (selection.min_len, selection.max_len)
            && min > max
        {
            self.say(format_args!("--min-len {min} is over --max-len {max}, so no string is kept"));
        }
        Ok(WordLists {
            stop_words: self.read_list(&selection.stop_words)?,
            excluded: self.read_list(&selection.exclude)?,
        })
    }

    fn read_list(&self, paths: &[PathBuf]) -> Result<Option<WordList>, netfreq::Error> {
        let mut list = WordList::default();
        for path in paths {
            list.read(path, &self.options)?;
        }
        self.report(list.notices());
        Ok((!paths.is_empty()).then_some(list))
    }

    /// Tells a user who has not redirected standard input why the command is waiting.
    pub fn prompt_for_stdin(&self) {
        if self.reads_stdin && io::stdin().is_terminal() {
            self.progress.stop();
            self.prompt.call_once(|| {
                self.say("reading the terminal: end the text with Ctrl-D, or name a file")
            });
        }
    }

    /// Whether neither a flag nor an index says what the symbols are.
    pub fn asks_for_no_symbols(&self) -> bool {
        let has_flag = self.options.unit.is_some()
            || self.options.as_phrases
            || self.options.first_cleanup().is_some();
        !has_flag && !self.inputs.iter().any(|path| netfreq::is_index(path))
    }

    /// Whether the corpus is read as exact characters only because no flag says otherwise, although it has
    /// words. Such a user may expect what `phrases` does.
    pub fn reads_words_as_characters(&self, netfreq: &NetFreq) -> bool {
        self.asks_for_no_symbols()
            && netfreq.corpus().alphabet().code_of_value(' '.into()).is_some()
    }

    pub fn report(&self, notices: &[Notice]) {
        self.progress.clear();
        notices.iter().for_each(|notice| self.say(notice));
    }

    /// Prints a message that `--quiet` suppresses.
    pub fn say(&self, message: impl std::fmt::Display) {
        if !self.run.quiet {
            self.progress.clear();
            messages::print(message);
        }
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
