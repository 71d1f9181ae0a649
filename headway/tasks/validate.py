"""The validate stage holds each table to its contract, and to the study's own expectations."""

from headway.data.datasets import Dataset, InputSets, distinct_datasets, expectation_warnings
from headway.engine import inputs
from headway.schemas.errors import counted
from headway.tasks.reporting.artifacts import show_validation
from headway.tasks.stage import Handle, Workspace, stage


@stage("validate")
def validate(workspace: Workspace, tables: Handle[InputSets]) -> Handle[InputSets]:
    seen: dict[tuple[str, str], Dataset] = {}

    def note(dataset: Dataset) -> None:
        seen[dataset.contract.name, dataset.digest] = dataset

    try:
        validated = inputs.validate(tables.value, note)
    finally:
        show_validation(workspace.link, workspace.job.study.name, seen.values())
    datasets = distinct_datasets(validated)
    checks = sum(len(dataset.validation["checks"]) for dataset in datasets)
    workspace.observer.log(f"{counted(len(datasets), 'table')} passed {counted(checks, 'check')}.")
    for warning in expectation_warnings(validated):
        workspace.observer.warn(warning)
    return Handle(validated)
