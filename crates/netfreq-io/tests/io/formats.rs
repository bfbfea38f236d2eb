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
fn a_file_named_like_a_format_is_not_read_as_text_in_silence() {
    for first in ["// exported", "```json"] {
        let refused = read_named("a.jsonl", "", format!("{first}\n{{\"text\":\"a\"}}\n"));
        assert!(refused.unwrap_err().to_string().starts_with("a.jsonl:1: not valid JSON"));
    }
    let input = read_named("a.fa", "", "exported\n>a\nACGT\n").unwrap();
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
fn numeric_entities_of_windows_are_its_characters() {
    let trec = "<DOC><DOCNO>1</DOCNO><TEXT>it&#146;s &#x93;so&#148; &#233;</TEXT></DOC>";
    assert_eq!(read("", trec), ["it’s “so” é"]);
}

#[test]
fn sequences_are_found_after_comments_latin_1_and_empty_reads() {
    assert_eq!(read("", "# made\n# by a script\n>a\nACGT\n"), ["ACGT"]);
    assert_eq!(read("", "@a\n\n+\n\n@b\nACGT\n+\nIIII\n"), ["", "ACGT"]);
    let input = read_named("in", "", b">caf\xE9 Cort\xE9s\nACGT\n").unwrap();
    assert_eq!(names(input.corpus()), ["café"]);
}

#[test]
fn an_empty_file_does_not_change_what_was_detected() {
    for order in [["", ">a\nACGT\n"], [">a\nACGT\n", "\n"]] {
        let mut reader = CorpusReader::new(options("")).unwrap();
        order.iter().for_each(|file| reader.read_stream("x.fa", file.as_bytes()).unwrap());
        let input = reader.finish().unwrap();
        assert_eq!(*input.options(), options("unit=char input-format=fasta alphabet=dna"));
        assert_eq!(input.notices().len(), 1);
    }
}

#[test]
fn repeated_ids_are_noted_unless_names_are_qualified() {
    let files: [(_, &[u8]); 2] =
        [("a.fa", b">x\nACGT\n>y\nAC\n"), ("b.fa", b">y\nGG\n>x\nTT\n>z\nA")];
    let [_, names, notices] = read_directory("", &files).unwrap();
    assert_eq!(names, ["x", "y", "y", "x", "z"]);
    assert!(notices[1].starts_with("y and 1 more: ") && notices[1].contains("--qualify-names"));
    let [_, names, notices] = read_directory("qualify-names", &files).unwrap();
    assert_eq!((&*names[2], notices.len()), ("dir/b.fa:y", 1));
}

#[test]
fn what_looks_like_another_format_is_read_as_text_with_a_notice() {
    for (file, kind) in [
        ("LOCUS       AB1  12 bp\nORIGIN\n//", "GenBank"),
        ("ID   X56734; SV 1; linear\nXX\nAC   X56734;", "EMBL"),
        ("##gff-version 3\nchr1\t.\tgene", "GFF"),
        ("1\n00:00:01,000 --> 00:00:02,000\nHello", "subtitles"),
        ("WEBVTT\n\n00:01.000 --> 00:02.000\nHello", "subtitles"),
        ("<!DOCTYPE html>\n<p>hi", "HTML"),
        ("id,body\n1,a\n2,\"b, c\"", r#"columns "id", "body"; pass --field"#),
    ] {
        assert_eq!(read_noting("", file, kind), [file]);
        assert!(read_named("in", "input-format=text", file).unwrap().notices().is_empty());
    }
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
