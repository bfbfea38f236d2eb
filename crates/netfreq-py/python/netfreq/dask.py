"""Runs searches on a `dask.distributed` cluster. It needs the extra `netfreq[dask]`.

Each function takes a client and a corpus, which is one of these:

* Files and folders, with the `FileOptions` of `Corpus.read`. No worker holds more than a piece of
  them. A file is read by one task, so have many. `all`, `top` and `stats` give no scores, and
  without a small `max_len` the text's parse or its long repeats must fit in one task's `memory`.
  `min_len` of spans is at least 32, unless there is `against` and no `keep`.
  Documents are named by their absolute paths.
* For `all`, `top` and `stats`, an index, as `Corpus.save(path, text_only=True)` or
  `netfreq index --text-only` writes it. Every worker holds all of it, and nothing is bounded.

The caller and every worker must see all files and folders at the same paths. Scheduling and
retries are Dask's. The functions share these options, besides those of their namesakes in
`netfreq` other than word lists:

* `shards`: the number of parts. Use a few for each worker. On an index, each passes over all of it.
* `threads`: the threads of each task. The default is 1, as Dask runs a task on each of its own.
* `memory`: the most bytes that each task may take, besides Python's and Arrow's own. On an index
  that includes its text. On files the default is 256 MiB, and the least is 32 MiB.
* `retries`: how often Dask repeats a task that raised. It repeats those of a lost worker anyway.
* `temp_dir`: where a run over files has its folder `.netfreq-work`. The default is the output
  folder. It is removed at the end. After a stop, the same call goes on from there, and one with
  changed files or options raises `ValueError`.
"""

from __future__ import annotations

import dataclasses
import functools
import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias, Unpack, get_args

try:
    import dask.dataframe
    import distributed
    import pandas
    import pyarrow
except ImportError as error:
    raise ImportError(f"netfreq.dask needs the extra netfreq[dask]: {error}") from error

from netfreq import DedupSummary, FileOptions, InputWarning, Stats, _arguments, _native
from netfreq._arguments import (
    CONTAMINATION,
    ROW,
    SPAN,
    Column,
    Fields,
    ItemColumn,
    Keep,
    Path,
    RankBy,
)
from netfreq._contamination import new_check, warn
from netfreq._contamination_run import check_in_parts
from netfreq._dedup import summary_of
from netfreq._edits import CutAt, Edits
from netfreq._file_run import FileRun, Files, Question
from netfreq._index_run import IndexRun
from netfreq._options import pairs
from netfreq._parts import Parts
from netfreq._results import pandas_type
from netfreq._tasks import Selection, Tasks, not_shared, selection, shared_path, still_missing

__all__ = ["all", "contamination", "dedup", "spans", "stats", "top"]

_Paths: TypeAlias = Path | Iterable[Path]
_Run: TypeAlias = IndexRun | FileRun


def all(
    client: distributed.Client,
    index: _Paths,
    output: Path,
    *,
    shards: int,
    min_len: int = 1,
    max_len: int | None = None,
    min_nf: int = 1,
    supermaximal: bool = False,
    columns: Iterable[Column] = ROW,
    threads: int = 1,
    memory: int | None = None,
    retries: int = 0,
    temp_dir: Path | None = None,
    **options: Unpack[FileOptions],
) -> dask.dataframe.DataFrame:
    """Writes every string with positive net frequency to the folder `output`, and waits for that.

    `index` is an index, or files. Each shard becomes one Parquet part, which appears whole or not
    at all. A rerun computes only the parts that are missing.

    Returns:
        A Dask DataFrame over the parts, with the rows of `Corpus.all` in the same order.

    Raises:
        ValueError: If `output` has parts of another corpus or of other options. It stays as it is.
    """
    chosen = selection(min_len, max_len, min_nf, supermaximal)
    names = _arguments.columns(columns, _arguments.OF_PLAIN_ROWS)
    tasks = Tasks(shards, threads, memory, retries)
    request = functools.partial(_request_rows, chosen, names)
    run = _run_for_rows((index, options), chosen, request, (output, temp_dir), tasks)
    return _write_parts(client, "all", run, names, output)


