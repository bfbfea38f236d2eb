//! Finds the files in a folder of Parquet or Arrow files that are not part of its table.

use std::path::Path;

/// Lists the data files of a dataset that Hugging Face's `save_to_disk` has written.
pub const DATASET_STATE: &str = "state.json";

/// Describes the columns and the origin of such a dataset.
pub const DATASET_INFO: &str = "dataset_info.json";

/// Lists the folders of several such datasets, such as `train` and `test`.
pub const DATASET_DICT: &str = "dataset_dict.json";

/// Whether `save_to_disk` has written a dataset to `folder`.
pub fn is_saved_dataset(folder: &Path) -> bool {
    folder.join(DATASET_STATE).is_file() && folder.join(DATASET_INFO).is_file()
}

/// Whether a file has the name of a Parquet or Arrow file.
pub(crate) fn is_table(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == "parquet" || extension == "arrow")
}

/// If `file` is no part of the table in the folder `root`, the path to report and the reason.
pub(crate) fn skip_reason<'a>(root: &Path, file: &'a Path) -> Option<(&'a Path, &'static str)> {
    let name_of = |path: &'a Path| path.file_name().and_then(|name| name.to_str()).unwrap_or("");
    let below_root = file.ancestors().take_while(|&path| path != root);
    // Spark and Hive keep unfinished copies and summaries under such names.
    if let Some(path) = below_root.filter(|path| name_of(path).starts_with('_')).last() {
        let reason = if path == file {
            "skipped, as a file whose name begins with _ is no part of a table"
        } else {
            "skipped, as a folder whose name begins with _ is no part of a table"
        };
        return Some((path, reason));
    }
    let is_cache = name_of(file).starts_with("cache-") && is_saved_dataset(file.parent()?);
    is_cache.then_some((file, "skipped, as it is a cached result and no part of the dataset"))
}

/// Whether `file` only describes a saved dataset. Such files are left out without a notice.
pub(crate) fn describes_dataset(file: &Path) -> bool {
    match file.file_name().and_then(|name| name.to_str()) {
        Some(DATASET_STATE | DATASET_INFO) => file.parent().is_some_and(is_saved_dataset),
        name => name == Some(DATASET_DICT),
    }
}
