"""Validated tables become the model's instances, each of which is computed once."""

import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import dask
import pandas as pd

from headway.cache.digests import digest_value
from headway.data.datasets import Dataset, InputSets
from headway.data.joining.partners import unmatched_rows
from headway.engine.idle_values import warn_of_idle_values
from headway.engine.study.grid import Point
from headway.engine.study.job import Job
from headway.models.contract import Balance, InputTables, Instance, Note
from headway.models.interface import Model
from headway.schemas.errors import InputError, ModelError
from headway.schemas.strict import Strict, narrow, plain

if TYPE_CHECKING:
    import dask.dataframe as dd
    from distributed import Client

    from headway.engine.execution.cluster import Cluster

Instances = Mapping[str, object]  # Each point's instance is listed under the point's id.

_dask_settings = threading.RLock()  # They are global, and two runs may share a process.


@dataclass(frozen=True)
class Features:
    """These are a job's instances, with all that there is to say before anything is solved."""

    instances: Instances
    notes: Sequence[Note] = ()
    balances: Sequence[Balance] = ()
    warnings: Sequence[str] = ()


def compute_features(job: Job, inputs: InputSets, cluster: "Cluster | None" = None) -> Features:
    """Compute each point's instance, and screen the point's parameters against it."""
    # A user's modules are sent to the solver processes only, so workers could not run their graphs.
    cluster = cluster if job.model.dask_tables and not job.code.sources else None
    open_frame = cluster.frame if cluster else _local_frame
    frames: dict[str, dd.DataFrame] = {}
    shared: dict[str, object] = {}
    instances, balances = {}, []
    with computing_on(cluster.client if cluster else "threads"):
        for point in job.points:
            key = shared_key(point, job.model.feature_parameters)
            if key not in shared:
                datasets = inputs[point.inputs_id]
                for dataset in datasets.values():
                    if dataset.digest not in frames:
                        frames[dataset.digest] = open_frame(dataset)
                tables = {name: frames[each.digest] for name, each in datasets.items()}
                origins = {name: each.origin for name, each in datasets.items()}
                shared[key], found = make_instance(job.model, tables, point.parameters, origins)
                balances += [balance for balance in found if balance not in balances]
            instances[point.point_id] = shared[key]
            job.model.screen(shared[key], point.parameters)
    notes = dict.fromkeys(note for each in shared.values() for note in job.model.notes(each))
    unmatched = unmatched_rows(inputs)
    expected = [Note(each.text) for each in unmatched if each.is_expected]
    warnings = [each.text for each in unmatched if not each.is_expected]
    warnings += warn_of_idle_values(job, inputs, instances)
    return Features(instances, [*expected, *notes], balances, warnings)


def shared_key(point: Point, *parts: type[Strict]) -> str:
    """Return a key that is equal for points with the same inputs and these parts in common."""
    return digest_value(point.inputs_id, [plain(narrow(point.parameters, p)) for p in parts])


def make_instance(
    model: Model[Any, Instance], tables: InputTables, parameters: Strict, origins: Mapping[str, str]
) -> tuple[Instance, Sequence[Balance]]:
    """Return the instance, and the balances that show it to hold what the tables hold."""

    def as_asked() -> Mapping[str, Any]:
        if model.dask_tables:
            return tables
        return {name: frame.compute().reset_index(drop=True) for name, frame in tables.items()}

    own = narrow(parameters, model.feature_parameters)
    try:
        instance = model.features(as_asked(), own)
    except InputError as error:
        if error.table is None:
            raise
        raise InputError(f"{origins.get(error.table, error.table)}: {error}") from None
    balances = model.reconcile(as_asked(), own, instance) if model.defines("reconcile") else ()
    if faults := [balance.summary() for balance in balances if not balance.holds]:
        listed = "".join(f"\n  {fault}" for fault in faults)
        raise ModelError(f"the {model.name} model's features do not match its inputs:{listed}")
    return instance, balances


@contextmanager
def computing_on(scheduler: "Client | str") -> Iterator[None]:
    """Send the models' `.compute()` calls to a scheduler, with dtypes left as contracts say."""
    settings = {"dataframe.convert-string": False, "dataframe.shuffle.method": "tasks"}
    with _dask_settings, dask.config.set(settings, scheduler=scheduler):
        yield


def _local_frame(dataset: Dataset) -> "dd.DataFrame":
    """Dask's own reader would take a cache folder such as `cache [2026]` for a glob."""
    import dask.dataframe as dd

    frame: dd.DataFrame = dd.from_map(
        _read_columns, dataset.partitions, meta=dataset.empty_frame(), enforce_metadata=False
    )
    return frame


def _read_columns(partition: Path, columns: list[str] | None = None) -> pd.DataFrame:
    with partition.open("rb") as file:
        return pd.read_parquet(file, columns=columns)
