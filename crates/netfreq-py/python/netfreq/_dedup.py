"""Documents and files without their repeated spans."""

from __future__ import annotations

import dataclasses
import importlib
import warnings
from collections.abc import Iterable, Iterator
from typing import Any, Unpack, overload

from netfreq import _arguments, _native
from netfreq._arguments import Fields, Keep, Path
from netfreq._corpus import Against, Corpus, InputWarning, corpora_in, references_of
from netfreq._edits import CutAt, Edits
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
        split_words: The cuts that begin or end inside a word, which `cut_at` prevents.
    """

    spans: int
    covered: int
    symbols: int
    affected: int
    dropped: int
    documents: int
    split_words: int = dataclasses.field(default=0, compare=False, repr=False)


@overload
def dedup(
    paths: Path | Iterable[Path],
    /,
    output: Path,
    *,
    min_len: int | None = None,
    keep: Keep | None = None,
    against: Corpus | Iterable[Corpus] | Path | Iterable[Path] | None = None,
    against_field: Fields | None = None,
    annotate: str | None = None,
    drop_above: float | None = None,
    min_keep: int | None = None,
    cut_at: CutAt | None = None,
    drop_empty: bool = False,
    tidy: bool = False,
    keep_format: bool = False,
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
    min_keep: int | None = None,
    cut_at: CutAt | None = None,
    drop_empty: bool = False,
    tidy: bool = False,
    aligned: bool = False,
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
    against_field: Fields | None = None,
    annotate: str | None = None,
    drop_above: float | None = None,
    min_keep: int | None = None,
    cut_at: CutAt | None = None,
    drop_empty: bool = False,
    tidy: bool = False,
    keep_format: bool = False,
    aligned: bool = False,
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
        against_field: As for `Corpus.spans`.
        annotate: Cuts nothing, and adds the ranges to each record as this field.
        drop_above: Leaves out the documents of which spans cover more than this share.
        min_keep: Also cuts fewer than so many symbols that are left between two spans, or between
            a span and the edge of its document.
        cut_at: Shrinks each cut to the whole words, sentences or lines in it: "word", "sentence" or
            "line". No cut then joins two paragraphs.
        drop_empty: Leaves out the documents of which only white space is left, and missing ones.
        tidy: Leaves clean text for training: `min_keep=20` (4 for words), `cut_at="sentence"` and
            `drop_empty=True`.
        keep_format: Writes Parquet, CSV, TSV and JSON arrays in their own format, with all
            columns, and not as JSONL. An `output` that ends in ".parquet" implies this.
        aligned: Returns `None` for each document that is left out, so that the result has as many
            rows as `source` and fits back into its frame.
        threads: As for `Corpus`.
        memory: As for `Corpus`. Files that do not fit go through temporary files, if `min_len` is
            at least 32 and `against` is no `Corpus`.
        temp_dir: The folder for those. The default is the system's.
        **options: See `DocumentOptions`, or with `output` `FileOptions`.

    Returns:
        For files, a `DedupSummary`. For one document, what is left of it. For several, a list, or
        a column of the kind that was given: pandas, with its index, Polars or Arrow. Missing
        values stay, token ids come back as lists of any length, and categories as strings.
    """
    min_len = _arguments.span_len(min_len)
    edits = Edits(
        annotate=annotate,
        drop_above=drop_above,
        min_keep=min_keep,
        cut_at=cut_at,
        drop_empty=drop_empty,
        tidy=tidy,
        keep_format=keep_format,
    )
    edits = _arguments.edits(edits)
    if output is None:
        if annotate is not None or against_field is not None or keep_format:
            raise TypeError(
                "annotate, against_field and keep_format are for files, which need an output"
            )
        is_one, documents, options["unit"] = _listed(source, options.get("unit"))
        corpus = Corpus(documents, threads=threads, memory=memory, **options)
        positions, left = _native.dedup_documents(
            corpus._corpus, documents, min_len, keep, references_of(corpus, against), edits
        )
        if aligned:
            by_position = dict(zip(positions, left, strict=True))
            positions = list(range(len(documents)))
            left = [by_position.get(position) for position in positions]
        return _one(documents[0], left) if is_one else _like(source, positions, left)

    if aligned:
        raise TypeError("aligned is for documents in memory, and not for files")
    reference: list[_native.Corpus] | tuple[list[Path], list[str]] | None = None
    if against is not None:
        reference = corpora_in(against) or (
            _arguments.paths(against),
            _arguments.fields(against_field),
        )
    request = _native.Request.dedup(min_len, keep, edits)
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
            dtype = source.dtype
            if dtype.name == "category":
                # Cutting makes new categories.
                dtype = None
            elif hasattr(dtype, "pyarrow_dtype"):
                dtype = type(dtype)(_arrow_type_after_cutting(dtype.pyarrow_dtype))
            return type(source)(left, index=source.index[positions], name=source.name, dtype=dtype)
        case "polars":
            polars, dtype = importlib.import_module("polars"), source.dtype
            if isinstance(dtype, polars.Array):
                dtype = polars.List(dtype.inner)
            elif isinstance(dtype, polars.Enum):
                dtype = polars.String
            return type(source)(source.name, left, dtype=dtype)
        case "pyarrow":
            pyarrow = importlib.import_module("pyarrow")
            array = pyarrow.array(left, type=_arrow_type_after_cutting(source.type))
            return pyarrow.chunked_array([array]) if hasattr(source, "chunks") else array
        case _:
            return left


def _arrow_type_after_cutting(kind: Any) -> Any:
    """Returns a type whose values may have any length."""
    pyarrow = importlib.import_module("pyarrow")
    if pyarrow.types.is_fixed_size_list(kind):
        return pyarrow.list_(kind.value_field)
    return pyarrow.binary() if pyarrow.types.is_fixed_size_binary(kind) else kind
