"""The items of a benchmark that are in training data."""

from __future__ import annotations

import dataclasses
import warnings
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias, Unpack

from netfreq import _arguments, _native
from netfreq._arguments import CONTAMINATION, Fields, ItemColumn, Path
from netfreq._corpus import InputWarning, warn_of_file_name
from netfreq._options import FileOptions
from netfreq._options import pairs as option_pairs
from netfreq._results import Table

# Paths and strings, of which one list is empty.
Texts: TypeAlias = tuple[list[Path], list[str]]


@dataclasses.dataclass(frozen=True, kw_only=True)
class Check:
    """The arguments of one check, as the native module takes them. It can be sent to a worker."""

    benchmark: Texts
    training: Texts
    against_fields: list[str]
    against_id_field: str | None
    min_len: int
    min_share: float | None
    pairs: bool
    columns: tuple[ItemColumn, ...]
    clean: Path | None
    temp_dir: Path | None
    settings: _arguments.Settings
    casefold: bool
    ignore_punctuation: bool
    html: Path | None
    part: tuple[int, int] | None = None

    def run(self) -> tuple[Table, list[str], int]:
        """Returns the rows, the notices, and the number of words in the training data."""
        table, notices, training_len = _native.contamination(self)
        return Table(table, self.columns), notices, training_len


def new_check(
    benchmark: Texts,
    training: Texts,
    options: Mapping[str, object],
    *,
    against_field: Fields | None,
    against_id_field: str | None,
    min_len: int,
    min_share: float,
    pairs: bool,
    columns: Iterable[ItemColumn],
    clean: Path | None,
    threads: int | None,
    memory: int | None,
    temp_dir: Path | None,
    html: Path | None = None,
) -> Check:
    """Checks the arguments that `contamination` and its twin for a cluster share."""
    return Check(
        benchmark=benchmark,
        training=training,
        against_fields=_arguments.fields(against_field),
        against_id_field=against_id_field,
        min_len=_arguments.count("min_len", min_len, least=1),
        min_share=_arguments.share("min_share", min_share),
        pairs=bool(pairs),
        columns=_arguments.columns(columns, _arguments.OF_CONTAMINATION),
        clean=clean,
        html=html,
        temp_dir=temp_dir,
        settings=_arguments.settings(threads, memory, option_pairs(options, has_files=True)),
        casefold=options.get("casefold") is not False,
        ignore_punctuation=options.get("ignore_punctuation") is not False,
    )


def warn(notices: Iterable[str], training_len: int) -> None:
    """Turns the notices into warnings for the caller of a public function."""
    empty = ["the training data has no text, so nothing could be found"] * (training_len == 0)
    for notice in dict.fromkeys([*notices, *empty]):
        warnings.warn(notice, InputWarning, stacklevel=3)


def contamination(
    benchmark: Any,
    /,
    against: Any,
    *,
    min_len: int = 8,
    min_share: float = 0.5,
    pairs: bool = False,
    against_field: Fields | None = None,
    against_id_field: str | None = None,
    columns: Iterable[ItemColumn] = CONTAMINATION,
    clean: Path | None = None,
    html: Path | None = None,
    threads: int | None = None,
    memory: int | None = None,
    temp_dir: Path | None = None,
    **options: Unpack[FileOptions],
) -> Table:
    """Returns the items of a benchmark that are in training data, as `netfreq contamination` does.

    An item is contaminated if one training document has at least `min_share` of its words, in runs
    of `min_len`. A shorter item must be there whole, and one of under 4 words is not judged, with a
    warning. Text that several items share is a template, and does not count. Case, punctuation and
    invisible characters are ignored, unless `casefold` or `ignore_punctuation` is `False`.

    Args:
        benchmark: The items: strings, a column of them, or files as `pathlib.Path`. Without
            `field`, a file's items are its first of "question", "prompt", "problem", "instruction",
            "input" and "text".
        against: The training data, in the same forms. Files are streamed, and may have any size.
        min_len: The number of consecutive words that must match.
        min_share: How much of an item one document must have. With 0, every item is listed.
        pairs: Gives a row for each item and each such document, and not only for the best.
        against_field: The field or fields to read from the training files. The default is "text".
        against_id_field: The field that names the training documents.
        columns: Any of "doc", "len", "share", "docs", "source_doc", "doc_index" and "string".
        clean: Also writes the training files without those documents, in their own format, to this
            file or folder.
        html: Also writes a page to this file, which shows each item beside its source.
        threads: As for `Corpus`.
        memory: As for `Corpus`.
        temp_dir: The folder for temporary files. The default is the system's.
        **options: See `FileOptions`.

    Returns:
        A row for each contaminated item, in the benchmark's order. Strings from memory are named by
        their positions.
    """
    check = new_check(
        texts("benchmark", benchmark),
        texts("against", against),
        options,
        against_field=against_field,
        against_id_field=against_id_field,
        min_len=min_len,
        min_share=min_share,
        pairs=pairs,
        columns=columns,
        threads=threads,
        memory=memory,
        clean=clean,
        html=html,
        temp_dir=temp_dir,
    )
    table, notices, training_len = check.run()
    warn(notices, training_len)
    return table


def texts(name: str, source: Any) -> Texts:
    """Tells paths from strings. A missing value is an empty document."""
    if _arguments.are_paths(source):
        return _arguments.paths(source), []
    warn_of_file_name(name, source, stacklevel=4)
    listed = [source] if isinstance(source, str) else _arguments.items(source, name)
    strings = ["" if _native.is_missing(one) else one for one in listed]
    for position, one in enumerate(strings):
        if not isinstance(one, str):
            raise TypeError(f"{name} must be strings, but its value {position} is {one!r:.40}")
    return [], strings
