//! Files are written again without each run of `x`, or of the id 9.

use std::fs;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use netfreq_core::{Budget, CorpusBuilder, Monitor, Phase, Unmonitored};
use netfreq_files::{FileList, ProtectedFiles};
use netfreq_io::{Cutter, DedupSummary, Error};
use netfreq_read::located::Located;
use netfreq_rewrite::{Cuts, Edits, Originals, Target};

use super::tokens::{megatron, npy, u16s};
use super::*;

fn spans_of(corpus: &Corpus) -> Vec<Range<usize>> {
    let is_cut = |at: usize| matches!(&*corpus.string(at..at + 1), "x" | "X" | "9");
    let positions = Vec::from_iter((0..corpus.text_len()).filter(|&at| is_cut(at)));
    positions.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[0] + run.len()).collect()
}

/// A file after the first pass.
struct FirstPass {
    originals: Originals,
    corpus: Corpus,
    offsets: Arc<Vec<u64>>,
    spans: Vec<Range<usize>>,
    protected: ProtectedFiles,
}

impl FirstPass {
    fn new(words: &str, path: &Path) -> Self {
        let (options, paths) = (options(words), [path.to_owned()]);
        let list = FileList::new(&paths, &[], &Budget::new(usize::MAX, 0), 0).unwrap();
        let mut sink = Located::new(CorpusBuilder::new(options.chosen_unit()).unwrap());
        let mut reader = CorpusReader::new(options).unwrap().piece_len(4096);
        let originals = Originals::read(&mut reader, &paths, list, &mut sink).unwrap();
        let corpus = reader.finish_instead(sink.builder).unwrap().into_corpus();
        let (spans, protected) = (spans_of(&corpus), ProtectedFiles::new(paths, &[]));
        Self { originals, corpus, offsets: sink.offsets.into(), spans, protected }
    }

    fn write(
        &self,
        adjust: fn(Edits) -> Edits,
        target: Target<'_>,
        monitor: &dyn Monitor,
    ) -> Result<DedupSummary, Error> {
        let cuts = Cuts::in_memory(
            &self.corpus,
            self.offsets.clone(),
            self.spans.clone(),
            adjust(Edits::default()),
        );
        self.originals.write(&cuts, target, &self.protected, &Budget::new(usize::MAX, 0), monitor)
    }

    fn stream(&self, adjust: fn(Edits) -> Edits, out: &mut Vec<u8>) -> Result<DedupSummary, Error> {
        self.write(adjust, Target::Stream { name: "out", out }, &Unmonitored)
    }
}

fn try_cut(words: &str, bytes: &[u8], adjust: fn(Edits) -> Edits) -> Result<Vec<u8>, String> {
    let (folder, mut out) = (tempfile::tempdir().unwrap(), Vec::new());
    fs::write(folder.path().join("in"), bytes).unwrap();
    let written = FirstPass::new(words, &folder.path().join("in")).stream(adjust, &mut out);
    written.map_err(|error| error.to_string())?;
    let name = format!("{}{}", folder.path().display(), std::path::MAIN_SEPARATOR);
    Ok(String::from_utf8(out)
        .map_or_else(|e| e.into_bytes(), |text| text.replace(&name, "").into()))
}

#[track_caller]
fn cut(words: &str, text: impl AsRef<[u8]>, adjust: fn(Edits) -> Edits) -> String {
    String::from_utf8(try_cut(words, text.as_ref(), adjust).unwrap()).unwrap()
}

fn only(edits: Edits) -> Edits {
    edits
}

fn dropping(edits: Edits) -> Edits {
    Edits { drop_above: Some(0.5), ..edits }
}

fn annotating(edits: Edits) -> Edits {
    Edits { annotation: Some("at".to_owned()), ..edits }
}

