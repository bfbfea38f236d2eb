//! Opens and decompresses the next few files in parallel, if they are small enough to buffer.
//!
//! This is only an optimization. If it fails for a file, that file is read in the usual way, which
//! reports the error.

use std::fs::Metadata;

use netfreq_core::{Budget, Reservation};
use netfreq_files::{Codec, InputFile};
use rayon::prelude::*;

use crate::context::{Context, Setting};
use crate::fault::Fault;
use crate::notice::Notices;
use crate::stream::{Source, Stored, decompress};

/// The largest uncompressed file to preload. For larger ones, opening is not the main cost.
const MAX_PLAIN: u64 = 1 << 16;

/// The highest compression ratio at which a file is still preloaded.
const MAX_RATIO: u64 = 12;

const MAX_FILES: usize = 512;

/// A file that has been read and decompressed.
pub struct Preloaded {
    /// That of the open file before it was read, and the checksum of its stored bytes.
    pub metadata: Metadata,
    pub checksum: u32,
    pub(super) bytes: Vec<u8>,
    pub(super) codec: Option<Codec>,
    pub(super) notices: Notices,
}

/// Tries to preload the first few `files`. Returns one entry for each, and always at least one.
pub(super) fn preload(
    files: &[InputFile],
    setting: Setting<'_>,
) -> (Vec<Option<Preloaded>>, Option<Reservation>) {
    let threads = setting.threads.useful();
    let allowance = (setting.budget.room() / 32).min(threads << 28);
    let (mut count, mut stored) = (0, 0);
    for file in files.iter().take(MAX_FILES) {
        let Ok(Some(size)) = file.size else { break };
        let is_enough = count >= 4 * threads && stored >= 1 << 22;
        let is_compressed = Codec::of_name(&file.path.to_string_lossy()).is_some();
        stored += size + 1024;
        if is_enough
            || (size > MAX_PLAIN && !is_compressed)
            || stored > allowance as u64 / MAX_RATIO
        {
            break;
        }
        count += 1;
    }
    // Twice the allowance, because the decompressors' windows may need as much as the data.
    let is_worthwhile = threads > 1 && count > 1;
    let reserve = || setting.budget.reserve(Budget::INPUT, 2 * allowance).ok();
    let reservation = if is_worthwhile { reserve() } else { None };
    if reservation.is_none() {
        return (std::iter::repeat_with(|| None).take(count.max(1)).collect(), None);
    }
    let load = |file| {
        let budget = &Budget::new(allowance / threads, 0);
        load(file, Setting { budget, ..setting }).ok().flatten()
    };
    (setting.threads.install(|| files[..count].par_iter().map(load).collect()), reservation)
}

fn load(file: &InputFile, setting: Setting<'_>) -> Result<Option<Preloaded>, Fault> {
    let (name, size) = (file.path.to_string_lossy(), file.known_size());
    let context = Context::new(setting, &name);
    let opened = file.open()?;
    let metadata = opened.metadata()?;
    let mut stored = Stored::new(&opened, metadata.len());
    let (mut source, codec) = decompress(Source::new(&mut stored, setting.monitor), &context)?;
    let (mut wanted, most) = (size as usize + 1, ((size + 1024) * MAX_RATIO) as usize);
    while source.peek(wanted)?.len() == wanted {
        if wanted == most {
            return Ok(None);
        }
        wanted = (wanted + wanted / 2 + 1024).min(most);
    }
    let bytes = source.split_off(source.buffered().len(), Vec::new);
    drop(source);
    let checksum = stored.crc().sum();
    Ok(Some(Preloaded { metadata, checksum, bytes, codec, notices: context.notices.take() }))
}
