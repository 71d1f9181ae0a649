"""Every study goes through these stages, in this order."""

from collections.abc import Callable
from uuid import UUID

from prefect import flow
from prefect.context import SyncClientContext
from prefect.runtime import flow_run

from headway.data.datasets import InputSets
from headway.engine.execution.cluster_executor import ClusterExecutor
from headway.engine.inputs import FetchedSets
from headway.flows.announce import Faulty, announce
from headway.store.publish import find_unchanged
from headway.store.reopen import StoredJob
from headway.store.runs import Run
from headway.tasks.aggregate import aggregate
from headway.tasks.compute_features import compute_features
from headway.tasks.export import export
from headway.tasks.fetch import fetch
from headway.tasks.publish import publish
from headway.tasks.read import read
from headway.tasks.restore import restore
from headway.tasks.solve import solve
from headway.tasks.stage import Handle, Workspace
from headway.tasks.validate import validate


def run_stages(workspace: Workspace, executor: ClusterExecutor, files: FetchedSets | None) -> Run:
    """Run a study as task runs of the flow that is calling. `files` were fetched beforehand.

    A failed gate or export, or a point in error, raises `Faulty`, once the version is published.
    """
    try:
        name_flow_run(workspace)
        tables = load_inputs(workspace, files)
        if unchanged := find_unchanged(workspace.job, tables.value, workspace.store):
            return conclude(workspace, Handle(unchanged))
        executor.warm_up()
        features = compute_features(workspace, tables, executor)
        outcomes = solve(workspace, tables, features, executor)
        found = aggregate(workspace, features, outcomes, executor)
        return conclude(workspace, publish(workspace, tables, found))
    finally:
        workspace.link.settle()


def conclude(workspace: Workspace, run: Handle[Run]) -> Run:
    """The export comes first, so that whatever the event triggers finds the database filled."""
    if workspace.job.study.export:
        run = export(workspace, run)
    return announce(run.value, workspace)


def load_inputs(workspace: Workspace, files: FetchedSets | None = None) -> Handle[InputSets]:
    if isinstance(workspace.job, StoredJob):
        return restore(workspace)
    return validate(workspace, read(workspace, fetch(workspace, Handle(files))))


def run_flow(workspace: Workspace, executor: ClusterExecutor, files: FetchedSets | None) -> Run:
    """Run a study as a flow run of its own."""

    def as_flow_run(stages: Callable[[], Run]) -> None:
        @flow(name="headway-run", flow_run_name=run_name(workspace), persist_result=False)
        def study() -> Run:
            return stages()

        study()

    try:
        return workspace.link.outlast(as_flow_run, lambda: run_stages(workspace, executor, files))
    except Faulty as fault:  # It has failed the flow run. The caller reads it off the `Run`.
        return fault.run


def run_name(workspace: Workspace) -> str:
    return f"{workspace.job.study.name}-{workspace.job.as_of}"


def name_flow_run(workspace: Workspace) -> None:
    """Name and tag the flow run by its study and its day.

    Tags that were set beforehand would pass to the tasks, each of which would then ask the server
    for a slot before it began.
    """
    job = workspace.job

    def rename() -> None:
        tags = sorted({*flow_run.tags, f"study:{job.study.name}", f"as-of:{job.as_of}"})
        with SyncClientContext.get_or_create() as context:
            context.client.update_flow_run(UUID(flow_run.id), name=run_name(workspace), tags=tags)

    if workspace.link.is_up() and flow_run.id:
        workspace.link.send("the run's name", rename)