#[test]
fn long_files_keep_their_encoding_and_the_spelling_of_each_character() {
    // The first two have two spellings of their character.
    for (encoding, letter) in [
        ("shift_jis", &b"\x87\x90"[..]),
        ("big5", b"\xA2\xCC"),
        ("gb18030", b"\x94\x39\xFC\x36"),
        ("auto", b"\xD6\xD0\xCE\xC4\xA1\xA3"),
        ("iso-2022-jp", b"\x1B$B$N\x1B(B."),
    ] {
        let file = |copy: &str| {
            let (ascii, passage) =
                (b"ab ".repeat(BUFFER / 2), [&letter.repeat(999), copy.as_bytes()].concat());
            [&ascii, copy.as_bytes(), &passage.repeat(150), b"\r\n"].concat()
        };
        let written = try_cut(&format!("encoding={encoding}"), &file(&"x".repeat(70)), only);
        assert!(written.unwrap() == file(""), "{encoding}");
    }
}

#[test]
fn bytes_are_cut_between_characters_and_after_a_mark() {
    let cut = |bytes: &[u8], span: Range<usize>| {
        let (file, mut out) = (tempfile::NamedTempFile::new().unwrap(), Vec::new());
        fs::write(&file, bytes).unwrap();
        let spans = vec![span.start + 1..span.end + 1; 1];
        FirstPass { spans, ..FirstPass::new("unit=byte", file.path()) }
            .stream(only, &mut out)
            .unwrap();
        out
    };
    assert_eq!(cut(b"\xE4\xB8\xFF\x80\x80", 1..4), b"\xE4\x80");
    assert_eq!(cut("\u{FEFF}a中".as_bytes(), 0..5), "\u{FEFF}中".as_bytes());
    let utf16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    assert_eq!(cut(&utf16("\u{FEFF}ab😀c"), 3..9), utf16("\u{FEFF}a😀c"));
    assert_eq!(cut(&utf16("\u{FEFF}😀abc"), 4..9), utf16("\u{FEFF}😀bc"));
}

#[test]
fn records_with_several_documents_and_odd_lines() {
    let field = "field=m[].c on-error=skip";
    let chat = "{\"m\":[{\"c\":\"xxa\"},{},{\"c\":\"é\\ud83dxb\"}]}\n\nnot json x\n{\"m\":[{\"c\":\"xx\"},{\"c\":\"\"}]}\r\n{ }";
    let with = |first: &str, last: &str, ends: [&str; 3]| {
        format!(
            "{{\"m\":[{{\"c\":\"{first}\"}},{{}},{{\"c\":\"é\\ud83d{last}\"}}]{}}}\n\nnot json x\n{}{{{} }}",
            ends[0], ends[1], ends[2]
        )
    };
    assert_eq!(
        cut(field, chat, only),
        with("a", "b", ["", "{\"m\":[{\"c\":\"\"},{\"c\":\"\"}]}\r\n", ""])
    );
    assert_eq!(cut(field, chat, dropping), with("", "b", ["", "", ""]));
    let second = "{\"m\":[{\"c\":\"xx\"},{\"c\":\"\"}],\"at\":[[[0,2]],[]]}\r\n";
    assert_eq!(
        cut(field, chat, annotating),
        with("xxa", "xb", [",\"at\":[[[0,2]],[],[[2,3]]]", second, "\"at\":[]"])
    );
    let taken =
        try_cut("", b"{\"text\":\"a\"}\n{\"text\":\"b\",\"\\u0061t\":1}", annotating).unwrap_err();
    assert!(taken.contains("in:2: the record has the field \"at\" already"), "{taken}");
    assert!(try_cut("", b"plain", annotating).unwrap_err().contains("is not JSONL"));
}

