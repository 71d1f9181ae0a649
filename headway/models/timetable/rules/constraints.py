"""The airline's rules become constraints of the formulation."""

from collections import defaultdict
from typing import Any

import numpy as np
import pyomo.environ as pyo

from headway.models.common.time_space import TimeSpace
from headway.models.timetable.rules.rules import Rules


def define_rules(model: pyo.ConcreteModel, rules: Rules, timelines: TimeSpace) -> None:
    """Add the rules. Pins, ranges and routes need none, since they decide which variables exist."""
    define_slot_counts(model, rules)
    define_aircraft_on_ground(model, rules, timelines)
    unchanged = [model.fly[key] for key in rules.today.flights() if key in model.fly]
    if rules.limits_moves:
        unchanged = define_max_move(model, rules)
    changed = pyo.quicksum(model.fly.values()) - pyo.quicksum(unchanged)
    model.change_cost = pyo.Expression(
        expr=rules.cost_per_change and rules.cost_per_change * changed
    )


def define_slot_counts(model: pyo.ConcreteModel, rules: Rules) -> None:
    periods, matrix = rules.network.periods, rules.counts.matrix
    operate = {
        segment * periods + period: each for (segment, period), each in model.operate.items()
    }
    model.slot_count = pyo.ConstraintList()
    for row, most in enumerate(rules.counts.most.tolist()):
        slots = matrix.indices[matrix.indptr[row] : matrix.indptr[row + 1]].tolist()
        if len(flights := [operate[slot] for slot in slots if slot in operate]) > most:
            model.slot_count.add(pyo.quicksum(flights) <= most)


def define_aircraft_on_ground(model: pyo.ConcreteModel, rules: Rules, timelines: TimeSpace) -> None:
    """Count a limited airport's aircraft just before each time at which a flight may leave."""
    network, is_limited = rules.network, np.isfinite(rules.most_on_ground)
    if not is_limited.any():
        return
    origin, destination = network.origin.tolist(), network.destination.tolist()
    block = network.block_periods.tolist()
    changes: dict[tuple[int, int], list[Any]] = defaultdict(list)
    for (_, airport), aircraft in timelines.vehicles(model.ground).items():
        changes[airport, 0].append(aircraft)  # These are there, or on their way, as the day begins.
    peaks = set()
    for (segment, period), operate in model.operate.items():
        days, landed = divmod(period + block[segment], network.periods)
        changes[destination[segment], landed].append(operate)
        changes[destination[segment], 0].extend([-operate] * days)
        changes[origin[segment], period + 1].append(-operate)
        if is_limited[origin[segment]]:
            peaks.add((origin[segment], period))
    model.on_ground = pyo.Var(
        sorted(peaks), bounds=lambda _, airport, period: (0, rules.most_on_ground[airport])
    )
    model.ground_count = pyo.ConstraintList()
    before: dict[int, tuple[int, Any]] = {}
    for (airport, period), present in model.on_ground.items():
        last, earlier = before.get(airport, (-1, 0))
        since = (each for at in range(last + 1, period + 1) for each in changes[airport, at])
        model.ground_count.add(present == earlier + pyo.quicksum(since))
        before[airport] = period, present


def define_max_move(model: pyo.ConcreteModel, rules: Rules) -> list[Any]:
    """Match each flight to one of today's within reach. Return the matches that change nothing."""
    today = rules.today.flights()
    matches = [
        (flight, segment, period, fleet)
        for flight, (segment, _, own_fleet) in enumerate(today)
        for period in np.flatnonzero(rules.reach[flight]).tolist()
        for fleet in range(len(rules.network.fleets))
        if (segment, period, fleet) in model.fly
        and (fleet == own_fleet or not rules.is_pinned[flight])
    ]
    model.becomes = pyo.Var(matches, domain=pyo.NonNegativeReals)
    of_today, of_plan = defaultdict(list), defaultdict(list)
    for (flight, *key), match in model.becomes.items():
        of_today[flight].append(match)
        of_plan[tuple(key)].append(match)
    model.moves_once = pyo.Constraint(
        list(of_today), rule=lambda _, flight: pyo.quicksum(of_today[flight]) <= 1
    )
    model.within_reach = pyo.Constraint(
        list(model.fly), rule=lambda _, *key: pyo.quicksum(of_plan[key]) == model.fly[key]
    )
    kept = ((flight, *key) for flight, key in enumerate(today))
    return [model.becomes[key] for key in kept if key in model.becomes]
