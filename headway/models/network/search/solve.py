"""Relax, round and anneal; then, if the gap is still open and the model is small, branch."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pyomo.environ as pyo

from headway.models.common.arrays import Integers
from headway.models.context import Context
from headway.models.contract import Infeasible, NoSolution, Plan
from headway.models.network.features.instance import Instance
from headway.models.network.formulation import build_model, read_flights, write_flights
from headway.models.network.parameters import Parameters
from headway.models.network.plans import make_plan
from headway.models.network.problem import Problem, pose
from headway.models.network.search.annealing import anneal, build_landscape
from headway.models.network.search.bounds import whole_bound
from headway.models.network.search.infeasibility import ADVICE, explain, refuse_contradictions
from headway.models.network.search.moves import Landscape
from headway.models.network.search.relaxation import relax
from headway.models.network.search.rounding import round_flights
from headway.models.solver import Solution, optimise
from headway.models.solvers.infeasibility import explain_infeasibility

FIRST_MOVES_PER_LEG = 500
RESERVE_FLIGHTS = (0, 2, 6, 20, 60)  # the next is tried when a round ends with a limit broken
LEAST_PROGRESS = 0.02  # of the gap; a round that closes less has stalled
MOST_STALLS = 3
MOST_FAILURES = 6  # This many rounds may end with a limit broken, once no reserve is left to try.
# A relaxation and a round may take these shares of the time left, so that the next step has some.
RELAXATION_SHARE, ROUND_SHARE = 1 / 3, 0.8
# With less than this share of the time limit left, HiGHS only overruns it at its first node.
BRANCHING_SHARE = 0.25
MOST_BRANCHING_VARIABLES = 20_000  # beyond which HiGHS adds nothing and overruns its time


@dataclass
class _Best:
    """This holds the best flights and the best bound so far."""

    instance: Instance
    parameters: Parameters
    problem: Problem
    context: Context
    flights: Integers | None = None
    objective: float = -math.inf
    scale: float = 0.0
    bound: float = math.inf

    def consider(self, flights: Integers) -> None:
        value, cost = self.problem.terms(flights)
        if value - cost > self.objective and self.problem.allows(flights):
            self.flights, self.objective, self.scale = flights, value - cost, value + cost
            self.context.offer(self.plan())

    @property
    def is_within_gap(self) -> bool:
        return self.bound - self.objective <= self.context.solver.gap * self.scale

    def plan(self) -> Plan:
        if self.flights is None:
            raise NoSolution(
                "The search found no plan, and no proof that there is none. Raise "
                f"solver.time_limit, or leave more room. {ADVICE}"
            )
        return make_plan(self.instance, self.parameters, self.problem, self.flights, self.bound)


def solve(instance: Instance, parameters: Parameters, context: Context) -> Plan:
    with context.building():
        best = _Best(instance, parameters, pose(instance, parameters), context)
    refuse_contradictions(instance, best.problem)
    if parameters.method == "direct":
        _branch(best)
        return best.plan()
    _search(best)
    is_small = best.problem.may_fly.sum() <= MOST_BRANCHING_VARIABLES
    least_seconds = 0 if best.flights is None else BRANCHING_SHARE * context.solver.time_limit
    if not best.is_within_gap and is_small and context.remaining_seconds > least_seconds:
        _branch(best)
    return best.plan()


def formulate(instance: Instance, parameters: Parameters, context: Context) -> pyo.ConcreteModel:
    return build_model(pose(instance, parameters))


def _search(best: _Best) -> None:
    """Anneal in rounds, each twice as long as the last, until the gap, clock or a stall ends it."""
    problem, context = best.problem, best.context
    starts, seeds = _starts(best), np.random.default_rng(best.parameters.seed)
    landscape, flights = next(starts)
    anneal(problem, landscape, flights, 0, 0)  # Compiling would spoil the first round's pace.
    moves = first = FIRST_MOVES_PER_LEG * len(problem.value)
    stalls = failures = 0
    while moves >= first and not best.is_within_gap:
        began, before = context.elapsed_seconds, best.objective
        flights = anneal(problem, landscape, flights, moves, int(seeds.integers(2**31)))
        pace = moves / (context.elapsed_seconds - began)
        best.consider(flights)
        context.say(f"Annealed for {moves:,} moves: the best plan is {best.objective:,.0f}.")
        if problem.allows(flights):
            stalls += best.objective - before < LEAST_PROGRESS * (best.bound - best.objective)
        elif not best.is_within_gap and (start := next(starts, None)):
            landscape, flights = start
        elif best.flights is None:
            failures += 1
        else:
            stalls += 1
        if stalls == MOST_STALLS or failures == MOST_FAILURES:
            break
        moves = int(min(2 * moves, ROUND_SHARE * pace * context.remaining_seconds))


def _starts(best: _Best) -> Iterator[tuple[Landscape, Integers]]:
    """Yield rounded relaxations, each with more held back from the limits than the last.

    Where the limits leave no more room than that, today's network is the last start.
    """
    problem, context = best.problem, best.context
    tolerance = max(context.solver.gap / 10, 1e-5)
    for reserve in RESERVE_FLIGHTS:
        tightened = problem.tightened(reserve)
        seconds = RELAXATION_SHARE * context.remaining_seconds
        relaxation = relax(tightened, context, tolerance, seconds)
        if relaxation.infeasible and (tightened.movements < problem.movements).any():
            # A small airport may have no flight to spare, which is no reason to spare no hours.
            tightened = replace(tightened, movements=problem.movements)
            relaxation = relax(tightened, context, tolerance, seconds)
        if relaxation.infeasible and reserve:
            break
        if relaxation.infeasible:
            raise Infeasible(explain(best.instance, problem, relaxation.prices))
        best.bound = min(best.bound, whole_bound(problem, relaxation.prices))
        landscape = build_landscape(problem, tightened, relaxation)
        yield landscape, round_flights(problem, relaxation.flights, context)
    if (today := best.instance.repeating_today) is not None and problem.allows(today):
        best.consider(today)
        yield landscape, today


def _branch(best: _Best) -> None:
    problem, context = best.problem, best.context
    with context.building():
        model = build_model(problem)
        if best.flights is not None:
            write_flights(model, problem, best.flights)

    def take(solution: Solution) -> None:
        if solution.bound is not None:
            best.bound = min(best.bound, solution.bound)
        if solution.found:
            best.consider(read_flights(model, problem))

    # HiGHS divides its gap by the objective, which can be near zero. No plan's terms are less.
    least_cost = np.where(problem.may_fly, problem.cost / problem.places, np.inf).min(axis=1)
    least_scale = float((problem.value + least_cost) @ problem.fewest)
    solution = optimise(
        model,
        context,
        warm_start=best.flights is not None,
        on_solution=take,
        highs_options={"mip_abs_gap": context.solver.gap * least_scale},
    )
    if solution.status == "infeasible":
        cause = "No whole numbers of flights carry the passengers who must fly."
        raise Infeasible(f"{cause} {ADVICE} {explain_infeasibility(model, context)}")
    take(solution)
