"""A Dask worker passes a batch of calls, one by one, to its solver process."""

import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace

from headway.engine.execution.executor import Attempt
from headway.engine.execution.messages import Parcel, Request
from headway.engine.execution.solver_process import IDLE_SECONDS, SolverProcess
from headway.schemas.study import SolverSettings

# A batch comes back after this long, done or not, so that an interrupted run loses little.
BATCH_SECONDS = 1.0
REVIEW_SECONDS = 600

_lock = threading.Lock()
_idle: list[SolverProcess] = []  # These are kept a while, so that the next run need not import.
_busy: dict[SolverProcess, str] = {}  # Each is listed with the run that it is working for.
_idle_seconds: float = IDLE_SECONDS


@dataclass(frozen=True)
class Work:
    """What the calls of a batch have in common. The code and the functions are pickled."""

    run_id: str
    installation: str
    code: bytes
    solver: SolverSettings
    directory: str | None
    function: bytes
    review: bytes | None = None


def run_batch(work: Work, items: Sequence[bytes], *shared: Parcel) -> list[Attempt[bytes]]:
    """Return attempts for as many of the items as fit in the batch's time, and always for one."""
    began = time.monotonic()
    attempts = []
    for item in items:
        attempts.append(_attempt(work, item, shared))
        if time.monotonic() - began > BATCH_SECONDS:
            break
    return attempts


def warm_up(installation: str, code: bytes, count: int) -> None:
    """See that so many solver processes are running here, and are importing a model."""
    with _lock:
        _end_stale(installation)
        while len(_idle) + len(_busy) < count:
            _idle.append(SolverProcess(installation, _idle_seconds))
        for process in _idle:
            process.preload(code)


def count_processes() -> int:
    with _lock:
        return len(_idle) + len(_busy)


def keep_idle_for(seconds: float) -> None:
    """Set how long the solver processes that start from now on wait for more work."""
    global _idle_seconds
    _idle_seconds = seconds


def end_all() -> None:
    """End every solver process here, whatever it is doing."""
    with _lock:
        for process in [*_idle, *_busy]:
            process.end()


def end_idle() -> None:
    """End the solver processes that are waiting for work."""
    with _lock:
        while _idle:
            _idle.pop().end()


def end_run(run_id: str) -> None:
    """End the solves that this worker still has under way for a run."""
    with _lock:
        processes = [each for each, run in _busy.items() if run == run_id]
    for process in processes:
        process.end()


def _attempt(work: Work, item: bytes, shared: Sequence[Parcel]) -> Attempt[bytes]:
    request = Request(work.code, work.function, shared, [item], work.solver, work.directory)
    attempt = _call(work, request)
    if work.review is None or attempt.value is None:
        return attempt
    solver = work.solver.model_copy(
        update={"time_limit": max(REVIEW_SECONDS, work.solver.time_limit)}
    )
    arguments = [item, attempt.value]
    review = _call(work, replace(request, function=work.review, arguments=arguments, solver=solver))
    failure = TimeoutError("the plan's check did not finish.") if review.overran else review.failure
    return replace(attempt, value=review.value, failure=failure, log=attempt.log + review.log)


def _call(work: Work, request: Request) -> Attempt[bytes]:
    with _lock:
        _end_stale(work.installation)
        process = _idle.pop() if _idle else SolverProcess(work.installation, _idle_seconds)
        _busy[process] = work.run_id
    try:
        return process.call(request, lambda: _say_compiling(work.run_id))
    finally:
        with _lock:
            del _busy[process]
            if process.usable:
                _idle.append(process)


def _end_stale(installation: str) -> None:
    """A process that started before an upgrade still holds the old libraries."""
    for process in [each for each in _idle if not each.usable or each.installation != installation]:
        _idle.remove(process)
        process.end()


def _say_compiling(run_id: str) -> None:
    from distributed import get_worker  # A run warms up before it has imported this.

    get_worker().log_event(run_id, "compiling")
