"""A report is drawn from the same material, whether that comes from a run or from the store."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import pandas as pd
import pyarrow.parquet as pq

from headway.data.datasets import Dataset
from headway.engine.aggregate import Aggregate
from headway.engine.gathering.stacking import StackedTable
from headway.models.contract import Metric, SolvedPoint
from headway.models.interface import Model
from headway.report.days import input_days
from headway.schemas.manifest import Manifest


@dataclass(frozen=True)
class Material:
    manifest: Manifest
    model: Model
    points: Sequence[SolvedPoint]
    """These are in the order of the results' rows."""
    results: pd.DataFrame
    metrics: Sequence[Metric]
    plan_tables: Mapping[str, StackedTable]
    study_tables: Mapping[str, pd.DataFrame]
    """These are the model's own, without the importances."""
    files: Callable[[SolvedPoint], Mapping[str, bytes]]
    checks: Mapping[str, int]
    """This is the number of checks that each input had, by the folder of its stored copy."""
    input_days: str = ""
    """This says which days the inputs describe, for a plan that names no day itself."""
    runs_model: bool = True
    """Whether the model's own sentences, briefings and charts can be asked for."""
    faults: Sequence[str] = ()
    """These sentences say what cannot be drawn, and why."""
    importances: pd.DataFrame | None = None
    """This is the table `sensitivity`, if the study has one."""


def material_of_run(
    model: Model, found: Aggregate, manifest: Manifest, datasets: Mapping[str, Dataset]
) -> Material:
    own = {
        name: each
        for name, each in found.study_tables.items()
        if name not in found.sensitivity.tables
    }
    return Material(
        manifest=manifest,
        model=model,
        points=found.points,
        results=found.results,
        metrics=found.metrics,
        plan_tables=found.plan_tables,
        study_tables=own,
        importances=next(iter(found.sensitivity.tables.values()), None),
        files=model.files,
        checks={name: len(each.validation.get("checks", [])) for name, each in datasets.items()},
        input_days=input_days(
            manifest, lambda record: map(pq.ParquetFile, datasets[record.stored].partitions)
        ),
    )
