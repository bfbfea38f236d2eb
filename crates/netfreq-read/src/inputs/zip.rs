//! The members of a zip archive, in the order of their names.

use std::io::{self, BufReader, Read, Seek};

use netfreq_files::Codec;
use netfreq_options::message::Message;
use zip::result::ZipError;
use zip::{CompressionMethod, ZipArchive};

use super::member::{Member, Visit};
use crate::context::Context;
use crate::fault::Fault;
use crate::stream::{Seekable, decoder};

/// What the `zip` crate holds for a member, with its name.
const MEMORY_A_MEMBER: usize = 512;

pub(super) fn for_each_member(
    file: Seekable,
    context: &Context<'_>,
    visit: Visit<'_>,
) -> Result<(), Fault> {
    let announced = count_members(file.clone())?;
    let size = MEMORY_A_MEMBER.saturating_mul(announced);
    let _reservation = context.budget.reserve("the list of the archive's members", size)?;
    let mut archive = ZipArchive::new(BufReader::new(file)).map_err(damaged)?;
    if archive.len() < announced {
        context.notice(Message::new("of members with the same name, only the last was read"));
    }
    let names = archive.file_names().map(|name| name.map(String::from));
    let names: Vec<String> = names.collect::<Result<_, _>>().map_err(damaged)?;
    if names.iter().any(|name| name == "[Content_Types].xml")
        || names.first().is_some_and(|name| name == "mimetype")
    {
        let problem = Message::new("this is a document such as a .docx, .xlsx or .epub");
        return Err(Fault::Foreign(problem.fix("save it as text or CSV")));
    }
    let mut order: Vec<usize> =
        (0..names.len()).filter(|&index| !names[index].ends_with(['/', '\\'])).collect();
    order.sort_by(|&a, &b| names[a].split('/').cmp(names[b].split('/')));
    for index in order {
        context.monitor.check_cancelled()?;
        match open(&mut archive, index, context) {
            Ok(Some(contents)) => visit(&names[index], Member::File(&mut Explained(contents))),
            Ok(None) => visit(&names[index], Member::Special),
            Err(fault) => visit(&names[index], Member::Unreadable(fault)),
        }?;
    }
    Ok(())
}

/// How many members the end of the file announces, before the `zip` crate reads their list.
fn count_members(mut file: Seekable) -> io::Result<usize> {
    /// An entry of the list takes at least this much.
    const ENTRY_LEN: u64 = 46;
    let mut end = Vec::new();
    file.seek(io::SeekFrom::Start(file.len().saturating_sub(1 << 17)))?;
    file.read_to_end(&mut end)?;
    let after = |mark, skip: usize| end.get(memchr::memmem::rfind(&end, mark)? + skip..);
    let wide = after(b"PK\x06\x06", 32)
        .and_then(|count| count.first_chunk())
        .map(|&count| u64::from_le_bytes(count));
    let count = wide
        .filter(|&count| count <= file.len() / ENTRY_LEN)
        .or_else(|| Some(u16::from_le_bytes(*after(b"PK\x05\x06", 10)?.first_chunk()?).into()));
    Ok(count.unwrap_or(0).min(file.len() / ENTRY_LEN) as usize)
}

/// `None` for a link.
fn open<'a>(
    archive: &'a mut ZipArchive<BufReader<Seekable>>,
    index: usize,
    context: &Context<'_>,
) -> Result<Option<Box<dyn Read + 'a>>, Fault> {
    let entry = archive.by_index_data(index).map_err(damaged)?;
    let refuse =
        |what: String| Err(Fault::Damaged(Message::new(what).fix("unpack the archive first")));
    // These are unpacked here, where their windows count against the memory limit.
    let codec = match entry.compression() {
        _ if entry.is_symlink() => return Ok(None),
        _ if entry.encrypted() => return refuse("the member is encrypted".to_owned()),
        CompressionMethod::STORE | CompressionMethod::DEFLATE | CompressionMethod::DEFLATE64 => {
            return Ok(Some(Box::new(archive.by_index(index).map_err(damaged)?)));
        }
        CompressionMethod::BZIP2 => Codec::Bzip2,
        CompressionMethod::ZSTD => Codec::Zstd,
        CompressionMethod::XZ => Codec::Xz,
        other => return refuse(format!("the member is packed with {other}, which is not read")),
    };
    let packed = BufReader::new(archive.by_index_raw(index).map_err(damaged)?);
    Ok(Some(Box::new(decoder(codec, packed, context.budget, || {})?)))
}

fn damaged(error: impl Into<ZipError>) -> Fault {
    let error = match error.into() {
        ZipError::Io(error) => error,
        other => io::Error::other(other),
    };
    Fault::of_decoder(error, |error| Fault::damaged("the zip archive", error))
}

/// A member whose errors are faults.
struct Explained<R>(R);

impl<R: Read> Read for Explained<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.0.read(out).map_err(|error| damaged(error).into())
    }
}
