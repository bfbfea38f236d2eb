//! Encodes and compresses the part of one column that is in a row group.
//!
//! The `parquet` crate needs C for zstd. So it is told that the pages are uncompressed, and this module
//! compresses them. A chunk is finished before it is added to the file, and a large one waits on disk.

use std::io::{self, BufReader, Read, Seek, SeekFrom, Write};
use std::sync::{Arc, Mutex, PoisonError};

use bytes::Bytes;
use netfreq_core::Reservation;
use netfreq_files::Error;
use netfreq_read::fault::Fault;
use netfreq_read::formats::parquet::{Entries, VisitEntries, guarded};
use parquet::basic::Compression;
use parquet::column::page::{CompressedPage, Page, PageWriteSpec, PageWriter};
use parquet::column::writer::{ColumnCloseResult, ColumnWriterImpl};
use parquet::data_type::DataType;
use parquet::errors::ParquetError;
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::properties::{EnabledStatistics, WriterProperties};
use parquet::file::reader::{ChunkReader, Length};
use parquet::file::writer::{SerializedPageWriter, TrackedWrite};
use parquet::schema::types::ColumnDescPtr;
use tempfile::SpooledTempFile;

use crate::compress::ZSTD_LEVEL;
use crate::task::Task;

const CHUNK: &str = "a column of a Parquet row group";

/// A page ends at about this many bytes.
const PAGE_LEN: usize = 1 << 19;

/// With a dictionary, all pages are held until the end. So only a chunk up to this size gets one.
const MOST_WITH_DICTIONARY: i64 = 4 << 20;

/// A finished chunk, which can be appended to a row group.
pub(super) struct Chunk {
    pub(super) stored: Spool,
    pub(super) description: ColumnCloseResult,
    _memory: Reservation,
}

/// Gives `fill` a function that writes entries, and returns the chunk that they make. It gets the
/// compression of `old`, and a dictionary if that has one.
pub(super) fn encode<T: DataType>(
    task: &Task<'_>,
    column: ColumnDescPtr,
    old: &ColumnChunkMetaData,
    fill: impl FnOnce(VisitEntries<'_, T::T>) -> Result<(), Fault>,
) -> Result<Chunk, Fault> {
    let (budget, compression, old_len) =
        (task.setting.budget, old.compression(), old.uncompressed_size());
    let has_dictionary = old.dictionary_page_offset().is_some() && old_len <= MOST_WITH_DICTIONARY;
    let _buffers = budget.reserve(CHUNK, (4 * PAGE_LEN).min(4 * old_len.max(0) as usize))?;
    // A vector that grows takes up to twice its length.
    let in_memory = (budget.room() / 16).min(2 * old.compressed_size().max(0) as usize + PAGE_LEN);
    let memory = budget.record(CHUNK, 2 * in_memory);
    let properties = WriterProperties::builder()
        .set_dictionary_enabled(has_dictionary)
        .set_data_page_size_limit(PAGE_LEN)
        .set_statistics_enabled(EnabledStatistics::Chunk)
        .set_offset_index_disabled(true);

    let folder = &task.originals.temp_dir;
    let spool = Spool {
        file: Mutex::new(SpooledTempFile::new_in(in_memory, folder)).into(),
        name: folder.display().to_string().into(),
    };
    let mut stored = TrackedWrite::new(spool.clone());
    let pages =
        Box::new(CompressingWriter { inner: SerializedPageWriter::new(&mut stored), compression });
    let mut writer = ColumnWriterImpl::<T>::new(column.clone(), properties.build().into(), pages);
    fill(&mut |Entries { definitions, repetitions, values }| {
        let definitions = (column.max_def_level() > 0).then_some(&definitions[..]);
        let repetitions = (column.max_rep_level() > 0).then_some(&repetitions[..]);
        guarded(|| writer.write_batch(values, definitions, repetitions)).map(drop)
    })?;
    let mut description = guarded(|| writer.close())?;
    description.metadata =
        guarded(|| description.metadata.into_builder().set_compression(compression).build())?;
    stored.flush()?;
    Ok(Chunk { stored: spool, description, _memory: memory })
}

struct CompressingWriter<'a> {
    inner: SerializedPageWriter<'a, Spool>,
    compression: Compression,
}

impl PageWriter for CompressingWriter<'_> {
    fn write_page(&mut self, plain: CompressedPage) -> Result<PageWriteSpec, ParquetError> {
        let mut page = plain.compressed_page().clone();
        // The writer makes pages of version 1, which are compressed as a whole.
        if let Page::DataPage { buf, .. } | Page::DictionaryPage { buf, .. } = &mut page {
            *buf = compress(buf, self.compression)?;
        }
        self.inner.write_page(CompressedPage::new(page, plain.uncompressed_size()))
    }

    fn close(&mut self) -> Result<(), ParquetError> {
        self.inner.close()
    }
}

fn compress(page: &Bytes, compression: Compression) -> io::Result<Bytes> {
    let mut out = Vec::new();
    match compression {
        Compression::SNAPPY => out = snap::raw::Encoder::new().compress_vec(page)?,
        Compression::ZSTD(_) => out = zrip::compress(page, ZSTD_LEVEL).map_err(io::Error::other)?,
        Compression::LZ4_RAW => out = lz4_flex::block::compress(page),
        Compression::LZ4 => {
            // This is Hadoop's layout, which the standard prescribes under this name.
            let block = lz4_flex::block::compress(page);
            out.extend(
                [page.len(), block.len()].into_iter().flat_map(|len| (len as u32).to_be_bytes()),
            );
            out.extend(block);
        }
        Compression::GZIP(_) => {
            flate2::bufread::GzEncoder::new(&page[..], flate2::Compression::default())
                .read_to_end(&mut out)?;
        }
        Compression::BROTLI(_) => {
            let settings =
                brotli::enc::BrotliEncoderParams { quality: 5, lgwin: 20, ..Default::default() };
            brotli::BrotliCompress(&mut &page[..], &mut out, &settings)?;
        }
        Compression::UNCOMPRESSED => return Ok(page.clone()),
        Compression::LZO => return Err(io::Error::other("LZO cannot be written")),
    }
    Ok(out.into())
}

/// The bytes of a chunk, in memory or in a file without a name. Clones share them and their position.
#[derive(Clone)]
pub(super) struct Spool {
    file: Arc<Mutex<SpooledTempFile>>,
    /// The folder, for messages.
    name: Arc<str>,
}

impl Spool {
    fn with<T>(&self, call: impl FnOnce(&mut SpooledTempFile) -> io::Result<T>) -> io::Result<T> {
        call(&mut self.file.lock().unwrap_or_else(PoisonError::into_inner)).map_err(|cause| {
            Fault::Fatal(Error::io(format!("the temporary files in {}", self.name), cause)).into()
        })
    }
}

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.with(|file| file.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Read for Spool {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.with(|file| file.read(out))
    }
}

impl Length for Spool {
    fn len(&self) -> u64 {
        self.with(|file| file.seek(SeekFrom::End(0))).unwrap_or(0)
    }
}

impl ChunkReader for Spool {
    type T = BufReader<Self>;

    fn get_read(&self, start: u64) -> Result<Self::T, ParquetError> {
        self.with(|file| file.seek(SeekFrom::Start(start)))?;
        Ok(BufReader::with_capacity(1 << 16, self.clone()))
    }

    fn get_bytes(&self, start: u64, len: usize) -> Result<Bytes, ParquetError> {
        let mut bytes = vec![0; len];
        self.get_read(start)?.read_exact(&mut bytes)?;
        Ok(bytes.into())
    }
}
