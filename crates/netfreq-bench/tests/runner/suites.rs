//! The suites, on a mock `netfreq`. The real one is another package's binary.

use netfreq_kernel::Chosen;

use crate::{Run, Sandbox};

const STATS: &str = r#"echo '{"n":5000,"sigma":4,"documents":1,"strings":7}'"#;

fn engines(sandbox: &Sandbox, script: &str, options: &[&str]) -> Run {
    sandbox.mock("netfreq", script);
    let arguments = ["engines", "--synthetic", "--length", "5k", "--netfreq", "bin/netfreq"];
    sandbox.bench(&[&arguments, options].concat())
}

#[test]
fn runs_are_interleaved_and_substitutes_are_named() {
    let sandbox = Sandbox::new();
    let script = format!("echo \"$1 $3 $NETFREQ_KERNEL\" >> log; {STATS}");
    let run = engines(&sandbox, &script, &["--on", "chrx", "--runs", "2", "--against", "hash"]);
    let stdout = run.success().stdout;
    let kernels = Chosen::available().map(|kernel| format!("stats --format {kernel}\n"));
    let round = format!("all  \n{}stats hash \n", kernels.collect::<String>());
    assert!(sandbox.read("log").starts_with(&round.repeat(2)), "{}", sandbox.read("log"));
    assert!(stdout.contains("synthetic-dna (stand-in for chrx) | stats / yardstick, portable"));
}

#[test]
fn a_disagreement_or_a_failure_fails_the_run() {
    let sandbox = Sandbox::new();
    let unless = |case: &str, action: &str| {
        format!("case \"$1 $3\" in '{case}') {action};; *) {STATS};; esac")
    };
    engines(&sandbox, &unless("stats hash", "echo 1"), &[]).fails_with("two commands disagree");
    engines(&sandbox, &unless("all stack", "echo 1"), &[]).fails_with("`all --algorithm stack");
    engines(&sandbox, &unless("stats stack", "echo no >&2; exit 3"), &[]).fails_with("3: no");
    engines(&sandbox, "exec sleep 30", &["--timeout", "1"]).fails_with("the --timeout of 1 s");
    sandbox
        .bench(&["engines", "--synthetic", "--netfreq", "absent"])
        .fails_with("cannot run absent");
}

#[test]
fn a_refusal_of_a_limit_that_would_do_twice_over_fails_the_run() {
    let sandbox = Sandbox::new();
    let script = "case \"$*\" in *--memory\\ ??M*) echo at least >&2; exit 1;; esac";
    sandbox.mock("netfreq", script);
    let arguments = ["limits", "--on", "abc", "--length", "5k", "--netfreq", "bin/netfreq"];
    sandbox.bench(&arguments).fails_with("`stats` is refused 9");
}
