//! Both runners against the corpus in memory, with pieces of a few hundred symbols.

use std::fs;
use std::path::{Path, PathBuf};

use fastrand::Rng;
use netfreq::io::{Column, Format, RowFormatter};
use netfreq::{
    DedupOptions, Error, Keep, OnDisk, RankBy, ReadOptions, Request, RowFilter, SharedRun, Source,
    SpanOptions, Unit, WordList,
};
use netfreq_testkit::{Genome, random_corpus};
use tempfile::TempDir;

use super::*;

fn seeds(usual: u64) -> u64 {
    std::env::var("NETFREQ_SEEDS").map_or(usual, |seeds| seeds.parse().unwrap())
}

/// Some files of one kind, which share much of their text.
struct Case {
    seed: u64,
    folder: TempDir,
    files: Vec<PathBuf>,
    options: ReadOptions,
}

impl Case {
    fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        // A case makes thousands of tiny files, which takes a disk longer than all else.
        let folder = tempfile::tempdir_in("/dev/shm").or_else(|_| tempfile::tempdir()).unwrap();
        let corpus = random_corpus(seed * 8, 1200);
        let ids = Vec::from_iter(corpus.codes(0..corpus.text_len()));
        let bases = Genome::random(seed, 1200).sequences.join("|");
        let kinds = [
            "",
            "docs=line",
            "unit=byte",
            "unit=word docs=line break-at=w3",
            "unit=u16 separator=0",
            "on-error=skip field=t[]",
            "both-strands=true input-format=fasta",
        ];
        let kind = seed as usize % kinds.len();
        let set = |options: ReadOptions, (name, value)| options.set(name, value).unwrap();
        let options = kinds[kind]
            .split(' ')
            .filter_map(|pair| pair.split_once('='))
            .fold(ReadOptions::new(), set);
        let letter = |id: usize| {
            ["a", "é", "è", "b", "中", "😀", "c"]
                .get(id - 1)
                .map_or(char::from_u32(0x100 + id as u32).unwrap().into(), |s| s.to_string())
        };
        let mut files = Vec::new();
        for index in 0..rng.usize(1..5) {
            let len = if kind == 6 { bases.len() } else { ids.len() };
            let part = rng.usize(..=len / 4)..len - rng.usize(..=len / 4);
            let (mut ids, changes) = (ids.clone(), [0, 10, 300][rng.usize(..3)]);
            (0..changes).for_each(|_| ids[rng.usize(..corpus.text_len())] = rng.usize(1..8));
            let joined = |edge: &str, spell: &dyn Fn(usize) -> String| -> String {
                ids[part.clone()]
                    .iter()
                    .map(|&id| if id == 0 { edge.to_owned() } else { spell(id) })
                    .collect()
            };
            let mut bytes = match kind {
                3 => joined("\n", &|id| format!("w{id} ")).into_bytes(),
                4 => ids[part.clone()]
                    .iter()
                    .flat_map(|&id| (id as u16 * 61).to_le_bytes())
                    .collect(),
                5 => format!(
                    "{{\"t\":[\"{}\"]}}\n",
                    joined(["\",\"", "\"]}\n{\"t\":[\""][index % 2], &letter)
                )
                .into_bytes(),
                6 => format!(">s{index}\n{}\n", bases[part].replace('|', "\n>t\n")).into_bytes(),
                _ => joined("\n", &letter).into_bytes(),
            };
            if kind == 5 && rng.bool() {
                // It is left out once pieces of it are on disk.
                bytes = damaged_gzip(&bytes.repeat(1 + 70_000 / bytes.len()));
            }
            files.push(folder.path().join(format!("{index}.in")));
            fs::write(&files[index], bytes).unwrap();
        }
        Self { seed, folder, files, options }
    }

    fn builder(&self) -> Builder {
        builder().options(self.options.clone()).temp_dir(self.folder.path())
    }

    fn shrunk(&self) -> Builder {
        // The last digits choose how rows of any length are found.
        let (seed, sizes) = (self.seed as usize, [10_000, 14_000, 40_000]);
        self.builder().shrunk(sizes[seed % 3] + 4 * (seed / 3 % 5))
    }

    fn new_folder(&self, name: &str) -> PathBuf {
        fs::create_dir_all(self.folder.path().join(name)).unwrap();
        self.folder.path().join(name)
    }

    /// Runs each task from a new value, as another process would, and the last first.
    fn on_cluster(
        &self,
        files: &[PathBuf],
        reference: &[PathBuf],
        request: &Request,
    ) -> (SharedRun, usize) {
        let (folder, partitions) = (self.new_folder("shared"), 1 + self.seed as usize % 5);
        let new_run = || {
            let run = self.shrunk().memory_limit(64 << 20).shared_run(
                (files.to_vec(), files.len()),
                request.clone(),
                &folder,
                partitions,
            );
            if reference.is_empty() {
                run
            } else {
                run?.against((reference.to_vec(), 2), &self.options)
            }
        };
        for stage in 0.. {
            let Some(tasks) = new_run().unwrap().open_tasks(stage).unwrap() else { break };
            let run = new_run().unwrap();
            tasks.into_iter().rev().for_each(|task| run.run_task(stage, task).unwrap());
            assert_eq!(run.open_tasks(stage).unwrap(), Some(Vec::new()));
        }
        (new_run().unwrap(), partitions)
    }

    /// What both runners write, which must be the same.
    fn on_disk(
        &self,
        (files, reference): (&[PathBuf], &[PathBuf]),
        request: &Request,
        columns: &[Column],
    ) -> (OnDisk, String) {
        let input = self.shrunk().read_large(files, request.clone()).unwrap();
        let input = if reference.is_empty() {
            input
        } else {
            input.against(reference, self.options.clone()).unwrap()
        };
        let (local, (run, parts)) =
            (input.on_disk().unwrap(), self.on_cluster(files, reference, request));
        let joined = String::from_iter(
            (0..parts).map(|part| written(&run.part(part).unwrap(), None, columns)),
        );
        assert_eq!(written(&local, None, columns), joined, "seed {}", self.seed);
        (local, joined)
    }
}

