//! A window on a stream: fed from Python, or from files and pipes.

use std::num::{NonZeroU64, NonZeroUsize};
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use netfreq::{Error, Monitor, ReadOptions, Update};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::columns::Layout;
use crate::corpus::{Corpus, Settings, makes_gaps_of_invalid_text};
use crate::error::exception;
use crate::request::Filter;
use crate::results::{Stream, Table};
use crate::symbols::{Place, bytes_of, for_each_run, with_invalid_halves};
use crate::word_list::WordList;
use crate::worker::{self, Outlet, Stop, Worker};

/// Fewer bytes or ids than this are over too soon for Ctrl-C to matter, and need no worker.
const SHORT: usize = 1 << 16;

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What stops the call that has the window.
#[derive(Default)]
struct Turn(Mutex<Option<Arc<Stop>>>);

impl Monitor for Turn {
    fn is_cancelled(&self) -> bool {
        lock(&self.0).as_ref().is_some_and(|stop| stop.is_cancelled())
    }
}

struct State {
    watch: Mutex<netfreq::Watch>,
    turn: Arc<Turn>,
    notices: Mutex<Vec<String>>,
}

impl State {
    fn with<T>(&self, stop: Option<&Arc<Stop>>, work: impl FnOnce(&mut netfreq::Watch) -> T) -> T {
        let mut watch = lock(&self.watch);
        *lock(&self.turn.0) = stop.cloned();
        work(&mut watch)
    }
}

enum Symbols {
    Bytes(Vec<u8>),
    Ids(Vec<u32>),
}

/// Evaluates `$body` with `$slice` as the bytes or the ids.
macro_rules! with_symbols {
    ($symbols:expr, $slice:ident => $body:expr) => {
        match &$symbols {
            Symbols::Bytes($slice) => $body,
            Symbols::Ids($slice) => $body,
        }
    };
}

impl Symbols {
    fn of(item: &Bound<'_, PyAny>, role: &'static str) -> PyResult<Self> {
        if let Some(bytes) = bytes_of(item)? {
            return Ok(Self::Bytes(bytes.as_bytes().to_vec()));
        }
        let mut all = Vec::new();
        for_each_run(item, Place(role, None), &mut |ids| {
            all.extend(ids);
            Ok(())
        })?;
        Ok(Self::Ids(all))
    }
}

#[pyclass(frozen, module = "netfreq._native")]
#[derive(Clone)]
pub(crate) struct Selection(Arc<netfreq::Selection>, Layout);

#[pyclass(frozen, module = "netfreq._native")]
pub(crate) struct Watch {
    state: Arc<State>,
    settings: Settings,
    options: ReadOptions,
}

impl Watch {
    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        is_short: bool,
        work: impl FnOnce(&mut netfreq::Watch) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let state = self.state.clone();
        match is_short {
            true => py.detach(|| state.with(None, work)).map_err(exception),
            false => {
                worker::run(py, self.settings.threads, move |stop| state.with(Some(stop), work))
            }
        }
    }
}

#[pymethods]
impl Watch {
    #[new]
    fn new(window: Option<NonZeroUsize>, settings: Settings) -> PyResult<Self> {
        let turn = Arc::<Turn>::default();
        let watch = settings.builder(turn.clone()).and_then(|builder| builder.watch(window));
        let watch = watch.map_err(exception)?;
        let options = watch.options().clone();
        Ok(Self {
            state: Arc::new(State { watch: watch.into(), turn, notices: Mutex::default() }),
            settings,
            options,
        })
    }

    fn push(&self, item: &Bound<'_, PyAny>, ends_document: bool) -> PyResult<()> {
        let makes_gaps =
            || item.is_instance_of::<PyString>() && makes_gaps_of_invalid_text(&self.options);
        let symbols = match Symbols::of(item, "text") {
            Err(_) if makes_gaps() => Symbols::Bytes(with_invalid_halves(item)?),
            symbols => symbols?,
        };
        self.run(item.py(), with_symbols!(symbols, all => all.len() < SHORT), move |watch| {
            with_symbols!(symbols, all => if ends_document { watch.push_document(all) } else { watch.push(all) })
        })
    }

