"""A run starts this Prefect server when none is configured.

Prefect's own temporary server outlives a killed flow, and cannot start while imports load.
"""

import asyncio
import gc
import os
import socket
import sys
from importlib.metadata import version
from pathlib import Path

from headway.cache.folders import cache_folder
from headway.flows.runtime.embedded_database import FILE, ensure_database
from headway.flows.runtime.service import Service, become_service


def start_server(*, with_scheduler: bool = False, with_pages: bool = False) -> Service:
    """`with_pages` serves Prefect's UI, and brings its scheduler and other services too."""
    # A database for each Prefect release, since an older one cannot open a newer one's.
    home = cache_folder(f"prefect/{version('prefect')}")
    # The task run recorder keeps its defaults: a flush interval under a second is rounded down to
    # zero, and the server then spins on a whole core.
    environment = {
        "PREFECT_HOME": str(home),
        "PREFECT_SERVER_DATABASE_CONNECTION_URL": f"sqlite+aiosqlite:///{home / FILE}",
        "PREFECT_SERVER_DATABASE_MIGRATE_ON_START": "false",
        "PREFECT_SERVER_DATABASE_TIMEOUT": "60",
        "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
        "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
        "PREFECT_SERVER_UI_ENABLED": str(with_pages),
        "PREFECT_UI_API_URL": "/api",
        "PREFECT_UI_STATIC_DIRECTORY": str(home / "ui"),
        "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
    }
    role = "scheduling" if with_scheduler or with_pages else "ephemeral"
    return Service("embedded Prefect server", __name__, role, environment=environment)


async def serve(ephemeral: bool) -> None:
    announce = become_service()
    gc.disable()
    import uvicorn
    from prefect.server.api.server import create_app

    await ensure_database(Path(os.environ["PREFECT_HOME"]))
    listener = socket.create_server(("127.0.0.1", 0))
    # asyncio sets this only on its own sockets. Without it, each answer waits 40 ms for an ACK.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    server = uvicorn.Server(uvicorn.Config(create_app(ephemeral=ephemeral), log_level="warning"))
    serving = asyncio.create_task(server.serve([listener]))
    while not server.started and not serving.done():
        await asyncio.sleep(0.02)
    if server.started:
        gc.freeze()  # What was imported is here to stay, so no collection need look at it.
        gc.enable()
        announce(f"http://127.0.0.1:{listener.getsockname()[1]}/api")
    await serving


if __name__ == "__main__":
    asyncio.run(serve(ephemeral=sys.argv[1] == "ephemeral"))
