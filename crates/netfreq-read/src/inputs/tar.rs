//! Reads the members of a tar archive, in the order in which they are stored.

use std::cell::Cell;
use std::io::{self, Read};

use netfreq_options::message::Message;
use tar::{Archive, EntryType};

use super::member::{Member, Visit};
use crate::context::Context;
use crate::fault::Fault;
use crate::stream::read_fn;

/// The most header and padding bytes between two members. The `tar` crate buffers long names.
const MAX_HEADERS: u64 = 1 << 20;

const BLOCK: u64 = 512;

pub(super) fn for_each_member(
    mut stream: impl Read,
    context: &Context<'_>,
    visit: Visit<'_>,
) -> Result<(), Fault> {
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
        let entry = entry.map_err(damaged)?;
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
                let size = entry.size();
                visit(&path, Member::File(&mut exactly(size, entry)))?;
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
