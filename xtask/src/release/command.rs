//! The `netfreq` command of a release: its tests, and the indexes that it writes.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{fs, io};

use super::build::Build;
use super::source::Release;
use super::suite::Suite;
use crate::steps::{cargo, executable, in_target, output, run};

const TESTS: Suite = Suite {
    folder: "crates/netfreq-cli/tests/cli",
    is_test: |name| name != "main.rs",
    shared: &["crates/netfreq-testkit"],
    reads: &[
        ("cases.rs", "crates/netfreq-cli/tests/cases"),
        ("dedup.rs", "crates/netfreq-io/tests/data"),
        ("docs.rs", "README.md"),
        ("docs.rs", "docs"),
        ("watch.rs", "crates/netfreq-cli/tests/cases/files"),
    ],
};

/// What each release was the first to store: each width of symbol, each kind of document name, each
/// stored option and each version of the format.
const INDEXED: [&[&str]; 2] = [
    &[
        "prose",
        "prose --text-only",
        "prose --unit byte",
        "prose --unit word --docs line --lowercase --break-at-punctuation",
        "prose records.jsonl --normalize nfkc --squeeze-space",
        "records.jsonl --field title",
        "genome.fa",
        "ids --unit u16 --separator 7",
        "ids --unit u32",
    ],
    &[
        "genome.fa --both-strands",
        "genome.fa --both-strands --text-only --unit byte",
        "genome.fa --soft-masked gap --qualify-names",
        "prose --unit word --words unicode --casefold",
        "prose --break-at [0-9]+ --break-at netfreq --keep-line-ends",
        "prose --docs line --unique-docs",
        "damaged --on-error skip",
        "legacy --encoding auto",
        "records.json --field parts[].text",
        "records.json --field ids --unit u32",
        "table.csv --field title",
        "table.csv --input-format tsv --field title,text",
        "files/snappy.parquet",
        "files/texts.zip --input-format zip",
        "files/texts.tar.gz --input-format tar",
        "files/with-json --glob *.txt --glob !b*",
        "files/tokens.npy --unit u16",
    ],
];

/// What each release was the first to answer.
const ASKED: [&[&str]; 2] = [
    &[
        "verify",
        "stats",
        "all --columns string,nf,freq,len,doc,start",
        "occurrences",
        "query --escaped --file queries",
    ],
    &[
        "all --shard 1/3 --columns string,doc_index,end,strand",
        "query --escaped --file queries --columns string,freq",
        "spans --min-len 12",
        "unique",
    ],
];

fn todays_binary() -> io::Result<PathBuf> {
    // With the features of `cargo test`, so as to share its build.
    run("building netfreq", &mut cargo("test --quiet --locked --test cli --no-run"))?;
    Ok(executable(&in_target("debug")?, "netfreq"))
}

pub fn run_tests(release: &Release) -> io::Result<()> {
    let changed = TESTS.changed(release)?;
    if changed.is_empty() {
        return Ok(());
    }
    let build = Build::of(release)?;
    build.replace_binary(todays_binary()?)?;
    let modules = changed.iter().map(|name| name.replace(".rs", "::"));
    // A test sends SIGINT, which a job in the background would inherit as ignored.
    let mut command = Command::new("env");
    command.arg("--default-signal=INT").arg(build.tests).args(modules);
    run("its tests, on today's binary", &mut command)
}

pub fn open_indexes(release: &Release) -> io::Result<()> {
    let (old, new) = (Build::of(release)?.binary, todays_binary()?);
    let folder = release.scratch("indexes")?;
    write_inputs(release, &folder)?;
    let netfreq = |binary: &Path, line: &str| {
        let mut command = Command::new(binary);
        output(line, command.args(line.split(' ')).arg("--quiet").current_dir(&folder))
    };
    for input in INDEXED[..release.number].concat() {
        netfreq(&old, &format!("index {input} -o index"))?;
        let mut queries = netfreq(&old, "all index --no-header --columns string")?;
        if queries.is_empty() {
            return Err(io::Error::other(format!("the index of {input} has nothing to compare")));
        }
        // The stored options matter only for queries that are not clean yet.
        let text = String::from_utf8_lossy(&queries).into_owned();
        for line in text.lines().filter(|line| !line.contains('\\')) {
            queries.extend(format!("{}\n", line.to_uppercase()).bytes());
        }
        fs::write(folder.join("queries"), queries)?;
        for asked in ASKED[..release.number].concat() {
            let line = format!("{asked} index");
            if netfreq(&old, &line)? != netfreq(&new, &line)? {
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
    fs::write(folder.join("damaged"), [b"caf\xE9 ", prose.as_bytes(), b" caf\xE9"].concat())?;
    // With any UTF-8 beyond ASCII in it, this would be taken for damaged UTF-8.
    fs::write(folder.join("legacy"), b"un caf\xE9 noir, deux caf\xE9s, un caf\xE9 cr\xE8me")?;
    fs::write(folder.join("records.jsonl"), String::from_iter(words.clone().map(record)))?;
    let rows = String::from_iter(words.map(|word| format!("{word},a {word}\n")));
    fs::write(folder.join("table.csv"), format!("title,text\n{rows}"))?;
    let nested =
        r#"[{"parts": [{"text": "abcab"}, {"text": "cab"}], "ids": [7, 70000, 7, 70000]}]"#;
    fs::write(folder.join("records.json"), nested)?;
    fs::write(
        folder.join("genome.fa"),
        format!(">one\n{}\n>two\n{}\n", &bases[..900], &bases[700..]),
    )?;
    fs::write(folder.join("ids"), Vec::from_iter(ids))?;
    let files = release.source.join("crates/netfreq-cli/tests/cases/files");
    if files.exists() {
        run("copying its test files", Command::new("cp").arg("-r").arg(files).arg(folder))?;
    }
    Ok(())
}
