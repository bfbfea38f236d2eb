//! One rewriter for each format, and the choice among them.

mod convert;
mod jsonl;
mod plain;
mod tokens;

use netfreq_files::Codec;
use netfreq_options::InputFormat;
use netfreq_read::context::Context;
use netfreq_read::detect;
use netfreq_read::fault::Fault;
use netfreq_read::stream::{Source, decompress};

use crate::rewriter::Rewriter;
use crate::task::Task;

/// Recognizes a file's format as the first pass did. Returns its rewriter and the output's compression.
pub(crate) fn choose(task: &Task<'_>) -> Result<(Box<dyn Rewriter>, Option<Codec>), Fault> {
    // An archive that failed after some of its members were read is always converted to JSONL.
    if !task.original.as_input().trail.is_left_out {
        let name = task.original.path.to_string_lossy();
        let context = &Context::new(task.setting, &name);
        let (mut source, codec) = decompress(task.source(), context)?;
        if let Some(rewriter) = of_same_format(&mut source, task, context)? {
            return Ok((rewriter, codec));
        }
    }
    Ok((Box::new(convert::ToJsonl), None))
}

/// The rewriter that keeps the input's format, or `None` if that format cannot be written.
fn of_same_format(
    source: &mut Source<'_>,
    task: &Task<'_>,
    context: &Context<'_>,
) -> Result<Option<Box<dyn Rewriter>>, Fault> {
    let (options, head) = (context.options, source.head()?);
    if detect::container(context.input, head.0, options).is_some() {
        return Ok(None);
    } else if options.has_binary_ids() {
        return tokens::rewriter(head.0, task);
    }
    let text = detect::textual(head, task.original.as_input().is_member, context)?;
    let is_by_line = options.is_by_line();
    Ok(match text.format {
        InputFormat::Text => Some(Box::new(plain::Plain { text, is_by_line })),
        InputFormat::Jsonl => Some(Box::new(jsonl::Jsonl { text })),
        _ => None,
    })
}
