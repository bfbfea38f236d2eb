use std::io::{BufRead, BufReader, Write};

use serde_json::{Value, json};

use super::*;

fn objects(jsonl: &str) -> Vec<Value> {
    jsonl.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn the_test_vectors_come_out() {
    let sandbox = Sandbox::new();
    for vector in netfreq_testkit::vectors().iter().filter(|vector| !vector.docs.is_empty()) {
        let records: Vec<String> =
            vector.docs.iter().map(|d| json!({ "text": d }).to_string()).collect();
        sandbox.write("in.jsonl", records.join("\n"));
        let input = format!("--unit {} --format jsonl in.jsonl", vector.unit);
        let rows =
            objects(&sandbox.stdout(&format!("netfreq all --columns string,nf,freq {input}")));
        let expected = vector.strings.iter().map(|row| {
            let string = match &*vector.unit {
                "byte" => row.string.as_bytes().escape_ascii().to_string(),
                _ => row.string.clone(),
            };
            json!({ "string": string, "nf": row.nf, "freq": row.freq })
        });
        assert_eq!(rows, Vec::from_iter(expected), "{}", vector.name);

        let places =
            sandbox.stdout(&format!("netfreq occurrences --columns doc,start,end {input}"));
        let expected = vector.occurrences.iter().map(|&(document, start, end)| {
            json!({ "doc": format!("in.jsonl:{}", document + 1), "start": start, "end": end })
        });
        assert_eq!(objects(&places), Vec::from_iter(expected), "{}", vector.name);
    }
}

#[test]
fn output_is_the_same_however_it_is_computed() {
    let sandbox = Sandbox::new();
    sandbox.write("noise", noise(100_000));
    sandbox.stdout(
        "netfreq index --docs line noise -o full && netfreq index --text-only full -o text",
    );
    for command in ["all --columns string,nf,freq,doc,start", "top", "occurrences", "stats"] {
        let expected = sandbox.stdout(&format!("netfreq {command} --docs line noise"));
        for way in [
            "--docs line noise --algorithm hash",
            "--docs line noise --algorithm stack --threads 3",
            "--docs line noise --algorithm partition --threads 1 --memory 64M",
            "full",
            "text",
        ] {
            assert!(
                sandbox.stdout(&format!("netfreq {command} {way}")) == expected,
                "{command} {way}"
            );
        }
    }
    let joined = sandbox.stdout("for i in 0 1 2; do netfreq all --shard $i/3 text; done");
    assert!(joined == sandbox.stdout("netfreq all full"));
}

#[test]
fn every_row_can_be_asked_for_again() {
    let sandbox = Sandbox::new();
    sandbox.write("noise", [noise(60_000), b"\xFF\\\t\r-\xFF\\\t\r".to_vec()].concat());
    sandbox.stdout("netfreq index --unit byte noise -o index");
    sandbox.stdout("netfreq all index --no-header --columns string -o strings");
    let expected = sandbox.stdout("netfreq all index --columns string,nf");
    for way in ["index", "--unit byte noise", "index --algorithm crl", "index --algorithm csa"] {
        assert!(
            sandbox.stdout(&format!("netfreq query --escaped -f strings {way}")) == expected,
            "{way}"
        );
    }
}

#[test]
fn queries_are_echoed_as_asked_and_in_order() {
    let sandbox = Sandbox::new();
    sandbox.write("asked", "\u{FEFF}Sta\r\n\r\n");
    let answers = sandbox.stdout(r"netfreq query --lowercase -e ST -f asked -e '-\t' paper.txt");
    assert_eq!(answers, "string\tnf\nST\t1\nSta\t2\n\t0\n-\\\\t\t0\n");
    sandbox.write("ids", [1, 0, 2, 0, 1, 0, 2, 0]);
    let answer = sandbox.stdout("netfreq query '1  2' ids --unit u16 --format jsonl");
    assert_eq!(answer, "{\"string\":[1,2],\"nf\":2}\n");
}

#[test]
fn a_query_through_a_pipe_is_answered_before_the_next_is_sent() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command("netfreq query --no-header -f - paper.txt");
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (query, answer) in [("st\n", "st\t1"), ("ast\r\n", "ast\t2"), ("x\n", "x\t0")] {
        child.stdin.as_mut().unwrap().write_all(query.as_bytes()).unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), answer);
    }
    assert!(child.wait().unwrap().success());
}

