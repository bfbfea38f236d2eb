"""A run on a cluster in which every worker maps the same index, and searches a shard of it."""

from __future__ import annotations

import contextlib
import pathlib
from collections.abc import Sequence

import distributed

from netfreq._arguments import Column, RankBy
from netfreq._corpus import Corpus
from netfreq._results import Rows, Stats, Table
from netfreq._tasks import Selection, Tasks


class IndexRun:
    """What every task needs to know. `recipe` holds all that decides the rows."""

    def __init__(self, index: pathlib.Path, selection: Selection, tasks: Tasks) -> None:
        self._index, self._selection, self.tasks = index, selection, tasks
        self._fingerprint = self._map().fingerprint()
        self.recipe: dict[str, object] = {"corpus": self._fingerprint, **selection}

    def prepared(self, client: distributed.Client) -> contextlib.AbstractContextManager[None]:
        """Does nothing, as shards need nothing of each other."""
        del client
        return contextlib.nullcontext()

    def tidy(self) -> None:
        """Does nothing, as there are no temporary files."""

    def rows(self, shard: int, columns: Sequence[Column]) -> Rows:
        """Returns the rows of a shard."""
        part = (shard, self.tasks.shards)
        return self._open().all(columns=columns, shard=part, **self._selection)

    def top(self, shard: int, n: int, by: RankBy, columns: Sequence[Column]) -> Table:
        """Returns the best rows of a shard."""
        part = (shard, self.tasks.shards)
        return self._open().top(n, by=by, columns=columns, shard=part, **self._selection)

    def stats(self, shard: int) -> Stats:
        """Returns the size of the corpus, and the totals of a shard."""
        return self._open().stats(shard=(shard, self.tasks.shards), **self._selection)

    def _map(self) -> Corpus:
        return Corpus.open(self._index, threads=self.tasks.threads, memory=self.tasks.memory)

    def _open(self) -> Corpus:
        corpus = self._map()
        if corpus.fingerprint() != self._fingerprint:
            raise ValueError(f"{self._index} holds another corpus here than when the run began")
        return corpus
