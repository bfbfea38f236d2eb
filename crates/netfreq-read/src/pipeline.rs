//! Parses pieces of input on all threads, and hands the results to a sink in order.
//!
//! The calling thread splits the input into pieces, and groups small ones into jobs. Workers take
//! jobs from a queue, and so does the calling thread when it is far enough ahead. The thread that
//! finishes the next job in input order merges it into the sink, along with any finished jobs that
//! follow it.

use std::collections::{BTreeMap, VecDeque};
use std::mem::take;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use netfreq_core::{Budget, Reservation, Unit};
use netfreq_files::Error;
use netfreq_options::ReadOptions;
use rayon::Scope;

use crate::context::Setting;
use crate::fault::Fault;
use crate::notice::Notices;
use crate::records::{Origin, Records};
use crate::sink::{Part, Sink};

/// Parses the bytes of one piece. It is called once.
pub(crate) type Parse = Box<dyn FnOnce(&[u8], &mut Records<'_>) -> Result<(), Fault> + Send>;

/// Bytes of one input that can be parsed without the others.
pub(crate) struct Piece {
    pub(crate) input: Arc<str>,
    pub(crate) offset: u64,
    pub(crate) is_transcoded: bool,
    pub(crate) bytes: Vec<u8>,
    pub(crate) parse: Parse,
    pub(crate) reservation: Reservation,
}

/// Accepts pieces from the calling thread. An error that it returns comes from an earlier piece.
pub(crate) trait Inlet {
    /// Whether each symbol is wanted immediately, so that a pipe is read as its bytes arrive.
    fn is_immediate(&self) -> bool {
        false
    }

    /// How long a piece should be.
    fn piece_len(&self) -> usize;

    /// An empty vector, which may be a recycled one with capacity for a piece.
    fn spare_buffer(&mut self) -> Vec<u8> {
        Vec::new()
    }

    fn add_piece(&mut self, piece: Piece) -> Result<(), Error>;

    /// Adds notices, in order after the pieces so far.
    fn add_notices(&mut self, notices: Notices) -> Result<(), Error>;

    /// Waits until all pieces so far are in the sink.
    fn drain(&mut self) -> Result<(), Error> {
        Ok(())
    }

    /// The number of documents in the sink, if it counts them.
    fn documents(&self) -> usize {
        0
    }

    /// Marks the start of an input that may have to be rolled back.
    fn checkpoint(&mut self) -> Result<(), Error> {
        Ok(())
    }

    /// Removes the pieces since the last checkpoint from the sink, if that is possible.
    fn roll_back(&mut self) -> Result<(), Error> {
        Ok(())
    }
}

enum Step {
    Parse(Piece),
    Notices(Notices),
}

#[derive(Default)]
struct Job {
    follows_checkpoint: bool,
    steps: Vec<Step>,
    len: usize,
}

/// Each step counts as this many extra bytes, so that a job of empty files fills up too.
const STEP_LEN: usize = 256;

struct Parsed<P> {
    follows_checkpoint: bool,
    is_long: bool,
    /// `None` if the job had only notices.
    part: Option<(P, Arc<str>)>,
    notices: Notices,
    reservations: Vec<Reservation>,
}

struct State<P> {
    queue: VecDeque<(u64, Job)>,
    parsed: BTreeMap<u64, Result<Parsed<P>, Error>>,
    submitted: u64,
    merged: u64,
    workers: usize,
    has_failed: bool,
    failure: Option<Error>,
    spare_parts: Vec<P>,
    spare_buffers: Vec<Vec<u8>>,
}

struct Output<'a, S: Sink> {
    sink: &'a mut S,
    notices: &'a mut Notices,
    reservation: Reservation,
    checkpoint: Option<(S::Checkpoint, Notices)>,
}

pub(crate) struct Pipeline<'a, S: Sink> {
    options: &'a ReadOptions,
    budget: &'a Budget,
    piece_len: usize,
    max_workers: usize,
    max_jobs: u64,
    state: Mutex<State<S::Part>>,
    has_merged: Condvar,
    output: Mutex<Output<'a, S>>,
}

