"""`headway check` runs the stages up to the first solve, with no server and no cluster."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from headway.data.datasets import (
    Dataset,
    distinct_datasets,
    expectation_warnings,
    reading_notes,
    summarise_rows,
)
from headway.engine import inputs
from headway.engine.features import compute_features
from headway.engine.rehearsal import rehearse_builds
from headway.engine.study.job import Job
from headway.models.clock import saying_when_compiling
from headway.models.loading.mistakes import blaming_the_author
from headway.observer import Observer
from headway.schemas.errors import HeadwayError, counted
from headway.schemas.text.secrets import reveal
from headway.store.chaining import fetch_published
from headway.store.provenance import stored_folder
from headway.store.versions import Store
from headway.tasks.secrets import prefect_secret


@dataclass(frozen=True)
class CheckedInput:
    name: str
    rows: int
    set_aside: Mapping[str, int]

    def summary(self) -> str:
        return summarise_rows(self.name, self.rows, self.set_aside)


@dataclass(frozen=True)
class CheckedStudy:
    study: str
    points: int
    inputs: list[CheckedInput]
    notes: list[str]
    warnings: list[str]

    def summary(self) -> str:
        return "\n".join(
            [
                *(each.summary() for each in self.inputs),
                *(f"Note: {note}" for note in self.notes),
                *(f"Warning: {warning}" for warning in self.warnings),
                f"{self.study} is valid, with {counted(self.points, 'point')}.",
            ]
        )


def check_job(
    job: Job, store: Store, offline: bool, observer: Observer, data_docs: Path | None = None
) -> CheckedStudy:
    """Raise what a run would raise before solving. Data Docs are written even if it fails."""
    published = partial(fetch_published, store=store)
    files = inputs.fetch(job, published, offline, observer, prefect_secret)
    reveal(job.study.export or "", prefect_secret)  # This names a secret that is missing.
    seen: list[Dataset] = []
    try:
        tables = inputs.validate(inputs.read(job, files), seen.append)
    finally:
        if data_docs and seen:
            observer.say(f"Data Docs: {_write_data_docs(job, seen, data_docs)}")
    with saying_when_compiling(observer), blaming_the_author():
        features = compute_features(job, tables)
        rehearse_builds(job.model, job.points, features.instances, job.study.solver)
    checked = [
        CheckedInput(each.contract.name, each.rows, each.set_aside)
        for each in distinct_datasets(tables)
    ]
    notes = dict.fromkeys([*reading_notes(tables), *(note.text for note in features.notes)])
    warnings = [*expectation_warnings(tables), *features.warnings]
    return CheckedStudy(job.study.name, len(job.points), checked, list(notes), warnings)


def _write_data_docs(job: Job, datasets: list[Dataset], folder: Path) -> Path:
    results = {Path(stored_folder(each)).name: each.validation["results"] for each in datasets}
    try:  # Great Expectations has no public way to draw results that it did not just make.
        from headway.data.validation.data_docs import write_data_docs

        return write_data_docs(results, job.study.name, datetime.now(UTC), folder)
    except (ImportError, AttributeError) as error:
        raise HeadwayError(
            f"this release of Great Expectations cannot draw Data Docs for Headway ({error}). "
            "Validation itself is not affected: leave out --data-docs."
        ) from None
