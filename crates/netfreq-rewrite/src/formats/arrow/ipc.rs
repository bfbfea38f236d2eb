//! Writes record batches as an Arrow IPC stream or file.
//!
//! The writers of `arrow-ipc` need C for zstd. So that crate only encodes each message, and this
//! module compresses its buffers and notes its place for the footer.

use std::io::{self, Write};

use arrow_array::RecordBatch;
use arrow_ipc::convert::IpcSchemaEncoder;
use arrow_ipc::writer::{
    DictionaryHandling, DictionaryTracker, EncodedData, IpcDataGenerator, IpcWriteContext,
    IpcWriteOptions,
};
use arrow_ipc::{
    Block, CompressionType, Footer, FooterArgs, KeyValue, KeyValueArgs, MetadataVersion,
};
use arrow_schema::{Schema, SchemaRef};
use netfreq_read::fault::Fault;
use netfreq_read::formats::arrow::{guarded, with_buffers};

use crate::compress::ZSTD_LEVEL;

const MAGIC: &[u8] = b"ARROW1";

pub(super) struct IpcWriter<'a> {
    out: &'a mut dyn Write,
    written: usize,
    schema: SchemaRef,
    options: IpcWriteOptions,
    tracker: DictionaryTracker,
    /// The metadata for the footer, or `None` for a stream, which has no footer.
    footer: Option<Vec<(String, String)>>,
    dictionaries: Vec<Block>,
    batches: Vec<Block>,
}

/// A schema as the message with which a stream begins.
pub(in crate::formats) fn schema_message(
    schema: &Schema,
    tracker: &mut DictionaryTracker,
) -> Vec<u8> {
    let options = IpcWriteOptions::default();
    framed(
        &IpcDataGenerator::default()
            .schema_to_bytes_with_dictionary_tracker(schema, tracker, &options)
            .ipc_message,
    )
}

/// A marker, the length of `metadata` with its padding, and those.
fn framed(metadata: &[u8]) -> Vec<u8> {
    let len = metadata.len().next_multiple_of(8);
    let mut frame = [&[0xFF; 4][..], &(len as u32).to_le_bytes(), metadata].concat();
    frame.resize(8 + len, 0);
    frame
}

impl<'a> IpcWriter<'a> {
    pub(super) fn new(
        schema: SchemaRef,
        footer: Option<Vec<(String, String)>>,
        out: &'a mut dyn Write,
    ) -> Result<Self, Fault> {
        // A file may add to a dictionary, but only a stream may replace one.
        let (is_file, mut options) = (footer.is_some(), IpcWriteOptions::default());
        let mut start = Vec::new();
        if is_file {
            options = options.with_dictionary_handling(DictionaryHandling::Delta);
            start = [MAGIC, &[0; 2]].concat();
        }
        let mut tracker = DictionaryTracker::new(is_file);
        start.extend(schema_message(&schema, &mut tracker));
        out.write_all(&start)?;
        let (written, dictionaries, batches) = (start.len(), Vec::new(), Vec::new());
        Ok(Self { out, written, schema, options, tracker, footer, dictionaries, batches })
    }

    pub(super) fn write(
        &mut self,
        batch: &RecordBatch,
        codec: Option<CompressionType>,
    ) -> Result<(), Fault> {
        if batch.num_rows() == 0 {
            return Ok(());
        }
        let (generator, context) = (IpcDataGenerator::default(), &mut IpcWriteContext::default());
        let (dictionaries, rows) =
            guarded(|| generator.encode(batch, &mut self.tracker, &self.options, context))?;
        for dictionary in dictionaries {
            let block = self.write_message(dictionary, codec)?;
            self.dictionaries.push(block);
        }
        let block = self.write_message(rows, codec)?;
        self.batches.push(block);
        Ok(())
    }

    fn write_message(
        &mut self,
        mut message: EncodedData,
        codec: Option<CompressionType>,
    ) -> Result<Block, Fault> {
        if let Some(codec) = codec {
            let compress = |buffer: &[u8], out: &mut Vec<u8>| Ok(compress(buffer, codec, out)?);
            message =
                with_buffers(&message.ipc_message, &message.arrow_data, Some(codec), compress)?;
        }
        let (frame, body) = (framed(&message.ipc_message), message.arrow_data);
        self.out.write_all(&frame)?;
        self.out.write_all(&body)?;
        let block = Block::new(self.written as i64, frame.len() as i32, body.len() as i64);
        self.written += frame.len() + body.len();
        Ok(block)
    }

    pub(super) fn finish(self) -> io::Result<()> {
        self.out.write_all(&framed(&[]))?;
        let Some(pairs) = &self.footer else { return Ok(()) };
        // This is the only way to a builder of the very `flatbuffers` version that `arrow-ipc` uses.
        let builder = &mut IpcSchemaEncoder::new().schema_to_fb(&Schema::empty());
        builder.reset();
        let pairs = Vec::from_iter(pairs.iter().map(|(key, value)| {
            let [key, value] = [key, value].map(|text| Some(builder.create_string(text)));
            KeyValue::create(builder, &KeyValueArgs { key, value })
        }));
        let tracker = &mut DictionaryTracker::new(true);
        let mut encoder = IpcSchemaEncoder::new().with_dictionary_tracker(tracker);
        let arguments = FooterArgs {
            version: MetadataVersion::V5,
            schema: Some(encoder.schema_to_fb_offset(builder, &self.schema)),
            dictionaries: Some(builder.create_vector(&self.dictionaries)),
            recordBatches: Some(builder.create_vector(&self.batches)),
            custom_metadata: (!pairs.is_empty()).then(|| builder.create_vector(&pairs)),
        };
        let root = Footer::create(builder, &arguments);
        builder.finish(root, None);
        let footer = builder.finished_data();
        self.out.write_all(&[footer, &(footer.len() as u32).to_le_bytes(), MAGIC].concat())
    }
}

/// Appends the length of `buffer`, and then its compressed bytes.
fn compress(buffer: &[u8], codec: CompressionType, out: &mut Vec<u8>) -> io::Result<()> {
    out.extend((buffer.len() as i64).to_le_bytes());
    if codec == CompressionType::ZSTD {
        return out.write_all(&zrip::compress(buffer, ZSTD_LEVEL).map_err(io::Error::other)?);
    }
    let mut encoder = lz4_flex::frame::FrameEncoder::new(out);
    encoder.write_all(buffer)?;
    encoder.finish().map(drop).map_err(io::Error::other)
}
