"""Checks arguments, and puts them in the form that the native module takes."""

from __future__ import annotations

import dataclasses
import itertools
import mmap
import numbers
import operator
import os
import sys
from collections.abc import Iterable, Mapping
from typing import Any, Literal, SupportsIndex, TypeAlias, TypeVar, get_args

from netfreq import _native
from netfreq._edits import CutAt, Edits

Path: TypeAlias = str | os.PathLike[str]
String: TypeAlias = str | bytes | bytearray | memoryview | Iterable[SupportsIndex]
Unit: TypeAlias = Literal["char", "byte", "word", "u16", "u32"]
Column: TypeAlias = Literal[
    "string",
    "nf",
    "freq",
    "len",
    "doc",
    "doc_index",
    "start",
    "end",
    "source_doc",
    "source_start",
    "cohesion",
    "score",
    "strand",
    "source_strand",
    "at",
    "support",
    "docs",
    "group",
    "against_freq",
    "log_ratio",
    "keyness",
]
ContextColumn: TypeAlias = Literal[
    "doc", "start", "end", "left", "string", "right", "net", "len", "doc_index", "strand"
]
TrackColumn: TypeAlias = Literal["doc", "start", "end", "mappability", "len", "doc_index"]
ItemColumn: TypeAlias = Literal["doc", "len", "share", "docs", "source_doc", "doc_index", "string"]
RankBy: TypeAlias = Literal["nf", "freq", "len", "score"]
Measure: TypeAlias = RankBy | Literal["support", "log_ratio", "keyness"]
Words: TypeAlias = Path | Iterable[Path]
Fields: TypeAlias = str | Iterable[str]
Keep: TypeAlias = Literal["first", "none"]
Filter: TypeAlias = tuple[int, int | None, int, bool]
Settings: TypeAlias = tuple[list[tuple[str, str]], int, int | None]

ROW: tuple[Column, ...] = ("string", "nf", "freq", "len")
OCCURRENCE: tuple[Column, ...] = ("doc", "start", "end", "string")
SPAN: tuple[Column, ...] = ("doc", "start", "end", "len")
CONTAMINATION: tuple[ItemColumn, ...] = ("doc", "len", "share", "docs", "source_doc")
CONTEXT: tuple[ContextColumn, ...] = ("doc", "start", "end", "left", "string", "right")
TRACK: tuple[TrackColumn, ...] = ("doc", "start", "end", "mappability")
# Only a corpus in memory has all of `OF_ROWS`.
(
    OF_ROWS,
    OF_CONTEXTS,
    OF_PLAIN_ROWS,
    OF_OCCURRENCES,
    OF_SPANS,
    OF_UNIQUE,
    OF_CONTAMINATION,
    OF_TRACK,
) = map(tuple, _native.columns())

_Name = TypeVar("_Name", bound=str)
_BYTES = (bytes, bytearray, memoryview)
_MAX_THREADS = 4096


