"""For `cargo xtask check-release`: `write NUMBER FOLDER` with a release, then `resume` likewise.

The first release has the number 1. Runs over files came with the second.
"""

import contextlib
import json
import os
import pickle
import sys
from pathlib import Path
from unittest import mock

import distributed
import pandas
import pytest

import loopback
import netfreq.dask
from support import random_dna

DNA = [random_dna(2000, seed) for seed in range(3)]

# The first release that can do it, the corpus, how it is read, and the options of the run.
ON_INDEXES = {
    "dna": (1, DNA, {}, {"min_len": 6, "max_len": 9}),
    "bytes": (1, b"\xff\0a\xff\0bab", {}, {"columns": ["string", "doc", "start"]}),
    "ids": (1, [9, 70_000, 1, 9, 70_000], {}, {"min_nf": 2}),
    "strands": (2, DNA, {"both_strands": True}, {"columns": ["string", "strand"]}),
    "scores": (2, DNA, {}, {"supermaximal": True, "columns": ["doc_index", "score"]}),
}

# The function of `netfreq.dask`, and its options.
ON_FILES = {
    "rows": ("all", {"max_len": 9, "both_strands": True, "columns": ["string", "doc", "strand"]}),
    "words": (
        "all",
        {"max_len": 3, "field": "words", "unit": "word", "casefold": True, "break_at": ["TTT"]},
    ),
    "spans": ("spans", {"min_len": 32, "keep": "first", "columns": ["doc", "end", "source_doc"]}),
    "cuts": ("dedup", {"min_len": 32, "drop_above": 0.9}),
}


def on_index(client, folder, name):
    options = ON_INDEXES[name][3]
    frame = netfreq.dask.all(client, folder / f"{name}.nfi", folder / name, shards=4, **options)
    return frame.compute()


def on_files(client, folder, name, output):
    """Returns the rows or the files that the run has written, as a frame."""
    function, options = ON_FILES[name]
    # A format that is detected gets a warning on every run.
    options = {**options, "input_format": "jsonl"}
    if function != "all":
        options = {**options, "against": folder / "reference.jsonl"}
    result = getattr(netfreq.dask, function)(client, folder / "in", output, shards=3, **options)
    if function == "dedup":
        return pandas.DataFrame([path.name, path.read_text()] for path in sorted(output.iterdir()))
    return result.compute()


def write_files(folder):
    (folder / "in").mkdir()
    for number, name in enumerate(["in/a", "in/b", "in/c", "reference"]):
        texts = DNA[0][number * 100 :][:300], random_dna(300, 10 + number)
        lines = [json.dumps({"text": t, "words": t.replace("AC", " ")}) + "\n" for t in texts]
        (folder / f"{name}.jsonl").write_text("".join(lines))


class StoppedError(Exception):
    pass


def stop_before(stage):
    """Has the release's runs over files stop there, as if their process had been killed."""
    run_stage = netfreq._file_run.FileRun._run_stage

    def run_or_stop(run, client, number):
        if number == stage:
            raise StoppedError
        return run_stage(run, client, number)

    return mock.patch.object(netfreq._file_run.FileRun, "_run_stage", run_or_stop)


def leave_stopped_runs(client, folder, name):
    """Leaves a run that has stopped after each stage, so that every kind of file is handed on."""
    for stage in range(1, 100):
        with stop_before(stage), contextlib.suppress(StoppedError):
            on_files(client, folder, name, folder / f"{name}-{stage}")
            return


def write(client, release, folder):
    assert netfreq.__file__.startswith(os.environ["PYTHONPATH"])
    expected = {}
    for name, (first, source, reading, _) in ON_INDEXES.items():
        if first <= release:
            netfreq.Corpus(source, **reading).save(folder / f"{name}.nfi", text_only=True)
            expected[name] = on_index(client, folder, name)
    if release >= 2:
        write_files(folder)
        (folder / "version").write_text(netfreq.__version__)
        for name in ON_FILES:
            expected[name] = on_files(client, folder, name, folder / name)
            leave_stopped_runs(client, folder, name)
    assert all(len(frame) > 0 for frame in expected.values())
    (folder / "expected").write_bytes(pickle.dumps(expected))


@contextlib.contextmanager
def one_part_lost(output):
    """Checks that the block leaves the other parts as they are."""
    lost, *kept = sorted(output.iterdir())
    lost.unlink()
    inodes = [part.stat().st_ino for part in kept]
    yield
    assert [part.stat().st_ino for part in kept] == inodes


def resume_stopped_runs(client, folder, name, expected):
    outputs = [work.parent for work in folder.glob(f"{name}-*/.netfreq-work")]
    assert len(outputs) > 1
    for output in outputs:
        if (folder / "version").read_text() != netfreq.__version__:
            # The manual promises a refusal, as the files of tasks may differ between versions.
            with pytest.raises(ValueError, match="unfinished run"):
                on_files(client, folder, name, output)
            continue
        with distributed.get_task_stream(client) as stream:
            pandas.testing.assert_frame_equal(on_files(client, folder, name, output), expected)
        keys = [str(task["key"]) for task in stream.data]
        assert keys
        assert not any("stage0" in key for key in keys), "the inputs were read again"
        assert not (output / ".netfreq-work").exists()


def resume(client, release, folder):
    expected = pickle.loads((folder / "expected").read_bytes())
    for name, (first, *_) in ON_INDEXES.items():
        if first <= release:
            with one_part_lost(folder / name):
                pandas.testing.assert_frame_equal(on_index(client, folder, name), expected[name])
    if release >= 2:
        for name, (function, _) in ON_FILES.items():
            resume_stopped_runs(client, folder, name, expected[name])
            if function != "dedup":
                with one_part_lost(folder / name):
                    found = on_files(client, folder, name, folder / name)
                pandas.testing.assert_frame_equal(found, expected[name])


if __name__ == "__main__":
    step, release, folder = sys.argv[1], int(sys.argv[2]), Path(sys.argv[3])
    with loopback.cluster(1, folder / "dask") as cluster, distributed.Client(cluster) as client:
        {"write": write, "resume": resume}[step](client, release, folder)
