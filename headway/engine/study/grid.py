"""A study's points are its cases, its sweep and its sample, all crossed."""

import json
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import Any

from headway.cache.digests import digest_value
from headway.engine.study.dotted_keys import assign, look_up
from headway.engine.study.requirements import check_input_names
from headway.engine.study.sampling import draw
from headway.models.interface import Model
from headway.schemas.errors import StudyError
from headway.schemas.inputs import Input
from headway.schemas.ranges import MAX_POINTS
from headway.schemas.strict import Strict, parse, plain
from headway.schemas.study import Study


@dataclass(frozen=True)
class Point:
    """One problem to solve. Its id comes from its values, so it is the same in any grid."""

    point_id: str
    swept: Mapping[str, Any]
    """This holds one plain value for each swept key, as the results show it."""
    parameters: Strict
    inputs: Mapping[str, Input]
    inputs_id: str
    """The points that read the same inputs share this."""


def expand(study: Study, model: Model, where: str) -> list[Point]:
    """Return all the points, validated. Values that mean the same give one point."""
    keys = swept_keys(study)
    if "inputs" in (*keys, *study.parameters):
        raise StudyError(f"{where}: 'inputs' is no parameter. To sweep one, write inputs.NAME.")
    for key in (key for key in keys if re.match(r"inputs\.\w+\.expectations\b", key)):
        raise StudyError(f"{where}: '{key}' cannot be swept, since expectations change no plan.")
    points: dict[str, Point] = {}
    for values in _combinations(study, model, where):
        point = _point(study, model, values, keys, where)
        points.setdefault(point.point_id, point)
    return list(points.values())


def swept_keys(study: Study) -> list[str]:
    """Return the keys that vary from point to point, each of which is a column of the results."""
    cased = (key for case in study.cases for key in case)
    return list(
        dict.fromkeys([*cased, *study.sweep, *(study.sample.ranges if study.sample else ())])
    )


def _combinations(study: Study, model: Model, where: str) -> Iterator[dict[str, Any]]:
    axes, cases = study.axes, study.cases or [{}]
    drawn = draw(study.sample, model.Parameters, where) if study.sample else [{}]
    size = len(cases) * len(drawn) * math.prod(len(values) for values in axes.values())
    if size > MAX_POINTS:
        raise StudyError(f"{where}: the grid has {size:,} points; the limit is {MAX_POINTS:,}.")
    for case in cases:
        if twice := sorted(case.keys() & axes.keys()):
            raise StudyError(f"{where}: '{twice[0]}' is in both a case and the sweep. Keep one.")
        if twice := sorted(drawn[0].keys() & {*case, *axes}):
            raise StudyError(f"{where}: '{twice[0]}' is both sampled and swept. Keep one.")
        for *values, sampled in product(*axes.values(), drawn):
            yield {**case, **dict(zip(axes, values, strict=True)), **sampled}


def _point(
    study: Study, model: Model, values: Mapping[str, Any], keys: list[str], where: str
) -> Point:
    swept_inputs = sorted({key.split(".")[1] for key in keys if key.startswith("inputs.")})
    given = {n: study.inputs[n].model_dump() for n in swept_inputs if n in study.inputs}
    tree = {**study.parameters, "inputs": given}
    for key, value in values.items():
        assign(tree, key, value)
    varied = {
        name: parse(Input, spec, f"{where}: input '{name}'").in_place_of(study.inputs.get(name))
        for name, spec in tree.pop("inputs").items()
    }
    inputs = {**study.inputs, **varied}
    check_input_names(model, inputs, where)
    parameters = parse(model.Parameters, tree, where)

    # Expectations change no plan, so they are no part of a point's id or of its swept values.
    recorded = {
        name: {key: value for key, value in spec.recorded().items() if key != "expectations"}
        for name, spec in varied.items()
    }
    resolved = {**plain(parameters), "inputs": recorded}
    return Point(
        # Defaults are left out, so that a parameter added in a later release changes no id.
        point_id=digest_value(model.name, plain(parameters, exclude_defaults=True), recorded)[:16],
        swept={key: as_cell(look_up(resolved, key)) for key in keys},
        parameters=parameters,
        inputs=inputs,
        inputs_id=digest_value(recorded)[:16],
    )


def as_cell(value: Any) -> Any:
    """Make a value fit one cell: lists as `a+b`, an input as its path, mappings as JSON."""
    if value in ("Infinity", "-Infinity"):
        return float(value)
    if isinstance(value, dict) and list(value) in (["path"], ["url"]):
        return next(iter(value.values()))
    if isinstance(value, list) and not any(isinstance(each, list | dict) for each in value):
        return "+".join(map(str, value))
    return json.dumps(value, sort_keys=True) if isinstance(value, list | dict) else value
