"""Each plan's gain is taken apart, and priced again under assumptions that it was not made for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from headway.models.common.arrays import Integers
from headway.models.context import Context
from headway.models.contract import PlanTables, Workers
from headway.models.timetable.costs import operating_costs
from headway.models.timetable.demand import NONSTOP, Itineraries, find_itineraries
from headway.models.timetable.features.calibration import before_merger, calibrate
from headway.models.timetable.features.instance import Instance, Point
from headway.models.timetable.network import Timetable
from headway.models.timetable.parameters import Parameters
from headway.models.timetable.passengers import Problem, flights_of
from headway.models.timetable.rules.rules import ADDED

DEMAND_SCALES = {"10% less demand": 0.9, "10% more demand": 1.1}
USUAL_UTILITY_PER_MINUTE_OFF = -0.01
NEW_MARKETS = "markets not served today"

Row = tuple[Any, ...]


@dataclass(frozen=True)
class _Plan:
    point_id: str
    instance: int  # its place among the study's distinct instances
    parameters: Parameters
    timetable: Timetable
    matched: Integers  # today's flight that each flight is, or ADDED
    profit_today: float
    profit: float
    change_cost: float


def examine_gains(points: Sequence[Point], workers: Workers) -> PlanTables:
    """Return `gain_sources` and `repricing`. A part that runs out of time is left out."""
    instances = {id(point.instance): point.instance for point in points}
    plans = [
        _read_plan(point, list(instances).index(id(point.instance)))
        for point in points
        if point.parameters.reprice and abs(point.metrics.get("profit_gain", 0)) > 1e-9
    ]
    if not plans:
        return {}
    jobs = [(plan, name) for plan in plans for name in [None, *assumptions(plan.parameters)]]
    found = workers.map(_examine, list(instances.values()), jobs, "repricings")
    parts = [
        (name is None, row) for (_, name), rows in zip(jobs, found, strict=True) for row in rows
    ]
    return {
        "gain_sources": pd.DataFrame(
            [row for is_source, row in parts if is_source],
            columns=["point_id", "source", "gain", "profit_gain"],
        ),
        "repricing": pd.DataFrame(
            [row for is_source, row in parts if not is_source],
            columns=["point_id", "assumption", "profit_today", "profit", "profit_gain"],
        ),
    }


def assumptions(parameters: Parameters) -> dict[str, dict[str, float]]:
    """Return the name of each repricing, with the tastes that it changes."""
    off = parameters.utility_per_minute_off
    usual = USUAL_UTILITY_PER_MINUTE_OFF / parameters.taste_contrast
    timing = {"mild preferred times": usual / 2, "preferred times": usual}
    if off:
        timing = {"no preferred times": 0, "half the cost of a minute off": off / 2}
        timing["twice the cost of a minute off"] = 2 * off
    return {
        **{name: {} for name in DEMAND_SCALES},
        **{name: {"utility_per_minute_off": utility} for name, utility in timing.items()},
        "twice the cost of journey time": {"utility_per_minute": 2 * parameters.utility_per_minute},
    }


def _read_plan(point: Point, instance: int) -> _Plan:
    network, today, changes = point.instance.network, point.instance.today, point.tables["changes"]
    assert today is not None
    assert point.objective is not None
    flights = point.tables["flights"].merge(changes[["flight_id", "flight_id_today"]])
    flights = flights.sort_values("flight_id_today")  # Added flights come last.
    matched = pd.Index(point.instance.schedule["flight_id"]).get_indexer(
        pd.Index(flights["flight_id_today"])
    )
    names = np.array([network.segment_name(each) for each in range(len(network.origin))])
    free, placed = np.ones_like(network.may_depart), []
    rows: list[Any] = list(flights.itertuples())
    for row, was in zip(rows, matched, strict=True):
        leaves = row.departure_utc
        period = (60 * leaves.hour + leaves.minute) // network.period_minutes
        # Merged airlines may each have a segment between two airports.
        fits = (names == f"{row.origin}-{row.destination}") & free[:, period]
        fits &= network.block_minutes == (row.arrival_utc - leaves) // pd.Timedelta(minutes=1)
        segment = int(fits.argmax() if was == ADDED else today.segment[was])
        free[segment, period] = False
        placed.append((segment, period, network.fleets.index(row.aircraft_type)))
    profits = point.tables["comparison"].set_index("timetable")["profit"]
    return _Plan(
        point.point_id,
        instance,
        point.parameters,
        Timetable.of(placed),
        matched,
        profit_today=profits["today"],
        profit=profits["plan"],
        change_cost=profits["plan"] - point.objective,
    )


def _examine(
    instances: Sequence[Instance], job: tuple[_Plan, str | None], context: Context
) -> list[Row]:
    context.offer([])
    plan, assumption = job
    try:
        if assumption is not None:
            return [_reprice(instances[plan.instance], plan, assumption)]
        return [
            (plan.point_id, source, gain, gain / abs(plan.profit_today))
            for source, gain in _sources(instances[plan.instance], plan)
        ]
    except RuntimeError as failure:  # Extreme tastes can defeat the LP. The report says what lacks.
        context.say(str(failure))
        return []


def _reprice(instance: Instance, plan: _Plan, assumption: str) -> Row:
    """Price today and the plan under one assumption. Other tastes are calibrated afresh."""
    network, today, demand = instance.network, instance.today, instance.demand
    assert today is not None
    if tastes := assumptions(plan.parameters)[assumption]:
        others = plan.parameters.model_copy(update=tastes)
        demand, _ = calibrate(network, today, instance.markets, demand.routes, others)
        demand = demand.scaled(instance.demand_scale)
    demand = demand.scaled(DEMAND_SCALES.get(assumption, 1))
    unmerged = Problem(network, before_merger(network, demand), operating_costs(network))
    planned = Problem(network, demand, operating_costs(network, plan.parameters.cost_reduction))
    before = unmerged.price(today).profit
    after = planned.price(plan.timetable).profit - plan.change_cost
    return plan.point_id, assumption, before, after, (after - before) / abs(before or np.nan)


def _sources(instance: Instance, plan: _Plan) -> Iterator[tuple[str, float]]:
    """Go from today to the plan one kind of change at a time, and yield what each adds."""
    network, today, demand, planned = (
        instance.network,
        instance.today,
        instance.demand,
        plan.timetable,
    )
    assert today is not None
    problem, is_kept = Problem(network, demand, operating_costs(network)), plan.matched != ADDED
    before = find_itineraries(network, before_merger(network, demand), network.operated(today))
    after = find_itineraries(network, demand, network.operated(planned))
    after = after.where(np.isin(after.market, before.market))

    fleets, new_slots = today.fleet.copy(), np.full(len(today), -1)
    fleets[plan.matched[is_kept]] = planned.fleet[is_kept]
    new_slots[plan.matched[is_kept]] = network.slots(planned)[is_kept]
    connections = before.where(before.second != NONSTOP)
    first, second = (new_slots[leg] for leg in flights_of(network, today, connections))
    carried_over = replace(connections, first=first, second=second).where(
        (first >= 0) & (second >= 0)
    )
    retimed = Itineraries.joined([after.where(after.second == NONSTOP), carried_over])

    saving = plan.parameters.cost_reduction * problem.costs[planned.segment, planned.fleet].sum()
    steps = {
        "fleets": problem.price(replace(today, fleet=fleets), before).profit,
        "times": problem.price(planned, retimed).profit,
        "connections": problem.price(planned, after).profit,
        NEW_MARKETS: plan.profit - saving,
    }
    yield from zip(steps, np.diff([plan.profit_today, *steps.values()]).tolist(), strict=True)
    if saving:
        yield "lower costs", saving
    if plan.change_cost:
        yield "cost of changes", -plan.change_cost
