"""What the two kinds of runs on a cluster have in common."""

from __future__ import annotations

import contextlib
import dataclasses
import os
import pathlib
import tempfile
import time
from collections.abc import Callable, Iterable
from typing import NotRequired, TypedDict, TypeVar

import distributed

from netfreq import _arguments
from netfreq._arguments import Path

_T = TypeVar("_T")

# Seconds. NFS remembers a missing file for up to a minute, unless its folder has changed.
_PAUSES = (0.05, 0.25, 1, 3, 6)


class Selection(TypedDict):
    """Which rows a run keeps, as its parts record that."""

    min_len: int
    max_len: int | None
    min_nf: int
    supermaximal: NotRequired[bool]


def selection(min_len: int, max_len: int | None, min_nf: int, supermaximal: bool) -> Selection:
    """Returns equal values for arguments that mean the same."""
    min_len, max_len, min_nf, _ = _arguments.selection(min_len, max_len, min_nf, supermaximal)
    chosen = Selection(min_len=max(min_len, 1), max_len=max_len, min_nf=max(min_nf, 1))
    # Parts store their selection, and must go on matching those that have no such key.
    if supermaximal:
        chosen["supermaximal"] = True
    return chosen


@dataclasses.dataclass(frozen=True)
class Tasks:
    """How a run is divided, and what each task may use."""

    shards: int
    threads: int
    memory: int | None
    retries: int

    def __post_init__(self) -> None:
        for name, least in ("shards", 1), ("retries", 0):
            object.__setattr__(self, name, _arguments.count(name, getattr(self, name), least))

    def run(
        self,
        client: distributed.Client,
        name: str,
        task: Callable[[int], _T],
        numbers: Iterable[int],
    ) -> list[_T]:
        """Returns the result of `task` for each number. After a failure no more of them start."""
        futures = client.map(
            task, list(numbers), key=f"netfreq-{name}", pure=False, retries=self.retries
        )
        try:
            return list(client.gather(futures))
        except BaseException:
            client.cancel(futures)
            raise


def shared_path(path: Path) -> pathlib.Path:
    """Returns a path that means the same on a worker, which has a working directory of its own."""
    if "://" in os.fspath(path):
        raise ValueError(f"{path} is a URL: use a path on a file system that the workers share")
    return pathlib.Path(path).absolute()


def still_missing(folder: pathlib.Path, missing: Callable[[], _T]) -> _T:
    """Asks which files of other machines are missing in a folder, until none is or time is up."""
    for pause in _PAUSES:
        if not (found := missing()):
            return found
        # Changing the folder makes this machine forget what it has seen of it.
        with contextlib.suppress(OSError), tempfile.NamedTemporaryFile(prefix=".", dir=folder):
            pass
        time.sleep(pause)
    return missing()


def not_shared(what: str) -> FileNotFoundError:
    """Returns the error for something that a worker wrote, and this machine does not see."""
    return FileNotFoundError(
        f"{what} was written by a worker, but is not here: the folder must be on a file system "
        "that the workers share with this machine"
    )
