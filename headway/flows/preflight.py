"""`headway check`: the stages up to the first solve, with no server and no cluster."""

from headway.tasks import inputs
from headway.tasks.datasets import reading_notes
from headway.tasks.features import collect_notes, compute_instances
from headway.tasks.observer import Observer
from headway.tasks.store import Store
from headway.tasks.study_file import Job


def check_job(job: Job, store: Store, offline: bool, observer: Observer) -> list[str]:
    """Raise what a run would raise before solving. Returns what was found, as lines."""
    tables = inputs.validate(job, inputs.read(job, inputs.fetch(job, store, offline, observer)))
    instances = compute_instances(job, tables, cluster=None)
    lines = [
        f"{name}: {dataset.rows:,} rows"
        + "".join(f"; {count:,} set aside ({why})" for why, count in dataset.set_aside.items())
        for datasets in tables.values()
        for name, dataset in datasets.items()
    ]
    lines += [f"Note: {text}" for text in reading_notes(tables)]
    lines += [f"Note: {note.text}" for note in collect_notes(job.model, instances)]
    return [*dict.fromkeys(lines), f"{job.study.name} is valid, with {len(job.points):,} points."]
