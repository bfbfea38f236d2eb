"""For `cargo xtask check-release`: `write FOLDER` with a release, then `resume FOLDER`."""

import os
import sys
from pathlib import Path

import distributed
import pandas

import loopback
import netfreq.dask
from support import random_dna

RUNS = {
    "dna": ([random_dna(2000, seed) for seed in range(3)], {"min_len": 6, "max_len": 9}),
    "bytes": (b"\xff\0a\xff\0bab", {"columns": ["string", "doc", "start"]}),
    "ids": ([9, 70_000, 1, 9, 70_000], {"min_nf": 2}),
}


def write(client, folder):
    assert netfreq.__file__.startswith(os.environ["PYTHONPATH"])
    for name, (source, options) in RUNS.items():
        netfreq.Corpus(source).save(folder / f"{name}.nfi", text_only=True)
        frame = netfreq.dask.all(client, folder / f"{name}.nfi", folder / name, shards=4, **options)
        frame.compute().to_pickle(folder / f"{name}.pickle")


def resume(client, folder):
    for name, (_, options) in RUNS.items():
        lost, *kept = sorted((folder / name).iterdir())
        lost.unlink()
        inodes = [part.stat().st_ino for part in kept]
        frame = netfreq.dask.all(client, folder / f"{name}.nfi", folder / name, shards=4, **options)
        expected = pandas.read_pickle(folder / f"{name}.pickle")
        pandas.testing.assert_frame_equal(frame.compute(), expected)
        assert len(expected) > 0
        assert [part.stat().st_ino for part in kept] == inodes


if __name__ == "__main__":
    folder = Path(sys.argv[2])
    with loopback.cluster(1, folder / "dask") as cluster, distributed.Client(cluster) as client:
        {"write": write, "resume": resume}[sys.argv[1]](client, folder)
