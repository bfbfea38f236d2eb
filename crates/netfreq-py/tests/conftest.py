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
    # Dask finds its address by opening a socket to an outside one, unless it is given a host and
    # has real processes. Its HTTP server starts even without a dashboard.
    with (
        # A worker that is down 15 s after an earlier test killed it would be given up for good.
        dask.config.set({"distributed.deploy.lost-worker-timeout": "1h"}),
        distributed.LocalCluster(
            n_workers=3,
            threads_per_worker=1,
            processes=True,
            memory_limit="800MiB",
            host="127.0.0.1",
            protocol="tcp://",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=str(tmp_path_factory.mktemp("dask")),
            preload=[loopback.__file__],
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client