/// Stored blocks, with a wrong checksum at the end.
pub(super) fn damaged_gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = vec![0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 3];
    for block in bytes.chunks(1000) {
        let len = block.len() as u16;
        packed.extend([&[0][..], &len.to_le_bytes(), &(!len).to_le_bytes(), block].concat());
    }
    [&packed[..], &[1, 0, 0, 255, 255], &[7; 8]].concat()
}

fn written(on_disk: &OnDisk, best: Option<(RankBy, usize)>, columns: &[Column]) -> String {
    let mut writer = on_disk.writer((Format::Jsonl, columns), Vec::new()).unwrap();
    on_disk.write(best, (Format::Jsonl, columns), &mut writer).unwrap();
    String::from_utf8(writer.finish().unwrap()).unwrap()
}

fn in_memory(
    netfreq: &NetFreq,
    columns: &[Column],
    write: impl FnOnce(&RowFormatter, &mut netfreq::io::Writer<Vec<u8>>) -> Result<(), Error>,
) -> String {
    let formatter = RowFormatter::new(netfreq.corpus(), Format::Jsonl, columns);
    let mut writer = formatter.writer(Vec::new());
    write(&formatter, &mut writer).unwrap();
    String::from_utf8(writer.finish().unwrap()).unwrap()
}

#[test]
fn rows_and_occurrences_are_those_in_memory() {
    let mut columns = Column::of_rows();
    columns.retain(|column| !column.is_of_score());
    let mut lines = 0;
    for seed in 0..seeds(175) {
        let (case, mut rng) = (Case::new(seed), Rng::with_seed(seed));
        let filter = RowFilter::default()
            .max_len(*[0, 1, 2, 5, 9, 24, 300].get(rng.usize(..13)).unwrap_or(&usize::MAX))
            .min_len([0, 0, 1, 2, 40][rng.usize(..5)]);
        let filter = filter.min_nf(rng.usize(..3)).supermaximal(rng.u8(..5) == 0);
        // Of one file, some text repeats only for a short way.
        let files = &case.files[..if rng.bool() { 1 } else { case.files.len() }];
        let netfreq = case.builder().read_paths(files).unwrap();
        let some_row = netfreq
            .all()
            .unwrap()
            .first()
            .map(|row| netfreq.corpus().string(row.start()..row.start() + 1));
        let list = WordList::from_iter(some_row.filter(|_| seed % 4 == 0));
        let search = netfreq.search().filter(filter).stop_words(&list);
        let with_list = |request: Request| request.lists(Some(list.clone()), None);

        if seed % 3 == 0 {
            let (columns, request) =
                (Column::of_occurrences(), with_list(Request::occurrences(filter)));
            let expected = in_memory(&netfreq, &columns, |formatter, writer| {
                search.write_occurrences(formatter, writer)
            });
            assert_eq!(case.on_disk((files, &[]), &request, &columns).1, expected, "seed {seed}");
            continue;
        }
        let (on_disk, found) =
            case.on_disk((files, &[]), &with_list(Request::rows(filter)), &columns);
        assert_eq!(
            found,
            in_memory(&netfreq, &columns, |formatter, writer| search.write_rows(formatter, writer)),
            "seed {seed}"
        );
        assert_eq!(
            on_disk.stats_by_length().unwrap(),
            search.stats_by_length().unwrap(),
            "seed {seed}"
        );
        let corpus = netfreq.corpus();
        assert_eq!(
            on_disk.sizes().unwrap(),
            [corpus.given_len(), corpus.alphabet().len(), corpus.documents().len()],
            "seed {seed}"
        );
        let (measure, n) = (RankBy::ALL[rng.usize(..3)], rng.usize(..9));
        let best = in_memory(&netfreq, &columns, |formatter, writer| {
            search.write(&search.top_by(measure, n)?, formatter, writer)
        });
        assert_eq!(written(&on_disk, Some((measure, n)), &columns), best, "seed {seed}");
        lines += found.lines().count();
    }
    assert!(lines > 1000, "{lines}");
}

