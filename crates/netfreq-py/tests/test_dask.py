"""A real scheduler, with three worker processes."""

import concurrent.futures
import os
import time
from pathlib import Path
from typing import Any

import distributed
import pandas
import psutil
import pyarrow
import pyarrow.parquet
import pytest

import netfreq.dask
from netfreq import Corpus
from netfreq._parts import Parts
from support import random_dna


@pytest.fixture
def index(tmp_path: Path) -> Path:
    documents = [random_dna(5000, seed) for seed in range(10)]
    Corpus(documents).save(tmp_path / "text.nfi", text_only=True)
    return tmp_path / "text.nfi"


def assert_same(frame: Any, rows: Any) -> None:
    pandas.testing.assert_frame_equal(frame.reset_index(drop=True), rows.to_pandas())


def identities(folder: Path) -> dict[str, tuple[int, int]]:
    return {path.name: (path.stat().st_ino, path.stat().st_mtime_ns) for path in folder.iterdir()}


@pytest.mark.parametrize(("shards", "options"), [(1, {}), (7, {"min_len": 8, "max_len": 10})])
def test_results_equal_those_of_one_process(
    client: distributed.Client, index: Path, shards: int, options: dict[str, int]
) -> None:
    corpus = Corpus.open(index)
    frame = netfreq.dask.all(client, index, index.parent / "out", shards=shards, **options)
    assert frame.npartitions == len(identities(index.parent / "out")) == shards
    assert_same(frame.compute(), corpus.all(**options))
    stats = corpus.stats(**options)
    assert (len(frame), frame["nf"].sum().compute()) == (stats.strings, stats.occurrences)
    assert netfreq.dask.stats(client, index, shards=shards, **options) == stats
    # So many rows have ties across shards.
    for n, columns in (3000, ["doc", "start", "string"]), (0, ["nf"]):
        best = netfreq.dask.top(client, index, n, shards=shards, columns=columns, **options)
        assert_same(best, corpus.top(n, columns=columns, **options))
    best = netfreq.dask.top(client, index, shards=shards, by="score", **options)
    assert_same(best, corpus.top(by="score", **options))


def test_both_strands_of_an_index(client: distributed.Client, tmp_path: Path) -> None:
    corpus = Corpus(random_dna(20_000, 1), both_strands=True)
    corpus.save(tmp_path / "g.nfi", text_only=True)
    options: dict[str, Any] = {"supermaximal": True, "columns": ["string", "start", "strand"]}
    frame = netfreq.dask.all(client, tmp_path / "g.nfi", tmp_path / "out", shards=3, **options)
    assert_same(frame.compute(), corpus.all(**options))
    assert netfreq.dask.stats(client, tmp_path / "g.nfi", shards=3) == corpus.stats()


@pytest.mark.parametrize("source", [b"\xff\0a\xff\0bab", [9, 70_000, 1, 9, 70_000], "abc"])
def test_other_units_and_empty_shards(
    client: distributed.Client, tmp_path: Path, source: Any
) -> None:
    corpus = Corpus(source)
    corpus.save(tmp_path / "index")
    frame = netfreq.dask.all(client, tmp_path / "index", tmp_path / "out", shards=9)
    assert_same(frame.compute(), corpus.all())
    assert_same(netfreq.dask.top(client, tmp_path / "index", shards=9), corpus.top())


