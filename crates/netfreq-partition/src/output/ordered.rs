//! Puts the results of numbered tasks back in order, and holds few of them.

use std::collections::VecDeque;
use std::ops::ControlFlow;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

use netfreq_core::{Batch, Row};

/// Where rows go. Tasks are numbered from 0, and are started in that order.
pub(crate) trait Output: Sync {
    /// Takes further rows of a task; `is_last` ends it. May wait for earlier tasks.
    fn submit(&self, task: usize, rows: &[Row], is_last: bool) -> ControlFlow<()>;

    /// Makes every present and later `submit` break.
    fn stop(&self);
}

/// The weight that may wait for each thread. A symbol weighs 1.
pub(crate) const WAITING_WEIGHT: usize = 2 << 20;
const ROW_WEIGHT: usize = 8;

/// Maps batches on the threads that make them, and feeds a sink in task order.
pub(crate) struct Ordered<T, M, F> {
    map: M,
    sink: Mutex<F>,
    queue: Mutex<Queue<T>>,
    changed: Condvar,
    weight_limit: usize,
}

struct Queue<T> {
    /// The task whose turn it is, which is that of `tasks[0]`.
    turn: usize,
    tasks: VecDeque<Pending<T>>,
    weight: usize,
    is_draining: bool,
    is_stopped: bool,
}

struct Pending<T> {
    results: VecDeque<(T, usize)>,
    is_complete: bool,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    // After a panic the run is stopped, and the panic is passed on.
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<T> Queue<T> {
    fn pending(&mut self, task: usize) -> &mut Pending<T> {
        while self.turn + self.tasks.len() <= task {
            self.tasks.push_back(Pending { results: VecDeque::new(), is_complete: false });
        }
        &mut self.tasks[task - self.turn]
    }

    fn next_ready(&mut self) -> Option<(T, usize)> {
        while !self.is_stopped {
            let first = self.tasks.front_mut()?;
            if !first.results.is_empty() || !first.is_complete {
                return first.results.pop_front();
            }
            self.tasks.pop_front();
            self.turn += 1;
        }
        None
    }
}

impl<T, M, F: FnMut(T) -> ControlFlow<()>> Ordered<T, M, F> {
    pub(crate) fn new(map: M, sink: F, threads: usize) -> Self {
        let queue = Queue {
            turn: 0,
            tasks: VecDeque::new(),
            weight: 0,
            is_draining: false,
            is_stopped: false,
        };
        Self {
            map,
            sink: Mutex::new(sink),
            queue: Mutex::new(queue),
            changed: Condvar::new(),
            weight_limit: threads * WAITING_WEIGHT,
        }
    }

    /// Feeds the sink what is ready, unless another thread does, then waits while too much is not.
    fn settle<'a>(&'a self, mut queue: MutexGuard<'a, Queue<T>>, task: usize) -> ControlFlow<()> {
        if !queue.is_draining {
            queue.is_draining = true;
            while let Some((result, weight)) = queue.next_ready() {
                drop(queue);
                let flow = lock(&self.sink)(result);
                queue = lock(&self.queue);
                queue.weight -= weight;
                queue.is_stopped |= flow.is_break();
            }
            queue.is_draining = false;
            self.changed.notify_all();
        }
        let must_wait = |queue: &mut Queue<T>| {
            let holds_up_others = task == queue.turn && !queue.is_draining;
            queue.weight > self.weight_limit && !holds_up_others && !queue.is_stopped
        };
        let queue =
            self.changed.wait_while(queue, must_wait).unwrap_or_else(PoisonError::into_inner);
        if queue.is_stopped { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

impl<T, M, F> Output for Ordered<T, M, F>
where
    T: Send,
    M: Fn(Batch<'_>) -> T + Sync,
    F: FnMut(T) -> ControlFlow<()> + Send,
{
    fn submit(&self, task: usize, rows: &[Row], is_last: bool) -> ControlFlow<()> {
        for batch in Batch::split(rows) {
            let symbols: usize = batch.rows().iter().map(Row::len).sum();
            let weight = symbols.min(Batch::MAX_SYMBOLS) + ROW_WEIGHT * batch.rows().len();
            let result = (self.map)(batch);
            let mut queue = lock(&self.queue);
            queue.weight += weight;
            queue.pending(task).results.push_back((result, weight));
            self.settle(queue, task)?;
        }
        let mut queue = lock(&self.queue);
        queue.pending(task).is_complete = is_last;
        self.settle(queue, task)
    }

    fn stop(&self) {
        lock(&self.queue).is_stopped = true;
        self.changed.notify_all();
    }
}
