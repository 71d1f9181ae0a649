"""A link knows whether the Prefect server is answering, and keeps its faults from the work.

Prefect's client waits for minutes on a server that has gone, and raises on one bad answer. So
reports are sent from another thread, and a stage is made a task run only while the server is up.
"""

import logging
import queue
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import Context, copy_context
from dataclasses import dataclass
from typing import Generic, TypeVar
from uuid import UUID

import httpx
from prefect import get_run_logger
from prefect.client.orchestration import SyncPrefectClient, get_client
from prefect.context import SyncClientContext, TaskRunContext
from prefect.exceptions import MissingContextError
from prefect.settings import PREFECT_API_URL, PREFECT_CLIENT_MAX_RETRIES, temporary_settings

from headway.schemas.text.credentials import redact

Value = TypeVar("Value")

PROBE_SECONDS = 5
RECHECK_SECONDS = 30  # A server that has gone is left alone for this long.
SETTLE_SECONDS = 20  # A run that has ended waits this long for its last reports to go.


class ServerGone(Exception):
    """Raised in place of a request. Unlike a failed connection, Prefect does not try it again."""


class Link:
    """This base class stands for no server at all."""

    name = ""
    """This tells the server from others, in a way that is the same from one run to the next."""

    def is_up(self, *, afresh: bool = False) -> bool:
        return False

    def log(self, level: int, text: str) -> None:
        """Add a line to the log of the flow run or task run that is under way."""

    def send(self, what: str, report: Callable[[], object]) -> None:
        """Have a function call Prefect soon, from another thread. A failure is only a warning."""

    def settle(self) -> None:
        """Wait a while for all that was sent to arrive."""

    def outlast(
        self, as_run: Callable[[Callable[[], Value]], object], work: Callable[[], Value]
    ) -> Value:
        """Return or raise what `work` does, whatever becomes of the run that `as_run` makes it."""
        return work()


class ServerLink(Link):
    """A link to the server that Prefect's settings name."""

    def __init__(self, name: str, warn: Callable[[str], None]) -> None:
        self.name, self._warn = name, warn
        self._address = httpx.URL(PREFECT_API_URL.value() or "").copy_with(userinfo=b"")
        self._lock = threading.Lock()
        self._gone_at: float | None = None
        self._warned: set[str] = set()
        self._reports: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()
        self.task_runs: list[UUID] = []
        """The ids of the task runs that have begun."""
        self._prober: SyncPrefectClient | None = None
        with temporary_settings({PREFECT_CLIENT_MAX_RETRIES: 0}):
            self._without_retries: Context = copy_context()

    @contextmanager
    def opened(self) -> Iterator[None]:
        """Within this, Prefect's requests fail at once while the server is known to be gone."""
        threading.Thread(target=self._deliver, daemon=True).start()
        with ExitStack() as stack:
            stack.callback(self._reports.put, None)
            self.is_up()
            with suppress(Exception):  # A server that is gone cannot be asked for its version.
                hooks = {"request": [self._refuse_if_gone]}
                stack.enter_context(SyncClientContext({"event_hooks": hooks}))
            yield

    @property
    def is_gone(self) -> bool:
        return self._gone_at is not None

    def is_up(self, *, afresh: bool = False) -> bool:
        with self._lock:
            if self._gone_at and not afresh and time.monotonic() - self._gone_at < RECHECK_SECONDS:
                return False
            fault = self._probe() and self._probe()  # One bad answer may be a passing one.
            self._gone_at = time.monotonic() if fault else None
        if fault:
            self._warn_once(
                "gone",
                f"The Prefect server at {self._address} does not answer ({_cause(fault)}). "
                "The run goes on without it.",
            )
        return not fault

    def log(self, level: int, text: str) -> None:
        if not self.is_gone:
            with suppress(MissingContextError):
                get_run_logger().log(level, "%s", text)

    def send(self, what: str, report: Callable[[], object]) -> None:
        context = copy_context()

        def deliver() -> None:
            try:
                if not self.is_gone or self.is_up():
                    context.run(report)
            except Exception as error:
                if self.is_up():
                    self._warn_once(what, f"Prefect did not take {what} ({_cause(error)}).")

        self._reports.put(deliver)

    def settle(self) -> None:
        done = threading.Event()
        self._reports.put(done.set)
        if not done.wait(SETTLE_SECONDS if self.is_up(afresh=True) else 0) and not self.is_gone:
            self._warn_once("slow", "Prefect is slow to answer, and may lack this run's reports.")

    def outlast(
        self, as_run: Callable[[Callable[[], Value]], object], work: Callable[[], Value]
    ) -> Value:
        endings: list[_Ending[Value]] = []

        def noted() -> Value:
            if context := TaskRunContext.get():
                self.task_runs.append(context.task_run.id)
            try:
                endings.append(_Ending(value := work()))
            except BaseException as error:
                endings.append(_Ending(error=error))
                raise
            return value

        try:
            if self.is_up():
                as_run(noted)
        except Exception as error:
            if not (endings and endings[-1].error is error) and self.is_up():
                self._warn_once("state", f"Prefect did not take a run's state ({_cause(error)}).")
        return endings[-1].result() if endings else work()

    def _deliver(self) -> None:
        while report := self._reports.get():
            report()

    def _probe(self) -> Exception | None:
        try:
            if self._prober is None:
                self._prober = get_client({"timeout": PROBE_SECONDS}, sync_client=True)
            return self._without_retries.run(self._prober.api_healthcheck)
        except Exception as error:  # The proxy's address may be one that httpx cannot use.
            return error

    def _refuse_if_gone(self, request: httpx.Request) -> None:
        if self.is_gone and not self.is_up():
            raise ServerGone

    def _warn_once(self, kind: str, text: str) -> None:
        if kind not in self._warned:
            self._warned.add(kind)
            self._warn(text)
            self.log(logging.WARNING, text)


@dataclass(frozen=True)
class _Ending(Generic[Value]):
    value: Value | None = None
    error: BaseException | None = None

    def result(self) -> Value:
        if self.error is not None:
            raise self.error
        return self.value  # type: ignore[return-value]


def _cause(error: Exception) -> str:
    if isinstance(error, httpx.HTTPStatusError):
        return f"it answered {error.response.status_code}"
    if isinstance(error, httpx.HTTPError | ServerGone):
        return type(error).__name__
    return redact(f"{type(error).__name__}: {error}")
