"""The keywords that say how documents are read. They are the command line's flags."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Literal, TypedDict

from netfreq import _native
from netfreq._arguments import Unit


class DocumentOptions(TypedDict, total=False):
    """The options of `Corpus`. `None` is the same as leaving one out.

    Attributes:
        unit: What one symbol is. For documents from memory the default follows the first: "char"
            for `str`, "byte" for `bytes` and "u32" for token ids. For files it is "char".
        docs: With "line", each line of plain text is a document.
        separator: The token id that ends a document.
        normalize: A Unicode normalization form for documents and queries.
        lowercase: Puts documents and queries in lower case.
        casefold: Folds their case. Unlike `lowercase`, that does not depend on context.
        squeeze_space: Makes each run of whitespace one space.
        break_at_punctuation: Makes each punctuation character a gap, which no string spans.
        ignore_punctuation: Reads each punctuation mark and symbol as a space, which does not end
            a match.
        ignore_invisible: Drops soft hyphens, direction marks and the like.
        join_terms: Does not break at punctuation inside a term, as in "covid-19" and "St. Louis".
        join_lines: Drops each line end after a letter of a script without spaces.
        language: A code such as "en", or "auto" to detect it. Its stop words are used, and its
            rules for elision and case.
        as_phrases: Reads with the options that `phrases` would choose.
        break_at: Regular expressions, in the syntax of Rust's `regex`. Each match within a line
            becomes a gap.
        words: With "unicode" and the unit "word", "3.5", "U.S." and "don't" stay whole, and other
            punctuation is a gap.
        unique_docs: Reads a document that equals an earlier one as empty.
        both_strands: Counts the reverse complement of every sequence of DNA or RNA too. Case
            does not matter then, and N is a gap. Positions stay on the given strand.
        soft_masked: With "gap", bases in lower case are gaps.
        on_error: With "skip", invalid bytes and half a surrogate pair are a gap, a malformed
            record is an empty document, and an unreadable file is left out.
    """

    unit: Unit | None
    docs: Literal["file", "line"] | None
    separator: int | None
    normalize: Literal["nfc", "nfkc"] | None
    lowercase: bool
    casefold: bool
    squeeze_space: bool
    break_at_punctuation: bool
    ignore_punctuation: bool
    ignore_invisible: bool
    join_terms: bool
    join_lines: bool
    language: str | None
    as_phrases: bool
    break_at: str | Iterable[str] | None
    words: Literal["space", "unicode"] | None
    unique_docs: bool
    both_strands: bool
    soft_masked: Literal["keep", "gap"] | None
    on_error: Literal["stop", "skip"] | None


class FileOptions(DocumentOptions, total=False):
    """The options of `Corpus.read`: those of `DocumentOptions`, and these.

    Attributes:
        input_format: The format of every file. By default it is detected for each.
        field: The field or column that holds the documents, such as "body", "doc.body" or
            "messages[].content". The default is "text". With a list, each field of a record is a
            document.
        id_field: The field or column that names the documents.
        encoding: The encoding of files that have no byte-order mark, or "auto" to guess for each.
            The default is UTF-8.
        compression: With "none", compressed files are not unpacked.
        alphabet: With "dna", letters of a sequence other than A, C, G, T and U are gaps. By
            default that is detected for each file.
        glob: Patterns that select the files in directories and archives. "!" negates one.
        keep_line_ends: Keeps CR and final line ends, so positions are those of the stored string.
        qualify_names: Names each sequence "path:id".
    """

    input_format: (
        Literal[
            "text",
            "jsonl",
            "json",
            "csv",
            "tsv",
            "parquet",
            "fasta",
            "fastq",
            "trec",
            "tar",
            "zip",
            "arrow",
            "wet",
        ]
        | None
    )
    field: str | Iterable[str] | None
    id_field: str | None
    encoding: str | None
    compression: Literal["auto", "none"] | None
    alphabet: Literal["dna", "any"] | None
    glob: str | Iterable[str] | None
    keep_line_ends: bool
    qualify_names: bool


_KINDS = {keyword: kind for keyword, *kind in _native.options()}


def _text(value: object) -> str:
    if isinstance(value, re.Pattern):
        raise TypeError("pass a pattern as a str, since its syntax is not that of the module re")
    return str(value)


def pairs(options: Mapping[str, object], *, has_files: bool) -> list[tuple[str, str]]:
    """Returns the options that are set, with their values as text."""
    listed: list[tuple[str, str]] = []
    for keyword, value in options.items():
        is_switch, is_repeatable, is_for_files = _KINDS.get(keyword, (False, False, False))
        if keyword not in _KINDS or (is_for_files and not has_files):
            remedy = ": it is for Corpus.read" if is_for_files else ""
            raise TypeError(f"unexpected keyword argument {keyword!r}{remedy}")
        if is_switch:
            listed += [(keyword, "true")] if value else []
        elif is_repeatable and isinstance(value, Iterable) and not isinstance(value, str):
            listed += [(keyword, _text(one)) for one in value]
        elif value is not None and value is not False:
            listed.append((keyword, _text(value)))
    return listed