/// Ignores poisoning, because the original panic is passed on when the scope ends.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a, S: Sink> Pipeline<'a, S> {
    /// Calls `feed` to add pieces, and waits for them. Returns the error that is first in the
    /// input.
    pub(crate) fn run(
        sink: &'a mut S,
        notices: &'a mut Notices,
        setting: Setting<'a>,
        piece_len: Option<usize>,
        feed: impl FnOnce(&mut dyn Inlet) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let Setting { options, budget, threads, .. } = setting;
        let reservation = budget.record(Budget::INPUT, sink.size_in_bytes());
        let max_workers = threads.useful() - 1;
        let max_jobs = (budget.room() >> 23).clamp(1, 1 + 3 * max_workers);
        // A piece should fit the L2 cache. For words it is larger, so that more repeat within it.
        let best_len = if options.chosen_unit() == Unit::Word { 1 << 20 } else { 1 << 18 };
        let fitting_len = (budget.room() / 64 / max_jobs).clamp(1 << 14, best_len);
        let pipeline = Self {
            options,
            budget,
            piece_len: piece_len.unwrap_or(fitting_len),
            max_workers: max_workers.min(max_jobs - 1),
            max_jobs: max_jobs as u64,
            state: Mutex::new(State {
                queue: VecDeque::new(),
                parsed: BTreeMap::new(),
                submitted: 0,
                merged: 0,
                workers: 0,
                has_failed: false,
                failure: None,
                spare_parts: Vec::new(),
                spare_buffers: Vec::new(),
            }),
            has_merged: Condvar::new(),
            output: Mutex::new(Output { sink, notices, reservation, checkpoint: None }),
        };
        threads.scope(|scope| {
            let mut producer = Producer { pipeline: &pipeline, scope, job: Job::default() };
            let fed = feed(&mut producer);
            let is_reported = {
                let state = lock(&pipeline.state);
                state.has_failed && state.failure.is_none()
            };
            if is_reported && fed.is_err() { fed } else { producer.drain().and(fed) }
        })
    }

    /// Runs queued jobs, or waits for the workers, until at most `jobs` are left to merge.
    fn catch_up(&self, jobs: u64) -> Result<(), Error> {
        let mut state = lock(&self.state);
        while !state.has_failed && state.submitted - state.merged > jobs {
            state = match state.queue.pop_front() {
                Some((number, job)) => self.work(state, number, job),
                None => self.has_merged.wait(state).unwrap_or_else(PoisonError::into_inner),
            };
        }
        if state.has_failed {
            return Err(state.failure.take().unwrap_or(netfreq_core::Error::Cancelled.into()));
        }
        Ok(())
    }

    fn run_worker(&self) {
        /// Without this, the calling thread would wait for a job that has panicked.
        struct OnPanic<'a, 'b, S: Sink>(&'a Pipeline<'b, S>);
        impl<S: Sink> Drop for OnPanic<'_, '_, S> {
            fn drop(&mut self) {
                if std::thread::panicking() {
                    lock(&self.0.state).has_failed = true;
                    self.0.has_merged.notify_one();
                }
            }
        }
        let _on_panic = OnPanic(self);
        let mut state = lock(&self.state);
        while let Some((number, job)) = state.queue.pop_front().filter(|_| !state.has_failed) {
            state = self.work(state, number, job);
        }
        state.workers -= 1;
    }

    /// Parses a job, and then merges all parsed jobs that are next in order.
    fn work<'s>(
        &'s self,
        mut state: MutexGuard<'s, State<S::Part>>,
        number: u64,
        job: Job,
    ) -> MutexGuard<'s, State<S::Part>> {
        let spare_part = state.spare_parts.pop();
        drop(state);
        let parsed = self.parse(job, spare_part);
        let mut state = lock(&self.state);
        state.parsed.insert(number, parsed);
        while let Some(parsed) = state.take_next() {
            drop(state);
            let merged = parsed.and_then(|parsed| self.merge(parsed));
            state = lock(&self.state);
            match merged {
                Ok(part) => {
                    state.spare_parts.extend(part);
                    state.merged += 1;
                }
                Err(error) => (state.has_failed, state.failure) = (true, Some(error)),
            }
            self.has_merged.notify_one();
        }
        state
    }

    fn parse(&self, job: Job, spare_part: Option<S::Part>) -> Result<Parsed<S::Part>, Error> {
        let mut part = spare_part.map_or_else(|| lock(&self.output).sink.new_part(), Ok)?;
        let mut notices = Notices::default();
        let mut reservations = Vec::new();
        let mut last_input = None;
        let mut allowance = 0;
        for step in job.steps {
            let Piece { input, offset, is_transcoded, mut bytes, parse, reservation } = match step {
                Step::Parse(piece) => piece,
                Step::Notices(more) => {
                    notices.append(more);
                    continue;
                }
            };
            // Half of a piece's reservation is for its symbols.
            allowance += reservation.bytes() / 2;
            part.set_memory_limit(self.budget.room().saturating_add(allowance));
            let budget = Some(self.budget);
            let origin = Origin { input: &input, piece: &bytes, offset, is_transcoded, budget };
            parse(&bytes, &mut Records::new(self.options, origin, &mut part, &mut notices))
                .map_err(|fault| fault.within(self.budget).into_error(&input, self.options))?;
            if (self.piece_len..=2 * self.piece_len).contains(&bytes.capacity()) {
                bytes.clear();
                let spares = &mut lock(&self.state).spare_buffers;
                spares.extend((spares.len() < self.max_jobs as usize).then_some(bytes));
            }
            reservations.push(reservation);
            last_input = Some(input);
        }
        if last_input.is_some() {
            part.finish();
        }
        Ok(Parsed {
            follows_checkpoint: job.follows_checkpoint,
            is_long: job.len > 2 * self.piece_len + STEP_LEN,
            part: last_input.map(|input| (part, input)),
            notices,
            reservations,
        })
    }

    /// Appends a parsed job to the sink. Returns its part for reuse, unless that has grown large.
    fn merge(&self, parsed: Parsed<S::Part>) -> Result<Option<S::Part>, Error> {
        let Output { sink, notices, reservation, checkpoint } = &mut *lock(&self.output);
        if parsed.follows_checkpoint {
            *checkpoint = Some((sink.checkpoint(), notices.clone()));
        }
        notices.append(parsed.notices);
        let Some((mut part, input)) = parsed.part else { return Ok(None) };
        // The pieces' bytes have been dropped, so half of their reservations is free.
        let freed = parsed.reservations.iter().map(Reservation::bytes).sum::<usize>() / 2;
        let limit = self.budget.room().saturating_add(reservation.bytes() + freed);
        (sink.append(&mut part, limit)).map_err(|error| {
            Fault::from(error).within(self.budget).into_error(&input, self.options)
        })?;
        reservation.record(sink.size_in_bytes());
        Ok((!parsed.is_long).then_some(part))
    }
}