def top(
    client: distributed.Client,
    index: _Paths,
    n: int = 25,
    *,
    shards: int,
    by: RankBy = "nf",
    min_len: int = 1,
    max_len: int | None = None,
    min_nf: int = 1,
    supermaximal: bool = False,
    columns: Iterable[Column] = ROW,
    threads: int = 1,
    memory: int | None = None,
    retries: int = 0,
    temp_dir: Path | None = None,
    **options: Unpack[FileOptions],
) -> pandas.DataFrame:
    """Returns what `Corpus.top(n).to_pandas()` does, from the best `n` rows of each shard.

    `index` is an index, or files, which need `temp_dir`.
    """
    chosen = selection(min_len, max_len, min_nf, supermaximal)
    names, n = _arguments.columns(columns, _arguments.OF_PLAIN_ROWS), _arguments.count("n", n)
    if by not in get_args(RankBy):
        raise ValueError(f"by must be one of {', '.join(get_args(RankBy))}, not {by!r}")
    needed: list[Column] = list(dict.fromkeys((*names, by, "len")))
    request = functools.partial(_request_top, chosen, by, n, needed)
    tasks = Tasks(shards, threads, memory, retries)
    run = _run_for_rows((index, options), chosen, request, (None, temp_dir), tasks)
    with run.prepared(client):
        task = functools.partial(_top_of_shard, run, n, by, needed)
        table = pyarrow.concat_tables(tasks.run(client, "top", task, range(tasks.shards)))
    # Rows of equal rank are in lexicographic order here, as the shards are.
    order = _native.best(table[by].to_pylist(), table["len"].to_pylist(), n)
    best = table.take(pyarrow.array(order, pyarrow.int64())).select(list(names))
    frame: pandas.DataFrame = best.to_pandas(types_mapper=pandas_type)
    return frame


def stats(
    client: distributed.Client,
    index: _Paths,
    *,
    shards: int,
    min_len: int = 1,
    max_len: int | None = None,
    min_nf: int = 1,
    supermaximal: bool = False,
    threads: int = 1,
    memory: int | None = None,
    retries: int = 0,
    temp_dir: Path | None = None,
    **options: Unpack[FileOptions],
) -> Stats:
    """Returns what `Corpus.stats` does, as the sum over the shards.

    `index` is an index, or files, which need `temp_dir`.
    """
    chosen = selection(min_len, max_len, min_nf, supermaximal)
    tasks = Tasks(shards, threads, memory, retries)
    request = functools.partial(_request_rows, chosen, ROW)
    run = _run_for_rows((index, options), chosen, request, (None, temp_dir), tasks)
    with run.prepared(client):
        each = tasks.run(client, "stats", run.stats, range(tasks.shards))
    summed = ("strings", "occurrences", "N", "L")
    totals = {name: sum(getattr(one, name) for one in each) for name in summed}
    return dataclasses.replace(each[0], **totals)


def spans(
    client: distributed.Client,
    paths: _Paths,
    output: Path,
    *,
    shards: int,
    min_len: int | None = None,
    keep: Keep | None = None,
    against: _Paths | None = None,
    against_field: Fields | None = None,
    against_id_field: str | None = None,
    columns: Iterable[Column] = SPAN,
    threads: int = 1,
    memory: int | None = None,
    retries: int = 0,
    temp_dir: Path | None = None,
    **options: Unpack[FileOptions],
) -> dask.dataframe.DataFrame:
    """Writes the spans of files to the folder `output`, as `all` writes rows.

    `against` is files or indexes, and its fields are as for `Corpus.spans`.

    Returns:
        A Dask DataFrame over the parts, with the rows of `Corpus.spans` in the same order.
    """
    names = _arguments.columns(columns, _arguments.OF_SPANS)
    min_len = _arguments.span_len(min_len)
    recipe = {"command": "spans", "min_len": min_len, "keep": keep, "columns": list(names)}
    question = Question(functools.partial(_request_spans, min_len, keep, names), recipe)
    sides = _sides((paths, options), against, against_field, against_id_field)
    run = FileRun(sides, question, (output, temp_dir), Tasks(shards, threads, memory, retries))
    return _write_parts(client, "spans", run, names, output)


