//! Files are made of atoms whose symbols are known, so that what any spans leave is known too.

use std::ops::Range;

use encoding_rs::{Encoding, GB18030, ISO_2022_JP, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE};
use fastrand::Rng;
use netfreq_core::{Budget, Corpus, CorpusBuilder, Unit, Unmonitored};
use netfreq_files::{FileList, ProtectedFiles};
use netfreq_options::{Docs, Normalization, OnError, ReadOptions, Words};
use netfreq_read::CorpusReader;
use netfreq_read::located::Located;

use crate::{CutAt, Cuts, Cutter, DedupSummary, Edits, Originals, Target};

/// Stands for bytes that are invalid in the encoding.
const INVALID: char = '\u{FFFD}';

/// Text that is cut whole or not at all. Spaces between words have no positions.
#[derive(Clone, Debug)]
struct Atom {
    text: String,
    positions: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Format {
    File,
    Lines,
    Jsonl,
    Csv,
}

#[derive(Debug)]
struct Case {
    format: Format,
    encoding: &'static Encoding,
    options: ReadOptions,
    documents: Vec<Vec<Atom>>,
}

impl Case {
    fn new(rng: &mut Rng) -> Self {
        let format = rng.choice([Format::File, Format::Lines, Format::Jsonl, Format::Csv]).unwrap();
        let unit = rng.choice([Unit::Char, Unit::Char, Unit::Word, Unit::Byte]).unwrap();
        let (mut options, mut encoding) =
            (ReadOptions::new().unit(unit).on_error(OnError::Skip), UTF_8);
        if unit != Unit::Byte {
            encoding = rng
                .choice([UTF_8, UTF_8, UTF_16LE, UTF_16BE, GB18030, SHIFT_JIS, ISO_2022_JP])
                .unwrap();
            options = options.encoding(encoding.name()).unwrap().keep_line_ends(rng.u8(..4) == 0);
            options = options.lowercase(rng.bool()).squeeze_space(rng.bool());
            options = options.break_at_punctuation(rng.bool());
            if rng.bool() {
                options = options.break_at("\\\\").unwrap();
            }
            if unit == Unit::Word && rng.bool() {
                options = options.words(Words::Unicode);
            }
            options.normalize = rng.choice([None, Some(Normalization::Nfkc)]).unwrap();
        }
        options = match format {
            Format::File => options.set("input-format", "text").unwrap(),
            Format::Lines => options.set("input-format", "text").unwrap().docs(Docs::Line),
            Format::Jsonl => options.set("input-format", "jsonl").unwrap(),
            Format::Csv => options.set("input-format", "csv").unwrap(),
        };
        let mut case = Self { format, encoding, options, documents: Vec::new() };
        let count = if format == Format::File { 1 } else { rng.usize(1..5) };
        case.documents = (0..count).map(|_| case.document(rng)).collect();
        case
    }

    fn document(&self, rng: &mut Rng) -> Vec<Atom> {
        let (options, unit) = (&self.options, self.options.chosen_unit());
        let atom = |text: &str, positions| Atom { text: text.to_owned(), positions };
        let is_nfkc = options.normalize.is_some();
        let mut letters = vec![atom("a", 1), atom("Q", 1), atom("中", 1), atom("の", 1)];
        if ![SHIFT_JIS, ISO_2022_JP].contains(&self.encoding) {
            letters.extend([atom("😀", 1), atom("ﬁ", 1 + usize::from(is_nfkc))]);
            letters.push(atom("İ", 1 + usize::from(options.lowercase)));
            letters.extend(is_nfkc.then(|| atom("e\u{301}", 1)));
        }
        if options.words.is_some() {
            letters.retain(|letter| !"中の😀".contains(&letter.text));
        }
        let mut spaces = vec![" ", "\t", "  ", " \u{3000}"];
        spaces.extend(["\n", "\r\n", "\r "].iter().filter(|_| self.format != Format::Lines));
        let mut atoms = Vec::new();
        for _ in 0..rng.usize(1..30) {
            let mut word =
                Vec::from_iter((0..rng.usize(1..4)).map(|_| rng.choice(&letters).unwrap().clone()));
            if rng.u8(..8) == 0 {
                let sign = rng.choice(["\"", "\\", ",", "\u{FFFD}"]).unwrap();
                word = vec![atom(sign, 1)];
            }
            let space = rng.choice(&spaces).unwrap();
            if unit == Unit::Word {
                atoms.extend([
                    atom(&String::from_iter(word.iter().map(|a| &*a.text)), 1),
                    atom(space, 0),
                ]);
            } else if options.squeeze_space || (*space == "\r\n" && !options.keeps_line_ends()) {
                atoms.extend(word.into_iter().chain([atom(space, 1)]));
            } else {
                atoms
                    .extend(word.into_iter().chain(space.chars().map(|c| atom(&c.to_string(), 1))));
            }
        }
        atoms.push(atom("z", 1));
        for atom in
            atoms.iter_mut().filter(|atom| unit == Unit::Byte && !atom.text.contains(INVALID))
        {
            atom.positions = atom.text.len();
        }
        atoms
    }

