"""These are the flows to deploy. Their arguments are plain values, which Prefect can store."""

from datetime import UTC, date, tzinfo
from typing import Any
from zoneinfo import ZoneInfo

from prefect import flow, get_client
from prefect.context import FlowRunContext

from headway.engine.study.job import Job, open_job
from headway.flows.launch import RunOptions, launch
from headway.flows.runtime.servers import Servers
from headway.flows.study import load_inputs, name_flow_run
from headway.observer import Observer
from headway.schemas.defaults import DEFAULT_STORE
from headway.store.publish import find_unchanged
from headway.store.runs import Run
from headway.store.versions import Store
from headway.tasks.reporting.events import Events
from headway.tasks.stage import Workspace


@flow(name="headway-study", persist_result=False)
def run_study(
    study: str,
    store: str = DEFAULT_STORE,
    overrides: dict[str, Any] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    offline: bool = False,
    fresh: bool = False,
    as_of: date | None = None,
) -> Run:
    """Run a study, and publish a version if anything has changed. A failed gate fails the run."""
    options = RunOptions(store, workers, scheduler, offline, fresh, as_of)
    return run_in_this_flow(study, overrides, options)


@flow(name="headway-refresh", persist_result=False)
def refresh_inputs(study: str, store: str = DEFAULT_STORE) -> bool:
    """Fetch and validate a study's inputs. Emit an event if its newest version is out of date."""
    with Servers(None, None, observer := Observer()) as servers:
        job = open_job(study, as_of=scheduled_day())
        workspace = Workspace(job, Store(store), observer, link := servers.link(quietly=False))
        name_flow_run(workspace)
        with workspace.holds:
            changed = find_unchanged(job, load_inputs(workspace).value, workspace.store) is None
        workspace.observer.log(f"{job.study.name} is {'out of date' if changed else 'up to date'}.")
        events = Events(link, workspace.store, job.study.name)
        if changed:
            events.emit("headway.inputs.changed", {"store": workspace.store.location})
        events.flush()
        link.settle()
    return changed


def run_in_this_flow(study: str, overrides: dict[str, Any] | None, options: RunOptions) -> Run:
    def opened(day: date | str | None) -> Job:
        return open_job(study, overrides, as_of=day or scheduled_day())

    return launch(opened, options, Observer(), own_flow=False)


def scheduled_day() -> date:
    """Return the day that this flow run was scheduled for, in its schedule's time zone.

    A run that starts late, or is retried the next day, is still for that day.
    """
    context = FlowRunContext.get()
    assert context is not None
    assert context.flow_run is not None
    run = context.flow_run
    zone: tzinfo = UTC
    if run.deployment_id:
        with get_client(sync_client=True) as client:
            schedules = client.read_deployment_schedules(run.deployment_id)
        # A run that was started by hand or by an event takes the zone of the first schedule.
        own = [each for each in schedules if run.created_by and each.id == run.created_by.id]
        if name := next((getattr(e.schedule, "timezone", None) for e in own or schedules), None):
            zone = ZoneInfo(name)
    moment = run.expected_start_time or run.start_time
    assert moment is not None
    return date.fromordinal(moment.astimezone(zone).toordinal())
