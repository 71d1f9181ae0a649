"""Solving the formulation under a `Freedom`, and finding a timetable to start it from."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.environ as pyo

from headway.models.context import Context
from headway.models.contract import Infeasible, NoSolution
from headway.models.solver import Solution, optimise
from headway.models.timetable.demand import itinerary_batches
from headway.models.timetable.formulation import build_aircraft_model, build_model
from headway.models.timetable.freedom import Freedom, coarse_slots
from headway.models.timetable.network import DAY_MINUTES, Network, Numbers, Timetable
from headway.models.timetable.passengers import Problem

# Pyomo's model and HiGHS's root node together, for a variable and its rows: a rough figure.
BYTES_PER_VARIABLE = 8_000
STARTING_GRIDS_MINUTES = (120, 60)


@dataclass(frozen=True)
class Found:
    timetable: Timetable
    bound: float | None = None  # within its freedom only


def count_variables(problem: Problem, freedom: Freedom) -> int:
    """The MILP's passenger and flight variables, without building it."""
    demand = problem.demand
    itineraries = sum(map(len, itinerary_batches(problem.network, demand, freedom.slots)))
    options = itineraries * len(demand.passenger_types) * len(demand.fare_classes)
    return options + int(freedom.allowed.sum())


def insist_on_fitting(problem: Problem, freedom: Freedom, max_memory_gb: float) -> None:
    variables = count_variables(problem, freedom)
    if (needed := variables * BYTES_PER_VARIABLE / 1e9) > max_memory_gb:
        raise NoSolution(
            f"Not tried: this method's MILP has {variables:,} variables and would need about "
            f"{needed:.2g} GB, but max_memory_gb is {max_memory_gb:g}. Use method: anneal."
        )


def improve(
    problem: Problem,
    freedom: Freedom,
    start: Timetable,
    context: Context,
    *,
    seconds: float = math.inf,
    gap: float | None = None,
    on_timetable: Callable[[Timetable], None] | None = None,
    highs_options: Mapping[str, Any] | None = None,
) -> Found:
    """The most profitable timetable found in `seconds`, building included; at worst `start`."""
    deadline = context.elapsed_seconds + seconds
    with context.building():
        model = build_model(problem, freedom)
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
    freedom: Freedom,
    values: Numbers,
    start: Timetable | None,
    context: Context,
    *,
    seconds: float = math.inf,
    gap: float,
    highs_options: Mapping[str, Any] | None = None,
) -> tuple[Timetable | None, Solution]:
    """Without passengers: each flight is simply worth `values`, by segment, period and fleet."""
    if (freedom.slots.sum(axis=1) < freedom.fewest).any():
        return None, Solution("infeasible")
    with context.building():
        model = build_aircraft_model(network, freedom)
        worth = pyo.quicksum(values.item(key) * fly for key, fly in model.fly.items())
        model.worth = pyo.Objective(expr=worth, sense=pyo.maximize)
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


def first_timetable(
    network: Network, freedom: Freedom, near: Timetable | None, context: Context
) -> Timetable:
    """Any timetable that the aircraft can fly. Few departure times are tried before many."""
    values = np.zeros(freedom.allowed.shape)
    kept = np.zeros_like(network.may_depart) if near is None else network.operated(near)
    grids = [kept, *(kept | coarse_slots(network, each) for each in STARTING_GRIDS_MINUTES)]
    narrower = [freedom.only(slots | freedom.required) for slots in grids]
    for tried in (*(each for each in narrower if (each.slots != freedom.slots).any()), freedom):
        seconds = context.remaining_seconds / (1 if tried is freedom else 3)
        found, solution = best_by_values(
            network, tried, values, near, context, seconds=seconds, gap=1
        )
        if found is not None:
            return found
    if solution.status == "infeasible":
        raise Infeasible(_why_infeasible(network, freedom))
    raise NoSolution("Time ran out before any timetable that the aircraft can fly was found.")


def _why_infeasible(network: Network, freedom: Freedom) -> str:
    if not network.available.any():
        return "The fleet has no aircraft."
    room = freedom.slots.sum(axis=1)
    for segment in np.flatnonzero(room < freedom.fewest).tolist():
        return (
            f"{network.segment_name(segment)} needs {freedom.fewest[segment]} flights a day, but "
            f"has only {room[segment]} departure times."
        )
    for airport, code in enumerate(network.airports):
        into, out = network.destination == airport, network.origin == airport
        for more, fewer in ((into, out), (out, into)):
            if freedom.fewest[more].sum() > freedom.most[fewer].sum():
                return (
                    f"{code} has {network.frequency[into].sum()} arrivals a day and "
                    f"{network.frequency[out].sum()} departures, so the day cannot repeat."
                )
    days = freedom.fewest @ network.busy_periods * network.period_minutes / DAY_MINUTES
    return (
        f"The fleet's {network.available.sum()} aircraft cannot fly these flights at the times "
        f"allowed. Flying and turns alone fill {days:.1f} aircraft for 24 hours a day."
    )


def _set_flights(model: pyo.ConcreteModel, timetable: Timetable) -> None:
    flown = set(timetable.flights())
    for key, fly in model.fly.items():
        fly.value = int(key in flown)


def _flights(model: pyo.ConcreteModel) -> Timetable:
    return Timetable.of([key for key, fly in model.fly.items() if fly.value])
