"""The publish stage holds a run to its gates, draws its report, and commits the version."""

from collections.abc import Callable
from functools import partial

from prefect.assets import add_asset_metadata, materialize
from prefect.context import TaskRunContext

from headway.data.datasets import InputSets
from headway.engine.aggregate import Aggregate
from headway.report.index.page import write_index
from headway.report.material import material_of_run
from headway.report.page import Report
from headway.store.provenance import build_manifest, stored_datasets
from headway.store.publish import publish_version
from headway.store.runs import Run
from headway.tasks.reporting.assets import input_assets, study_asset
from headway.tasks.stage import Decorator, Handle, Workspace, stage


def _materialising(
    workspace: Workspace, tables: Handle[InputSets], found: Handle[Aggregate]
) -> Callable[..., Decorator]:
    version = study_asset(workspace.store, workspace.job.study.name)
    return partial(materialize, version, by="headway", asset_deps=[*input_assets(tables.value)])


@stage("publish", retries=True, kind=_materialising)
def publish(
    workspace: Workspace, tables: Handle[InputSets], found: Handle[Aggregate]
) -> Handle[Run]:
    job, store, datasets = workspace.job, workspace.store, stored_datasets(tables.value)
    manifest = build_manifest(job, tables.value, found.value, workspace.stage_seconds)
    report = Report.of(material_of_run(job.model, found.value, manifest, datasets))
    for fault in report.faults:
        workspace.observer.warn(fault)
    run = publish_version(store, job, found.value, manifest, datasets, report.html, workspace.tried)
    write_index(store, run.study, workspace.observer.warn)
    workspace.observer.log(f"{'Wrote' if run.published else 'The same is in'} {run.path}.")
    if (context := TaskRunContext.get()) and context.task.name == "publish":
        facts = {"version": run.version, "approved": run.approved, **run.statuses}
        add_asset_metadata(study_asset(store, run.study), facts)
    return Handle(run)
