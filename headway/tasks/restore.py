"""The restore stage starts a rerun from a version's tables, as they were validated then."""

from headway.data.datasets import InputSets
from headway.store.reopen import StoredJob
from headway.tasks.stage import Handle, Workspace, stage


@stage("restore")
def restore(workspace: Workspace) -> Handle[InputSets]:
    assert isinstance(workspace.job, StoredJob)
    workspace.observer.log(f"The inputs are those of {workspace.job.version.location()}.")
    return Handle(workspace.job.restore_inputs())
