"""An input goes through the first stages here, as a study would take it."""

from dataclasses import replace
from pathlib import Path

import pandas as pd

from headway.data.fetch import fetch_inputs
from headway.data.read import read_inputs
from headway.engine.features import compute_features
from headway.engine.inline import solve_instance
from headway.engine.study.job import open_job
from headway.observer import Observer
from headway.schemas.inputs import Input


def dataset_of(contract, path=None, **spec):
    specs = {contract.name: Input(path=path, **spec)}
    fetched = fetch_inputs(specs, Path.cwd(), offline=False, observer=Observer())
    return read_inputs(fetched, {contract.name: contract})[contract.name]


def frame_of(dataset):
    return pd.concat(map(pd.read_parquet, dataset.partitions))


def load(contract, path=None, **spec):
    return frame_of(dataset_of(contract, path, **spec))


def compile_kernels(model, **overrides):
    """Solve a model's example, so that compiling is not timed as part of the benchmark."""
    job = open_job(model, overrides)
    point = job.points[0]
    files = fetch_inputs(point.inputs, job.folder, offline=True, observer=Observer())
    tables = {point.inputs_id: read_inputs(files, job.model.input_tables)}
    instance = compute_features(replace(job, points=(point,)), tables).instances[point.point_id]
    solve_instance(job.model, instance, point.parameters, job.study.solver)


def tables_of(job):
    return {
        name: load(
            job.model.input_tables[name],
            job.folder / spec.path,
            **spec.model_dump(exclude_unset=True, exclude={"path"}),
        )
        for name, spec in job.study.inputs.items()
    }
