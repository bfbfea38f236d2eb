"""Documents and files without their repeated spans."""

from __future__ import annotations

import dataclasses
import importlib
import warnings
from collections.abc import Iterable, Iterator
from typing import Any, Unpack, overload

from netfreq import _arguments, _native
from netfreq._arguments import Keep, Path
from netfreq._corpus import Against, Corpus, InputWarning, reference_of
from netfreq._options import DocumentOptions, FileOptions, pairs


@dataclasses.dataclass(frozen=True, kw_only=True, slots=True)
class DedupSummary:
    """What `dedup` did to files.

    Attributes:
        spans: The number of spans, with those in documents that were left out.
        covered: The symbols in the spans.
        symbols: The symbols in the inputs.
        affected: The documents that have spans.
        dropped: The documents that were left out.
        documents: The documents in the inputs.
    """

    spans: int
    covered: int
    symbols: int
    affected: int
    dropped: int
    documents: int


@overload
def dedup(
    paths: Path | Iterable[Path],
    /,
    output: Path,
    *,
    min_len: int | None = None,
    keep: Keep | None = None,
    against: Corpus | Path | Iterable[Path] | None = None,
    against_field: str | None = None,
    annotate: str | None = None,
    drop_above: float | None = None,
    threads: int | None = None,
    memory: int | None = None,
    temp_dir: Path | None = None,
    **options: Unpack[FileOptions],
) -> DedupSummary: ...
@overload
def dedup(
    documents: Any,
    /,
    *,
    min_len: int | None = None,
    keep: Keep | None = None,
    against: Against | None = None,
    drop_above: float | None = None,
    threads: int | None = None,
    memory: int | None = None,
    **options: Unpack[DocumentOptions],
) -> Any: ...
def dedup(
    source: Any,
    /,
    output: Path | None = None,
    *,
    min_len: int | None = None,
    keep: Keep | None = None,
    against: Any = None,
    against_field: str | None = None,
    annotate: str | None = None,
    drop_above: float | None = None,
    threads: int | None = None,
    memory: int | None = None,
    temp_dir: Path | None = None,
    **options: Any,
) -> Any:
    """Removes the spans that `Corpus.spans` finds, from documents or from files.

    Clean-up options change only what matches: the original text is what is cut.

    Args:
        source: Without `output`, whatever `Corpus` takes. With it, paths as for `Corpus.read`.
        output: The file for one input, or the folder for several, as for `netfreq dedup -o`.
        min_len: As for `Corpus.spans`.
        keep: As for `Corpus.spans`.
        against: As for `Corpus.spans`. With `output`, a `str` is a path.
        against_field: The field to read from the files in `against`, or "" for plain text.
        annotate: Cuts nothing, and adds the ranges to each JSONL record as this field.
        drop_above: Leaves out the documents of which spans cover more than this share.
        threads: As for `Corpus`.
        memory: As for `Corpus`. Files that do not fit go through temporary files, if `min_len` is
            at least 32 and `against` is no `Corpus`.
        temp_dir: The folder for those. The default is the system's.
        **options: See `DocumentOptions`, or with `output` `FileOptions`.

    Returns:
        For files, a `DedupSummary`. For one document, what is left of it. For several, a list, or
        a column of the kind that was given: pandas, with its index, Polars or Arrow. Missing
        values stay, and token ids come back as lists.
    """
    min_len = _arguments.span_len(min_len)
    drop_above = _arguments.share("drop_above", drop_above)
    if output is None:
        if annotate is not None or against_field is not None:
            raise TypeError("annotate and against_field are for files, which need an output")
        is_one, documents, options["unit"] = _listed(source, options.get("unit"))
        corpus = Corpus(documents, threads=threads, memory=memory, **options)
        positions, left = _native.dedup_documents(
            corpus._corpus, documents, min_len, keep, reference_of(corpus, against), drop_above
        )
        return _one(documents[0], left) if is_one else _like(source, positions, left)

    reference: _native.Corpus | tuple[list[Path], str | None] | None = None
    if isinstance(against, Corpus):
        reference = against._corpus
    elif against is not None:
        reference = _arguments.paths(against), against_field
    request = _native.Request.dedup(min_len, keep, annotate, drop_above)
    settings = _arguments.settings(threads, memory, pairs(options, has_files=True))
    counts, notices = _native.dedup_files(
        request, _arguments.paths(source), reference, output, settings, temp_dir
    )
    for notice in notices:
        warnings.warn(notice, InputWarning, stacklevel=2)
    return summary_of(counts)


def summary_of(counts: Iterable[int]) -> DedupSummary:
    """Returns the numbers that the native module gives in the order of the attributes."""
    names = (field.name for field in dataclasses.fields(DedupSummary))
    return DedupSummary(**dict(zip(names, counts, strict=True)))


def _listed(source: Any, unit: _arguments.Unit | None) -> tuple[bool, list[Any], _arguments.Unit]:
    """Returns whether it is one document, a list that can be read twice, and the unit."""
    if _arguments.are_paths(source):
        raise TypeError("dedup writes files to an output: pass one")
    documents, unit = _arguments.documents(source, unit)
    listed = [list(one) if isinstance(one, Iterator) else one for one in documents]
    return isinstance(documents, list), listed, unit


def _one(document: Any, left: list[Any]) -> Any:
    if left:
        return left[0]
    return "" if isinstance(document, str) else b"" if isinstance(document, bytes) else []


def _like(source: Any, positions: list[int], left: list[Any]) -> Any:
    """Returns the values as the kind of column that `source` is."""
    match type(source).__module__.partition(".")[0]:
        case "pandas" if hasattr(source, "iloc"):
            # Cutting makes new categories.
            dtype = None if source.dtype.name == "category" else source.dtype
            return type(source)(left, index=source.index[positions], name=source.name, dtype=dtype)
        case "polars":
            return type(source)(source.name, left, dtype=source.dtype)
        case "pyarrow":
            pyarrow = importlib.import_module("pyarrow")
            array = pyarrow.array(left, type=source.type)
            return pyarrow.chunked_array([array]) if hasattr(source, "chunks") else array
        case _:
            return left
