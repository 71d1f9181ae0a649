"""Goals are minimised lexicographically, over the schedules that keep every limit."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from headway.models.common.arrays import Integers
from headway.models.context import Context
from headway.models.slots.features.instance import Instance
from headway.models.slots.formulation import add_queue_cut, build_model, read_schedule
from headway.models.slots.parameters import Limits
from headway.models.slots.schedules import Schedule
from headway.models.slots.search.cuts import AIM, QueueJudge
from headway.models.slots.search.goals import (
    Goal,
    define_displacement,
    has_whole_valuations,
    valuation_unit,
)
from headway.models.slots.search.priorities import define_priorities
from headway.models.slots.search.restricted_solves import Way, flows_used, solve_among_promising
from headway.models.solver import Solution, optimise

# Two scaled disutilities that differ at all, with whole valuations, differ by more than this.
RESOLUTION = 1e-4
ROUNDS_TO_FIND, ROUNDS_TO_IMPROVE = 40, 4
# Cuts close in from the side that misses the targets. After these rounds, aim ever lower.
PATIENT_ROUNDS, MARGIN_A_ROUND = 8, 0.001
HURRIED_MARGIN = 0.02  # once half the time is gone, any schedule matters more than the least
STRIDE = 0.7  # of the shortest queues so far: the cuts mislead when asked for less at once
WRAP_UP_SECONDS = 2


@dataclass(frozen=True)
class Result:
    """`proven` is about the model: that this is its optimum, or that it has no solution."""

    schedule: Schedule | None
    proven: bool
    bound: float | None = None  # on the weighted displacement, given the goals before it


class Search:
    """One integer programme, and the schedules found in it that keep every limit."""

    def __init__(
        self,
        instance: Instance,
        limits: Limits,
        reach: int,
        judge: QueueJudge | None,
        context: Context,
        settled: Sequence[float] = (),
    ) -> None:
        """`settled` holds the priority classes' goals at the values that they have reached."""
        self.instance, self.context = instance, context
        self.judge = judge if limits.has_queue_targets else None
        self.whole = has_whole_valuations(instance)
        self.gap = 0.0 if self.whole else context.solver.gap
        self.promising: set[Way] = set()
        self.found: list[Schedule] = []
        self.on_found: Callable[[Schedule], None] = lambda schedule: None
        with context.building():
            self.model = build_model(instance, limits, reach)
            self.efficiency = define_displacement(self.model, instance)
            self.priorities = define_priorities(self.model, instance)
            for goal, value in zip(self.priorities, settled, strict=False):
                goal.variable.setub(value + RESOLUTION / 10)
            if self.judge:
                self.define_queues(self.judge)

    def define_queues(self, judge: QueueJudge) -> None:
        """Add what the programme knows of the queues, which is the cuts found so far."""
        for cut in judge.cuts:
            add_queue_cut(self.model, cut)

    @property
    def seconds_left(self) -> float:
        spare = min(WRAP_UP_SECONDS, self.context.solver.time_limit / 10)
        return max(0.0, self.context.remaining_seconds - spare)

    def minimise_from_scratch(self, goals: Sequence[Goal], seconds: float) -> Result:
        ends = self.seconds_left - seconds
        if self.judge and not self.judge.cuts:
            self.learn_from(Schedule.requested(self.instance))
        first = self.minimise_in_turn(goals, None, seconds)
        if self.judge is None or first.schedule is None:
            return first
        # A slow search aims below the targets to be sure of a schedule, and so displaces too much.
        return self.minimise_in_turn(goals, first.schedule, self.seconds_left - ends)

    def minimise_in_turn(
        self, goals: Sequence[Goal], best: Schedule | None, seconds: float
    ) -> Result:
        """Minimise each goal, holding those before it at what they reached."""
        ends = self.seconds_left - seconds
        upper_bounds = [goal.variable.ub for goal in goals]
        proven, bound = True, None
        for done, goal in enumerate(goals):
            # Early goals matter most, and most need only part of their share.
            share = 1.0 if best is None else min(1.0, 2 / (len(goals) - done))
            result = self._minimise(goal, best, share * (self.seconds_left - ends))
            if proven and goal is self.efficiency[0]:
                bound = result.bound
            proven &= result.proven
            if (best := result.schedule) is None:
                break
            goal.variable.setub(goal.value(best) + RESOLUTION / 10)
        for goal, upper in zip(goals, upper_bounds, strict=True):
            goal.variable.setub(upper)
        return Result(best, proven, bound)

    def solve(self, seconds: float, *, must_find: bool = True) -> Solution:
        """Solve exactly where that can prove something, and roughly where it cannot."""
        if self.judge is None:
            return optimise(self.model, self.context, seconds=seconds, gap=self.gap)
        self.judge.programmes += 1
        return solve_among_promising(self.model, self.context, seconds, self.promising, must_find)

    def fix_aggregate(self, demand: Integers | None) -> None:
        """Hold each period's arrivals and departures at a schedule's, or with None let them go."""
        for cell, variable in self.model.demand.items():
            variable.bounds = (None, None) if demand is None else (int(demand[cell]),) * 2
        if demand is None:
            self.model.queue_cuts.activate()
        else:  # its queues are known, and a cut is only an estimate of them
            self.model.queue_cuts.deactivate()

    def keep(self, schedule: Schedule) -> None:
        self.found.append(schedule)
        self.on_found(schedule)

    def weighted_bound(self, result: Result) -> float | None:
        """Return a result's bound, in the units of the valuations."""
        return None if result.bound is None else result.bound * valuation_unit(self.instance)

    def learn_from(self, schedule: Schedule, share: float = 1.0) -> None:
        assert self.judge is not None
        for cut in self.judge.cut_off(schedule.demand, share):
            add_queue_cut(self.model, cut)

    def _minimise(self, goal: Goal, best: Schedule | None, seconds: float) -> Result:
        """Ask only for a schedule that beats `best`, so `best` need not satisfy the cuts."""
        ends = self.seconds_left - seconds
        self.model.goal.expr = goal.variable
        bound = None
        if best is not None:
            bound, ceiling = self._improvement(goal, best)
            if goal.variable.lb is not None and ceiling < goal.variable.lb:
                return Result(best, True, bound)
            goal.variable.setub(ceiling)
            self.promising |= flows_used(self.instance, best)
        patience = PATIENT_ROUNDS if best is None else 0
        for done in range(ROUNDS_TO_FIND if best is None else ROUNDS_TO_IMPROVE):
            if (left := self.seconds_left - ends) <= 0:
                break
            asked = AIM - MARGIN_A_ROUND * max(0, done - patience)
            if best is None and left < seconds / 2:
                asked -= HURRIED_MARGIN
            if self.judge and self.judge.nearest:
                asked = max(asked, STRIDE * self.judge.worst_share(self.judge.nearest))
            self.model.queue_share.setub(asked)
            solution = self.solve(left, must_find=best is None)
            if not solution.found:
                settled = solution.status == "infeasible"
                return Result(best, settled, bound if settled else None)
            schedule = read_schedule(self.model, self.instance)
            self.context.say(f"The {goal.name} can be {goal.value(schedule):.6g}.")
            if self.judge is None or self.judge.meets_targets(schedule):
                self.keep(schedule)
                better = best is None or goal.value(schedule) < goal.value(best)
                proven = solution.status == "optimal"
                return Result(schedule if better else best, proven, solution.bound)
            share = self.judge.worst_share(schedule)
            self.context.say(f"Its queues reach {share:.2%} of their targets.")
            self.learn_from(schedule, max(1.0, asked))
        return Result(best, False)

    def _improvement(self, goal: Goal, best: Schedule) -> tuple[float, float]:
        """Return the bound that holds if nothing beats `best`, and the value that would beat it."""
        value = goal.value(best)
        if goal.variable.is_integer():
            return value, value - 1
        step = self.gap * abs(value)
        return value - step, value - max(step, RESOLUTION)