    /// The file of some documents. The escapes of an atom depend on its number alone.
    fn file(&self, documents: &[Option<Vec<(usize, &Atom)>>], seed: u64) -> String {
        let mut file = String::from(if self.format == Format::Csv { "id,text\n" } else { "" });
        for (atoms, line) in
            documents.iter().zip(0..).filter_map(|(d, line)| Some((d.as_ref()?, line)))
        {
            let stored = |&(number, atom): &(usize, &Atom)| {
                let is_escaped =
                    (seed as usize + number).is_multiple_of(3) && !atom.text.contains(INVALID);
                match self.format {
                    Format::Jsonl if is_escaped => {
                        atom.text.encode_utf16().map(|unit| format!("\\u{unit:04X}")).collect()
                    }
                    Format::Jsonl => {
                        let json = serde_json::to_string(&atom.text).unwrap();
                        json[1..json.len() - 1].to_owned()
                    }
                    Format::Csv => atom.text.replace('"', "\"\""),
                    _ => atom.text.clone(),
                }
            };
            let text = String::from_iter(atoms.iter().map(stored));
            let end = if (seed + line).is_multiple_of(2) || self.options.keeps_line_ends() {
                "\n"
            } else {
                "\r\n"
            };
            file += &match self.format {
                Format::Jsonl => {
                    format!(" {{\"n\": 1.50e0, \"text\" : \"{text}\", \"k\":[\"\\/\"] }}{end}")
                }
                Format::Csv => format!("1,\"{text}\"{end}"),
                Format::File if self.options.keeps_line_ends() => text,
                _ => text + end,
            };
        }
        file
    }

    fn encode(&self, text: &str) -> Vec<u8> {
        let of_unit = |unit: u16| {
            let unit = if unit == INVALID as u16 {
                if self.encoding == UTF_16LE { 0xDC00 } else { 0xD800 }
            } else {
                unit
            };
            if self.encoding == UTF_16LE { unit.to_le_bytes() } else { unit.to_be_bytes() }
        };
        if [UTF_16LE, UTF_16BE].contains(&self.encoding) {
            return [0xFEFF].into_iter().chain(text.encode_utf16()).flat_map(of_unit).collect();
        }
        Vec::from_iter(text.split(INVALID).map(|part| self.encoding.encode(part).0.to_vec()))
            .join(&0xFF)
    }
}

fn random_spans(corpus: &Corpus, rng: &mut Rng) -> Vec<Range<usize>> {
    let codes = Vec::from_iter(corpus.codes(0..corpus.text_len()));
    let (mut spans, mut start, longest) = (Vec::new(), 0, rng.usize(1..40));
    while start < codes.len() {
        let len =
            codes[start..].iter().take(rng.usize(..=longest)).take_while(|&&c| c != 0).count();
        spans.extend((len > 0).then_some(start..start + len));
        start += len + rng.usize(1..=longest);
    }
    spans
}

/// The atoms of each document that are left, with their numbers.
fn expected<'a>(case: &'a Case, cuts: &Cuts) -> Vec<Option<Vec<(usize, &'a Atom)>>> {
    let left_of = |(document, atoms): (usize, &'a Vec<Atom>)| {
        let cuts = cuts.of(document).unwrap();
        let mut end = cuts.range.start;
        let left = Vec::from_iter(atoms.iter().enumerate().filter(|(_, atom)| {
            let start = end;
            end += atom.positions;
            let covers = |s: &Range<usize>| {
                s.start <= start && end <= s.end && s.start < end && start < s.end
            };
            !cuts.spans.clone().any(|span| covers(&span.unwrap()))
        }));
        assert_eq!(end, cuts.range.end, "the atoms have other symbols");
        (!cuts.is_dropped).then_some(left)
    };
    case.documents.iter().enumerate().map(left_of).collect()
}

