//! The enums for options that take one of a few named values.

use netfreq_files::named_enum;

named_enum! {
    /// How a file is divided into documents.
    InputFormat, "input format" {
        /// Plain text: see [`Docs`].
        Text = "text",
        /// One JSON object a line, one field of which is the document.
        Jsonl = "jsonl",
        /// Sequences, each after a `>` line.
        Fasta = "fasta",
        /// Sequences with qualities, which are not read.
        Fastq = "fastq",
        /// SGML in which the `<TEXT>` of each `<DOC>` is a document.
        Trec = "trec",
        /// An array of records, or objects that are spread over several lines.
        Json = "json",
        /// A table with a header, one column of which holds the documents.
        Csv = "csv",
        /// Like `Csv`, with tabs between the cells.
        Tsv = "tsv",
        /// A Parquet file, one column of which holds the documents.
        Parquet = "parquet",
        /// A tar archive. The format of each member is detected.
        Tar = "tar",
        /// A zip archive. The format of each member is detected.
        Zip = "zip",
        /// An Arrow IPC stream or file, one column of which holds the documents.
        Arrow = "arrow",
        /// Common Crawl's extracted text, in which each `conversion` record is a document.
        Wet = "wet",
    }
}

named_enum! {
    /// How plain text is divided into documents.
    Docs, "kind of document" {
        /// The whole file or string.
        File = "file",
        /// Each line.
        Line = "line",
    }
}

named_enum! {
    /// Whether compressed files are decompressed.
    Compression, "compression" {
        /// gzip, zstd, xz, bzip2 and LZ4 are recognised by content, and in token files by extension.
        Auto = "auto",
        /// Bytes are taken as they are stored.
        None = "none",
    }
}

named_enum! {
    /// Which letters of a sequence are symbols.
    SequenceAlphabet, "alphabet" {
        /// A, C, G, T and U. Every other letter is a gap.
        Dna = "dna",
        /// Every letter is a symbol.
        Any = "any",
    }
}

named_enum! {
    /// How to treat lower-case bases, which mark the known repeats of a genome.
    SoftMasked, "treatment of soft-masked bases" {
        /// They are read as upper case.
        Keep = "keep",
        /// They are gaps.
        Gap = "gap",
    }
}

named_enum! {
    /// A Unicode normalization form.
    Normalization, "normalization" {
        /// Canonical composition.
        Nfc = "nfc",
        /// Compatibility composition, which also folds ligatures, full-width forms and the like.
        Nfkc = "nfkc",
    }
}

named_enum! {
    /// How text is split into words.
    Words, "kind of word" {
        /// A run of non-whitespace.
        Space = "space",
        /// A word of Unicode's UAX #29, such as `3.5` or `don't`. Hyphenated words stay whole, and
        /// an abbreviation such as `U.S.` keeps its last dot. Other punctuation and symbols are
        /// gaps.
        Unicode = "unicode",
    }
}

named_enum! {
    /// What happens when input is damaged.
    OnError, "action on an error" {
        /// Reading fails.
        Stop = "stop",
        /// Invalid bytes are a gap, a malformed record is an empty document, and an unreadable
        /// file is left out, each with a notice.
        Skip = "skip",
    }
}
