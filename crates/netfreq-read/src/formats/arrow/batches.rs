//! Reads the record batches of an Arrow IPC stream, or of a file with a footer.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use arrow_array::{ArrayRef, RecordBatch};
use arrow_buffer::Buffer;
use arrow_ipc::convert::try_fb_to_schema;
use arrow_ipc::reader::{read_dictionary, read_record_batch};
use arrow_ipc::{CompressionType, root_as_footer, root_as_message};
use arrow_schema::SchemaRef;
use bytes::Bytes;
use netfreq_core::Budget;

use super::message::{BATCH, batch_of, damaged, decompress, guarded, with_buffers};
use crate::detect::signature::ARROW_FILE;
use crate::fault::Fault;
use crate::stream::whole::with_reservation;
use crate::stream::{Seekable, Source};

enum Layout<'a> {
    Stream(Source<'a>),
    /// With the offsets of the messages that are left, the dictionaries first.
    File(Seekable, std::vec::IntoIter<u64>),
}

pub struct Batches<'a> {
    layout: Layout<'a>,
    budget: &'a Budget,
    dictionaries: HashMap<i64, ArrayRef>,
    pub schema: SchemaRef,
    /// The metadata in the footer, or `None` for a stream, which has no footer.
    pub footer: Option<Vec<(String, String)>>,
    /// The compression of the latest batch.
    pub codec: Option<CompressionType>,
    /// The bytes in the latest batch, once it is decompressed.
    pub batch_len: usize,
}

struct StoredMessage {
    metadata: Bytes,
    body: Bytes,
}

impl<'a> Batches<'a> {
    /// `file` is the open file, if `source` reads it as it is stored.
    pub fn open(
        mut source: Source<'a>,
        file: Option<&File>,
        budget: &'a Budget,
    ) -> Result<Self, Fault> {
        let with = |layout, schema: Option<arrow_ipc::Schema<'_>>, footer| {
            let schema = schema.ok_or_else(|| damaged("it has no schema"))?;
            if !schema.endianness().equals_to_target_endianness() {
                return Err(damaged("it was written in another byte order"));
            }
            let schema = guarded(|| try_fb_to_schema(schema))?.into();
            Ok(Self {
                layout,
                budget,
                dictionaries: HashMap::new(),
                schema,
                footer,
                codec: None,
                batch_len: 0,
            })
        };
        if source.peek(ARROW_FILE.len())? != ARROW_FILE {
            let first = read_message(&mut source, budget)?.ok_or_else(|| damaged("it is empty"))?;
            let message = root_as_message(&first.metadata).map_err(damaged)?;
            return with(Layout::Stream(source), message.header_as_schema(), None);
        }
        let mut file = Seekable::new(file, source, budget)?;
        let stored = read_footer(&mut file, budget)?;
        let footer = root_as_footer(&stored).map_err(damaged)?;
        let blocks =
            [footer.dictionaries(), footer.recordBatches()].into_iter().flatten().flatten();
        let offsets = Vec::from_iter(blocks.map(|block| block.offset() as u64));
        let pairs = footer.custom_metadata().into_iter().flatten();
        let pairs =
            pairs.filter_map(|pair| Some((pair.key()?.to_owned(), pair.value()?.to_owned())));
        with(Layout::File(file, offsets.into_iter()), footer.schema(), Some(pairs.collect()))
    }

    /// The next rows, with all columns or with `only` those that have these indexes.
    pub fn next_batch(&mut self, only: Option<&[usize]>) -> Result<Option<RecordBatch>, Fault> {
        while let Some(stored) = self.next_message()? {
            let StoredMessage { metadata, body } = self.decompressed(stored)?;
            self.batch_len = body.len();
            let message = root_as_message(&metadata).map_err(damaged)?;
            let (body, version) = (&Buffer::from(body), &message.version());
            let Self { schema, dictionaries, .. } = self;
            if let Some(dictionary) = message.header_as_dictionary_batch() {
                guarded(|| read_dictionary(body, dictionary, schema, dictionaries, version))?;
                continue;
            }
            let batch = batch_of(message)?;
            // A column of nulls has no buffers, so nothing else bounds the number of its rows.
            self.budget.check(BATCH, batch.length() as usize)?;
            return guarded(|| {
                read_record_batch(body, batch, schema.clone(), dictionaries, only, version)
            })
            .map(Some);
        }
        Ok(None)
    }

    fn next_message(&mut self) -> Result<Option<StoredMessage>, Fault> {
        match &mut self.layout {
            Layout::Stream(source) => match read_message(source, self.budget)? {
                None if !source.peek(1)?.is_empty() => {
                    Err(damaged("it goes on after its end mark"))
                }
                message => Ok(message),
            },
            Layout::File(file, offsets) => {
                let Some(offset) = offsets.next() else { return Ok(None) };
                file.seek(SeekFrom::Start(offset))?;
                let message = read_message(file, self.budget)?;
                message.ok_or_else(|| damaged("a batch is missing")).map(Some)
            }
        }
    }

    fn decompressed(&mut self, stored: StoredMessage) -> Result<StoredMessage, Fault> {
        let message = root_as_message(&stored.metadata).map_err(damaged)?;
        self.codec = batch_of(message)?.compression().map(|compression| compression.codec());
        let Some(codec) = self.codec else { return Ok(stored) };
        let mut memory = self.budget.record(BATCH, 0);
        let plain = with_buffers(&stored.metadata, &stored.body, None, |buffer, out| {
            decompress(buffer, codec, out, &mut memory, self.budget)
        })?;
        let body = with_reservation(plain.arrow_data, memory);
        Ok(StoredMessage { metadata: plain.ipc_message.into(), body })
    }
}