fn joined(atoms: &[(usize, &Atom)]) -> String {
    atoms.iter().map(|(_, atom)| &*atom.text).collect()
}

fn check(seed: u64, folder: &std::path::Path) {
    let rng = &mut Rng::with_seed(seed);
    let (case, path) = (Case::new(rng), folder.join("in"));
    let all =
        Vec::from_iter(case.documents.iter().map(|atoms| Some(atoms.iter().enumerate().collect())));
    std::fs::write(&path, case.encode(&case.file(&all, seed))).unwrap();
    let mut reader = CorpusReader::new(case.options.clone()).unwrap().piece_len(rng.usize(1..200));
    let (paths, budget) = ([path], &Budget::new(usize::MAX, 0));
    let list = FileList::new(&paths, &[], budget, 0).unwrap();
    let mut sink = Located::new(CorpusBuilder::new(case.options.chosen_unit()).unwrap());
    let originals = Originals::read(&mut reader, &paths, list, &mut sink).unwrap();
    let corpus = reader.finish_instead(sink.builder).unwrap().into_corpus();
    let drop_above = (case.format != Format::File).then_some(0.45);
    let edits = Edits { drop_above, ..Edits::default() };
    let cuts = Cuts::in_memory(&corpus, sink.offsets.into(), random_spans(&corpus, rng), edits);
    let write = |cuts: &Cuts| {
        let mut out = Vec::new();
        let target = Target::Stream { name: "out", out: &mut out };
        let summary =
            originals.write(cuts, target, &ProtectedFiles::default(), budget, &Unmonitored);
        (out, summary.unwrap())
    };
    if seed % 2 == 1 && case.options.keeps_line_ends() && case.format != Format::Lines {
        return check_edits(&case, &cuts, rng, write);
    }
    let decoded = |bytes: &[u8]| case.encoding.decode(bytes).0.into_owned();
    let (written, left) = (write(&cuts).0, expected(&case, &cuts));
    let texts = Vec::from_iter(left.iter().flatten().map(|atoms| joined(atoms)));
    let records = |jsonl: &str| {
        Vec::from_iter(
            jsonl.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap()),
        )
    };
    if case.format == Format::Csv {
        let records = records(str::from_utf8(&written).unwrap());
        assert_eq!(Vec::from_iter(records.iter().map(|record| record["text"].clone())), texts);
    } else {
        let file = case.file(&left, seed);
        assert_eq!(decoded(&written), file);
        // Its switches between character sets can stand in several places.
        assert!(case.encoding == ISO_2022_JP || written == case.encode(&file));
    }
    if matches!(case.format, Format::Csv | Format::Jsonl) {
        let annotated = cuts.with_edits(
            Edits { annotation: Some("é".to_owned()), ..Edits::default() }.or(&cuts.edits),
        );
        let written = write(&annotated).0;
        let jsonl = if case.format == Format::Csv {
            String::from_utf8(written).unwrap()
        } else {
            decoded(&written)
        };
        let without_ranges = |record: &serde_json::Value| {
            let ranges: Vec<[usize; 2]> = serde_json::from_value(record["é"].clone()).unwrap();
            let characters = record["text"].as_str().unwrap().chars().enumerate();
            let left =
                characters.filter(|(at, _)| !ranges.iter().any(|&[a, b]| (a..b).contains(at)));
            String::from_iter(left.map(|(_, c)| c))
        };
        assert_eq!(Vec::from_iter(records(&jsonl).iter().map(without_ranges)), texts);
    }
    if case.options.keeps_line_ends() && case.format == Format::Jsonl && case.encoding == UTF_8 {
        let mut cutter = Cutter::new(cuts, &case.options);
        for (all, left) in all.iter().flatten().zip(&left) {
            let cut = cutter.cut_bytes(&case.encode(&joined(all))).unwrap();
            assert_eq!(cut, left.as_ref().map(|atoms| case.encode(&joined(atoms))));
        }
    }
}

