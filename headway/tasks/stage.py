"""This is what every stage has in common: its workspace, its handles, and how it becomes a task."""

import time
from collections.abc import Callable
from contextlib import ExitStack
from functools import wraps
from typing import Any, Concatenate, Generic, ParamSpec, TypeVar, cast

from prefect import Task, task
from prefect.cache_policies import NO_CACHE

from headway.engine.study.job import Job
from headway.models.clock import saying_when_compiling
from headway.models.loading.mistakes import blaming_the_author
from headway.observer import Observer
from headway.schemas.passing_faults import is_passing
from headway.store.versions import Store
from headway.tasks.reporting.link import Link
from headway.tasks.reporting.logs import log_errors_plainly
from headway.tasks.reporting.progress import PrefectObserver

Value = TypeVar("Value", covariant=True)
Handles = ParamSpec("Handles")

RETRY_SECONDS = [5.0, 30.0]

log_errors_plainly()


class Handle(Generic[Value]):
    """A stage's result, on its way to a later stage.

    Prefect walks through collections and dataclasses in search of futures, and would visit every
    table. It passes over a plain class such as this one.
    """

    def __init__(self, value: Value) -> None:
        self.value = value


class Workspace:
    """What the stages of one run share. Like a handle, it is a plain class for Prefect's sake."""

    def __init__(
        self, job: Job, store: Store, observer: Observer, link: Link, offline: bool = False
    ) -> None:
        self.job = job
        self.store = store
        self.link = link
        self.observer = PrefectObserver(observer, link)
        self.offline = offline
        self.stage_seconds: dict[str, float] = {}
        self.tried: set[str] = set()  # The run has begun to commit the versions with these names.
        self.holds = ExitStack()  # These keep the versions that the run reads from being pruned.


Stage = Callable[Concatenate[Workspace, Handles], Handle[Value]]
Decorator = Callable[[Callable[..., Any]], Task[..., Any]]


def stage(
    name: str, *, retries: bool = False, kind: Callable[..., Callable[..., Decorator]] | None = None
) -> Callable[[Stage[Handles, Value]], Stage[Handles, Value]]:
    """Make a function a Prefect task that is timed. Headway does its own caching.

    With `retries`, it is tried again after a passing fault. `kind` is given the stage's arguments,
    and returns what to use in place of Prefect's `task`.
    """

    def decorate(function: Stage[Handles, Value]) -> Stage[Handles, Value]:
        @wraps(function)
        def run(workspace: Workspace, *args: Handles.args, **kwargs: Handles.kwargs) -> Any:
            def work() -> Handle[Value]:
                began, observer = time.monotonic(), workspace.observer
                try:
                    with (
                        observer.stage(name),
                        saying_when_compiling(observer),
                        blaming_the_author(),
                    ):
                        return function(workspace, *args, **kwargs)
                finally:
                    workspace.stage_seconds[name] = time.monotonic() - began

            def as_task_run(noted: Callable[[], Handle[Value]]) -> None:
                # Prefect finds a task's upstream tasks among its arguments.
                @wraps(function)
                def body(*args: object, **kwargs: object) -> Handle[Value]:
                    return noted()

                options = {"name": name, "cache_policy": NO_CACHE, "persist_result": False}
                make: Any = kind(workspace, *args, **kwargs) if kind else task
                more = _retrying(workspace.observer) if retries else {}
                make(**options, **more)(body)(workspace, *args, **kwargs)

            return workspace.link.outlast(as_task_run, work)

        return cast(Stage[Handles, Value], run)

    return decorate


def _retrying(observer: Observer) -> dict[str, object]:
    def is_worth_retrying(task: object, task_run: object, state: Any) -> bool:
        error = state.result(raise_on_failure=False)
        if worth := isinstance(error, BaseException) and is_passing(error):
            observer.warn(f"{error} Trying again soon.")
        return worth

    return {
        "retries": len(RETRY_SECONDS),
        "retry_delay_seconds": RETRY_SECONDS,
        "retry_condition_fn": is_worth_retrying,
    }
