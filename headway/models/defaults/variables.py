"""A Pyomo model's variables are written as tables, and read back from them."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from numbers import Integral, Real
from typing import Any

import pandas as pd
import pyomo.environ as pyo

from headway.models.contract import PlanTables

ZERO = 1e-9  # Solvers leave noise smaller than this in variables that are really zero.


def variable_tables(built: pyo.ConcreteModel) -> dict[str, pd.DataFrame]:
    """Return a table for each variable, with its index and `value`, and without its zeros."""
    tables = {}
    for name, variable in _named_variables(built):
        names = _index_names(variable)
        rows = [
            (_parts(index, len(names)), float(each.value))
            for index, each in variable.items()
            if abs(each.value or 0) > ZERO
        ]
        columns = {
            n: _numbers_or_text([parts[at] for parts, _ in rows]) for at, n in enumerate(names)
        }
        tables[name] = pd.DataFrame(
            columns | {"value": pd.Series([v for _, v in rows], dtype=float)}
        )
    return tables


def load_variables(built: pyo.ConcreteModel, plan: PlanTables) -> Iterator[str]:
    """Set every variable to its value in the tables, and yield what stands in the way of that."""
    for name, variable in _named_variables(built):
        names = _index_names(variable)
        if name not in plan or not {*names, "value"} <= set(plan[name].columns):
            yield f"it has no table '{name}' with the columns {', '.join([*names, 'value'])}"
            continue
        rows = zip(*(plan[name][column].tolist() for column in (*names, "value")), strict=True)
        values = {_spelt(parts): value for *parts, value in rows}
        if len(values) < len(plan[name]):
            yield f"its table '{name}' repeats an index"
        for index, each in variable.items():
            value = values.pop(_spelt(_parts(index, len(names))), 0.0)
            if each.fixed and abs(value - each.value) > ZERO:
                yield f"{each.name} is {value:g}, but is fixed at {each.value:g}"
            each.set_value(value, skip_validation=True)
        yield from (f"{name}[{','.join(parts)}] is not a variable of the model" for parts in values)


def expression_values(built: pyo.ConcreteModel) -> dict[str, float]:
    """Return the value of each `Expression` that has no index. These are the plan's metrics."""
    scalars = (each for each in built.component_objects(pyo.Expression) if not each.is_indexed())
    return {_plain_name(each): float(pyo.value(each)) for each in scalars}


def _named_variables(built: pyo.ConcreteModel) -> Iterator[tuple[str, Any]]:
    seen: Counter[str] = Counter()
    for variable in built.component_objects(pyo.Var):
        name = _plain_name(variable)
        seen[name.casefold()] += 1  # A table is a file, and some file systems ignore case.
        repeat = seen[name.casefold()]
        yield (name if repeat == 1 else f"{name}_{repeat}"), variable


def _plain_name(component: Any) -> str:
    return re.sub(r"\W+", "_", component.name).strip("_")


def _index_names(variable: Any) -> list[str]:
    """Columns are named after the model's sets, or `index` for a set that has no name."""
    if not variable.is_indexed():
        return []
    if not isinstance(variable.dim(), int):
        return ["index"]
    names = []
    for each in variable.index_set().subsets():
        block = each.parent_block()
        is_named = block is not None and block.component(each.local_name) is each
        usable = is_named and each.local_name not in ("value", "point_id")
        names += [each.local_name if usable else "index"] * each.dimen
    return [
        name if names.count(name) == 1 else f"{name}_{names[: at + 1].count(name)}"
        for at, name in enumerate(names)
    ]


def _parts(index: object, count: int) -> tuple[object, ...]:
    if count == 0:
        return ()
    return index if isinstance(index, tuple) and count > 1 else (index,)


def _numbers_or_text(values: Sequence[object]) -> Sequence[object]:
    """Parquet holds one type in a column, so anything but plain numbers is written as text."""
    are_numbers = all(isinstance(each, Real) and not isinstance(each, bool) for each in values)
    return values if are_numbers else list(_spelt(values))


def _spelt(parts: Sequence[object]) -> tuple[str, ...]:
    """Spell an index so that 3, 3.0 and "3" agree, since storing may turn one into another."""
    return tuple(
        str(int(part))
        if isinstance(part, Integral) or (isinstance(part, float) and part.is_integer())
        else str(part)
        for part in parts
    )
