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
    let terms = "new york|u.s. market";
    for (command, expected) in [
        ("netfreq phrases stories.txt", terms),
        ("cat stories.txt | netfreq phrases -", terms),
        ("netfreq phrases book.txt", "keeper of the light|old harbour"),
        ("netfreq phrases book.txt --docs line --language none", "the keeper of the|the old"),
        ("netfreq phrases stories.txt --no-trim", "3.5 percent|new york"),
        ("netfreq phrases zh.txt", "上海|北京"),
        ("netfreq phrases *.csv", "battery life"),
        ("netfreq phrases log", "timed out"),
        ("netfreq phrases th.txt", "กาแฟ"),
        ("netfreq phrases bare.tsv", "battery life"),
        ("netfreq phrases s.fa", "ACG"),
        ("netfreq phrases stories.txt --no-casefold", "U.S. market"),
        ("netfreq phrases stories.txt --max-len 2 --break-at '[0-9]'", "new york|u.s. market"),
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
        "stories.txt --against book.txt",
        "stories.txt --against book.txt --no-casefold --by keyness",
        "*.csv --against book.txt --min-len 1 --by support",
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

#[test]
fn terms_stay_whole_as_people_write_them() {
    let wrapped = "春天到了以后我们全家一起去参观北京故\n宫博物院。那里的游客虽然很多但是北京\n故宫博物院依然安静。回家路上还在谈论\n这件事。\n";
    for (text, flags, expected) in [
        ("In Roe v. Wade it was so.\nThe Roe v. Wade of them.", "", "roe v. wade"),
        ("To St. Louis and back.\nFrom St. Louis, and on.", "", "st. louis"),
        ("The COVID-19 vaccine is here.\nNo covid-19 vaccine was.", "", "covid-19 vaccine"),
        ("The AT&T merger is off.\nAn AT&T merger was on.", "", "at&t merger"),
        ("The T cell and its kin.\nOf a T cell.", "", "t cell"),
        ("red fox\u{200E} runs\n\u{202B}red\u{202C} fox sits", "", "red fox"),
        (
            "Une source d'énergie pour la ville.\nLa source d’énergie est là.",
            "",
            "source d'énergie",
        ),
        ("Con la storia dell'arte e il resto.\nPer una storia dell’arte.", "", "storia dell'arte"),
        ("Bu IRMAK KIYISI çok güzel ve temiz.\nO ırmak kıyısı için.", "", "ırmak kıyısı"),
        ("我们每天都使用Wi-Fi上网查资料。\n他家没有Wi-Fi信号所以很着急。", "", "wi-fi"),
        ("ฉันมีกาแฟที่บ้าน\nเขาที่กาแฟทุกวัน", "--language none --min-len 4", "กาแฟ"),
        (wrapped, "", "北京故宫博物院"),
        (wrapped, "--docs line", "宫博物院|北京"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("in.txt", text);
        let mut expected = Vec::from_iter(expected.split('|'));
        expected.sort_unstable();
        assert_eq!(
            strings(&sandbox, &format!("netfreq phrases in.txt {flags}")),
            expected.join("|"),
            "{text}"
        );
        // What `phrases` lists can be looked up again.
        let count = sandbox.stdout(&format!(
            "netfreq find --count --as-phrases {flags_for_reading} \"{}\" in.txt",
            expected[0],
            flags_for_reading = flags.trim_end_matches("--min-len 4")
        ));
        assert_eq!(count, "2\n", "{text}");
    }
}

#[test]
fn a_language_gives_every_search_its_stop_words() {
    let sandbox = sandbox();
    sandbox.stdout("netfreq index --as-phrases stories.txt -o s.nfi && netfreq index -u word --words unicode --casefold --docs line --unique-docs stories.txt -o plain.nfi");
    for command in [
        "all --as-phrases stories.txt",
        "all s.nfi",
        "all --language auto plain.nfi",
        "top --language English plain.nfi",
    ] {
        assert_eq!(
            strings(&sandbox, &format!("netfreq {command}")),
            "3.5 percent|new york",
            "{command}"
        );
    }
    assert_eq!(strings(&sandbox, "netfreq all --trim s.nfi"), "new york|percent|u.s. market");
    assert_eq!(strings(&sandbox, "netfreq phrases plain.nfi"), "new york|u.s. market");
    assert!(
        sandbox.stdout("netfreq watch --as-phrases --no-header stories.txt").contains("new york")
    );
    // The answer to a query is the true one.
    assert_eq!(
        sandbox.stdout("netfreq query --no-header 'The U.S. market' s.nfi"),
        "The U.S. market\t2\n"
    );
    assert!(sandbox.run("netfreq phrases stories.txt").stderr.contains("seems to be English"));
    assert_eq!(
        sandbox
            .stdout("netfreq dedup --as-phrases --min-len 4 --drop-empty stories.txt")
            .matches("grew")
            .count(),
        1
    );
    sandbox.fails("netfreq phrases --language klingon stories.txt", 2, "use auto, none, af");
    sandbox.fails("cat log | netfreq watch --language auto -", 2, "name a file");
    sandbox.fails("netfreq all --trim --shard 0/2 stories.txt", 2, "--shard");
}

#[test]
fn groups_come_from_any_table_and_need_something_to_compare_with() {
    let sandbox = sandbox();
    let record = |(stars, text)| format!("{{\"stars\":{stars},\"text\":\"{text}\"}}\n");
    let records = [
        ("10", "fine tea"),
        ("2", "cold tea"),
        ("null", "tea"),
        ("10", "so fine"),
        ("2", "so cold"),
    ];
    sandbox.write("r.jsonl", records.map(record).concat());
    let Outcome { stdout, stderr, .. } = sandbox.run("cat r.jsonl | netfreq phrases --group-by stars -n 1 --no-header --columns string,doc,against_freq -");
    assert_eq!(stdout, "2\tcold\t-:2\t0\n10\tfine\t-:1\t0\n");
    assert!(stderr.contains("1 of the documents have no value"), "{stderr}");
    sandbox.write("empty.txt", "");
    sandbox.stdout("netfreq index r.jsonl -o r.nfi");
    for (rest, status, part) in [
        ("--group-by star r.jsonl", 1, "--group-by"),
        ("--group-by stars stories.txt", 1, "stories.txt"),
        ("--group-by stars r.nfi", 2, "an index"),
        ("stories.txt --against empty.txt", 2, "no text to compare with"),
        ("stories.txt --by keyness", 2, "--against or --group-by"),
        ("stories.txt --columns group", 2, "--group-by"),
    ] {
        sandbox.fails(&format!("netfreq phrases -q {rest}"), status, part);
    }
    sandbox.fails("sed -n '1p;4p' r.jsonl | netfreq phrases -q --group-by stars -", 2, "one group");
}

#[test]
fn find_quotes_files_and_indexes_in_every_format() {
    let sandbox = sandbox();
    let find = "netfreq find --as-phrases --no-header --context 5 'new york'";
    let rows =
        "stories.txt:1\t2\t4\tlove \tNew York\t, and\nstories.txt:2\t1\t3\tIs \tNEW YORK\t big?\n";
    assert_eq!(sandbox.stdout(&format!("{find} -n 2 stories.txt")), rows);
    assert_eq!(sandbox.stdout(&format!("{find} --count stories.txt")), "3\n");
    sandbox.stdout("netfreq index --as-phrases stories.txt -o s.nfi");
    let json = "{\"left\":\"love \",\"string\":\"new york\",\"right\":\" | an\",\"net\":1}\n";
    assert_eq!(
        sandbox
            .stdout(&format!("{find} -n 1 --format jsonl --columns left,string,right,net s.nfi")),
        json
    );
    let table = "  love   New York  , and\n    Is   NEW YORK   big?\n";
    let aligned = sandbox
        .stdout(&format!("{find} -n 2 --format table --columns left,string,right stories.txt"));
    assert_eq!(aligned, table.replace("\n  ", "\n")[2..]);
    sandbox.stdout(&format!("{find} --format parquet -o found.parquet stories.txt"));
    assert_eq!(sandbox.stdout("netfreq find --count --field string York found.parquet"), "1\n");
    let bed = "netfreq find --both-strands --format bed --columns doc,start,end,string,len,strand -e aac -f - s.fa";
    assert_eq!(
        sandbox.stdout(&format!("echo TAC | {bed}")),
        "a\t2\t5\tGTT\t3\t-\na\t4\t7\tTAC\t3\t+\n"
    );
    let ids = r"printf '\1\0\2\0\3\0' | netfreq find -u u16 --format jsonl --columns left,string,right 2 -";
    assert_eq!(sandbox.stdout(ids), "{\"left\":[1],\"string\":[2],\"right\":[3]}\n");
    for (command, part) in [
        ("find 'new YORK' stories.txt", "--as-phrases"),
        ("find --as-phrases 'York, and' stories.txt", "punctuation"),
        ("query market stories.txt", "occurs 3 times"),
        ("explain market stories.txt", "--as-phrases"),
    ] {
        assert!(sandbox.run(&format!("netfreq {command}")).stderr.contains(part), "{command}");
    }
}

#[test]
fn a_page_has_each_phrase_with_its_original_contexts() {
    let sandbox = sandbox();
    sandbox.write("in.txt", "The <Red Fox> & it.\nA red  fox, too.\n");
    for command in ["phrases", "top --as-phrases", "phrases --against book.txt"] {
        let page = sandbox.stdout(&format!("netfreq {command} --format html in.txt"));
        assert!(
            page.contains("The &lt;<mark>Red Fox</mark>&gt; &amp; it.")
                && page.contains("A <mark>red  fox</mark>, too."),
            "{page}"
        );
    }
    sandbox.fails("netfreq all --format html in.txt", 2, "html");
}
