"""Runs over files, on the three worker processes of a real scheduler."""

import concurrent.futures
import json
import os
import random
import stat
import time
from pathlib import Path
from typing import Any

import distributed
import psutil
import pytest

import netfreq.dask
from netfreq import Corpus, InputWarning, _file_run
from support import random_dna
from test_dask import assert_same, identities

WORK = ".netfreq-work"

pytestmark = pytest.mark.filterwarnings("ignore::netfreq.InputWarning")


@pytest.fixture
def tiny_pieces(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(_file_run, "SHRUNK", 30_000)


def write_files(folder: Path, seed: int, letters: str = "abé中 ") -> Path:
    """Writes JSONL files whose records share passages of many lengths."""
    rng = random.Random(seed)
    source = "".join(rng.choices(letters, k=2500))
    folder.mkdir()
    for number in range(5):
        starts = [rng.randrange(len(source)) for _ in range(rng.randrange(1, 7))]
        texts = [source[start : start + rng.randrange(400)] for start in starts]
        lines = [json.dumps({"id": 1, "text": text}) + "\n" for text in texts]
        (folder / f"{number}.jsonl").write_text("".join(lines))
    return folder


def contents(folder: Path) -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in folder.iterdir()}


CASES = [(1, {}), (4, {"unit": "byte"}), (7, {"unit": "word"}), (3, {"both_strands": True})]


@pytest.mark.usefixtures("tiny_pieces")
@pytest.mark.parametrize(("shards", "options"), CASES)
def test_rows_equal_those_in_memory(
    client: distributed.Client, tmp_path: Path, shards: int, options: dict[str, Any]
) -> None:
    files = write_files(tmp_path / "in", shards, "ACGT" if "both_strands" in options else "aé中  ")
    corpus, out = Corpus.read(files, **options), tmp_path / "out"
    bounds: dict[str, Any] = {"max_len": 5 + shards}
    shared = {"shards": shards, **bounds, **options}
    columns: Any = ["string", "nf", "freq", "len", "doc", "doc_index", "start", "end", "strand"]
    frame = netfreq.dask.all(client, files, out, columns=columns, **shared).compute()
    assert_same(frame, corpus.all(columns=columns, **bounds))
    assert len(frame) > 5
    assert len(identities(out)) == shards
    best = netfreq.dask.top(client, files, 40, by="freq", temp_dir=tmp_path, **shared)
    assert_same(best, corpus.top(40, by="freq", **bounds))
    assert netfreq.dask.stats(client, files, temp_dir=tmp_path, **shared) == corpus.stats(**bounds)
    assert not (tmp_path / WORK).exists()


# The first size takes the rows from the parse, and the second from an excerpt and from disk.
@pytest.mark.parametrize("shrunk", [30_000, 30_004])
def test_rows_of_any_length_equal_those_in_memory(
    client: distributed.Client, tmp_path: Path, monkeypatch: pytest.MonkeyPatch, shrunk: int
) -> None:
    monkeypatch.setattr(_file_run, "SHRUNK", shrunk)
    files = write_files(tmp_path / "in", 3)
    corpus = Corpus.read(files)
    frame = netfreq.dask.all(client, files, tmp_path / "out", shards=3).compute()
    assert_same(frame, corpus.all())
    assert frame["len"].min() < 32 < frame["len"].max()
    assert netfreq.dask.stats(client, files, temp_dir=tmp_path, shards=3) == corpus.stats()


@pytest.mark.usefixtures("tiny_pieces")
@pytest.mark.parametrize("seed", range(4))
def test_spans_and_cuts_equal_those_in_memory(
    client: distributed.Client, tmp_path: Path, seed: int
) -> None:
    *paths, other = sorted(write_files(tmp_path / "in", seed).iterdir())
    copies: dict[str, Any] = {"min_len": 32 + seed, "keep": [None, "none", "first", None][seed]}
    copies["against"] = other if seed > 1 else None
    columns: Any = ["doc", "start", "end", "string", "source_doc", "source_start"]
    shards = 1 + 2 * seed
    frame = netfreq.dask.spans(
        client, paths, tmp_path / "spans", shards=shards, columns=columns, **copies
    ).compute()
    assert_same(frame, Corpus.read(paths).spans(columns=columns, **copies))
    assert len(frame) > 0

    copies |= [{}, {"annotate": "at"}, {"drop_above": 0.5}, {}][seed]
    summary = netfreq.dask.dedup(client, paths, tmp_path / "out", shards=shards, **copies)
    assert summary == netfreq.dedup(paths, tmp_path / "expected", **copies)
    assert contents(tmp_path / "out") == contents(tmp_path / "expected")


@pytest.mark.usefixtures("tiny_pieces")
def test_a_stopped_run_goes_on_unless_something_changed(
    client: distributed.Client, tmp_path: Path
) -> None:
    files, out = write_files(tmp_path / "in", 0), tmp_path / "out"
    options: dict[str, Any] = {"shards": 4, "min_len": 40}
    # The last stage fails for one file, as a folder is in its way.
    (out / "3.jsonl").mkdir(parents=True)
    with pytest.raises(IsADirectoryError):
        netfreq.dask.dedup(client, files, out, **options)
    (out / "3.jsonl").rmdir()
    (out / "0.jsonl").unlink(missing_ok=True)
    assert stat.S_IMODE((out / WORK).stat().st_mode) == 0o700

    for change in {"shards": 5}, {"min_len": 41}, {"lowercase": True}, {"memory": 1 << 30}:
        with pytest.raises(ValueError, match="unfinished run with other options"):
            netfreq.dask.dedup(client, files, out, **(options | change))
    status = (files / "0.jsonl").stat()
    os.utime(files / "0.jsonl", ns=(0, 0))
    with pytest.raises(ValueError, match="unfinished run on other or changed files"):
        netfreq.dask.dedup(client, files, out, **options)
    os.utime(files / "0.jsonl", ns=(0, status.st_mtime_ns))

    with distributed.get_task_stream(client) as stream:
        summary = netfreq.dask.dedup(client, files, out, **options)
    assert {task["key"].split("-")[1] for task in stream.data} == {"dedup"}
    assert summary == netfreq.dedup(files, tmp_path / "expected", min_len=40)
    assert contents(out) == contents(tmp_path / "expected")


