//! Recognizes files that are not text by their magic numbers, to say what they are.

use std::path::Path;

use netfreq_files::is_fasta_index;
use netfreq_options::message::Message;

use crate::formats::head::Head;
use crate::formats::{megatron, npy};
use crate::stream::{codec_of_content, encoding, two_bit};

/// The magic number, followed by the first byte of a page header or of the footer.
pub(super) const PARQUET: &[u8] = b"PAR1\x15";

pub(crate) const ARROW_FILE: &[u8] = b"ARROW1\0\0";

const DETECT: &str = "let its format be detected";
const EXTRACT: &str = "extract its text";
const UNPACK: &str = "unpack it";
const EXPORT: &str = "export it as JSONL or Parquet";
const REMOVE: &str = "leave it out";

/// The offset and bytes of a signature, what it marks, and what to do with such a file.
type Signature = (usize, &'static [u8], &'static str, &'static str);

const SIGNATURES: &[Signature] = &[
    (0, b"%PDF-1.", "a PDF", EXTRACT),
    (0, b"%PDF-2.", "a PDF", EXTRACT),
    (0, b"{\\rtf1", "an RTF document", EXTRACT),
    (0, b"\xD0\xCF\x11\xE0", "an Office document", EXTRACT),
    (0, b"7z\xBC\xAF\x27\x1C", "a 7z archive", UNPACK),
    (0, b"Rar!\x1A\x07", "a RAR archive", UNPACK),
    (0, b"\x1F\x9D", "packed with compress", UNPACK),
    (0, PARQUET, "a Parquet file", DETECT),
    (0, ARROW_FILE, "an Arrow file", DETECT),
    (0, b"SQLite format 3\0", "an SQLite database", EXPORT),
    (0, b"version https://git-lfs.github.com/spec/v1\n", "a Git LFS pointer", "run `git lfs pull`"),
    (0, two_bit::LITTLE_ENDIAN, "a 2bit file", DETECT),
    (0, two_bit::BIG_ENDIAN, "a 2bit file", DETECT),
    (0, b"BAM\x01", "a BAM file", "export it as FASTA"),
    (0, megatron::MAGIC, "a Megatron index", "name its .bin, with a unit of token ids"),
    (0, b"\x89NFQ", "a netfreq index", "name that file, unpacked, as the only input"),
    (0, b"\x89PNG", "a PNG image", REMOVE),
    (0, b"\xFF\xD8\xFF", "a JPEG image", REMOVE),
    (0, b"\x7FELF", "a program", REMOVE),
];

/// Signatures that could also start a text. They count only if the first 64 bytes have a NUL.
const WEAK_SIGNATURES: &[Signature] = &[
    (0, b"GIF87a", "a GIF image", REMOVE),
    (0, b"GIF89a", "a GIF image", REMOVE),
    (0, b"II*\0\x08", "a TIFF image", REMOVE),
    (0, b"MM\0*\0", "a TIFF image", REMOVE),
    (8, b"WEBPVP8", "a WebP image", REMOVE),
    (8, b"WAVEfmt ", "a sound", REMOVE),
    (4, b"ftyp", "an image or a film", REMOVE),
    (0, b"\0asm\x01", "a program", REMOVE),
    (0, b"\xCF\xFA\xED\xFE", "a program", REMOVE),
    (0, b"MZ\x90\0", "a program", REMOVE),
];

/// Signatures that could also start a token file. They count only with the given extension.
const NAMED: &[(&str, Signature)] = &[
    (".arrow", (0, b"\xFF\xFF\xFF\xFF", "an Arrow file", DETECT)),
    (".pkl", (0, b"\x80", "a Python pickle", REMOVE)),
    (".pickle", (0, b"\x80", "a Python pickle", REMOVE)),
];

/// Says what a file is and what to do with it, if it is of a known kind that cannot be read.
pub(super) fn known(name: &str, head: &[u8]) -> Option<Message> {
    if is_safetensors(head) {
        return Some(
            Message::new("this is a safetensors file")
                .fix("save any token ids in it with numpy.save"),
        );
    }
    let marks = |s: &&Signature| head.get(s.0..).is_some_and(|head| head.starts_with(s.1));
    let weak =
        || WEAK_SIGNATURES.iter().find(marks).filter(|_| head.iter().take(64).any(|&c| c == 0));
    let named = || {
        NAMED.iter().find(|(extension, s)| name.ends_with(extension) && marks(&s)).map(|(_, s)| s)
    };
    let &(.., kind, remedy) = SIGNATURES.iter().find(marks).or_else(weak).or_else(named)?;
    Some(Message::new(format!("this is {kind}")).fix(remedy))
}

/// Like [`known`], for a file that should hold token ids. Those can be any bytes, so a signature of under
/// four bytes counts only with the usual extension.
pub(super) fn known_among_ids(name: &str, head: &[u8]) -> Option<Message> {
    let is_chance = |&(_, mark, ..): &Signature| mark.len() < 4 && head.starts_with(mark);
    let is_named = Head { name, bytes: head, is_whole_file: false }.is_named(&["z", "jpg", "jpeg"]);
    known(name, head).filter(|_| is_named || !SIGNATURES.iter().any(is_chance))
}

/// Such a file begins with the length of a JSON object that describes its tensors.
pub(super) fn is_safetensors(head: &[u8]) -> bool {
    let [_, _, _, _, 0, 0, 0, 0, b'{', description @ ..] = head else { return false };
    [&b"\"data_offsets\""[..], b"\"__metadata__\""]
        .iter()
        .any(|key| memchr::memmem::find(description, key).is_some())
}

/// Like [`known`], and also recognizes compressed and NumPy files. Unknown binary data is only
/// reported for a member of a directory or archive.
pub(super) fn not_text(name: &str, head: &[u8], is_member: bool) -> Option<Message> {
    if codec_of_content(head).is_some() {
        Some(Message::new("this is compressed").fix(UNPACK))
    } else if is_member
        && (is_fasta_index(Path::new(name))
            || name.ends_with(".dict") && head.starts_with(b"@HD\t"))
    {
        Some(Message::new("this is an index of a FASTA file").fix(REMOVE))
    } else if head.starts_with(npy::MAGIC) {
        Some(Message::new("this is a NumPy file").pass("unit", "u32", "if it holds token ids"))
    } else {
        let binary = || Message::new("this is a binary file").fix(REMOVE);
        known(name, head).or_else(|| (is_member && encoding::is_binary(head)).then(binary))
    }
}
