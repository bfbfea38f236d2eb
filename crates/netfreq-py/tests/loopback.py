"""Once imported, keeps a process's sockets on 127.0.0.1. Dask workers preload it."""

import sys
from pathlib import Path
from typing import Any

import distributed


def _refuse_other_hosts(event: str, arguments: tuple[Any, ...]) -> None:
    if event in ("socket.bind", "socket.connect", "socket.sendto"):
        address = arguments[1]
        if isinstance(address, tuple) and address[0] != "127.0.0.1":
            print(f"refused {event} to {address}", file=sys.stderr)
            raise RuntimeError(f"the tests stay on 127.0.0.1: refused {event} to {address}")


def cluster(workers: int, folder: Path) -> distributed.LocalCluster:
    # Dask finds its address by opening a socket to an outside one, unless it is given a host and
    # has real processes. Its HTTP server starts even without a dashboard.
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=True,
        memory_limit="800MiB",
        host="127.0.0.1",
        protocol="tcp://",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(folder),
        preload=[__file__],
    )


sys.addaudithook(_refuse_other_hosts)
