use std::io::{BufRead, BufReader};
use std::process::Stdio;

use netfreq_core::{Corpus, Stats, Unit};
use netfreq_testkit::Oracle;

use crate::{Sandbox, gzip, row};

fn prose(words: usize, seed: u64) -> String {
    let mut rng = fastrand::Rng::with_seed(seed);
    let word = |_| ["the", "net", "rose", "by", "naïve", "<b>", "tenth"][rng.usize(..7)];
    (0..words).map(word).collect::<Vec<_>>().join(" ")
}

#[test]
fn without_clients_the_whole_paper_runs_on_text_that_is_labelled_synthetic() {
    let sandbox = Sandbox::new();
    let run = sandbox.bench(&["paper", "--length", "20k"]).success();
    assert!(run.stderr.contains("synthetic-news stands in for nyt; to use the real one"));
    let results = sandbox.results();
    let sections = results["sections"].as_array().unwrap();
    let labels =
        ["synthetic-news (stand-in for nyt, apw, xie)", "synthetic-dna (stand-in for dna)"];
    assert_eq!(sections.len(), labels.len() + 2);
    for (section, label) in sections.iter().zip(labels) {
        let (tables, plots) =
            (section["tables"].as_array().unwrap(), section["plots"].as_array().unwrap());
        assert_eq!((tables.len(), plots.len()), (13, 6));
        assert!(tables.iter().all(|table| table["title"].as_str().unwrap().ends_with(label)));
        assert!(run.stdout.contains(&format!("### ALL-NF: {label}")));
    }
    assert_eq!(row(&sections[0], "single-nf", "CRL")[6], 3.9);
    assert_eq!(row(&sections[1], "single-nf", "CRL")[6], 6.8);

    assert_eq!(results["environment"]["finished"], true);
    assert_eq!(
        row(&sections[0], "claims", "N is 1.7n, within a factor of 1.5")[2],
        "the text is too small to decide"
    );
    assert_eq!(row(&sections[0], "claims", "CSA is smaller than ASA")[2], "holds");
    assert_eq!(row(&sections[2], "near-copies", "published DNA")[1], 0.001);
    let hsa = &sections[0]["plots"][4]["series"][3];
    let lengths = hsa["points"].as_array().unwrap().iter().map(|point| point[0].as_f64().unwrap());
    assert_eq!(Vec::from_iter(lengths), [1250.0, 5000.0, 20_000.0]);
    assert_eq!(hsa["published"], serde_json::json!([[435.3e6, 695.0]]));

    let sha256 = sections[0]["data"][0]["sha256"].as_str().unwrap();
    let files = sandbox.path("out").read_dir().unwrap().map(|file| file.unwrap().file_name());
    let names: Vec<_> = files.map(|name| name.into_string().unwrap()).collect();
    let of_news: Vec<_> = names.iter().filter(|name| name.contains("nyt")).collect();
    assert_eq!(of_news.len(), 19);
    for name in of_news {
        let content = sandbox.read(&format!("out/{name}"));
        assert!(name.starts_with("synthetic-news-stand-in-for-") && content.contains(labels[0]));
        assert!(name.ends_with(".svg") || content.contains(sha256));
    }
}

#[test]
fn statistics_of_a_file_equal_the_oracle_and_its_name_stays_text() {
    let (sandbox, text, name) = (Sandbox::new(), prose(300, 1), "<img src=x>,\"=1\u{1b}.txt");
    sandbox.write(name, &text);
    let run = sandbox.bench(&["--file", name, "--only", "statistics,distribution"]).success();
    assert!(!run.stdout.contains('\u{1b}') && !run.stderr.contains('\u{1b}'));
    let page = sandbox.read("out/report.html");
    assert!(page.contains("&lt;img src=x&gt;") && !page.contains("<img"));

    let oracle = Oracle::new(&Corpus::from_documents(Unit::Char, [&text]).unwrap());
    let all: Stats = oracle.rows().iter().collect();
    let short: Stats = oracle.rows().iter().filter(|row| row.len() <= 35).collect();
    let results = sandbox.results();
    for (quantity, expected) in [
        ("strings with nf > 0", all.strings()),
        ("net occurrences", all.occurrences()),
        ("N", all.total_len()),
        ("L", all.weighted_len()),
        ("N up to length 35", short.total_len()),
        ("L up to length 35", short.weighted_len()),
    ] {
        assert_eq!(row(&results["sections"][0], "statistics", quantity)[1], expected, "{quantity}");
    }
}

