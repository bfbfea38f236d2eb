//! The members of a tar archive, in the order in which they are stored.

use std::cell::Cell;
use std::io::{self, Read};

use netfreq_options::message::Message;
use tar::{Archive, EntryType};

use super::member::{Member, Visit};
use crate::context::Context;
use crate::fault::Fault;

/// The most that may stand between two members. The `tar` crate holds long names in memory.
const MAX_HEADERS: u64 = 1 << 20;

const BLOCK: u64 = 512;

pub(super) fn for_each_member(
    stream: impl Read,
    context: &Context<'_>,
    visit: Visit<'_>,
) -> Result<(), Fault> {
    let (position, data_end) = (Cell::new(0), Cell::new(0));
    let mut archive = Archive::new(Watched { stream, position: &position, data_end: &data_end });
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
                let mut contents = Whole { left: entry.size(), entry };
                visit(&path, Member::File(&mut contents))?;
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
    Fault::of_decoder(error, |error| Fault::damaged("the tar archive", error))
}

struct Watched<'a, R> {
    stream: R,
    position: &'a Cell<u64>,
    /// Where the data of the latest member ends.
    data_end: &'a Cell<u64>,
}

impl<R: Read> Read for Watched<'_, R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if self.position.get().saturating_sub(self.data_end.get()) > MAX_HEADERS {
            let what = "the headers or padding of the tar archive are over the limit of 1 MiB";
            return Err(Fault::Damaged(Message::new(what).fix("pack it again")).into());
        }
        let len = self.stream.read(out)?;
        self.position.set(self.position.get() + len as u64);
        Ok(len)
    }
}

/// The `tar` crate takes a member that is cut short for a short one.
struct Whole<R> {
    entry: R,
    left: u64,
}

impl<R: Read> Read for Whole<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let len = self.entry.read(out).map_err(damaged)?;
        if len == 0 && self.left > 0 && !out.is_empty() {
            return Err(damaged(io::ErrorKind::UnexpectedEof.into()).into());
        }
        self.left = self.left.saturating_sub(len as u64);
        Ok(len)
    }
}
