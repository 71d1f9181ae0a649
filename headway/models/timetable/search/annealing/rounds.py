"""The default method makes several cooling runs, and then polishes the best."""

from collections.abc import Iterator

import numpy as np

from headway.models.common.arrays import Floats
from headway.models.context import Context
from headway.models.timetable.parameters import MethodParameters
from headway.models.timetable.passengers import Priced
from headway.models.timetable.search.annealing.annealer import Annealer
from headway.models.timetable.search.annealing.arrays import Market, market_arrays
from headway.models.timetable.search.annealing.polish import polish
from headway.models.timetable.search.annealing.reassign import reassign
from headway.models.timetable.search.incumbent import Incumbent
from headway.models.timetable.search_space import SearchSpace

STAGES = 8  # of cooling, each after a fleet assignment
SWEEPS_PER_STAGE = 160
FEWEST_SWEEPS_PER_STAGE = 30  # Flights that have few periods to choose from settle sooner.
# A temperature, as a fraction of a flight's mean revenue, and a price step. Both fall steadily.
FIRST_SWEEP, LAST_SWEEP = (0.03, 0.03), (0.0005, 0.003)
PRICED_STAGES = (0, STAGES - 2, STAGES - 1)
FEW_FLIGHTS = 150
COOLING_SHARE = 0.85  # of the time limit, at most


def search(
    incumbent: Incumbent, space: SearchSpace, parameters: MethodParameters, context: Context
) -> None:
    start, market = incumbent.best, market_arrays(incumbent.problem)
    *runs, last = np.random.default_rng(parameters.seed).spawn(parameters.restarts + 1)
    deadline = context.elapsed_seconds + COOLING_SHARE * context.remaining_seconds
    for number, random in enumerate(runs, 1):
        began = context.elapsed_seconds
        profit = cool(incumbent, market, start, space, random, context, deadline)
        context.say(f"Run {number} ends at a profit of {profit:,.0f}")
        if 2 * context.elapsed_seconds - began > deadline:  # a hurried run would not win
            break
    polish(incumbent, space, last, context)


def cool(
    incumbent: Incumbent,
    market: Market,
    start: Priced,
    space: SearchSpace,
    random: np.random.Generator,
    context: Context,
    deadline: float,
) -> float:
    """Cool once, faster if the deadline demands it, and return the last timetable's profit."""
    problem, network, rules = incumbent.problem, incumbent.problem.network, incumbent.rules
    mean_revenue = max(start.revenue, start.costs.sum(), 1) / max(len(start.timetable), 1)
    of_the_day = rules.reach.mean() if rules.limits_moves else 1
    count = STAGES * max(round(of_the_day * SWEEPS_PER_STAGE), FEWEST_SWEEPS_PER_STAGE)
    schedule = np.geomspace(FIRST_SWEEP, LAST_SWEEP, count) * (mean_revenue, 1)
    annealer, profit = (
        Annealer(problem, rules, market, start.timetable, start.seat_values),
        start.objective,
    )
    overspent = 0.0  # by the MILPs, against half of each stage's time: they cannot stop promptly
    for stage, sweeps in enumerate(np.split(schedule, STAGES)):
        began = context.elapsed_seconds
        half = max(0, deadline - began) / (STAGES - stage) / 2
        if space.fleet_flights is None and overspent < half:
            changed = reassign(annealer, network, space, random, context, 2 * half)
            annealer = Annealer(problem, rules, market, *changed)
        overspent = max(0, overspent + context.elapsed_seconds - began - half)
        seconds = (deadline - context.elapsed_seconds) / (STAGES - stage)
        for temperature, price_step in _paced(sweeps, seconds, context):
            annealer.sweep(temperature, price_step, random)
        # On a large network the LP costs as much as a stage, and a hot timetable seldom wins.
        if stage in PRICED_STAGES or len(start.timetable) <= FEW_FLIGHTS:
            profit = incumbent.consider(annealer.timetable).objective
    return profit


def _paced(sweeps: Floats, seconds: float, context: Context) -> Iterator[Floats]:
    """Yield the sweeps in order, skipping as many as it takes to be through them in time."""
    began, due = context.elapsed_seconds, 0
    while seconds > 0 and due < len(sweeps):
        yield sweeps[due]
        due = max(due + 1, int(len(sweeps) * (context.elapsed_seconds - began) / seconds))
