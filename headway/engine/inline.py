"""One point is solved from DataFrames in this process, for notebooks and for tests of models."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import dask.dataframe as dd
import pandas as pd

from headway.data.read import read_frames
from headway.data.validation.validate import validate_frame
from headway.engine.execution.executor import InlineExecutor
from headway.engine.features import computing_on, make_instance
from headway.engine.gathering.spool import log_of
from headway.engine.outcomes import Outcome
from headway.engine.point_cache import PointCache
from headway.engine.solve import solve_points
from headway.engine.study.grid import Point
from headway.engine.study.requirements import check_input_names, check_solver
from headway.models.contract import Instance
from headway.models.interface import Model
from headway.models.registry import get_model
from headway.schemas.strict import Strict, narrow, parse
from headway.schemas.study import SolverSettings


def solve(
    model: str | type[Model],
    tables: Mapping[str, pd.DataFrame],
    *,
    solver: Mapping[str, Any] | None = None,
    **parameters: Any,
) -> Outcome:
    """Validate the tables, solve one point and check its plan, with no server or cluster.

    `model` is a class, or a name as a study would give it. `solver` takes the keys of a study's
    `solver` section. Its time limit is the solver's own here: nothing ends a solve that overruns.
    Bad tables or parameters raise a `HeadwayError`, and an exception in the model is not caught.

        outcome = headway.solve(Facility, {"sites": sites}, capacity_scale=0.8)
    """
    chosen, values, settings = parse_request(model, parameters, solver)
    return solve_instance(chosen, instance_from_frames(chosen, tables, values), values, settings)


def parse_request(
    model: str | type[Model], parameters: Mapping[str, Any], solver: Mapping[str, Any] | None
) -> tuple[Model, Strict, SolverSettings]:
    """Find the model, and validate the parameters and the solver's settings."""
    chosen = get_model(model)
    settings = parse(SolverSettings, solver or {}, "solver")
    check_solver(settings)
    return chosen, parse(chosen.Parameters, parameters, "parameters"), settings


def instance_from_frames(
    model: Model[Any, Instance],
    tables: Mapping[str, pd.DataFrame],
    parameters: Strict,
    validate: bool = True,
) -> Instance:
    """Return the model's features. Property tests may skip validation, which outweighs them."""
    check_input_names(model, tables)
    frames = read_frames(tables, model.input_tables)
    if validate:
        for name, frame in frames.items():
            validate_frame(frame, model.input_tables[name], name)
    with computing_on("synchronous"):
        lazy = {name: dd.from_pandas(frame, 1, sort=False) for name, frame in frames.items()}
        instance, _ = make_instance(model, lazy, parameters, origins={})
    model.screen(instance, parameters)
    return instance


def solve_instance(
    model: Model, instance: object, parameters: Strict, solver: SolverSettings | None = None
) -> Outcome:
    point = Point(point_id="", swept={}, parameters=parameters, inputs={}, inputs_id="")
    executor = InlineExecutor(solver or SolverSettings())
    outcome = solve_points(model, [point], {"": instance}, executor, PointCache())[""]
    return replace(outcome, tables=dict(outcome.tables), log=log_of(outcome))


def prepare_inline(
    model: Model, instance: object, parameters: Strict, solver: SolverSettings
) -> object:
    """Return what `context.prepared` would hold for this point."""
    shared = narrow(parameters, model.prepare_parameters)
    return model.prepare(instance, shared, InlineExecutor(solver))