def dedup(
    client: distributed.Client,
    paths: _Paths,
    output: Path,
    *,
    shards: int,
    min_len: int | None = None,
    keep: Keep | None = None,
    against: _Paths | None = None,
    against_field: Fields | None = None,
    annotate: str | None = None,
    drop_above: float | None = None,
    min_keep: int | None = None,
    cut_at: CutAt | None = None,
    drop_empty: bool = False,
    tidy: bool = False,
    keep_format: bool = False,
    threads: int = 1,
    memory: int | None = None,
    retries: int = 0,
    temp_dir: Path | None = None,
    **options: Unpack[FileOptions],
) -> DedupSummary:
    """Writes files without their spans to the folder `output`, as `netfreq.dedup` does.

    Each file appears whole or not at all, and replaces one of its name. A run that is resumed
    keeps its search, and writes all files again. `against` is files or indexes.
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
    folder, edits = shared_path(output), _arguments.edits(edits)
    recipe: dict[str, object] = {"command": "dedup", "min_len": min_len, "keep": keep}
    # The other edits change nothing in the search, so a stopped run may go on with new ones.
    recipe |= {"output": str(folder), "annotate": annotate, "drop_above": edits.drop_above}
    request = functools.partial(_request_dedup, min_len, keep, edits)
    question = Question(request, recipe)
    sides = _sides((paths, options), against, against_field)
    run = FileRun(sides, question, (folder, temp_dir), Tasks(shards, threads, memory, retries))
    # The slash makes it a folder even for one file.
    destination = f"{folder}{os.sep}"
    run.native().check_output(destination)
    with run.prepared(client):
        task = functools.partial(_save_share, run, destination)
        each = run.tasks.run(client, "dedup", task, range(run.shares))
    for notice in dict.fromkeys(notice for _, notices in each for notice in notices):
        warnings.warn(notice, InputWarning, stacklevel=2)
    return summary_of(map(sum, zip(*(figures for figures, _ in each), strict=True)))


def contamination(
    client: distributed.Client,
    benchmark: _Paths,
    against: _Paths,
    *,
    shards: int,
    min_len: int = 8,
    min_share: float = 0.5,
    pairs: bool = False,
    against_field: Fields | None = None,
    against_id_field: str | None = None,
    columns: Iterable[ItemColumn] = CONTAMINATION,
    clean: Path | None = None,
    threads: int = 1,
    memory: int | None = None,
    retries: int = 0,
    temp_dir: Path | None = None,
    **options: Unpack[FileOptions],
) -> pandas.DataFrame:
    """Returns the rows of `netfreq.contamination` for files, and writes `clean` as a folder.

    Each task indexes the benchmark, and streams its share of the training files past that. Nothing
    is handed on through files, so there is no work folder, and a stopped run starts anew.
    """
    tasks = Tasks(shards, threads, memory, retries)
    selecting = {"glob": options.get("glob")}
    items, training = Files(benchmark, selecting), Files(against, selecting)
    if clean is not None:
        training.check_outside(shared_path(clean))
    check = new_check(
        (list(items.paths), []),
        (list(training.paths), []),
        options,
        against_field=against_field,
        against_id_field=against_id_field,
        min_len=min_len,
        min_share=min_share,
        pairs=pairs,
        columns=columns,
        threads=threads,
        memory=memory,
        # The slash makes it a folder even for one file.
        clean=None if clean is None else f"{shared_path(clean)}{os.sep}",
        temp_dir=None if temp_dir is None else shared_path(temp_dir),
    )
    rows, notices, training_len = check_in_parts(client, check, tasks, training.count)
    warn(notices, training_len)
    return rows


def _run_for_rows(
    source: tuple[_Paths, Mapping[str, object]],
    chosen: Selection,
    request: Callable[[], _native.Request],
    folders: tuple[Path | None, Path | None],
    tasks: Tasks,
) -> _Run:
    """Checks the arguments and the corpus here, before any task is sent."""
    paths, options = source
    listed = [shared_path(path) for path in _arguments.paths(paths)]
    if len(listed) == 1 and _native.is_index(listed[0]):
        if given := pairs(options, has_files=True):
            raise ValueError(f"{listed[0]} is an index, which has its options: drop {given[0][0]}")
        return IndexRun(listed[0], chosen, tasks)
    question = Question(request, {"command": "rows", **chosen})
    return FileRun([Files(listed, options)], question, folders, tasks)


def _sides(
    source: tuple[_Paths, Mapping[str, object]],
    against: _Paths | None,
    fields: Fields | None,
    id_field: str | None = None,
) -> list[Files]:
    """Returns the files of the corpus, and those of the reference if there is one."""
    paths, options = source
    if against is None:
        return [Files(paths, options)]
    reference_options = {**options, "id_field": id_field}
    if fields is not None:
        reference_options["field"] = [field for field in _arguments.fields(fields) if field]
    return [Files(paths, options), Files(against, reference_options)]


# A native request cannot be pickled, so each worker makes its own with one of these functions.


def _filter(chosen: Selection) -> _arguments.Filter:
    return chosen["min_len"], chosen["max_len"], chosen["min_nf"], "supermaximal" in chosen


def _request_rows(chosen: Selection, columns: Sequence[Column]) -> _native.Request:
    return _native.Request.rows(_filter(chosen)).with_columns(columns)


def _request_top(
    chosen: Selection, by: RankBy, n: int, columns: Sequence[Column]
) -> _native.Request:
    return _native.Request.top(_filter(chosen), by, n).with_columns(columns)


def _request_spans(
    min_len: int | None, keep: Keep | None, columns: Sequence[Column]
) -> _native.Request:
    return _native.Request.spans(min_len, keep).with_columns(columns)


def _request_dedup(min_len: int | None, keep: Keep | None, edits: Edits) -> _native.Request:
    return _native.Request.dedup(min_len, keep, edits)


def _write_parts(
    client: distributed.Client, name: str, run: _Run, columns: Sequence[Column], output: Path
) -> dask.dataframe.DataFrame:
    parts = Parts(shared_path(output), run.tasks.shards, {**run.recipe, "columns": list(columns)})
    parts.folder.mkdir(parents=True, exist_ok=True)
    if missing := parts.missing():
        with run.prepared(client):
            task = functools.partial(_write_part, run, parts, columns)
            run.tasks.run(client, name, task, missing)
            if missing := still_missing(parts.folder, parts.missing):
                raise not_shared(str(parts.path(missing[0])))
    run.tidy()
    parts.remove_drafts()
    return dask.dataframe.from_map(parts.read_columns, range(parts.shards), meta=parts.head())


def _write_part(run: _Run, parts: Parts, columns: Sequence[Column], shard: int) -> None:
    if not parts.has(shard):
        tables = map(pyarrow.table, run.rows(shard, columns)._head_and_batches())
        parts.write(shard, next(tables).schema, tables)


def _top_of_shard(run: _Run, n: int, by: RankBy, columns: Sequence[Column], shard: int) -> Any:
    return pyarrow.table(run.top(shard, n, by, columns))


def _save_share(run: FileRun, output: str, share: int) -> tuple[list[int], list[str]]:
    return run.native().save(share, output)
