"""A published version's report is drawn again from what the version keeps.

The model is needed for labels, sentences and charts. Where it is not trusted, not installed or no
longer fits the version, the report says so and is drawn from the tables alone.
"""

import json
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cache
from io import BytesIO
from pathlib import PurePosixPath
from typing import Any

import pandas as pd
import pyarrow.parquet as pq

from headway.engine.features import compute_features
from headway.engine.gathering.stacking import StackedTable
from headway.models.contract import Metric, SolvedPoint
from headway.models.interface import Model
from headway.models.loading.declarations import RESULT_COLUMNS
from headway.models.loading.mistakes import describe_error
from headway.report.days import input_days
from headway.report.material import Material
from headway.schemas.errors import HeadwayError
from headway.schemas.manifest import InputRecord, Manifest
from headway.schemas.strict import Strict
from headway.store.load import read_intact, read_table, read_tables
from headway.store.model_source import UntrustedCode
from headway.store.reopen import StoredJob, reopen
from headway.store.versions import Version

_TABLES_ALONE = "The model's own sentences and charts are left out."


def material_of_version(version: Version, trust_code: bool = False) -> Material:
    """Read a version. A user's stored source is run only with `trust_code`."""
    manifest, tables = version.manifest, read_tables(version)
    results = read_table(version, "results.parquet")
    importances = (
        tables.pop(manifest.sensitivity.table or "", None) if manifest.sensitivity else None
    )
    job, instances, faults = _revive(version, trust_code)
    model = job.model if job else _stand_in(manifest)
    tables = {name: tables[name] for name in (*model.output_tables, *tables) if name in tables}
    plan_tables = {
        name: StackedTable.of(each)
        for name, each in tables.items()
        if version.holds_plans(name, each.columns)
    }
    files = defaultdict(list)
    for file in version.files_under("files"):
        files[file.split("/")[1]].append(file)

    def partitions(record: InputRecord) -> Iterator[pq.ParquetFile]:
        for file in version.files_under(record.stored):
            yield pq.ParquetFile(BytesIO(read_intact(version, file)))

    def checks(record: InputRecord) -> int:
        found = read_intact(version, f"validation/{PurePosixPath(record.stored).name}.json")
        return len(json.loads(found).get("checks", []))

    metrics = _metrics(model, results, manifest)
    points = _points(version, results, metrics, _PlanRows(model, plan_tables))
    if job:
        parameters = {point.point_id: point.parameters for point in job.points}
        points = [
            replace(
                each, parameters=parameters[each.point_id], instance=instances.get(each.point_id)
            )
            for each in points
        ]
    return Material(
        manifest=manifest,
        model=model,
        points=points,
        results=results,
        metrics=metrics,
        plan_tables=plan_tables,
        study_tables={name: each for name, each in tables.items() if name not in plan_tables},
        files=lambda point: {
            file.split("/", 2)[2]: read_intact(version, file) for file in files[point.point_id]
        },
        checks={record.stored: checks(record) for record in manifest.inputs},
        input_days=input_days(manifest, partitions),
        runs_model=bool(instances),
        faults=faults,
        importances=importances,
    )


def _revive(
    version: Version, trust_code: bool
) -> tuple[StoredJob | None, Mapping[str, object], list[str]]:
    """Return the job and its instances, as far as they can be had, and the reason if not."""
    job = None
    try:
        job = reopen(version, trust_code)
        return job, compute_features(job, job.restore_inputs()).instances, []
    except UntrustedCode:
        reason = "Its source is in the version's folder 'code', and runs only with --trust-code."
    except HeadwayError as error:
        reason = str(error)
    except Exception as error:  # Today's model need not understand an old version's inputs.
        reason = describe_error(error)
    return job, {}, [f"{_TABLES_ALONE} {reason}"]


def _stand_in(manifest: Manifest) -> Model:
    """Return a model that knows only what the manifest records of the real one."""
    model: Model = Model()
    if record := manifest.model:
        model.scenario_parameters, model.shortfall = record.incomparable, record.shortfall
        model.revision = record.revision
        model.objective = Metric("objective", *record.labels.get("objective", ("Objective", "")))
    return model


def _metrics(model: Model, results: pd.DataFrame, manifest: Manifest) -> list[Metric]:
    declared = {metric.name: metric for metric in model.metrics}
    names = results.columns.drop([*RESULT_COLUMNS, *manifest.swept])
    return [declared.get(name, Metric(name, name)) for name in names]


def _points(
    version: Version, results: pd.DataFrame, metrics: list[Metric], plans: "_PlanRows"
) -> list[SolvedPoint]:
    senses = read_table(version, "points.parquet").set_index("point_id").get("better")
    sense_of: dict[Any, Any] = {} if senses is None else senses.dropna().to_dict()
    rows: list[Any] = results.astype(object).where(results.notna(), None).to_dict("records")
    no_parameters = Strict()
    return [
        SolvedPoint(
            point_id=row["point_id"],
            swept={key: row[key] for key in version.manifest.swept},
            parameters=no_parameters,
            instance=None,
            status=row["status"],
            objective=row["objective"],
            metrics={each.name: row[each.name] for each in metrics if row[each.name] is not None},
            tables={} if row["objective"] is None else _PlanTables(plans, row["point_id"]),
            better=sense_of.get(row["point_id"]),
        )
        for row in rows
    ]


class _PlanRows:
    """This cuts one plan's rows out of the stacked tables."""

    def __init__(self, model: Model, stacked: Mapping[str, StackedTable]) -> None:
        self._tables = stacked
        self._optional = {name for name, each in model.output_tables.items() if not each.required}
        self.table = cache(self._table)

    def names(self, point_id: str) -> list[str]:
        """An optional table in which a plan has no rows is one that the plan did not have."""
        return [
            name
            for name, table in self._tables.items()
            if table.count_rows(point_id) or name not in self._optional
        ]

    def _table(self, name: str, point_id: str) -> pd.DataFrame:
        return self._tables[name].rows_of([point_id]).drop(columns="point_id")


class _PlanTables(Mapping[str, pd.DataFrame]):
    """One plan's tables, each cut out only if it is asked for, since a study has thousands."""

    def __init__(self, plans: _PlanRows, point_id: str) -> None:
        self._plans, self._point_id, self._names = plans, point_id, plans.names(point_id)

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._names:
            raise KeyError(name)
        return self._plans.table(name, self._point_id)

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)
