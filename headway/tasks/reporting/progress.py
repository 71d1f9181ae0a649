"""A stage's progress and warnings reach Prefect as artifacts and logs."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import cast
from uuid import UUID

from prefect.artifacts import create_progress_artifact, update_progress_artifact
from prefect.context import TaskRunContext

from headway.observer import Observer
from headway.tasks.reporting.link import Link

PROGRESS_SECONDS = 2


class PrefectObserver(Observer):
    """This passes all that it hears to Prefect, and to another observer such as the terminal."""

    def __init__(self, other: Observer, link: Link) -> None:
        self._other, self._link = other, link

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        with self._other.stage(name):
            yield

    @contextmanager
    def bar(self, label: str, total: int | None) -> Iterator[Callable[[int], None]]:
        with self._other.bar(label, total) as show:
            if not total or TaskRunContext.get() is None:
                yield show
                return
            progress = _Progress(self._link, label, total)

            def advance(amount: int) -> None:
                show(amount)
                progress.advance(amount)

            yield advance

    def say(self, text: str) -> None:
        self.log(text)
        self._other.say(text)

    def warn(self, text: str) -> None:
        self._link.log(logging.WARNING, text)
        self._other.warn(text)

    def log(self, text: str) -> None:
        """Record what a stage did, for whoever looks the run up. The terminal does not show it."""
        self._link.log(logging.INFO, text)


class _Progress:
    """One bar's artifact. At most one update waits to be sent, however slow the server is."""

    def __init__(self, link: Link, label: str, total: int) -> None:
        self._link, self._label, self._total = link, label, total
        self._done = 0
        self._artifact: UUID | None = None
        self._is_waiting = threading.Event()
        self._ask()

    def advance(self, amount: int) -> None:
        self._done += amount
        if self._done >= self._total or time.monotonic() - self._asked_at > PROGRESS_SECONDS:
            self._ask()

    def _ask(self) -> None:
        self._asked_at = time.monotonic()
        if not self._is_waiting.is_set():
            self._is_waiting.set()
            self._link.send("the progress", self._report)

    def _report(self) -> None:
        self._is_waiting.clear()
        percent = min(100, 100 * self._done / self._total)
        if self._artifact:
            update_progress_artifact(self._artifact, percent)
        else:
            self._artifact = cast(UUID, create_progress_artifact(percent, description=self._label))
