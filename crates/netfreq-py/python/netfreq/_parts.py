"""A folder of Parquet parts, each of which records what it was made from."""

from __future__ import annotations

import json
import os
import uuid
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pyarrow
import pyarrow.parquet

from netfreq._results import pandas_type

_KEY = b"netfreq"
_ROW_GROUP_BYTES = 32 << 20


class Parts:
    """The parts of one run. `recipe` holds all that decides their contents."""

    def __init__(self, folder: Path, shards: int, recipe: Mapping[str, object]) -> None:
        self.folder, self.shards = folder, shards
        self.recipe = {**recipe, "shards": shards}

    def path(self, shard: int) -> Path:
        """Returns the file of a shard. The names sort in the order of the rows."""
        return self.folder / f"part-{shard:0{max(5, len(str(self.shards)))}}.parquet"

    def missing(self) -> list[int]:
        """Returns the shards that have no part, after checking every part that is there."""
        shard_of = {self.path(shard): shard for shard in range(self.shards)}
        for path in sorted(self.folder.glob("*.parquet")):
            self._check(path, shard_of.pop(path, None))
        return list(shard_of.values())

    def has(self, shard: int) -> bool:
        """Tells whether a shard is done, after checking its part."""
        exists = self.path(shard).exists()
        if exists:
            self._check(self.path(shard), shard)
        return exists

    def _check(self, path: Path, shard: int | None) -> None:
        remedy = "write to another folder, or delete the old parts"
        try:
            found = dict(json.loads((pyarrow.parquet.read_schema(path).metadata or {})[_KEY]))
        except (KeyError, TypeError, ValueError) as error:
            raise ValueError(f"{path} is damaged, or no part of netfreq's; {remedy}") from error
        for name, value in {**self.recipe, "shard": shard}.items():
            if name not in found or found[name] != value:
                origin = (
                    "from another corpus" if name in ("corpus", "against") else "with other options"
                )
                difference = f"{name} is {found.get(name)!r}, not {value!r}"
                raise ValueError(f"{path} was made {origin} ({difference}); {remedy}")

    def write(self, shard: int, schema: Any, batches: Iterable[Any]) -> None:
        """Writes a shard's Arrow tables to its part, which appears whole or not at all."""
        path = self.path(shard)
        draft = path.with_name(f".{path.name}.{uuid.uuid4().hex}.tmp")
        schema = schema.with_metadata({_KEY: json.dumps({**self.recipe, "shard": shard})})
        try:
            with draft.open("xb") as file:
                with pyarrow.parquet.ParquetWriter(file, schema) as writer:
                    _write_row_groups(writer, batches)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)

    def read(self, shard: int) -> Any:
        """Returns a part as a pandas DataFrame."""
        return self.read_columns(shard, None)

    def read_columns(self, shard: int, columns: list[str] | None) -> Any:
        """Dask passes the columns that it needs. Given a default, it would pass no empty list."""
        self._check(self.path(shard), shard)
        with pyarrow.parquet.ParquetFile(self.path(shard)) as file:
            return file.read(columns).to_pandas(types_mapper=pandas_type)

    def head(self) -> Any:
        """Returns a pandas DataFrame with the columns of the parts, and no rows."""
        schema = pyarrow.parquet.read_schema(self.path(0))
        return schema.empty_table().to_pandas(types_mapper=pandas_type)

    def remove_drafts(self) -> None:
        """Removes what killed workers left behind."""
        for draft in self.folder.glob(".part-*.parquet.*.tmp"):
            draft.unlink(missing_ok=True)


def _write_row_groups(writer: Any, batches: Iterable[Any]) -> None:
    group, size = [], 0
    for batch in batches:
        group.append(batch)
        size += batch.get_total_buffer_size()
        if size >= _ROW_GROUP_BYTES:
            writer.write_table(pyarrow.concat_tables(group))
            group, size = [], 0
    if group:
        writer.write_table(pyarrow.concat_tables(group))
