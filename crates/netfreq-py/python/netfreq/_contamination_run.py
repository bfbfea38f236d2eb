"""A check for contamination on a cluster, in which each task reads some of the training files."""

from __future__ import annotations

import dataclasses
import functools
from typing import Any

import distributed
import pandas
import pyarrow

from netfreq._arguments import ItemColumn
from netfreq._contamination import Check
from netfreq._results import pandas_type
from netfreq._tasks import Tasks

_FOR_MERGING: tuple[ItemColumn, ...] = ("doc_index", "share", "docs")


def check_in_parts(
    client: distributed.Client, check: Check, tasks: Tasks, files: int
) -> tuple[pandas.DataFrame, list[str], int]:
    """Returns what `Check.run` does, with the rows as a frame."""
    count = max(1, min(tasks.shards, files))
    wider = dataclasses.replace(check, columns=tuple(dict.fromkeys(check.columns + _FOR_MERGING)))
    task = functools.partial(_check_part, wider, count)
    tables, notices, lens = zip(
        *tasks.run(client, "contamination", task, range(count)), strict=True
    )
    rows = _merged([table.to_pandas(types_mapper=pandas_type) for table in tables], check.pairs)
    return rows[list(check.columns)], [one for some in notices for one in some], sum(lens)


def _check_part(check: Check, count: int, index: int) -> tuple[Any, list[str], int]:
    table, notices, training_len = dataclasses.replace(check, part=(index, count)).run()
    return pyarrow.table(table), notices, training_len


def _merged(parts: list[pandas.DataFrame], lists_pairs: bool) -> pandas.DataFrame:
    """Returns the rows that one run over all files would give, from its parts in order."""
    once_each = pandas.concat(part.drop_duplicates("doc_index") for part in parts)
    rows = pandas.concat(parts, ignore_index=True)
    rows["docs"] = rows["doc_index"].map(once_each.groupby("doc_index")["docs"].sum())
    best = rows.sort_values("share", ascending=False, kind="stable").drop_duplicates("doc_index")
    if lists_pairs:
        # With a least share of 0, a part has a row for each item that it lacks too.
        best = rows[(rows["share"] > 0) | rows.index.isin(best.index)]
    return best.sort_values("doc_index", kind="stable").reset_index(drop=True)
