"""The folder through which the tasks of a run over files hand on their results."""

from __future__ import annotations

import hashlib
import json
import os
import shutil
from collections.abc import Mapping
from pathlib import Path

from netfreq import _native


class WorkFolder:
    """A hidden folder that only its owner can read. It records what it is for."""

    def __init__(self, parent: Path, recipe: Mapping[str, object]) -> None:
        self.path = parent / ".netfreq-work"
        # The files of tasks have no stable format.
        self._recipe = json.dumps({**recipe, "version": _native.__version__}, sort_keys=True)
        # A task of a stopped run may still be writing, and must not reach those of another.
        self.files = self.path / hashlib.sha256(self._recipe.encode()).hexdigest()[:32]

    def claim(self) -> None:
        """Creates the folder, or checks that no other run has left results there."""
        self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        is_foreign = os.name == "posix" and self.path.stat().st_uid != os.geteuid()
        if is_foreign or self.path.is_symlink():
            raise PermissionError(f"{self.path} is a link or not yours; pass another temp_dir")
        if any(path.parent != self.files for path in self.path.glob("*/[!.]*")):
            raise ValueError(
                f"{self.path} is of an unfinished run {self._difference()}; delete it to start "
                "anew, or pass another temp_dir"
            )
        (self.path / "recipe").write_text(self._recipe, "utf-8")
        self.files.mkdir(exist_ok=True)

    def _difference(self) -> str:
        try:
            old = dict(json.loads((self.path / "recipe").read_bytes()))
        except (OSError, TypeError, ValueError):
            return "that is unknown"
        for name, value in json.loads(self._recipe).items():
            if name not in ("corpus", "against") and old.get(name) != value:
                return f"with other options ({name} is {old.get(name)!r}, not {value!r})"
        return "on other or changed files"

    def remove(self) -> None:
        """Removes the folder, unless it is of another run."""
        if self.files.is_dir():
            shutil.rmtree(self.path, ignore_errors=True)
