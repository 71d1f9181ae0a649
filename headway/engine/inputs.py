"""Every set of inputs that a job's points read is fetched, read and validated here."""

from collections.abc import Callable, Mapping

from headway.data.datasets import Dataset, Fetched, InputSets
from headway.data.fetch import fetch_inputs
from headway.data.read import read_inputs
from headway.data.validation.validate import validate_inputs
from headway.engine.study.job import Job
from headway.observer import Observer
from headway.schemas.inputs import Input

FetchedSets = Mapping[str, Mapping[str, Fetched]]


def fetch(
    job: Job, fetch_published: Callable[[str, Input], Fetched], offline: bool, observer: Observer
) -> FetchedSets:
    """Bring the files to this machine. `fetch_published` gets a table of another study."""
    fetched = {}
    for inputs_id, specs in job.input_sets.items():
        chained = {n: fetch_published(n, s) for n, s in specs.items() if "study" in s.options}
        others = {name: spec for name, spec in specs.items() if name not in chained}
        fetched[inputs_id] = chained | fetch_inputs(
            others, job.folder, offline=offline, observer=observer
        )
    return fetched


def read(job: Job, fetched: FetchedSets) -> InputSets:
    return {key: read_inputs(files, job.model.input_tables) for key, files in fetched.items()}


def validate(
    inputs: InputSets, seen: Callable[[Dataset], None] = lambda dataset: None
) -> InputSets:
    """`seen` is called with each table that was validated, whether or not it passed."""
    return {inputs_id: validate_inputs(tables, seen) for inputs_id, tables in inputs.items()}
