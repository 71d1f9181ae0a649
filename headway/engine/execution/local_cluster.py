"""A cluster on this machine lives inside the process that starts it.

Its worker only passes calls on to solver processes, so threads are enough for it. A scheduler and
workers in processes of their own would each import Dask and pandas again, to do next to nothing.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import dask
from distributed import LocalCluster, Security

from headway.cache.folders import cache_folder

LOOPBACK = "127.0.0.1"


@contextmanager
def local_cluster(
    slots: int, *, dashboard: bool = False, security: Security | None = None
) -> Iterator[LocalCluster]:
    """Yield a cluster on loopback that runs so many calls at once."""
    settings: dict[str, object] = {
        "distributed.worker.profile.enabled": False,
        "distributed.worker.http.routes": [],
        "distributed.admin.tick.interval": "500ms",
        "temporary-directory": str(cache_folder("dask")),
    }
    if not dashboard:
        settings["distributed.scheduler.http.routes"] = []
    with quiet_dask(), dask.config.set(settings):
        cluster = LocalCluster(
            n_workers=1,
            threads_per_worker=slots,
            processes=False,
            memory_limit=0,  # The process's memory is mostly the run's own, and not the worker's.
            host=LOOPBACK,
            protocol="tls://" if security else "tcp://",
            security=security,
            silence_logs=False,
            dashboard_address=None,
            worker_dashboard_address=None,
            scheduler_kwargs={"dashboard": dashboard, "dashboard_address": f"{LOOPBACK}:0"},
        )
    with quiet_dask():
        try:
            yield cluster
        finally:
            with suppress(Exception):
                cluster.close(timeout=5)


@contextmanager
def quiet_dask() -> Iterator[None]:
    """Dask logs each connection that opens or closes. A run reports what matters itself."""
    logger = logging.getLogger("distributed")
    before = logger.level
    logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        logger.setLevel(before)


def security_of(certificate: str, key: str) -> Security:
    """Return what a client needs to use a cluster that has this self-signed certificate."""
    return Security(
        require_encryption=True,
        tls_ca_file=certificate,
        tls_client_cert=certificate,
        tls_client_key=key,
    )