#[test]
fn supplied_data_replaces_the_stand_in_and_a_cut_is_labelled() {
    let sandbox = Sandbox::new();
    let story = |seed| {
        let text = prose(200, seed).replace(['<', '>', 'ï'], "");
        let head = format!("<DOC>\n<DOCNO> NYT{seed} </DOCNO>\n<BODY>\n<TEXT>\n<P>\n{text}");
        [head.as_bytes(), b" &Cx1f; A&AMP;P \xFF &LR;\n</P>\n</TEXT>\n</BODY>\n</DOC>\n"].concat()
    };
    sandbox.write("data/nyt/1998/19980601_NYT", [story(1), story(2)].concat());
    sandbox.write("data/nyt/1999/19990101_NYT.gz", gzip(&story(3)));
    sandbox.write("data/dna/any.fa", format!(">x\n{}NN\n>y\nacgt\n", "ACGT".repeat(500)));

    let run = sandbox.bench(&["nyt", "dna", "--only", "statistics"]).success();
    assert!(!run.stderr.contains("stand") && run.stdout.contains("### Statistics: nyt\n"));
    let results = sandbox.results();
    assert_eq!(row(&results["sections"][0], "statistics", "documents")[1], 3);
    assert_eq!(row(&results["sections"][1], "statistics", "symbols, n")[1], 2004);

    sandbox.bench(&["nyt", "--only", "statistics", "--length", "1.5k"]).success();
    let section = &sandbox.results()["sections"][0];
    assert_eq!(section["title"], "nyt (first 1,500 symbols)");
    assert_eq!(row(section, "statistics", "symbols, n")[1], 1500);
}

#[test]
fn texts_with_no_repeat_or_nothing_else_run_through() {
    let sandbox = Sandbox::new();
    sandbox.write("distinct.txt", ('\u{4E00}'..).take(1200).collect::<String>());
    sandbox.bench(&["one-letter", "--file", "distinct.txt", "--length", "1200"]).success();
    let results = sandbox.results();
    let strings =
        |at: usize| row(&results["sections"][at], "statistics", "strings with nf > 0")[1].clone();
    assert_eq!([strings(0), strings(1)], [1, 0]);
}

#[test]
fn what_passes_the_budget_runs_on_a_sample_unless_it_is_in_full() {
    let sandbox = Sandbox::new();
    let samples = |run: crate::Run| {
        let (run, results) = (run.success(), sandbox.results());
        let hsa = row(&results["sections"][0], "single-nf-intervals", "HSA");
        let [all, sample, mean, low, high] = [2, 3, 4, 5, 6].map(|at| hsa[at].as_f64().unwrap());
        assert!(low <= mean && mean <= high);
        (sample < all, run.stderr)
    };
    let options = ["synthetic-dna", "--length", "2k", "--only", "single-nf", "--queries", "20000"];
    assert!(samples(sandbox.bench(&[&options[..], &["--budget", "1e-9"]].concat())).0);
    let (is_sample, messages) = samples(
        sandbox.run(&[&["bench", "--full", "--runs", "1", "--out", "out"], &options[..]].concat()),
    );
    assert!(
        !is_sample
            && messages.split_once("--full will take about").unwrap().1.contains("SINGLE-NF")
    );
}

#[test]
fn a_run_that_is_killed_keeps_its_finished_tables() {
    let sandbox = Sandbox::new();
    let arguments = ["bench", "synthetic-news", "--length", "5k", "--only", "statistics,single-nf"];
    let mut command =
        sandbox.command(&[&arguments[..], &["--runs", "999999", "--out", "out"]].concat());
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let first_line = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    child.kill().and_then(|()| child.wait()).unwrap();
    assert_eq!(first_line, "### Statistics: synthetic-news");
    let results = sandbox.results();
    assert_eq!(row(&results["sections"][0], "statistics", "symbols, n")[1], 5000);
    assert_eq!(results["environment"]["finished"], false);
}

#[test]
fn bad_input_names_the_remedy() {
    let sandbox = Sandbox::new();
    sandbox.write("empty.txt", "");
    sandbox.write("latin.txt", b"caf\xE9 ".repeat(400));
    sandbox.bench(&["--file", "empty.txt"]).fails_with("1000 symbols or more");
    sandbox.bench(&["--file", "missing.txt"]).fails_with("missing.txt");
    sandbox.bench(&["--file", "latin.txt"]).fails_with("--encoding");
    sandbox
        .bench(&["--file", "latin.txt", "--encoding", "latin1", "--only", "statistics"])
        .success();
    sandbox
        .bench(&["synthetic-dna", "--length", "3M", "--memory", "690M"])
        .fails_with("--length 2M");
    sandbox.bench(&["latin.txt"]).fails_with("a path needs --file");
    sandbox.bench(&["nyt", "--on", "zh"]).fails_with("need a suite");
    sandbox.run(&["bench", "nyt", "--out", "empty.txt"]).fails_with("choose another --out");
}