#[test]
fn lists_of_ids_stay_lists() {
    let lists =
        "{\"i\": [9, 1, 9, 9, 2, 9]}\n{\"i\":[ 9,9 ]}\n{\"i\":[]}\n{\"i\":[9,9,1,0,2,9,3,0,9]}\n";
    let with = |[a, b, c]: [&str; 3]| {
        format!("{{\"i\": {a}}}\n{{\"i\":{b}}}\n{{\"i\":[]}}\n{{\"i\":{c}}}\n")
    };
    let words = "unit=u32 field=i separator=0";
    assert_eq!(cut(words, lists, only), with(["[1, 2]", "[  ]", "[1,0,2,3,0]"]));
    assert_eq!(cut(words, lists, dropping), "{\"i\":[]}\n{\"i\":[2,3,0]}\n");
    let both = |edits| annotating(dropping(edits));
    assert_eq!(cut(words, lists, both), "{\"i\":[],\"at\":[]}\n{\"i\":[2,9,3,0],\"at\":[[1,2]]}\n");
    assert!(cut("unit=u32 field=i", lists, annotating).contains("9],\"at\":[[0,1],[2,4],[5,6]]}"));

    let mut reader = CorpusReader::new(options("unit=u32 separator=0")).unwrap();
    let lists = [&[9, 9, 1, 0, 2, 9, 3, 0][..], &[], &[9]];
    lists.iter().for_each(|ids| reader.add_tokens("", ids.iter().copied()).unwrap());
    let input = reader.finish().unwrap();
    let mut cutter = Cutter::new(
        Cuts::in_memory(
            input.corpus(),
            Arc::default(),
            spans_of(input.corpus()),
            dropping(Edits::default()),
        ),
        input.options(),
    );
    assert_eq!(
        lists.map(|ids| cutter.cut_ids(ids).unwrap()),
        [Some(vec![2, 3, 0]), Some(vec![]), None]
    );
    assert!(cutter.cut_ids(&[1]).is_err());
}

#[test]
fn token_files_keep_their_headers() {
    let (ids, left) =
        ([1, 9, 2, 0, 9, 9, 3, 0, 4, 5, 9], [&[1, 2, 0, 3, 0, 4, 5][..], &[1, 2, 0, 4, 5]]);
    let llmc = |ids: &[u16]| {
        let mut header = [20240520, 1, ids.len() as u32, 77].map(u32::to_le_bytes).concat();
        header.resize(1024, 0);
        [header, u16s(ids)].concat()
    };
    let wide = |ids: &[u16]| {
        let data = Vec::from_iter(ids.iter().flat_map(|&id| i64::from(id).to_be_bytes()));
        // The header is as long, so a space makes up for a digit.
        let mut file = npy(">i8", "False", &format!("({},)", ids.len()), &data);
        if ids.len() < 10 {
            file.insert(file.len() - data.len() - 1, b' ');
            file[8] += 1;
        }
        file
    };
    for file in [&u16s as &dyn Fn(&[u16]) -> Vec<u8>, &llmc, &wide] {
        for (adjust, left) in [only, dropping].into_iter().zip(left) {
            assert_eq!(try_cut("unit=u16 separator=0", &file(&ids), adjust).unwrap(), file(left));
        }
    }
    let rows = npy("<i2", "False", "(2, 3)", &u16s(&[1, 9, 0xFF9C, 9, 9, 9]));
    let lines = "{\"doc\":\"in:1\",\"text\":[1,-100]}\n{\"doc\":\"in:2\",\"text\":[]}\n";
    assert_eq!(cut("unit=u16 on-error=skip", rows, only), lines);
}

#[test]
fn a_megatron_file_gets_its_index() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name| folder.path().join(name);
    fs::write(path("a.bin"), u16s(&[1, 9, 9, 2, 3, 9, 9, 9, 4])).unwrap();
    fs::write(path("a.idx"), megatron(&[2, 3, 1, 2, 1], &[0, 2, 4, 4, 5])).unwrap();
    let file = FirstPass::new("unit=u16", &path("a.bin"));
    let save = |adjust: fn(Edits) -> Edits, name| {
        file.write(adjust, Target::Path(&path(name)), &Unmonitored)
    };
    save(only, "b.bin").unwrap();
    assert_eq!(fs::read(path("b.bin")).unwrap(), u16s(&[1, 2, 3, 4]));
    assert_eq!(fs::read(path("b.idx")).unwrap(), megatron(&[1, 2, 0, 0, 1], &[0, 2, 4, 4, 5]));
    save(dropping, "b.bin").unwrap();
    assert_eq!(fs::read(path("b.idx")).unwrap(), megatron(&[1, 2, 1], &[0, 2, 2, 3]));
    assert!(save(only, "a.new").unwrap_err().to_string().contains("a.idx is also an input"));
    let streamed = file.stream(only, &mut Vec::new());
    assert!(streamed.unwrap_err().to_string().contains("name an output file"));
}

