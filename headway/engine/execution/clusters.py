"""Solves go to the user's cluster, or to that of `headway up`, or else to one of the run's own."""

from contextlib import ExitStack
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING

from headway.engine.execution import batches
from headway.observer import Observer
from headway.schemas.errors import HeadwayError

if TYPE_CHECKING:
    from distributed import Client

    from headway.engine.execution.cluster import Cluster

NEAR_SECONDS = 3  # A scheduler on this machine answers within this time, or has gone.
FAR_SECONDS = 30


@dataclass(frozen=True)
class StandingCluster:
    """A cluster on this machine that outlasts runs. Only who has its key can use it."""

    address: str
    certificate: str
    key: str


class Clusters(ExitStack):
    """This connects when it is first asked to, and stops what it started when its block ends."""

    def __init__(
        self,
        address: str | None,
        workers: int | None,
        standing: StandingCluster | None,
        observer: Observer,
    ) -> None:
        super().__init__()
        self._address, self._workers, self._observer = address, workers, observer
        self._standing = None if address else standing
        self._client: Client | None = None
        self.is_local = not address
        self.callback(batches.end_idle)

    def open(self, eager: bool = False) -> "Cluster":
        """Return a cluster for one run. An eager run does not wait to see how much work it has."""
        from headway.engine.execution.cluster import Cluster

        cluster = Cluster(self._connected(), self._workers if self.is_local else None)
        cluster.uses_one_slot = self._is_own and not eager and batches.count_processes() < 2
        return cluster

    def warm_up(self, installation: str, code: bytes, eager: bool) -> None:
        """Start solver processes, and have them import a model. This does not wait for them."""
        if self._is_own:
            batches.warm_up(installation, code, self._own_slots if eager else 1)
        elif self._address:
            from distributed import fire_and_forget

            client = self._connected()
            for worker, threads in client.nthreads().items():
                warm_up = partial(batches.warm_up, installation, code, threads if eager else 1)
                fire_and_forget(
                    client.submit(warm_up, pure=False, workers=[worker], allow_other_workers=True)
                )

    def fall_back(self) -> None:
        """Give up a cluster that has gone. Only that of `headway up` can be done without."""
        if not self._standing:
            where = f" at {self._address}" if self._address else ""
            raise HeadwayError(
                f"lost the Dask scheduler{where}. Run again to resume from the finished points."
            ) from None
        self._observer.warn("The cluster of `headway up` has gone, so this run starts its own.")
        self._standing = self._client = None

    @property
    def _is_own(self) -> bool:
        return not self._address and not self._standing

    @cached_property
    def _own_slots(self) -> int:
        from dask.system import CPU_COUNT

        return self._workers or int(CPU_COUNT)

    def _connected(self) -> "Client":
        if self._client is None:
            self._client = self._connect()
        return self._client

    def _connect(self) -> "Client":
        from headway.engine.execution.cluster import connect
        from headway.engine.execution.local_cluster import local_cluster, quiet_dask, security_of

        self.enter_context(quiet_dask())
        if self._address:
            return self.enter_context(connect(self._address, FAR_SECONDS))
        if standing := self._standing:
            security = security_of(standing.certificate, standing.key)
            try:
                return self.enter_context(connect(standing.address, NEAR_SECONDS, security))
            except HeadwayError:
                self.fall_back()
        own = self.enter_context(local_cluster(self._own_slots))
        return self.enter_context(connect(own.scheduler_address, FAR_SECONDS))
