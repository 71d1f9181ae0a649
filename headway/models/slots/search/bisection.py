"""The paper's search bisects on each goal, and flattens deterministic queues at each step."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pyomo.environ as pyo

from headway.models.common.arrays import Integers
from headway.models.slots.formulation import read_schedule
from headway.models.slots.parameters import Limits
from headway.models.slots.periods import PERIOD_MINUTES, PERIODS
from headway.models.slots.schedules import Schedule
from headway.models.slots.search.cuts import QueueJudge
from headway.models.slots.search.goals import Goal
from headway.models.slots.search.lexicographic import Result, Search

TOLERANCE = 0.01  # of a goal's value, as in the paper
LEAST_STEP = 1e-3
STEP_SHARE = 0.2  # of a goal's time, for any one integer programme
# The peak alone leaves most of the day arbitrary, so the mean queue breaks ties.
MEAN_QUEUE_WEIGHT = 0.1


def search_class(limits: Limits) -> type[Search]:
    """Return the search for the study's `method`, which matters only under queue targets."""
    return Bisection if limits.has_queue_targets and limits.method == "bisection" else Search


class Bisection(Search):
    """This search learns nothing from the schedules that miss the targets."""

    judge: QueueJudge

    def define_queues(self, judge: QueueJudge) -> None:
        super().define_queues(judge)
        self.congestion = define_deterministic_queues(self.model, judge)

    def minimise_from_scratch(self, goals: Sequence[Goal], seconds: float) -> Result:
        return self.minimise_in_turn(goals, None, seconds)

    def fix_aggregate(self, demand: Integers | None) -> None:
        super().fix_aggregate(demand)
        if demand is None:
            self.model.deterministic_queues.activate()
        else:
            self.model.deterministic_queues.deactivate()

    def _minimise(self, goal: Goal, best: Schedule | None, seconds: float) -> Result:
        if not self.model.deterministic_queues.active:  # the aggregate's queues are known
            return super()._minimise(goal, best, seconds)
        ends, whole = self.seconds_left - seconds, goal.variable.is_integer()
        best, low = best or self._flattest(goal, STEP_SHARE * seconds), 0.0
        while best is not None and self.seconds_left > ends:
            high = goal.value(best)
            if high - low <= max(TOLERANCE * low, 1 if whole else LEAST_STEP):
                break
            middle = (low + high) // 2 if whole else (low + high) / 2
            goal.variable.setub(middle)
            if found := self._flattest(goal, STEP_SHARE * seconds):
                best = found
            else:
                low = middle
        return Result(best, proven=False)

    def _flattest(self, goal: Goal, seconds: float) -> Schedule | None:
        """Return the schedule with the shortest deterministic queues, if its real ones will do."""
        self.model.goal.expr = self.congestion
        if not self.solve(min(seconds, self.seconds_left)).found:
            return None
        schedule = read_schedule(self.model, self.instance)
        self.context.say(
            f"With the {goal.name} at {goal.value(schedule):.6g}, queues reach "
            f"{self.judge.worst_share(schedule):.2%} of their targets."
        )
        if not self.judge.meets_targets(schedule):
            return None
        self.keep(schedule)
        return schedule


def define_deterministic_queues(model: pyo.ConcreteModel, judge: QueueJudge) -> Any:
    """Add fluid queues, served at any mixture of rates, averaged over the weather and the wind.

    Return what to minimise: their peak or their delay, as a share of its target.
    """
    capacity = judge.capacity
    choices = [choice for choice in capacity.choices if not choice.idle_share]
    model.mixture = pyo.Var(range(PERIODS), range(len(choices)), domain=pyo.NonNegativeReals)
    model.queue = pyo.Var(model.demand.index_set(), domain=pyo.NonNegativeReals)
    model.peak_share = pyo.Var(domain=pyo.NonNegativeReals)
    model.deterministic_queues = rows = pyo.ConstraintList()
    shares: list[Any] = []
    limits_delay = np.isfinite(judge.delay_target)
    for period in range(PERIODS):
        used = [(choice, model.mixture[period, index]) for index, choice in enumerate(choices)]
        for condition, share in enumerate(capacity.condition_shares):
            rows.add(sum(part for choice, part in used if choice.condition == condition) <= share)
        for kind in np.flatnonzero(np.isfinite(judge.targets) | limits_delay).tolist():
            waiting = model.demand[period, kind] + (model.queue[period - 1, kind] if period else 0)
            served = sum(choice.rates[kind] * part for choice, part in used)
            rows.add(model.queue[period, kind] >= waiting - served)
            if np.isfinite(judge.targets[kind]):
                shares.append(model.queue[period, kind] / judge.targets[kind])
    if limits_delay:
        shares.append(PERIOD_MINUTES * pyo.quicksum(model.queue.values()) / judge.delay_target)
    for share in shares:
        rows.add(share <= model.peak_share)
    return model.peak_share + MEAN_QUEUE_WEIGHT * pyo.quicksum(shares) / len(shares)
