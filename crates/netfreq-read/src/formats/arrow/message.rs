//! Replaces the buffers in the body of an Arrow IPC message, to decompress or to compress them.

use std::io::Read;

use arrow_ipc::convert::IpcSchemaEncoder;
use arrow_ipc::writer::EncodedData;
use arrow_ipc::{
    BodyCompression, BodyCompressionArgs, CompressionType, DictionaryBatch, DictionaryBatchArgs,
    Message, MessageArgs, RecordBatch, RecordBatchArgs,
};
use arrow_schema::{ArrowError, Schema};
use netfreq_core::{Budget, Reservation};
use netfreq_files::Codec;

use crate::fault::Fault;
use crate::formats::columns::catch_panics;
use crate::stream::decoder;

const FILE: &str = "the Arrow file";

/// The memory consumer for a batch of rows, which Arrow stores as a whole.
pub const BATCH: &str = "one record batch of an Arrow file";

pub(super) fn damaged(reason: impl ToString) -> Fault {
    Fault::damaged(FILE, reason)
}

/// Calls the Arrow crates, and turns their errors and their panics on damaged files into faults.
pub fn guarded<T>(call: impl FnOnce() -> Result<T, ArrowError>) -> Result<T, Fault> {
    catch_panics(FILE, || call().map_err(damaged))
}

/// The description of the buffers of a message with rows, or with the values of a dictionary.
pub(super) fn batch_of(message: Message<'_>) -> Result<RecordBatch<'_>, Fault> {
    (message.header_as_record_batch())
        .or_else(|| message.header_as_dictionary_batch()?.data())
        .ok_or_else(|| damaged("a message holds no rows"))
}

/// The message with a new body, to which `convert` appends each buffer that is not empty. `codec` is
/// the compression of the new buffers.
pub fn with_buffers(
    metadata: &[u8],
    body: &[u8],
    codec: Option<CompressionType>,
    mut convert: impl FnMut(&[u8], &mut Vec<u8>) -> Result<(), Fault>,
) -> Result<EncodedData, Fault> {
    let message = arrow_ipc::root_as_message(metadata).map_err(damaged)?;
    let batch = batch_of(message)?;
    let (mut new_body, mut buffers) = (Vec::new(), Vec::new());
    for buffer in batch.buffers().into_iter().flatten() {
        let rest = body.get(buffer.offset() as usize..);
        let stored = rest.and_then(|rest| rest.get(..buffer.length() as usize));
        let (stored, start) =
            (stored.ok_or_else(|| damaged("a buffer is missing"))?, new_body.len());
        if !stored.is_empty() {
            convert(stored, &mut new_body)?;
        }
        buffers.push(arrow_ipc::Buffer::new(start as i64, (new_body.len() - start) as i64));
        new_body.resize(new_body.len().next_multiple_of(16), 0);
    }

    // This is the only way to a builder of the very `flatbuffers` version that `arrow-ipc` uses.
    let builder = &mut IpcSchemaEncoder::new().schema_to_fb(&Schema::empty());
    builder.reset();
    let arguments = RecordBatchArgs {
        length: batch.length(),
        nodes: batch.nodes().map(|nodes| builder.create_vector_from_iter(nodes.iter().copied())),
        buffers: Some(builder.create_vector(&buffers)),
        compression: codec.map(|codec| {
            BodyCompression::create(builder, &BodyCompressionArgs { codec, ..Default::default() })
        }),
        variadicBufferCounts: (batch.variadicBufferCounts())
            .map(|counts| builder.create_vector_from_iter(counts.iter())),
    };
    let batch = RecordBatch::create(builder, &arguments);
    let header = match message.header_as_dictionary_batch() {
        None => batch.as_union_value(),
        Some(old) => {
            let arguments =
                DictionaryBatchArgs { id: old.id(), data: Some(batch), isDelta: old.isDelta() };
            DictionaryBatch::create(builder, &arguments).as_union_value()
        }
    };
    let arguments = MessageArgs {
        version: message.version(),
        header_type: message.header_type(),
        header: Some(header),
        bodyLength: new_body.len() as i64,
        custom_metadata: None,
    };
    let root = Message::create(builder, &arguments);
    builder.finish(root, None);
    Ok(EncodedData { ipc_message: builder.finished_data().to_vec(), arrow_data: new_body })
}

/// Appends the contents of a compressed buffer to `out`, and grows `memory` to match.
pub(super) fn decompress(
    stored: &[u8],
    codec: CompressionType,
    out: &mut Vec<u8>,
    memory: &mut Reservation,
    budget: &Budget,
) -> Result<(), Fault> {
    let (len, data) = stored.split_first_chunk().ok_or_else(|| damaged("a buffer is too short"))?;
    // A length of -1 says that compression did not pay.
    let (len, decoder): (u64, Box<dyn Read>) = match (i64::from_le_bytes(*len), codec) {
        (-1, _) => (data.len() as u64, Box::new(data)),
        (len, CompressionType::ZSTD) => {
            (len as u64, Box::new(decoder(Codec::Zstd, data, budget, || {})?))
        }
        (len, _) => (len as u64, Box::new(lz4_flex::frame::FrameDecoder::new(data))),
    };
    memory.resize(out.len().saturating_add(len as usize))?;
    out.reserve_exact(len as usize);
    let filled = decoder.take(len).read_to_end(out).map_err(|e| Fault::from_decoder(e, damaged))?;
    if filled as u64 == len { Ok(()) } else { Err(damaged("a buffer is too short")) }
}
