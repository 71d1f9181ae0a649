"""These are the flows to deploy. Their arguments are plain values, which Prefect can store."""

from datetime import UTC, date
from typing import Any

from prefect import flow, get_run_logger
from prefect.runtime import flow_run

from headway.engine.study.job import Job, open_job
from headway.flows.events import emit_inputs_changed
from headway.flows.launch import RunOptions, launch
from headway.flows.study import load_inputs
from headway.observer import Observer
from headway.schemas.defaults import DEFAULT_STORE
from headway.schemas.errors import HeadwayError, counted
from headway.store.publish import find_unchanged
from headway.store.runs import Run
from headway.store.versions import Store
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
    job = open_job(study)
    workspace = Workspace(job, Store(store), Observer())
    with workspace.holds:
        changed = find_unchanged(job, load_inputs(workspace).value, workspace.store) is None
    get_run_logger().info("%s is %s.", job.study.name, "out of date" if changed else "up to date")
    if changed:
        emit_inputs_changed(job.study.name, workspace.store)
    return changed


def run_in_this_flow(study: str, overrides: dict[str, Any] | None, options: RunOptions) -> Run:
    # A run that starts late, or is retried the next day, is still for the day of its schedule.
    scheduled = flow_run.scheduled_start_time.astimezone(UTC).date()

    def opened(day: date | str | None) -> Job:
        return open_job(study, overrides, as_of=day or scheduled)

    run = launch(opened, options, Observer(), own_flow=False)
    if errors := run.statuses.get("error"):  # The command's exit status says so too.
        raise HeadwayError(f"{counted(errors, 'point')} ended in error. {run.summary()}")
    return run
