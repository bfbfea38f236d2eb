"""The terms of any corpus, with no options."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable
from typing import Any, Unpack

from netfreq import _arguments, _native
from netfreq._arguments import ROW, Column, RankBy, Words
from netfreq._corpus import Corpus, InputWarning, warn_of_notices
from netfreq._options import FileOptions, pairs
from netfreq._results import Table

# As much as the choices look at.
_SAMPLE_DOCUMENTS = 1 << 10
_SAMPLE_CHARACTERS = 1 << 20


def phrases(
    source: Any,
    /,
    n: int = 50,
    *,
    by: RankBy = "score",
    min_len: int = 2,
    max_len: int | None = None,
    min_nf: int = 1,
    stop_words: Words | None = None,
    exclude: Words | None = None,
    columns: Iterable[Column] = ROW,
    threads: int | None = None,
    memory: int | None = None,
    **options: Unpack[FileOptions],
) -> Table:
    """Returns the `n` strings that look most like words and phrases, as `netfreq phrases` does.

    It is `Corpus.top` by "score", with the options chosen: Unicode words, or characters for a
    script without spaces; case folded; punctuation as gaps; copies of documents dropped; and each
    line of plain text a document, unless it is hard-wrapped. Any option overrides its choice, and
    so does `False` for `casefold`, `break_at_punctuation` and `unique_docs`.

    Args:
        source: Whatever `Corpus` takes, or files as `pathlib.Path`. A `str` is the text itself.
        n: The number of rows.
        by: As for `Corpus.top`.
        min_len: As for `Corpus.all`, like the next five.
        max_len: The most symbols.
        min_nf: The least net frequency.
        stop_words: What no string may begin or end with.
        exclude: What no string may be.
        columns: The attributes of each `Row`.
        threads: As for `Corpus`.
        memory: As for `Corpus`.
        **options: See `DocumentOptions`, or for files `FileOptions`.
    """
    allowed = (
        options.get("casefold") is not False,
        options.get("break_at_punctuation") is not False,
        options.get("unique_docs") is not False,
    )
    if _arguments.are_paths(source):
        settings = _arguments.settings(threads, memory, pairs(options, has_files=True))
        corpus = _native.Corpus.read_for_phrases(_arguments.paths(source), settings, allowed)
    else:
        everything, unit = _arguments.documents(source, options.get("unit"))
        documents = list(everything)
        if unit != "char":
            options["unit"] = unit
        chosen = _native.phrase_options(
            _sample(documents), pairs(options, has_files=False), allowed
        )
        settings = _arguments.settings(threads, memory, chosen)
        corpus = _native.Corpus.from_documents(documents, settings, None)
    warn_of_notices(corpus)
    table = Corpus._of(corpus).top(
        n,
        by=by,
        min_len=min_len,
        max_len=max_len,
        min_nf=min_nf,
        stop_words=stop_words,
        exclude=exclude,
        columns=columns,
    )
    if n and not table:
        is_name = isinstance(source, str) and os.path.exists(source)
        remedy = "; to read a file, pass a pathlib.Path" if is_name else ""
        warnings.warn(f"nothing repeats that these options admit{remedy}", InputWarning, 2)
    return table


def _sample(documents: list[object]) -> list[str]:
    texts = [document for document in documents if isinstance(document, str)]
    spread = texts[:: len(texts) // _SAMPLE_DOCUMENTS + 1]
    return [text[: _SAMPLE_CHARACTERS // len(spread)] for text in spread]
