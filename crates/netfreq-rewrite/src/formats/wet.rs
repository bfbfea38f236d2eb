//! Cuts the text of the records in a WET file, and corrects their lengths and digests.

use std::io::Write;

use netfreq_read::detect::Textual;
use netfreq_read::fault::Fault;
use netfreq_read::formats::wet::WarcRecord;

use crate::align::shifted;
use crate::cuts::without;
use crate::editor::{Action, Edit, Editor, STEP, edit_file};
use crate::original::changed;
use crate::rewriter::{Rewriter, Shape};
use crate::task::Task;
use crate::text_cutter::Content;
use crate::values::Values;

pub(super) struct Wet {
    pub(super) text: Textual,
}

impl Rewriter for Wet {
    fn write(&self, task: &Task<'_>, out: &mut (dyn Write + Send)) -> Result<(), Fault> {
        let mut values = task.values();
        edit_file(task, Some(&self.text), out, |editor| {
            while copy_record(&mut values, editor)? {
                editor.flush()?;
            }
            Ok(())
        })?;
        values.finish()
    }

    fn shape(&self) -> Shape {
        Shape::GzipMembers
    }
}

/// Copies the next record with the empty lines after it. Returns false if there is none.
fn copy_record(values: &mut Values, editor: &mut Editor<'_>) -> Result<bool, Fault> {
    // Most records are much shorter than a step, and so are in the editor's buffer already.
    let mut wanted = STEP.div_ceil(64);
    loop {
        let (start, bytes) = (editor.offset(), editor.peek(wanted)?);
        let is_last = bytes.len() < wanted;
        wanted *= 2;
        let record = match WarcRecord::find(bytes, 0).map_err(|_| changed())? {
            Some(record) => record,
            None if is_last => return Ok(false),
            None => continue,
        };
        let len = bytes.len() - bytes[record.content.end..].trim_ascii_start().len();
        if len == bytes.len() && !is_last {
            continue;
        }
        let edits =
            if record.is_document() { edits_of(&record, bytes, values)? } else { Vec::new() };
        if values.end_record()? {
            editor.advance(Some(start + len as u64), Action::Cut)?;
        } else {
            editor.apply(edits, len)?;
        }
        return Ok(true);
    }
}

fn edits_of(
    record: &WarcRecord<'_>,
    bytes: &[u8],
    values: &mut Values,
) -> Result<Vec<Edit>, Fault> {
    let content = &bytes[record.content.clone()];
    let removed = values.text(content, Content::Text)?.removed;
    if removed.is_empty() {
        return Ok(Vec::new());
    }
    let left = without(content, &removed);
    let length = record.field("Content-Length").ok_or_else(changed)?;
    let mut edits = vec![Edit { range: length.value, text: left.len().to_string() }];
    for digest in ["WARC-Block-Digest", "WARC-Payload-Digest"]
        .into_iter()
        .filter_map(|name| record.field(name))
    {
        // A digest is optional, so one of another kind than Common Crawl's is removed.
        edits.push(if bytes[digest.value.clone()].starts_with(b"sha1:") {
            Edit { range: digest.value, text: sha1_digest(&left) }
        } else {
            Edit::cut(digest.line)
        });
    }
    edits.sort_unstable_by_key(|edit| edit.range.start);
    edits.extend(shifted(removed, record.content.start).map(Edit::cut));
    Ok(edits)
}

/// The SHA-1 of `bytes` in the base 32 of RFC 4648, in which five bytes are eight letters.
fn sha1_digest(bytes: &[u8]) -> String {
    const LETTERS: &[u8; 32] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";
    let mut text = String::from("sha1:");
    for group in sha1_smol::Sha1::from(bytes).digest().bytes().chunks(5) {
        let bits = group.iter().fold(0, |bits, &byte| bits << 8 | u64::from(byte));
        text.extend(
            (0..8).rev().map(|index| char::from(LETTERS[(bits >> (5 * index) & 31) as usize])),
        );
    }
    text
}