@pytest.mark.usefixtures("tiny_pieces")
def test_a_lost_part_is_made_again_and_foreign_ones_are_refused(
    client: distributed.Client, tmp_path: Path
) -> None:
    files, out = write_files(tmp_path / "in", 1), tmp_path / "out"
    netfreq.dask.all(client, files, out, shards=4, max_len=8)
    (out / "part-00001.parquet").unlink()
    before = identities(out)
    with pytest.raises(ValueError, match="other options"):
        netfreq.dask.spans(client, files, out, shards=4)
    with pytest.raises(ValueError, match="another corpus"):
        netfreq.dask.all(client, files / "0.jsonl", out, shards=4, max_len=8)
    frame = netfreq.dask.all(client, files, out, shards=4, max_len=8)
    assert before.items() < identities(out).items()
    assert_same(frame.compute(), Corpus.read(files).all(max_len=8))


def test_what_cannot_work_is_refused_before_any_task(tmp_path: Path) -> None:
    files, out = write_files(tmp_path / "in", 2), tmp_path / "out"
    other = write_files(tmp_path / "other", 3)
    Corpus("abab").save(tmp_path / "index")
    calls: list[tuple[Any, tuple[Any, ...], dict[str, Any], str]] = [
        (netfreq.dask.all, (tmp_path / "index", out), {"lowercase": True}, "drop lowercase"),
        (netfreq.dask.top, (files,), {"max_len": 3}, "temp_dir"),
        (netfreq.dask.top, (files,), {"max_len": 3, "by": "score"}, "scores"),
        (netfreq.dask.spans, (files, out), {"min_len": 31}, "32"),
        (netfreq.dask.spans, (files, out), {"memory": 1 << 20}, "memory"),
        (netfreq.dask.spans, (files, out), {"unique_docs": True}, "unique_docs"),
        (netfreq.dask.spans, (tmp_path / "index", out), {}, "index"),
        (netfreq.dask.spans, (os.devnull, out), {}, "no file or folder"),
        (netfreq.dask.dedup, (files, files / "out"), {}, "within the input"),
        (netfreq.dask.dedup, (files / "0.jsonl", files), {}, "also an input"),
        (netfreq.dask.dedup, (files, other), {"against": other / "1.jsonl"}, "also an input"),
        (netfreq.dask.dedup, ([files, files / "1.jsonl"], out), {}, "both be written"),
        (netfreq.dask.dedup, (files, tmp_path / "index"), {}, "name a folder"),
        (netfreq.dask.dedup, (files, out), {"drop_above": 2}, "0 to 1"),
    ]
    for function, arguments, options, message in calls:
        with pytest.raises((ValueError, TypeError, NotADirectoryError), match=message):
            function(None, *arguments, shards=2, **options)
    assert not out.exists()


def test_workers_report_notices_and_clashing_names(
    client: distributed.Client, tmp_path: Path
) -> None:
    (files := tmp_path / "in").mkdir()
    (files / "a.csv").write_text("text\n" + "one row\n" * 9)
    (files / "a.csv.jsonl").write_text('{"text": "a record"}\n' * 3 + "{\n")
    with pytest.raises(ValueError, match=r"a\.csv\.jsonl"):
        netfreq.dask.spans(client, files, tmp_path / "out", shards=2)
    with pytest.warns(InputWarning), pytest.raises(ValueError, match="would both be written"):
        netfreq.dask.dedup(client, files, tmp_path / "out", shards=2, on_error="skip", field="text")


def test_a_worker_killed_mid_run_changes_nothing(
    client: distributed.Client, tmp_path: Path
) -> None:
    (files := tmp_path / "in").mkdir()
    for number in range(6):
        parts = random_dna(8_000_000, number), random_dna(500, 99), random_dna(300, 10 + number)
        (files / f"{number}.txt").write_text(" ".join(parts))
    workers = client.scheduler_info()["workers"].values()
    assert all(0 < worker["memory_limit"] <= 1 << 30 for worker in workers)
    out, pids = tmp_path / "out", client.run(os.getpid)

    with concurrent.futures.ThreadPoolExecutor(1) as pool:
        # A task has less memory than the text has bytes.
        running = pool.submit(netfreq.dask.dedup, client, files, out, shards=6, memory=40 << 20)
        while not (
            busy := [at for at, keys in client.processing().items() if "stage1" in str(keys)]
        ):
            assert not running.done(), running.result()
            time.sleep(0.002)
        psutil.Process(pids[busy[0]]).kill()
        summary = running.result()
    assert summary.spans == 5
    assert summary == netfreq.dedup(files, tmp_path / "expected")
    assert contents(out) == contents(tmp_path / "expected")
    client.wait_for_workers(3)

    alone = netfreq.dedup(files, tmp_path / "alone", memory=40 << 20, temp_dir=out)
    assert (alone, contents(tmp_path / "alone")) == (summary, contents(out))
