"""The export stage gives the study's database the approved versions that it lacks."""

from headway.schemas.errors import counted
from headway.store.commands.warehouse.export import export_approved
from headway.store.runs import Run
from headway.tasks.secrets import prefect_secret
from headway.tasks.stage import Handle, Workspace, stage


@stage("export")
def export(workspace: Workspace, run: Handle[Run]) -> Handle[Run]:
    ended = export_approved(run.value, workspace.job, workspace.store, prefect_secret)
    workspace.observer.log(f"Exported {counted(len(ended.exported), 'version')}.")
    return Handle(ended)
