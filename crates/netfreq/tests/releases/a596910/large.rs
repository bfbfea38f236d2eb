//! The crate `netfreq`, for files that need not fit in memory.

use std::fmt::Debug;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use netfreq::io::{Column, Format};
use netfreq::{
    Builder, DedupOptions, EngineError, Error, Keep, LargeInput, Monitor, NetFreq, OnDisk, RankBy,
    ReadOptions, Request, RowFilter, SharedRun, Stats, WordList,
};

use crate::support::*;

/// It has 36 symbols, and a window on disk needs 32.
const COPIED: &str = "abcdefghijklmnopqrstuvwxyz0123456789";

fn builder(folder: &Folder) -> Builder {
    NetFreq::builder().threads(1).memory_limit(64 << 20).temp_dir(folder.root())
}

fn short() -> RowFilter {
    RowFilter::default().max_len(3)
}

fn lines(on_disk: &OnDisk, best: Option<(RankBy, usize)>, columns: &[Column]) -> Vec<String> {
    let mut writer = on_disk.writer((Format::Csv, columns), Vec::new()).unwrap().header(false);
    on_disk.write(best, (Format::Csv, columns), &mut writer).unwrap();
    finish(writer).lines().map(String::from).collect()
}

#[test]
fn rows_are_found_in_memory_or_on_disk() -> Outcome {
    implement!(LargeInput, OnDisk, SharedRun => Send + Sync + Unpin + Debug);
    implement!(Request => Plain + Clone + Debug);
    let folder = Folder::new();
    let path = folder.write("paper.jsonl", format!("{{\"text\": \"{PAPER}\"}}"));
    let read = |request| builder(&folder).read_large([&path], request);
    let input = read(Request::rows(short()))?;
    assert!(input.notices().any(|notice| notice.to_string().contains("paper.jsonl")));
    assert!(input.options().pairs().contains(&("input-format".into(), "jsonl".into())));
    assert!(matches!(input.in_memory(), Some((netfreq, None)) if netfreq.corpus().len() == 17));
    assert_eq!(input.try_in_memory(|netfreq, _| netfreq.net_frequency("st"))?, Some(1));
    let too_large = EngineError::MemoryLimit { needed: 2, limit: 1 };
    assert_eq!(input.try_in_memory(|_, _| Err::<(), _>(too_large.into()))?, None);

    let on_disk = input.on_disk()?;
    assert_eq!((on_disk.sizes()?, on_disk.stats()?), ([17, 6, 1], Stats::new(4, 7, 11, 20)));
    assert_eq!(on_disk.stats_by_length()?[&2], Stats::new(1, 1, 2, 2));
    assert!(matches!(on_disk.disk_use(), (written, most @ 1..) if written >= most));
    assert_eq!(lines(&on_disk, None, Column::ANSWER), ["ast,2", "rst,2", "st,1", "sta,2"]);
    let (best, mut found) = (Some((RankBy::Freq, 1)), Vec::new());
    on_disk.for_each_extract(best, Column::OCCURRENCE, |extract| {
        for (row, place) in extract.rows().iter().zip(extract.places()) {
            found.push((extract.strings().string(row.range()), place.document_and_offset()));
        }
        ControlFlow::Continue(())
    })?;
    assert_eq!(found, [("st".to_owned(), (0, 4))]);
    let scored = on_disk.for_each_extract(None, &[Column::Score], |_| ControlFlow::Break(()));
    assert_refused!(scored, Error::Options(_));

    let [stop_words, excluded] = ["a", "st"].map(|word| Some(WordList::from_iter([word])));
    let listed = read(Request::occurrences(short()).lists(stop_words, excluded))?.on_disk()?;
    assert_eq!(lines(&listed, None, &[Column::Start, Column::String]), ["0,rst", "11,rst"]);
    assert_refused!(
        read(Request::spans(Some(31), None, Column::SPAN))?.on_disk(),
        Error::Options(_)
    );
    Ok(())
}

#[derive(Default)]
struct Moves(Mutex<Vec<PathBuf>>);

impl Monitor for Moves {
    fn moved_to_disk(&self, folder: &Path) {
        self.0.lock().unwrap().push(folder.to_owned());
    }
}