/// A file ends with its footer, the footer's length and the magic number.
fn read_footer(file: &mut Seekable, budget: &Budget) -> Result<Bytes, Fault> {
    const END_LEN: u64 = 10;
    let end_start = file.len().saturating_sub(END_LEN);
    file.seek(SeekFrom::Start(end_start))?;
    let end = read_exactly(file, END_LEN, budget)?;
    let len =
        end.strip_suffix(b"ARROW1").and_then(|len| len.try_into().ok()).map(u32::from_le_bytes);
    let start = len.and_then(|len| end_start.checked_sub(len.into()));
    let start = start.ok_or_else(|| damaged("it has no footer"))?;
    file.seek(SeekFrom::Start(start))?;
    read_exactly(file, end_start - start, budget)
}

/// A message is a marker, the length of its metadata, the metadata and a body. Returns `None` at a
/// length of 0, or where a stream ends between two messages.
fn read_message(stream: &mut dyn Read, budget: &Budget) -> Result<Option<StoredMessage>, Fault> {
    let mut first = Vec::new();
    if stream.take(4).read_to_end(&mut first)? == 0 {
        return Ok(None);
    }
    // Files from before 2019 have no marker.
    let len = if first == [0xFF; 4] { read_exactly(stream, 4, budget)? } else { first.into() };
    let len = u32::from_le_bytes((*len).try_into().map_err(|_| damaged("it ends too early"))?);
    if len == 0 {
        return Ok(None);
    }
    let metadata = read_exactly(stream, len.into(), budget)?;
    let body_len = root_as_message(&metadata).map_err(damaged)?.bodyLength();
    Ok(Some(StoredMessage { metadata, body: read_exactly(stream, body_len as u64, budget)? }))
}

fn read_exactly(stream: &mut dyn Read, len: u64, budget: &Budget) -> Result<Bytes, Fault> {
    let (mut stream, mut bytes) = (stream.take(len), Vec::new());
    let memory = budget.reserve(BATCH, len.try_into().unwrap_or(usize::MAX));
    // A damaged length must not be reported as a lack of memory.
    let filled = if memory.is_ok() && bytes.try_reserve_exact(len as usize).is_ok() {
        stream.read_to_end(&mut bytes)? as u64
    } else {
        io::copy(&mut stream, &mut io::sink())?
    };
    if filled < len {
        return Err(damaged("it ends too early"));
    }
    let memory = memory?;
    if bytes.len() as u64 != len {
        return Err(netfreq_core::Error::OutOfMemory(len as usize).into());
    }
    Ok(with_reservation(bytes, memory))
}
