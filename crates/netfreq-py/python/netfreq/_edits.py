"""The options that decide what `dedup` does with the spans."""

from __future__ import annotations

import dataclasses
from typing import Literal, TypeAlias

CutAt: TypeAlias = Literal["word", "sentence", "line"]


@dataclasses.dataclass(frozen=True, kw_only=True)
class Edits:
    """The arguments of `dedup` that have these names, as the native module takes them."""

    annotate: str | None = None
    drop_above: float | None = None
    min_keep: int | None = None
    cut_at: CutAt | None = None
    drop_empty: bool = False
    tidy: bool = False
    keep_format: bool = False
