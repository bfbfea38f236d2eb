use super::*;

#[test]
fn fasta_is_the_same_however_it_is_saved() {
    for fasta in [
        ">a one\nACGTNNRUAC\n>b\nGGGGGGGGGG\n",
        ">a\tone\r\nacgt\r\nnnru\r\nAC\r\n\r\n>b\r\nGGGGGGGGGG",
        "\u{FEFF}\n; a comment\n> a\nACGTNNRUAC  \n\u{FEFF}>b\nGGGGG\nGGGGG\n\n",
    ] {
        let input = read_named("in", "", fasta).unwrap();
        assert_eq!(texts(input.corpus()), ["ACGT___UAC", "GGGGGGGGGG"]);
        assert_eq!(names(input.corpus()), ["a", "b"]);
        assert!(notices(&input).starts_with("in: detected fasta, nucleotides"));
    }
}

#[test]
fn only_nucleotide_files_have_gaps() {
    assert_eq!(read("", ">p\nMKNNLV*\n>empty\n"), ["MKNNLV*", ""]);
    assert_eq!(read("alphabet=dna", ">p\nMKNAC-T"), ["___AC_T"]);
    assert_eq!(read("alphabet=any", ">x\nacnn"), ["ACNN"]);
    let late_protein = format!(">x\n{}\n>y\n{}", "A".repeat(1_000_000), "L".repeat(500_000));
    assert_eq!(read_named("in", "", late_protein).unwrap().corpus().len(), 1_000_000);
    assert_eq!(texts(read_named("p.faa", "", ">p\nmk").unwrap().corpus()), ["MK"]);
}

#[test]
fn broken_sequences_name_their_line() {
    assert_refused("input-format=fasta", ">a\nAC\nA1\n", &["in:3", "'1'"]);
    assert_refused("input-format=fasta", "ACGT\n", &["in:1", "`>`"]);
    assert_refused("unit=word", ">a\nACGT", &["--unit word", "--input-format text"]);
    assert_refused("", "@a\nAC\n+\nII\n@b\nACG\n+\nI", &["in:8", "truncated"]);
    assert_refused("", "@a\nAC\n+\nII\n@b\nAC\n+\nIII\n", &["in:8", "qualities"]);
}