def test_a_rerun_computes_only_what_is_missing(
    client: distributed.Client, index: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.chdir(index.parent)
    out = Path("out")
    netfreq.dask.all(client, index.name, out, shards=4)
    before = identities(out)
    netfreq.dask.all(client, index.name, out, shards=4, min_len=0, threads=2)
    assert identities(out) == before

    (out / "part-00002.parquet").rename(out / ".part-00002.parquet.dead.tmp")
    frame = netfreq.dask.all(client, index.name, out, shards=4)
    after = identities(out)
    assert after.keys() == before.keys()
    assert [name for name in before if after[name] != before[name]] == ["part-00002.parquet"]
    assert_same(frame.compute(), Corpus.open(index).all())


def test_foreign_parts_are_refused_and_left_alone(client: distributed.Client, index: Path) -> None:
    out, other = index.parent / "out", index.parent / "other.nfi"
    netfreq.dask.all(client, index, out, shards=3)
    (out / "part-00000.parquet").unlink()
    before = identities(out)
    for change in {"shards": 4}, {"shards": 1}, {"min_nf": 2}, {"max_len": 9}, {"columns": ["nf"]}:
        with pytest.raises(ValueError, match=f"other options .{next(iter(change))} is"):
            netfreq.dask.all(client, index, out, **{"shards": 3, **change})
    Corpus("another text").save(other, text_only=True)
    with pytest.raises(ValueError, match="another corpus"):
        netfreq.dask.all(client, other, out, shards=3)
    assert identities(out) == before

    first = out / "part-00000.parquet"
    first.write_bytes((out / "part-00001.parquet").read_bytes())
    with pytest.raises(ValueError, match="shard is 1, not 0"):
        netfreq.dask.all(client, index, out, shards=3)
    first.write_bytes(first.read_bytes()[:100])
    with pytest.raises(ValueError, match="damaged"):
        netfreq.dask.all(client, index, out, shards=3)
    pyarrow.parquet.write_table(pyarrow.table({"mine": [1]}), first)
    with pytest.raises(ValueError, match="no part of netfreq's"):
        netfreq.dask.all(client, index, out, shards=3)


def test_errors_are_ordinary_and_leave_no_part(client: distributed.Client, index: Path) -> None:
    out = index.parent / "out"
    with pytest.raises(FileNotFoundError):
        netfreq.dask.stats(client, index.parent / "missing", shards=2)
    with pytest.raises(ValueError, match="shards"):
        netfreq.dask.stats(client, index, shards=0)
    with pytest.raises(ValueError, match="URL"):
        netfreq.dask.all(client, index, "store://bucket", shards=2)
    with pytest.raises(MemoryError):
        netfreq.dask.all(client, index, out, shards=1, memory=1 << 20)
    assert identities(out) == {}


def test_a_part_is_not_there_before_it_is_whole(tmp_path: Path) -> None:
    parts, table = Parts(tmp_path, 1, {}), pyarrow.table({"nf": [1]})

    def batches() -> Any:
        yield table
        assert parts.missing() == [0]
        yield table

    parts.write(0, table.schema, batches())
    assert parts.read(0)["nf"].tolist() == [1, 1]


def freeze_a_writer(workers: list[psutil.Process], running: Any) -> tuple[psutil.Process, Path]:
    """Returns a worker that has been suspended with a part half written, and that file."""
    while not running.done():
        for worker in workers:
            worker.suspend()
            while worker.status() != psutil.STATUS_STOPPED:
                time.sleep(0.001)
            for file in worker.open_files():
                if file.path.endswith(".tmp"):
                    return worker, Path(file.path)
            worker.resume()
        time.sleep(0.005)
    raise AssertionError(f"the run ended first: {running.result()}")


def test_a_worker_killed_mid_run_changes_nothing(
    client: distributed.Client, tmp_path: Path
) -> None:
    corpus, index, out = Corpus(random_dna(3_000_000)), tmp_path / "index", tmp_path / "out"
    corpus.save(index, text_only=True)
    workers = [psutil.Process(pid) for pid in client.run(os.getpid).values()]
    assert len(workers) == 3
    assert all(worker.ppid() == os.getpid() for worker in workers)

    with concurrent.futures.ThreadPoolExecutor(1) as pool:
        running = pool.submit(netfreq.dask.all, client, index, out, shards=6)
        victim, draft = freeze_a_writer(workers, running)
        victim.kill()
        frame = running.result()
    assert draft.parent == out.resolve()
    assert sorted(identities(out)) == [f"part-0000{shard}.parquet" for shard in range(6)]
    assert_same(frame.compute(), corpus.all())
    client.wait_for_workers(3)
    assert victim.pid not in client.run(os.getpid).values()


def test_only_the_columns_that_are_needed_are_read(client: distributed.Client, index: Path) -> None:
    frame = netfreq.dask.all(client, index, index.parent / "out", shards=2)
    added = frame.assign(z=1)[["z"]].compute()
    assert (list(added.columns), len(added)) == (["z"], Corpus.open(index).stats().strings)
    assert list(frame[[]].compute().columns) == []
    assert list(frame[["len", "nf"]].compute().columns) == ["len", "nf"]


def test_a_part_that_shows_late_is_waited_for(client, tmp_path, monkeypatch):
    netfreq.Corpus("abcab").save(tmp_path / "corpus.nfi")
    missing, answers = netfreq._parts.Parts.missing, iter([[0], [0], [0]])
    monkeypatch.setattr(
        netfreq._parts.Parts, "missing", lambda parts: next(answers, None) or missing(parts)
    )
    frame = netfreq.dask.all(client, tmp_path / "corpus.nfi", tmp_path / "out", shards=1)
    assert list(frame.compute()["string"]) == ["ab"]
