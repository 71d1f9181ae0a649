"""`headway.run` starts what a study needs, runs it as a flow, and stops what was started.

Start-up is mostly imports, here and in the servers. So the servers start first, and each slow
import is placed where it overlaps them.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, replace
from datetime import date
from typing import TYPE_CHECKING, Any

from headway.flows.runtime.embedded_server import start_server
from headway.flows.runtime.local_cluster import dask_scheduler
from headway.observer import Observer
from headway.schemas.defaults import DEFAULT_STORE, STORE_VARIABLE
from headway.store.versions import Store

if TYPE_CHECKING:
    from headway.engine.study.job import Job, StudyLike
    from headway.store.runs import Run


@dataclass(frozen=True)
class RunOptions:
    """How a study runs and where it is kept, which changes nothing in its results."""

    store: str | os.PathLike[str] = DEFAULT_STORE
    workers: int | None = None
    scheduler: str | None = None
    offline: bool = False
    fresh: bool = False
    as_of: date | str | None = None


def run(
    study: StudyLike,
    store: str | os.PathLike[str] | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    offline: bool = False,
    fresh: bool = False,
    as_of: date | str | None = None,
) -> Run:
    """Do what `headway run` does, silently. `overrides` takes the keys of `--set`.

    `as_of` is the day that the run is for, by default today in UTC. A bad study or input raises a
    `HeadwayError`. A point in error or a failed gate does not, since the version is published:
    see `Run.statuses` and `Run.failed_gates`.
    """

    def opened(day: date | str | None) -> Job:
        from headway.engine.study.job import open_job

        return open_job(study, overrides, as_of=day)

    store = store or os.environ.get(STORE_VARIABLE) or DEFAULT_STORE
    return launch(opened, RunOptions(store, workers, scheduler, offline, fresh, as_of), Observer())


def launch(
    open_job: Callable[[date | str | None], Job],
    options: RunOptions,
    observer: Observer,
    *,
    own_flow: bool = True,
) -> Run:
    """`open_job` is given the day that was asked for, if one was.

    Without `own_flow`, the stages become task runs of the flow that is calling.
    """
    store = Store(options.store)
    with ExitStack() as running:
        with observer.stage("start"):
            configured = os.environ.get("PREFECT_API_URL") or not own_flow
            server = None if configured else running.enter_context(start_server())
            scheduler = running.enter_context(dask_scheduler(options.scheduler, options.workers))
            job = open_job(options.as_of)
            job = replace(job, fresh=options.fresh, names_its_day=options.as_of is not None)

            from headway.engine.execution.cluster import connect
            from headway.engine.execution.fan_out import ClusterExecutor
            from headway.flows.runtime.prefect_api import quiet_console, reporting_to
            from headway.flows.study import run_flow, run_stages
            from headway.tasks.stage import Workspace

            if own_flow:
                running.enter_context(quiet_console())
            cluster = running.enter_context(connect(scheduler()))
            if options.scheduler:
                job = replace(job, installation=cluster.installation_for(job))
            workspace = Workspace(job, store, observer, options.offline)
            executor = ClusterExecutor(cluster, job, workspace.observer)
            executor.warm_up()
            if server:  # It is still starting, and validation will probably want this.
                import great_expectations  # noqa: F401

            running.enter_context(reporting_to(server))
        return run_flow(workspace, executor) if own_flow else run_stages(workspace, executor)