/// A window, what is kept, and the files of the corpus and of the reference.
fn copies(case: &Case) -> (usize, Option<Keep>, &[PathBuf], &[PathBuf]) {
    let mut rng = Rng::with_seed(case.seed);
    let (files, reference) =
        case.files.split_at(case.files.len() - usize::from(case.files.len() > 1 && rng.bool()));
    (
        rng.usize(32..45),
        [None, Some(Keep::First), Some(Keep::None)][rng.usize(..3)],
        files,
        reference,
    )
}

fn span_options(window: usize, keep: Option<Keep>, reference: Option<&NetFreq>) -> SpanOptions<'_> {
    let options = keep.into_iter().fold(SpanOptions::new().min_len(window), SpanOptions::keep);
    reference.into_iter().fold(options, SpanOptions::against)
}

#[test]
fn spans_and_their_sources_are_those_in_memory() {
    let mut lines = 0;
    for seed in 0..seeds(70) {
        let case = Case::new(seed);
        let (window, keep, files, others) = copies(&case);
        let columns = if seed % 4 == 0 { Column::SPAN.to_vec() } else { Column::of_spans() };
        let netfreq = case.builder().read_paths(files).unwrap();
        let reference = (!others.is_empty())
            .then(|| case.builder().beside(&netfreq).read_paths(others).unwrap());
        let spans = netfreq.spans(span_options(window, keep, reference.as_ref())).unwrap();
        let found = case
            .on_disk((files, others), &Request::spans(Some(window), keep, &columns), &columns)
            .1;
        assert_eq!(
            found,
            in_memory(&netfreq, &columns, |formatter, writer| spans.write(formatter, writer)),
            "seed {seed}"
        );
        lines += found.lines().count();
    }
    assert!(lines > 100, "{lines}");
}

#[test]
fn a_corpus_is_streamed_past_a_reference_at_any_window() {
    let (columns, mut lines) = (Column::of_spans(), 0);
    for seed in 200..200 + seeds(90) {
        let case = Case::new(seed);
        let (files, others) = case.files.split_at(case.files.len().div_ceil(2));
        if others.is_empty() || case.options.pairs().iter().any(|pair| pair.0 == "both-strands") {
            continue;
        }
        let request = Request::spans(Some([1, 2, 3, 8, 13, 31][seed as usize % 6]), None, &columns);
        let written_by = |builder: Builder| {
            let source = Source::paths(files).against(Source::paths(others));
            let (job, mut out) =
                (builder.plan(source, request.clone()).unwrap().read().unwrap(), Vec::new());
            let (notices, is_on_disk) = (job.notices().to_vec(), job.is_on_disk());
            let writer = job.writer(Format::Jsonl, &mut out);
            job.write(writer).unwrap();
            (is_on_disk, (String::from_utf8(out).unwrap(), notices))
        };
        let (expected, (is_on_disk, found)) =
            (written_by(case.builder()).1, written_by(case.shrunk()));
        let difference =
            found.0.lines().zip(expected.0.lines()).find(|(found, expected)| found != expected);
        assert!(
            (is_on_disk || found.0.is_empty()) && found == expected,
            "seed {seed}: {difference:?}, {:?} for {:?}",
            found.1,
            expected.1
        );
        let (run, parts) = case.on_cluster(files, others, &request.clone().with_reference());
        let joined = String::from_iter(
            (0..parts).map(|part| written(&run.part(part).unwrap(), None, &columns)),
        );
        assert_eq!(joined, expected.0, "seed {seed}");
        let short =
            expected.1.iter().map(ToString::to_string).find(|notice| notice.contains("shorter"));
        assert_eq!(
            run.notices().unwrap().into_iter().find(|notice| notice.contains("shorter")),
            short
        );
        lines += joined.lines().count();
    }
    assert!(lines > 100, "{lines}");
}

