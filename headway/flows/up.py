"""`headway up` keeps a Prefect server and a Dask cluster running, for runs to start quickly."""

import threading
from collections.abc import Callable
from contextlib import ExitStack

from filelock import FileLock, Timeout

from headway.cache.folders import cache_folder
from headway.engine.execution import batches
from headway.engine.execution.clusters import StandingCluster
from headway.flows.runtime.embedded_server import start_server
from headway.flows.runtime.standing import Standing, advertising
from headway.schemas.errors import HeadwayError

IDLE_SECONDS = 12 * 3600  # A solver process stays for a working day, with its model imported.


def stay_up(workers: int | None, say: Callable[[str], None]) -> None:
    """Serve until Ctrl-C, or until the Prefect server dies."""
    with ExitStack() as running:
        try:
            running.enter_context(FileLock(cache_folder() / "up.lock", timeout=0))
        except Timeout:
            raise HeadwayError("`headway up` is running already, and runs are using it.") from None
        server = running.enter_context(start_server(with_pages=True))

        from dask.system import CPU_COUNT
        from distributed import Security

        from headway.engine.execution.local_cluster import local_cluster

        # Whoever can reach a scheduler can run code on it, so this one asks for a key.
        security = Security.temporary()
        batches.keep_idle_for(IDLE_SECONDS)
        running.callback(batches.end_all)
        slots = workers or CPU_COUNT
        cluster = running.enter_context(local_cluster(slots, dashboard=True, security=security))
        assert security.tls_client_cert is not None
        assert security.tls_client_key is not None
        access = StandingCluster(
            cluster.scheduler_address, security.tls_client_cert, security.tls_client_key
        )
        running.enter_context(advertising(Standing(api := server.address(), access)))
        say(f"Prefect: {api.removesuffix('/api')}")
        say(f"Dask:    {cluster.dashboard_link}")
        say("Your runs now use these. Ctrl-C stops.")
        while server.is_running():
            threading.Event().wait(0.5)
        raise HeadwayError(f"the Prefect server has stopped. {server.log_ending()}")