#[test]
fn other_formats_become_jsonl_with_their_original_text() {
    let line = |doc, text| format!("{{\"doc\":\"{doc}\",\"text\":\"{text}\"}}\n");
    let fasta = cut("alphabet=any", ">a b\nacNx\nxGT\n>c\n", only);
    assert_eq!(fasta, line("a", "acNGT") + &line("c", ""));
    assert_eq!(cut("", "@r\nacNRt\n+\nIIIII\n", only), line("r", "acNRt"));
    assert_eq!(
        cut("unit=word input-format=trec", "<DOC><TEXT>a x &amp; b</TEXT></DOC>", only),
        line("in:1", "a  & b")
    );
    assert_eq!(
        cut("lowercase", "[{\"text\":\"AX\\r\\n\"},{\"text\":\"B\"}]", only),
        line("in:1", "A\\r\\n") + &line("in:2", "B")
    );
    #[cfg(feature = "parquet")]
    {
        let (file, words) = (include_bytes!("../data/snappy.parquet"), "keep-line-ends");
        let expected =
            Vec::from_iter(read(words, file).iter().map(|text| text.replace(['x', 'X', '9'], "")));
        assert_eq!(read(words, cut(words, file, only)), expected);
    }
}

#[cfg(feature = "archives")]
#[test]
fn a_member_that_was_left_out_is_not_written() {
    let long = gzip(&b"abx\n".repeat(BUFFER));
    let members = [("a", &b"ax"[..]), ("b.gz", &long[..long.len() - 9]), ("c", PNG), ("d", b"xd")];
    let lines = "{\"doc\":\"in/a\",\"text\":\"a\"}\n{\"doc\":\"in/d\",\"text\":\"d\"}\n";
    assert_eq!(cut("on-error=skip", super::archives::tar(&members), only), lines);

    let text = "中x".repeat(BUFFER);
    let bytes = "unit=byte input-format=tar";
    let written = cut(bytes, super::archives::tar(&[("a", text.as_bytes())]), only);
    assert!(written == format!("{{\"doc\":\"in/a\",\"text\":\"{}\"}}\n", text.replace('x', "")));
    assert!(
        try_cut(bytes, &super::archives::tar(&[("c", PNG)]), only)
            .unwrap_err()
            .contains("not UTF-8")
    );
}

#[test]
fn an_input_that_changes_leaves_the_output_as_it_was() {
    /// Changes the file once writing has begun.
    struct Saboteur<'a>(&'a Path, &'a str);
    impl Monitor for Saboteur<'_> {
        fn begin(&self, phase: Phase, _: Option<u64>) {
            assert_eq!(phase, Phase::Writing);
        }

        fn advance(&self, _: u64) {
            fs::write(self.0, self.1).unwrap();
        }
    }
    let folder = tempfile::tempdir().unwrap();
    let (input, output) = (folder.path().join("in"), folder.path().join("out"));
    for (words, line) in [
        ("", "axb\n"),
        ("", "{\"text\":\"axb\"}\n"),
        ("field=a", "a,axb\n"),
        ("unit=u16", "\t\0ab"),
    ] {
        let text = line.repeat(BUFFER);
        for changed in [&text[4..], &text.replace('b', "c"), &text.repeat(2)] {
            for is_before in [true, false] {
                fs::write(&input, &text).unwrap();
                fs::write(&output, "old").unwrap();
                let file = FirstPass::new(words, &input);
                let saboteur = Saboteur(&input, changed);
                if is_before {
                    saboteur.advance(0);
                }
                let monitor: &dyn Monitor = if is_before { &Unmonitored } else { &saboteur };
                let error = file.write(only, Target::Path(&output), monitor).unwrap_err();
                assert!(error.to_string().contains("in: the file has changed"), "{error}");
                assert_eq!(fs::read(&output).unwrap(), b"old");
                assert_eq!(folder.path().read_dir().unwrap().count(), 2);
            }
        }
    }
}
