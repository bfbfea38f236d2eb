//! Why a job can run neither in memory nor on disk.

use std::fmt;

use netfreq_files::FileList;
use netfreq_io::{Error as FileError, ReadOptions};

/// What keeps a job from working on disk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Obstacle {
    /// The request has no small maximum length, and neither the corpus's prefix-free parse nor the
    /// text of its long repeats fits in memory. This shows only after the corpus has been read.
    LongRepeats,
    /// On disk, the minimum length of a span must be at least this.
    MinLenBelow(usize),
    /// With the given memory, the minimum length of a span can be at most this.
    MinLenAbove(usize),
    /// The best rows of a ranking take more memory on disk than there is.
    BestRows,
    /// The request needs scores, which are computed on the corpus in memory.
    Scores,
    /// The request is for one shard, whose limits depend on the whole corpus.
    Shard,
    /// The request forces an algorithm, and all of those work in memory.
    Algorithm,
    /// The option `unique-docs` is set, which compares each document with all earlier ones.
    UniqueDocs,
    /// This kind of search works only in memory.
    Search,
    /// The caller holds the corpus or the reference in memory.
    CorpusInMemory,
    /// Working on disk needs a memory limit of at least this many bytes.
    Memory(usize),
}

/// A job does not fit in memory, and cannot continue on disk either.
#[derive(Debug)]
pub struct Refusal {
    /// The lack of memory, as it is reported where there is no choice of the disk.
    pub(crate) lack: Lack,
    pub(crate) obstacle: Obstacle,
    /// They know how the user spells an option.
    pub(crate) options: ReadOptions,
}

#[derive(Debug)]
pub(crate) enum Lack {
    InReading(FileError),
    InSearching { error: netfreq_core::Error, largest_consumer: Option<&'static str> },
}

impl Obstacle {
    /// Completes the sentence "It cannot work on disk, because ...".
    pub(crate) fn reason(self, options: &ReadOptions) -> String {
        let option = |name| options.spelling.of(name, None);
        match self {
            Self::LongRepeats => {
                format!("without a small {} those repeats must fit in memory", option("max-len"))
            }
            Self::MinLenBelow(least) => {
                format!("that needs {} to be at least {least}", option("min-len"))
            }
            Self::MinLenAbove(most) => {
                format!("{} can be at most {most} with this much memory", option("min-len"))
            }
            Self::BestRows => "so many of the best rows would not fit there either".to_owned(),
            Self::Scores => "scores need the corpus in memory".to_owned(),
            Self::Shard => format!("{} needs the corpus in memory", option("shard")),
            Self::Algorithm => format!(
                "only {} can, which also needs the least memory",
                options.spelling.of("algorithm", Some("auto"))
            ),
            Self::UniqueDocs => format!("{} needs the corpus in memory", option("unique-docs")),
            Self::Search => "this search needs the corpus in memory".to_owned(),
            Self::CorpusInMemory => "the corpus is held in memory".to_owned(),
            Self::Memory(needed) => format!("that needs at least {} MiB", needed.div_ceil(1 << 20)),
        }
    }
}

impl Refusal {
    /// What keeps the job from working on disk.
    pub fn obstacle(&self) -> Obstacle {
        self.obstacle
    }

    /// The memory limit to try next, in bytes. With [`Obstacle::Memory`] it is what working on disk
    /// needs. Otherwise it is an estimate for working in memory, which may be too low.
    pub fn memory_needed(&self) -> usize {
        match (self.obstacle, &self.lack) {
            (Obstacle::Memory(needed), _) => needed,
            (_, Lack::InReading(FileError::TooLarge { needed, expected, .. })) => {
                expected.unwrap_or(*needed)
            }
            (
                _,
                Lack::InSearching {
                    error: netfreq_core::Error::MemoryLimit { needed, .. }, ..
                },
            ) => *needed,
            _ => unreachable!("a refusal is made only of those two errors"),
        }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let memory = self.options.spelling.of("memory", None);
        match &self.lack {
            // No single file is to blame, and only the figure for the disk is known to be enough.
            Lack::InReading(FileError::TooLarge { part: FileList::CONSUMER, limit, .. })
                if matches!(self.obstacle, Obstacle::Memory(_)) =>
            {
                return write!(
                    f,
                    "the list of input files is too long for the memory limit of {} MiB: at least \
                     {} MiB is needed; raise {memory}, or read fewer files",
                    limit >> 20,
                    self.memory_needed().div_ceil(1 << 20)
                );
            }
            Lack::InReading(error) => write!(f, "{error}")?,
            Lack::InSearching { error, largest_consumer } => {
                write!(f, "{error}")?;
                if let Some(consumer) = largest_consumer {
                    write!(f, ", mostly for {consumer}")?;
                }
                write!(f, "; raise {memory} or free some")?;
            }
        }
        write!(
            f,
            ". It cannot continue in temporary files, because {}",
            self.obstacle.reason(&self.options)
        )
    }
}
