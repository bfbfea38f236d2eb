//! The machine, versions and command behind a result.

use std::fs;
use std::process::Command;
use std::time::SystemTime;

use serde::Serialize;

use super::table::{Cell, Table};

#[derive(Debug, Serialize)]
pub struct Environment {
    pub command: String,
    pub started: String,
    /// Not while it runs, nor after it has failed or been stopped.
    pub finished: bool,
    pub seed: u64,
    pub threads: usize,
    pub machine: String,
    pub versions: String,
}

impl Environment {
    pub fn detect(seed: u64) -> Self {
        let arguments = std::env::args_os().skip(1).map(|word| word.to_string_lossy().into_owned());
        Self {
            command: format!("cargo xtask {}", arguments.collect::<Vec<_>>().join(" ")),
            started: humantime::format_rfc3339_seconds(SystemTime::now()).to_string(),
            finished: false,
            seed,
            threads: rayon::current_num_threads(),
            machine: machine(),
            versions: versions(),
        }
    }

    pub fn table(&self) -> Table {
        let mut table = Table::new("run", "This run").columns(&["item", "value"]);
        let (seed, threads) = (self.seed.to_string(), self.threads.to_string());
        let finished =
            if self.finished { "yes" } else { "no: these are its finished tables" }.to_owned();
        for (item, value) in [
            ("command", &self.command),
            ("started", &self.started),
            ("finished", &finished),
            ("machine", &self.machine),
            ("threads", &threads),
            ("versions", &self.versions),
            ("seed", &seed),
        ] {
            table.row([Cell::text(item), Cell::text(value)]);
        }
        table
    }
}

fn machine() -> String {
    let field = |file, name| {
        let content = fs::read_to_string(file).ok()?;
        let (_, value) = content.lines().find(|line| line.starts_with(name))?.split_once(':')?;
        Some(value.trim().to_owned())
    };
    let cpu = field("/proc/cpuinfo", "model name")
        .or_else(|| output_of("sysctl", &["-n", "machdep.cpu.brand_string"]));
    let memory = field("/proc/meminfo", "MemTotal").and_then(|total| {
        let kib: f64 = total.trim_end_matches(" kB").parse().ok()?;
        Some(format!("{:.0} GiB", kib / f64::from(1 << 20)))
    });
    let cores = std::thread::available_parallelism().ok().map(|cores| format!("{cores} cores"));
    let system = format!("{} {}", std::env::consts::OS, std::env::consts::ARCH);
    let kernel = netfreq_kernel::Chosen::current().ok().map(|kernel| format!("kernel {kernel}"));
    [cpu, cores, memory, Some(system), kernel].into_iter().flatten().collect::<Vec<_>>().join(", ")
}

fn versions() -> String {
    let describe = ["-C", env!("CARGO_MANIFEST_DIR"), "describe", "--always", "--dirty"];
    let commit = output_of("git", &describe).map(|id| format!(" ({id})")).unwrap_or_default();
    let build = if cfg!(debug_assertions) { ", debug build" } else { "" };
    let mut versions = vec![format!("netfreq {}{commit}{build}", env!("CARGO_PKG_VERSION"))];
    versions.push(env!("RUSTC_VERSION").to_owned());
    versions.extend(["libsais", "sucds"].into_iter().filter_map(locked_version));
    versions.join(", ")
}

fn locked_version(package: &str) -> Option<String> {
    let lock = fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../Cargo.lock")).ok()?;
    let (_, rest) = lock.split_once(&format!("name = \"{package}\"\n"))?;
    Some(format!("{package} {}", rest.split('"').nth(1)?))
}

fn output_of(program: &str, arguments: &[&str]) -> Option<String> {
    let output = Command::new(program).args(arguments).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}
