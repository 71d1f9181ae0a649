"""`check_model` tries a model in its author's own tests, with no server or cluster."""

import math
import pickle
from collections.abc import Iterator, Mapping
from dataclasses import replace
from io import BytesIO
from typing import Any, TypeVar

import pandas as pd

from headway.engine.inline import instance_from_frames, parse_request, solve_instance
from headway.engine.outcomes import Outcome, judge
from headway.models.contract import Plan, PlanTables, SolvedPoint, Status
from headway.models.interface import Model
from headway.schemas.strict import Strict

__all__ = ["check_model"]

Value = TypeVar("Value")


def check_model(
    model: str | type[Model],
    tables: Mapping[str, pd.DataFrame],
    *,
    expect: Status = "optimal",
    solver: Mapping[str, Any] | None = None,
    **parameters: Any,
) -> Outcome:
    """Solve one point as `headway.solve` does, and test what a whole run would also need.

    An `AssertionError` is raised unless the point ends with the status `expect`, the instance can
    cross between processes, the plan can be stored and drawn, and the model's checker rejects at
    least one spoilt copy of the plan. A wrong declaration raises a `StudyError`. The outcome is
    returned for further assertions.

        outcome = check_model(Facility, {"sites": sites}, capacity_scale=2)
        assert outcome.objective == pytest.approx(1250)
    """
    chosen, values, settings = parse_request(model, parameters, solver)
    instance = _sent_and_received(instance_from_frames(chosen, tables, values))
    outcome = solve_instance(chosen, instance, values, settings)
    if outcome.status != expect:
        raise AssertionError(f"The point is {outcome.status}, not {expect}. {outcome.message}")
    if outcome.objective is None:
        return outcome
    plan = Plan(_stored_and_read(outcome.tables), outcome.objective, outcome.metrics)
    if (again := judge(chosen, instance, values, plan, settings.gap)).status == "error":
        raise AssertionError(f"Once its tables have been stored: {again.message}")
    if chosen.defines("check") and _passes_anything(chosen, instance, values, plan):
        raise AssertionError(
            "The checker passed the plan with its rows removed and with its numbers changed, so "
            "it cannot be reading the plan's tables."
        )
    figures = (outcome.status, outcome.objective, outcome.metrics, outcome.tables, outcome.better)
    point = SolvedPoint("test", {}, values, instance, *figures)
    for chart in chosen.figures(point):
        chart.figure.to_json()
    chosen.files(point)
    return outcome


def _sent_and_received(instance: Value) -> Value:
    try:
        received: Value = pickle.loads(pickle.dumps(instance))
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise AssertionError(f"What features returned cannot be pickled: {error}") from error
    return received


def _stored_and_read(tables: PlanTables) -> PlanTables:
    stored = {}
    for name, table in tables.items():
        try:
            stored[name] = pd.read_parquet(BytesIO(table.to_parquet(index=False)))
        except (TypeError, ValueError, NotImplementedError) as error:
            raise AssertionError(f"The table '{name}' cannot be stored: {error}") from error
    return stored


def _passes_anything(model: Model, instance: object, parameters: Strict, plan: Plan) -> bool:
    verdicts = []
    for tables in _spoilt(plan.tables):
        try:
            verdicts.append(
                judge(model, instance, parameters, replace(plan, tables=tables), math.inf)
            )
        except Exception:  # A checker that trips over a spoilt table has at least read it.
            return False
    return bool(verdicts) and all(verdict.status != "error" for verdict in verdicts)


def _spoilt(tables: PlanTables) -> Iterator[PlanTables]:
    for name, table in tables.items():
        if len(table):
            yield {**tables, name: table.iloc[:0]}
            numbers = table.select_dtypes("number")
            yield {**tables, name: table.assign(**{str(n): 2 * v + 1 for n, v in numbers.items()})}
