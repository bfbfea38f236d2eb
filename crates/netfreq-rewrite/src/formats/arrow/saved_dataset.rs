//! Writes the JSON files that make a folder of Arrow files a dataset of Hugging Face's `save_to_disk`.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use netfreq_files::{DATASET_DICT, DATASET_INFO, DATASET_STATE, is_saved_dataset};
use netfreq_options::message::Message;
use netfreq_read::fault::Fault;
use netfreq_read::formats::arrow::Batches;
use serde_json::{Map, Value};

use super::batch::BatchEditor;
use crate::sidecars::Sidecars;
use crate::task::Task;

/// If the task's file is the first of a saved dataset, writes the description beside its `output`.
pub(super) fn write_sidecars(
    task: &Task<'_>,
    output: &Path,
    sidecars: &mut Sidecars<'_>,
) -> Result<(), Fault> {
    let input = task.original.as_input();
    let (Some(old), Some(new)) = (input.path.parent(), output.parent()) else { return Ok(()) };
    if !input.is_member || !is_saved_dataset(old) {
        return Ok(());
    }
    let mut state = read_object(old, DATASET_STATE)?;
    let first = state.get("_data_files").and_then(|files| files[0]["filename"].as_str());
    if first.is_none_or(|first| !input.path.ends_with(first)) {
        return Ok(());
    }
    let mut add =
        |path: &Path, contents: &[u8]| sidecars.add(path, |out| Ok(out.write_all(contents)?));

    let fingerprint = new_fingerprint(state.get("_fingerprint"), task)?;
    state.insert("_fingerprint".to_owned(), fingerprint.into());
    add(&new.join(DATASET_STATE), format!("{:#}", Value::Object(state)).as_bytes())?;

    let has_new_schema = task.read_container(|source, file, budget| {
        let schema = Batches::open(source, file, budget)?.schema;
        Ok(BatchEditor::new(task, &schema)?.new_schema()? != schema)
    })?;
    let mut info = fs::read(old.join(DATASET_INFO))?;
    if has_new_schema {
        // Without these, `datasets` takes the features from the schema.
        let mut object = read_object(old, DATASET_INFO)?;
        object.remove("features");
        info = format!("{:#}", Value::Object(object)).into_bytes();
    }
    add(&new.join(DATASET_INFO), &info)?;

    if let (Some(old), Some(new)) = (old.parent(), new.parent())
        && task.originals.paths.iter().any(|given| old.starts_with(given))
        && let Ok(splits) = fs::read(old.join(DATASET_DICT))
    {
        add(&new.join(DATASET_DICT), &splits)?;
    }
    Ok(())
}

fn read_object(folder: &Path, name: &str) -> Result<Map<String, Value>, Fault> {
    serde_json::from_slice(&fs::read(folder.join(name))?).map_err(|error| {
        let problem = Message::new(format!("the {name} beside it is not a JSON object ({error})"));
        Fault::Misfit(problem.fix("fetch that again").fix("remove it"))
    })
}

/// `datasets` reuses cached results for an equal fingerprint, so other contents need another one.
fn new_fingerprint(old: Option<&Value>, task: &Task<'_>) -> Result<String, Fault> {
    let mut hasher = DefaultHasher::new();
    format!("{old:?} {:?}", task.cuts.edits).hash(&mut hasher);
    for cuts in task.cuts.affected(task.documents()) {
        let cuts = cuts?;
        (cuts.document - task.documents().start, cuts.covered).hash(&mut hasher);
    }
    Ok(format!("{:016x}", hasher.finish()))
}
