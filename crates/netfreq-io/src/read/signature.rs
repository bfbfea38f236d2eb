//! Files that are not text, known by their first bytes.

use super::decompress::Codec;

const EXTRACT: &str = "extract its text";
const UNPACK: &str = "unpack it";
const REMOVE: &str = "leave it out";

/// The offset and bytes of a signature, what it marks, and what to do with such a file.
const SIGNATURES: &[(usize, &[u8], &str, &str)] = &[
    (0, b"%PDF-1.", "a PDF", EXTRACT),
    (0, b"%PDF-2.", "a PDF", EXTRACT),
    (0, b"{\\rtf1", "an RTF document", EXTRACT),
    (0, b"\xD0\xCF\x11\xE0", "an Office document", EXTRACT),
    (0, b"PK\x03\x04", "a zip archive (or a .docx, .xlsx or .epub)", "unpack or convert it"),
    (0, b"PK\x05\x06", "a zip archive", UNPACK),
    (257, b"ustar\0", "a tar archive", UNPACK),
    (257, b"ustar  \0", "a tar archive", UNPACK),
    (0, b"7z\xBC\xAF\x27\x1C", "a 7z archive", UNPACK),
    (0, b"Rar!\x1A\x07", "a RAR archive", UNPACK),
    (0, b"\x1F\x9D", "packed with compress", UNPACK),
    (0, b"\x04\x22\x4D\x18", "packed with LZ4", UNPACK),
    (0, b"PAR1\x15", "a Parquet file", "export it as JSONL"),
    (0, b"ARROW1\0", "an Arrow file", "export it as JSONL"),
    (0, b"SQLite format 3\0", "an SQLite database", "export it as JSONL"),
    (0, b"BAM\x01", "a BAM file", "export it as FASTA"),
    (0, b"\x93NUMPY", "a NumPy file", "write it with tofile() and pass --unit u16 or u32"),
    (0, b"\x89NFQ", "a netfreq index", "name that file, unpacked, as the only input"),
    (0, b"\x89PNG", "a PNG image", REMOVE),
    (0, b"\xFF\xD8\xFF", "a JPEG image", REMOVE),
    (0, b"\x7FELF", "a program", REMOVE),
];

/// What a file is and what to do about it, if it is of a known kind that is not text.
pub(super) fn not_text(head: &[u8]) -> Option<String> {
    let marks = |at: usize, bytes| head.get(at..).is_some_and(|head| head.starts_with(bytes));
    let (kind, remedy) = match Codec::of_content(head) {
        Some(_) => ("compressed", UNPACK),
        None => SIGNATURES.iter().find(|s| marks(s.0, s.1)).map(|s| (s.2, s.3))?,
    };
    Some(format!("this is {kind}, not text; {remedy}, or pass --unit byte to read it as it is"))
}
