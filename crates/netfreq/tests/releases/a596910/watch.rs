//! The crate `netfreq`, for a text that grows.

use std::fmt::Debug;
use std::num::{NonZeroU64, NonZeroUsize};
use std::ops::ControlFlow;

use netfreq::io::{Column, Format};
use netfreq::{
    Error, NetFreq, RankBy, ReadOptions, Report, RowFilter, Selection, Update, Watch, WordList,
};

use crate::support::*;

fn top(report: &Report) -> Vec<String> {
    report.rows().iter().map(|row| report.string(row)).collect()
}

#[test]
fn a_window_grows_and_shrinks() -> Outcome {
    implement!(Watch => Send + Sync + Unpin + Debug);
    implement!(Selection => Plain + Debug);
    implement!(Report, Update => Plain + Clone + Debug);
    let builder = NetFreq::builder().options(ReadOptions::new().lowercase(true));
    let mut watch = builder.watch(NonZeroUsize::new(17))?;
    assert!(watch.is_empty());
    assert!(watch.options().pairs().contains(&("lowercase".into(), "true".into())));
    watch.push("XY")?;
    watch.end_document();
    watch.push_document(PAPER)?;
    assert_eq!((watch.at(), watch.len(), watch.is_empty()), (19, 17, false));
    assert_eq!((watch.net_frequency("ST")?, watch.frequency("st")?), (1, 5));
    let snapshot = watch.snapshot()?;
    assert_eq!(strings(&snapshot, &snapshot.all()?), ["ast", "rst", "st", "sta"]);
    // Without the first `r`, the second `rst` is no repeat.
    assert_eq!((watch.drop_oldest(1), watch.net_frequency("st")?), (1, 2));
    assert_refused!(watch.push([1u32, 2]), Error::Options(_));
    Ok(())
}

#[test]
fn a_report_has_what_is_selected() -> Outcome {
    let mut watch = NetFreq::builder().watch(None)?;
    watch.push(PAPER)?;
    let [stop_words, excluded] = ["r", "sta"].map(|word| WordList::from_iter([word]));
    let listed = Selection::top(9).stop_words(stop_words).exclude(excluded);
    assert_eq!(top(&watch.report(&listed)?), ["ast", "st"]);
    let long = Selection::top(2).filter(RowFilter::default().min_len(3)).by(RankBy::Freq);
    assert_eq!(top(&watch.report(&long.columns(&[Column::String, Column::Freq]))?), ["ast", "rst"]);

    let report = watch.report(&Selection::top(1).columns(&[Column::At, Column::Start]))?;
    let mut writer = report.writer(Format::Tsv, Vec::new())?;
    report.write(Format::Tsv, &mut writer)?;
    assert_eq!((report.at(), finish(writer)), (17, "at\tstart\n17\t7\n".into()));
    let scored = watch.report(&Selection::top(1).columns(&[Column::Score]))?;
    assert_eq!((scored.extract().at(), scored.extract().scores().len()), (17, 1));
    Ok(())
}

#[test]
fn files_are_followed() -> Outcome {
    let (folder, mut watch) = (Folder::new(), NetFreq::builder().watch(None)?);
    let path = folder.write("paper.jsonl", format!("{{\"text\": \"{PAPER}\"}}"));
    let (every, mut reports, mut notices) = (NonZeroU64::new(10).unwrap(), Vec::new(), Vec::new());
    watch.follow([path], every, &Selection::top(1), |update| {
        match update {
            Update::Report(report) => reports.push((report.at(), top(&report).concat())),
            Update::Notice(notice) => notices.push(notice.to_string()),
            _ => {}
        }
        ControlFlow::Continue(())
    })?;
    assert_eq!(reports, [(10, "st".into()), (17, "ast".into())]);
    assert!(notices.iter().any(|notice| notice.contains("paper.jsonl")));
    Ok(())
}
