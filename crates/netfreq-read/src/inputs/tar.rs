//! Reads the members of a tar archive, in the order in which they are stored.

use std::cell::Cell;
use std::collections::HashSet;
use std::hash::BuildHasher;
use std::io::{self, BufRead, Read};

use netfreq_options::message::Message;
use tar::{Archive, Entry, EntryType};

use super::member::{Member, Visit};
use crate::context::Context;
use crate::fault::Fault;
use crate::stream::{Source, read_fn};

/// The most header and padding bytes between two members. The `tar` crate buffers long names.
const MAX_HEADERS: u64 = 1 << 20;

const BLOCK: u64 = 512;
const TYPE_FLAG: usize = 156;

pub(super) fn for_each_member(
    mut stream: Source<'_>,
    context: &Context<'_>,
    visit: Visit<'_>,
) -> Result<(), Fault> {
    // The `tar` crate refuses a volume label, which has no size.
    if stream
        .peek(BLOCK as usize)?
        .get(..BLOCK as usize)
        .is_some_and(|header| header[TYPE_FLAG] == b'V')
    {
        stream.consume(BLOCK as usize);
    }
    let (mut seen, mut memory) =
        (HashSet::new(), context.budget.record("the list of the archive's members", 0));
    let mut has_noted_copy = false;
    // `data_end` is where the data of the latest member ends.
    let (position, data_end) = (Cell::new(0u64), Cell::new(0));
    let mut archive = Archive::new(read_fn(|out| {
        if position.get().saturating_sub(data_end.get()) > MAX_HEADERS {
            let what = "the headers or padding of the tar archive are over the limit of 1 MiB";
            return Err(Fault::Damaged(Message::new(what).fix("pack it again")).into());
        }
        stream.read(out).inspect(|&len| position.set(position.get() + len as u64))
    }));
    // Archives may have been joined with `cat`, and a checksum may follow the last.
    archive.set_ignore_zeros(true);
    for entry in archive.entries().map_err(damaged)? {
        let mut entry = entry.map_err(damaged)?;
        let kind = entry.header().entry_type();
        let stored = if kind.is_gnu_sparse() {
            entry.header().entry_size().map_err(damaged)?
        } else {
            entry.size()
        };
        data_end.set(position.get().saturating_add(stored));
        let path = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
        match kind {
            EntryType::Directory | EntryType::XGlobalHeader => {}
            _ if path.ends_with('/') => {}
            EntryType::Regular | EntryType::Continuous | EntryType::GNUSparse => {
                if !seen.insert(seen.hasher().hash_one(path.trim_start_matches("./")))
                    && !has_noted_copy
                {
                    has_noted_copy = true;
                    let what = format!(
                        "{path:?} is stored more than once, and every version of a member was read"
                    );
                    context
                        .notice(Message::new(what).fix("unpack the archive to read only the last"));
                }
                memory.resize((32 * seen.len()).saturating_sub(1 << 16))?;
                match sparse_name(&mut entry, &path)? {
                    Some(name) => {
                        let problem = Message::new(
                            "this is a sparse member of a pax archive, which is not read",
                        );
                        visit(
                            &name,
                            Member::Unreadable(Fault::Damaged(
                                problem.fix("unpack the archive first"),
                            )),
                        )?;
                    }
                    None => visit(&path, Member::File(&mut exactly(entry.size(), entry)))?,
                }
            }
            _ => visit(&path, Member::Special)?,
        }
    }
    if position.get() < data_end.get().next_multiple_of(BLOCK) + BLOCK {
        let what = "the tar archive has no end block, so it may be truncated";
        context.notice(Message::new(what).fix("fetch the file again if so"));
    }
    Ok(())
}

/// The true name of a member that is stored as a map of its holes and the data between them.
fn sparse_name(entry: &mut Entry<'_, impl Read>, path: &str) -> Result<Option<String>, Fault> {
    let mut name = None;
    for extension in entry.pax_extensions().map_err(damaged)?.into_iter().flatten().flatten() {
        match extension.key_bytes().strip_prefix(b"GNU.sparse.") {
            Some(b"name") => {
                return Ok(Some(String::from_utf8_lossy(extension.value_bytes()).into_owned()));
            }
            Some(_) => name = Some(path.to_owned()),
            None => {}
        }
    }
    Ok(name)
}

fn damaged(error: io::Error) -> Fault {
    Fault::from_decoder(error, |error| Fault::damaged("the tar archive", error))
}

/// Fails if `member` ends before its size. The `tar` crate does not notice such truncation.
fn exactly(mut left: u64, mut member: impl Read) -> impl Read {
    read_fn(move |out| {
        let len = member.read(out).map_err(damaged)?;
        if len == 0 && left > 0 && !out.is_empty() {
            return Err(damaged(io::ErrorKind::UnexpectedEof.into()).into());
        }
        left = left.saturating_sub(len as u64);
        Ok(len)
    })
}
