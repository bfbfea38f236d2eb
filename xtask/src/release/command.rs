//! The `netfreq` command of a release: its tests, and the indexes that it writes.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, io};

use super::source::Release;
use crate::steps::{cargo, executable, in_target, output, run};

/// Each width of symbol, each kind of document name, and each stored option.
const INDEXED: [&str; 9] = [
    "prose",
    "prose --text-only",
    "prose --unit byte",
    "prose --unit word --docs line --lowercase --break-at-punctuation",
    "prose records.jsonl --normalize nfkc --squeeze-space",
    "records.jsonl --field title",
    "genome.fa",
    "ids --unit u16 --separator 7",
    "ids --unit u32",
];

const ASKED: [&str; 5] = [
    "verify",
    "stats",
    "all --columns string,nf,freq,len,doc,start",
    "occurrences",
    "query --escaped --file queries",
];

/// A build of the release's binary and of its tests, and one of this checkout's binary.
struct Builds {
    tests: PathBuf,
    /// Where those expect the binary.
    tested: PathBuf,
    old: PathBuf,
    new: PathBuf,
}

impl Builds {
    fn of(release: &Release) -> io::Result<Self> {
        // With the features of `cargo test`, so as to share its build.
        run("building netfreq", &mut cargo("test --quiet --locked --test cli --no-run"))?;
        let mut build = cargo("test --quiet --locked --package netfreq-cli --test cli --no-run");
        release.build_with(build.args(["--message-format", "json-render-diagnostics"]));
        eprintln!("xtask: building netfreq at {}", release.name);
        let messages = String::from_utf8_lossy(&output("that", &mut build)?).into_owned();
        let built = messages.lines().filter(|message| message.contains(r#""kind":["test"]"#));
        let mut tests =
            built.filter_map(|m| m.split(r#""executable":""#).nth(1)?.split('"').next());
        let tests =
            tests.next_back().ok_or_else(|| io::Error::other("cargo named no tests"))?.into();
        let tested = executable(&release.home.join("target/debug"), "netfreq");
        // Cargo links the release's own there again in each build.
        let old = executable(&release.home, "netfreq");
        fs::copy(&tested, &old)?;
        Ok(Self { tests, tested, old, new: executable(&in_target("debug")?, "netfreq") })
    }
}

pub fn run_tests(release: &Release) -> io::Result<()> {
    let Builds { tests, tested, new, .. } = Builds::of(release)?;
    fs::remove_file(&tested)?;
    fs::copy(new, &tested)?;
    // A test sends SIGINT, which a job in the background would inherit as ignored.
    let mut command = Command::new("env");
    run("its tests, on today's binary", command.arg("--default-signal=INT").arg(tests))
}

pub fn open_indexes(release: &Release) -> io::Result<()> {
    let (Builds { old, new, .. }, folder) = (Builds::of(release)?, release.scratch("indexes")?);
    write_inputs(release, &folder)?;
    let netfreq = |binary: &Path, line: String| {
        let mut command = Command::new(binary);
        output(&line, command.args(line.split(' ')).arg("--quiet").current_dir(&folder))
    };
    for input in INDEXED {
        netfreq(&old, format!("index {input} -o index"))?;
        fs::write(
            folder.join("queries"),
            netfreq(&old, "all index --no-header --columns string".into())?,
        )?;
        for asked in ASKED {
            let [then, now] = [&old, &new].map(|binary| netfreq(binary, format!("{asked} index")));
            if then? != now? {
                return Err(io::Error::other(format!("`{asked}` differs on the index of {input}")));
            }
        }
    }
    Ok(())
}

fn write_inputs(release: &Release, folder: &Path) -> io::Result<()> {
    let prose = fs::read_to_string(release.source.join("docs/guide.md"))?;
    let bases =
        String::from_iter(prose.bytes().map(|b| char::from(b"ACGTacgtN"[usize::from(b % 9)])));
    let record =
        |word: &str| format!("{{\"title\": \"{word}\", \"text\": \"\u{FB01}{word}  {word}\"}}\n");
    let words = prose.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    // More than 65,535 distinct ids of four bytes, some of them repeated.
    let ids = (0..70_000u32).chain(100..200).chain(150..300).flat_map(u32::to_le_bytes);
    fs::write(folder.join("prose"), &prose)?;
    fs::write(folder.join("records.jsonl"), String::from_iter(words.map(record)))?;
    fs::write(
        folder.join("genome.fa"),
        format!(">one\n{}\n>two\n{}\n", &bases[..900], &bases[700..]),
    )?;
    fs::write(folder.join("ids"), Vec::from_iter(ids))
}
