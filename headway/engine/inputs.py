"""Every set of inputs that a job's points read is fetched, read and validated here."""

from collections.abc import Callable, Mapping

from headway.cache.digests import digest_value
from headway.data.datasets import Dataset, Fetched, InputSets
from headway.data.fetch import fetch_inputs
from headway.data.read import read_inputs
from headway.data.validation.validate import validate_inputs
from headway.engine.study.job import Job
from headway.observer import Observer
from headway.schemas.inputs import Input
from headway.schemas.text.secrets import FindSecret, nowhere_else

FetchedSets = Mapping[str, Mapping[str, Fetched]]


def fetch(
    job: Job,
    fetch_published: Callable[[str, Input], Fetched],
    offline: bool,
    observer: Observer,
    find_secret: FindSecret = nowhere_else,
) -> FetchedSets:
    """Bring the files to this machine. `fetch_published` gets a table of another study.

    An input that several sets share is fetched once, so that all points see a database's same rows.
    """
    fetched = {}
    known: dict[str, Fetched] = {}
    for inputs_id, specs in job.input_sets.items():
        chained = {n: fetch_published(n, s) for n, s in specs.items() if "study" in s.options}
        keys = {n: digest_value(n, s.model_dump()) for n, s in specs.items() if n not in chained}
        new = {name: specs[name] for name, key in keys.items() if key not in known}
        files = fetch_inputs(
            new, job.folder, offline=offline, observer=observer, find_secret=find_secret
        )
        known |= {keys[name]: each for name, each in files.items()}
        fetched[inputs_id] = chained | {name: known[key] for name, key in keys.items()}
    return fetched


def read(job: Job, fetched: FetchedSets) -> InputSets:
    return {key: read_inputs(files, job.model.input_tables) for key, files in fetched.items()}


def validate(
    inputs: InputSets, seen: Callable[[Dataset], None] = lambda dataset: None
) -> InputSets:
    """`seen` is called with each table that was validated, whether or not it passed."""
    return {inputs_id: validate_inputs(tables, seen) for inputs_id, tables in inputs.items()}
