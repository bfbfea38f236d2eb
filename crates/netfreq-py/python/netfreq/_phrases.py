"""The terms of any corpus, with no options, and their occurrences in context."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable
from typing import Any, Literal, Unpack, overload

from netfreq import _arguments, _native
from netfreq._arguments import CONTEXT, Column, ContextColumn, Fields, Measure, Path, String, Words
from netfreq._corpus import (
    Corpus,
    InputWarning,
    find_request,
    references_of,
    warn_of_file_name,
    warn_of_notices,
)
from netfreq._options import FileOptions, pairs
from netfreq._reading import Extras, asked_choices, choices_for, read_documents, text_column
from netfreq._results import Table


def phrases(
    source: Any,
    /,
    n: int = 50,
    *,
    by: Measure = "score",
    min_len: int | None = None,
    max_len: int | None = None,
    min_nf: int = 1,
    stop_words: Words | None = None,
    exclude: Words | None = None,
    trim: bool = True,
    against: Any = None,
    against_field: Fields | None = None,
    group_by: str | Iterable[object] | None = None,
    columns: Iterable[Column] | None = None,
    html: Path | None = None,
    threads: int | None = None,
    memory: int | None = None,
    **options: Unpack[FileOptions],
) -> Table:
    """Returns the `n` strings that look most like words and phrases, as `netfreq phrases` does.

    It is `Corpus.top` by "score", with the options chosen: Unicode words, or characters for a
    script without spaces; the language detected, and its stop words trimmed; case folded;
    punctuation as gaps; copies of documents dropped; and each line of plain text a document, unless
    it is hard-wrapped. Any option overrides its choice, and so does `False` for `casefold`,
    `break_at_punctuation` and `unique_docs`.

    Args:
        source: Whatever `Corpus` takes, a DataFrame, or files as `pathlib.Path`. A `str` is the
            text itself. Of a table, the column `field` is read, or else the one with most text.
        n: The number of rows, for each group if there are groups.
        by: As for `Corpus.top`.
        min_len: The fewest symbols. The default is 2, or 1 for words in a comparison.
        max_len: The most symbols.
        min_nf: The least net frequency.
        stop_words: Further words that no string may begin or end with.
        exclude: What no string may be.
        trim: With `False`, a string with a stop word at an end is dropped instead of trimmed.
        against: Ranks what is typical of `source` and not of this text, which has any of its forms.
        against_field: The field or column to read from that.
        group_by: Ranks each group of documents against all others. It is the name of a field or
            column, or has a label for each document.
        columns: The attributes of each `Row`. The default is "string", "nf", "freq" and "len", or
            in a comparison "string", "freq", "docs", "against_freq", "log_ratio" and "keyness".
        html: Also writes a page to this file, with a chart and some contexts of each string.
        threads: As for `Corpus`.
        memory: As for `Corpus`.
        **options: See `DocumentOptions`, or for files `FileOptions`.
    """
    kept = _arguments.selection(1 if min_len is None else min_len, max_len, min_nf, False)
    request = _native.Request.top(kept, by, _arguments.count("n", n)).with_trim(bool(trim))
    if min_len is None:
        request = request.with_usual_min_len()
    group_field, field = None, options.get("field")
    if isinstance(group_by, str) and _arguments.are_paths(source):
        group_field, request = group_by, request.with_group_field(group_by)
    elif isinstance(group_by, str) and _is_frame(source):
        request = request.with_groups(_arguments.labels(text_column(source, group_by)))
        source = text_column(source, options.pop("field", None), excluded=group_by)
    elif group_by is not None:
        request = request.with_groups(_arguments.labels(group_by))
    extras = Extras(
        allowed=choices_for(options), keeps_original=html is not None, group_field=group_field
    )
    corpus = _read(source, options, (threads, memory), extras)
    if _is_frame(against):
        against = text_column(against, against_field or field)
    request = corpus._narrow(request, stop_words, exclude, None)
    references = references_of(corpus, against, against_field)
    table = corpus._rank(request, references, columns, html, has_groups=group_by is not None)
    if n and not table:
        is_name = isinstance(source, str) and os.path.exists(source)
        remedy = "; to read a file, pass a pathlib.Path" if is_name else ""
        warnings.warn(f"nothing repeats that these options admit{remedy}", InputWarning, 2)
    return table


@overload
def find(
    strings: String | Iterable[String],
    source: Any,
    /,
    n: int | None = ...,
    *,
    count: Literal[False] = ...,
    context: int = ...,
    columns: Iterable[ContextColumn] = ...,
    threads: int | None = ...,
    memory: int | None = ...,
    **options: Unpack[FileOptions],
) -> Table: ...
@overload
def find(
    strings: String | Iterable[String],
    source: Any,
    /,
    n: int | None = ...,
    *,
    count: Literal[True],
    threads: int | None = ...,
    memory: int | None = ...,
    **options: Unpack[FileOptions],
) -> int: ...
def find(
    strings: String | Iterable[String],
    source: Any,
    /,
    n: int | None = None,
    *,
    count: bool = False,
    context: int = 40,
    columns: Iterable[ContextColumn] = CONTEXT,
    threads: int | None = None,
    memory: int | None = None,
    **options: Unpack[FileOptions],
) -> Table | int:
    """Returns every occurrence of some strings, with the text around it as it was written.

    It matches exact characters, unless options say otherwise. With `as_phrases=True` it matches
    whole words and ignores case, so its counts are those of `phrases`.

    Args:
        strings: One string or several.
        source: As for `phrases`.
        n: The most rows.
        count: Returns only the number of occurrences.
        context: How many characters "left" and "right" have.
        columns: As for `Corpus.find`.
        threads: As for `Corpus`.
        memory: As for `Corpus`.
        **options: See `DocumentOptions`, or for files `FileOptions`.
    """
    request = find_request(strings, n, context)
    names = _arguments.columns(columns, _arguments.OF_CONTEXTS)
    warn_of_file_name("source", source, stacklevel=3)
    extras = Extras(allowed=asked_choices(options), keeps_original=not count)
    corpus = _read(source, options, (threads, memory), extras)
    return corpus._corpus.count(request) if count else corpus._rows(request, names)._collect()


def _is_frame(source: object) -> bool:
    return hasattr(source, "columns")


def _read(
    source: Any, options: FileOptions, resources: tuple[int | None, int | None], extras: Extras
) -> Corpus:
    file_options: list[tuple[str, str]] = []
    if _arguments.are_paths(source):
        file_options = pairs(options, has_files=True)
        settings = _arguments.settings(*resources, file_options)
        corpus = _native.Corpus.read(_arguments.paths(source), settings, extras, None)
    else:
        documents = text_column(source, options.pop("field", None)) if _is_frame(source) else source
        corpus = read_documents(documents, options, resources, extras)
    warn_of_notices(corpus, stacklevel=4)
    return Corpus._of(corpus, file_options, extras)