#[test]
fn what_does_not_fit_moves_to_disk() -> Outcome {
    let (folder, moves) = (Folder::new(), Arc::new(Moves::default()));
    let path = folder.write("long.txt", COPIED.repeat(600_000));
    let builder = builder(&folder).memory_limit(32 << 20).monitor(moves.clone());
    let input = builder.read_large([path], Request::rows(short()))?;
    assert!(input.in_memory().is_none());
    assert_eq!(input.try_in_memory(|netfreq, _| netfreq.all())?, None);
    assert_eq!(moves.0.lock().unwrap()[0], folder.root());
    Ok(())
}

#[test]
fn spans_are_listed_and_cut() -> Outcome {
    let folder = Folder::new();
    let (path, other) = (folder.write("a", format!("<{COPIED}>")), folder.write("b", COPIED));
    let read = |request| {
        builder(&folder).read_large([&path], request)?.against([&other], ReadOptions::new())
    };
    let columns = [Column::Start, Column::End, Column::SourceStart];
    let input = read(Request::spans(Some(32), Some(Keep::First), &columns))?;
    assert!(matches!(input.in_memory(), Some((_, Some(_)))));
    let on_disk = input.on_disk()?;
    assert_eq!(lines(&on_disk, None, &columns), ["1,37,0"]);
    assert_refused!(on_disk.stats(), Error::Options(_));
    assert_refused!(read(Request::spans(Some(31), None, &columns))?.on_disk(), Error::Options(_));

    let (request, edits, mut out) =
        (Request::dedup(Some(32), None), DedupOptions::default(), Vec::new());
    assert_eq!(read(request.clone())?.write(edits, &mut out)?.covered(), 36);
    assert_eq!(read(request.clone())?.save(edits, folder.path("out"))?.spans(), 1);
    assert_eq!((out, folder.read("out")), (b"<>".into(), "<>".into()));
    assert_refused!(read(request)?.save(edits, &other), Error::Options(_));
    assert_refused!(read(Request::rows(short()))?.write(edits, Vec::new()), Error::Options(_));
    Ok(())
}

/// Runs each stage from a new value, as another process would.
fn complete(new_run: impl Fn() -> Result<SharedRun, Error>) -> Outcome<SharedRun> {
    let mut stage = 0;
    while let Some(tasks) = new_run()?.open_tasks(stage)? {
        let run = new_run()?;
        for task in tasks {
            run.run_task(stage, task)?;
        }
        assert_eq!(run.open_tasks(stage)?, Some(Vec::new()));
        stage += 1;
    }
    Ok(new_run()?)
}

#[test]
fn a_shared_run_gives_rows_in_parts() -> Outcome {
    let (folder, work) = (Folder::new(), Folder::new());
    let path = folder.write("paper.jsonl", format!("{{\"text\": \"{PAPER}\"}}"));
    let new_run = |builder: Builder| {
        builder.shared_run((vec![path.clone()], 1), Request::rows(short()), work.root(), 2)
    };
    let run = complete(|| new_run(builder(&folder)))?;
    assert!(run.notices()?.iter().any(|notice| notice.contains("paper.jsonl")));
    let parts = [run.part(0)?, run.part(1)?].map(|part| lines(&part, None, &[Column::String]));
    assert_eq!(parts.concat(), ["ast", "rst", "st", "sta"]);
    assert_refused!(new_run(NetFreq::builder()), Error::Options(_));
    Ok(())
}

#[test]
fn a_shared_run_cuts_each_share() -> Outcome {
    let (folder, work, out) = (Folder::new(), Folder::new(), Folder::new());
    let paths = vec![folder.write("a", format!("<{COPIED}>")), folder.write("b", PAPER)];
    let reference = vec![folder.write("c", COPIED)];
    let run = complete(|| {
        let request = Request::dedup(Some(32), None);
        let run = builder(&folder).shared_run((paths.clone(), 2), request, work.root(), 2)?;
        run.against((reference.clone(), 1), &ReadOptions::new())
    })?;
    let edits = DedupOptions::default();
    run.check_output(edits, out.root())?;
    assert_refused!(run.check_output(edits, folder.root()), Error::Options(_));
    let covered =
        run.save(0, edits, out.root())?.covered() + run.save(1, edits, out.root())?.covered();
    assert_eq!((covered, out.read("a"), out.read("b")), (36, "<>".into(), PAPER.into()));
    Ok(())
}
