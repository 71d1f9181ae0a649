"""A study's points: every case crossed with every combination of the sweep."""

import json
import math
from collections.abc import Collection, Iterator, Mapping
from copy import deepcopy
from dataclasses import dataclass
from itertools import product
from typing import Any

from pydantic import BaseModel
from pydantic_core import to_json

from headway.models.contract import AnyModel
from headway.schemas.errors import StudyError, suggestion
from headway.schemas.inputs import Input
from headway.schemas.strict import Settings, Strict, parse
from headway.schemas.study import MAX_POINTS, Range, SolverSettings, Study
from headway.tasks.digests import digest_value


@dataclass(frozen=True)
class Point:
    """One problem to solve. Its id comes from its values, so it is the same in any grid."""

    point_id: str
    swept: Mapping[str, Any]  # one plain value for each swept key, as the results show it
    parameters: Strict
    inputs: Mapping[str, Input]
    inputs_id: str  # shared by the points that read the same inputs


def expand(study: Study, model: AnyModel, where: str) -> list[Point]:
    """All points, validated. Values that mean the same give one point."""
    keys = swept_keys(study)
    if "inputs" in (*keys, *study.parameters):
        raise StudyError(f"{where}: 'inputs' is no parameter. To sweep one, write inputs.NAME.")
    points: dict[str, Point] = {}
    for values in _combinations(study, where):
        point = _point(study, model, values, keys, where)
        points.setdefault(point.point_id, point)
    return list(points.values())


def swept_keys(study: Study) -> list[str]:
    return list(dict.fromkeys([*(key for case in study.cases for key in case), *study.sweep]))


def narrow(parameters: Strict, part: type[Settings]) -> Settings:
    """The parameters as one of their base classes, which holds only its own fields."""
    return part.model_construct(**{name: getattr(parameters, name) for name in part.model_fields})


def plain(settings: BaseModel, *, exclude_defaults: bool = False) -> dict[str, Any]:
    """Settings as JSON values, with infinity as text."""
    values: dict[str, Any] = json.loads(settings.model_dump_json(exclude_defaults=exclude_defaults))
    return values


def recorded_value(key: str, value: Any) -> Any:
    """A study's value for `key` as it may be stored: JSON, and without an input's credentials."""
    if not key.startswith("inputs."):
        return json.loads(to_json(value, inf_nan_mode="strings"))
    _, _, *inner = key.split(".")
    if not inner:
        return Input.model_validate(value).recorded()
    recorded = Input.model_construct(**{inner[0]: value}).recorded()
    return recorded.get(inner[0], value)


def assign(tree: dict[str, Any], key: str, value: Any) -> None:
    """Set a dotted key in nested mappings. An input given as text is first spelt out."""
    *parents, last = key.split(".")
    for parent in parents:
        branch = tree.get(parent)
        if isinstance(branch, str) and key.startswith("inputs."):
            branch = Input.model_validate(branch).model_dump(exclude_defaults=True)
        tree[parent] = branch = dict(branch) if isinstance(branch, Mapping) else {}
        tree = branch
    tree[last] = deepcopy(value)


def check_input_names(model: AnyModel, names: Collection[str], where: str = "inputs") -> None:
    known = [table.name for table in model.inputs]
    for name in names:
        if name not in known:
            raise StudyError(
                f"{where}: the {model.name} model has no input '{name}'. {suggestion(name, known)}"
            )
    for table in model.inputs:
        if table.required and table.name not in names:
            columns = ", ".join(column.name for column in table.columns if column.required)
            raise StudyError(f"{where}: the input '{table.name}' is required ({columns}).")


def check_solver(solver: SolverSettings) -> None:
    from headway.models.solver import is_available  # Pyomo is slow to import

    if not is_available(solver.name):
        raise StudyError(
            f"the solver '{solver.name}' is not installed, or Pyomo does not know it. "
            "Install it, or set solver.name to highs."
        )


def _combinations(study: Study, where: str) -> Iterator[dict[str, Any]]:
    axes = {k: v.values() if isinstance(v, Range) else v for k, v in study.sweep.items()}
    cases = study.cases or [{}]
    size = len(cases) * math.prod(len(values) for values in axes.values())
    if size > MAX_POINTS:
        raise StudyError(f"{where}: the grid has {size:,} points; the limit is {MAX_POINTS:,}.")
    for case in cases:
        if twice := sorted(case.keys() & axes.keys()):
            raise StudyError(f"{where}: '{twice[0]}' is in both a case and the sweep. Keep one.")
        for values in product(*axes.values()):
            yield {**case, **dict(zip(axes, values, strict=True))}


def _point(
    study: Study, model: AnyModel, values: Mapping[str, Any], keys: list[str], where: str
) -> Point:
    swept_inputs = sorted({key.split(".")[1] for key in keys if key.startswith("inputs.")})
    given = {n: study.inputs[n].model_dump() for n in swept_inputs if n in study.inputs}
    tree = {**study.parameters, "inputs": given}
    for key, value in values.items():
        assign(tree, key, value)
    varied = {
        name: parse(Input, spec, f"{where}: input '{name}'")
        for name, spec in tree.pop("inputs").items()
    }
    inputs = {**study.inputs, **varied}
    check_input_names(model, inputs, where)
    parameters = parse(model.parameters, tree, where)

    recorded = {name: spec.recorded() for name, spec in varied.items()}
    resolved = {**plain(parameters), "inputs": recorded}
    return Point(
        # Defaults are left out, so that a parameter added in a later release changes no id.
        point_id=digest_value(model.name, plain(parameters, exclude_defaults=True), recorded)[:16],
        swept={key: as_cell(_look_up(resolved, key)) for key in keys},
        parameters=parameters,
        inputs=inputs,
        inputs_id=digest_value(recorded)[:16],
    )


def _look_up(tree: Any, key: str) -> Any:
    for part in key.split("."):
        tree = tree.get(part) if isinstance(tree, dict) else None
    return tree


def as_cell(value: Any) -> Any:
    """A value that fits one cell: lists as `a+b`, an input as its path, mappings as JSON."""
    if value in ("Infinity", "-Infinity"):
        return float(value)
    if isinstance(value, dict) and list(value) in (["path"], ["url"]):
        return next(iter(value.values()))
    if isinstance(value, list) and not any(isinstance(each, list | dict) for each in value):
        return "+".join(map(str, value))
    return json.dumps(value, sort_keys=True) if isinstance(value, list | dict) else value