def count(name: str, value: SupportsIndex, least: int = 0, most: int | None = None) -> int:
    """Returns an integer argument. One that is too large for the machine means "no limit"."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None
    if number < least or (most is not None and number > most):
        allowed = f"at least {least}" if most is None else f"from {least} to {most}"
        raise ValueError(f"{name} must be {allowed}, not {number}")
    return min(number, sys.maxsize)


def share(name: str, value: float | None) -> float | None:
    """Returns an argument that is a number or `None`. The native module checks its range."""
    if value is not None and not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number from 0 to 1, not {value!r}")
    return None if value is None else float(value)


def edits(given: Edits) -> Edits:
    """Returns the same edits with plain values."""
    if given.cut_at is not None and given.cut_at not in get_args(CutAt):
        allowed = ", ".join(get_args(CutAt))
        raise ValueError(f"cut_at must be one of {allowed}, not {given.cut_at!r}")
    return dataclasses.replace(
        given,
        drop_above=share("drop_above", given.drop_above),
        min_keep=None if given.min_keep is None else count("min_keep", given.min_keep),
        drop_empty=bool(given.drop_empty),
        tidy=bool(given.tidy),
        keep_format=bool(given.keep_format),
    )


def selection(min_len: int, max_len: int | None, min_nf: int, supermaximal: bool) -> Filter:
    """Returns the filter, with 0 for a bound that every row meets, as stored totals need."""
    min_len, min_nf = count("min_len", min_len), count("min_nf", min_nf)
    if max_len is not None:
        max_len = count("max_len", max_len, least=min_len)
    return (min_len if min_len > 1 else 0, max_len, min_nf if min_nf > 1 else 0, bool(supermaximal))


def fields(names: Fields | None) -> list[str]:
    """Returns one field or several as a list, which is empty if none was given."""
    return [] if names is None else [names] if isinstance(names, str) else list(names)


def span_len(value: int | None) -> int | None:
    """Returns the minimum length of a span, or `None` for the default."""
    return None if value is None else count("min_len", value, least=1)


def shard(value: tuple[int, int]) -> tuple[int, int]:
    """Returns the index and the number of shards."""
    if not isinstance(value, tuple | list) or len(value) != 2:
        raise TypeError(f"shard must be a pair such as (0, 8), not {value!r}")
    total = count("the number of shards", value[1], least=1)
    return count("the shard's index", value[0], most=total - 1), total


def columns(asked: Iterable[_Name], known: tuple[str, ...]) -> tuple[_Name, ...]:
    """Returns at least one known column, with none twice."""
    if isinstance(asked, str):
        raise TypeError(f"columns must be a list of names, such as [{asked!r}]")
    names = tuple(asked)
    for name in names:
        if name not in known:
            raise ValueError(f"unknown column {name!r}: use {', '.join(known)}")
    if not names or len(set(names)) < len(names):
        raise ValueError("columns must name at least one column, and none twice")
    return names


def settings(threads: int | None, memory: int | None, options: list[tuple[str, str]]) -> Settings:
    """Returns the options and the resources."""
    return (
        options,
        0 if threads is None else count("threads", threads, least=1, most=_MAX_THREADS),
        None if memory is None else count("memory, in bytes,", memory),
    )


def paths(source: Path | Iterable[Path]) -> list[Path]:
    """Returns one path or several as a list."""
    if isinstance(source, bytes):
        raise TypeError("a path must be a str or a pathlib.Path, not bytes")
    listed = [source] if isinstance(source, str | os.PathLike) else list(source)
    if not listed:
        raise ValueError("there are no paths to read")
    return listed


def words(name: str, source: Words) -> tuple[list[Path], list[str]]:
    """Returns the files and the words of a word list. A `str` is a path, unless it is in a list."""
    if isinstance(source, str | os.PathLike):
        return [source], []
    listed = list(items(source, name))
    for item in listed:
        if not isinstance(item, str | os.PathLike):
            raise TypeError(f"{name} must be a path or words, but it has {item!r}")
    files = [item for item in listed if not isinstance(item, str)]
    return files, [item for item in listed if isinstance(item, str)]


def strings(asked: Any) -> list[bytes]:
    """Returns one string or several, with token ids as decimals."""
    if isinstance(asked, (str, *_BYTES)):
        return [asked.encode() if isinstance(asked, str) else bytes(asked)]
    listed = list(items(asked, "strings"))
    if listed and isinstance(listed[0], numbers.Integral):
        return [" ".join(str(operator.index(one)) for one in listed).encode()]
    return [string for one in listed for string in strings(one)]


def labels(source: Any) -> list[str]:
    """Returns the label of each document as text, which is empty for a missing one."""
    if isinstance(source, str):
        raise TypeError("group_by must have a label for each document, as these have no fields")
    return ["" if _native.is_missing(one) else str(one) for one in items(source, "group_by")]


def are_paths(source: object) -> bool:
    """Tells paths from documents, among which a `str` counts as a document."""
    first = source[0] if isinstance(source, list | tuple) and source else source
    return isinstance(first, os.PathLike)


def items(source: Any, name: str) -> Iterable[Any]:
    """Returns what to iterate over, and refuses what would yield only its keys."""
    if isinstance(source, Mapping) or hasattr(source, "columns"):
        raise TypeError(f"{name} must be one column or list, not a {type(source).__name__}")
    if hasattr(source, "to_pylist"):
        # An Arrow array yields wrappers of its values.
        return (value.as_py() for value in source)
    iterator: Iterable[Any] = iter(source)
    return iterator


def documents(source: Any, unit: Unit | None) -> tuple[Iterable[object], Unit]:
    """Tells one document from several, and returns them with their unit."""
    if isinstance(source, os.PathLike):
        raise TypeError("a Corpus takes the text itself: use Corpus.read for a path")
    if isinstance(source, str):
        return [source], unit or "char"
    if isinstance(source, mmap.mmap):
        return [memoryview(source)], unit or "byte"
    if isinstance(source, _BYTES) and memoryview(source).format == "B":
        return [source], unit or "byte"
    if (item_format := _integer_format(source)) is not None:
        is_bytes = unit == "byte" and item_format == "B"
        return [memoryview(source) if is_bytes else source], unit or "u32"
    rest = iter(items(source, "documents"))
    missing, first = 0, list(itertools.islice(rest, 1))
    while first and _native.is_missing(first[0]):
        missing, first = missing + 1, list(itertools.islice(rest, 1))
    everything = itertools.chain(itertools.repeat(None, missing), first, rest)
    if not first or isinstance(first[0], str):
        return everything, unit or "char"
    if isinstance(first[0], os.PathLike):
        raise TypeError("a Corpus takes the text itself: use Corpus.read for paths")
    if isinstance(first[0], numbers.Integral):
        return [everything], unit or "u32"
    is_bytes = isinstance(first[0], _BYTES) and memoryview(first[0]).format == "B"
    return everything, unit or ("byte" if is_bytes else "u32")


def _integer_format(source: Any) -> str | None:
    """Returns the item format of a one-dimensional array of integers."""
    try:
        view = memoryview(source)
    except (TypeError, ValueError):
        return None
    return view.format if view.ndim == 1 and view.format.lstrip("@=<>") in "bBhHiIlLqQ" else None
