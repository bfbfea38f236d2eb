use super::*;

#[test]
fn spans_have_columns_and_formats() {
    let sandbox = Sandbox::new();
    let spans = |rest: &str| sandbox.stdout(&format!("netfreq spans --min-len 3 paper.txt {rest}"));
    assert_eq!(spans(""), "doc\tstart\tend\tlen\npaper.txt\t11\t17\t6\n");
    assert_eq!(spans("--format bed --keep none"), "paper.txt\t0\t3\t3\npaper.txt\t7\t17\t10\n");
    assert_eq!(
        spans("--format jsonl --columns string,source_doc,source_start"),
        "{\"string\":\"rstast\",\"source_doc\":\"paper.txt\",\"source_start\":0}\n"
    );
    assert_eq!(sandbox.stdout("netfreq spans --no-header paper.txt"), "");
    sandbox.fails("netfreq spans --min-len 0 paper.txt", 2, "--min-len");
    sandbox.fails("netfreq spans --columns nf paper.txt", 2, "source_doc");
    sandbox.fails("netfreq all --columns source_doc paper.txt", 2, "doc_index");
    sandbox.fails("netfreq spans --memory 17M paper.txt", 1, "raise --memory");
}

#[test]
fn a_reference_may_be_files_with_another_field_or_an_index() {
    let sandbox = Sandbox::new();
    sandbox.write("test.jsonl", "{\"q\":\"A b C\"}\n{\"q\":\"x y z x y\"}\n");
    sandbox.write("train.jsonl", "{\"text\":\"no\"}\n{\"text\":\"so b c\"}\n");
    sandbox.write("train.txt", "y z");
    let command =
        "netfreq spans --no-header --min-len 2 --columns doc_index,string,source_doc,source_start";
    let read = "-u word --lowercase --field q test.jsonl";
    let spans = |rest: &str| sandbox.stdout(&format!("{command} {rest}"));
    let found = "0\tb c\ttrain.jsonl:2\t1\n";
    assert_eq!(spans(&format!("{read} --against train.jsonl --against-field text")), found);
    assert_eq!(
        spans(&format!(
            "{read} --against train.jsonl --against train.txt --against-field '' --keep first"
        )),
        format!("{found}1\ty z x y\ttrain.txt\t0\n")
    );
    sandbox.stdout(&format!("netfreq index {read} -o test.nfi"));
    sandbox.stdout("netfreq index -u word --lowercase train.jsonl -o train.nfi");
    assert_eq!(spans("test.nfi --against train.jsonl"), found);
    assert_eq!(spans(&format!("{read} --against train.nfi")), found);
    sandbox.fails(&format!("{command} -q -u word train.txt --against train.nfi"), 2, "--lowercase");
    sandbox.fails(&format!("{command} train.txt --against nowhere"), 1, "nowhere");
    sandbox.fails(&format!("{command} - --against -"), 2, "only once");
    sandbox.fails(
        &format!("{command} paper.txt --against train.txt -o train.txt"),
        2,
        "also an input",
    );
}
