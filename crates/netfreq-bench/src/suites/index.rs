//! The index file: the time to build it, its size, and one query as a whole process.

use anyhow::{Context, Result};

use super::figures::MB;
use super::outcome::check_agreement;
use super::rig::Rig;
use super::subject::Subject;

pub fn index(rig: &mut Rig<'_>) -> Result<()> {
    for subject in rig.subjects(&["english", "chrx"])? {
        let label = &subject.label;
        let (build, index) = rig.indexing(&[], &subject);
        let string = top_string(rig, &subject)?;
        let query = |subject: &Subject, place: &str| {
            let mut job = rig.netfreq(&["query", "--escaped", &format!("-e={string}")], subject);
            job.name = format!("query \"{string}\" on {place}");
            job
        };
        let stats = rig.netfreq(&["stats"], &subject);
        let jobs = [stats, build, query(&subject, "the text"), query(&index, "the index")];
        let outcomes = rig.race(label, &jobs)?;
        check_agreement(label, &outcomes[2..])?;
        let from_index = rig.once(label, &rig.netfreq(&["stats"], &index))?;
        check_agreement(label, &[outcomes[0].clone(), from_index])?;

        let [stats, build, on_text, on_index] = [0, 1, 2, 3].map(|job| outcomes[job].seconds());
        let beside_text = index.file_size()? as f64 - subject.encoded_size()?;
        let mut add = |measure, value| rig.figures.add(label, measure, value);
        add("index / stats", build / stats);
        add("index size, MB", index.file_size()? as f64 / MB);
        add("bytes a string, beside the text", beside_text / outcomes[0].totals()?.strings);
        add("one query on the index, ms", on_index * 1e3);
        add("one query on the text / stats", on_text / stats);
    }
    let table = &mut rig.figures.table;
    table.note("The query is the first row of top --min-len 5. Files are in the page cache.");
    Ok(())
}

fn top_string(rig: &Rig<'_>, subject: &Subject) -> Result<String> {
    let top = ["top", "-n", "1", "--min-len", "5", "--columns", "string", "--no-header"];
    let output = String::from_utf8(rig.once(&subject.label, &rig.netfreq(&top, subject))?.output)?;
    let string = output.lines().next();
    Ok(string.with_context(|| format!("{} has no string to ask for", subject.label))?.to_owned())
}