fn contents(folder: &Path) -> Vec<(std::ffi::OsString, Vec<u8>)> {
    let read = |entry: fs::DirEntry| (entry.file_name(), fs::read(entry.path()).unwrap());
    let mut files = Vec::from_iter(folder.read_dir().unwrap().flatten().map(read));
    files.sort();
    files
}

#[test]
fn files_are_cut_as_in_memory() {
    for seed in 100..100 + seeds(84) {
        let case = Case::new(seed);
        let (window, keep, files, others) = copies(&case);
        let mut edits = DedupOptions::default().tidy(seed % 5 == 0);
        match seed % 4 {
            0 => edits = edits.drop_above(0.6),
            1 if seed % 7 >= 5 => edits = edits.annotate("at"),
            2 => edits = edits.drop_above(0.3).min_keep(30),
            _ => {}
        }
        // A cluster may learn of the edits only when it saves.
        let request = Request::dedup(Some(window), keep);
        let request = if seed % 3 == 0 { request } else { request.edits(edits) };
        let [expected, local, shared] =
            ["memory", "local", "cluster"].map(|name| case.new_folder(name));
        let save = |builder: Builder, folder: &Path, is_in_memory: bool| {
            let input = builder.read_large(files, request.clone()).unwrap();
            let input = if others.is_empty() {
                input
            } else {
                input.against(others, case.options.clone()).unwrap()
            };
            assert!(input.in_memory().is_some() || !is_in_memory);
            input.save(edits, folder).unwrap()
        };
        let summary = save(case.builder(), &expected, true);
        assert_eq!(save(case.shrunk(), &local, false), summary, "seed {seed}");
        assert!(contents(&local) == contents(&expected), "seed {seed}");

        let run = case.on_cluster(files, others, &request).0;
        let covered: usize =
            (0..files.len()).map(|share| run.save(share, edits, &shared).unwrap().covered()).sum();
        assert!(
            covered == summary.covered() && contents(&shared) == contents(&expected),
            "seed {seed}"
        );
    }
}

#[test]
fn a_word_with_more_neighbours_than_fit_takes_several_passes() {
    let case = Case::new(3);
    let words = String::from_iter(
        (0..600).map(|index| format!("l{} the r{} ", index % 500, index * 7 % 550)),
    );
    fs::write(&case.files[0], words).unwrap();
    let (netfreq, filter) =
        (case.builder().read_paths(&case.files[..1]).unwrap(), RowFilter::default().max_len(3));
    let expected = in_memory(&netfreq, Column::ALL, |formatter, writer| {
        netfreq.search().filter(filter).write_rows(formatter, writer)
    });
    assert!(expected.contains("\"the\""));
    assert_eq!(
        case.on_disk((&case.files[..1], &[]), &Request::rows(filter), Column::ALL).1,
        expected
    );
}

#[test]
fn a_damaged_file_or_a_changed_input_is_an_error() {
    let case = Case::new(0);
    fs::write(&case.files[0], "the ferry leaves the north quay at nine. ".repeat(50)).unwrap();
    let (files, request, out) =
        (&case.files[..1], Request::dedup(Some(32), None), case.new_folder("out"));
    let save = || case.on_cluster(files, &[], &request).0.save(0, DedupOptions::default(), &out);
    assert_eq!(save().unwrap().spans(), 1);

    let path = case.folder.path().join("shared/spans-0");
    let sound = fs::read(&path).unwrap();
    let damage = |index: usize| {
        let mut bytes = sound.clone();
        bytes[index] ^= 1;
        fs::write(&path, bytes).unwrap();
        save().map(|summary| assert_eq!(summary.spans(), 1)).err()
    };
    let errors = Vec::from_iter((0..sound.len()).filter_map(damage));
    // Only labels that nothing reads have no checksum.
    assert!(
        errors.len() > sound.len() * 3 / 4
            && errors.iter().all(|error| error.to_string().contains("spans-0"))
    );

    fs::write(&path, sound).unwrap();
    fs::write(&case.files[0], "the ferry leaves the south quay at nine. ".repeat(50)).unwrap();
    assert!(save().unwrap_err().to_string().contains("changed"));
}

