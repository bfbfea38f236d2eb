from collections.abc import Iterator
from pathlib import Path

import dask
import distributed
import pytest

import loopback
import netfreq
from support import random_dna


@pytest.fixture(scope="session")
def long_index(tmp_path_factory: pytest.TempPathFactory) -> Path:
    """A text whose search is still far from done when its first rows come."""
    path = tmp_path_factory.mktemp("long") / "long.nfi"
    netfreq.Corpus(random_dna(16_000_000)).save(path, text_only=True)
    return path


@pytest.fixture(scope="session")
def client(tmp_path_factory: pytest.TempPathFactory) -> Iterator[distributed.Client]:
    with (
        # A worker that is down 15 s after an earlier test killed it would be given up for good.
        dask.config.set({"distributed.deploy.lost-worker-timeout": "1h"}),
        loopback.cluster(3, tmp_path_factory.mktemp("dask")) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client
