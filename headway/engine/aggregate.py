"""The points' outcomes are gathered into tables, and the model follows up on them."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import get_args

import pandas as pd

from headway.engine.features import Features
from headway.engine.gathering.spool import Spool
from headway.engine.gathering.stacking import StackedTable, one_type, stack_plans
from headway.engine.outcomes import Outcome, table_faults
from headway.engine.sensitivity.analysis import Sensitivity, analyse
from headway.engine.study.job import Job
from headway.models.contract import Metric, NoSolution, SolvedPoint, Status, Workers
from headway.models.loading.declarations import RESULT_COLUMNS
from headway.models.loading.released import Adapter
from headway.schemas.errors import HeadwayError, ModelError
from headway.schemas.strict import plain

_NUMBERS = ("objective", "bound", "gap", "build_seconds", "solve_seconds")


@dataclass(frozen=True)
class Aggregate:
    """All that a run found, ready to publish."""

    features: Features
    outcomes: Mapping[str, Outcome]
    points: Sequence[SolvedPoint]
    metrics: Sequence[Metric]
    """These are the model's declared metrics or, if it declares none, those that its plans gave."""
    results: pd.DataFrame
    definitions: pd.DataFrame
    """This holds each point's whole parameters, to rebuild it from, and its objective's sense."""
    plan_tables: Mapping[str, StackedTable]
    study_tables: Mapping[str, pd.DataFrame]
    sensitivity: Sensitivity

    @property
    def statuses(self) -> dict[str, int]:
        counts = Counter(point.status for point in self.points)
        return {status: counts[status] for status in get_args(Status) if counts[status]}

    @property
    def solved(self) -> int:
        """How many points this run solved. The others came from the cache."""
        return sum(not outcome.cached for outcome in self.outcomes.values())


def gather_outcomes(
    job: Job, features: Features, outcomes: Mapping[str, Outcome], workers: Workers
) -> Aggregate:
    points = [
        SolvedPoint(
            point.point_id,
            point.swept,
            point.parameters,
            features.instances[point.point_id],
            (outcome := outcomes[point.point_id]).status,
            outcome.objective,
            outcome.metrics,
            outcome.tables,
            outcome.better,
        )
        for point in job.points
    ]
    metrics = job.model.metrics or _undeclared_metrics(job, points)
    results, study_tables = _results(job, outcomes, metrics), _follow_up(job, points, workers)
    taken = {*study_tables, *(name for point in points for name in point.tables)}
    sensitivity = analyse(job, results, metrics, taken)
    return Aggregate(
        features=features,
        outcomes=outcomes,
        points=points,
        metrics=metrics,
        results=results,
        definitions=pd.DataFrame(
            [
                (p.point_id, p.inputs_id, json.dumps(plain(p.parameters)), solved.better)
                for p, solved in zip(job.points, points, strict=True)
            ],
            columns=["point_id", "inputs_id", "parameters", "better"],
            dtype="str",
        ),
        plan_tables=stack_plans(points, job.model.output_tables, Spool()),
        study_tables={**study_tables, **sensitivity.tables},
        sensitivity=sensitivity,
    )


def _undeclared_metrics(job: Job, points: Sequence[SolvedPoint]) -> list[Metric]:
    if isinstance(job.model, Adapter):
        return []
    taken = {*RESULT_COLUMNS, *job.model.Parameters.model_fields}
    names = dict.fromkeys(name for point in points for name in point.metrics if name not in taken)
    return [Metric(name, name.replace("_", " ").capitalize()) for name in names]


def _results(job: Job, by_id: Mapping[str, Outcome], metrics: Sequence[Metric]) -> pd.DataFrame:
    outcomes = [by_id[point.point_id] for point in job.points]
    columns: dict[str, object] = {"point_id": [point.point_id for point in job.points]}
    for key in job.points[0].swept:
        columns[key] = one_type([point.swept[key] for point in job.points])
    columns["status"] = [outcome.status for outcome in outcomes]
    for name in _NUMBERS:
        columns[name] = pd.Series([getattr(each, name) for each in outcomes], dtype=float)
    columns["message"] = [outcome.message for outcome in outcomes]
    for metric in metrics:
        values = [outcome.metrics.get(metric.name) for outcome in outcomes]
        columns[metric.name] = pd.Series(values, dtype=float)
    return pd.DataFrame(columns)


def _follow_up(
    job: Job, points: Sequence[SolvedPoint], workers: Workers
) -> Mapping[str, pd.DataFrame]:
    try:
        tables = job.model.follow_up(points, workers)
    except (NoSolution, ChildProcessError) as error:
        raise HeadwayError(
            f"the work that follows the sweep did not finish: {error} Each part of it has "
            "solver.time_limit seconds. The solved points are cached."
        ) from error
    # The released form of a model never had its follow-up's tables checked, and must still run.
    if not isinstance(job.model, Adapter):
        for fault in table_faults(job.model, tables, are_a_plan=False):
            raise ModelError(f"the follow-up of the {job.model.name} model is wrong: {fault}.")
    return tables