impl<P> State<P> {
    /// Takes the job to merge next. `merged` only advances afterwards, so one thread merges at a
    /// time.
    fn take_next(&mut self) -> Option<Result<Parsed<P>, Error>> {
        self.parsed.remove(&self.merged)
    }
}

/// The calling thread's end of the pipeline, with the job that it is filling.
struct Producer<'a, 'scope, 'run, S: Sink> {
    pipeline: &'scope Pipeline<'run, S>,
    scope: &'a Scope<'scope>,
    job: Job,
}

impl<'scope, S: Sink> Producer<'_, 'scope, '_, S> {
    fn add(&mut self, step: Step, len: usize) -> Result<(), Error> {
        self.job.steps.push(step);
        self.job.len += len + STEP_LEN;
        // A piece that was cut at a record's end is a little shorter than asked for.
        if self.job.len < self.pipeline.piece_len / 2 { Ok(()) } else { self.submit() }
    }

    fn submit(&mut self) -> Result<(), Error> {
        let pipeline = self.pipeline;
        let mut state = self.enqueue();
        if state.workers < pipeline.max_workers && !state.queue.is_empty() {
            state.workers += 1;
            self.scope.spawn(|_| pipeline.run_worker());
        }
        drop(state);
        pipeline.catch_up(pipeline.max_jobs - 1)
    }

    fn enqueue(&mut self) -> MutexGuard<'scope, State<S::Part>> {
        let mut state = lock(&self.pipeline.state);
        if self.job.follows_checkpoint || !self.job.steps.is_empty() {
            let number = state.submitted;
            state.queue.push_back((number, take(&mut self.job)));
            state.submitted += 1;
        }
        state
    }
}

impl<S: Sink> Inlet for Producer<'_, '_, '_, S> {
    fn piece_len(&self) -> usize {
        self.pipeline.piece_len
    }

    fn spare_buffer(&mut self) -> Vec<u8> {
        lock(&self.pipeline.state).spare_buffers.pop().unwrap_or_default()
    }

    fn add_piece(&mut self, piece: Piece) -> Result<(), Error> {
        // A Parquet piece also has a list of cells, which only its reservation reflects.
        let len = piece.bytes.len().max(piece.reservation.bytes() / 8);
        self.add(Step::Parse(piece), len)
    }

    fn add_notices(&mut self, notices: Notices) -> Result<(), Error> {
        self.add(Step::Notices(notices), 0)
    }

    fn drain(&mut self) -> Result<(), Error> {
        drop(self.enqueue());
        self.pipeline.catch_up(0)
    }

    fn documents(&self) -> usize {
        lock(&self.pipeline.output).sink.documents()
    }

    fn checkpoint(&mut self) -> Result<(), Error> {
        self.submit()?;
        self.job.follows_checkpoint = true;
        Ok(())
    }

    fn roll_back(&mut self) -> Result<(), Error> {
        self.drain()?;
        let Output { sink, notices, reservation, checkpoint } = &mut *lock(&self.pipeline.output);
        if let Some((checkpoint, earlier_notices)) = checkpoint.take() {
            sink.roll_back(checkpoint)?;
            **notices = earlier_notices;
            reservation.record(sink.size_in_bytes());
        }
        Ok(())
    }
}
