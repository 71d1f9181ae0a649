"""A solver process is a child that a worker can end at a deadline, and that can crash alone.

HiGHS can overrun its own time limit by minutes, and cancelling a Dask future stops nothing. So a
worker never solves: it hands each call to a child (`solver_child`), which stays for the next one.
"""

import pickle
import queue
import tempfile
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from headway.engine.execution.child_process import end_child, start_module
from headway.engine.execution.executor import Attempt
from headway.engine.execution.messages import (
    Compiling,
    Died,
    Offered,
    Parcel,
    Preload,
    Raised,
    Reply,
    Request,
    Returned,
    Started,
)
from headway.models.contract import NoSolution

START_SECONDS = 600  # This is allowed for importing or compiling, which a point is not charged for.
IDLE_SECONDS = 600  # A child that has had nothing to do for this long ends itself.
LOG_BYTES = 1_000_000
_ONE_THREAD = {f"{name}_NUM_THREADS": "1" for name in ("OMP", "OPENBLAS", "MKL", "NUMBA")}


def hard_deadline(time_limit: float) -> float:
    """Return the seconds until a solve is ended from outside, with a margin to finish by itself."""
    return time_limit + max(2.0, 0.05 * time_limit)


class SolverProcess:
    """`installation` names the code and libraries that were installed when the child started."""

    def __init__(self, installation: str = "", idle_seconds: float = IDLE_SECONDS) -> None:
        self.installation, self._idle_seconds = installation, idle_seconds
        self._log = tempfile.TemporaryFile("a+b", buffering=0)  # noqa: SIM115
        module = "headway.engine.execution.solver_child"
        self._child = start_module(
            module, str(idle_seconds), log=self._log, environment=_ONE_THREAD
        )
        self._replies: queue.SimpleQueue[Reply] = queue.SimpleQueue()
        self._holds: set[str] = set()
        self._last_used = time.monotonic()
        threading.Thread(target=self._listen, daemon=True).start()

    @property
    def usable(self) -> bool:
        waited = time.monotonic() - self._last_used
        return self._child.poll() is None and waited < self._idle_seconds / 2

    def call(
        self, request: Request, on_compiling: Callable[[], None] = lambda: None
    ) -> Attempt[bytes]:
        """Have the child serve a request, and end the child if it passes the hard deadline."""
        self._send(request)
        began, allowed = time.monotonic(), float(START_SECONDS)
        paused_at: float | None = None
        offered: bytes | None = None
        while True:
            deadline = began + allowed if paused_at is None else paused_at + START_SECONDS
            left = deadline - time.monotonic()
            try:
                reply = self._replies.get(timeout=max(0.0, left))
            except queue.Empty:
                return self._overrun(offered, time.monotonic() - began)
            match reply:
                case Started():
                    began, allowed = time.monotonic(), hard_deadline(request.solver.time_limit)
                case Compiling(is_under_way=True):
                    paused_at = time.monotonic()
                    on_compiling()
                case Compiling():
                    assert paused_at is not None
                    began, paused_at = began + time.monotonic() - paused_at, None
                case Offered(value) if left > 0:
                    offered = value
                case Offered(value):
                    return self._overrun(value, time.monotonic() - began)
                case _:
                    return self._conclude(reply, time.monotonic() - began)

    def preload(self, code: bytes) -> None:
        """Have the child import a model. This does not wait for it, unless the code is long."""
        self._write(Preload(code))

    def end(self) -> None:
        end_child(self._child)

    def _send(self, request: Request) -> None:
        shared = [Parcel(p.key, None) if p.key in self._holds else p for p in request.shared]
        self._holds = {parcel.key for parcel in shared}
        self._write(replace(request, shared=shared))

    def _write(self, message: Request | Preload) -> None:
        assert self._child.stdin is not None
        with suppress(OSError, ValueError):  # The listener reports a child that has died.
            pickle.dump(message, self._child.stdin)
            self._child.stdin.flush()

    def _conclude(self, reply: Returned | Raised | Died, seconds: float) -> Attempt[bytes]:
        self._last_used = time.monotonic()
        if isinstance(reply, Returned):
            return Attempt(reply.value, None, False, seconds, reply.build_seconds, self._take_log())
        if isinstance(reply, Raised):
            self._holds = set()  # It may have failed while it was opening them.
            return Attempt(None, reply.error, False, seconds, reply.build_seconds, self._take_log())
        self.end()
        crash = ChildProcessError(
            f"the solver's process died (exit status {self._child.returncode}). "
            "It may have run out of memory."
        )
        return Attempt(failure=crash, seconds=seconds, log=self._take_log())

    def _overrun(self, offered: bytes | None, seconds: float) -> Attempt[bytes]:
        self.end()
        none = NoSolution(f"Stopped at the deadline, after {seconds:.0f} s, with no plan.")
        return Attempt(offered, None if offered else none, True, seconds, log=self._take_log())

    def _listen(self) -> None:
        assert self._child.stdout is not None
        with self._child.stdout, suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                self._replies.put(pickle.load(self._child.stdout))
        self._replies.put(Died())

    def _take_log(self) -> str:
        self._log.seek(max(0, self._log.seek(0, 2) - LOG_BYTES))
        text = self._log.read().decode(errors="replace")
        self._log.truncate(0)
        return text
