"""The paper's search: bisect on the displacement, flattening deterministic queues at each step."""

from typing import Any

import numpy as np
import pyomo.environ as pyo

from headway.models.slots.cuts import QueueJudge
from headway.models.slots.formulation import read_schedule
from headway.models.slots.periods import PERIODS
from headway.models.slots.schedules import Schedule
from headway.models.slots.search import Result, Search

TOLERANCE = 0.01  # of the displacement, as in the paper
STEP_SHARE = 0.2  # of the time, for any one integer programme
# The peak alone leaves most of the day arbitrary, so the mean queue breaks ties.
MEAN_QUEUE_WEIGHT = 0.1


def bisect_displacement(search: Search, judge: QueueJudge, seconds: float) -> Result:
    model, displacement = search.model, search.efficiency[0]
    ends = search.seconds_left - seconds
    with search.context.building():
        define_deterministic_queues(model, judge)

    def flattest(budget: float | None) -> Schedule | None:
        displacement.variable.setub(budget)
        if not search.solve(min(STEP_SHARE * seconds, search.seconds_left)).found:
            return None
        schedule = read_schedule(model, search.instance)
        share = judge.worst_share(schedule)
        value = displacement.value(schedule)
        search.context.say(f"A displacement of {value:g} leaves queues at {share:.2%} of targets.")
        return schedule if judge.meets_targets(schedule) else None

    best, low = flattest(None), 0.0
    while best is not None and search.seconds_left > ends:
        search.on_found(best)
        high = displacement.value(best)
        if high - low <= max(TOLERANCE * low, 1.0 if search.whole else 1e-3):
            break
        middle = (low + high) // 2 if search.whole else (low + high) / 2
        if (found := flattest(middle)) is None:
            low = middle
        else:
            best = found
    return Result(best, proven=False)


def define_deterministic_queues(model: pyo.ConcreteModel, judge: QueueJudge) -> None:
    """Fluid queues, served at any mixture of rates, averaged over the weather and the wind."""
    capacity = judge.capacity
    choices = [choice for choice in capacity.choices if not choice.idle_share]
    model.mixture = pyo.Var(range(PERIODS), range(len(choices)), domain=pyo.NonNegativeReals)
    model.queue = pyo.Var(model.demand.index_set(), domain=pyo.NonNegativeReals)
    model.peak_share = pyo.Var(domain=pyo.NonNegativeReals)
    model.deterministic_queues = rows = pyo.ConstraintList()
    shares: list[Any] = []
    for period in range(PERIODS):
        used = [(choice, model.mixture[period, index]) for index, choice in enumerate(choices)]
        for condition, share in enumerate(capacity.condition_shares):
            rows.add(sum(part for choice, part in used if choice.condition == condition) <= share)
        for kind in np.flatnonzero(np.isfinite(judge.targets)).tolist():
            waiting = model.demand[period, kind] + (model.queue[period - 1, kind] if period else 0)
            served = sum(choice.rates[kind] * part for choice, part in used)
            rows.add(model.queue[period, kind] >= waiting - served)
            shares.append(model.queue[period, kind] / judge.targets[kind])
            rows.add(shares[-1] <= model.peak_share)
    model.goal.expr = model.peak_share + MEAN_QUEUE_WEIGHT * pyo.quicksum(shares) / len(shares)
