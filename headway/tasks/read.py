"""The read stage turns the files into typed tables."""

from headway.data.datasets import InputSets, distinct_datasets, reading_notes
from headway.engine import inputs
from headway.tasks.stage import Handle, Workspace, stage


@stage("read")
def read(workspace: Workspace, files: Handle[inputs.FetchedSets]) -> Handle[InputSets]:
    tables = inputs.read(workspace.job, files.value)
    lines = [dataset.summary() for dataset in distinct_datasets(tables)]
    workspace.observer.log("\n".join([*lines, *reading_notes(tables)]) or "There is no input.")
    return Handle(tables)
