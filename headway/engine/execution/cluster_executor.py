"""A run's calls go to a Dask cluster, which is not started or even imported until there is one."""

import pickle
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, cast

from headway.engine.execution.batches import Work
from headway.engine.execution.clusters import Clusters
from headway.engine.execution.executor import Attempt, Call, Executor
from headway.engine.study.job import Job
from headway.models.contract import Value
from headway.observer import COMPILING, Observer

if TYPE_CHECKING:
    from headway.engine.execution.cluster import Cluster

MANY_POINTS = 500  # So many are worth every core from the start, however quick each one is.


class ClusterExecutor(Executor, ExitStack):
    """Calls run in solver processes, each under the hard deadline, until the `with` block ends."""

    contained = (Exception,)

    def __init__(self, clusters: Clusters, job: Job, observer: Observer) -> None:
        Executor.__init__(self, job.study.solver, observer)
        ExitStack.__init__(self)
        self._clusters, self._job, self._code = clusters, job, pickle.dumps(job.code)
        self._is_large = len(job.points) >= MANY_POINTS
        self._lock = threading.Lock()
        self._cluster: Cluster | None = None
        self._is_warm = False
        self._said_compiling = threading.Event()

    def cluster(self) -> "Cluster":
        with self._lock:
            if self._cluster is None:
                self._cluster = self.enter_context(self._clusters.open(eager=self._is_large))
                self._cluster.study = self._job.study.name
                self._cluster.client.subscribe_topic(self._cluster.run_id, self._on_compiling)
            return self._cluster

    def cluster_for_features(self) -> "Cluster | None":
        """Return the user's own cluster. On one machine, this process's threads are quicker."""
        return None if self._clusters.is_local else self.cluster()

    def slots(self) -> int:
        return max(1, self.cluster().slots())

    def warm_up(self) -> None:
        """Have solver processes import the model while the earlier stages run."""
        if not self._is_warm:
            self._is_warm = True
            self._clusters.warm_up(self._job.installation.digest, self._code, eager=self._is_large)

    def run(
        self,
        function: Callable[..., object],
        calls: Sequence[Call],
        label: str,
        review: Callable[..., Value] | None = None,
    ) -> Iterator[tuple[int, Attempt[Value]]]:
        unfinished = dict(enumerate(calls))
        while unfinished:
            from headway.engine.execution.fan_out import fan_out

            cluster, positions = self.cluster(), list(unfinished)
            work = self._work(cluster, function, review)
            try:
                for at, attempt in fan_out(cluster, work, list(unfinished.values()), label):
                    del unfinished[positions[at]]
                    value = None if attempt.value is None else pickle.loads(attempt.value)
                    yield positions[at], cast(Attempt[Value], replace(attempt, value=value))
            except Exception as error:
                is_cut_off = isinstance(error, CancelledError | OSError)
                if cluster.client.status == "running" and not (is_cut_off and cluster.is_lost()):
                    raise
                self._replace(cluster)

    def _work(self, cluster: "Cluster", function: object, review: object) -> Work:
        return Work(
            cluster.run_id,
            self._job.installation.digest,
            self._code,
            self.solver,
            str(Path.cwd()) if self._clusters.is_local else None,
            pickle.dumps(function),
            pickle.dumps(review) if review else None,
        )

    def _replace(self, lost: "Cluster") -> None:
        with self._lock:
            if self._cluster is lost:
                self._clusters.fall_back()
                self._cluster = None

    def _on_compiling(self, event: object) -> None:
        if not self._said_compiling.is_set():
            self._said_compiling.set()
            self.observer.say(COMPILING)