#[test]
fn fastq_qualities_may_look_like_markers() {
    let fastq = "@r1 x\nACGN\n+\n@+II\n@r2\nac\ngt\n+r2\n+I\n@I\n\n@r3\n\n+\n\n";
    let input = read_named("in", "", fastq).unwrap();
    assert_eq!(texts(input.corpus()), ["ACG_", "ACGT", ""]);
    assert_eq!(names(input.corpus()), ["r1", "r2", "r3"]);
}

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
fn jsonl_problems_name_the_line_and_the_fields() {
    let second = |record: &str| format!("{{\"text\":\"a\"}}\n{record}\n");
    assert_refused("", second(r#"{"body":"b","id":1}"#), &["in:2", r#""body", "id""#, "--field"]);
    assert_refused("", second(r#"{"text":null}"#), &["in:2", "is null"]);
    assert_refused("", second(r#"{"text":[1]}"#), &["is an array"]);
    assert_refused("", second(r#"{"text":"a","text":"b"}"#), &["twice"]);
    assert_refused("", second(r#"{"text":"\ud800"}"#), &["surrogate"]);
    assert_refused("", second(r#"{"text":"b"#), &["in:2", "not valid JSON"]);
    assert_refused("field=text", second("7"), &["in:2", "a number"]);
    assert_refused("", "[\n {\"text\": \"a\"}\n]", &["JSON array", "jq"]);
    assert_refused("", "{\n \"text\": \"a\"\n}\n", &["several lines"]);
}

#[test]
fn a_file_named_like_a_format_is_not_read_as_text_in_silence() {
    for first in ["// exported", "```json"] {
        let refused = read_named("a.jsonl", "", format!("{first}\n{{\"text\":\"a\"}}\n"));
        assert!(refused.unwrap_err().to_string().starts_with("a.jsonl:1: not valid JSON"));
    }
    let input = read_named("a.fa", "", "# exported\n>a\nACGT\n").unwrap();
    assert!(notices(&input).starts_with("a.fa: read as plain text"));
}

const NEWS: &[u8] = b"<DOC>\n<DOCNO> XYZ19990101.0001 </DOCNO>\n<HEADER>\nA1 &Cx1f; left out\n</HEADER>\n\
<BODY>\n<TEXT>\n<P>\n   Salt &AMP; pepper &LR; cost < 5 at AT&T; a caf\xE9\n</P><P>sells &#233;&eacute;.</P>\n\
</TEXT>\n</BODY>\n</DOC>\n<DOC>\n<DOCNO>2</DOCNO>\n</DOC>\n\
<doc><docno>3</docno><text>a</text>no<text>b </text></doc>\n";

#[test]
fn trec_is_read_although_it_is_not_xml() {
    let expected = ["Salt & pepper cost < 5 at AT&T; a café sells éé.", "", "a b"];
    let input = read_named("in", "", NEWS).unwrap();
    assert_eq!(texts(input.corpus()), expected);
    assert_eq!(names(input.corpus()), ["XYZ19990101.0001", "2", "3"]);
    assert!(
        ["undeclared entities", "stray bytes"].iter().all(|part| notices(&input).contains(part))
    );
    assert_refused("", &NEWS[..120], &["in:1", "truncated"]);
    for shift in (0..NEWS.len()).step_by(3) {
        let padded = [&vec![b' '; BUFFER - shift][..], NEWS].concat();
        assert_eq!(read("input-format=trec", padded), expected);
    }
}

#[test]
fn tokens_are_little_endian_and_a_separator_ends_a_document() {
    let bytes: Vec<u8> = [258u16, 7, 0, 0, 9, 0].iter().flat_map(|id| id.to_le_bytes()).collect();
    assert_eq!(read("unit=u16", &bytes), ["258 7 0 0 9 0"]);
    assert_eq!(read("unit=u16 separator=0", &bytes), ["258 7", "", "9"]);
    assert_eq!(read("unit=u32", &bytes), ["459010 0 9"]);
    assert_refused("unit=u16", &bytes[1..], &["11 bytes", "multiple of 2"]);
    let long = [vec![1; BUFFER + 2], vec![0, 0, 2, 0]].concat();
    assert_eq!(read("unit=u16 separator=0", long).len(), 2);
}

#[test]
fn damaged_input_never_panics() {
    let samples: [&[u8]; 5] = [
        NEWS,
        b">a b\nACGT\nNN\n>c\nAC\n",
        b"@r\nACGT\n+\nIIII\n@s\nAC\n+\nII\n",
        b"{\"text\":\"a\\n\",\"b\":[1]}\n{\"text\":\"c\"}\n",
        b"\xFF\xFEa\0\r\0\n\0=\xD8\0\xDE",
    ];
    let mut rng = fastrand::Rng::with_seed(2);
    let mut read = 0;
    for _ in 0..3000 {
        let mut bytes = samples[rng.usize(..samples.len())].to_vec();
        for _ in 0..rng.usize(..4) {
            let (at, other) = (rng.usize(..bytes.len()), rng.usize(..bytes.len()));
            match rng.u8(..3) {
                0 => bytes[at] = rng.u8(..),
                1 => bytes.insert(at, bytes[other]),
                _ => bytes.truncate(at + 1),
            }
        }
        let words = ["", "unit=byte", "unit=word lowercase", "input-format=trec"][rng.usize(..4)];
        if let Ok(input) = read_named("in", words, &bytes) {
            input.corpus().validate().unwrap();
            read += 1;
        }
    }
    assert!(read > 500);
}
