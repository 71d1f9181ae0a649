"""`headway.run` starts what a study turns out to need, runs it, and stops what was started.

Start-up is mostly imports, here and in the other processes. So those are started as soon as there
is known to be work, and Prefect is imported only afterwards.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, replace
from datetime import date
from typing import TYPE_CHECKING, Any, TypeAlias

from headway.flows.runtime.servers import Servers
from headway.observer import Observer
from headway.schemas.defaults import DEFAULT_STORE, STORE_VARIABLE
from headway.store.versions import Store

if TYPE_CHECKING:
    from headway.engine.study.job import Job, StudyLike
    from headway.store.runs import Run

# This opens a study for the day that was asked for, if one was.
Opener: TypeAlias = "Callable[[date | str | None], Job]"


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
    """Do what `headway run` does, without its progress. `overrides` takes the keys of `--set`.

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
    open_job: Opener, options: RunOptions, observer: Observer, *, own_flow: bool = True
) -> Run:
    """Without `own_flow`, the stages become task runs of the flow that is calling."""
    with Servers(options.scheduler, options.workers, observer) as servers:
        return run_on(servers, open_job(options.as_of), options, observer, own_flow=own_flow)


def run_on(
    servers: Servers, job: Job, options: RunOptions, observer: Observer, *, own_flow: bool = True
) -> Run:
    """Run a job on servers that other runs may share."""
    from headway.engine.execution.cluster_executor import ClusterExecutor
    from headway.flows.unchanged import Lookahead, look_ahead

    store = Store(options.store)
    job = replace(job, fresh=options.fresh, names_its_day=options.as_of is not None)
    with ExitStack() as running:
        if options.scheduler:
            with servers.clusters.open() as cluster:
                job = replace(job, installation=cluster.installation_for(job))
        ahead = Lookahead()
        if not servers.has_prefect:
            ahead = look_ahead(job, store, options.offline, observer, running)
        if ahead.unchanged:
            return ahead.unchanged

        with observer.stage("start"):
            executor = running.enter_context(ClusterExecutor(servers.clusters, job, observer))
            if is_starting := not servers.has_prefect:
                servers.start_prefect()

            from headway.flows.study import run_flow, run_stages
            from headway.tasks.stage import Workspace

            if is_starting:  # The server takes longer than these, and later stages will need them.
                executor.warm_up()
                import dask.dataframe  # noqa: F401

                executor.cluster()
            link = servers.link(quietly=own_flow)
            workspace = Workspace(job, store, observer, link, options.offline)
            executor.observer = workspace.observer
        with workspace.holds:
            return (run_flow if own_flow else run_stages)(workspace, executor, ahead.files)