    fn end_document(&self, py: Python<'_>) {
        py.detach(|| self.state.with(None, netfreq::Watch::end_document));
    }

    fn drop_oldest(&self, py: Python<'_>, count: usize) -> PyResult<usize> {
        let mut dropped = 0;
        loop {
            let step = py.detach(|| {
                self.state.with(None, |watch| watch.drop_oldest(SHORT.min(count - dropped)))
            });
            dropped += step;
            if step < SHORT {
                return Ok(dropped);
            }
            py.check_signals()?;
        }
    }

    /// The symbols that have been read, and those in the window.
    fn sizes(&self, py: Python<'_>) -> (u64, usize) {
        py.detach(|| self.state.with(None, |watch| (watch.at(), watch.len())))
    }

    fn unit(&self) -> &'static str {
        self.options.chosen_unit().name()
    }

    fn query(&self, query: &Bound<'_, PyAny>, is_net: bool) -> PyResult<usize> {
        let symbols = Symbols::of(query, "query")?;
        let searches = self.options.both_strands || self.options.unique_docs;
        self.run(query.py(), !searches, move |watch| {
            with_symbols!(symbols, all => if is_net { watch.net_frequency(all) } else { watch.frequency(all) })
        })
    }

    fn word_list(
        &self,
        py: Python<'_>,
        paths: Vec<PathBuf>,
        words: Vec<String>,
    ) -> PyResult<WordList> {
        let options = py.detach(|| self.state.with(None, |watch| watch.options().clone()));
        WordList::read(py, &options, &paths, words)
    }

    fn select(
        &self,
        n: usize,
        by: &str,
        filter: Filter,
        lists: [Option<PyRef<'_, WordList>>; 2],
        columns: Vec<String>,
        has_names: bool,
    ) -> PyResult<Selection> {
        let layout = Layout::new(self.options.chosen_unit(), |_| has_names, &columns)?;
        let mut selection = netfreq::Selection::top(n)
            .by(by.parse().map_err(exception)?)
            .filter(filter.into())
            .columns(&layout.columns);
        let [stop_words, excluded] = lists;
        if let Some(list) = stop_words {
            selection = selection.stop_words(list.0.clone());
        }
        if let Some(list) = excluded {
            selection = selection.exclude(list.0.clone());
        }
        Ok(Selection(Arc::new(selection), layout))
    }

    fn top(&self, py: Python<'_>, selection: &Selection) -> PyResult<Table> {
        let Selection(selection, layout) = selection.clone();
        self.run(py, false, move |watch| {
            Ok(Table::of(layout.convert_extract(watch.report(&selection)?.extract())))
        })
    }

    fn snapshot(&self, py: Python<'_>) -> PyResult<Corpus> {
        let snapshot = self.run(py, false, |watch| watch.snapshot())?;
        Corpus::of_snapshot(&snapshot, &self.settings)
    }

    /// Each report is a batch. The stream has the window until it ends.
    fn follow(
        &self,
        paths: Vec<PathBuf>,
        every: NonZeroU64,
        selection: &Selection,
    ) -> PyResult<Stream> {
        let Selection(selection, layout) = selection.clone();
        let (state, schema) = (self.state.clone(), layout.schema.clone());
        let work = move |outlet: &Outlet<_>| {
            let pass_on = |update| {
                match update {
                    Update::Report(report) => {
                        outlet.send(layout.convert_extract(report.extract()))?
                    }
                    Update::Notice(notice) => lock(&state.notices).push(notice.to_string()),
                    _ => {}
                }
                ControlFlow::Continue(())
            };
            state.with(Some(&outlet.stop), |watch| watch.follow(paths, every, &selection, pass_on))
        };
        Ok(Stream::new(schema, Worker::start(self.settings.threads, work)?))
    }

    /// Those since the last call.
    fn notices(&self) -> Vec<String> {
        std::mem::take(&mut lock(&self.state.notices))
    }
}
