use serde_json::{Value, json};

use super::*;

#[test]
fn jsonl_takes_one_field_of_each_record() {
    let jsonl = "{\"id\":{\"text\":1},\"text\":\"a\\r\\n\\u00e9\\n\",\"t\":\"x\"}\r\n\n{\"t\":\"y\",\"text\":\"b\"}";
    let input = read_named("in", "", jsonl).unwrap();
    assert_eq!(texts(input.corpus()), ["a\né", "", "b"]);
    assert_eq!(names(input.corpus()), ["in:1", "in:2", "in:3"]);
    assert_eq!(read("field=t", jsonl), ["x", "", "y"]);
    assert_eq!(read("unit=byte", jsonl)[0], "a\r\né\n");
    let long = "x".repeat(3 * BUFFER);
    assert!(read("", format!("{{\"text\":\"{long}\"}}\n{{\"text\":\"y\"}}")) == [&long, "y"]);
}

#[test]
fn problems_name_the_line_and_the_fields() {
    let second = |record: &str| format!("{{\"text\":\"a\"}}\n{record}\n");
    assert_refused("", second(r#"{"text":[1]}"#), &["in:2", "is an array", "--unit u32"]);
    assert_refused("", second(r#"{"text":{"body":"b"}}"#), &[r#""text.body""#, "--field"]);
    assert_refused("", second(r#"{"text":"a","text":"b"}"#), &["twice"]);
    assert_refused("", second(r#"{"text":"b"#), &["in:2", "not valid JSON", "--on-error skip"]);
    assert_refused("field=text", second("7"), &["in:2", "a number"]);
    assert_refused(
        "",
        "{\"b\":[{\"c\":\"\"}],\"a\":1}\n{}",
        &["in:1", r#""a", "b[].c""#, "--field"],
    );
    assert_refused("on-error=skip", "{\"a\":1}", &["no record has"]);
    assert_refused(
        "field=text",
        "[\n{\"text\":\"a\"},\n{\"text\":b}]",
        &["in:3", "not valid JSON"],
    );
    assert_refused("field=text", "[{\"text\":\"a\"},", &["truncated"]);
    let deep = second(&format!("{{\"a\":{}", "[".repeat(100_000)));
    assert_refused("", deep, &["in:2", "limit of 500 levels"]);
}

#[test]
fn what_is_missing_is_an_empty_document_and_half_a_pair_a_gap() {
    let jsonl = "{\"a\":NaN}\n{\"text\":null,\"b\":-Infinity}\n{\"text\":NaN}\n{\"text\":\"x\"}";
    assert_eq!(read_noting("", jsonl, "in:1 and 2 more: a null or missing"), ["", "", "", "x"]);
    let halves = r#"{"text":"a\ud83d b\ude00\ud83d\ud83d\ude00"}"#;
    assert_eq!(read_noting("", halves, "in:1 and 2 more: half a surrogate"), ["a_ b__😀"]);
}

#[test]
fn a_field_descends_into_objects_and_lists() {
    let chat = r#"{"m":[{"c":"a"},{"r":1},{"c":"b"}]}
                  {"m":[]}
                  {"m[].c":"exact","m":[{"c":"no"}]}"#;
    let input = read_named("in", "field=m[].c", chat).unwrap();
    assert_eq!(texts(input.corpus()), ["a", "", "b", "", "exact"]);
    assert_eq!(names(input.corpus()), ["in:1:1", "in:1:2", "in:1:3", "in:2", "in:3"]);
    assert_eq!(read("field=a.b", r#"{"b":"no","\u0061":{"b":"yes"}}"#), ["yes"]);
    assert_eq!(read("field=a[][]", r#"{"a":[["x"],["y","z"]]}"#), ["x", "y", "z"]);
}

#[test]
fn a_field_of_ids_is_a_list() {
    let jsonl = "{\"ids\":[1, 0,2]}\n{\"ids\":[]}\n{\"ids\":[70000]}";
    assert_eq!(read("unit=u32 field=ids", jsonl), ["1 0 2", "", "70000"]);
    assert_eq!(
        read("unit=u32 field=ids[] separator=0", gzip(jsonl.as_bytes())),
        ["1", "2", "70000"]
    );
    assert_refused("unit=u16 field=ids", jsonl, &["in:3", "70000", "--unit u32"]);
    assert_refused("unit=u16 field=ids", r#"{"ids":[-100]}"#, &["-100 is no id"]);
    assert_refused("unit=u16 field=ids", r#"{"ids":[1.5]}"#, &["not a list of integers"]);
}

fn any_value(rng: &mut fastrand::Rng, depth: usize) -> Value {
    let string = |rng: &mut fastrand::Rng| -> String {
        let letters = ['a', '"', '\\', '\n', '\u{1}', '/', 'é', '😀', ']', '}', ','];
        (0..rng.usize(..6)).map(|_| letters[rng.usize(..letters.len())]).collect()
    };
    match rng.u8(..if depth == 0 { 1 } else { 7 }) {
        0 => json!(string(rng)),
        1 => json!(rng.i32(..)),
        2 => json!(rng.f64() * 1e30),
        3 => [json!(null), json!(true), json!(false)][rng.usize(..3)].clone(),
        4 => (0..rng.usize(..3)).map(|_| any_value(rng, depth - 1)).collect(),
        _ => (0..rng.usize(..3)).map(|_| (string(rng), any_value(rng, depth - 1))).collect(),
    }
}

#[test]
fn every_layout_reads_as_serde_json_does() {
    let mut rng = fastrand::Rng::with_seed(5);
    for _ in 0..300 {
        let record = |_| json!({"a": any_value(&mut rng, 3), "text": any_value(&mut rng, 0), "z": any_value(&mut rng, 3)});
        let records: Vec<Value> = (0..3).map(record).collect();
        let expected =
            Vec::from_iter(records.iter().map(|record| record["text"].as_str().unwrap()));
        let array = Value::from(records.clone());
        for json in [
            records.iter().map(|record| format!("{record}\n")).collect(),
            records.iter().map(|record| format!("{record:#}\r\n")).collect(),
            format!("{array}"),
            format!("\u{FEFF}{array:#}").replace('é', "\\u00E9").replace('😀', "\\ud83d\\ude00"),
        ] {
            assert_eq!(read("keep-line-ends", &json), expected, "{json}");
        }
    }
}

#[test]
fn a_record_is_refused_if_serde_json_refuses_it() {
    let mut rng = fastrand::Rng::with_seed(6);
    let mut refused = 0;
    for _ in 0..3000 {
        let mut value =
            any_value(&mut rng, 3).to_string().replace(|c: char| !c.is_ascii(), "").into_bytes();
        let (at, other) = (rng.usize(..value.len()), rng.choice(b"\"\\{}[],:.-+e0u ").unwrap());
        value[at] = *other;
        let record = [b"{\"text\":\"\",\"a\":", &*value, b"}"].concat();
        let is_valid = serde_json::from_slice::<&serde_json::value::RawValue>(&record).is_ok();
        let outcome =
            read_named("in", "input-format=jsonl", [b"{\"text\":\"\"}\n{}\n", &*record].concat());
        assert_eq!(outcome.is_ok(), is_valid, "{}", record.escape_ascii());
        refused += usize::from(!is_valid);
    }
    assert!((300..2700).contains(&refused), "{refused}");
}

#[test]
fn a_list_of_lists_of_ids_has_a_document_for_each() {
    for field in ["a[]", "a[][]"] {
        assert_eq!(read(&format!("unit=u16 field={field}"), r#"{"a":[ [1,2],[3]]}"#), ["1 2", "3"]);
    }
}

#[test]
fn a_file_named_json_is_not_read_as_prose_in_silence() {
    assert!(read_named("a.json", "", "[\"a\",\n\"b").is_err());
    assert!(notices(&read_named("a.json", "", "{\n\"text\": \"a").unwrap()).contains("plain text"));
    assert_eq!(read("", "[\"a\", \"b\"]"), ["a", "b"]);
    let files: [(_, &[u8]); 2] =
        [("labels.json", b"[\"a\", \"b\"]"), ("x.json", b"{\"text\":\"x\"}")];
    assert_eq!(read_directory("field=text", &files).unwrap()[0], ["x"]);
}
