"""The formulation is solved within a `SearchSpace`, with or without its passengers."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import pyomo.environ as pyo

from headway.models.common.arrays import Floats
from headway.models.context import Context
from headway.models.contract import NoSolution
from headway.models.solver import Solution, optimise
from headway.models.timetable.demand import itinerary_batches
from headway.models.timetable.formulation import build_aircraft_model, build_model
from headway.models.timetable.network import Network, Timetable
from headway.models.timetable.passengers import Problem
from headway.models.timetable.search_space import SearchSpace

# Pyomo's model and HiGHS's root node together, for a variable and its rows, as measured.
BYTES_PER_VARIABLE = 20_000


@dataclass(frozen=True)
class Found:
    timetable: Timetable
    bound: float | None = None  # It holds only within the search space.


def count_variables(problem: Problem, space: SearchSpace) -> int:
    """Count the MILP's passenger and flight variables, without building it."""
    demand = problem.demand
    itineraries = sum(map(len, itinerary_batches(problem.network, demand, space.slots)))
    options = itineraries * len(demand.convenience_weight) * len(demand.fare_classes)
    return options + int(space.allowed.sum())


def insist_on_fitting(problem: Problem, space: SearchSpace, max_memory_gb: float) -> None:
    variables = count_variables(problem, space)
    if (needed := variables * BYTES_PER_VARIABLE / 1e9) > max_memory_gb:
        raise NoSolution(
            f"Not tried: this method's MILP has {variables:,} variables and would need about "
            f"{needed:.2g} GB, but max_memory_gb is {max_memory_gb:g}. Use method: anneal."
        )


def improve(
    problem: Problem,
    space: SearchSpace,
    start: Timetable,
    context: Context,
    *,
    seconds: float = math.inf,
    gap: float | None = None,
    on_timetable: Callable[[Timetable], None] | None = None,
    highs_options: Mapping[str, Any] | None = None,
) -> Found:
    """Return the best timetable found in `seconds`, building included, or at worst `start`."""
    deadline = context.elapsed_seconds + seconds
    with context.building():
        model = build_model(problem, space)
        _set_flights(model, start)
    solution = optimise(
        model,
        context,
        seconds=max(0, deadline - context.elapsed_seconds),
        gap=gap,
        warm_start=True,
        on_solution=(lambda _: on_timetable(_flights(model))) if on_timetable else None,
        highs_options=highs_options,
    )
    return Found(_flights(model) if solution.found else start, solution.bound)


def best_by_values(
    network: Network,
    space: SearchSpace,
    values: Floats,
    start: Timetable | None,
    context: Context,
    *,
    seconds: float = math.inf,
    gap: float,
    highs_options: Mapping[str, Any] | None = None,
) -> tuple[Timetable | None, Solution]:
    """Solve without passengers, where flights are worth `values` by segment, period and fleet."""
    if (space.slots.sum(axis=1) < space.fewest).any():
        return None, Solution("infeasible")
    with context.building():
        model = build_aircraft_model(network, space)
        worth = pyo.quicksum(values.item(key) * fly for key, fly in model.fly.items())
        model.worth = pyo.Objective(expr=worth - model.change_cost, sense=pyo.maximize)
        if start is not None:
            _set_flights(model, start)
    solution = optimise(
        model,
        context,
        seconds=seconds,
        gap=gap,
        warm_start=start is not None,
        highs_options=highs_options,
    )
    return (_flights(model) if solution.found else None), solution


def _set_flights(model: pyo.ConcreteModel, timetable: Timetable) -> None:
    flown = set(timetable.flights())
    for key, fly in model.fly.items():
        fly.value = int(key in flown)


def _flights(model: pyo.ConcreteModel) -> Timetable:
    return Timetable.of([key for key, fly in model.fly.items() if fly.value])
