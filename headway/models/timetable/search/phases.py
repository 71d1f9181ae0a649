"""The thesis's heuristics choose each flight's hour first, and then its period within that hour."""

from dataclasses import dataclass, replace

import numpy as np

from headway.models.common.arrays import Flags
from headway.models.context import Context
from headway.models.contract import Infeasible, NoSolution
from headway.models.timetable.network import Network, Timetable
from headway.models.timetable.parameters import MethodParameters
from headway.models.timetable.search.incumbent import Incumbent
from headway.models.timetable.search.initial_timetable import first_timetable
from headway.models.timetable.search.milp import improve, insist_on_fitting
from headway.models.timetable.search_space import (
    SearchSpace,
    Window,
    coarse_slots,
    fleet_flights,
    within,
)

HOUR = 60


@dataclass(frozen=True)
class Heuristic:
    symmetric_first: bool = False
    symmetric_second: bool = False
    fleet_fixing: bool = False


HEURISTICS = {
    "heuristic-1": Heuristic(),
    "heuristic-2": Heuristic(fleet_fixing=True),
    "heuristic-3": Heuristic(symmetric_second=True),
    "heuristic-4": Heuristic(symmetric_first=True, symmetric_second=True),
    "heuristic-5": Heuristic(symmetric_first=True, fleet_fixing=True),
    "heuristic-6": Heuristic(symmetric_first=True),
    "heuristic-7": Heuristic(symmetric_first=True, symmetric_second=True, fleet_fixing=True),
}


def solve_in_two_phases(
    incumbent: Incumbent,
    space: SearchSpace,
    today: Timetable | None,
    parameters: MethodParameters,
    context: Context,
) -> str:
    """Solve both phases. Return why Phase II was left out, if it was."""
    problem, network = incumbent.problem, incumbent.problem.network
    heuristic = HEURISTICS[parameters.method]

    def run(name: str, choices: SearchSpace, near: Timetable | None, share: float) -> Timetable:
        insist_on_fitting(problem, choices, parameters.max_memory_gb)
        context.say(name)
        try:
            start = first_timetable(network, choices, near, context)
        except Infeasible as reason:  # under this phase's rules, which proves nothing more
            raise NoSolution(f"{name} has no timetable under its rules. {reason}") from None
        incumbent.consider(start)
        seconds = share * context.remaining_seconds
        found = improve(
            problem, choices, start, context, seconds=seconds, on_timetable=incumbent.on_timetable
        )
        incumbent.consider(found.timetable)
        return found.timetable

    hourly = replace(
        space.only(hourly_slots(network, today) | space.required),
        symmetric=heuristic.symmetric_first,
    )
    by_hour = run("Phase I", hourly, today, parameters.phase_one_share)
    try:
        run("Phase II", second_phase(network, by_hour, heuristic).under(space.rules), by_hour, 1)
    except NoSolution as reason:
        return f"Phase II gave nothing, so this is Phase I's timetable. {reason}"
    return ""


def hourly_slots(network: Network, today: Timetable | None) -> Flags:
    """Return one departure time for each hour: its first, or today's where there is one.

    A fleet sized for today's timetable is often too small for departures all on the hour.
    """
    slots = coarse_slots(network, HOUR)
    if today is None:
        return slots
    hours = network.local_minutes // HOUR
    for segment, period, _ in today.flights():
        slots[segment, hours[segment] == hours[segment, period]] = False
    return slots | network.operated(today)


def second_phase(network: Network, first: Timetable, heuristic: Heuristic) -> SearchSpace:
    hours = network.local_minutes // HOUR
    windows = [
        Window(
            segment,
            tuple(np.flatnonzero(hours[segment] == hours[segment, period]).tolist()),
            fleet if heuristic.fleet_fixing else None,
        )
        for segment, period, fleet in first.flights()
    ]
    frequency = fleet_flights(network, first).sum(axis=1)
    return replace(within(network, windows, frequency), symmetric=heuristic.symmetric_second)
