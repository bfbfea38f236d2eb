"""Once imported, keeps a process's sockets on 127.0.0.1. Dask workers preload it."""

import sys
from typing import Any


def _refuse_other_hosts(event: str, arguments: tuple[Any, ...]) -> None:
    if event in ("socket.bind", "socket.connect", "socket.sendto"):
        address = arguments[1]
        if isinstance(address, tuple) and address[0] != "127.0.0.1":
            print(f"refused {event} to {address}", file=sys.stderr)
            raise RuntimeError(f"the tests stay on 127.0.0.1: refused {event} to {address}")


sys.addaudithook(_refuse_other_hosts)
