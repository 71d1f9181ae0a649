"""The fetch stage brings each input's files to this machine."""

from functools import partial

from headway.engine import inputs
from headway.schemas.errors import counted
from headway.store.chaining import fetch_published
from headway.tasks.secrets import prefect_secret
from headway.tasks.stage import Handle, Workspace, stage


@stage("fetch", retries=True)
def fetch(
    workspace: Workspace, at_hand: Handle[inputs.FetchedSets | None]
) -> Handle[inputs.FetchedSets]:
    """`at_hand` holds the files if they were fetched already, to see whether they had changed."""
    published = partial(fetch_published, store=workspace.store, holds=workspace.holds)
    files = at_hand.value or inputs.fetch(
        workspace.job, published, workspace.offline, workspace.observer, prefect_secret
    )
    lines = (
        f"{name}: {counted(len(each.files), 'file')}, from {each.files[0].origin}."
        for fetched in files.values()
        for name, each in fetched.items()
        if each.files
    )
    workspace.observer.log("\n".join(dict.fromkeys(lines)) or "There is nothing to fetch.")
    return Handle(files)
