"""A run that has no Prefect server at hand asks first whether it needs one.

Nothing here starts a process, or imports Prefect unless a secret is not in the environment. A study
whose inputs are as they were is read and validated from the cache, so the answer costs little more
than importing its model.
"""

from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial

from headway.data.datasets import expectation_warnings
from headway.engine import inputs
from headway.engine.study.job import Job
from headway.models.loading.mistakes import blaming_the_author
from headway.observer import Observer
from headway.schemas.errors import HeadwayError
from headway.schemas.manifest import Manifest
from headway.schemas.passing_faults import is_passing
from headway.store.chaining import fetch_published
from headway.store.commands.warehouse.export import export_approved
from headway.store.publish import find_unchanged, may_repeat, to_repeat
from headway.store.reopen import StoredJob
from headway.store.runs import Run
from headway.store.versions import Store
from headway.tasks.secrets import prefect_secret


@dataclass(frozen=True)
class Lookahead:
    unchanged: Run | None = None
    files: inputs.FetchedSets | None = None
    """These were fetched to find out, and need not be fetched again."""


def look_ahead(
    job: Job, store: Store, offline: bool, observer: Observer, holds: ExitStack
) -> Lookahead:
    """Find the version that a run would only repeat. Give up as soon as anything differs."""
    earlier = to_repeat(job, store)
    if earlier is None or not may_repeat(job, earlier):
        return Lookahead()
    if isinstance(job, StoredJob):
        return Lookahead(find_unchanged(job, job.restore_inputs(), store))
    try:
        published = partial(fetch_published, store=store, holds=holds)
        with observer.stage("compare"), blaming_the_author():
            files = inputs.fetch(job, published, offline, observer, prefect_secret)
            if not _are_the_same(files, earlier.manifest):
                return Lookahead(files=files)
            tables = inputs.validate(inputs.read(job, files))
    except HeadwayError as error:
        if is_passing(error):  # The fetch stage will try again.
            return Lookahead()
        raise
    if unchanged := find_unchanged(job, tables, store):
        for warning in expectation_warnings(tables):
            observer.warn(warning)
        unchanged = export_approved(unchanged, job, store, prefect_secret)
    return Lookahead(unchanged, files)


def _are_the_same(files: inputs.FetchedSets, manifest: Manifest) -> bool:
    now = {f.sha256 for fetched in files.values() for each in fetched.values() for f in each.files}
    return now == {file.sha256 for record in manifest.inputs for file in record.files}
