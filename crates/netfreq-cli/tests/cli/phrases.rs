use super::*;

const STORIES: &str = "I love New York, and the U.S. market.
Is NEW YORK big? The U.S. market grew 3.5 percent.
Is NEW YORK big? The U.S. market grew 3.5 percent.
They left new york with 3.5 percent.
";

const WRAPPED: &str = "It was on a grey morning that the keeper of the
light first saw the ship, and he ran to the old
harbour where the others had long been waiting for
news; but none of them believed the keeper of the
light, until at last she came into the old harbour
under full sail.
";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("stories.txt", STORIES);
    sandbox.write("book.txt", WRAPPED);
    sandbox.write("zh.txt", "我爱北京。\n北京很大，上海 也大。\n去上海 吧\n");
    sandbox.write(
        "it's.csv",
        "id,stars,review\n1,5,\"Great battery life, truly\"\n2,1,poor battery life\n",
    );
    sandbox
        .write("log", "2026-01-02 03:04:05 job 7 timed out\n2026-01-02 03:04:06 job 8 timed out\n");
    sandbox.write("th.txt", "กาแฟ deb\nกาแฟดี debs\n");
    sandbox.write("bare.tsv", "1\tI never saw such battery life\n0\tpoor battery life\n");
    let title = |word| {
        format!(
            "{word} is one more title that ends in red\nfox {word} is the next of them in this long list\n"
        )
    };
    sandbox.write("titles.txt", ["a", "b", "c"].map(title).concat());
    sandbox.write("s.fa", ">a\nACGTTACG\n");
    sandbox
}

fn strings(sandbox: &Sandbox, command: &str) -> String {
    let rows = sandbox.stdout(&format!("{command} --no-header --columns string"));
    let mut rows = Vec::from_iter(rows.lines());
    rows.sort_unstable();
    rows.join("|")
}

#[test]
fn the_choices_suit_the_input_and_flags_override_them() {
    let sandbox = sandbox();
    let terms = "3.5 percent|new york|the u.s. market";
    for (command, expected) in [
        ("netfreq phrases stories.txt", terms),
        ("cat stories.txt | netfreq phrases -", terms),
        ("netfreq phrases book.txt", "the keeper of the light|the old harbour"),
        ("netfreq phrases book.txt --docs line", "the keeper of the|the old"),
        ("netfreq phrases zh.txt", "上海|北京"),
        ("netfreq phrases *.csv", "battery life"),
        ("netfreq phrases log", "timed out"),
        ("netfreq phrases th.txt", "กาแฟ"),
        ("netfreq phrases bare.tsv", "battery life"),
        ("netfreq phrases s.fa", "ACG"),
        ("netfreq phrases stories.txt --no-casefold", "3.5 percent|U.S. market"),
        ("netfreq phrases stories.txt --max-len 2 --break-at '[0-9]'", "new york"),
    ] {
        assert_eq!(strings(&sandbox, command), expected, "{command}");
    }
    assert!(strings(&sandbox, "netfreq phrases stories.txt --no-unique-docs").contains("york big"));
    assert!(sandbox.run("netfreq phrases titles.txt").stderr.contains("--docs line"));
    assert!(sandbox.run("echo no copy | netfreq phrases -").stderr.contains("nothing repeats"));
}

#[test]
fn the_command_in_the_notice_gives_the_same_rows() {
    let sandbox = sandbox();
    sandbox.stdout("netfreq index -u word --words unicode --casefold --unique-docs --docs line --break-at '[0-9]' stories.txt -o s.nfi");
    for rest in [
        "stories.txt",
        "book.txt -n 1 --columns string,score,cohesion,doc",
        "zh.txt --min-len=1",
        "*.csv --by nf",
        "log --by len",
        "s.fa",
        "s.nfi",
        "stories.txt -u char --no-casefold",
        "stories.txt --no-break-at-punctuation --lowercase",
    ] {
        let Outcome { stdout, stderr, .. } = sandbox.run(&format!("netfreq phrases {rest}"));
        let command = stderr.lines().find_map(|line| line.strip_prefix("netfreq: as: ")).unwrap();
        assert_eq!(sandbox.stdout(command), stdout, "{command}");
        assert!(stdout.lines().count() > 1, "{rest}");
    }
    let counts = "netfreq query --no-header --columns nf,freq -e 'NEW YORK' -e 3.5 s.nfi";
    assert_eq!(sandbox.stdout(counts), "3\t3\n0\t0\n");
}

#[test]
fn scores_are_numbers_in_every_format() {
    let sandbox = Sandbox::new();
    let command = "printf abcab | netfreq all - --columns string,cohesion,score --format";
    assert_eq!(
        sandbox.stdout(&format!("{command} csv")).lines().last(),
        Some("ab,0.916291,1.160909")
    );
    assert_eq!(
        sandbox.stdout(&format!("{command} jsonl")),
        "{\"string\":\"ab\",\"cohesion\":0.916291,\"score\":1.160909}\n"
    );
    sandbox.fails("netfreq occurrences paper.txt --columns score", 2, "score");
}

#[test]
fn a_missing_list_or_a_wrong_pattern_is_refused() {
    let sandbox = sandbox();
    sandbox.fails("netfreq phrases stories.txt --stop-words english", 1, "english");
    sandbox.fails("netfreq phrases stories.txt --break-at '('", 2, "unclosed group");
    sandbox.fails("netfreq top stories.txt --words unicode", 2, "--unit word");
}

#[test]
fn an_option_for_sequences_makes_plain_text_a_sequence() {
    let sandbox = Sandbox::new();
    for option in ["--both-strands", "--soft-masked gap"] {
        let line = format!("echo AACCGTAACC | netfreq phrases {option} --columns string -");
        assert!(sandbox.stdout(&line).contains("\nAACC\n"), "{option}");
    }
}
