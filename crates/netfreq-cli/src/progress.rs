//! The progress bar.

use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use netfreq::{Monitor, Phase};

use crate::messages;

/// A run that ends sooner shows no bar.
const DELAY: Duration = Duration::from_millis(250);
const TICK: Duration = Duration::from_millis(100);

/// Workers only count. One thread draws, so a slow terminal holds nobody up.
#[derive(Default)]
pub struct Progress {
    steps: AtomicU64,
    state: Mutex<State>,
    /// Set once there is no need to say that the work is on disk.
    has_told_of_disk: AtomicBool,
}

#[derive(Default)]
struct State {
    phase: Option<(Phase, Option<u64>)>,
    /// The bar of the phase, once it has been drawn.
    bar: Option<ProgressBar>,
    stopped: bool,
}

impl Progress {
    pub fn new(visible: bool, is_quiet: bool) -> Arc<Self> {
        let progress = Arc::new(Self { has_told_of_disk: is_quiet.into(), ..Self::default() });
        if visible {
            let drawn = Arc::clone(&progress);
            let _ = thread::Builder::new().spawn(move || {
                thread::sleep(DELAY);
                while drawn.draw() {
                    thread::sleep(TICK);
                }
            });
        }
        progress
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Returns whether to go on.
    fn draw(&self) -> bool {
        let mut state = self.state();
        if let (Some((phase, total)), false) = (state.phase, state.stopped) {
            let steps = self.steps.load(Relaxed);
            let bar = state.bar.get_or_insert_with(|| new_bar(phase, total, steps));
            bar.set_position(steps);
            bar.tick();
        }
        !state.stopped
    }

    /// Removes the bar until the next phase begins.
    pub fn clear(&self) {
        self.state().enter(None);
    }

    /// Removes the bar for good.
    pub fn stop(&self) {
        let mut state = self.state();
        state.stopped = true;
        state.enter(None);
    }
}

impl State {
    fn enter(&mut self, phase: Option<(Phase, Option<u64>)>) {
        self.phase = phase;
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
        }
    }
}

impl Monitor for Progress {
    fn begin(&self, phase: Phase, total: Option<u64>) {
        let mut state = self.state();
        self.steps.store(0, Relaxed);
        state.enter(Some((phase, total)));
    }

    fn advance(&self, steps: u64) {
        self.steps.fetch_add(steps, Relaxed);
    }

    fn moved_to_disk(&self, folder: &Path) {
        if !self.has_told_of_disk.swap(true, Relaxed) {
            // The next tick draws a new bar.
            let mut state = self.state();
            state.bar.take().inspect(|bar| bar.finish_and_clear());
            let folder = folder.display();
            messages::print(format_args!(
                "this does not fit in memory, so it goes through temporary files in {folder}"
            ));
        }
    }
}

fn new_bar(phase: Phase, total: Option<u64>, steps: u64) -> ProgressBar {
    let template = match (phase, total) {
        (_, Some(_)) => "{prefix:>9} [{bar:36}] {percent:>3}%  {eta} left",
        (Phase::Reading, None) => "{prefix:>9} {spinner} {bytes}  {elapsed}",
        (_, None) => "{prefix:>9} {spinner} {elapsed}",
    };
    let style = ProgressStyle::with_template(template).expect("the templates are valid");
    let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::stderr())
        .with_style(style.progress_chars("=> "))
        .with_prefix(phase.name())
        .with_position(steps);
    // The steps so far took more than the instant that the bar has seen.
    bar.reset_eta();
    bar
}
