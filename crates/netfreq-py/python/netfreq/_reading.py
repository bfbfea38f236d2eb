"""Reads documents or files into a native corpus, and has options chosen where that is asked for."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from typing import Any

from netfreq import _arguments, _native
from netfreq._options import pairs

# As much as the choices look at.
_SAMPLE_DOCUMENTS = 1 << 10
_SAMPLE_CHARACTERS = 1 << 20


@dataclasses.dataclass(frozen=True, kw_only=True)
class Extras:
    """What reading does besides following the options.

    Attributes:
        allowed: If the options are chosen for phrases: whether case may be folded, punctuation may
            be a gap, and copies may be read as empty.
        keeps_original: Whether the text is also kept as it is before clean-up.
        group_field: The field of the files that holds each record's group.
    """

    allowed: tuple[bool, bool, bool] | None = None
    keeps_original: bool = False
    group_field: str | None = None


NO_EXTRAS = Extras()


def choices_for(options: Mapping[str, Any]) -> tuple[bool, bool, bool]:
    """Returns what may be chosen for phrases. An option that is `False` forbids its choice."""
    casefold, breaks, unique_docs = (
        options.get(name) is not False
        for name in ("casefold", "break_at_punctuation", "unique_docs")
    )
    return casefold, breaks, unique_docs


def asked_choices(options: Mapping[str, Any]) -> tuple[bool, bool, bool] | None:
    """Returns those choices if `as_phrases` asks for them."""
    return choices_for(options) if options.get("as_phrases") else None


def read_documents(
    source: Any,
    options: Mapping[str, Any],
    resources: tuple[int | None, int | None],
    extras: Extras = NO_EXTRAS,
    beside: _native.Corpus | None = None,
) -> _native.Corpus:
    """Reads documents from memory. `resources` are the threads and the memory."""
    documents, unit = _arguments.documents(source, options.get("unit"))
    chooses_unit = extras.allowed is not None or options.get("as_phrases")
    if unit != "char" or not chooses_unit:
        options = {**options, "unit": unit}
    sample: list[str] = []
    if chooses_unit or options.get("language") == "auto":
        documents = list(documents)
        texts = [document for document in documents if isinstance(document, str)]
        spread = texts[:: len(texts) // _SAMPLE_DOCUMENTS + 1]
        sample = [text[: _SAMPLE_CHARACTERS // len(spread)] for text in spread]
    settings = _arguments.settings(*resources, pairs(options, has_files=False))
    return _native.Corpus.from_documents(documents, sample, settings, extras, beside)


def text_column(frame: Any, field: object, excluded: object = None) -> Any:
    """Returns the column `field` of a frame, or else the one with the most text."""
    names = list(getattr(frame, "column_names", None) or frame.columns)
    if field is None:

        def text_len(name: object) -> int:
            values = _arguments.items(frame[name][:_SAMPLE_DOCUMENTS], "a column")
            return sum(len(value) for value in values if isinstance(value, str))

        field = max((name for name in names if name != excluded), key=text_len, default=None)
    if isinstance(field, list) or field not in names:
        raise ValueError(f"the frame has no column {field!r}: use one of {names}")
    return frame[field]