/// Each format, in its small steps, must give what a [`Cutter`] makes of each document as a whole.
fn check_edits(
    case: &Case,
    cuts: &Cuts,
    rng: &mut Rng,
    write: impl Fn(&Cuts) -> (Vec<u8>, DedupSummary),
) {
    let edits = Edits {
        min_keep: rng.bool().then(|| rng.usize(..30)),
        cut_at: rng.choice(CutAt::ALL).copied().filter(|_| rng.bool()),
        drop_empty: rng.bool(),
        keeps_format: rng.bool(),
        ..(*cuts.edits).clone()
    };
    let texts = Vec::from_iter(
        case.documents.iter().map(|atoms| String::from_iter(atoms.iter().map(|atom| &*atom.text))),
    );
    // With bytes as symbols, only plain text keeps invalid ones.
    if case.options.chosen_unit() == Unit::Byte && texts.iter().any(|text| text.contains(INVALID)) {
        return;
    }
    let whole = cuts.with_edits(edits.clone());
    let mut cutter = Cutter::new(whole.clone(), &case.options);
    let expected = Vec::from_iter(texts.iter().filter_map(|text| {
        let bytes = Vec::from_iter(text.split(INVALID).map(str::as_bytes)).join(&0xFF);
        Some(String::from_utf8_lossy(&cutter.cut_bytes(&bytes).unwrap()?).into_owned())
    }));
    assert!(!edits.drop_empty || expected.iter().all(|text| !text.trim().is_empty()));

    let (written, summary) = write(&cuts.with_edits(edits.clone()));
    let is_converted = case.format == Format::Csv && !edits.keeps_format;
    let file = if is_converted { UTF_8 } else { case.encoding }.decode(&written).0;
    let text_of = |line| {
        serde_json::from_str::<serde_json::Value>(line).unwrap()["text"]
            .as_str()
            .unwrap()
            .to_owned()
    };
    match case.format {
        Format::File => assert_eq!(file, expected.concat(), "{edits:?}"),
        Format::Csv if !is_converted => {
            let rows = expected.iter().map(|text| format!("1,\"{}\"\n", text.replace('"', "\"\"")));
            assert_eq!(file, format!("id,text\n{}", String::from_iter(rows)), "{edits:?}");
        }
        _ => assert_eq!(Vec::from_iter(file.lines().map(text_of)), expected, "{edits:?}"),
    }
    let figures =
        |s: DedupSummary| [s.spans(), s.covered(), s.affected(), s.dropped(), s.split_words()];
    assert_eq!(figures(summary), figures(whole.summary(None, case.options.spelling)), "{edits:?}");
}

#[test]
fn every_byte_outside_the_cuts_survives() {
    let folder = tempfile::tempdir().unwrap();
    for seed in 0..std::env::var("NETFREQ_SEEDS").map_or(5000, |seeds| seeds.parse().unwrap()) {
        if let Err(panic) = std::panic::catch_unwind(|| check(seed, folder.path())) {
            eprintln!("seed {seed}: {:?}", Case::new(&mut Rng::with_seed(seed)));
            std::panic::resume_unwind(panic);
        }
    }
}
