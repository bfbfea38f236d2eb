//! Feeds Python documents to a reader on another thread.
//!
//! The iterable stays on the caller's thread, as a database cursor demands, and is copied a chunk
//! at a time, so that a generator is never held whole.

use std::sync::mpsc::{Sender, channel};

use netfreq::io::{CorpusReader, Error as FileError};
use netfreq::{Builder, EngineError, Error, Monitor, NetFreq};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::symbols::{Place, bytes_of, for_each_run, is_missing, with_invalid_halves};
use crate::worker::Worker;

const CHUNK_BYTES: usize = 1 << 20;

enum Piece {
    Bytes(Vec<u8>),
    /// A document of token ids: any number of `Ids`, then `EndOfIds`.
    Ids(Vec<u32>),
    EndOfIds,
    Missing,
    EndOfInput,
}

/// `None` asks for a chunk.
type Reply = Option<Box<NetFreq>>;

pub(crate) fn read_documents(
    builder: Builder,
    threads: usize,
    skips_errors: bool,
    documents: &Bound<'_, PyAny>,
) -> PyResult<NetFreq> {
    let (sender, chunks) = channel::<Vec<Piece>>();
    let worker = Worker::<Reply>::start(threads, move |outlet| {
        let ask = || _ = outlet.send(None);
        let netfreq = builder.read_with(|reader| {
            ask();
            let chunks = chunks.iter().take_while(|_| !outlet.stop.is_cancelled());
            add_all(reader, &mut chunks.inspect(|_| ask()).flatten())
        })?;
        let _ = outlet.send(Some(Box::new(netfreq)));
        Ok(())
    })?;
    let py = documents.py();
    let mut feed = Feed { py, worker, sender, chunk: Vec::new(), size: 0 };
    for (position, document) in documents.try_iter()?.enumerate() {
        let document = document?;
        let bytes = bytes_of(&document);
        if bytes.is_err() && skips_errors && document.is_instance_of::<PyString>() {
            let bytes = with_invalid_halves(&document)?;
            feed.push(bytes.len(), Piece::Bytes(bytes))?;
        } else if let Some(bytes) = bytes? {
            feed.push(bytes.as_bytes().len(), Piece::Bytes(bytes.as_bytes().to_vec()))?;
        } else if is_missing(&document)? {
            feed.push(0, Piece::Missing)?;
        } else {
            let place = Place("document", Some(position));
            for_each_run(&document, place, &mut |ids| feed.push(4 * ids.len(), Piece::Ids(ids)))?;
            feed.push(0, Piece::EndOfIds)?;
        }
    }
    feed.push(CHUNK_BYTES, Piece::EndOfInput)?;
    loop {
        if let Some(netfreq) = feed.worker.next(py)?.expect("the corpus comes before the end") {
            return Ok(*netfreq);
        }
    }
}

struct Feed<'py> {
    py: Python<'py>,
    worker: Worker<Reply>,
    sender: Sender<Vec<Piece>>,
    chunk: Vec<Piece>,
    size: usize,
}

impl Feed<'_> {
    fn push(&mut self, size: usize, piece: Piece) -> PyResult<()> {
        self.chunk.push(piece);
        self.size += size + size_of::<Piece>();
        if self.size >= CHUNK_BYTES {
            self.worker.next(self.py)?;
            // If the reader has failed, the next wait tells why.
            let _ = self.sender.send(std::mem::take(&mut self.chunk));
            self.size = 0;
        }
        Ok(())
    }
}

fn add_all(
    reader: &mut CorpusReader<'_>,
    pieces: &mut dyn Iterator<Item = Piece>,
) -> Result<(), Error> {
    for position in 0.. {
        let added = match pieces.next().ok_or(EngineError::Cancelled)? {
            Piece::Bytes(bytes) => reader.add_bytes("", &bytes),
            Piece::Ids(first) => {
                let others = pieces.map_while(|piece| match piece {
                    Piece::Ids(ids) => Some(ids),
                    _ => None,
                });
                reader.add_tokens("", std::iter::once(first).chain(others).flatten())
            }
            Piece::EndOfIds => reader.add_tokens("", []),
            Piece::Missing => {
                reader.add_missing("", &Place("document", Some(position)).to_string())
            }
            Piece::EndOfInput => break,
        };
        added.map_err(|mut error| {
            if let FileError::Malformed { name, .. } | FileError::TooLarge { name, .. } = &mut error
            {
                *name = Place("document", Some(position)).to_string();
            }
            error
        })?;
    }
    Ok(())
}
