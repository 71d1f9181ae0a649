"""Models of a few lines, whose sensitivities are known."""

import math

from pydantic import Field

import headway
from headway.engine.aggregate import gather_outcomes
from headway.engine.execution.executor import InlineExecutor
from headway.engine.features import Features
from headway.engine.point_cache import PointCache
from headway.engine.solve import solve_points
from headway.engine.study.job import open_job

# These follow from the function's variances, in closed form.
_FIRST, _SECOND = (1 + 0.1 * math.pi**4 / 5) ** 2 / 2, 7**2 / 8
_JOINT = 0.1**2 * math.pi**8 * (1 / 18 - 1 / 50)
_ALL = _FIRST + _SECOND + _JOINT
ISHIGAMI = {"x1": (_FIRST + _JOINT) / _ALL, "x2": _SECOND / _ALL, "x3": _JOINT / _ALL, "idle": 0}
AROUND_THE_CIRCLE = {key: {"low": -math.pi, "high": math.pi} for key in ISHIGAMI}


class Formula(headway.Model):
    inputs = {}

    def solve(self, tables, parameters, context):
        value = self.formula(parameters)
        return headway.Plan({}, value, bound=value)

    def check(self, tables, parameters, plan):
        return headway.Audit(self.formula(parameters))


class Ishigami(Formula):
    """Its x3 has no effect on average, and its x2 none that a correlation would show."""

    class Parameters(headway.Parameters):
        x1: float = 0
        x2: float = 0
        x3: float = 0
        idle: float = 0

    def formula(self, p):
        return math.sin(p.x1) + 7 * math.sin(p.x2) ** 2 + 0.1 * p.x3**4 * math.sin(p.x1)


class Loop(Formula):
    """A loop takes 12.4 minutes to ride, and small buses cannot carry a peak of over 300."""

    objective = headway.Metric("objective", "Cost")

    class Parameters(headway.Parameters):
        ride_minutes: float = Field(20, title="The ride limit")
        peak: float = 100
        bus: str = "large"
        spares: int = 0
        luck: float | None = None

    def formula(self, p):
        if p.ride_minutes < 12.4 or (p.bus == "small" and p.peak > 300):
            raise headway.Infeasible("No loop fits.")
        if p.luck is not None and math.sin(1e5 * p.luck) > 0.6:
            raise headway.Infeasible("It was unlucky.")
        noise = 0 if p.luck is None else 1e4 * math.cos(7e4 * p.luck)
        return 600 / p.ride_minutes + p.peak / 5 + noise


def solved(model, **sections):
    """Return a study's job, and what it finds."""
    job = open_job({"name": "test", "model": f"{model.__module__}:{model.__name__}", **sections})
    instances = {point.point_id: {} for point in job.points}
    executor = InlineExecutor(job.study.solver)
    outcomes = solve_points(job.model, job.points, instances, executor, PointCache())
    return job, gather_outcomes(job, Features(instances), outcomes, executor)


def importances(found, metric="objective"):
    table = found.study_tables["sensitivity"].query("metric == @metric")
    return dict(zip(table["parameter"], table["importance"], strict=True))
