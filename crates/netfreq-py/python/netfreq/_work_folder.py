"""The folder through which the tasks of a run over files hand on their results."""

from __future__ import annotations

import json
import os
import shutil
import uuid
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from netfreq import _native

_RECIPE = "recipe"


class WorkFolder:
    """A hidden folder that only its owner can read. It records what it is for."""

    def __init__(self, parent: Path, recipe: Mapping[str, object]) -> None:
        self.path = parent / ".netfreq-work"
        # Its other files have no stable format.
        self._recipe = json.loads(json.dumps({**recipe, "version": _native.__version__}))

    def claim(self) -> None:
        """Creates the folder, or checks that an earlier run of the same recipe has left it."""
        self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
        if self.path.is_symlink() or (
            os.name == "posix" and self.path.stat().st_uid != os.geteuid()
        ):
            raise PermissionError(
                f"{self.path} is a link, or another user's; pass another temp_dir"
            )
        if not any(not path.name.startswith((".", _RECIPE)) for path in self.path.iterdir()):
            self.write(_RECIPE, self._recipe)
        elif (difference := self._difference()) is not None:
            raise ValueError(
                f"{self.path} is of an unfinished run {difference}; delete it to start anew, "
                "or pass another temp_dir"
            )

    def _difference(self) -> str | None:
        found = self.read(_RECIPE) or {}
        for name in {**self._recipe, **found}:
            if (old := found.get(name)) != (new := self._recipe.get(name)):
                if name in ("corpus", "against"):
                    return "on other or changed files"
                return f"with other options ({name} is {old!r}, not {new!r})"
        return None

    def read(self, name: str) -> Any:
        """Returns what `write` stored, or `None`."""
        try:
            return json.loads((self.path / name).read_bytes())
        except (FileNotFoundError, ValueError):
            return None

    def write(self, name: str, value: object) -> None:
        """Stores a value as JSON. It appears whole or not at all."""
        draft = self.path / f".{uuid.uuid4().hex}.tmp"
        with draft.open("x", encoding="utf-8") as file:
            json.dump(value, file)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(self.path / name)

    def remove(self) -> None:
        """Removes the folder, unless it is of another run."""
        if self._difference() is None:
            # The recipe goes last, so that whatever a stop leaves is still known.
            for path in self.path.iterdir():
                if path.name != _RECIPE:
                    path.unlink(missing_ok=True)
            shutil.rmtree(self.path)
