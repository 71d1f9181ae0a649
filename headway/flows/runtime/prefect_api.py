"""A run reports to the user's own Prefect API, or to one of Headway's on loopback."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any
from uuid import UUID

from prefect import settings
from prefect.client.orchestration import get_client

from headway.flows.runtime.proxies import bypassing_proxies_on_loopback
from headway.tasks.reporting.link import Link, ServerLink

SETTLE_SECONDS = 5
_CONSOLES = ("PrefectConsoleHandler", "StreamHandler")
# Unless the user has chosen otherwise, a server that fails is waited for briefly. Prefect's own
# defaults wait for minutes, and yet give up on the first 500 or 504.
_PATIENCE: dict[Any, Any] = {
    settings.PREFECT_CLIENT_MAX_RETRIES: 2,
    settings.PREFECT_CLIENT_RETRY_EXTRA_CODES: "500,504",
    settings.PREFECT_API_REQUEST_TIMEOUT: 15,
}


@contextmanager
def reporting_to(
    own: str | None, name: str, warn: Callable[[str], None], *, is_ending: bool = False
) -> Iterator[Link]:
    """Yield a link to Headway's `own` server, or else the user's.

    A server that `is_ending` with the run is first given time to record all that it was sent.
    """
    patience = settings.temporary_settings(set_defaults=_PATIENCE)
    with using(own), patience, (link := ServerLink(name, warn)).opened():
        try:
            yield link
        finally:
            if not link.is_gone:
                _drain_queues()
                if is_ending:
                    _await_task_states(link.task_runs)


@contextmanager
def using(own: str | None) -> Iterator[None]:
    """Point Prefect's clients at a server of Headway's own, if one is given."""
    if own is None:
        yield
        return
    chosen: dict[Any, Any] = {
        settings.PREFECT_API_URL: own,
        settings.PREFECT_CLIENT_CSRF_SUPPORT_ENABLED: False,
    }
    with bypassing_proxies_on_loopback(), settings.temporary_settings(chosen):
        yield


@contextmanager
def quiet_console() -> Iterator[None]:
    """Keep libraries' logs off the terminal. Prefect's still reach its API."""
    loggers = [logging.getLogger(name) for name in ("", "prefect")]
    handlers = [h for each in loggers for h in each.handlers if type(h).__name__ in _CONSOLES]
    levels = {handler: handler.level for handler in handlers}
    for handler in handlers:
        handler.setLevel(logging.CRITICAL + 1)
    try:
        yield
    finally:
        for handler, level in levels.items():
            handler.setLevel(level)


def _drain_queues() -> None:
    """Send the logs and events that are waiting.

    Prefect has no public way to. Should this one change, it still sends them when Python exits,
    and only an embedded server misses the last few.
    """
    with suppress(ImportError, AttributeError, TypeError):
        from prefect.events.worker import EventsWorker
        from prefect.logging.handlers import APILogWorker

        APILogWorker.drain_all(timeout=SETTLE_SECONDS)
        EventsWorker.drain_all(timeout=SETTLE_SECONDS)


def _await_task_states(task_runs: list[UUID]) -> None:
    """Task states travel as events, and a server that stops drops those it has not recorded."""
    deadline = time.monotonic() + SETTLE_SECONDS
    with get_client(sync_client=True) as client:
        while task_runs and time.monotonic() < deadline:
            with suppress(Exception):  # The last task run may not be known there yet.
                state = client.read_task_run(task_runs[-1]).state
                if state and state.is_final():
                    return
            time.sleep(0.02)
