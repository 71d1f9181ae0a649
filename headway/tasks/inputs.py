"""The first three stages, over every set of inputs that a job's points read."""

from collections.abc import Mapping

from headway.tasks.datasets import Fetched, InputSets
from headway.tasks.fetch import fetch_inputs
from headway.tasks.observer import Observer
from headway.tasks.read import read_inputs
from headway.tasks.study_file import Job
from headway.tasks.validate import validate_inputs

FetchedSets = Mapping[str, Mapping[str, Fetched]]


def fetch(job: Job, offline: bool, observer: Observer) -> FetchedSets:
    return {
        inputs_id: fetch_inputs(specs, job.folder, offline=offline, observer=observer)
        for inputs_id, specs in job.input_sets.items()
    }


def read(job: Job, fetched: FetchedSets) -> InputSets:
    return {inputs_id: read_inputs(files, job.contracts) for inputs_id, files in fetched.items()}


def validate(inputs: InputSets) -> InputSets:
    return {inputs_id: validate_inputs(datasets) for inputs_id, datasets in inputs.items()}
