//! Tidies up after Ctrl-C, and notices Ctrl-Z.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::progress::Progress;

/// From now on, an interrupt clears the progress bar and removes temporary files before it ends
/// the process in the usual way. One that the parent has chosen to ignore stays ignored.
#[cfg(unix)]
pub fn tidy_up_on_interrupt(progress: Arc<Progress>) {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};

    // Without the handler the run still works, so a failure to set it up is not one of the run.
    let (ready, wait) = std::sync::mpsc::channel::<()>();
    let _ = std::thread::Builder::new().spawn(move || {
        // Where that cannot be told, `nohup` at least must keep working.
        let ignored = ignored_signals().unwrap_or(1 << (SIGHUP - 1));
        let fatal = [SIGHUP, SIGINT, SIGTERM].into_iter().filter(|s| ignored >> (s - 1) & 1 == 0);
        let signals = signal_hook::iterator::Signals::new(fatal.chain([SIGXFSZ]));
        drop(ready);
        // Catching SIGXFSZ makes a write past the file size limit an ordinary error.
        let Some(signal) = signals.ok().and_then(|mut s| s.forever().find(|&s| s != SIGXFSZ))
        else {
            return;
        };
        progress.stop();
        netfreq::io::OutputFile::abandon_all(|| {
            let _ = signal_hook::low_level::emulate_default_handler(signal);
            std::process::exit(128 + signal)
        })
    });
    let _ = wait.recv();
}

/// A bit for each signal, from 1.
#[cfg(unix)]
fn ignored_signals() -> Option<u128> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    u128::from_str_radix(mask.trim(), 16).ok()
}

#[cfg(not(unix))]
pub fn tidy_up_on_interrupt(_: Arc<Progress>) {}

/// A flag that is set now, and whenever the process goes on after a stop.
pub fn flag_for_continuing() -> Arc<AtomicBool> {
    let flag = Arc::new(AtomicBool::new(true));
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGCONT, Arc::clone(&flag));
    flag
}
