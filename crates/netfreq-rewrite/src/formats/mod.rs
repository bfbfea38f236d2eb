//! One rewriter for each format, and the choice among them.

#[cfg(feature = "parquet")]
mod arrow;
mod convert;
mod csv;
mod datatrove;
mod json;
#[cfg(feature = "parquet")]
mod parquet;
mod plain;
mod tokens;
mod wet;

use netfreq_files::Codec;
use netfreq_options::InputFormat;
use netfreq_read::context::Context;
use netfreq_read::detect;
use netfreq_read::fault::Fault;
use netfreq_read::stream::decompress;

use crate::rewriter::Rewriter;
use crate::task::Task;

/// How one file is written.
pub(crate) struct Choice {
    pub(crate) rewriter: Box<dyn Rewriter>,
    /// The format and the compression of the output.
    pub(crate) format: InputFormat,
    pub(crate) codec: Option<Codec>,
}

/// Recognizes a file's format as the first pass did, and chooses its rewriter.
pub(crate) fn choose(task: &Task<'_>) -> Result<Choice, Fault> {
    use InputFormat::{Csv, Json, Jsonl, Parquet, Text, Tsv, Wet};
    let converted = |could_keep_format| {
        let rewriter = Box::new(convert::ToJsonl { could_keep_format });
        Ok(Choice { rewriter, format: Jsonl, codec: None })
    };
    // An archive that failed after some of its members were read is always converted to JSONL.
    if task.original.as_input().trail.is_left_out {
        return converted(false);
    }
    let (name, options) = (task.original.path.to_string_lossy(), task.setting.options);
    let context = &Context::new(task.setting, &name);
    let (mut source, codec) = decompress(task.source(), context)?;
    let (head, container) =
        source.head().map(|head| (head, detect::container(&name, head.0, options)))?;
    let text = match container {
        None if !options.has_binary_ids() => {
            Some(detect::textual(head, task.original.as_input().is_member, context)?)
        }
        _ => None,
    };
    let format = container.or(text.as_ref().map(|text| text.format)).unwrap_or(Text);
    let rewriter: Box<dyn Rewriter> = match (format, text) {
        (Parquet | Csv | Tsv | Json, _) if !task.cuts.edits.keeps_format => return converted(true),
        (Text, None) => match tokens::rewriter(head.0, task)? {
            Some(rewriter) => rewriter,
            None => return converted(false),
        },
        (Text, Some(text)) => Box::new(plain::Plain { text, is_by_line: options.is_by_line() }),
        (Jsonl | Json, Some(text)) => Box::new(json::Json { text }),
        (Csv | Tsv, Some(text)) => Box::new(csv::Csv { text }),
        (Wet, Some(text)) => Box::new(wet::Wet { text }),
        #[cfg(feature = "parquet")]
        (Parquet, _) => Box::new(parquet::Parquet),
        #[cfg(feature = "parquet")]
        (InputFormat::Arrow, _) => Box::new(arrow::Arrow),
        _ => return converted(false),
    };
    Ok(Choice { rewriter, format, codec })
}
