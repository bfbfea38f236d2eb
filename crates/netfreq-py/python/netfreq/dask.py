"""Runs the shards of a search on a `dask.distributed` cluster. It needs the extra `netfreq[dask]`.

Each function takes a client and an index, as `Corpus.save(path, text_only=True)` or
`netfreq index --text-only` writes it. The caller and every worker must see the index, and the
output folder, at the same path. Scheduling and retries are Dask's.

They share these options, besides those of `Corpus.all` other than its word lists:

* `shards`: the number of tasks. Each passes over the whole text, so use a few for each worker.
* `threads`: the threads of each task. The default is 1, as Dask runs a task on each of its own.
* `memory`: the most bytes that each task may take, the mapped text included.
* `retries`: how often Dask repeats a task that raised. It repeats those of a lost worker anyway.
"""

from __future__ import annotations

import dataclasses
import functools
import os
import pathlib
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NotRequired, TypedDict, TypeVar, get_args

try:
    import dask.dataframe
    import distributed
    import pandas
    import pyarrow
except ImportError as error:
    raise ImportError(f"netfreq.dask needs the extra netfreq[dask]: {error}") from error

from netfreq import Corpus, Stats, _arguments
from netfreq._arguments import ROW, Column, Path, RankBy
from netfreq._parts import Parts
from netfreq._results import pandas_type

__all__ = ["all", "stats", "top"]

_T = TypeVar("_T")


def all(
    client: distributed.Client,
    index: Path,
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
) -> dask.dataframe.DataFrame:
    """Writes every string with positive net frequency to the folder `output`, and waits for that.

    Each shard becomes one Parquet part, which appears whole or not at all. A rerun computes only
    the parts that are missing.

    Returns:
        A Dask DataFrame over the parts, with the rows of `Corpus.all` in the same order.

    Raises:
        ValueError: If `output` has parts of another corpus or of other options. It stays as it is.
    """
    job = _Job.plan(
        index, shards, (min_len, max_len, min_nf), supermaximal, threads, memory, retries
    )
    names = _arguments.columns(columns, _arguments.OF_ROWS)
    recipe = {"corpus": job.fingerprint, "columns": list(names), **job.selection}
    parts = Parts(_shared_path(output), job.shards, recipe)
    parts.folder.mkdir(parents=True, exist_ok=True)
    job.run(client, "all", functools.partial(_write_part, job, parts, names), parts.missing())
    if missing := parts.missing():
        raise FileNotFoundError(
            f"{parts.path(missing[0])} was written by a worker, but is not here: the output folder "
            "must be on a file system that the workers share with this machine"
        )
    parts.remove_drafts()
    return dask.dataframe.from_map(parts.read, range(job.shards), meta=parts.head())


def top(
    client: distributed.Client,
    index: Path,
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
) -> pandas.DataFrame:
    """Returns what `Corpus.top(n).to_pandas()` does, from the best `n` rows of each shard."""
    job = _Job.plan(
        index, shards, (min_len, max_len, min_nf), supermaximal, threads, memory, retries
    )
    names, n = _arguments.columns(columns, _arguments.OF_ROWS), _arguments.count("n", n)
    if by not in get_args(RankBy):
        raise ValueError(f"by must be one of {', '.join(get_args(RankBy))}, not {by!r}")
    ranks: tuple[Column, ...] = tuple(dict.fromkeys((by, "len")))
    task = functools.partial(_top_of_shard, job, n, by, list(dict.fromkeys(names + ranks)))
    table = pyarrow.concat_tables(job.run(client, "top", task, range(job.shards)))
    # The sort is stable and the shards are in lexicographic order, which breaks the ties.
    best = table.sort_by([(name, "descending") for name in ranks]).slice(0, n).select(list(names))
    frame: pandas.DataFrame = best.to_pandas(types_mapper=pandas_type)
    return frame


def stats(
    client: distributed.Client,
    index: Path,
    *,
    shards: int,
    min_len: int = 1,
    max_len: int | None = None,
    min_nf: int = 1,
    supermaximal: bool = False,
    threads: int = 1,
    memory: int | None = None,
    retries: int = 0,
) -> Stats:
    """Returns what `Corpus.stats` does, as the sum over the shards."""
    job = _Job.plan(
        index, shards, (min_len, max_len, min_nf), supermaximal, threads, memory, retries
    )
    each = job.run(client, "stats", functools.partial(_stats_of_shard, job), range(job.shards))
    summed = ("strings", "occurrences", "N", "L")
    totals = {name: sum(getattr(one, name) for one in each) for name in summed}
    return dataclasses.replace(each[0], **totals)


class _Selection(TypedDict):
    min_len: int
    max_len: int | None
    min_nf: int
    supermaximal: NotRequired[bool]


@dataclasses.dataclass(frozen=True)
class _Job:
    """What every task of a run needs to know."""

    index: pathlib.Path
    fingerprint: str
    shards: int
    selection: _Selection
    threads: int
    memory: int | None
    retries: int

    @staticmethod
    def plan(
        index: Path,
        shards: int,
        bounds: tuple[int, int | None, int],
        supermaximal: bool,
        threads: int,
        memory: int | None,
        retries: int,
    ) -> _Job:
        """Checks the arguments and the index here, before any task is sent."""
        path = _shared_path(index)
        min_len, max_len, min_nf = _arguments.selection(*bounds)
        selection = _Selection(min_len=max(min_len, 1), max_len=max_len, min_nf=max(min_nf, 1))
        # Parts store their selection, and must go on matching those that have no such key.
        if supermaximal:
            selection["supermaximal"] = True
        return _Job(
            path,
            Corpus.open(path, threads=threads, memory=memory).fingerprint(),
            _arguments.count("shards", shards, least=1),
            selection,
            threads,
            memory,
            _arguments.count("retries", retries),
        )

    def open(self) -> Corpus:
        """Maps the index on a worker."""
        corpus = Corpus.open(self.index, threads=self.threads, memory=self.memory)
        if corpus.fingerprint() != self.fingerprint:
            raise ValueError(f"{self.index} holds another corpus here than when the run began")
        return corpus

    def run(
        self,
        client: distributed.Client,
        name: str,
        task: Callable[[int], _T],
        shards: Iterable[int],
    ) -> list[_T]:
        """Returns the result of `task` for each shard. After a failure no more of them start."""
        futures = client.map(
            task, list(shards), key=f"netfreq-{name}", pure=False, retries=self.retries
        )
        try:
            return list(client.gather(futures))
        except BaseException:
            client.cancel(futures)
            raise


def _shared_path(path: Path) -> pathlib.Path:
    if "://" in os.fspath(path):
        raise ValueError(f"{path} is a URL: use a path on a file system that the workers share")
    # A worker has a working directory of its own.
    return pathlib.Path(path).absolute()


def _write_part(job: _Job, parts: Parts, columns: Sequence[Column], shard: int) -> None:
    if not parts.has(shard):
        rows = job.open().all(columns=columns, shard=(shard, job.shards), **job.selection)
        tables = map(pyarrow.table, rows._head_and_batches())
        parts.write(shard, next(tables).schema, tables)


def _top_of_shard(job: _Job, n: int, by: RankBy, columns: Sequence[Column], shard: int) -> Any:
    rows = job.open().top(n, by=by, columns=columns, shard=(shard, job.shards), **job.selection)
    return pyarrow.table(rows)


def _stats_of_shard(job: _Job, shard: int) -> Stats:
    return job.open().stats(shard=(shard, job.shards), **job.selection)
