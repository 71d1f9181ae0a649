"""Calls are spread over a Dask cluster, in batches sized to how long they turn out to take."""

import pickle
import time
from collections import deque
from collections.abc import Iterator, Sequence

from distributed import Future, KilledWorker, wait

from headway.engine.execution.batches import BATCH_SECONDS, Work, run_batch
from headway.engine.execution.cluster import Cluster
from headway.engine.execution.executor import Attempt, Call
from headway.schemas.errors import HeadwayError

MAX_BATCH = 100
NO_WORKERS_SECONDS = 3600  # This is long enough for a batch queue to grant some.
# A further solver process takes longer than this to start, so shorter work is left to the first.
ALONE_SECONDS = 1.0


def fan_out(
    cluster: Cluster, work: Work, calls: Sequence[Call], label: str
) -> Iterator[tuple[int, Attempt[bytes]]]:
    """Yield each call's position and attempt. The label names the batches' tasks."""
    waiting = _Queue(calls)
    running: dict[Future[list[Attempt[bytes]]], list[int]] = {}
    began = staffed = time.monotonic()
    while waiting or running:
        if slots := cluster.slots():
            staffed = time.monotonic()
        elif time.monotonic() - staffed > NO_WORKERS_SECONDS:
            raise HeadwayError("the Dask cluster has had no workers for an hour.")
        if time.monotonic() - began > ALONE_SECONDS:
            cluster.uses_one_slot = False
        while batch := waiting.take(len(running), *_width(cluster, slots)):
            future = cluster.client.submit(
                run_batch,
                work,
                [pickle.dumps(calls[index].item) for index in batch],
                *map(cluster.share, calls[batch[0]].shared),
                key=cluster.key_for(label),
            )
            running[future] = batch
        for future in _finished(cluster, list(running)):
            batch = running.pop(future)
            try:
                attempts = future.result()
                waiting.finished(batch, attempts)
            except KilledWorker as killed:
                attempts = waiting.killed(batch, killed.allowed_failures + 1)
            yield from zip(batch, attempts, strict=False)


def _width(cluster: Cluster, slots: int) -> tuple[int, bool]:
    """Return how many calls may run at once, and whether further ones would wait behind them."""
    allowed = 1 if cluster.uses_one_slot else min(slots, cluster.most_slots or slots)
    return max(1, allowed), allowed == slots


class _Queue:
    """These calls are not yet sent. Those that share the same objects stay together."""

    def __init__(self, calls: Sequence[Call]) -> None:
        groups: dict[tuple[int, ...], int] = {}
        self._group = [groups.setdefault(tuple(map(id, c.shared)), len(groups)) for c in calls]
        self._order = deque(sorted(range(len(calls)), key=self._group.__getitem__))
        self._size = 1
        self._suspects: deque[int] = deque()
        self._isolating = False

    def __bool__(self) -> bool:
        return bool(self._order or self._suspects)

    def take(self, running: int, slots: int, may_queue: bool) -> list[int]:
        """Return the next batch, or nothing while enough are out."""
        if not self._order and self._suspects and not running:
            self._isolating = True
            return [self._suspects.popleft()]
        depth = 2 if may_queue and self._size > 1 else 1  # A long call must not wait on another.
        if not self._order or running >= depth * slots:
            return []
        first = self._order.popleft()
        size = min(self._size, len(self._order) // slots + 1)
        batch = [first]
        while (
            self._order and len(batch) < size and self._group[self._order[0]] == self._group[first]
        ):
            batch.append(self._order.popleft())
        return batch

    def killed(self, batch: list[int], tries: int) -> list[Attempt[bytes]]:
        """Dask blames all that a dead worker held, so a call is only guilty once it ran alone."""
        if self._isolating:
            return [
                Attempt(failure=ChildProcessError(f"its worker died on each of {tries} tries."))
            ]
        self._suspects.extend(batch)
        return []

    def finished(self, batch: list[int], attempts: list[Attempt[bytes]]) -> None:
        self._order.extendleft(reversed(batch[len(attempts) :]))
        if attempts:
            each = sum(attempt.seconds for attempt in attempts) / len(attempts)
            self._size = max(1, min(MAX_BATCH, int(BATCH_SECONDS / 2 / max(each, 1e-3))))


def _finished(
    cluster: Cluster, futures: list[Future[list[Attempt[bytes]]]]
) -> list[Future[list[Attempt[bytes]]]]:
    try:
        with cluster.client.as_current():
            return list(wait(futures, timeout=0.25, return_when="FIRST_COMPLETED").done)
    except TimeoutError:
        return []
