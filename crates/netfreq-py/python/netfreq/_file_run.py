"""A run on a cluster over files, of which no worker holds more than a piece."""

from __future__ import annotations

import contextlib
import dataclasses
import functools
import hashlib
import itertools
import os
import pathlib
import stat
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

import distributed

from netfreq import _arguments, _native
from netfreq._arguments import Column, Path, RankBy
from netfreq._corpus import InputWarning
from netfreq._options import pairs
from netfreq._results import Rows, Stats, Table, stats_of
from netfreq._tasks import Tasks, not_shared, shared_path, still_missing
from netfreq._work_folder import WorkFolder

_DEFAULT_MEMORY = 256 << 20

# Tests set a few thousand bytes here, so that a small text has many pieces.
SHRUNK: int | None = None


class Files:
    """The corpus or the reference: paths, and how they are read."""

    def __init__(self, paths: Path | Iterable[Path], options: Mapping[str, object]) -> None:
        self.paths = [shared_path(path) for path in _arguments.paths(paths)]
        self.options = sorted(pairs(options, has_files=True), key=lambda pair: pair[0])
        for path in self.paths:
            if not stat.S_ISDIR(mode := path.stat().st_mode) and not stat.S_ISREG(mode):
                raise ValueError(f"{path} is no file or folder, so the workers cannot share it")
        self.count, self.fingerprint = self._survey()

    def _survey(self) -> tuple[int, str]:
        files, digest = _native.files(self.paths, self.options), hashlib.sha256()
        for file in files:
            with contextlib.suppress(OSError):
                status = os.stat(file)
                digest.update(ascii((str(file), status.st_size, status.st_mtime_ns)).encode())
        return len(files), digest.hexdigest()[:32]

    def have_changed(self) -> bool:
        """Tells whether the names, sizes or times of the files are other than at first."""
        return self._survey() != (self.count, self.fingerprint)

    def check_outside(self, output: pathlib.Path) -> None:
        """Refuses an output whose files would become inputs as they are written."""
        for path in self.paths:
            if path.is_dir() and output.resolve().is_relative_to(path.resolve()):
                raise ValueError(f"{output} is within the input {path}; write somewhere else")


def _merged(notices: Iterable[str]) -> Iterator[str]:
    """Yields one notice for all that say the same of different files."""
    alike: dict[str, list[str]] = {}
    for notice in notices:
        alike.setdefault(notice.partition(": ")[2] or notice, []).append(notice)
    for first, *others in alike.values():
        yield f"{first} (also in other files)" if others else first


@dataclasses.dataclass(frozen=True)
class Question:
    """What is asked of files. Workers call `request`, and `recipe` tells it from others."""

    request: Callable[[], _native.Request]
    recipe: Mapping[str, object]


class FileRun:
    """What every task needs to know. `recipe` holds all that decides the parts."""

    def __init__(
        self,
        sides: Sequence[Files],
        question: Question,
        folders: tuple[Path | None, Path | None],
        tasks: Tasks,
    ) -> None:
        """`sides` are the corpus and any reference, `folders` the output and `temp_dir`."""
        output, temp_dir = (None if path is None else shared_path(path) for path in folders)
        for folder in output, temp_dir:
            if folder is not None and folder.is_file():
                raise NotADirectoryError(f"{folder} is a file; name a folder")
        self._sides, self._request, self.tasks = sides, question.request, tasks
        memory = _DEFAULT_MEMORY if tasks.memory is None else tasks.memory
        self._memory = _arguments.count("memory, in bytes,", memory)
        self._shrunk, self.shares = SHRUNK, self._shares(sides[0])
        self.recipe: dict[str, object] = {
            "corpus": sides[0].fingerprint,
            "against": [files.fingerprint for files in sides[1:]],
            "options": [" ".join(f"{k}={v!r}" for k, v in files.options) for files in sides],
            **question.recipe,
            # The pieces, and with them the cuts between the parts, follow from it.
            "memory": self._memory,
        }
        parent = temp_dir or output
        self._work = WorkFolder(parent or pathlib.Path(), {**self.recipe, "shards": tasks.shards})
        # The planner refuses here what cannot run over files.
        self.native()
        if parent is None:
            raise TypeError("a run over files needs temp_dir, a folder that the workers share")
        if output is not None:
            for files in sides:
                files.check_outside(output)

    def _shares(self, files: Files) -> int:
        return max(1, min(files.count, self.tasks.shards))

    def native(self) -> _native.Run:
        """Returns the run for this process."""
        settings = functools.partial(_arguments.settings, self.tasks.threads, self._memory)
        corpus, *against = (
            (files.paths, self._shares(files), settings(files.options)) for files in self._sides
        )
        reference, folder = next(iter(against), None), self._work.files
        return _native.Run(
            corpus, reference, self._request(), folder, self.tasks.shards, self._shrunk
        )

    @contextlib.contextmanager
    def prepared(self, client: distributed.Client) -> Iterator[None]:
        """Runs the tasks that are open. What they wrote stays unless the block ends well."""
        self._work.claim()
        try:
            self._run_stage(client, 0)
            if any(files.have_changed() for files in self._sides):
                raise ValueError("the inputs changed while they were read; run again")
        except ValueError:
            # Any remedy changes the inputs or the options, so nothing could be resumed.
            self.tidy()
            raise
        for notice in _merged(self.native().notices()):
            warnings.warn(notice, InputWarning, stacklevel=4)
        for stage in itertools.count(1):
            if not self._run_stage(client, stage):
                break
        yield
        self.tidy()

    def _run_stage(self, client: distributed.Client, stage: int) -> bool:
        """Tells whether there is such a stage."""
        if (tasks := self.native().open_tasks(stage)) is None:
            return False
        self.tasks.run(client, f"stage{stage}", functools.partial(self._run_task, stage), tasks)
        if still_missing(self._work.files, lambda: self.native().open_tasks(stage)):
            raise not_shared(f"A file in {self._work.path}")
        return True

    def _run_task(self, stage: int, task: int) -> None:
        self.native().run_task(stage, task)

    def tidy(self) -> None:
        """Removes the temporary files."""
        self._work.remove()

    def rows(self, shard: int, columns: Sequence[Column]) -> Rows:
        """Returns the rows or spans of a partition."""
        return Rows(functools.partial(self.native().results, shard), tuple(columns))

    def top(self, shard: int, n: int, by: RankBy, columns: Sequence[Column]) -> Table:
        """Returns the best rows of a partition. The request has the ranking."""
        del n, by
        return self.rows(shard, columns)._collect()

    def stats(self, shard: int) -> Stats:
        """Returns the size of the corpus, and the totals of a partition."""
        return stats_of(self.native().stats(shard))
