//! Runs a process and measures it.
//!
//! A child's peak memory starts from its parent's, and the runner may hold gigabytes. So the
//! runner starts a fresh copy of itself, which starts the command and waits for it.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail, ensure};
use serde::{Deserialize, Serialize};

/// Takes a process's standard output as it comes.
pub type OutputReader<'a> = dyn FnMut(&mut dyn Read) -> Result<()> + 'a;

/// A command to measure.
#[derive(Clone, Debug)]
pub struct Job {
    /// The command as tables show it: without the program, the input and its reading options.
    pub name: String,
    pub program: PathBuf,
    pub arguments: Vec<OsString>,
    /// What `NETFREQ_KERNEL` is set to, if anything.
    pub kernel: Option<&'static str>,
    /// Whether standard output goes to the null device, and so is not kept.
    pub discards_output: bool,
    /// Whether it is a slow reference, which runs once unless the user sets `--runs`.
    pub is_slow: bool,
}

impl Job {
    pub fn discarding_output(self) -> Self {
        Self { discards_output: true, ..self }
    }

    pub fn on_kernel(self, kernel: &'static str) -> Self {
        Self { name: format!("{} on {kernel}", self.name), kernel: Some(kernel), ..self }
    }
}

/// What one process used, and how it ended.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Usage {
    pub wall_seconds: f64,
    pub cpu_seconds: f64,
    pub peak_bytes: f64,
    /// `None` if a signal ended it.
    pub exit_code: Option<i32>,
    pub ending: String,
    #[serde(skip)]
    pub messages: String,
}

impl Usage {
    pub fn succeeded(self, job: &Job) -> Result<Self> {
        if self.exit_code != Some(0) {
            bail!("`{}` ended with {}: {}", job.name, self.ending, self.messages.trim_end());
        }
        Ok(self)
    }

    /// Whether the process failed in order, for lack of memory.
    pub fn is_refusal(&self) -> bool {
        let says = |words| self.messages.contains(words);
        self.exit_code == Some(1) && (says("at least") || says("not fit in memory;"))
    }

    pub fn check_within(&self, limit: f64) -> Result<()> {
        let peak = self.peak_bytes;
        ensure!(peak <= limit, "it took {peak} bytes under --memory {limit}");
        Ok(())
    }
}

/// Runs `job` once and hands its standard output, unless that is discarded, to `read`.
pub fn run(job: &Job, scratch: &Path, timeout: u32, read: &mut OutputReader<'_>) -> Result<Usage> {
    let (usage_file, messages) = (scratch.join("usage.json"), scratch.join("messages.txt"));
    let mut launcher = (Command::new(std::env::current_exe()?).args(["child", "measure", "--"]))
        .args([usage_file.as_os_str(), timeout.to_string().as_ref(), job.program.as_os_str()])
        .args(&job.arguments)
        .envs(job.kernel.map(|kernel| ("NETFREQ_KERNEL", kernel)))
        .stdin(Stdio::null())
        .stdout(if job.discards_output { Stdio::null() } else { Stdio::piped() })
        .stderr(File::create(&messages)?)
        .spawn()?;
    let reading = launcher.stdout.take().map_or(Ok(()), |mut output| read(&mut output));
    let launched = launcher.wait()?.success();
    let messages = String::from_utf8_lossy(&fs::read(messages)?).into_owned();
    if !launched {
        bail!("{}", messages.trim_start_matches("error: ").trim_end());
    }
    reading?;
    Ok(Usage { messages, ..serde_json::from_slice(&fs::read(usage_file)?)? })
}

/// The fresh copy's side of [`run`].
pub fn measure(usage_file: &Path, timeout: u32, program: &OsStr, args: &[OsString]) -> Result<()> {
    let usage = wait_for(Command::new(program).args(args), timeout)
        .with_context(|| format!("cannot run {}", program.display()))?;
    Ok(fs::write(usage_file, serde_json::to_vec(&usage)?)?)
}

#[cfg(unix)]
fn wait_for(command: &mut Command, timeout: u32) -> Result<Usage> {
    use std::os::unix::process::{CommandExt, ExitStatusExt};

    let set_alarm = move || {
        // SAFETY: `alarm` has no precondition. It outlives `exec`, and its signal ends the process.
        unsafe { libc::alarm(timeout) };
        Ok(())
    };
    // SAFETY: the closure makes one async-signal-safe call.
    unsafe { command.pre_exec(set_alarm) };
    let start = std::time::Instant::now();
    let pid = command.spawn()?.id() as libc::pid_t;
    // SAFETY: `rusage` holds only integers, for which zero is valid.
    let (mut status, mut used): (_, libc::rusage) = (0, unsafe { std::mem::zeroed() });
    // SAFETY: both pointers are to live variables of the right types.
    if unsafe { libc::wait4(pid, &mut status, 0, &mut used) } != pid {
        return Err(std::io::Error::last_os_error().into());
    }
    let wall_seconds = start.elapsed().as_secs_f64();
    let seconds = |time: libc::timeval| time.tv_sec as f64 + time.tv_usec as f64 / 1e6;
    let status = std::process::ExitStatus::from_raw(status);
    let timed_out = status.signal() == Some(libc::SIGALRM);
    Ok(Usage {
        wall_seconds,
        cpu_seconds: seconds(used.ru_utime) + seconds(used.ru_stime),
        peak_bytes: used.ru_maxrss as f64 * if cfg!(target_os = "macos") { 1.0 } else { 1024.0 },
        exit_code: status.code(),
        ending: if timed_out {
            format!("the --timeout of {timeout} s")
        } else {
            status.to_string()
        },
        messages: String::new(),
    })
}

#[cfg(not(unix))]
fn wait_for(_: &mut Command, _: u32) -> Result<Usage> {
    bail!("the suites measure processes with wait4, which only Unix has")
}