#[test]
fn an_empty_input_gives_an_empty_result() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.stdout("netfreq all -"), "string\tnf\tfreq\tlen\n");
    assert_eq!(sandbox.stdout("netfreq top --docs line --format jsonl -"), "");
    assert_eq!(sandbox.stdout("netfreq occurrences --docs line --format bed -"), "");
    let stats = sandbox.stdout("netfreq stats --no-header --plot empty.svg -");
    assert_eq!(stats, "0\t0\t1\t0\t0\t0\t0\n");
    let through_index = "netfreq index --docs line - -o index && netfreq query --no-header a index";
    assert_eq!(sandbox.stdout(through_index), "a\t0\n");
}

#[test]
fn detection_is_reported_unless_quiet() {
    let sandbox = Sandbox::new();
    sandbox.write("genome", ">x\nACGTACGT\n");
    assert!(
        sandbox.run("netfreq all genome").stderr.starts_with("netfreq: genome: detected fasta")
    );
    assert_eq!(sandbox.run("netfreq all --quiet genome; netfreq all paper.txt").stderr, "");
}

#[test]
fn explain_is_bounded_and_keeps_text_from_the_terminal() {
    let sandbox = Sandbox::new();
    sandbox.write("noise", [&noise(10_000)[..], "\x1b[2Jab\u{9b}".as_bytes()].concat());
    let page = sandbox.stdout("netfreq explain ab noise");
    assert!(page.lines().count() < 30 && page.contains("more, of which"), "{page}");
    let page = sandbox.stdout("netfreq explain Jab noise");
    assert!(page.contains(r"\x1b[2[Jab]\u{9b}") && !page.contains('\x1b'), "{page}");
    assert!(sandbox.stdout("netfreq explain --color always ab noise").contains("\x1b[0m"));
    assert!(sandbox.stdout("netfreq explain zz noise").contains("does not occur"));
}

#[test]
fn markup_in_a_name_stays_text_in_the_plot() {
    let sandbox = Sandbox::new();
    sandbox.write("<script>&.txt", noise(1000));
    sandbox.stdout("netfreq stats --plot plot.svg '<script>&.txt'");
    let svg = fs::read_to_string(sandbox.path("plot.svg")).unwrap();
    assert!(svg.contains("&lt;script&gt;&amp;.txt") && !svg.contains("<script"));
}

#[test]
fn help_completions_and_the_manual_know_the_commands() {
    let sandbox = Sandbox::new();
    let (manual, script) =
        (sandbox.stdout("netfreq man"), sandbox.stdout("netfreq completions zsh"));
    for command in ["all", "top", "query", "occurrences", "explain", "stats", "index", "verify"] {
        assert!(sandbox.stdout(&format!("netfreq {command} --help")).contains("\nExample"));
        assert!(manual.contains(&format!("NETFREQ {}", command.to_uppercase())));
        assert!(script.contains(command));
    }
}

#[test]
fn the_kernel_is_named_and_can_be_forced() {
    let sandbox = Sandbox::new();
    let version = |kernel| format!("netfreq {}\nkernel: {kernel}\n", env!("CARGO_PKG_VERSION"));
    assert_eq!(sandbox.stdout("netfreq --version"), version(netfreq::kernel().unwrap()));
    assert_eq!(sandbox.stdout("NETFREQ_KERNEL=portable netfreq -V"), version("portable"));
    sandbox.write("noise.txt", crate::noise(100_000));
    let rows = sandbox.stdout("netfreq all noise.txt");
    assert!(rows == sandbox.stdout("NETFREQ_KERNEL=portable netfreq all noise.txt"));

    let foreign = if cfg!(target_arch = "aarch64") { "avx2" } else { "neon" };
    sandbox.fails(
        &format!("NETFREQ_KERNEL={foreign} netfreq all paper.txt"),
        2,
        "lacks the kernel",
    );
    sandbox.fails("NETFREQ_KERNEL=fast netfreq --version", 2, "avx512, avx2, neon or portable");
}