#[test]
fn what_needs_memory_is_refused_on_disk() {
    let case = Case::new(0);
    let refused = |builder: Builder, request| {
        builder.read_large(&case.files, request).unwrap().on_disk().unwrap_err().to_string()
    };
    assert!(refused(case.builder(), Request::dedup(Some(31), None)).contains("at least 32"));
    assert!(refused(case.shrunk(), Request::dedup(Some(5000), None)).contains("can be at most"));
    let unique = case.builder().options(ReadOptions::new().unique_docs(true));
    assert!(refused(unique, Request::spans(None, None, &[])).contains("--unique-docs"));
}

/// One letter with a few others, so that one key has far more text than a task can hold.
#[test]
fn skewed_text_has_the_spans_and_the_cuts_that_it_has_in_memory() {
    for seed in 0..seeds(18) {
        let (mut case, mut rng) = (Case::new(seed * 7), Rng::with_seed(seed));
        let (options, common, rare) = match seed % 3 {
            0 => (ReadOptions::new(), "a", ["b", "c", "é", "中"]),
            1 => (ReadOptions::new().both_strands(true), "AT", ["A", "C", "G", "T"]),
            _ => (ReadOptions::new().unit(Unit::Word), "the ", ["a ", "an ", "of ", "them "]),
        };
        case.options = options;
        case.files = Vec::from_iter(["new", "old"].map(|name| case.folder.path().join(name)));
        for file in &case.files {
            let symbol = |_| if rng.u8(..25) == 0 { rare[rng.usize(..4)] } else { common };
            fs::write(file, String::from_iter((0..4000).map(symbol))).unwrap();
        }
        let (files, others) = (&case.files[..1], &case.files[1..1 + (seed as usize / 9) % 2]);
        let (window, keep) = (
            32 + seed as usize % 5,
            [None, Some(Keep::First), Some(Keep::None)][seed as usize / 3 % 3],
        );
        let netfreq = case.builder().read_paths(files).unwrap();
        let reference = (!others.is_empty())
            .then(|| case.builder().beside(&netfreq).read_paths(others).unwrap());
        let (spans, columns) = (
            netfreq.spans(span_options(window, keep, reference.as_ref())).unwrap(),
            Column::of_spans(),
        );
        let expected =
            in_memory(&netfreq, &columns, |formatter, writer| spans.write(formatter, writer));
        let found = case
            .on_disk((files, others), &Request::spans(Some(window), keep, &columns), &columns)
            .1;
        assert_eq!(found, expected, "seed {seed}");
        assert!(!expected.is_empty(), "seed {seed}");

        let cut = |builder: Builder| {
            let (input, mut out) =
                (builder.read_large(files, Request::dedup(Some(window), keep)), Vec::new());
            (input.unwrap().write(DedupOptions::default(), &mut out).unwrap(), out)
        };
        assert!(cut(case.shrunk()) == cut(case.builder()), "seed {seed}");
    }
}

#[test]
fn indexes_as_references_give_what_their_files_do() {
    for seed in 0..seeds(28) {
        let case = Case::new(seed);
        let (files, others) = case.files.split_at(1);
        if others.len() < 2 || case.options.skips_errors() {
            continue;
        }
        let mut mixed = others.to_vec();
        for path in &mut mixed[..2] {
            let index = path.with_extension("nfi");
            case.builder().read_paths([&path]).unwrap().save_text(&index).unwrap();
            *path = index;
        }
        let (columns, keep) = (Column::of_spans(), (seed % 2 == 0).then_some(Keep::First));
        let request = Request::spans(Some(32), keep, &columns);
        let spans = |builder: Builder, references: &[PathBuf]| {
            let source = Source::paths(files).against(Source::paths(references));
            let (job, mut out) =
                (builder.plan(source, request.clone()).unwrap().read().unwrap(), Vec::new());
            let writer = job.writer(Format::Jsonl, &mut out);
            job.write(writer).unwrap();
            String::from_utf8(out).unwrap()
        };
        let expected = spans(case.builder(), others);
        assert_eq!(spans(case.builder(), &mixed), expected, "seed {seed}");
        assert_eq!(spans(case.shrunk(), &mixed), expected, "seed {seed}");
        let (run, parts) = case.on_cluster(files, &mixed, &request);
        let joined = (0..parts).map(|part| written(&run.part(part).unwrap(), None, &columns));
        assert_eq!(String::from_iter(joined), expected, "seed {seed}");
    }
}
