//! Reads the members of a zip archive, sorted by name.

use std::io::{self, BufReader, Read, Seek};

use netfreq_files::Codec;
use netfreq_options::message::Message;
use zip::result::ZipError;
use zip::{CompressionMethod, ZipArchive};

use super::member::{Member, Visit};
use crate::context::Context;
use crate::fault::Fault;
use crate::stream::{Seekable, decoder, read_fn};

/// The memory that the `zip` crate needs for each member, including its name.
const BYTES_PER_MEMBER: usize = 512;

pub(super) fn for_each_member(
    file: Seekable,
    context: &Context<'_>,
    visit: Visit<'_>,
) -> Result<(), Fault> {
    let announced = count_members(file.clone())?;
    let size = BYTES_PER_MEMBER.saturating_mul(announced);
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
        return Err(Fault::Unsupported(problem.fix("save it as text or CSV")));
    }
    let mut order: Vec<usize> =
        (0..names.len()).filter(|&index| !names[index].ends_with(['/', '\\'])).collect();
    order.sort_by(|&a, &b| names[a].split('/').cmp(names[b].split('/')));
    for index in order {
        context.monitor.check_cancelled()?;
        match open(&mut archive, index, context) {
            Ok(Some(mut contents)) => {
                let read = |out: &mut [u8]| contents.read(out).map_err(|e| damaged(e).into());
                visit(&names[index], Member::File(&mut read_fn(read)))
            }
            Ok(None) => visit(&names[index], Member::Special),
            Err(fault) => visit(&names[index], Member::Unreadable(fault)),
        }?;
    }
    Ok(())
}

/// The member count from the end of the file, to reserve memory before the `zip` crate lists them.
fn count_members(mut file: Seekable) -> io::Result<usize> {
    /// The smallest possible entry in the central directory.
    const ENTRY_LEN: u64 = 46;
    let mut end = Vec::new();
    file.seek(io::SeekFrom::Start(file.len().saturating_sub(1 << 17)))?;
    file.read_to_end(&mut end)?;
    let after = |mark, skip: usize| end.get(memchr::memmem::rfind(&end, mark)? + skip..);
    let wide = after(b"PK\x06\x06", 32).and_then(<[u8]>::first_chunk);
    let wide = wide.map(|&count| u64::from_le_bytes(count));
    let count = wide
        .filter(|&count| count <= file.len() / ENTRY_LEN)
        .or_else(|| Some(u16::from_le_bytes(*after(b"PK\x05\x06", 10)?.first_chunk()?).into()));
    Ok(count.unwrap_or(0).min(file.len() / ENTRY_LEN) as usize)
}

/// Opens a member for reading. `None` for a symbolic link.
fn open<'a>(
    archive: &'a mut ZipArchive<BufReader<Seekable>>,
    index: usize,
    context: &Context<'_>,
) -> Result<Option<Box<dyn Read + 'a>>, Fault> {
    let entry = archive.by_index_data(index).map_err(damaged)?;
    let refuse =
        |what: String| Err(Fault::Damaged(Message::new(what).fix("unpack the archive first")));
    // Our own decoders are used where the window has to count against the memory limit.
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
    let stored_crc = entry.crc32();
    let compressed = BufReader::new(archive.by_index_raw(index).map_err(damaged)?);
    let mut contents = flate2::CrcReader::new(decoder(codec, compressed, context.budget, || {})?);
    Ok(Some(Box::new(read_fn(move |out| match contents.read(out)? {
        0 if !out.is_empty() && contents.crc().sum() != stored_crc => {
            Err(io::Error::other("Invalid checksum"))
        }
        len => Ok(len),
    }))))
}

fn damaged(error: impl Into<ZipError>) -> Fault {
    let error = match error.into() {
        ZipError::Io(error) => error,
        other => io::Error::other(other),
    };
    Fault::from_decoder(error, |error| Fault::damaged("the zip archive", error))
}
